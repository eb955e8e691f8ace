"""The gates of a coin's matrix, and of a coin state of the user's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.circuit.library import GlobalPhaseGate, UnitaryGate
from qiskit.quantum_info import Statevector, random_unitary
from scipy.linalg import block_diag

from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.gates.branching import select
from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.multiplex import diagonal
from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.oracles.control import phase_where
from lackwalk.circuits.standard import in_standard_gates

_BASIS = ("cx", "h", "x", "ry", "rz")
_EXACT = 1e-13


def matrix_gates(
    matrix: np.ndarray, qubits: Sequence[int], gates: QuantumCircuit | Operation | None = None
) -> list[Op]:
    """Apply a matrix to the lowest values of a register, by the given gates if there are any."""
    if gates is None and np.array_equal(matrix, np.eye(len(matrix))):
        return []
    if not qubits:
        return [Op(GlobalPhaseGate(float(np.angle(matrix[0, 0]))), ())]
    padded = block_diag(matrix, np.eye(2 ** len(qubits) - len(matrix)))
    circuit = _synthesised(padded, gates)
    ops = [
        Op(gate.operation, tuple(qubits[circuit.find_bit(bit).index] for bit in gate.qubits))
        for gate in circuit.data
    ]
    phase = circuit.global_phase
    return [*ops, Op(GlobalPhaseGate(phase), ())] if phase else ops


def prepare_amplitudes(
    amplitudes: Mapping[int, complex], qubits: Sequence[int], ancillas: Ancillas
) -> list[Op]:
    """Take a register that begins at qubit 0 from 0 to a state with few amplitudes, by value."""
    shares = {value: abs(amplitude) ** 2 for value, amplitude in amplitudes.items()}
    phases = {value: float(np.angle(amplitude)) for value, amplitude in amplitudes.items()}
    (commonest, _), *_ = Counter(phases.values()).most_common(1)
    bodies = {
        v: partial(phase_where, phase - commonest)
        for v, phase in phases.items()
        if phase != commonest
    }
    ops = prepare_sparse(shares, qubits, (), ancillas)
    ops += select((), qubits, bodies, ancillas, 2 ** len(qubits))
    return [*ops, Op(GlobalPhaseGate(commonest), ())] if commonest else ops


def coin_state_gates(
    amplitudes: Sequence[complex], directions: int, qubits: Sequence[int], has_loop: bool
) -> list[Op]:
    """Prepare a coin state on ``loop``, if the walk has that qubit, and ``direction``."""
    state = np.zeros((2 ** len(qubits) >> has_loop, 1 + has_loop), complex)
    state[:directions, 0] = amplitudes[:directions]
    state[:directions, 1:] = sum(amplitudes[directions:]) / np.sqrt(directions)
    values, lowest = state.ravel(), min(qubits, default=0)
    shares = {int(at) << lowest: abs(values[at]) ** 2 for at in np.flatnonzero(values)}
    phases = np.angle(values[values != 0])
    if np.ptp(phases):
        phased = diagonal(np.angle(values).tolist(), qubits)
    else:
        phased = [Op(GlobalPhaseGate(float(phases[0])), ())] if phases[0] else []
    return prepare_sparse(shares, qubits, (), ()) + phased


def _synthesised(matrix: np.ndarray, gates: QuantumCircuit | Operation | None) -> QuantumCircuit:
    """Lower the given gates, or else synthesise the matrix, to rounding error.

    Qiskit rounds a matrix that is nearly a cheaper gate to that gate. Such a matrix is split into
    two factors that are near nothing special.
    """
    if gates is not None:
        return in_standard_gates([gates], _BASIS, level=1)
    circuit = in_standard_gates([UnitaryGate(matrix)], _BASIS, level=1)
    generic = random_unitary(len(matrix), seed=0).data
    probe = generic[:, 0]  # One generic state shows an error anywhere, and is quick to evolve.
    if np.linalg.norm(Statevector(probe).evolve(circuit).data - matrix @ probe) < _EXACT * len(
        matrix
    ):
        return circuit
    first, second = (
        in_standard_gates([UnitaryGate(factor)], _BASIS, level=0)
        for factor in (generic, matrix @ generic.conj().T)
    )
    return first.compose(second)
