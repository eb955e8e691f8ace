"""Noisy simulation: a circuit compiled for a device, sampled under its noise model."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.compiling import Chip, compile_request
from lackwalk.backends.devices.error_budget import refuse_hopeless
from lackwalk.backends.devices.one_hot.noise import LEFT_OUT, METHOD
from lackwalk.backends.devices.sampling import Sampler
from lackwalk.backends.devices.targets import placed_gates
from lackwalk.backends.request import Request
from lackwalk.backends.simulators.aer import aer_seeds
from lackwalk.circuits.program import Program
from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.results.readout import Execution, Readout


class NoisyDevice(Chip):
    """A device that is simulated. Its noise is the ``model``, or else its own error rates."""

    def __init__(self, name: str, target: Target, model: NoiseModel | None = None) -> None:
        self.name, self.target, self.model = name, target, model
        self.most_qubits = min(
            target.num_qubits or limits.MOST_NOISY_QUBITS, limits.MOST_NOISY_QUBITS
        )

    @staticmethod
    def of(given: BackendV2 | NoiseModel) -> NoisyDevice:
        if isinstance(given, NoiseModel):
            return NoisyDevice("NoiseModel", _target_of(given), given)
        if not isinstance(given, AerSimulator):
            return NoisyDevice(given.name, given.target)
        model = given.options.noise_model or NoiseModel()
        return NoisyDevice(
            given.name, given.target if given.coupling_map else _target_of(model), model
        )

    def samples(self, request: Request) -> bool:
        return True

    def compile(self, request: Request) -> Compiled:
        sampler = self._sampler(request)
        compiled = compile_request(request, self.target, sampler.check_size, sampler.check_hopeless)
        _check_model_acts(self.model, compiled.circuit)
        if compiled.walk.encoding.is_one_hot and not request.force and compiled.why_wasted:
            seconds = (
                self._sampler(request, is_one_hot=True)
                .quickest(len(compiled.active_qubits), compiled.two_qubit_gates)
                .seconds
            )
            refuse_hopeless(seconds, "Noise would leave next to no shot with a single 1.")
        has_no_rates = compiled.fidelity == 1 and self.model and not self.model.is_ideal()
        if has_no_rates and request.evolution.given_steps is None and compiled.steps > 1:
            compiled = self._best_in_a_trial(compiled, request)
        return replace(compiled, notes=(*compiled.notes, *self.omissions(compiled)))

    def omissions(self, compiled: Compiled) -> list[str]:
        """Say what the simulation leaves out, because the device does not publish it."""
        return compiled.omissions

    def execute(self, program: Program, request: Request, progress: Progress) -> Execution:
        sampler = self._sampler(
            request, progress, bool(program.encoding and program.encoding.is_one_hot)
        )
        runs = sampler.sample(program.circuits, aer_seeds(request.seed, 2)[1])
        execution = Execution.of_shots(program, self.name, "noise model", runs, request.curve)
        notes = [LEFT_OUT] * (sampler.simulator == METHOD)
        return replace(execution, simulator=sampler.simulator, seed=request.seed, notes=notes)

    def _best_in_a_trial(self, longest: Compiled, request: Request) -> Compiled:
        """With no error rates to predict from, try each count on shots that are thrown away."""
        trial = longest.program(curve=True)
        sampler = self._sampler(request, is_one_hot=request.encoding.is_one_hot)
        runs = sampler.sample(trial.circuits, aer_seeds(request.seed, 2)[0])
        steps = 1 + int(
            np.argmax([Readout.of_shots(trial, r).distribution.success for r in runs[1:]])
        )
        note = f"Steps chosen by a trial under the noise: {steps} (ideal peak: {longest.steps})."
        chosen = compile_request(request.about(request.encoding, steps), self.target)
        return replace(chosen, notes=(*longest.notes, note))

    def _sampler(
        self, request: Request, progress: Progress = silent, is_one_hot: bool = False
    ) -> Sampler:
        return Sampler(
            self.target,
            self.model,
            request.shots or inputs.DEFAULT_SHOTS,
            request.aer_options,
            request.max_gates,
            request.force,
            request.warn_if_long,
            progress,
            is_one_hot,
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
