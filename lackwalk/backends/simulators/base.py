"""What every noiseless simulator does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, ClassVar

import numpy as np

from lackwalk.backends.settings import Options, Settings
from lackwalk.backends.simulators.aer import aer_seeds
from lackwalk.backends.simulators.table_runs import TableRun
from lackwalk.circuits.gates.ops import BlockGate, Marker, Op, SignsGate, once_for_each, unpack
from lackwalk.circuits.gates.tables import TableGate
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress
from lackwalk.results.marginal import Marginal, Table, draw_shots

# Gates to lower, an oracle's known signs as one diagonal, or multiplexers that stay whole.
Piece = BlockGate | Op | TableRun


@dataclass
class Readout:
    """The end of a run: a marginal for each set, and the curve and shots if they were wanted.

    Attributes:
        counts: The shots by the value of the measured bits, with those of any ancillas on top.
        simulator: The method that ran, in words.
        truncation_error: A bound on the distance to the exact state, if the method cuts any off.
        ancillas_clear: The probability that every ancilla reads 0, if errors are to be detected.
    """

    marginals: Sequence[Marginal]
    curve: np.ndarray | None
    counts: Counter[int]
    simulator: str
    truncation_error: float | None = None
    ancillas_clear: float = 1.0


class Simulation(ABC):
    """A run of a walk's gates. With 0 shots it samples nothing.

    A curve needs a walk with unmerged steps, because halfway through a pair of steps the state is
    not that of the walk. Each subclass declares what its simulator can do.

    Attributes:
        library: The name of the simulator, for messages.
        samples: When the result is made of shots: ``always``, ``never`` or ``on request``. One that
            never is has any shots that were asked for beside its probabilities.
        holds_statevector: Whether every qubit doubles the memory. Such a simulator can also apply
            an oracle's known signs as one diagonal gate, and so do without the oracle's ancillas.
    """

    library: ClassVar[str]
    samples: ClassVar[str] = "on request"
    holds_statevector: ClassVar[bool] = True

    @classmethod
    def check_runnable(cls, encoding: Encoding, aer_options: Options) -> None:
        """Refuse at once what this simulator cannot do on this machine."""
        if aer_options:
            raise InputError("aer_options", f"this backend runs on {cls.library}, not on Aer")

    def quicker_ways(self) -> list[str]:
        """Suggest other simulators that are known to be quicker for this run."""
        return []

    def __init__(self, walk: Walk, settings: Settings) -> None:
        self.walk, self.steps, self.curve = walk, settings.steps or 0, settings.curve
        self.every_vertex = settings.every_vertex
        self.measured_ancillas = walk.ancilla_qubits if settings.detect_errors else []
        # With ``every_vertex``, a run fills this with the marginals after each step.
        self.history: list[Sequence[Marginal]] = []
        self.shots, self.options = settings.shots, settings.aer_options
        self.seed = aer_seeds(settings.seed, 1)[0]
        self.sequence = walk.sequence(self.steps)
        self._pieces = once_for_each(self._cut)

    def pieces(self, gate: BlockGate) -> list[Piece]:
        """Return a gate of the schedule, cut up for lowering.

        Unmerged blocks come apart, so that each is lowered once. Paired ones gain by staying whole.
        """
        return self._pieces(gate)

    def _cut(self, gate: BlockGate) -> list[Piece]:
        blocks = [op.gate for op in gate.ops if isinstance(op.gate, BlockGate)]
        if blocks and not self.walk.is_paired:
            return self._joining_tables([piece for b in blocks for piece in self._pieces(b)])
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
        return [piece for piece in pieces if isinstance(piece, TableRun)]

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

    def readout(
        self,
        tables: Sequence[Table],
        curve: Any,
        simulator: str,
        counts: Counter[int] | None = None,
    ) -> Readout:
        """Sum up the end of a run, from tables whose top bits are any measured ancillas.

        Unless the simulator gave the ``counts``, they are drawn from those tables.
        """
        encoding = self.walk.encoding
        if not counts:
            counts = (
                draw_shots(encoding, tables, self.shots, self.seed) if self.shots else Counter()
            )
        if not self.measured_ancillas:
            return Readout(tables, curve, counts, simulator)
        by_ancillas = [
            t.probabilities.reshape(2 ** len(self.measured_ancillas), -1) for t in tables
        ]
        clear = float(sum(table[0].sum() for table in by_ancillas))
        marginals = [Table(table.sum(axis=0)) for table in by_ancillas]
        return Readout(marginals, curve, counts, simulator, ancillas_clear=clear)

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
    def run(self, progress: Progress) -> Readout: ...

    @property
    def tolerance(self) -> float:
        """How far rounding alone can move a probability: 1e-10, or one rounding for each gate."""
        precision = np.float32 if self.options.get("precision") == "single" else np.float64
        return max(1e-10, max(100, self.gates) * float(np.finfo(precision).eps))
