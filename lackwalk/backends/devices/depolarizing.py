"""Depolarizing noise of one strength, on qubits that are all connected."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction, Measure, Parameter
from qiskit.circuit.library import CXGate, UGate
from qiskit.transpiler import InstructionProperties, Target
from qiskit_aer.noise import NoiseModel, depolarizing_error

from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.error_budget import HOPELESS_ERROR, refuse_hopeless
from lackwalk.backends.devices.noisy_simulation import NoisyDevice
from lackwalk.backends.request import Request
from lackwalk.backends.simulators.aer import METHODS, execute, simulator
from lackwalk.circuits.construction import oracle_ancilla_qubits
from lackwalk.circuits.gate_limit import walk_within_limit
from lackwalk.circuits.gates.ops import BlockGate, once_for_each
from lackwalk.circuits.program import Program
from lackwalk.circuits.standard import cx_count, in_standard_gates, restore_order
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, warn_if_long
from lackwalk.results.readout import Execution, Readout

WIDEST_EXACT = 9
_ONE_QUBIT_SHARE = 0.1
_TARGET_QUBITS = 1000
_SECONDS_PER_ENTRY = 3e-8  # For each CX gate and each entry of the density matrix.
_SECONDS_PER_STEP, _SECONDS_PER_GATE = 2.5e-3, 5e-5  # What Aer takes to accept a job, and a gate.


class Depolarizing(NoisyDevice):
    """After a CX gate, its two qubits are replaced by the fully mixed state with chance ``error``.

    After a one-qubit gate that chance is ten times smaller. Readout and idle time are perfect. A
    narrow walk is run exactly, on its density matrix, and a wider one like any other device's.
    """

    def __init__(self, chance: str) -> None:
        if not chance or (error := inputs.weight("backend", chance)) > 1:
            raise InputError("backend", "give a chance from 0 to 1, as in depolarizing:0.01")
        self.error, target = error, Target(num_qubits=_TARGET_QUBITS)
        for gate, infidelity in (  # A device's errors are average infidelities.
            (CXGate(), 3 / 4 * error),
            (UGate(*map(Parameter, "abc")), 1 / 2 * _ONE_QUBIT_SHARE * error),
            (Measure(), 0.0),
        ):
            target.add_instruction(gate, {None: InstructionProperties(error=infidelity)})
        super().__init__(f"depolarizing:{error:g}", target)

    def noise_model(self) -> NoiseModel:
        model = NoiseModel()
        model.add_all_qubit_quantum_error(depolarizing_error(self.error, 2), "cx")
        model.add_all_qubit_quantum_error(depolarizing_error(_ONE_QUBIT_SHARE * self.error, 1), "u")
        return model

    def compile(self, request: Request) -> Compiled:
        return super().compile(replace(request, is_layout_open=False))  # It models no chip.

    def omissions(self, compiled: Compiled) -> list[str]:
        return []

    def samples(self, request: Request) -> bool:
        return _narrow_walk(request) is None

    def prepare(self, request: Request) -> Program:
        if (walk := _narrow_walk(request)) is None:
            return super().prepare(request)
        return Program.of(walk, request.evolution, request.detect_errors)

    def execute(self, program: Program, request: Request, progress: Progress) -> Execution:
        """With no steps given, an exact run takes the best count up to the ideal peak."""
        if program.circuits or (walk := program.walk) is None:
            return super().execute(program, request, progress)
        steps, may_stop_early = request.evolution.steps, request.evolution.given_steps is None
        run = _Run(walk, self, steps, request)
        lengths = range(steps + 1) if request.curve or may_stop_early else [steps]
        history = [_readout(walk, each, request) for each in run.probabilities(lengths, progress)]
        notes = []
        if may_stop_early and steps:
            steps = 1 + int(np.round([at.distribution.success for at in history[1:]], 12).argmax())
            notes.append(
                f"Steps chosen for the highest success under this noise: {steps} (ideal peak: "
                f"{program.steps})."
            )
            history = history[: steps + 1]
        circuit = walk.empty_circuit()
        for gate in walk.sequence(steps):
            circuit.compose(run.compiled(gate), inplace=True, copy=False)
        walk.measure(circuit, detect_errors=request.detect_errors)
        return Execution(
            replace(
                program,
                steps=steps,
                circuits=[circuit],
                two_qubit_gates=circuit.num_nonlocal_gates(),
            ),
            self.name,
            "noise model",
            history[-1].with_drawn_shots(request.shots, request.seed, is_sampled=False),
            history if request.curve else (),
            simulator=METHODS["density_matrix"],
            seed=request.shots and request.seed,
            notes=notes,
        )


def _narrow_walk(request: Request) -> Walk | None:
    """Build the walk if its density matrix is quick. By default, ancillas fill the qubits left."""
    room = WIDEST_EXACT - oracle_ancilla_qubits(request.encoding).stop
    if room < 0 or request.encoding.is_one_hot:
        return None
    walk = walk_within_limit(
        request.encoding,
        lambda walk: walk.sequence(max(2, request.evolution.given_steps or 0)).total(cx_count),
        request.max_gates,
        room if request.ancillas is None else request.ancillas,
        request.share_ladder,
    )
    return walk if walk.num_qubits <= WIDEST_EXACT else None


def _readout(walk: Walk, weights: np.ndarray, request: Request) -> Readout:
    """Read the probabilities of the basis states."""
    if not request.detect_errors:
        return Readout(walk.encoding.distribution_in(weights))
    ancillas = sum(1 << qubit for qubit in walk.ancilla_qubits)
    kept = np.where(np.arange(len(weights)) & ancillas, 0, weights)
    share = min(1.0, float(kept.sum()))
    whole, among_kept = (walk.encoding.distribution_in(each) for each in (weights, kept / share))
    return Readout(whole, kept_share=share, kept=among_kept)


class _Run:
    """Each part of the search is compiled by itself, so that all lengths can share their start."""

    def __init__(self, walk: Walk, noise: Depolarizing, steps: int, request: Request) -> None:
        self.walk, self.steps = walk, steps
        self.compiled = once_for_each(partial(_compiled, level=walk.exact_level))
        options = {**request.aer_options, "method": "density_matrix"}
        self._backend = simulator(options | {"noise_model": noise.noise_model()})
        for_a_gate = _SECONDS_PER_GATE + 4**walk.num_qubits * _SECONDS_PER_ENTRY
        gates = walk.sequence(steps).total(cx_count)
        seconds = steps * _SECONDS_PER_STEP + gates * for_a_gate
        error = 3 / 4 * noise.error * gates
        if error > HOPELESS_ERROR and not (request.force or request.curve):
            refuse_hopeless(seconds, f"Noise would leave next to nothing of {steps:,} steps.")
        if request.warn_if_long:
            work = f"{counted(steps, 'step')} on a density matrix of {walk.num_qubits} qubits"
            warn_if_long(seconds, work, lambda: "take fewer steps or ancillas")

    def probabilities(self, lengths: Sequence[int], progress: Progress) -> Iterator[np.ndarray]:
        """Yield those of the basis states after searches of these lengths, which must ascend."""
        size = 2**self.walk.num_qubits
        state, done = np.diag(np.eye(1, size, dtype=complex)[0]), 0
        for length in lengths:
            *shared, ending = self.walk.sequence(length, like=self.steps)
            for gate in shared[done:]:
                state, done = self._evolved(state, gate), done + 1
                progress(done, self.steps + 1)
            yield self._evolved(state, ending).diagonal().real

    def _evolved(self, state: np.ndarray, gate: BlockGate) -> np.ndarray:
        circuit = QuantumCircuit(self.walk.num_qubits)
        # Aer's own method would first test the matrix, which takes longer than the gates do.
        circuit.append(
            Instruction("set_density_matrix", circuit.num_qubits, 0, [state]), circuit.qubits
        )
        circuit.compose(self.compiled(gate), inplace=True)
        circuit.save_density_matrix()
        return np.asarray(execute(self._backend, circuit)["density_matrix"])


def _compiled(gate: BlockGate, level: int) -> QuantumCircuit:
    return restore_order(in_standard_gates([gate], level=level))
