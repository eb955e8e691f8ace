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

from lackwalk.backends.request import Request
from lackwalk.backends.simulators import aer
from lackwalk.backends.simulators.backend import Simulator
from lackwalk.backends.simulators.base import End, Piece, Simulation
from lackwalk.backends.simulators.lowering import Lowered, Native, lower
from lackwalk.backends.simulators.table_runs import TableRun
from lackwalk.circuits.gates.ops import BlockGate, once_for_each
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.bits import gather, scatter
from lackwalk.plumbing.extras import is_installed
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.distribution import Table

_BYTES_PER_GATE_OF_A_JOB = 2500
_WIDEST_QUICK_GATE = 14
# Aer keeps every shot. More than this are drawn from its probabilities, an outcome at a time.
_MOST_AER_SHOTS = 2**17
_SECONDS_PER_GATE, _SECONDS_PER_AMPLITUDE = 1e-5, 3e-9


class AerSimulation(Simulation):
    """One of Aer's states is fed a step at a time, with each of the walk's gates lowered once."""

    def __init__(self, walk: Walk, request: Request, is_sampled: bool = False) -> None:
        super().__init__(walk, request, is_sampled)
        self._sides = range(len(walk.encoding.indices))
        self._lowered = once_for_each(self._lower)
        self._aer_shots = request.shots if 0 < (request.shots or 0) <= _MOST_AER_SHOTS else 0
        self._method, self.seed = aer.method_of(self.options), aer.aer_seeds(request.seed, 1)[0]
        self.method = aer.METHODS[self._method]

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

    def _new_state(self, position: Sequence[int]) -> tuple[AerState, Callable[[Any], list[Any]]]:
        """Return a state in 0, and a function that gives the calls which apply a piece to it."""
        options: dict[str, Any] = {"method": "statevector", "fusion_enable": False}
        state = AerState(**options)

        def begin(amplitudes: Any = None) -> None:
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

    def run(self, progress: Progress) -> End:
        encoding, width = self.walk.encoding, self.walk.num_qubits
        aer.check_fits(encoding, width, {}, self.table_bytes)
        position = self.qubit_order(
            lambda piece: (gate.controls for gate in self._lowered(piece).gates)
        )
        state, calls = self._new_state(position)
        read_success = self._success_reader(state, position) if self.request.curve else None
        # Python sees Ctrl-C only between flushes, and a gate on a wide state is slow.
        wide = width > _WIDEST_QUICK_GATE
        try:
            for t, gate in enumerate(self.sequence):
                for apply in chain.from_iterable(map(calls, self.pieces(gate))):
                    apply()
                    if wide:
                        state.flush()
                state.flush()
                self.record(partial(self._read_tables, state, position), read_success)
                progress(t, self.steps)
            drawn = state.sample_counts(None, self._aer_shots) if self._aer_shots else {}
        finally:
            amplitudes = state.move_to_ndarray()
            state.close()
        counts: Counter[int] = Counter()
        measured = [position[q] for q in (*encoding.measured_qubits, *self.measured_ancillas)]
        for bits, shots in drawn.items():
            counts[gather(bits, measured)] += shots
        kept = self.kept_state(amplitudes, position, lambda piece: self._lowered(piece).phase)
        tables = self.tables(amplitudes, position, self.measured_ancillas)
        return self.end(tables, kept)._replace(bit_counts=counts)

    def _table(self, probabilities: Sequence[float], side: int) -> Table:
        return Table(np.array(probabilities[side :: len(self._sides)]))

    def _read_tables(self, state: AerState, position: Sequence[int]) -> list[Table]:
        naming = self.walk.encoding.naming_qubits
        return [
            self._table(state.probabilities([position[qubit] for qubit in naming(side)]), side)
            for side in self._sides
        ]

    def _success_reader(
        self, state: AerState, position: Sequence[int]
    ) -> Callable[[], float] | None:
        """Read the marked basis states one by one, unless whole marginals are less work."""
        encoding, width = self.walk.encoding, self.walk.num_qubits
        naming = [[position[qubit] for qubit in encoding.naming_qubits(s)] for s in self._sides]
        singly = sum(len(i.marked_values) * 2 ** (width - len(i.qubits)) for i in encoding.indices)
        if 5 * singly > sum(2 ** len(index.qubits) for index in encoding.indices):
            return None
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


class AerJob(AerSimulation):
    """Aer's options apply only to a job, which holds its whole circuit and cannot be watched."""

    def run(self, progress: Progress) -> End:
        encoding, width = self.walk.encoding, self.walk.num_qubits
        is_native = self._method == "statevector"
        saved = sum(16 * 2 ** len(index.qubits) + 5000 for index in encoding.indices)
        size = self.gates * _BYTES_PER_GATE_OF_A_JOB + self.steps * saved * self.request.curve
        aer.check_fits(encoding, width, self.options, size)
        part = once_for_each(
            lambda gate: self._lowered(gate).circuit if is_native else in_standard_gates([gate])
        )
        circuit = QuantumCircuit(width)
        watched = range(self.steps + 1 if self.request.curve else 0)
        for t, gate in enumerate(self.sequence):
            for piece in self.pieces(gate):
                circuit.compose(part(piece), inplace=True, copy=False)
            for side in self._sides if t in watched else ():
                circuit.save_probabilities(encoding.naming_qubits(side), label=f"{t} {side}")
        for side in self._sides:
            qubits = [*encoding.naming_qubits(side), *self.measured_ancillas]
            circuit.save_probabilities(qubits, label=f"end {side}")
        if keeps_state := self.keeps_state and self._method != "density_matrix":
            circuit.save_amplitudes([*range(2**encoding.num_qubits)])
        if self._aer_shots:
            self.walk.measure(circuit, detect_errors=bool(self.measured_ancillas))
        work = len(circuit) * 2.0 ** (width * (1 + (self._method == "density_matrix")))
        phase, circuit.global_phase = circuit.global_phase, 0
        data = aer.execute(
            aer.simulator(self.options), circuit, self._aer_shots or 1, self.seed, work
        )

        def tables(label: object) -> list[Table]:
            return [self._table(data[f"{label} {side}"], side) for side in self._sides]

        for t in watched:
            self.record(partial(tables, t))
        state = np.exp(1j * phase) * np.asarray(data["amplitudes"]) if keeps_state else None
        counts = aer.measured_counts(data) if self._aer_shots else None
        return self.end(tables("end"), state)._replace(bit_counts=counts)


class Statevector(Simulator):
    """Exact probabilities from Aer. Any shots stand beside them."""

    name = "statevector"

    def check(self, request: Request) -> None:
        aer.simulator(request.aer_options)
        aer.check_fits(request.encoding, request.encoding.num_qubits, request.aer_options)

    def samples(self, request: Request) -> bool:
        return False

    def simulation(self, request: Request) -> type[Simulation]:
        return AerJob if request.aer_options else AerSimulation

    def quicker_ways(self, request: Request) -> list[str]:
        install = "" if is_installed("qulacs") else " (extra qulacs)"
        return [] if request.aer_options else [f"use the backend qulacs{install}"]


class Shots(Statevector):
    """The same run, whose result is made of Aer's shots."""

    name = "shots"

    def samples(self, request: Request) -> bool:
        return True
