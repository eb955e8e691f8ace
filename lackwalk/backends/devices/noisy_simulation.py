"""Noisy simulation: a circuit compiled for a device, sampled under its noise model."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.devices.compiling import compile_encoded
from lackwalk.backends.devices.depolarizing import Depolarizing, narrow_walk, run_on_density_matrix
from lackwalk.backends.devices.sampling import Sampler
from lackwalk.backends.devices.targets import placed_gates
from lackwalk.backends.settings import Settings
from lackwalk.backends.simulators.aer import aer_seeds
from lackwalk.encodings import Encoding
from lackwalk.exchange.outcomes import success_rates
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress
from lackwalk.results.detection import detection_in_shots, without_ancillas
from lackwalk.results.marginal import history_of_shots
from lackwalk.results.result import Result
from lackwalk.results.sampled import SampledResult

NoisyBackend: TypeAlias = BackendV2 | NoiseModel | Depolarizing


def simulate_with_noise(
    encoding: Encoding, backend: NoisyBackend, settings: Settings, progress: Progress
) -> Result:
    """Compile a search for a device or a noise model, and sample it or compute it exactly."""
    is_depolarizing = isinstance(backend, Depolarizing)
    if isinstance(backend, Depolarizing) and (walk := narrow_walk(encoding, settings)):
        return run_on_density_matrix(walk, backend, settings, progress)
    settings = replace(settings, shots=settings.shots or inputs.DEFAULT_SHOTS)
    steps, seed, curve = settings.steps, settings.seed, settings.curve
    target, model = target_and_model(backend)
    sampler = Sampler(target, model, settings, progress)
    compiled = compile_encoded(
        encoding, target, settings, sampler.check_size, sampler.check_hopeless
    )
    _check_model_acts(model, compiled.circuit)
    pilot_seed, final_seed = aer_seeds(seed, 2)
    notes = [*compiled.notes]
    if (
        steps is None
        and compiled.steps > 1
        and compiled.fidelity == 1
        and model
        and not model.is_ideal()
    ):
        # No error rates to predict from, so try each count on shots that are then thrown away.
        runs = sampler.sample(compiled.curve_circuits(), pilot_seed)
        pilot = success_rates(encoding, [without_ancillas(encoding, run) for run in runs])
        chosen = 1 + int(np.argmax(pilot[1:]))
        notes.append(
            f"Steps chosen by a trial under the noise: {chosen} (ideal peak: {compiled.steps})."
        )
        compiled = compile_encoded(encoding, target, replace(settings, steps=chosen))
    runs = sampler.sample(compiled.curve_circuits() if curve else [compiled.circuit], final_seed)
    counts = [without_ancillas(encoding, run) for run in runs]
    return SampledResult(
        encoding=compiled.walk.encoding,
        steps=compiled.steps,
        qubits=len(compiled.active_qubits),
        backend=getattr(backend, "name", "NoiseModel"),
        paired=compiled.walk.is_paired,
        kind="noise model",
        curve=success_rates(compiled.walk.encoding, counts) if curve else None,
        get_history=partial(history_of_shots, encoding, counts) if curve else None,
        build_circuit=compiled.circuit.copy,
        notes=notes + ([] if is_depolarizing else compiled.omissions),
        simulator=sampler.simulator,
        share_ladder=settings.share_ladder,
        duration=compiled.duration,
        losses=compiled.losses._asdict() if compiled.fidelity < 1 else None,
        bit_counts=counts[-1],
        seed=seed,
        detection=detection_in_shots(encoding, compiled.steps, compiled.detection_bits, runs[-1]),
        curve_shots=[run.total() for run in runs] if curve else (),
        detection_curve=[
            detection_in_shots(encoding, steps, compiled.detection_bits, run)
            for steps, run in enumerate(runs if curve else ())
        ],
        two_qubit_gates=compiled.two_qubit_gates,
        routing_gates=compiled.routing_gates,
        predicted_success=compiled.predicted_success if compiled.fidelity < 1 else None,
    )


def _check_model_acts(model: NoiseModel | None, circuit: QuantumCircuit) -> None:
    """Refuse a noise model whose errors are all on gates or qubits that the circuit lacks."""
    gates, noisy = set(placed_gates(circuit)), set[str]()
    for error in model.to_dict()["errors"] if model else ():
        places = {*map(tuple, error.get("gate_qubits", ()))}
        if any(name in error["operations"] and (not places or at in places) for name, at in gates):
            return
        on = f" on the qubits {', '.join(map(str, sorted(places)[:3]))}" if places else ""
        noisy.update(name + on for name in error["operations"])
    if noisy:
        raise InputError(
            "backend",
            f"this noise model would leave the circuit noiseless: its errors are on "
            f"{', '.join(sorted(noisy)[:8])}, and the circuit has only "
            f"{', '.join(sorted(circuit.count_ops()))} on {circuit.num_qubits} qubits; add errors "
            "to those gates",
        )


def target_and_model(backend: NoisyBackend) -> tuple[Target, NoiseModel | None]:
    """Return what to compile for, and the noise unless it is to come from the target's
    error rates.
    """
    if isinstance(backend, NoiseModel):
        return _target_of(backend), backend
    if not isinstance(backend, AerSimulator):
        return backend.target, None
    model = backend.options.noise_model or NoiseModel()
    return backend.target if backend.coupling_map else _target_of(model), model


def _target_of(model: NoiseModel) -> Target:
    """Return the gates and couplers that a model describes, so that no gate slips past its
    noise.
    """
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
