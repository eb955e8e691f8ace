"""Counts the gates of transpiled blocks, without unrolling a search."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass
from functools import cache
from math import lcm, pi, remainder

import numpy as np

from lackwalk.circuits.gates.ops import BlockGate, Op, OracleCall, once_for_each, unpack
from lackwalk.circuits.gates.tables import TableGate
from lackwalk.circuits.sequence import GateSequence
from lackwalk.circuits.standard import in_standard_gates

MOST_GATES_TO_OPTIMISE = 5000
_TOFFOLIS = ("ccx", "ccz", "rccx")
ROTATIONS = ("ry", "rz", "p")
LOGICAL_BASIS = (*_TOFFOLIS, *ROTATIONS, "cx", "cz", "h", "x", "z", "s", "sdg", "t", "tdg")


@dataclass(frozen=True)
class Counts:
    """The size of a circuit.

    ``rotations`` are those by no multiple of pi/4. An oracle call is one use of one set's oracle.
    ``t_gates`` are those of the Toffolis and of the approximated rotations.
    """

    depth: int
    two_qubit_gates: int
    toffolis: int
    rotations: int
    oracle_calls: int = 0
    t_gates: int = 0


def count(gates: Iterable[BlockGate], level: int) -> np.ndarray:
    """Return the fields of ``Counts`` but the T gates, as exact integers that can be added and
    scaled.
    """
    gates = list(gates)
    physical = in_standard_gates(gates, level=level)
    logical = in_standard_gates(gates, LOGICAL_BASIS, level=0)
    angles = (gate.params[0] for gate in logical.data if gate.name in ROTATIONS)
    counts = Counts(
        depth=physical.depth(),
        two_qubit_gates=physical.count_ops().get("cx", 0),
        toffolis=sum(logical.count_ops().get(name, 0) for name in _TOFFOLIS),
        rotations=sum(map(is_arbitrary, angles)),
        oracle_calls=sum(isinstance(op.gate, OracleCall) for op in _opened(gates)),
    )
    return np.array(astuple(counts)[:-1], object)


def is_arbitrary(angle: float) -> bool:
    """Return whether it is no multiple of pi/4."""
    return abs(remainder(angle, pi / 4)) > 1e-14


def is_huge(gate: BlockGate) -> bool:
    """Return whether a few steps like this would take the transpiler too long to optimise."""
    sizes = (
        2 ** len(op.qubits) if isinstance(op.gate, TableGate) else 1 for op in unpack(gate.ops)
    )
    return sum(sizes) > MOST_GATES_TO_OPTIMISE


class GateCounter:
    """Counts searches of any length from short ones, which it transpiles whole at ``level``.

    With no level, it transpiles each block by itself at level 1, and adds them up.
    """

    def __init__(
        self, sequence: Callable[[int, bool], GateSequence], level: int | None, period: int = 1
    ) -> None:
        self._sequence, self.level = sequence, level
        # Paired steps differ, and so do those of a coin that changes.
        self._period, self.stride = lcm(2, period), lcm(4, period)
        self._short = cache(self._count_short)
        self._known: dict[tuple[int, ...], np.ndarray] = {}
        self._summed = once_for_each(self._sum_of_parts)

    def block(self, gate: BlockGate) -> np.ndarray:
        # Level 3 would relabel the qubits in place of a bare shift's swaps, and call it free.
        if self.level is None or gate.name == "shift":
            return self._summed(gate)
        return count([gate], self.level)

    def step(self) -> np.ndarray:
        """Return what one more step adds, rounded up. Steps may differ, so it is a mean."""
        return -(-self._one_stride() // self.stride)

    def search(self, steps: int, measured: bool) -> np.ndarray:
        longest = 2 * self.stride
        known = steps if steps <= longest else longest - -steps % self._period
        return self._short(known, measured) + (steps - known) * self._one_stride() // self.stride

    def _one_stride(self) -> np.ndarray:
        return self._short(2 * self.stride, False) - self._short(self.stride, False)

    def _count_short(self, steps: int, measured: bool) -> np.ndarray:
        sequence = self._sequence(steps, measured)
        return sequence.total(self._summed) if self.level is None else count(sequence, self.level)

    def _sum_of_parts(self, gate: BlockGate) -> np.ndarray:
        if gate.ops and all(isinstance(op.gate, BlockGate) for op in gate.ops):
            return np.sum([self._summed(op.gate) for op in gate.ops], axis=0)
        # An opening, a link and a closing can hold the very same oracle under different blocks.
        if (key := tuple(map(id, gate.ops))) not in self._known:
            self._known[key] = count([gate], 1)
        return self._known[key]


def _opened(gates: Iterable[BlockGate]) -> list[Op]:
    return [op for gate in gates for op in unpack(gate.ops)]
