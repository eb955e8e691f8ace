"""One run of a walk's gates without noise: what every simulator does with them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, ClassVar, NamedTuple

import numpy as np

from lackwalk.backends.request import Request
from lackwalk.backends.simulators.table_runs import TableRun
from lackwalk.circuits.gates.ops import BlockGate, Marker, Op, SignsGate, once_for_each, unpack
from lackwalk.circuits.gates.tables import TableGate
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.distribution import Distribution, Marginal, Table

# Gates to lower, an oracle's known signs as one diagonal, or multiplexers that stay whole.
Piece = BlockGate | Op | TableRun


class End(NamedTuple):
    """What a simulator reads from its final state.

    Attributes:
        ancillas_clear: The probability that every measured ancilla reads 0.
        state: If it is to be kept, that of the encoding's qubits.
        bit_counts: The shots by the value of the measured bits, if the simulator took them itself.
        truncation_error: A bound on the distance to the exact state, if the method cuts any off.
        kept: The distribution where the ancillas read 0, if that is not everywhere and is known.
    """

    distribution: Distribution
    ancillas_clear: float = 1.0
    state: np.ndarray | None = None
    bit_counts: dict[int, int] | None = None
    truncation_error: float | None = None
    kept: Distribution | None = None


class Simulation(ABC):
    """A run of a walk's gates.

    Attributes:
        method: The simulator, in words.
        holds_statevector: Whether every qubit doubles the memory. Such a simulator can also apply
            an oracle's known signs as one diagonal gate, and so do without the oracle's ancillas.
        curve, history: With a curve, ``run`` fills these with the success after each step, and if
            the request keeps it with the distribution.
    """

    method: str
    holds_statevector: ClassVar[bool] = True

    def __init__(self, walk: Walk, request: Request, is_sampled: bool = False) -> None:
        self.walk, self.request, self.steps = walk, request, request.evolution.steps
        self.options, self.keeps_history = request.aer_options, request.keeps_history()
        self.keeps_state = not is_sampled and request.keeps_state(2.0**walk.encoding.num_qubits)
        self.measured_ancillas = walk.ancilla_qubits if request.detect_errors else []
        self.curve: list[float] = []
        self.history: list[Distribution] = []
        # A measurement hides the last oracle, but a state that is kept needs its signs.
        self.sequence = walk.sequence(self.steps, measure=not self.keeps_state)
        self._pieces = once_for_each(self._cut)

    def record(
        self,
        marginals: Callable[[], Sequence[Marginal]],
        success: Callable[[], float] | None = None,
    ) -> None:
        """Add a step to any curve. ``success`` is a quicker way to just that number."""
        if self.request.curve and success and not self.keeps_history:
            self.curve.append(success())
        elif self.request.curve:
            self.curve.append((found := self.walk.encoding.distribution(marginals())).success)
            self.history += [found] * self.keeps_history

    def pieces(self, gate: BlockGate) -> list[Piece]:
        """Return a gate of the schedule, cut up for lowering.

        Unmerged blocks come apart, so that each is lowered once. Paired ones gain by staying whole.
        """
        return self._pieces(gate)

    def _cut(self, gate: BlockGate) -> list[Piece]:
        blocks = [op.gate for op in gate.ops if isinstance(op.gate, BlockGate)]
        if blocks and not self.walk.is_paired:
            parts = [piece for block in blocks for piece in self._pieces(block)]
            # Tables that are joined anew for each step of a period would share no matrix.
            return parts if self.walk.period > 1 else self._joining_tables(parts)
        runs = [(kind, [*run]) for kind, run in groupby(unpack(gate.ops), self._taken_whole)]
        if not any(kind for kind, _ in runs):
            return [gate]
        pieces: list[Piece] = []
        for kind, ops in runs:
            if kind is TableGate:
                pieces.append(TableRun(ops, gate.num_qubits))
            elif kind is SignsGate:
                pieces += ops
            elif not all(isinstance(op.gate, Marker) for op in ops):
                pieces.append(BlockGate(gate.name, gate.num_qubits, ops))
        return self._joining_tables(pieces)

    def _joining_tables(self, pieces: Sequence[Piece]) -> list[Piece]:
        joined: list[Piece] = []
        for piece in pieces:
            if isinstance(piece, TableRun) and joined and isinstance(last := joined[-1], TableRun):
                joined[-1] = TableRun([*last.ops, *piece.ops], self.walk.num_qubits)
            else:
                joined.append(piece)
        return joined

    def _taken_whole(self, op: Op) -> type | None:
        """Return the kind of a gate that a statevector takes at once, or None for any other."""
        kinds = (SignsGate, TableGate) if self.holds_statevector and not self.options else ()
        return next((kind for kind in kinds if isinstance(op.gate, kind)), None)

    @cached_property
    def table_runs(self) -> list[TableRun]:
        """The runs of multiplexers that are applied at once, and not gate by gate."""
        pieces = (piece for gate, _ in self.sequence.uses() for piece in self.pieces(gate))
        return [*{id(piece): piece for piece in pieces if isinstance(piece, TableRun)}.values()]

    @property
    def table_seconds(self) -> float:
        return self.total(lambda piece: piece.seconds if isinstance(piece, TableRun) else 0)

    @property
    def table_bytes(self) -> float:
        """The memory of those runs, and of the copies of the state that they work on."""
        copies = 32 * 2.0**self.walk.num_qubits if self.table_runs else 0
        return copies + sum(run.bytes for run in self.table_runs)

    def total(self, size: Callable[[Any], Any]) -> Any:
        """Return the sum of ``size`` over the pieces of the whole run."""
        return self.sequence.total(lambda gate: sum(map(size, self.pieces(gate))))

    def qubit_order(self, controls: Callable[[Any], Iterable[Sequence[int]]]) -> list[int]:
        """Return where each qubit sits in the state, given the controls of each gate of a piece.

        The busiest go on top, so that a gate's amplitudes lie side by side, which is much quicker.
        """
        if self.table_runs:  # Those take the state in the circuit's own order.
            return list(range(self.walk.num_qubits))
        load = [0.0] * self.walk.num_qubits
        for gate, times in self.sequence.uses():
            for qubits in (each for piece in self.pieces(gate) for each in controls(piece)):
                for qubit in qubits:
                    load[qubit] += times * 0.5 ** len(qubits)
        return np.argsort(np.argsort(load, kind="stable")).tolist()

    def end(self, tables: Sequence[Table], state: np.ndarray | None = None) -> End:
        """Sum up the end of a run, from tables whose top bits are any measured ancillas."""
        rows = [t.probabilities.reshape(2 ** len(self.measured_ancillas), -1) for t in tables]
        by_vertex = self.walk.encoding.distribution
        clear = float(sum(own[0].sum() for own in rows)) if self.measured_ancillas else 1.0
        is_split = 0 < round(clear, 9) < 1
        kept = by_vertex([Table(own[0] / clear) for own in rows]) if is_split else None
        whole = by_vertex([Table(own.sum(axis=0)) for own in rows])
        return End(whole, min(1.0, clear), state, kept=kept)

    def kept_state(
        self, amplitudes: np.ndarray, position: Sequence[int], phase: Callable[[Any], float]
    ) -> np.ndarray | None:
        """Return the state of the encoding's qubits, with the ``phase`` that each piece omits."""
        if not self.keeps_state:
            return None
        width = self.walk.num_qubits
        in_order = amplitudes.reshape([2] * width).transpose(
            [width - 1 - at for at in position[::-1]]
        )
        own = in_order[(0,) * (width - self.walk.encoding.num_qubits)]
        return np.exp(1j * self.total(phase)) * np.ravel(own)

    def tables(
        self, amplitudes: np.ndarray, position: Sequence[int], further: Sequence[int] = ()
    ) -> list[Table]:
        """Return each set's marginal, with the ``further`` qubits above its register.

        The amplitudes are squared in place, to need no second copy.
        """
        encoding, width = self.walk.encoding, self.walk.num_qubits
        parts = amplitudes.view(float)
        parts *= parts
        parts[::2] += parts[1::2]
        by_qubit, sides, tables = amplitudes.real.reshape([2] * width), len(encoding.indices), []
        for side in range(sides):
            qubits = [*encoding.naming_qubits(side), *further]
            kept = [width - 1 - position[qubit] for qubit in reversed(qubits)]
            tables.append(
                Table(np.array(np.einsum(by_qubit, range(width), kept).ravel()[side::sides]))
            )
        return tables

    @property
    @abstractmethod
    def gates(self) -> int:
        """How many gates the run applies."""

    @property
    @abstractmethod
    def seconds(self) -> float:
        """Roughly how long the run takes, on an ordinary machine."""

    @abstractmethod
    def run(self, progress: Progress) -> End: ...

    @property
    def tolerance(self) -> float:
        """How far rounding alone can move a probability: 1e-10, or one rounding for each gate."""
        precision = np.float32 if self.options.get("precision") == "single" else np.float64
        return max(1e-10, max(100, self.gates) * float(np.finfo(precision).eps))
