"""Any unitary circuit as a list of one-qubit matrices under controls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlledGate, Gate, Operation, ParameterExpression
from qiskit.circuit.library import CUGate, GlobalPhaseGate, PermutationGate
from qiskit.quantum_info import Clifford, Operator
from qiskit.transpiler.passes import HighLevelSynthesis

from lackwalk.circuits.gates.ops import Bit, BlockGate, Conjugation, Op, Shortcut, control_state

PAULI_X = np.array([[0, 1], [1, 0]], complex)
PAULI_Z = np.array([[1, 0], [0, -1]], complex)


class Elementary(NamedTuple):
    """A 2x2 unitary on ``target``, where all the ``controls`` hold."""

    matrix: np.ndarray
    target: int
    controls: tuple[Bit, ...] = ()

    def apply(self, state: np.ndarray) -> None:
        """Act on a statevector in place, touching only the amplitudes under the controls."""
        width = len(state).bit_length() - 1
        where = [slice(None)] * width
        for qubit, value in self.controls:
            where[-1 - qubit] = slice(value, value + 1)
        part = np.moveaxis(state.reshape([2] * width)[tuple(where)], -1 - self.target, 0)
        part[:] = np.tensordot(self.matrix, part, axes=1)

    @property
    def is_diagonal(self) -> bool:
        return not (self.matrix[0, 1] or self.matrix[1, 0])

    @property
    def is_flip(self) -> bool:
        return self.matrix.tolist() == [[0, 1], [1, 0]]

    @property
    def is_sign(self) -> bool:
        return self.matrix.tolist() == [[1, 0], [0, -1]]


def sign_on(conditions: Sequence[Bit]) -> Elementary:
    """Return the gate that negates the states in which all the conditions hold."""
    *controls, last = conditions
    return Elementary(PAULI_Z if last.value else -PAULI_Z, last.qubit, tuple(controls))


def elementary_gates(block: QuantumCircuit | Operation) -> tuple[list[Elementary], float]:
    """Return the gates of a circuit and its global phase. Every angle is kept, however small."""
    gates, phase = [], 0.0
    expand = _expand if isinstance(block, QuantumCircuit) else _expand_gate
    for item in expand(block, range(block.num_qubits)):
        if isinstance(item, Elementary):
            gates.append(item)
        else:
            phase += item
    return gates, phase


def _expand(circuit: QuantumCircuit, wires: Sequence[int]) -> Iterator[Elementary | float]:
    if circuit.num_parameters:
        raise ValueError("it has unbound parameters")
    yield float(circuit.global_phase)
    wire = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        yield from _expand_gate(instruction.operation, [wire[q] for q in instruction.qubits])


def _expand_gate(gate: Operation, qubits: Sequence[int]) -> Iterator[Elementary | float]:
    if gate.name in ("barrier", "delay"):
        return
    if isinstance(gate, BlockGate):
        yield from _expand_ops(gate.written, qubits)
        return
    if any(
        isinstance(value, ParameterExpression) and value.parameters
        for value in getattr(gate, "params", ())
    ):
        raise ValueError("it has unbound parameters")
    if _is_controlled_one_qubit_gate(gate):
        controls = tuple(control_state(gate.ctrl_state, qubits[:-1]))
        yield Elementary(_matrix(gate.base_gate), qubits[-1], controls)
    elif isinstance(gate, Gate) and len(qubits) == 1:
        yield Elementary(_matrix(gate), qubits[0])
    elif isinstance(gate, AnnotatedOperation | PermutationGate | Clifford):
        holder = QuantumCircuit(len(qubits))
        holder.append(gate, holder.qubits)
        yield from _expand(HighLevelSynthesis(qubits_initially_zero=False)(holder), qubits)
    elif getattr(gate, "definition", None) is not None:
        yield from _expand(gate.definition, qubits)
    elif gate.num_clbits:
        raise ValueError(f"it holds {gate.name!r}, which uses classical bits")
    else:
        raise ValueError(f"it holds {gate.name!r}, which is not a unitary gate")


def _expand_ops(ops: Iterable[Op], wires: Sequence[int]) -> Iterator[Elementary | float]:
    """Yield a block's own gates. Going by its definition would build a circuit first."""
    for gate, qubits in ops:
        if isinstance(gate, Conjugation) and len(gate.core) == 1:
            yield from _conjugation_with_controls(gate, wires)
        elif isinstance(gate, Shortcut):
            yield from _expand_ops(gate.gates, wires)
        elif isinstance(gate, GlobalPhaseGate):
            yield float(gate.params[0])
        elif gate.name in ("ry", "cx"):  # Nearly all the gates of a network.
            *controls, target = (wires[qubit] for qubit in qubits)
            matrix = PAULI_X if controls else gate.to_matrix()
            yield Elementary(matrix, target, tuple(map(Bit, controls)))
        elif qubits:
            yield from _expand_gate(gate, [wires[qubit] for qubit in qubits])


def _conjugation_with_controls(
    conjugation: Conjugation, wires: Sequence[int]
) -> Iterator[Elementary | float]:
    """Yield the outer gates take those of the core's controls that they do not touch."""
    outer, core = ([*_expand_ops(ops, wires)] for ops in (conjugation.outer, conjugation.core))
    gates = [gate for gate in outer if isinstance(gate, Elementary)]
    touched = {bit.qubit for gate in gates for bit in (Bit(gate.target), *gate.controls)}
    shared = core[0].controls if len(core) == 1 and isinstance(core[0], Elementary) else ()
    conditions = tuple(bit for bit in shared if bit.qubit not in touched)
    gates = [gate._replace(controls=conditions + gate.controls) for gate in gates]
    yield from [*gates, *core]
    yield from (gate._replace(matrix=gate.matrix.conj().T) for gate in reversed(gates))


def _is_controlled_one_qubit_gate(gate: Operation) -> bool:
    # CU has a phase that its base gate lacks.
    return (
        isinstance(gate, ControlledGate)
        and not isinstance(gate, CUGate)
        and gate.base_gate.num_qubits == 1
        and gate.num_qubits == gate.num_ctrl_qubits + 1
    )


def _matrix(gate: Gate) -> np.ndarray:
    return gate.to_matrix() if hasattr(gate, "__array__") else Operator(gate).data
