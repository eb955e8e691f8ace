"""The blocks of ``direction``. |s_u> is a rotation of ``loop`` times the uniform ``direction``."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from math import prod
from typing import cast

import numpy as np

from lackwalk.circuits.any_graph.arithmetic import add_constant
from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.branching import select
from lackwalk.circuits.any_graph.shifts import family_shift, flip_through_tree
from lackwalk.circuits.any_graph.sparse_state import rotate_from_zero
from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.ops import ORACLE_CALL, Bit, Op, conjugate, rotate
from lackwalk.circuits.gates.preparation import Preparation, split_angle, uniform_superposition
from lackwalk.circuits.oracles.negation import Site, negating
from lackwalk.encodings.any_graph import MOST_LISTED, DirectionEncoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.families import Hypercube
from lackwalk.plumbing.inputs import InputError


class DirectionConstruction(GraphConstruction):
    encoding: DirectionEncoding

    @property
    def home(self) -> list[Bit]:
        return [*self._on_edge, *self._uniform_direction.home]

    @cached_property
    def from_home(self) -> list[Op]:
        return self._uniform_direction.from_home() + self._loop_share()

    def uniform_vertices(self) -> list[Op]:
        axes = zip(self._index.sides, self._index.axes, strict=True)
        return [
            op for side, qubits in axes for op in uniform_superposition(side, qubits).from_zero()
        ]

    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        return [], [Bit(bit.qubit) for bit in self._on_edge]

    def shift(self) -> list[Op]:
        graph = self.encoding.graph
        if self.few_swaps and isinstance(graph, Hypercube):
            return flip_through_tree(self.encoding, self._on_edge)
        return family_shift(graph, self.encoding, self._on_edge, self.ancillas)

    def negate_marks(self, side: int, where: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
        """A user's oracle takes the vertex's number, so work that out from its coordinates."""
        index, (oracle,) = self._index, self.search.marks
        if index.holds_numbers or not oracle.reads_number:
            return super().negate_marks(side, where, ancillas)
        width = index.width(index.size)
        number, oracle_ancillas = self.oracle_ancillas[:width], self.oracle_ancillas[width:]
        numbering = [
            op
            for axis, qubits in enumerate(index.axes)
            for place, qubit in enumerate(qubits)
            for op in add_constant(
                number, prod(index.sides[axis + 1 :]) << place, [Bit(qubit)], ancillas
            )
        ]
        site = Site(number, where, ancillas, oracle_ancillas, partial(oracle.listed, index.size))
        return [ORACLE_CALL, *conjugate(numbering, negating(oracle, site))]

    @property
    def _index(self) -> GridIndex:
        return cast(GridIndex, self.encoding.indices[0])

    @property
    def _on_edge(self) -> list[Bit]:
        return [Bit(qubit, 0) for qubit in self.encoding.registers.get("loop", ())]

    @property
    def _uniform_direction(self) -> Preparation:
        qubits = self.encoding.registers.get("direction", ())
        return uniform_superposition(self.encoding.graph.degree, qubits)

    def _loop_share(self) -> list[Op]:
        """Use one rotation for the commonest weight, after a correction at each vertex with
        another.
        """
        if not self._on_edge:
            return []
        loop, degree = self._on_edge[0].qubit, self.encoding.graph.degree
        if not isinstance(self.search.weights, tuple):
            return rotate(loop, split_angle(degree, self.search.weights))
        qubits, values = self._index.qubits, self._index.groups()
        angles = np.array([split_angle(degree, weight) for weight in self.search.weights])
        distinct, times = np.unique(angles, return_counts=True)
        usual = float(distinct[times.argmax()])
        odd = np.flatnonzero(angles != usual)
        if len(odd) > MOST_LISTED:
            raise InputError("weights", f"a circuit takes up to {MOST_LISTED:,} that differ")
        if 6 * len(qubits) * len(odd) >= 2 ** len(qubits):
            by_value = np.zeros(2 ** len(qubits))
            by_value[values] = angles
            return rotate_from_zero(loop, by_value.tolist(), qubits, (), ())
        bodies = {
            int(values[u]): partial(rotate_from_zero, loop, [float(angles[u]) - usual], ())
            for u in odd
        }
        return select((), qubits, bodies, self.ancillas, 2 ** len(qubits)) + rotate(loop, usual)
