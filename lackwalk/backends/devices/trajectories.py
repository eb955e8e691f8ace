"""Noisy shots on qsim, which follows one statevector for each shot and draws its errors.

qsim pays for every noisy operation, whether or not an error happens in it. So all that happens to
two qubits up to a gate between them (one-qubit gates, their errors, and idle noise) is first
multiplied into one *channel* with that gate. This is exact, and leaves a sixth of the operations.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Kraus, SuperOp
from qiskit.transpiler import Target

from lackwalk.backends.devices.noise_model import DeviceNoise, decay, idle_noise
from lackwalk.backends.devices.targets import placed_gates
from lackwalk.plumbing.extras import require

_FUSED_QUBITS = 4


@dataclass(frozen=True)
class Trajectories:
    """A noisy circuit. Call it with a number of shots and a seed, for counts by the bits' value.

    Attributes:
        channels: Each channel's qubits and its Kraus operators, the likeliest first.
        measured, misread: For each classical bit, its qubit and the chance of a wrong reading.
    """

    channels: list[tuple[tuple[int, ...], list[np.ndarray]]]
    measured: list[int]
    misread: list[float]

    @classmethod
    def of(cls, circuit: QuantumCircuit, device: Target, noise: DeviceNoise) -> Trajectories:
        gate_noise = {gate: SuperOp(error).data for gate, error in noise.gates.items()}
        idle_times = idle_noise(circuit, device)
        # What has happened to each qubit since its last channel.
        pending: defaultdict[int, np.ndarray] = defaultdict(lambda: np.eye(4))
        channels, measured = [], [0] * circuit.num_clbits
        for place, (name, qubits) in enumerate(placed_gates(circuit)):
            for qubit, idle in idle_times[place]:
                pending[qubit] = _on_states(*decay(*idle)) @ pending[qubit]
            gate, before = circuit.data[place], [pending[qubit] for qubit in qubits]
            channel = (
                SuperOp(before[0]).expand(SuperOp(before[1])).data if before[1:] else before[0]
            )
            if name == "measure":
                measured[circuit.find_bit(gate.clbits[0]).index] = qubits[0]
            else:
                channel = _on_states(gate.operation.to_matrix()) @ channel
                if (name, qubits) in gate_noise:
                    channel = gate_noise[name, qubits] @ channel
            if len(qubits) == 1 and name != "measure":
                pending[qubits[0]] = channel
                continue
            operators = Kraus(SuperOp(channel)).data
            channels.append((qubits, sorted(operators, key=np.linalg.norm, reverse=True)))
            for qubit in qubits:
                del pending[qubit]
        return cls(channels, measured, [noise.misread[qubit][0] for qubit in measured])

    def __call__(self, shots: int, seed: int) -> Counter[int]:
        random = np.random.default_rng(seed)
        simulator, circuit, state = self._loaded
        state.seed(int(random.integers(2**32)))
        bits = simulator.run(circuit, repetitions=shots).measurements["bits"].astype(bool)
        bits ^= random.random(bits.shape) < self.misread
        return Counter((bits @ (1 << np.arange(bits.shape[1]))).tolist())

    @cached_property
    def _loaded(self) -> tuple[Any, Any, np.random.RandomState]:
        cirq, qsim = require("cirq", "noise"), require("qsimcirq", "noise")
        # Cirq's first qubit is the highest bit of a matrix's index, and Qiskit's the lowest.
        operations = [
            cirq.KrausChannel(operators).on(*map(cirq.LineQubit, reversed(qubits)))
            for qubits, operators in self.channels
        ]
        reading = cirq.measure(*map(cirq.LineQubit, self.measured), key="bits")
        # A moment each keeps the order, in which neighbours share qubits and so fuse well.
        circuit = cirq.Circuit(map(cirq.Moment, [*operations, reading]))
        # denormals_are_zeros would gain a tenth, but stays switched on in the caller's process.
        options = qsim.QSimOptions(max_fused_gate_size=_FUSED_QUBITS)
        state = np.random.RandomState()
        return qsim.QSimSimulator(options, seed=state, circuit_memoization_size=1), circuit, state


def _on_states(*operators: np.ndarray) -> np.ndarray:
    """Return Kraus operators as one matrix on density matrices, in the order of Qiskit's
    ``SuperOp``.
    """
    return np.sum([np.kron(each.conj(), each) for each in operators], axis=0)
