"""Simulates what IBM's client really sends, with its added pulses, under a fake device's noise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.noise import thermal_relaxation_error
from qiskit_ibm_runtime.executor_sampler.prepare import prepare
from qiskit_ibm_runtime.options_models.sampler import SamplerOptions

from benchmarks.gate_counts import Tables
from lackwalk import Search
from lackwalk.backends import Compiled, compile_for
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.noise_model import device_noise
from lackwalk.backends.devices.suppression import Suppression
from lackwalk.results.readout import Readout


def as_sent(
    circuit: QuantumCircuit,
    device: BackendV2,
    dynamical_decoupling: bool,
    twirling: bool,
    randomizations: int,
) -> list[tuple[QuantumCircuit, int]]:
    """Return each circuit that would run, with the mask of the bits that twirling flips in it."""
    options = SamplerOptions(
        dynamical_decoupling={"enable": dynamical_decoupling},
        twirling={"enable_gates": twirling, "enable_measure": twirling},
    )
    (item,) = prepare([circuit], options, 1000, backend=device)[0].items
    if not twirling:
        return [(item.circuit, 0)]
    drawn = item.samplex.finalize().sample({}, num_randomizations=randomizations, rng=1)
    flips = drawn["measurement_flips.outcome"].reshape(randomizations, -1)
    return [
        (item.circuit.assign_parameters(angles.tolist()), int(bits @ 2 ** np.arange(len(bits))))
        for angles, bits in zip(drawn["parameter_values"], flips, strict=True)
    ]


def simulated_success(
    compiled: Compiled,
    device: BackendV2,
    dynamical_decoupling: bool,
    twirling: bool,
    randomizations: int = 4,
) -> float:
    target, rates = device.target, []
    padding = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)])
    sent = as_sent(compiled.circuit, device, dynamical_decoupling, twirling, randomizations)
    for circuit, flipped in sent:
        padded = padding.run(circuit)
        gates, noisy = (QuantumCircuit(*padded.qregs, *padded.cregs) for _ in range(2))
        for each in padded.data:
            qubit = padded.find_bit(each.qubits[0]).index
            if each.name == "barrier" or qubit not in compiled.active_qubits:
                continue
            if each.name == "delay":
                known, seconds = target.qubit_properties[qubit], each.params[0] * target.dt
                decay = thermal_relaxation_error(known.t1, min(known.t2, 2 * known.t1), seconds)
                noisy.append(decay, each.qubits)
            else:
                gates.append(each)
                noisy.append(each)
        noise = device_noise(target, [gates]).for_aer()
        is_narrow = len(compiled.active_qubits) <= 10
        method, shots = ("density_matrix", 20_000) if is_narrow else ("statevector", 1000)
        aer = AerSimulator(method=method, noise_model=noise, seed_simulator=len(rates))
        counts = aer.run(noisy, shots=shots).result().get_counts()
        untwirled = {int(bits, 2) ^ flipped: count for bits, count in counts.items()}
        rates.append(Readout.of_shots(compiled.program(), untwirled).distribution.success)
    return float(np.mean(rates))


def tables() -> Tables:
    rows: list[Sequence[object]] = [["model", "graph", "plain", "predicted", "simulated"]]
    for name, size in [("fake_brisbane", 8), ("fake_marrakesh", 16), ("fake_boston", 16)]:
        device, search = fake_device(name), Search(size, size, [1])
        compiled = compile_for(search, device)
        suppressed = replace(compiled, suppression=Suppression(True, True))
        figures = (
            compiled.predicted_success,
            suppressed.predicted_success,
            simulated_success(compiled, device, True, True),
        )
        rows.append([name, search.name, *(f"{figure:.3f}" for figure in figures)])
    yield "With dynamical decoupling and twirling (noise models, not hardware)", rows
