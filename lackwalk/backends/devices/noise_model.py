"""A device's noise as Aer's errors: those of its gates, of its readout, and of idle time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import Target
from qiskit_aer.noise import NoiseModel, QuantumError, kraus_error
from qiskit_aer.noise.device import basic_device_gate_errors

from lackwalk.backends.devices.targets import Placed, gate_error, gate_properties, placed_gates
from lackwalk.backends.devices.timing import lifetimes, schedule


class DeviceNoise(NamedTuple):
    """The error that follows each gate, and the chance that each qubit is read wrongly."""

    gates: dict[Placed, QuantumError]
    misread: dict[int, float]

    def for_aer(self) -> NoiseModel:
        model = NoiseModel()
        for (name, qubits), error in self.gates.items():
            model.add_quantum_error(error, name, qubits)
        for qubit, chance in self.misread.items():
            model.add_readout_error([[1 - chance, chance], [chance, 1 - chance]], [qubit])
        return model


def device_noise(device: Target, circuits: Sequence[QuantumCircuit]) -> DeviceNoise:
    """Return Aer's model of a device, for just the gates in use: the whole of one takes
    many seconds.
    """
    places: defaultdict[str, dict[tuple[int, ...], Any]] = defaultdict(dict)
    for name, qubits in {gate for circuit in circuits for gate in placed_gates(circuit)}:
        places[name][qubits] = gate_properties(device, name, qubits)
    used = Target(num_qubits=device.num_qubits, qubit_properties=device.qubit_properties)
    for name, properties in places.items():
        used.add_instruction(device.operation_from_name(name), properties, name=name)
    relaxes = device.qubit_properties is not None
    errors = basic_device_gate_errors(target=used, thermal_relaxation=relaxes)
    misread = {qubit: gate_error(device, "measure", (qubit,)) for (qubit,) in places["measure"]}
    return DeviceNoise({(name, tuple(qubits)): error for name, qubits, error in errors}, misread)


def decay(t1: float, t2: float, seconds: float) -> list[np.ndarray]:
    """Return the Kraus operators of an idle period: damping towards 0, and a phase flip. Neither
    changes a 0.
    """
    damping = -np.expm1(-seconds / t1)
    flip = -np.expm1(-seconds * max(0.0, 1 / t2 - 0.5 / t1)) / 2
    kept = np.diag([1, np.sqrt(1 - damping)])
    decayed = np.array([[0, np.sqrt(damping)], [0, 0]])
    return [np.sqrt(1 - flip) * kept, np.sqrt(flip) * kept * [1, -1], decayed]


def idle_noise(
    circuit: QuantumCircuit, device: Target
) -> defaultdict[int, list[tuple[int, tuple[float, float, float]]]]:
    """Return, for the place of each gate, the qubits that are idle before it and the arguments of
    ``decay``.
    """
    found, times = defaultdict(list), lifetimes(device)
    timing = schedule(placed_gates(circuit), device)
    for before, qubit, seconds in timing.idle_times if timing else ():
        found[before].append((qubit, (*times[qubit], seconds)))
    return found


def with_idle_noise(circuit: QuantumCircuit, device: Target) -> QuantumCircuit:
    """Return the circuit with an error in each idle period. Aer's model alone lets no idle qubit
    decay.
    """
    error = cache(lambda idle: kraus_error(decay(*idle)).to_instruction())
    idle_times, result = idle_noise(circuit, device), circuit.copy_empty_like()
    for place, gate in enumerate(circuit.data):
        for qubit, idle in idle_times[place]:
            result.append(error(idle), [qubit], copy=False)
        result.append(gate, copy=False)
    return result
