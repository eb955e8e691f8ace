"""The blocks of ``direction``. |s_u> is a rotation of ``loop`` times the uniform ``direction``."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from math import prod
from typing import cast

import numpy as np

from lackwalk.circuits.any_graph import fourier
from lackwalk.circuits.any_graph.arithmetic import add_constant
from lackwalk.circuits.any_graph.branching import conjunction, flip_where, select
from lackwalk.circuits.any_graph.from_parts import BuiltFromParts
from lackwalk.circuits.any_graph.shifts import family_shift, flip_through_tree
from lackwalk.circuits.any_graph.sparse_state import rotate_from_zero
from lackwalk.circuits.any_graph.starts import fourier_vertex_gates
from lackwalk.circuits.construction import FourierWalk
from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.ops import (
    ORACLE_CALL,
    Bit,
    Op,
    conjugate,
    control_state,
    rotate,
)
from lackwalk.circuits.gates.preparation import Preparation, split_angle, uniform_superposition
from lackwalk.circuits.oracles.negation import Site, negating
from lackwalk.encodings.any_graph import MOST_LISTED, DirectionEncoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.families import Hypercube, Torus
from lackwalk.plumbing.inputs import InputError


class DirectionConstruction(BuiltFromParts):
    encoding: DirectionEncoding

    @property
    def initial_bits(self) -> list[Bit]:
        return [*self._on_edge, *self._uniform_direction.initial_bits]

    @cached_property
    def to_own_state(self) -> list[Op]:
        return self._uniform_direction.from_initial_bits() + self._loop_share()

    def uniform_vertices(self) -> list[Op]:
        axes = zip(self._index.sides, self._index.axes, strict=True)
        return [
            op for side, qubits in axes for op in uniform_superposition(side, qubits).from_zero()
        ]

    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        return [], [Bit(bit.qubit) for bit in self._on_edge]

    def shift(self) -> list[Op]:
        graph, where, ancillas = self.encoding.graph, [*self.control, *self._on_edge], self.ancillas
        if self.few_swaps and isinstance(graph, Hypercube):
            return flip_through_tree(self.encoding, where)
        merge: list[Op] = []
        if len(where) == 2 and len(ancillas) > 1:  # Then every gate of the move asks one qubit.
            merge = conjunction(where[0], where[1], ancillas[0])
            where, ancillas = [Bit(ancillas[0])], ancillas[1:]
        move = family_shift(graph, self.encoding, where, ancillas)
        return conjugate(merge, move) + self._facing_back()

    def in_fourier_basis(self) -> FourierWalk | None:
        search, graph = self.search, self.encoding.graph
        if not isinstance(graph, Torus) or any(side.bit_count() > 1 for side in graph.sides):
            return None
        start = fourier_vertex_gates(search.parts.start, self._index)
        if start is None or not search.looks_the_same_everywhere:
            return None
        axes, (back, *axis_qubits) = self._index.axes, self._direction
        moving = [[*self._on_edge, *control_state(axis, axis_qubits)] for axis in range(len(axes))]
        shift = fourier.fourier_move(axes, back, moving) + self._facing_back()
        return FourierWalk(start + self.prepare(), shift, fourier.to_position_basis(axes))

    def _facing_back(self) -> list[Op]:
        """Reverse the direction on a torus, if the shift is flip-flop. Elsewhere the move does so.

        On a loop that qubit is in |+>, which a flip leaves alone.
        """
        reverses = (
            isinstance(self.encoding.graph, Torus) and self.search.parts.shift.only_reverses_arcs
        )
        return flip_where(self._direction[0], self.control, self.ancillas) if reverses else []

    @property
    def _direction(self) -> Sequence[int]:
        return self.encoding.registers.get("direction", ())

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
        return uniform_superposition(self.encoding.graph.degree, self._direction)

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
