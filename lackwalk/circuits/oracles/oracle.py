"""A user's own phase oracle, in place of a list of marks."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import GlobalPhaseGate, HGate, MCPhaseGate, PhaseGate, UGate
from qiskit.synthesis import OneQubitEulerDecomposer
from scipy.linalg import schur

from lackwalk import inputs
from lackwalk.circuits.elementary import Elementary, elementary_gates
from lackwalk.circuits.ladder import Work, negate
from lackwalk.circuits.ops import Bit, Op, around, flip
from lackwalk.encodings.registers import FullIndex
from lackwalk.inputs import InputError
from lackwalk.problem import HiddenMarks

MAX_ENUMERATED_QUBITS = 20
_TOLERANCE = 1e-10


class Oracle(HiddenMarks):
    """A phase oracle on one set's index register: it negates |v> for each marked vertex v.

    Up to 20 qubits it is simulated once, to refuse anything but a diagonal of +1 and -1 and to
    find the marks for the reference. The search circuit uses its gates, never that list. Values
    past the end of the set are not vertices, and their sign does not matter.

    Args:
        circuit: A gate or circuit on ceil(log2(size of the set)) qubits, qubit 0 the lowest bit.
        solutions: How many vertices it marks. Required above 20 qubits, and checked below.
    """

    def __init__(self, circuit: QuantumCircuit | Gate, solutions: int | None = None) -> None:
        if not isinstance(circuit, QuantumCircuit | Gate):
            raise TypeError(f"oracle: must be a gate or a circuit, not {type(circuit).__name__}")
        self.num_qubits = circuit.num_qubits
        try:
            if getattr(circuit, "num_clbits", 0):
                raise ValueError("it has classical bits")
            self._gates, self._phase = elementary_gates(circuit)
        except ValueError as error:
            raise InputError("oracle", f"not a phase oracle: {error}") from None
        self.solutions = None if solutions is None else inputs.whole_number("solutions", solutions)

    def __repr__(self) -> str:
        return f"<Oracle on {self.num_qubits} qubits>"

    def count(self, size: int) -> int:
        if self.num_qubits != (width := FullIndex.width(size)):
            raise InputError(
                "oracle", f"it acts on {self.num_qubits} qubits, but {size} vertices take {width}"
            )
        if self.num_qubits <= MAX_ENUMERATED_QUBITS:
            found = int(np.searchsorted(self._negated, size))
            if self.solutions not in (None, found):
                raise InputError("solutions", f"the oracle marks {found}, not {self.solutions}")
            return found
        if self.solutions is None:
            raise InputError("solutions", f"required above {MAX_ENUMERATED_QUBITS} qubits")
        return inputs.whole_number("solutions", self.solutions, high=size)

    def listed(self, size: int) -> tuple[int, ...]:
        if self.num_qubits > MAX_ENUMERATED_QUBITS:
            raise InputError(
                "oracle",
                f"its marks cannot be listed above {MAX_ENUMERATED_QUBITS} qubits; "
                "planning, costs and search_circuit work without the list",
            )
        return tuple(self._negated[: self.count(size)].tolist())

    def controlled(self, where: Sequence[Bit], qubits: Sequence[int], work: Work) -> list[Op]:
        """The oracle on ``qubits``, acting only where the conditions hold."""
        gates = [
            Elementary(matrix, qubits[target], tuple(Bit(qubits[q], v) for q, v in controls))
            for matrix, target, controls in self._gates
        ]
        # If it only permutes and adds phases, its permutations must cancel one another, as the
        # whole is diagonal. They can then go without the control.
        classical = all(gate.is_flip or gate.is_diagonal for gate in gates)
        ops = []
        for gate in gates:
            extra = () if classical and gate.is_flip else where
            ops += _as_ops(gate._replace(controls=(*extra, *gate.controls)), work)
        if self._phase:
            ops += _phase_where(self._phase, where)
        return ops

    @cached_property
    def _negated(self) -> np.ndarray:
        # Only a diagonal of signs takes a state with random phases to itself, sign by sign.
        probe = np.exp(2j * np.pi * np.random.default_rng(0).random(2**self.num_qubits))
        state = probe * np.exp(1j * self._phase)
        for gate in self._gates:
            gate.apply(state)
        ratio = state / probe
        if not np.all(np.minimum(abs(ratio - 1), abs(ratio + 1)) < _TOLERANCE):
            raise InputError("oracle", "not a diagonal of +1 and -1 (its global phase counts)")
        return np.flatnonzero(ratio.real < 0)


def _as_ops(gate: Elementary, work: Work) -> list[Op]:
    sign = [*gate.controls, Bit(gate.target)]
    if gate.is_sign:
        return negate(sign, work)
    if gate.is_flip and len(gate.controls) < 2:
        return [flip(gate.target, *gate.controls)]
    if gate.is_flip:
        return around([Op(HGate(), (gate.target,))], negate(sign, work))
    # A controlled unitary is a controlled diagonal in the unitary's own eigenbasis.
    diagonal, basis = schur(gate.matrix, output="complex")
    phases = [
        op
        for value, angle in enumerate(np.angle(np.diag(diagonal)))
        if angle
        for op in _phase_where(angle, [*gate.controls, Bit(gate.target, value)])
    ]
    if gate.is_diagonal:
        return phases
    return around(
        [Op(UGate(*OneQubitEulerDecomposer("U").angles(basis.conj().T)), (gate.target,))], phases
    )


def _phase_where(angle: float, bits: Sequence[Bit]) -> list[Op]:
    """A factor exp(i angle) on the states where all of ``bits`` hold."""
    if not bits:
        return [Op(GlobalPhaseGate(angle), ())]
    gate = MCPhaseGate(angle, len(bits) - 1) if len(bits) > 1 else PhaseGate(angle)
    flips = [flip(bit.qubit) for bit in bits if not bit.value]
    return around(flips, [Op(gate, tuple(bit.qubit for bit in bits))])
