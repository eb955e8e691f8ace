"""The blocks of ``packed``, which are tables over its one register."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from qiskit.circuit.library import ZGate

from lackwalk.circuits.any_graph.by_vertex import without_needless_controls
from lackwalk.circuits.any_graph.from_parts import BuiltFromParts
from lackwalk.circuits.gates.ladder import Ancillas, negate, negation_cost
from lackwalk.circuits.gates.ops import MINUS_ONE, ORACLE_CALL, Bit, Op, control_state, undo
from lackwalk.circuits.gates.permutation import permute
from lackwalk.circuits.gates.tables import (
    phases_by_table,
    rotations_by_kind,
    rotations_by_table,
    signs_by_table,
    without_idle_controls,
)
from lackwalk.encodings.packed import BlockIndex, PackedEncoding

_MOST_KEYS_TO_THIN = 4096
# Without an ancilla, Qiskit's many-controlled Z takes up to this many times a ladder's CX gates.
_WITHOUT_ANCILLAS = 15


class PackedConstruction(BuiltFromParts):
    """A vertex's *unprepared* state is the first value of its block."""

    encoding: PackedEncoding

    @property
    def index(self) -> BlockIndex:
        return self.encoding.index

    @property
    def initial_bits(self) -> list[Bit]:
        return []

    @cached_property
    def to_reflection_state(self) -> list[Op]:
        return self._within_blocks(self.search.arc_weights())

    def prepare_arcs(self, amplitudes: np.ndarray) -> list[Op]:
        phases = np.angle(self._by_value(amplitudes))
        return self._within_blocks(abs(amplitudes) ** 2) + phases_by_table(
            phases, self.index.qubits
        )

    def uniform_vertices(self) -> list[Op]:
        return self.weighted_vertices(np.ones(self.index.size))

    def weighted_vertices(self, shares: np.ndarray) -> list[Op]:
        by_value = np.bincount(self.index.firsts, shares, 2 ** len(self.index.qubits))
        return self._share_out(by_value, np.full(len(by_value), len(self.index.qubits)))

    def reverse_arcs(self) -> list[Op]:
        (tails, heads), values = self.search.arcs(), self.encoding.arc_values
        images = np.arange(2 ** len(self.index.qubits))
        images[values[np.lexsort((heads, tails))]] = values[np.lexsort((tails, heads))]
        return permute(images, self.index.qubits, self.control)

    def negate_unprepared(self, marks_only: bool = False) -> list[Op]:
        if marks_only:
            return self._call_oracle(self.index.firsts[self._marks], 0, self.control)
        return self._negate(self.index.firsts, 0, self.control)

    def negate_marks(self, side: int, where: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
        marks = self._marks
        return self._call_oracle(self.index.firsts[marks], self.index.widths[marks], where)

    def negate_marked_loops(self) -> list[Op]:
        looped = self._marks[self.search.weight_array()[self._marks] > 0]
        loops = self.index.firsts[looped] + self.search.graph.degrees()[looped]
        return self._call_oracle(loops, 0, self.control)

    @cached_property
    def separate_loop(self) -> list[Op]:
        (tails, heads), qubits = self.search.arcs(), self.index.qubits
        loops = self._by_value(1.0 * (tails == heads))
        shares = np.append(self._by_value(self.search.arc_weights() * (tails != heads)), loops)
        prepare = self._share_out(shares, np.tile(self._widths, 2), [*qubits, self.split_qubit])
        return rotations_by_table(np.pi * loops, qubits, self.split_qubit, len(qubits)) + undo(
            prepare
        )

    def negate_separated_marks(self) -> list[Op]:
        return self.negate_unprepared(marks_only=True)

    def reflect_split(self, angles: np.ndarray) -> list[Op]:
        """The split qubit is 0 on all of a block's other values, so one table does it."""
        turn = rotations_by_kind(
            *self._kinds_by_value, np.append(2 * angles + 2 * np.pi, 0), self.split_qubit
        )
        return [Op(ZGate(), (self.split_qubit,)), *turn, MINUS_ONE]

    @cached_property
    def _kinds_by_value(self) -> tuple[np.ndarray, list[int]]:
        kinds = np.full(2 ** len(self.index.qubits), len(self.strength_kinds[0]))
        kinds[self.index.firsts] = self.strength_kinds[1]
        return without_idle_controls(kinds, self.index.qubits)

    @cached_property
    def _widths(self) -> np.ndarray:
        """The width of the block in which each value lies."""
        return np.append(self.index.widths, 0)[self.index.vertices]

    @cached_property
    def _marks(self) -> np.ndarray:
        return np.array(self.search.listed_marks(0), int)

    def _call_oracle(self, firsts: np.ndarray, widths: Any, where: Sequence[Bit]) -> list[Op]:
        return [ORACLE_CALL, *self._negate(firsts, widths, where)] if len(self._marks) else []

    def _negate(self, firsts: np.ndarray, widths: Any, where: Sequence[Bit]) -> list[Op]:
        """Negate runs of 2**width values, by a test of each one's prefix or else by one table."""
        qubits, widths = self.index.qubits, np.broadcast_to(widths, len(firsts))
        each = negation_cost(len(qubits) + len(where)) * (1 if self.ancillas else _WITHOUT_ANCILLAS)
        if len(firsts) * each < 2 ** (len(qubits) + len(where)):
            runs = zip(firsts.tolist(), widths.tolist(), strict=True)
            prefixes = (control_state(first >> width, qubits[width:]) for first, width in runs)
            return [op for bits in prefixes for op in negate([*where, *bits], self.ancillas)]
        size = 2 ** len(qubits) + 1
        ends = np.bincount(firsts, None, size) - np.bincount(firsts + 2**widths, None, size)
        return signs_by_table(np.cumsum(ends)[:-1] > 0, qubits, where)

    def _by_value(self, by_arc: np.ndarray) -> np.ndarray:
        by_value = np.zeros(2 ** len(self.index.qubits), by_arc.dtype)
        by_value[self.encoding.arc_values] = by_arc
        return by_value

    def _within_blocks(self, shares: np.ndarray) -> list[Op]:
        """Take the first value of each block to a state in which the arcs have these shares."""
        return self._share_out(self._by_value(shares.astype(float)), self._widths)

    def _share_out(
        self, shares: np.ndarray, widths: np.ndarray, qubits: Sequence[int] = ()
    ) -> list[Op]:
        """Rotate each bit in turn, from the top, by an angle that depends on the higher ones.

        ``widths`` says how many of each value's low bits are to be rotated. Its others stay.
        """
        ops, qubits = [], qubits or self.index.qubits
        for bit in reversed(range(int(widths[shares > 0].max(initial=0)))):
            zero, one = np.sqrt(shares.reshape(-1, 2, 2**bit).sum(axis=2)).T
            angles = 2 * np.arctan2(one, zero) * (widths[:: 2 ** (bit + 1)] > bit)
            keys, controls = np.flatnonzero(zero + one), [*qubits[bit + 1 :]]
            if len(keys) <= _MOST_KEYS_TO_THIN:
                keys, entries, controls = without_needless_controls(keys, angles[keys], controls)
                angles = np.bincount(keys, entries, 2 ** len(controls))
            ops += rotations_by_table(angles, controls, qubits[bit], within=len(qubits))
        return ops
