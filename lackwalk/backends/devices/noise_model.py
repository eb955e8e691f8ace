"""A device's noise as Aer's errors: those of its gates, of its readout, and of idle time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import SuperOp
from qiskit.transpiler import Target
from qiskit_aer.noise import NoiseModel, QuantumError, kraus_error
from qiskit_aer.noise.device import basic_device_gate_errors

from lackwalk.backends.devices.targets import (
    Placed,
    distinct_gates,
    gate_error,
    gate_properties,
    placed_gates,
)
from lackwalk.backends.devices.timing import lifetimes, schedule


class DeviceNoise(NamedTuple):
    """The error that follows each gate, and each qubit's chances of misreading a 0 and a 1."""

    gates: dict[Placed, QuantumError]
    misread: dict[int, tuple[float, float]]

    def for_aer(self) -> NoiseModel:
        model = NoiseModel()
        for (name, qubits), error in self.gates.items():
            model.add_quantum_error(error, name, qubits)
        for qubit, (up, down) in self.misread.items():
            model.add_readout_error([[1 - up, up], [down, 1 - down]], [qubit])
        return model


def device_noise(device: Target, circuits: Sequence[QuantumCircuit]) -> DeviceNoise:
    """Return Aer's model of a device, for just the gates in use: the whole of one takes
    many seconds.
    """
    places: defaultdict[str, dict[tuple[int, ...], Any]] = defaultdict(dict)
    for name, qubits in distinct_gates(circuits):
        places[name][qubits] = gate_properties(device, name, qubits)
    used = Target(num_qubits=device.num_qubits, qubit_properties=device.qubit_properties)
    for name, properties in places.items():
        used.add_instruction(device.operation_from_name(name), properties, name=name)
    relaxes = device.qubit_properties is not None
    errors = basic_device_gate_errors(target=used, thermal_relaxation=relaxes)
    chances = {qubit: gate_error(device, "measure", (qubit,)) for (qubit,) in places["measure"]}
    misread = {qubit: (chance, chance) for qubit, chance in chances.items()}
    return DeviceNoise({(name, tuple(qubits)): error for name, qubits, error in errors}, misread)


def noise_in(model: NoiseModel, circuits: Sequence[QuantumCircuit]) -> DeviceNoise:
    """Return what one of Aer's models has for the gates in use. A gate's own error comes first."""
    known: dict[tuple[str, str, tuple[int, ...] | None], Any] = {}
    for entry in model.to_dict()["errors"]:
        error = (
            QuantumError.from_dict(entry) if entry["type"] == "qerror" else entry["probabilities"]
        )
        for name, qubits in product(entry["operations"], entry.get("gate_qubits", [None])):
            known[entry["type"], name, qubits and tuple(qubits)] = error
    noise = DeviceNoise({}, {})
    for name, qubits in distinct_gates(circuits):
        error, confusion = (
            known.get((kind, name, qubits), known.get((kind, name, None)))
            for kind in ("qerror", "roerror")
        )
        if name == "measure":
            table = np.eye(2) if confusion is None else np.array(confusion)
            if error is not None:  # It acts just before the measurement.
                table = SuperOp(error).data[::3, ::3].real.T @ table
            noise.misread[qubits[0]] = table[0, 1], table[1, 0]
        elif error is not None:
            noise.gates[name, qubits] = error
    return noise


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
