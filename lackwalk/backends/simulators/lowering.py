"""Lowers a circuit to Aer's native multi-controlled gates, exactly and with no fusion.

They are the gates of :mod:`lackwalk.backends.simulators.added_controls`, but Aer has no control on
0.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.synthesis import OneQubitEulerDecomposer

from lackwalk.backends.simulators.added_controls import gates_with_added_controls, merge_neighbours
from lackwalk.circuits.gates.elementary import PAULI_X, Elementary
from lackwalk.circuits.gates.ops import Bit, Op, place

# Past this many controls, Aer spends more on indexing than it saves.
_MOST_ADDED_CONTROLS = 9
_FEW_CONTROLS = 5
_EULER = OneQubitEulerDecomposer("U")


class Native(NamedTuple):
    """One of Aer's ``mcx``, ``mcz`` and ``mcu``, with closed controls, or a ``diagonal``."""

    name: str
    controls: list[int]
    target: int
    params: Any = ()


@dataclass(frozen=True)
class Lowered:
    num_qubits: int
    gates: list[Native]
    phase: float

    @cached_property
    def circuit(self) -> QuantumCircuit:
        ops = (
            Op(Gate(name, len(controls) + 1, list(params)), (*controls, target))
            for name, controls, target, params in self.gates
        )
        return place(ops, QuantumCircuit(self.num_qubits, global_phase=self.phase))


def lower(block: QuantumCircuit | Gate) -> Lowered:
    """Return the same unitary, global phase included, in native gates."""
    gates, phase = gates_with_added_controls(block, _MOST_ADDED_CONTROLS)
    closed = merge_neighbours(
        _close_controls(part for gate in gates for part in _without_open_control(gate))
    )
    return Lowered(block.num_qubits, [_native(gate) for gate in closed], phase)


def _without_open_control(gate: Elementary) -> list[Elementary]:
    """An open control costs two flips. Acting everywhere and undoing it on 1 costs one gate
    more, and that one merges with the flip that closes the target as the next added control.
    """
    if not gate.controls or gate.controls[-1].value or len(gate.controls) > _FEW_CONTROLS:
        return [gate]
    *others, last = gate.controls
    undone = Elementary(gate.matrix.conj().T, gate.target, (*others, Bit(last.qubit)))
    return [undone, gate._replace(controls=tuple(others))]


def _close_controls(gates: Iterable[Elementary]) -> Iterator[Elementary]:
    """Flip each open control, but only where the controls before it hold.

    A flip stays for as long as the next gates begin with the same controls.
    """
    standing: tuple[Bit, ...] = ()
    for gate in gates:
        shared = len([*takewhile(bool, map(Bit.__eq__, standing, gate.controls))])
        yield from reversed(_flips(standing, shared))
        yield from _flips(standing := gate.controls, shared)
        yield gate._replace(controls=tuple(Bit(bit.qubit) for bit in standing))
    yield from reversed(_flips(standing, 0))


def _flips(controls: Sequence[Bit], first: int) -> list[Elementary]:
    return [
        Elementary(
            PAULI_X,
            bit.qubit,
            tuple(Bit(b.qubit) for b in controls[: min(at, _MOST_ADDED_CONTROLS)]),
        )
        for at, bit in enumerate(controls)
        if at >= first and not bit.value
    ]


def _native(gate: Elementary) -> Native:
    controls = [bit.qubit for bit in gate.controls]
    if gate.is_flip:
        return Native("mcx", controls, gate.target)
    if gate.is_sign:
        return Native("mcz", controls, gate.target)
    return Native("mcu", controls, gate.target, tuple(_EULER.angles_and_phase(gate.matrix)))
