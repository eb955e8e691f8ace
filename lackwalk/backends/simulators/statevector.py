"""Noiseless runs on Aer: one pass gives the vertex probabilities, the curve and the shots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit_aer.quantum_info.states.aer_state import AerState

from lackwalk.backends.settings import Options, Settings
from lackwalk.backends.simulators.aer import (
    METHODS,
    check_fits,
    execute,
    measured_counts,
    method_of,
    simulator,
)
from lackwalk.backends.simulators.base import Piece, Readout, Simulation
from lackwalk.backends.simulators.lowering import Lowered, Native, lower
from lackwalk.backends.simulators.table_runs import TableRun
from lackwalk.circuits.gates.ops import BlockGate, once_for_each
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing.bits import gather, scatter
from lackwalk.plumbing.extras import is_installed
from lackwalk.plumbing.progress import Progress
from lackwalk.results.marginal import Table, marked_total

# A job holds its whole circuit, and cannot be watched or stopped. Runs that are longer or wider
# than this feed one state a step at a time.
_BYTES_PER_GATE = 2500
_LARGEST_JOB_BYTES = 32 * 2**20
_WIDEST_JOB = 14
# Aer keeps every shot. More than this are drawn from its probabilities, an outcome at a time.
_MOST_AER_SHOTS = 2**17
_SECONDS_PER_GATE, _SECONDS_PER_AMPLITUDE = 1e-5, 3e-9


class AerSimulation(Simulation):
    """A run on Aer, with each of the walk's gates lowered once."""

    library, samples = "Aer", "never"

    @classmethod
    def check_runnable(cls, encoding: Encoding, aer_options: Options) -> None:
        simulator(aer_options)
        check_fits(encoding, encoding.num_qubits, aer_options)

    def quicker_ways(self) -> list[str]:
        install = "" if is_installed("qulacs") else " (extra qulacs)"
        return [] if self.options else [f"use the backend qulacs{install}"]

    def __init__(self, walk: Walk, settings: Settings) -> None:
        super().__init__(walk, settings)
        self._sides = range(len(walk.encoding.indices))
        self._lowered = once_for_each(self._lower)
        self._aer_shots = self.shots if self.shots <= _MOST_AER_SHOTS else 0
        self._method = method_of(self.options)

    def _lower(self, piece: Piece) -> Lowered:
        if isinstance(piece, TableRun):
            return Lowered(self.walk.num_qubits, [], 0.0)
        if isinstance(piece, BlockGate):
            return lower(piece)
        signs = piece.gate.diagonal()
        *lower_qubits, top = piece.qubits
        return Lowered(self.walk.num_qubits, [Native("diagonal", lower_qubits, top, signs)], 0.0)

    @property
    def gates(self) -> int:
        return self.total(lambda piece: len(self._lowered(piece).gates))

    @property
    def seconds(self) -> float:
        # Measured: indexing eats much of what a control saves.
        passes = self.total(
            lambda piece: sum(max(0.1, 0.72 ** len(g.controls)) for g in self._lowered(piece).gates)
        )
        size = {"statevector": 2.0, "density_matrix": 4.0}.get(
            self._method, 1
        ) ** self.walk.num_qubits
        return (
            self.gates * _SECONDS_PER_GATE
            + passes * size * _SECONDS_PER_AMPLITUDE
            + self.table_seconds
        )

    def run(self, progress: Progress) -> Readout:
        encoding = self.walk.encoding
        saved = sum(16 * 2 ** len(index.qubits) + 2 * _BYTES_PER_GATE for index in encoding.indices)
        job_bytes = self.gates * _BYTES_PER_GATE + (self.steps * saved if self.curve else 0)
        small = job_bytes <= _LARGEST_JOB_BYTES and self.walk.num_qubits <= _WIDEST_JOB
        has_whole_gates = self.total(lambda piece: not isinstance(piece, BlockGate))
        as_job = (small and not has_whole_gates) or bool(self.options)
        check_fits(
            encoding, self.walk.num_qubits, self.options, job_bytes if as_job else self.table_bytes
        )
        return self._as_one_job() if as_job else self._step_by_step(progress)

    def _as_one_job(self) -> Readout:
        backend, encoding = simulator(self.options), self.walk.encoding
        native = self._method == "statevector"
        part = once_for_each(
            lambda gate: self._lowered(gate).circuit if native else in_standard_gates([gate])
        )
        circuit = QuantumCircuit(self.walk.num_qubits)
        watched = range(self.steps + 1 if self.curve else 0)
        for t, gate in enumerate(self.sequence):
            for piece in self.pieces(gate):
                circuit.compose(part(piece), inplace=True, copy=False)
            if t in watched:
                for side in self._sides:
                    circuit.save_probabilities(encoding.naming_qubits(side), label=f"{t} {side}")
        for side in self._sides:
            qubits = [*encoding.naming_qubits(side), *self.measured_ancillas]
            circuit.save_probabilities(qubits, label=f"end {side}")
        if self._aer_shots:
            self.walk.measure(circuit, detect_errors=bool(self.measured_ancillas))
        work = len(circuit) * 2.0 ** (circuit.num_qubits * (1 + (self._method == "density_matrix")))
        data = execute(backend, circuit, self._aer_shots or 1, self.seed, work)
        tables = [[self._table(data[f"{t} {s}"], s) for s in self._sides] for t in watched]
        curve = np.array([marked_total(encoding, at_t) for at_t in tables]) if self.curve else None
        if self.every_vertex:
            self.history += tables
        final = [self._table(data[f"end {side}"], side) for side in self._sides]
        counts = measured_counts(data) if self._aer_shots else None
        return self.readout(final, curve, METHODS[self._method], counts)

    def final_state(self) -> np.ndarray:
        """Run the circuit that has no measurement, and return its state with the global phase."""
        check_fits(self.walk.encoding, self.walk.num_qubits, {}, 16 * 2.0**self.walk.num_qubits)
        state, calls = self._new_state(range(self.walk.num_qubits))
        phase = 0.0
        try:
            for gate in self.walk.sequence(self.steps, measure=False):
                for piece in self.pieces(gate):
                    phase = (phase + self._lowered(piece).phase) % (2 * np.pi)
                    for apply in calls(piece):
                        apply()
                    state.flush()
        finally:
            amplitudes = state.move_to_ndarray()
            state.close()
        return np.exp(1j * phase) * amplitudes

    def _new_state(self, position: Sequence[int]) -> tuple[AerState, Callable[[Any], list[Any]]]:
        """Return a state in 0, and a function that gives the calls which apply a piece to it."""
        options: dict[str, Any] = {"method": "statevector", "fusion_enable": False}
        state = AerState(**options)

        def begin(amplitudes: np.ndarray | None = None) -> None:
            if amplitudes is None:
                state.allocate_qubits(self.walk.num_qubits)
            state.initialize(amplitudes)
            state.set_seed(self.seed)

        def apply_outside(tables: TableRun) -> None:
            tables.apply(amplitudes := state.move_to_ndarray())
            state.close()
            AerState.__init__(state, **options)
            begin(amplitudes)

        def calls(piece: Piece) -> list[Callable[[], None]]:
            if isinstance(piece, TableRun):
                return [partial(apply_outside, piece)]
            return [*map(call, self._lowered(piece).gates)]

        def call(gate: Native) -> Callable[[], None]:
            controls, target = [position[qubit] for qubit in gate.controls], position[gate.target]
            if gate.name == "diagonal":
                return partial(state.apply_diagonal, [*controls, target], gate.params)
            return partial(getattr(state, f"apply_{gate.name}"), controls, target, *gate.params)

        begin()
        return state, once_for_each(calls)

    def _step_by_step(self, progress: Progress) -> Readout:
        encoding, width = self.walk.encoding, self.walk.num_qubits
        position = self.qubit_order(
            lambda piece: (gate.controls for gate in self._lowered(piece).gates)
        )
        state, calls = self._new_state(position)
        read_success = self._success_reader(state, position) if self.curve else None
        curve = np.zeros(self.steps + 1) if self.curve else None
        # Python sees Ctrl-C only between flushes, and a gate on a wide state is slow.
        wide = width > _WIDEST_JOB
        try:
            for t, gate in enumerate(self.sequence):
                for apply in chain.from_iterable(map(calls, self.pieces(gate))):
                    apply()
                    if wide:
                        state.flush()
                state.flush()
                if read_success and curve is not None:
                    curve[t] = read_success()
                if self.every_vertex:
                    self.history.append(self._read_tables(state, position))
                progress(t, self.steps)
            drawn = state.sample_counts(None, self._aer_shots) if self._aer_shots else {}
        finally:
            amplitudes = state.move_to_ndarray()
            state.close()
        counts: Counter[int] = Counter()
        measured = [position[q] for q in (*encoding.measured_qubits, *self.measured_ancillas)]
        for bits, shots in drawn.items():
            counts[gather(bits, measured)] += shots
        tables = self.tables(amplitudes, position, self.measured_ancillas)
        return self.readout(tables, curve, METHODS["statevector"], counts)

    def _table(self, probabilities: Sequence[float], side: int) -> Table:
        return Table(np.array(probabilities[side :: len(self._sides)]))

    def _read_tables(self, state: AerState, position: Sequence[int]) -> list[Table]:
        naming = self.walk.encoding.naming_qubits
        return [
            self._table(state.probabilities([position[qubit] for qubit in naming(side)]), side)
            for side in self._sides
        ]

    def _success_reader(self, state: AerState, position: Sequence[int]) -> Callable[[], float]:
        """Read the marked basis states one by one, or whole marginals, whichever is less."""
        encoding, width = self.walk.encoding, self.walk.num_qubits
        naming = [[position[qubit] for qubit in encoding.naming_qubits(s)] for s in self._sides]
        singly = sum(len(i.marked_values) * 2 ** (width - len(i.qubits)) for i in encoding.indices)
        if 5 * singly > sum(2 ** len(index.qubits) for index in encoding.indices):
            return lambda: marked_total(encoding, self._read_tables(state, position))
        marked = []
        for side, index in enumerate(encoding.indices):
            states = [
                scatter(side + value * len(self._sides), naming[side])
                for value in index.marked_values
            ]
            for qubit in set(range(width)).difference(naming[side]):
                states += [basis_state | 1 << qubit for basis_state in states]
            marked += states
        return lambda: sum(map(state.probability, marked))


class AerShots(AerSimulation):
    """The same run, whose result is made of shots."""

    samples = "always"
