"""Noiseless runs on Aer: one pass gives the vertex probabilities, the curve and the shots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit_aer.quantum_info.states.aer_state import AerState

from lackwalk.backends.settings import Settings
from lackwalk.backends.simulators.aer import (
    aer_seeds,
    check_fits,
    execute,
    measured_counts,
    simulator,
)
from lackwalk.backends.simulators.lowering import lower
from lackwalk.circuits.ops import once_for_each
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.circuits.walk import Walk
from lackwalk.progress import Progress

# A job holds its whole circuit, and cannot be watched or stopped. Runs that are longer or wider
# than this feed one state a step at a time.
_BYTES_PER_GATE = 2500
_LARGEST_JOB_BYTES = 32 * 2**20
_WIDEST_JOB = 14


@dataclass
class Readout:
    """``values[side][v]`` is the probability of that side with v in its index register."""

    values: list[np.ndarray]
    curve: np.ndarray | None
    counts: Counter[int]


class Simulation:
    """A run of a walk, with each of its gates lowered once. With 0 shots it samples nothing.

    A curve needs a walk with literal steps: halfway through a pair, the state is not the walk's.
    """

    def __init__(self, walk: Walk, settings: Settings) -> None:
        self.walk, self.steps, self.curve = walk, settings.steps or 0, settings.curve
        self.shots, self.options = settings.shots, settings.aer_options
        self.seed = aer_seeds(settings.seed, 1)[0]
        self._sides = range(len(walk.encoding.indices))
        self._schedule = walk.schedule(self.steps)
        self._lowered = once_for_each(lower)

    @property
    def gates(self) -> int:
        return self._schedule.total(lambda gate: len(self._lowered(gate).gates))

    @property
    def tolerance(self) -> float:
        """How far rounding alone can move a probability: 1e-10, or one rounding for each gate."""
        precision = np.float32 if self.options.get("precision") == "single" else np.float64
        return max(1e-10, max(100, self.gates) * float(np.finfo(precision).eps))

    def run(self, progress: Progress) -> Readout:
        encoding = self.walk.encoding
        saved = sum(16 * 2 ** len(index.qubits) + 2 * _BYTES_PER_GATE for index in encoding.indices)
        job_bytes = self.gates * _BYTES_PER_GATE + self.curve * self.steps * saved
        small = job_bytes <= _LARGEST_JOB_BYTES and self.walk.num_qubits <= _WIDEST_JOB
        as_job = small or bool(self.options)
        check_fits(encoding, self.walk.num_qubits, self.options, as_job * job_bytes)
        return self._as_one_job() if as_job else self._step_by_step(progress)

    def _as_one_job(self) -> Readout:
        backend, encoding = simulator(self.options), self.walk.encoding
        native = backend.options.method == "statevector"
        part = once_for_each(
            lambda gate: self._lowered(gate).circuit if native else in_standard_gates([gate])
        )
        circuit = QuantumCircuit(self.walk.num_qubits)
        watched = range(self.steps + 1) if self.curve else [self.steps]
        for t, gate in enumerate(self._schedule):
            circuit.compose(part(gate), inplace=True, copy=False)
            if t in watched:
                for side in self._sides:
                    circuit.save_probabilities(
                        self.walk.encoding.naming_qubits(side), label=f"{t} {side}"
                    )
        if self.shots:
            circuit.add_register(ClassicalRegister(len(encoding.measured_qubits)))
            circuit.measure(encoding.measured_qubits, circuit.clbits)
        dense = backend.options.method == "density_matrix"
        work = len(circuit) * 2.0 ** (circuit.num_qubits * (1 + dense))
        data = execute(backend, circuit, self.shots or 1, self.seed, work)
        values = [
            [data[f"{t} {side}"][side :: len(self._sides)] for side in self._sides] for t in watched
        ]
        curve = np.array([encoding.marked_total(at_t) for at_t in values]) if self.curve else None
        return Readout(values[-1], curve, measured_counts(data))

    def _step_by_step(self, progress: Progress) -> Readout:
        state = AerState(method="statevector", fusion_enable=False)
        state.allocate_qubits(self.walk.num_qubits)
        state.initialize()
        state.set_seed(self.seed)
        calls = once_for_each(
            lambda gate: [
                (getattr(state, f"apply_{g.name}"), (g.controls, g.target, *g.params))
                for g in self._lowered(gate).gates
            ]
        )
        read_success = self._success_reader(state) if self.curve else None
        curve = np.zeros(self.steps + 1) if self.curve else None
        # Python sees Ctrl-C only between flushes, and a gate on a wide state is slow.
        wide = self.walk.num_qubits > _WIDEST_JOB
        try:
            for t, gate in enumerate(self._schedule):
                for apply, arguments in calls(gate):
                    apply(*arguments)
                    if wide:
                        state.flush()
                state.flush()
                if read_success and curve is not None:
                    curve[t] = read_success()
                progress(t, self.steps)
            measured = list(self.walk.encoding.measured_qubits)
            counts = Counter(state.sample_counts(measured, self.shots) if self.shots else {})
        finally:
            amplitudes = state.move_to_ndarray()
            state.close()
        # Square in place, so that memory stays at one statevector.
        parts = amplitudes.view(float)
        parts *= parts
        marginal = self.walk.encoding.marginal
        values = [marginal(amplitudes.real, s) + marginal(amplitudes.imag, s) for s in self._sides]
        return Readout(values, curve, counts)

    def _success_reader(self, state: AerState) -> Callable[[], float]:
        """Read the marked basis states one by one, or whole marginals, whichever is less."""
        indices, width = self.walk.encoding.indices, self.walk.num_qubits
        singly = sum(len(i.marked_values) * 2 ** (width - len(i.qubits)) for i in indices)
        if 5 * singly > sum(2 ** len(index.qubits) for index in indices):
            return lambda: self.walk.encoding.marked_total(
                [
                    np.array(state.probabilities(self.walk.encoding.naming_qubits(s)))[
                        s :: len(self._sides)
                    ]
                    for s in self._sides
                ],
            )
        marked = []
        for side, index in enumerate(indices):
            states = [side + (value << sum(index.qubits[:1])) for value in index.marked_values]
            for qubit in set(range(width)).difference(self.walk.encoding.naming_qubits(side)):
                states += [basis_state | 1 << qubit for basis_state in states]
            marked += states
        return lambda: sum(map(state.probability, marked))
