"""The one gate of ``one-hot``, which mixes the walker's amplitudes on two qubits."""

from __future__ import annotations

from cmath import exp, phase
from collections.abc import Iterable, Mapping, Sequence
from math import atan2, cos, sin
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import PhaseGate

from lackwalk.circuits.gates.ops import Op

SWAP = np.array([[0, 1], [1, 0]], complex)
ROUNDING = 1e-14


class Mix(NamedTuple):
    """A unitary on the amplitudes of two qubits, or a 1x1 matrix for a phase on one."""

    qubits: tuple[int, ...]
    matrix: np.ndarray

    def on(self, places: Sequence[int] | Mapping[int, int]) -> Mix:
        """Return the same gate, with each of its qubits looked up in ``places``."""
        return Mix(tuple(places[qubit] for qubit in self.qubits), self.matrix)


class MixGate(Gate):
    """Any unitary on the states 01 and 10, in two CX gates. It keeps 00, and 11 gets a phase.

    It is a phase on the second qubit, a rotation by ``angle``, and a phase on each qubit.
    """

    def __init__(self, angle: float, before: float, first: float, second: float) -> None:
        super().__init__("mix", 2, [angle, before, first, second])

    @classmethod
    def of(cls, matrix: np.ndarray) -> MixGate:
        """Return the gate with this matrix, in which the first qubit's amplitude comes first."""
        (stay, back), (over, rest) = matrix.tolist()
        first, second = (phase(each) if abs(each) > ROUNDING else 0.0 for each in (stay, over))
        before = phase((stay * rest - back * over) * exp(-1j * (first + second)))
        return cls(atan2(abs(over), abs(stay)), before, first, second)

    def on_amplitudes(self) -> tuple[complex, complex, complex, complex]:
        """Return that matrix again, row by row."""
        angle, *phases = self.params
        before, first, second = (exp(1j * each) for each in phases)
        stay, over = cos(angle), sin(angle)
        return first * stay, -first * over * before, second * over, second * stay * before

    def inverse(self, annotated: bool = False) -> MixGate:
        return MixGate.of(np.reshape(self.on_amplitudes(), (2, 2)).conj().T)

    def _define(self) -> None:
        angle, before, first, second = self.params
        gates = QuantumCircuit(2)
        if before:
            gates.p(before, 1)
        gates.h(0)
        gates.cx(0, 1)
        gates.ry(angle, [0, 1])
        gates.cx(0, 1)
        gates.h(0)
        for qubit, own in enumerate((first, second)):
            if own:
                gates.p(own, qubit)
        self.definition = gates


def merged(runs: Iterable[Iterable[Mix]], reached: Iterable[int] | None = None) -> list[list[Mix]]:
    """Multiply each gate into the one before it on the same qubits, even across runs of gates.

    If the walker begins on the qubits ``reached``, gates that it cannot meet are left out.
    """
    kept: list[list[Mix]] = []
    latest: dict[int, Mix] = {}
    phases: dict[int, complex] = {}  # Those of qubits that have had no gate yet.
    live = None if reached is None else set(reached)
    for run in runs:
        kept.append([])
        for qubits, matrix in run:
            if live is not None and live.isdisjoint(qubits):
                continue
            before = latest.get(qubits[0])
            if len(qubits) == 1 and before is None:
                phases[qubits[0]] = phases.get(qubits[0], 1) * matrix.item()
            elif before is not None and len(qubits) == 1:
                before.matrix[before.qubits.index(qubits[0])] *= matrix.item()
            elif before is not None and before is latest.get(qubits[1]):
                in_order = matrix if before.qubits == qubits else matrix[::-1, ::-1]
                before.matrix[:] = in_order @ before.matrix
            else:
                kept[-1].append(
                    gate := Mix(qubits, matrix * [phases.pop(q, 1 + 0j) for q in qubits])
                )
                latest.update(dict.fromkeys(qubits, gate))
                if live is not None:
                    live.update(qubits)
    kept[-1] += [Mix((qubit,), np.array([[factor]])) for qubit, factor in phases.items()]
    return kept


class GateMaker:
    """Turns mixes into Qiskit's gates. A walk repeats its matrices, so equal ones share a gate."""

    def __init__(self) -> None:
        self._known: dict[bytes, MixGate] = {}

    def __call__(self, mixes: Iterable[Mix]) -> list[Op]:
        ops = []
        for qubits, matrix in mixes:
            if len(qubits) == 2 and abs(matrix[1, 0]) > ROUNDING:
                if (key := matrix.tobytes()) not in self._known:
                    self._known[key] = MixGate.of(matrix)
                ops.append(Op(self._known[key], qubits))
                continue
            angles = zip(qubits, map(phase, matrix.diagonal().tolist()), strict=True)
            ops += [Op(PhaseGate(angle), (q,)) for q, angle in angles if abs(angle) > ROUNDING]
        return ops
