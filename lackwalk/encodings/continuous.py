"""``vertex``: the encoding of a continuous-time walk, which has no coin."""

from __future__ import annotations

from typing import Any, cast

from scipy import sparse

from lackwalk.encodings.base import Encoding
from lackwalk.encodings.one_hot import MOST_EDGES, MOST_QUBITS
from lackwalk.encodings.registers import FullIndex, TwoSetIndex
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.limits import NO_CIRCUIT
from lackwalk.problems.continuous import MOST_SYNTHESISED, ContinuousProblem


class VertexEncoding(Encoding):
    """The register ``vertex`` holds the vertex's number, or its set and its number within that.

    A user's oracle gives a sign, and a slice needs a phase. So the oracle writes into ``flag``,
    which is 0 between blocks.
    """

    name, selector = "vertex", ()
    search: ContinuousProblem

    @classmethod
    def applies_to(cls, search: Any) -> bool:
        return search.has_circuit

    @property
    def index(self) -> FullIndex:
        """The register that names the vertex."""
        return cast(FullIndex, self.indices[0])

    @property
    def calls_oracles(self) -> bool:
        return self.search.is_sliced

    @property
    def calls_per_oracle(self) -> int:
        return 2 if self.search.has_oracle else 1

    @property
    def reading(self) -> str:
        if self.index.holds_numbers:
            return "the bits, lowest first, are the vertex's number"
        return "the top bit is 0 in X and 1 in Y; the others, lowest first, number the vertex there"

    def _register_widths(self) -> dict[str, int]:
        self.search = self.search.edge_by_edge(False)
        search, graph = self.search, self.search.graph
        if not search.has_circuit:
            raise InputError(
                "graph",
                f"a continuous-time circuit on {graph.name} needs a dense matrix, which takes up "
                f"to {MOST_SYNTHESISED} vertices, or the encoding one-hot, which takes listed "
                f"marks on up to {MOST_QUBITS:,} vertices and {MOST_EDGES:,} edges. {NO_CIRCUIT}",
            )
        width = FullIndex.width(graph.num_vertices)
        if isinstance(graph, CompleteBipartite):
            width = 1 + FullIndex.width(max(graph.n1, graph.n2))
        return {"vertex": width, "flag": int(search.is_sliced and search.has_oracle)}

    def _index_register(self, side: int) -> FullIndex:
        graph, qubits = self.search.graph, self.registers["vertex"]
        if isinstance(graph, CompleteBipartite):
            return TwoSetIndex(self.search, side, qubits, graph.n1)
        return FullIndex(self.search, side, qubits)

    def _build_embedding(self) -> sparse.csr_array:
        embedding = self.index.vertex_map()
        embedding.resize((2**self.num_qubits, embedding.shape[1]))
        return embedding
