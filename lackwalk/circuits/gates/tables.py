"""Gates that look their angle up in a table, by the value of many qubits.

Such a gate takes a CX for each entry. A simulator that holds the whole state can apply it at once
instead. So a large one stays a single gate until something asks for its definition.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import RYGate

from lackwalk.circuits.gates.multiplex import diagonal, multiplexed
from lackwalk.circuits.gates.ops import Bit, Op, place

_FEWEST_QUBITS = 9
_ROUNDING = 1e-12


class TableGate(Gate):
    """A gate with an angle for each value of some of its qubits."""

    def __init__(self, name: str, num_qubits: int, angles: np.ndarray) -> None:
        super().__init__(name, num_qubits, [])
        self.angles = angles

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and np.array_equal(self.angles, other.angles)

    def plain_gates(self, qubits: Sequence[int]) -> list[Op]:
        raise NotImplementedError

    def _define(self) -> None:
        ops = self.plain_gates(range(self.num_qubits))
        self.definition = place(ops, QuantumCircuit(self.num_qubits))


class PhaseTable(TableGate):
    """The factor exp(i angles[v]) where its qubits hold v."""

    def __init__(self, angles: np.ndarray) -> None:
        super().__init__("phase_table", len(angles).bit_length() - 1, angles)

    def inverse(self, annotated: bool = False) -> PhaseTable:
        return PhaseTable(-self.angles)

    def plain_gates(self, qubits: Sequence[int]) -> list[Op]:
        return diagonal(self.angles.tolist(), qubits)


class RotationTable(TableGate):
    """Ry(angles[v]) on its last qubit, where the others hold v."""

    def __init__(self, angles: np.ndarray) -> None:
        super().__init__("ry_table", len(angles).bit_length(), angles)

    def inverse(self, annotated: bool = False) -> RotationTable:
        return RotationTable(-self.angles)

    def plain_gates(self, qubits: Sequence[int]) -> list[Op]:
        return multiplexed(RYGate, self.angles.tolist(), qubits[:-1], qubits[-1])


class SharedRotationTable(RotationTable):
    """Its angles are ``by_kind[kinds]``. Tables that share their ``kinds`` are small."""

    def __init__(self, kinds: np.ndarray, by_kind: np.ndarray) -> None:
        Gate.__init__(self, "ry_table", len(kinds).bit_length(), [])
        self.kinds, self.by_kind = kinds, by_kind

    @property
    def angles(self) -> np.ndarray:  # type: ignore[override]
        return self.by_kind[self.kinds]

    def inverse(self, annotated: bool = False) -> SharedRotationTable:
        return SharedRotationTable(self.kinds, -self.by_kind)


def rotations_by_kind(
    kinds: np.ndarray, controls: Sequence[int], by_kind: np.ndarray, target: int
) -> list[Op]:
    """Apply Ry(by_kind[kinds[v]]) where the controls hold v."""
    return _gates(SharedRotationTable(kinds, by_kind), (*controls, target))


def rotations_by_table(
    angles: np.ndarray, controls: Sequence[int], target: int, within: int = 0
) -> list[Op]:
    """Apply Ry(angles[v]) where the controls hold v.

    ``within`` a register of many qubits, even a small table stays one gate.
    """
    angles, controls = without_idle_controls(angles, controls)
    return _gates(RotationTable(angles), (*controls, target), within) if angles.any() else []


def phases_by_table(angles: np.ndarray, qubits: Sequence[int]) -> list[Op]:
    """Apply the factor exp(i angles[v]) where the qubits hold v."""
    angles, qubits = without_idle_controls(angles, qubits)
    if not qubits:
        return diagonal(angles.tolist(), ()) if angles[0] else []
    return _gates(PhaseTable(angles), qubits)


def phases_by_polynomial(
    angles: np.ndarray, is_used: np.ndarray, most_gates: int
) -> list[tuple[float, int]] | None:
    """Write a table of phases as a sum of products of bits, modulo 2 pi.

    Phases that are linear in the value need no CX gate in this form, however often they wrap.

    Args:
        is_used: The values that matter. Setting a further bit must not turn any other into one.

    Returns:
        Each term's angle and its bits, or None if they would take more than so many CX gates.
    """
    terms, rest = [], angles.astype(float)
    values, gates = np.arange(len(angles)), 0
    while len(left := np.flatnonzero(is_used & (abs(_wrapped(rest)) > _ROUNDING))):
        bits = int(left[0])  # No lower value has all of its bits, so those stay right.
        terms.append((float(_wrapped(rest[bits])), bits))
        rest = rest - terms[-1][0] * (values & bits == bits)
        if (gates := gates + max(0, 2 ** bits.bit_count() - 2)) > most_gates:
            return None
    return terms


def _wrapped(angles: np.ndarray) -> np.ndarray:
    return (angles + np.pi) % (2 * np.pi) - np.pi


def signs_by_table(is_negated: np.ndarray, qubits: Sequence[int], where: Sequence[Bit]) -> list[Op]:
    """Negate the chosen values of the qubits, where the conditions hold."""
    return phases_by_table(half_turns(is_negated, where), [*qubits, *(bit.qubit for bit in where)])


def half_turns(is_chosen: np.ndarray, where: Sequence[Bit]) -> np.ndarray:
    """Return a table with pi for the chosen values, whose top bits are those of the conditions."""
    table = np.zeros((2 ** len(where), len(is_chosen)))
    table[sum(bit.value << at for at, bit in enumerate(where))] = np.pi * is_chosen
    return table.ravel()


def without_idle_controls(
    table: np.ndarray, controls: Sequence[int]
) -> tuple[np.ndarray, list[int]]:
    """Drop the controls on which a table's entries do not depend."""
    kept: list[int] = []
    for control in controls:
        halves = table.reshape(-1, 2, 2 ** len(kept), *table.shape[1:])
        if np.array_equal(halves[:, 0], halves[:, 1]):
            table = halves[:, 0].reshape(-1, *table.shape[1:])
        else:
            kept.append(control)
    return table, kept


def _gates(gate: TableGate, qubits: Sequence[int], within: int = 0) -> list[Op]:
    is_large = max(len(qubits), within) >= _FEWEST_QUBITS
    return [Op(gate, tuple(qubits))] if is_large else gate.plain_gates(qubits)
