"""The blocks of ``direction``.

Where all vertices have the same edges, |s_u> is a rotation of ``loop`` times the uniform
``direction``. On a grid or a network, it is prepared from a table of the vertices.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import cast

import numpy as np

from lackwalk.circuits.any_graph import fourier
from lackwalk.circuits.any_graph.base import TwoRegisterConstruction
from lackwalk.circuits.any_graph.by_vertex import prepare_by_value
from lackwalk.circuits.any_graph.from_parts import BuiltFromParts
from lackwalk.circuits.any_graph.shifts import faces_back_on_a_torus, flip_flop_gates
from lackwalk.circuits.any_graph.sparse_state import rotate_from_zero
from lackwalk.circuits.any_graph.starts import fourier_vertex_gates
from lackwalk.circuits.construction import CouplerTree, FourierWalk
from lackwalk.circuits.gates.branching import flip_where, select
from lackwalk.circuits.gates.ops import (
    Bit,
    Op,
    control_state,
    flip,
    rotate,
    undo,
)
from lackwalk.circuits.gates.preparation import Preparation, split_angle, uniform_superposition
from lackwalk.circuits.gates.tables import phases_by_table
from lackwalk.encodings.any_graph import MOST_LISTED, DirectionEncoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.families import Torus
from lackwalk.plumbing.inputs import InputError


class DirectionConstruction(BuiltFromParts, TwoRegisterConstruction):
    encoding: DirectionEncoding

    @property
    def initial_bits(self) -> list[Bit]:
        if not self.search.graph.has_every_direction:
            return control_state(0, self.coin_qubits)
        return [*self._on_edge, *self._uniform_direction.initial_bits]

    @cached_property
    def to_reflection_state(self) -> list[Op]:
        if self.search.graph.has_every_direction:
            return self._uniform_direction.from_initial_bits() + self._loop_share()
        return self.prepare_arcs(np.sqrt(self.search.arc_weights()))

    @property
    def prepares_all_vertices_alike(self) -> bool:
        return self.search.graph.has_every_direction

    @property
    def bits_of_loop_and_edges(self) -> list[Bit] | None:
        """Both states have the uniform ``direction``, and differ only in the qubit ``loop``."""
        if not self.encoding.has_loop_qubit:
            return None
        return [bit for bit in self.initial_bits if bit not in self._on_edge]

    def prepare_arcs(self, amplitudes: np.ndarray) -> list[Op]:
        table, index, qubits = self.encoding.by_vertex(amplitudes), self._index, self.coin_qubits
        sizes = prepare_by_value(
            abs(table) ** 2, index.groups(), index.qubits, qubits, self.ancillas
        )
        # A value of the coin's qubits has the same phase at every vertex that has it.
        return sizes + phases_by_table(np.angle(table.sum(axis=0) / len(table)), qubits)

    @cached_property
    def separate_loop(self) -> list[Op]:
        if self.search.graph.has_every_direction:
            return undo(self._uniform_direction.from_initial_bits())
        tails, heads = self.search.arcs()
        edges = self.encoding.by_vertex(np.sqrt(self.search.arc_weights()) * (tails != heads)) ** 2
        values, vertex, direction = self._index.groups(), self._index.qubits, self._direction
        if self._on_edge:
            return undo(prepare_by_value(edges[:, ::2], values, vertex, direction, self.ancillas))
        shares = np.vstack([edges, self.encoding.by_vertex(1.0 * (tails == heads))])
        values, register = np.append(values, values + 2 ** len(vertex)), [*vertex, self.split_qubit]
        prepare = prepare_by_value(shares, values, register, direction, self.ancillas)
        return flip_where(self.split_qubit, self.on_loop()[1], self.ancillas) + undo(prepare)

    def uniform_vertices(self) -> list[Op]:
        axes = zip(self._index.sides, self._index.axes, strict=True)
        return [
            op for side, qubits in axes for op in uniform_superposition(side, qubits).from_zero()
        ]

    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        if not self._on_edge:
            return [], control_state(self.search.graph.num_directions, self._direction)
        return [], [Bit(bit.qubit) for bit in self._on_edge]

    def reverse_arcs(self) -> list[Op]:
        return flip_flop_gates(self.search.graph, self)

    def in_fourier_basis(self, tree: CouplerTree | None = None) -> FourierWalk | None:
        search, graph = self.search, self.search.graph
        if not isinstance(graph, Torus) or any(side.bit_count() > 1 for side in graph.sides):
            return None
        start = fourier_vertex_gates(search.parts.start, self._index)
        turns_round = faces_back_on_a_torus(search.parts.shift)
        if start is None or turns_round is None or not search.looks_the_same_everywhere:
            return None
        axes, (back, *axis_qubits) = self._index.axes, self._direction
        transform = fourier.to_position_basis(axes)
        if tree is not None:
            # A start in this basis is all 0, or uniform with phases. But for the phases, which can
            # wait until the end, it is the same in the tree basis.
            phases = [op for op in start if op.gate.name == "p"]
            start = [op for op in start if op.gate.name != "p"]
            move = fourier.move_along_tree(axes[0], back, tree)
            transform = [*fourier.from_tree_basis(back, tree), *phases, *transform]
        else:
            moving = [[*self._on_edge, *control_state(a, axis_qubits)] for a in range(len(axes))]
            move = fourier.fourier_move(axes, back, moving)
        star = [back, *axes[0]] if len(self.coin_qubits) == 1 else []
        return FourierWalk(
            start + self.prepare(), move + [flip(back)] * turns_round, transform, star
        )

    @property
    def _direction(self) -> Sequence[int]:
        return self.encoding.registers.get("direction", ())

    @property
    def _index(self) -> GridIndex:
        return cast(GridIndex, self.encoding.indices[0])

    @property
    def _on_edge(self) -> list[Bit]:
        return [Bit(qubit, 0) for qubit in self.encoding.registers.get("loop", ())]

    @property
    def _uniform_direction(self) -> Preparation:
        return uniform_superposition(self.search.graph.num_directions, self._direction)

    def _loop_share(self) -> list[Op]:
        """Use one rotation for the commonest weight, after a correction at each vertex with
        another.
        """
        if not self._on_edge:
            return []
        loop, degree = self._on_edge[0].qubit, self.search.graph.num_directions
        if not isinstance(self.search.loop_weights, tuple):
            return rotate(loop, split_angle(degree, self.search.loop_weights))
        qubits, values = self._index.qubits, self._index.groups()
        angles = np.array([split_angle(degree, weight) for weight in self.search.loop_weights])
        distinct, times = np.unique(angles, return_counts=True)
        commonest = float(distinct[times.argmax()])
        odd = np.flatnonzero(angles != commonest)
        if len(odd) > MOST_LISTED:
            raise InputError("weights", f"a circuit takes up to {MOST_LISTED:,} that differ")
        if 6 * len(qubits) * len(odd) >= 2 ** len(qubits):
            by_value = np.zeros(2 ** len(qubits))
            by_value[values] = angles
            return rotate_from_zero(loop, by_value.tolist(), qubits, (), ())
        bodies = {
            int(values[u]): partial(rotate_from_zero, loop, [float(angles[u]) - commonest], ())
            for u in odd
        }
        return select((), qubits, bodies, self.ancillas, 2 ** len(qubits)) + rotate(loop, commonest)
