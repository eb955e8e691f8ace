"""Depolarizing noise of one strength, on qubits that are all connected."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction, Measure, Parameter
from qiskit.circuit.library import CXGate, UGate
from qiskit.transpiler import InstructionProperties, Target
from qiskit_aer.noise import NoiseModel, depolarizing_error

from lackwalk.backends.devices.error_budget import HOPELESS_ERROR, refuse_hopeless
from lackwalk.backends.settings import Settings
from lackwalk.backends.simulators.aer import METHODS, execute, simulator
from lackwalk.circuits.construction import oracle_ancilla_qubits
from lackwalk.circuits.gate_limit import walk_within_limit
from lackwalk.circuits.gates.ops import BlockGate, once_for_each
from lackwalk.circuits.standard import cx_count, in_standard_gates, restore_order
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, warn_if_long
from lackwalk.reference.peak import default_peak
from lackwalk.results.detection import Detection, exact_detection
from lackwalk.results.exact import ExactResult
from lackwalk.results.marginal import Table, draw_shots, marked_total

WIDEST_EXACT = 9
_ONE_QUBIT_SHARE = 0.1
_TARGET_QUBITS = 1000
_SECONDS_PER_ENTRY = 3e-8  # For each CX gate and each entry of the density matrix.
_SECONDS_PER_STEP, _SECONDS_PER_GATE = 2.5e-3, 5e-5  # What Aer takes to accept a job, and a gate.


@dataclass(frozen=True)
class Depolarizing:
    """After a CX gate, its two qubits are replaced by the fully mixed state with chance ``error``.

    After a one-qubit gate that chance is ten times smaller. Readout and idle time are perfect.
    """

    error: float

    @classmethod
    def from_text(cls, text: str) -> Depolarizing:
        if not text or (error := inputs.weight("backend", text)) > 1:
            raise InputError("backend", "give a chance from 0 to 1, as in depolarizing:0.01")
        return cls(error)

    @property
    def name(self) -> str:
        return f"depolarizing:{self.error:g}"

    @property
    def target(self) -> Target:
        """The same noise as a device, whose errors are average infidelities."""
        target = Target(num_qubits=_TARGET_QUBITS)
        for gate, error in (
            (CXGate(), 3 / 4 * self.error),
            (UGate(*map(Parameter, "abc")), 1 / 2 * _ONE_QUBIT_SHARE * self.error),
            (Measure(), 0.0),
        ):
            target.add_instruction(gate, {None: InstructionProperties(error=error)})
        return target

    def noise_model(self) -> NoiseModel:
        model = NoiseModel()
        model.add_all_qubit_quantum_error(depolarizing_error(self.error, 2), "cx")
        model.add_all_qubit_quantum_error(depolarizing_error(_ONE_QUBIT_SHARE * self.error, 1), "u")
        return model


def narrow_walk(encoding: Encoding, settings: Settings) -> Walk | None:
    """Build the walk if its density matrix is quick. By default, ancillas fill the qubits left."""
    if (room := WIDEST_EXACT - oracle_ancilla_qubits(encoding).stop) < 0:
        return None
    walk = walk_within_limit(
        encoding,
        lambda walk: walk.sequence(max(2, settings.steps or 0)).total(cx_count),
        settings.max_gates,
        room if settings.ancillas is None else settings.ancillas,
        settings.share_ladder,
    )
    return walk if walk.num_qubits <= WIDEST_EXACT else None


def run_on_density_matrix(
    walk: Walk, noise: Depolarizing, settings: Settings, progress: Progress
) -> ExactResult:
    """Run a narrow walk exactly. With no steps given, take the best count up to the ideal peak."""
    encoding, steps, notes = walk.encoding, settings.steps, []
    if steps is None:
        peak = settings.peak or default_peak(encoding.search)
        steps, notes = peak.steps, peak.notes
    whole_curve = settings.curve or settings.steps is None
    run = _Run(walk, noise, steps, settings)
    history, detections = [], []
    lengths = range(steps + 1) if whole_curve else [steps]
    for length, weights in zip(lengths, run.probabilities(lengths, progress), strict=True):
        history.append(_marginals(encoding, weights))
        detections.append(_detection(walk, length, weights) if settings.detect_errors else None)
    curve = np.array([marked_total(encoding, marginals) for marginals in history])
    if settings.steps is None and steps:
        best = 1 + int(curve[1:].round(12).argmax())
        notes.append(
            f"Steps chosen for the highest success under this noise: {best} (ideal peak: {steps})."
        )
        steps, history, curve = best, history[: best + 1], curve[: best + 1]
    return ExactResult(
        encoding=encoding,
        steps=steps,
        qubits=walk.num_qubits,
        backend=noise.name,
        kind="noise model",
        paired=walk.is_paired,
        simulator=METHODS["density_matrix"],
        marginals=history[-1],
        curve=curve if settings.curve else None,
        get_history=partial(list, history) if settings.curve else None,
        notes=notes,
        detection=detections[len(history) - 1],
        detection_curve=detections[: len(history)] if settings.curve else (),
        bit_counts=draw_shots(encoding, history[-1], settings.shots, settings.seed)
        if settings.shots
        else {},
        seed=settings.seed if settings.shots else None,
        two_qubit_gates=walk.sequence(steps).total(
            lambda gate: run.compiled(gate).num_nonlocal_gates()
        ),
        build_circuit=partial(_whole_circuit, walk, steps, settings.detect_errors),
    )


def _marginals(encoding: Encoding, weights: np.ndarray) -> list[Table]:
    return [Table(encoding.marginal(weights, side)) for side in range(len(encoding.indices))]


def _detection(walk: Walk, steps: int, weights: np.ndarray) -> Detection:
    ancillas = walk.ancilla_qubits
    kept = np.where(np.arange(len(weights)) & sum(1 << qubit for qubit in ancillas), 0, weights)
    share = min(1.0, float(kept.sum()))
    marginals = _marginals(walk.encoding, kept / share)
    return exact_detection(walk.encoding, steps, len(ancillas), share, marginals)


class _Run:
    """Each part of the search is compiled by itself, so that all lengths can share their start."""

    def __init__(self, walk: Walk, noise: Depolarizing, steps: int, settings: Settings) -> None:
        self.walk, self.steps = walk, steps
        self.compiled = once_for_each(partial(_compiled, level=walk.exact_level))
        options = {**settings.aer_options, "method": "density_matrix"}
        self._backend = simulator(options | {"noise_model": noise.noise_model()})
        for_a_gate = _SECONDS_PER_GATE + 4**walk.num_qubits * _SECONDS_PER_ENTRY
        seconds = steps * _SECONDS_PER_STEP + walk.sequence(steps).total(cx_count) * for_a_gate
        error = 3 / 4 * noise.error * walk.sequence(steps).total(cx_count)
        if error > HOPELESS_ERROR and not (settings.force or settings.curve):
            refuse_hopeless(seconds, f"Noise would leave next to nothing of {steps:,} steps.")
        if settings.warn_if_long:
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


def _whole_circuit(walk: Walk, steps: int, detect_errors: bool) -> QuantumCircuit:
    circuit, compiled = (
        walk.empty_circuit(),
        once_for_each(partial(_compiled, level=walk.exact_level)),
    )
    for gate in walk.sequence(steps):
        circuit.compose(compiled(gate), inplace=True)
    return walk.measure(circuit, detect_errors=detect_errors)
