"""``direction`` and ``pair``: the encodings of a ``GraphSearch``."""

from __future__ import annotations

from functools import cached_property
from typing import Any, cast

import numpy as np
from scipy import sparse

from lackwalk.encodings.base import Encoding
from lackwalk.encodings.registers import FullIndex, GridIndex
from lackwalk.graphs.base import Graph
from lackwalk.graphs.families import Complete
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.graph_search import GraphSearch

# The gates of ``pair`` grow with the arcs, and those of ``direction`` with the distinct weights.
MOST_LISTED = 50_000
# On a network, each further qubit of ``direction`` doubles the gates of the shift.
MOST_TABLE_QUBITS = 18


class GraphEncoding(Encoding):
    """The lowest register, ``vertex``, says where the walker stands."""

    search: GraphSearch
    selector = ()

    @property
    def reading(self) -> str:
        return (
            "the bits, lowest first, are the vertex's number, which is its place among the labels"
        )

    @property
    def index(self) -> FullIndex:
        """The register that names the vertex."""
        return cast(FullIndex, self.indices[0])

    @property
    def coin_qubits(self) -> tuple[int, ...]:
        """The qubits that say along which arc the walker faces."""
        names = ("loop", "direction", "neighbour")
        return tuple(qubit for name in names for qubit in self.registers.get(name, ()))

    def _index_register(self, side: int) -> FullIndex:
        return FullIndex(self.search, side, self.registers["vertex"])


class DirectionEncoding(GraphEncoding):
    """The registers ``vertex``, ``loop`` and ``direction``. The last two are the coin's qubits.

    As in ``edge``, a loop keeps ``direction`` in the uniform superposition of the directions that
    exist. A network has no qubit ``loop``: there, the loop is the value of ``direction`` after the
    last direction. A torus or a grid gives each axis its own qubits.

    Two further registers are 0 between blocks. A complete graph has two ``carry`` qubits, unless
    its shift only flips bits. An oracle that must undo a coin at the marks writes into ``flag``.
    """

    name = "direction"

    @classmethod
    def applies_to(cls, search: Any) -> bool:
        return _is_structured(search.graph) or _table_qubits(search) <= MOST_TABLE_QUBITS

    @classmethod
    def is_preferred_for(cls, search: Any) -> bool:
        return search.graph.has_every_direction or not GraphPairEncoding.applies_to(search)

    @property
    def is_quick_to_count(self) -> bool:
        return _is_structured(self.search.graph) or self.num_qubits <= 12

    @property
    def flips_bits(self) -> bool:
        """Whether a complete graph's directions are in the order that makes its shift cheap."""
        graph = self.search.graph
        is_power_of_two = isinstance(graph, Complete) and graph.flips_bits
        return is_power_of_two and self.search.parts.treat_directions_alike

    @property
    def has_loop_qubit(self) -> bool:
        return self.search.has_loops and _is_structured(self.search.graph)

    @property
    def sides(self) -> tuple[int, ...]:
        """The lengths of the axes that share the vertex register."""
        return self.search.graph.sides or self.search.sizes

    @property
    def reading(self) -> str:
        if not _is_structured(self.search.graph):
            return super().reading
        if self.indices[0].holds_numbers:
            return "the bits, lowest first, are the vertex's number"
        widths = ", ".join(str(FullIndex.width(side)) for side in reversed(self.sides))
        return f"the bits, lowest first, are the coordinates, last axis first, in {widths} bits"

    def _register_widths(self) -> dict[str, int]:
        search, graph = self.search, self.search.graph
        if not self.applies_to(search):
            raise InputError(
                "encoding",
                f"on a network, direction takes up to {MOST_TABLE_QUBITS} qubits for the vertex "
                f"and the direction, and this one needs {_table_qubits(search)}; lackwalk plan "
                "needs no circuit",
            )
        vertex, parts = sum(map(FullIndex.width, self.sides)), search.parts
        has_loop_qubit = self.has_loop_qubit
        values = graph.num_directions + int(search.has_loops and not has_loop_qubit)
        is_complete = len(graph.complete_sets) == 1
        undoes_coin = parts.oracle.depends_on_coin and not parts.coin.treats_directions_alike
        return {
            "vertex": vertex,
            "loop": int(has_loop_qubit),
            "direction": vertex if is_complete else FullIndex.width(values),
            "carry": 2 if is_complete and not self.flips_bits else 0,
            "flag": int(undoes_coin and search.has_oracle),
        }

    def _index_register(self, side: int) -> GridIndex:
        return GridIndex(self.search, side, self.registers["vertex"], self.sides)

    @cached_property
    def coin_states(self) -> sparse.csr_array:
        """A row for each arc, with its state in the coin's qubits."""
        search, (tails, heads) = self.search, self.search.arcs()
        directions, is_edge = search.arc_directions(), tails != heads
        if self.flips_bits:
            directions[is_edge] = np.argsort(cast(Complete, search.graph).heads(), axis=1).ravel()
        arcs, shape = np.arange(len(tails)), (len(tails), 2 ** len(self.coin_qubits))
        if not self.has_loop_qubit:
            return sparse.csr_array((np.ones(len(arcs)), (arcs, directions)), shape=shape)
        # A loop has an entry beside each edge of its vertex.
        beside = is_edge & (search.weight_array() > 0)[tails]
        loops = (np.searchsorted(tails, tails, side="right") - 1)[beside]
        shares = search.graph.degrees()[tails[beside]] ** -0.5
        rows = np.append(arcs[is_edge], loops)
        columns = np.append(2 * directions[is_edge], 2 * directions[beside] + 1)
        return sparse.csr_array((np.append(np.ones(is_edge.sum()), shares), (rows, columns)), shape)

    def by_vertex(self, by_arc: np.ndarray) -> np.ndarray:
        """Turn a vector over the arcs into a row for each vertex, over the coin's qubits."""
        arcs = np.arange(len(by_arc))
        return (
            sparse.csr_array((by_arc, (self.search.arcs()[0], arcs))) @ self.coin_states
        ).toarray()

    def _build_embedding(self) -> sparse.csr_array:
        states, values = self.coin_states.tocoo(), self.index.groups()[self.search.arcs()[0]]
        rows = values[states.row] + (states.col.astype(int) << len(self.index.qubits))
        shape = (2**self.num_qubits, len(values))
        return sparse.csr_array((states.data, (rows, states.row)), shape=shape)


def _is_structured(graph: Graph) -> bool:
    """Return whether a direction means the same at every vertex, as in a family or a grid."""
    return graph.has_every_direction or bool(graph.sides)


def _table_qubits(search: GraphSearch) -> int:
    values = search.graph.num_directions + int(search.has_loops)
    return FullIndex.width(search.sizes[0]) + FullIndex.width(values)


class GraphPairEncoding(GraphEncoding):
    """For any graph: the numbers of ``vertex`` and ``neighbour``. A loop has the same in both."""

    name = "pair"
    lists_arcs = True

    @classmethod
    def applies_to(cls, search: Any) -> bool:
        alike = search.parts.treat_directions_alike
        return search.num_arcs <= MOST_LISTED and alike and not search.unbound_parameters

    @property
    def is_quick_to_count(self) -> bool:
        return self.search.num_arcs <= 500

    @property
    def cheaper_encoding(self) -> str | None:
        """Judge by how the gates grow: here with arcs times bits, and there with 2**qubits."""
        search, qubits = self.search, _table_qubits(self.search)
        here = 10 * search.num_arcs * len(self.registers["vertex"])
        there = 100 * qubits if _is_structured(search.graph) else (qubits + 2) * 2**qubits
        is_much_cheaper = search.num_arcs >= 100 and here > 2 * there
        return "direction" if is_much_cheaper and DirectionEncoding.applies_to(search) else None

    @property
    def leaner(self) -> str:
        if DirectionEncoding.applies_to(self.search):
            return "try the encoding direction"
        return super().leaner

    def _register_widths(self) -> dict[str, int]:
        if not self.search.parts.treat_directions_alike:
            raise InputError(
                "encoding",
                "pair has no directions for another coin, shift or coin state; use direction",
            )
        self.search.check_bound()
        if not self.applies_to(self.search):
            raise InputError(
                "encoding",
                f"pair takes up to {MOST_LISTED:,} arcs, and this graph has "
                f"{self.search.num_arcs:,}; {self.leaner}, or lackwalk plan (no circuit)",
            )
        width = FullIndex.width(self.search.graph.num_vertices)
        return {"vertex": width, "neighbour": width}

    def _build_embedding(self) -> sparse.csr_array:
        tails, heads = self.search.arcs()
        rows = tails + (heads << self.num_qubits // 2)
        entries = (np.ones(len(rows)), (rows, np.arange(len(rows))))
        return sparse.csr_array(entries, shape=(2**self.num_qubits, len(rows)))
