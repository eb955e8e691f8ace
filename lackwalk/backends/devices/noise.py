"""Rehearsal: a circuit compiled for a device, sampled under its noise model on Aer."""

from __future__ import annotations

import difflib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors

from lackwalk import limits
from lackwalk.backends.devices.compiling import Compiled, compile_encoded, placed_gates
from lackwalk.backends.exchange.outcomes import success_rates
from lackwalk.backends.results.sampled import SampledResult
from lackwalk.backends.settings import Settings
from lackwalk.backends.simulators.aer import aer_seeds, execute, measured_counts, simulator
from lackwalk.display import counted
from lackwalk.encodings import Encoding
from lackwalk.extras import require
from lackwalk.inputs import InputError
from lackwalk.progress import Progress, warn_if_long

# Each further qubit makes a noisy simulation up to four times slower.
_COMFORTABLE_QUBITS = 9
# Past this width one gate takes as long as many, and counts as many against the limit.
_WIDE_QUBITS = 16
_SECONDS_PER_AMPLITUDE = 8e-9


def fake_device(name: str) -> BackendV2:
    """One of IBM's fake devices, by a name such as ``fake_marrakesh``."""
    provider = require("qiskit_ibm_runtime.fake_provider", "ibm")
    kinds = {
        kind.backend_name: kind
        for kind in vars(provider).values()
        if getattr(kind, "backend_name", None)
    }
    if name not in kinds:
        near = ", ".join(difflib.get_close_matches(name, kinds, cutoff=0))
        raise InputError("backend", f"there is no device {name!r}; the nearest names are {near}")
    return kinds[name]()


def with_few_ancillas(layout: Encoding, settings: Settings) -> Settings:
    """Unless the user chose, as many work qubits as keep a noisy simulation quick."""
    if settings.ancillas is not None:
        return settings
    return replace(settings, ancillas=max(1, _COMFORTABLE_QUBITS - layout.num_qubits))


def rehearse(
    layout: Encoding, backend: BackendV2 | NoiseModel, settings: Settings, progress: Progress
) -> SampledResult:
    """Compile a search for a device or a noise model, and sample it."""
    settings = with_few_ancillas(layout, settings)
    steps, seed, curve = settings.steps, settings.seed, settings.curve
    target, model = target_and_model(backend)
    compiled = compile_encoded(layout, target, settings)
    sampler = _Sampler(target, model, settings, progress)
    pilot_seed, final_seed = aer_seeds(seed, 2)
    notes = list(compiled.notes)
    if (
        steps is None
        and compiled.steps > 1
        and compiled.fidelity == 1
        and model
        and not model.is_ideal()
    ):
        # No error rates to predict from, so try each count on shots that are then thrown away.
        pilot = success_rates(compiled.walk.encoding, sampler.sample(compiled, True, pilot_seed))
        chosen = 1 + int(np.argmax(pilot[1:]))
        notes.append(
            f"Steps chosen by a trial under the noise: {chosen} (ideal peak: {compiled.steps})."
        )
        compiled = compile_encoded(layout, target, replace(settings, steps=chosen))
    counts = sampler.sample(compiled, curve, final_seed)
    return SampledResult(
        encoding=compiled.walk.encoding,
        steps=compiled.steps,
        qubits=len(compiled.active_qubits),
        backend=getattr(backend, "name", "NoiseModel"),
        paired=compiled.walk.is_paired,
        kind="noise model",
        curve=success_rates(compiled.walk.encoding, counts) if curve else None,
        notes=notes,
        bit_counts=counts[-1],
        seed=seed,
        two_qubit_gates=compiled.two_qubit_gates,
        routing_gates=compiled.routing_gates,
        predicted_success=compiled.predicted_success if compiled.fidelity < 1 else None,
    )


@dataclass
class _Sampler:
    target: Target
    model: NoiseModel | None
    settings: Settings
    progress: Progress

    def sample(self, compiled: Compiled, curve: bool, seed: int) -> list[Counter[int]]:
        qubits = len(compiled.active_qubits)
        # A density matrix costs what 2**qubits shots do, each simulated by itself.
        method = (
            "density_matrix" if 2**qubits <= self.settings.shots and qubits <= 14 else "statevector"
        )
        passes = min(self.settings.shots, 2**qubits) * 2 ** max(0, qubits - _WIDE_QUBITS)
        limits.check_memory(
            "encoding", f"a noisy run on {qubits} qubits", 32 * 2.0**qubits, "try a smaller graph"
        )
        gates = compiled.circuit.size() * passes * (1 + curve * compiled.steps // 2)
        limits.check_gates(
            gates, self.settings.max_gates, "noise repeats each gate: take fewer shots or steps"
        )
        warn_if_long(
            gates * 2.0 ** min(qubits, _WIDE_QUBITS) * _SECONDS_PER_AMPLITUDE,
            f"{counted(compiled.steps, 'step')} on {counted(qubits, 'qubit')} under noise",
            lambda: "take fewer steps, ancillas or shots, or a smaller graph",
        )
        circuits = compiled.curve_circuits() if curve else [compiled.circuit]
        model = self.model or _device_noise(self.target, circuits)
        backend = simulator({"method": method, "noise_model": model, **self.settings.aer_options})
        results: list[Counter[int]] = []
        for circuit, own_seed in zip(circuits, aer_seeds(seed, len(circuits)), strict=True):
            work = len(circuit) * passes * 2.0**qubits
            results.append(
                measured_counts(execute(backend, circuit, self.settings.shots, own_seed, work))
            )
            self.progress(len(results), len(circuits))
        return results


def target_and_model(backend: BackendV2 | NoiseModel) -> tuple[Target, NoiseModel | None]:
    """What to compile for, and the noise unless it is to come from the target's error rates."""
    if isinstance(backend, NoiseModel):
        return _target_of(backend), backend
    if not isinstance(backend, AerSimulator):
        return backend.target, None
    model = backend.options.noise_model or NoiseModel()
    return backend.target if backend.coupling_map else _target_of(model), model


def _device_noise(device: Target, circuits: Sequence[QuantumCircuit]) -> NoiseModel:
    """Aer's model of a device, for just the gates in use: the whole of one takes many seconds."""
    places: defaultdict[str, dict[tuple[int, ...], Any]] = defaultdict(dict)
    for circuit in circuits:
        for name, qubits in placed_gates(circuit):
            if properties := device[name].get(qubits, device[name].get(None)):
                places[name][qubits] = properties
    used = Target(num_qubits=device.num_qubits, qubit_properties=device.qubit_properties)
    for name, properties in places.items():
        used.add_instruction(device.operation_from_name(name), properties, name=name)
    model = NoiseModel()
    for qubits, error in basic_device_readout_errors(target=used):
        model.add_readout_error(error, qubits)
    relaxes = device.qubit_properties is not None
    for name, qubits, error in basic_device_gate_errors(target=used, thermal_relaxation=relaxes):
        model.add_quantum_error(error, name, qubits)
    return model


def _target_of(model: NoiseModel) -> Target:
    """The gates and couplers that a model describes, so that no gate slips past its noise."""
    known = {n: g for n, g in get_standard_gate_name_mapping().items() if isinstance(g, Gate)}
    basis = ["measure"]
    for width in (1, 2):
        offered = [n for n in model.basis_gates if n in known and known[n].num_qubits == width]
        noisy = [name for name in offered if name in model.noise_instructions]
        universal = set(noisy) & {"u", "u3", "cx", "cz", "ecr"}
        basis += noisy if universal else offered
    pairs = [
        tuple(qubits)
        for error in model.to_dict()["errors"]
        for qubits in error.get("gate_qubits", ())
        if len(qubits) == 2
    ]
    return Target.from_configuration(
        basis, coupling_map=CouplingMap(sorted(set(pairs))) if pairs else None
    )
