"""Noiseless runs on Qulacs, which skips every amplitude that a gate's controls rule out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from lackwalk.backends.request import Request
from lackwalk.backends.simulators.added_controls import (
    gates_with_added_controls,
    merge_neighbours,
    passes,
)
from lackwalk.backends.simulators.aer import check_fits
from lackwalk.backends.simulators.backend import Simulator
from lackwalk.backends.simulators.base import End, Piece, Simulation
from lackwalk.backends.simulators.table_runs import TableRun
from lackwalk.circuits.gates.elementary import Elementary, sign_on
from lackwalk.circuits.gates.ops import BlockGate, control_state, once_for_each
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.extras import require
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.distribution import Table

_SECONDS_PER_GATE, _SECONDS_PER_AMPLITUDE = 2e-6, 4e-9
# Python sees Ctrl-C only between calls, so no call touches many more amplitudes than this.
_AMPLITUDES_PER_CALL = 2**25
# Reading one value's probability takes as long as copying this many amplitudes.
_AMPLITUDES_PER_READING = 256
_MOST_GATES_OUTSIDE = 12
_SUMMED_OVER = 2  # Qulacs's value for a qubit that is not measured.


class QulacsSimulation(Simulation):
    """Each piece of the walk becomes Qulacs circuits once, which then run with no Python."""

    method = "Qulacs statevector"

    def __init__(self, walk: Walk, request: Request, is_sampled: bool = False) -> None:
        super().__init__(walk, request, is_sampled)
        self._lowered = once_for_each(_lower)

    def _gates(self, piece: Piece) -> list[Elementary]:
        return self._lowered(piece)[0]

    @property
    def gates(self) -> int:
        return self.total(lambda piece: len(self._gates(piece)))

    @property
    def seconds(self) -> float:
        amplitudes = (
            self.total(lambda piece: passes(self._gates(piece))) * 2.0**self.walk.num_qubits
        )
        return (
            self.gates * _SECONDS_PER_GATE
            + amplitudes * _SECONDS_PER_AMPLITUDE
            + self.table_seconds
        )

    def run(self, progress: Progress) -> End:
        encoding, width = self.walk.encoding, self.walk.num_qubits
        values = sum(2 ** len(index.qubits) for index in encoding.indices)
        copies = self._copies(values) or bool(self.measured_ancillas) or self.keeps_state
        check_fits(encoding, width, {}, 16 * 2.0**width * copies + self.table_bytes)
        position = self.qubit_order(
            lambda p: ([b.qubit for b in gate.controls] for gate in self._gates(p))
        )
        circuits = once_for_each(partial(self._runnable, position))
        state = require("qulacs", "qulacs").QuantumState(width)
        # Loading a state into Qulacs is slow. So once tables have taken it out, it stays out for
        # as long as only a few gates lie between them.
        outside: np.ndarray | None = None
        for t, gate in enumerate(self.sequence):
            for piece in self.pieces(gate):
                if isinstance(piece, TableRun):
                    piece.apply(outside := state.get_vector() if outside is None else outside)
                elif outside is not None and len(self._gates(piece)) <= _MOST_GATES_OUTSIDE:
                    for each in self._gates(piece):
                        each.apply(outside)
                else:
                    _load(state, outside)
                    outside = None
                    for circuit in circuits(piece):
                        circuit.update_quantum_state(state)
            is_quick = outside is None and not self._copies(sum(encoding.search.counts))
            success = partial(self._success, state, position) if is_quick else None
            self.record(partial(self._copied_tables, state, outside, position), success)
            progress(t, self.steps)
        _load(state, outside)
        if not copies:
            sizes = (2 ** len(index.qubits) for index in encoding.indices)
            read = (self._read(state, position, side, range(n)) for side, n in enumerate(sizes))
            return self.end([Table(np.array([*own])) for own in read])
        amplitudes = state.get_vector()
        kept = self.kept_state(amplitudes, position, lambda piece: self._lowered(piece)[1])
        return self.end(self.tables(amplitudes, position, self.measured_ancillas), kept)

    def _copied_tables(self, state: Any, outside: Any, position: Sequence[int]) -> list[Table]:
        return self.tables(state.get_vector() if outside is None else outside.copy(), position)

    def _runnable(self, position: Sequence[int], piece: Piece) -> list[Any]:
        return [*_circuits(self._gates(piece), position)]

    def _copies(self, values: int) -> bool:
        """Return whether to copy the state out of Qulacs, which doubles it, to read so many
        values.
        """
        return values * _AMPLITUDES_PER_READING > 2**self.walk.num_qubits

    def _success(self, state: Any, position: Sequence[int]) -> float:
        sets = enumerate(self.walk.encoding.indices)
        return sum(
            sum(self._read(state, position, side, index.marked_values)) for side, index in sets
        )

    def _read(self, state: Any, position: Sequence[int], side: int, values: Any) -> Iterator[float]:
        encoding, wanted = self.walk.encoding, [_SUMMED_OVER] * len(position)
        for value in values:
            for qubit, bit in control_state(
                side + len(encoding.indices) * value, encoding.naming_qubits(side)
            ):
                wanted[position[qubit]] = bit
            yield state.get_marginal_probability(wanted)


class Qulacs(Simulator):
    name = "qulacs"

    def check(self, request: Request) -> None:
        super().check(request)
        require("qulacs", "qulacs")
        check_fits(request.encoding, request.encoding.num_qubits, {})

    def simulation(self, request: Request) -> type[Simulation]:
        return QulacsSimulation


def _load(state: Any, amplitudes: np.ndarray | None) -> None:
    if amplitudes is not None:
        state.load(amplitudes)


def _lower(piece: Piece) -> tuple[list[Elementary], float]:
    """Return a piece's gates, and its global phase."""
    if isinstance(piece, TableRun):
        return [], 0.0
    if isinstance(piece, BlockGate):
        gates, phase = gates_with_added_controls(piece, piece.num_qubits)
        return merge_neighbours(gates), phase
    # A diagonal would touch every amplitude. Entry by entry, it touches the negated ones alone.
    return [sign_on(control_state(at, piece.qubits)) for at in piece.gate.negated.tolist()], 0.0


def _circuits(gates: Sequence[Elementary], position: Sequence[int]) -> Iterator[Any]:
    qulacs = require("qulacs", "qulacs")
    circuit, amplitudes = qulacs.QuantumCircuit(len(position)), 0
    for gate in gates:
        if amplitudes > _AMPLITUDES_PER_CALL:
            yield circuit
            circuit, amplitudes = qulacs.QuantumCircuit(len(position)), 0
        amplitudes += 2 ** (len(position) - len(gate.controls))
        circuit.add_gate(_native(qulacs.gate, gate, position))
    yield circuit


def _native(library: Any, gate: Elementary, position: Sequence[int]) -> Any:
    target = position[gate.target]
    if not gate.controls and gate.is_flip:
        return library.X(target)
    if len(gate.controls) == 1 and gate.controls[0].value and gate.is_flip:
        return library.CNOT(position[gate.controls[0].qubit], target)
    native = library.DenseMatrix(target, gate.matrix)
    for qubit, value in gate.controls:
        native.add_control_qubit(position[qubit], value)
    return native
