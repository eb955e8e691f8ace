"""What an encoding of a ``GraphSearch`` offers to the gates of the walk's parts."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from typing import cast

import numpy as np

from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.construction import CoinedConstruction, Construction
from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.ops import MINUS_ONE, Bit, Op, conjugate, flip
from lackwalk.circuits.gates.tables import rotations_by_kind, without_idle_controls
from lackwalk.encodings.any_graph import MOST_LISTED, GraphEncoding
from lackwalk.encodings.registers import FullIndex
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.parts.coins import Coin


class VertexConstruction(Construction):
    """A construction whose encoding has one register for the vertex."""

    @property
    def index(self) -> FullIndex:
        return cast(FullIndex, self.encoding.indices[0])

    @abstractmethod
    def uniform_vertices(self) -> list[Op]:
        """Return the gates from 0 to the uniform superposition of the vertices."""


class GraphConstruction(VertexConstruction, CoinedConstruction):
    """The coin's qubits are those that say along which arc the walker faces."""

    encoding: GraphEncoding

    @property
    def search(self) -> GraphSearch:
        return self.encoding.search

    @property
    def coin_qubits(self) -> tuple[int, ...]:
        return self.encoding.coin_qubits

    @property
    def period(self) -> int:
        return self.search.period

    @property
    def coin_of_step(self) -> Coin:
        return self.search.parts.coin.period_coins[self.step_in_period]

    @property
    @abstractmethod
    def initial_bits(self) -> list[Bit]:
        """The bit string in the coin's qubits that ``to_reflection_state`` turns into |s_u>."""

    @property
    @abstractmethod
    def to_reflection_state(self) -> list[Op]:
        """The gates that do that, at every vertex u at once."""

    @abstractmethod
    def reverse_arcs(self) -> list[Op]:
        """Return the flip-flop shift, which acts where ``control`` holds."""

    @abstractmethod
    def prepare_arcs(self, amplitudes: np.ndarray) -> list[Op]:
        """Return gates that take the coin's qubits from 0 to these amplitudes on the arcs.

        Each vertex's share is normalised. At one whose amplitudes are all 0, they may do anything.
        """

    @abstractmethod
    def negate_marked_loops(self) -> list[Op]:
        """Call the oracle once, to negate the loops of the marks."""

    @property
    def bits_of_loop_and_edges(self) -> list[Bit] | None:
        """Those of ``initial_bits`` that hold just on a vertex's loop and on the superposition of
        its edges, while |s_u> is unprepared. It is None where no conditions do.
        """
        return None

    def negate_unprepared(self, marks_only: bool = False) -> list[Op]:
        """Negate the state that ``to_reflection_state`` begins with, where ``control`` holds."""
        conditions = [*self.control, *self.initial_bits]
        if marks_only:
            return self.negate_marks(0, conditions, self.ancillas)
        return negate(conditions, self.ancillas)

    def weighted_vertices(self, shares: np.ndarray) -> list[Op]:
        """Return the gates from 0 to a superposition of the vertices with these probabilities."""
        if len(shares) > MOST_LISTED:
            raise InputError(
                "start", f"with varied weights it takes up to {MOST_LISTED:,} vertices"
            )
        values = self.index.groups()[shares > 0].tolist()
        by_value = dict(zip(values, shares[shares > 0].tolist(), strict=True))
        return prepare_sparse(by_value, self.index.qubits, (), self.ancillas)

    def reflection_state(self, vertex: int | None = None) -> list[Op]:
        """Return the gates from 0 to |s_u>. They are cheaper if the vertex is known."""
        if vertex is None or self.prepares_all_vertices_alike:
            ones = [flip(bit.qubit) for bit in self.initial_bits if bit.value]
            return ones + self.to_reflection_state
        is_here = self.search.arcs()[0] == vertex
        return self.prepare_arcs(np.sqrt(self.search.arc_weights() * is_here))

    @property
    def prepares_all_vertices_alike(self) -> bool:
        return False

    @property
    def split_qubit(self) -> int:
        """The qubit that ``separate_loop`` sets for the loop."""
        registers = self.encoding.registers
        return (registers.get("loop") or registers["flag"])[0]

    @property
    @abstractmethod
    def separate_loop(self) -> list[Op]:
        """Gates that turn a vertex's loop, and the superposition of its edges, into basis states.

        Those have the ``initial_bits``, but for ``split_qubit``, which is 1 for the loop.
        """

    def negate_separated_marks(self) -> list[Op]:
        """Call the oracle once, to negate both of those states at the marks."""
        return self.negate_marks(0, self._separated_bits, self.ancillas)

    def reflect_split(self, angles: np.ndarray) -> list[Op]:
        """Reflect about their superposition that has an Ry angle for each of ``strength_kinds``."""
        turn = rotations_by_kind(*self._kinds_by_value, -angles, self.split_qubit)
        sign = negate([*self._separated_bits, Bit(self.split_qubit, 0)], self.ancillas)
        return [*conjugate(turn, sign), MINUS_ONE]

    @cached_property
    def strength_kinds(self) -> tuple[np.ndarray, np.ndarray]:
        """One vertex of each strength, and for each vertex the place of its own among those."""
        strengths = np.broadcast_to(self.search.strengths(), self.index.size)
        return np.unique(strengths, return_index=True, return_inverse=True)[1:]

    @cached_property
    def _kinds_by_value(self) -> tuple[np.ndarray, list[int]]:
        if len(self.strength_kinds[0]) == 1:
            return np.zeros(1, int), []
        kinds = np.zeros(2 ** len(self.index.qubits), int)
        kinds[self.index.groups()] = self.strength_kinds[1]
        return without_idle_controls(kinds, self.index.qubits)

    @property
    def _separated_bits(self) -> list[Bit]:
        return [bit for bit in self.initial_bits if bit.qubit != self.split_qubit]


class TwoRegisterConstruction(GraphConstruction):
    """The coin has qubits of its own, so some conditions on them say "this is the loop"."""

    @abstractmethod
    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        """Return gates after which some conditions hold just on the loops, and those conditions."""

    def negate_marked_loops(self) -> list[Op]:
        compare, conditions = self.on_loop()
        marks = self.negate_marks(0, [*self.control, *conditions], self.ancillas)
        return conjugate(compare, marks) if marks else []
