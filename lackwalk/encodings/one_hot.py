"""``one-hot``: a qubit for each arc, of which the one that reads 1 holds the walker."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from lackwalk.encodings.base import Encoding
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.limits import NO_CIRCUIT
from lackwalk.problems.base import Outcome, Problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.distribution import Distribution, Table
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search

MOST_QUBITS, MOST_EDGES = 4096, 50_000
NO_FASTER_SEARCH = (
    "One-hot shows how a walk moves, and is no faster way to search: its qubits grow with the "
    "graph, its marks are built into its gates, and the shots that are set aside are paid for."
)


class OneHotEncoding(Encoding):
    """Qubit i stands for arc i, or in continuous time for vertex i.

    A shot with no 1, or with several, has met an error.
    """

    name, selector = "one-hot", ()
    may_be_chosen, is_one_hot = False, True

    def __init__(self, search: Problem) -> None:
        if fault := _fault(search):
            raise InputError("encoding", f"one-hot {fault}")
        self.search, register = search, "arc"
        if isinstance(search, ContinuousProblem):
            self.search, register = search.edge_by_edge(), "vertex"
        self.num_qubits, self.indices = search.dimension, ()
        self.registers = {register: tuple(range(self.num_qubits))}

    @classmethod
    def applies_to(cls, search: Problem) -> bool:
        return _fault(search) is None

    @property
    def is_quick_to_count(self) -> bool:
        return self.num_qubits <= 160  # About as many as a chip has.

    @property
    def calls_oracles(self) -> bool:
        return False

    @property
    def reading(self) -> str:
        if "vertex" in self.registers:
            return "the one bit that is 1 has the vertex's number; any other shot has met an error"
        return (
            "the one bit that is 1 has the arc's number, and any other shot has met an error; the "
            "arcs are in the order of the vertex that they leave, then of the vertex that they "
            "lead to, but with each vertex's loop last"
        )

    @cached_property
    def on_a_graph(self) -> Any:
        """The same walk, with its vertices in one set. Those of X come before those of Y."""
        if not isinstance(search := self.search, Search):
            return search
        marks = [*search.marked(0), *(search.n1 + vertex for vertex in search.marked(1))]
        weights = np.repeat(search.weights, search.sizes)
        return GraphSearch(CompleteBipartite(*search.sizes), marks, weights, search.start)

    @cached_property
    def vertices(self) -> np.ndarray:
        """The vertex on which the walker stands if each qubit reads 1."""
        is_coined = "arc" in self.registers
        return self.on_a_graph.arcs()[0] if is_coined else np.arange(self.num_qubits)

    @cached_property
    def marked_qubits(self) -> np.ndarray:
        """The qubits that put the walker on a mark."""
        return np.flatnonzero(np.isin(self.vertices, self.on_a_graph.listed_marks(0)))

    @cached_property
    def measured_qubits(self) -> tuple[int, ...]:
        return tuple(range(self.num_qubits))

    def _vertex_at(self, bits: int) -> Outcome | None:
        if not self.accepts(bits):
            return None
        vertex = int(self.vertices[bits.bit_length() - 1])
        side = int(vertex >= self.search.sizes[0])
        vertex -= side * self.search.sizes[0]
        return self.search.outcome(side, vertex, vertex in self.search.listed_marks(side))

    def accepts(self, bits: int) -> bool:
        return bits.bit_count() == 1

    def distribution_of_qubits(self, shares: np.ndarray) -> Distribution:
        """Turn the chance that each qubit holds the walker into that of each vertex."""
        sizes = self.search.sizes
        by_vertex = np.bincount(self.vertices, shares, sum(sizes))
        return Distribution(self.search, [*map(Table, np.split(by_vertex, sizes[:-1]))])

    def distribution_in(self, weights: np.ndarray) -> Distribution:
        return self.distribution_of_qubits(self.embedding.T @ weights)

    def noise_alone(self, measured_bits: Sequence[int] | None = None) -> Distribution:
        """Among the shots that are kept, noise puts the 1 on any measured qubit alike."""
        is_measured = np.isin(self.measured_qubits, measured_bits or self.measured_qubits)
        return self.distribution_of_qubits(is_measured / is_measured.sum())

    def by_noise(self, outcome: Outcome) -> float:
        return self._by_noise.of_outcome(outcome)

    @cached_property
    def _by_noise(self) -> Distribution:
        return self.noise_alone()

    @property
    def random_bits_success(self) -> float:
        return self._by_noise.success

    def arcs_of(self, state: np.ndarray) -> np.ndarray:
        """Its simulator holds one amplitude for each qubit, and no others."""
        return state

    def _build_embedding(self) -> sparse.csr_array:
        qubits = np.arange(self.num_qubits)
        shape = (2**self.num_qubits, self.num_qubits)
        return sparse.csr_array((np.ones(self.num_qubits), (2**qubits, qubits)), shape=shape)


def _fault(search: Problem) -> str | None:
    if search.has_oracle:
        return (
            "takes only listed marks, and no formula or oracle circuit, because no register holds "
            "the vertex's number"
        )
    if search.dimension > MOST_QUBITS:
        return (
            f"takes up to {MOST_QUBITS:,} qubits, one for each amplitude, and this walk needs "
            f"{search.dimension:,}. {NO_CIRCUIT}"
        )
    if isinstance(search, ContinuousProblem) and search.graph.num_edges > MOST_EDGES:
        return f"takes up to {MOST_EDGES:,} edges, and this graph has {search.graph.num_edges:,}"
    return None
