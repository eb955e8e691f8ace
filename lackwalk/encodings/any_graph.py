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
from lackwalk.plumbing.limits import NO_CIRCUIT
from lackwalk.problems.graph_search import GraphSearch

# The gates of ``pair`` grow with the arcs, and those of ``direction`` with the distinct weights.
MOST_LISTED = 50_000
# On a network, each further qubit of ``direction`` doubles the gates of the shift.
MOST_TABLE_QUBITS = 18
MOST_PACKED_QUBITS = 22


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

    @property
    def leaner(self) -> str:
        is_leaner = (
            packed_fault(self.search) is None and packed_qubits(self.search) < self.num_qubits
        )
        return "try the encoding packed" if is_leaner else super().leaner

    def basis_states(self, by_arc: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the basis states that hold a vector over the arcs, and their amplitudes."""
        state = self.embed(by_arc)
        return np.flatnonzero(state), state[state != 0]

    def _index_register(self, side: int) -> FullIndex:
        return FullIndex(self.search, side, self.registers["vertex"])


class DirectionEncoding(GraphEncoding):
    """The registers ``vertex``, ``loop`` and ``direction``. The last two are the coin's qubits.

    As in ``edge``, a loop keeps ``direction`` in the uniform superposition of the directions that
    exist. A network has no qubit ``loop``: there, the loop is the value of ``direction`` after the
    last direction. A torus or a grid gives each axis its own qubits.

    Two further registers are 0 between blocks. A complete graph has two ``carry`` qubits, unless
    its shift only flips bits. A user's oracle that must do more than negate one basis state uses
    ``flag``, and so does a ramp where there is no qubit ``loop``.
    """

    name = "direction"

    @classmethod
    def applies_to(cls, search: Any) -> bool:
        return is_structured(search.graph) or _table_qubits(search) <= MOST_TABLE_QUBITS

    def rough_step_gates(self, ancillas: int) -> float:
        if not is_structured(self.search.graph):
            return table_step_gates(_table_qubits(self.search))
        # Its shift is arithmetic, which only the tables of a tiny graph can beat.
        return 8 * self.search.num_arcs if self.search.num_arcs <= 32 else 0

    @property
    def calls_per_oracle(self) -> int:
        return 2 if self._undoes_coin and self.search.has_oracle else 1

    @property
    def _undoes_coin(self) -> bool:
        parts = self.search.parts
        return parts.oracle.depends_on_coin and not parts.coin.treats_directions_alike

    @property
    def is_quick_to_count(self) -> bool:
        return is_structured(self.search.graph) or self.num_qubits <= 12

    @property
    def flips_bits(self) -> bool:
        """Whether a complete graph's directions are in the order that makes its shift cheap."""
        graph = self.search.graph
        is_power_of_two = isinstance(graph, Complete) and graph.flips_bits
        return is_power_of_two and self.search.parts.treat_directions_alike

    @property
    def has_loop_qubit(self) -> bool:
        return self.search.has_loops and is_structured(self.search.graph)

    @property
    def sides(self) -> tuple[int, ...]:
        """The lengths of the axes that share the vertex register."""
        return self.search.graph.sides or self.search.sizes

    @property
    def reading(self) -> str:
        if not is_structured(self.search.graph):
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
                f"and the direction, and this one needs {_table_qubits(search)}; packed "
                f"{packed_fault(search) or 'takes it'}. {NO_CIRCUIT}",
            )
        vertex = sum(map(FullIndex.width, self.sides))
        has_loop_qubit = self.has_loop_qubit
        values = graph.num_directions + int(search.has_loops and not has_loop_qubit)
        is_complete = len(graph.complete_sets) == 1
        needs_flag = self._undoes_coin or (_flags_two_states(search) and not has_loop_qubit)
        return {
            "vertex": vertex,
            "loop": int(has_loop_qubit),
            "direction": vertex if is_complete else FullIndex.width(values),
            "carry": 2 if is_complete and not self.flips_bits else 0,
            "flag": int(
                (needs_flag and search.has_oracle) or bool(search.ramp and not has_loop_qubit)
            ),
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

    def basis_states(self, by_arc: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        table = self.by_vertex(by_arc)
        vertices, states = np.nonzero(table)
        values = self.index.groups()[vertices] + (states << len(self.index.qubits))
        return values, table[vertices, states]

    def _build_embedding(self) -> sparse.csr_array:
        states, values = self.coin_states.tocoo(), self.index.groups()[self.search.arcs()[0]]
        rows = values[states.row] + (states.col.astype(int) << len(self.index.qubits))
        shape = (2**self.num_qubits, len(values))
        return sparse.csr_array((states.data, (rows, states.row)), shape=shape)


def is_structured(graph: Graph) -> bool:
    """Return whether a direction means the same at every vertex, as in a family or a grid."""
    return graph.has_every_direction or bool(graph.sides)


def table_step_gates(qubits: int) -> float:
    """Return about how many CX gates a step takes whose coin and shift are tables."""
    return (qubits + 3) * 2.0**qubits


def _table_qubits(search: GraphSearch) -> int:
    values = search.graph.num_directions + int(search.has_loops)
    return FullIndex.width(search.sizes[0]) + FullIndex.width(values)


def _flags_two_states(search: GraphSearch) -> bool:
    """Return whether a user's oracle needs a flag, to negate two states with one call."""
    return search.has_oracle and search.has_loops and search.parts.oracle.negates_two_states


def block_widths(search: GraphSearch) -> np.ndarray:
    """Return how many bits number the arcs of each vertex."""
    arcs = search.graph.degrees() + (search.weight_array() > 0)
    return np.frexp(arcs - 1)[1].astype(int)


def packed_qubits(search: GraphSearch) -> int:
    if search.num_arcs > 2**MOST_PACKED_QUBITS:  # It is too large to list, and this is the least.
        return FullIndex.width(search.num_arcs)
    return FullIndex.width(int((2 ** block_widths(search)).sum()))


def packed_fault(search: GraphSearch) -> str | None:
    """Say why ``packed`` cannot hold a walk, or return None if it can."""
    parts = search.parts
    if not (parts.coin.treats_directions_alike and parts.shift.only_reverses_arcs):
        return "takes only Grover's coin with the flip-flop shift"
    if not parts.start.suits_any_encoding:
        return "does not take this start"
    if search.has_oracle:
        return "takes only listed marks, because no register holds the vertex's number"
    if search.unbound_parameters:
        return "takes no Parameter"
    if (qubits := packed_qubits(search)) > MOST_PACKED_QUBITS:
        return f"takes up to {MOST_PACKED_QUBITS} qubits, and this graph needs {qubits} or more"
    return None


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

    def rough_step_gates(self, ancillas: int) -> float:
        """Each arc takes a few rotations, which pay for each condition that no ancilla holds."""
        bits, degrees = len(self.registers["vertex"]), self.search.graph.degrees()
        forks = float(np.average(np.log2((degrees / 3).clip(1)), weights=degrees))
        return self.search.num_arcs * (10 + 2.6 * bits * max(0, bits + forks - ancillas))

    @property
    def leaner(self) -> str:
        has_packed = packed_fault(self.search) is None and not is_structured(self.search.graph)
        if has_packed or DirectionEncoding.applies_to(self.search):
            return f"try the encoding {'packed' if has_packed else 'direction'}"
        return "try a smaller graph"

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
                f"{self.search.num_arcs:,}; {self.leaner}. {NO_CIRCUIT}",
            )
        width = FullIndex.width(self.search.graph.num_vertices)
        return {
            "vertex": width,
            "neighbour": width,
            "flag": int(_flags_two_states(self.search) or bool(self.search.ramp)),
        }

    def _build_embedding(self) -> sparse.csr_array:
        tails, heads = self.search.arcs()
        rows = tails + (heads << len(self.index.qubits))
        entries = (np.ones(len(rows)), (rows, np.arange(len(rows))))
        return sparse.csr_array(entries, shape=(2**self.num_qubits, len(rows)))
