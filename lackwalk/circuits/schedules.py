"""The ways to string a walk's blocks together into a whole circuit, and the choice among them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

from lackwalk.circuits.construction import (
    Closing,
    Construction,
    CouplerTree,
    FourierWalk,
    PairedSearch,
    RearrangedWalk,
    Runs,
    UnrolledWalk,
)
from lackwalk.circuits.gates.ops import BlockGate
from lackwalk.circuits.sequence import GateSequence
from lackwalk.circuits.standard import cx_count


class Schedule(ABC):
    """One way to build a circuit of any number of steps.

    Attributes:
        blocks: Its own gates that a user may ask for by name.
        star: As for ``FourierWalk``.
    """

    blocks: Sequence[BlockGate] = ()
    star: Sequence[int] = ()

    @abstractmethod
    def sequence(self, steps: int, measure: bool) -> GateSequence:
        """Return the gates. With ``measure``, the final state is right but for the arcs' signs."""

    def suits(self, steps: int) -> bool:
        """Say whether this way is to be taken for so many steps."""
        return steps > 0


class StepByStep(Schedule):
    """The start, and then whole steps. ``steps`` has those of one period."""

    def __init__(self, start: BlockGate, steps: Sequence[BlockGate]) -> None:
        self._start, self._steps = start, steps

    def sequence(self, steps: int, measure: bool) -> GateSequence:
        return GateSequence([self._start], self._steps, steps)

    def suits(self, steps: int) -> bool:
        return True


class Shortened(Schedule):
    """Leaves out the first coin, and in a measured circuit the last oracle.

    With ``paired``, two steps share one oracle call as well.
    """

    def __init__(self, start: BlockGate, step: BlockGate, paired: PairedSearch | None) -> None:
        oracle, coin, shift = _blocks_of(step)
        self._start, self._only_step = start, _endings("opening", [], [oracle], [shift])
        if paired is None:
            self._opening, self._links = self._only_step[0], [step]
            self._closings = [_endings("closing", [], [oracle], [coin, shift])]
            return

        def blocks(runs: Runs) -> list[BlockGate]:
            return [BlockGate(name, start.num_qubits, ops) for name, ops in runs if ops]

        self._opening = _joined("opening", blocks(paired.opening), start)
        self._links = [_joined(name, blocks(link), start) for name, link in paired.links.items()]
        self._closings = [_closings(closing, start.num_qubits) for closing in paired.closings]
        self.blocks = self._links

    def sequence(self, steps: int, measure: bool) -> GateSequence:
        if steps == 1:
            return GateSequence([self._start, self._only_step[measure]])
        closing = self._closings[(steps - 2) % len(self._links)][measure]
        return GateSequence([self._start, self._opening], self._links, steps - 2, [closing])


class InFourierBasis(Schedule):
    """Keeps the position in the Fourier basis until the end, where that saves CX gates."""

    def __init__(self, walk: FourierWalk, steps: Sequence[BlockGate]) -> None:
        width = steps[0].num_qubits
        coins, self._plain_shift = [_blocks_of(step)[1] for step in steps], _blocks_of(steps[0])[2]
        self._start = BlockGate("fourier_start", width, walk.start)
        self._shift = BlockGate("fourier_shift", width, walk.shift)
        self._back = BlockGate("inverse_qft", width, walk.transform)
        self._steps = [_joined("fourier_step", [coin, self._shift], coin) for coin in coins]
        self._closings = [_joined("closing", [c, self._shift, self._back], c) for c in coins]
        self.blocks, self.star = [self._start, self._steps[0]], walk.star

    def sequence(self, steps: int, measure: bool) -> GateSequence:
        closing = self._closings[(steps - 1) % len(self._closings)]
        return GateSequence([self._start], self._steps, steps - 1, [closing])

    def suits(self, steps: int) -> bool:
        saved_in_a_step, way_back = self._cx_gates
        return steps > 0 and steps * saved_in_a_step > way_back

    @cached_property
    def _cx_gates(self) -> tuple[int, int]:
        return cx_count(self._plain_shift) - cx_count(self._shift), cx_count(self._back)


class Rearranged(Schedule):
    """Takes the steps as the construction has merged them."""

    def __init__(self, walk: RearrangedWalk, start: BlockGate) -> None:
        opening, link = (
            [BlockGate(name, start.num_qubits, ops) for name, ops in runs] for runs in walk[:2]
        )
        self._opening, self._link = _joined("opening", opening, start), _joined("step", link, start)
        self._closings = _closings(walk.closing, start.num_qubits)

    def sequence(self, steps: int, measure: bool) -> GateSequence:
        return GateSequence([self._opening], [self._link], steps - 1, [self._closings[measure]])


class Unrolled(Schedule):
    """Builds each length by itself. It remembers the last few."""

    def __init__(self, build: Callable[[int, bool], UnrolledWalk]) -> None:
        self._build = lru_cache(4)(lambda *length: self._as_blocks(build(*length)))

    def sequence(self, steps: int, measure: bool) -> GateSequence:
        return self._build(steps, measure)

    def suits(self, steps: int) -> bool:
        return True

    @staticmethod
    def _as_blocks(walk: UnrolledWalk) -> GateSequence:
        steps = (BlockGate("step", walk.num_qubits, ops) for ops in walk.steps)
        return GateSequence([BlockGate("start", walk.num_qubits, walk.start), *steps])


def choose_schedules(
    build: Construction,
    start: BlockGate,
    steps: Sequence[BlockGate],
    paired: PairedSearch | None,
    takes_shortcuts: bool,
    tree: CouplerTree | None = None,
) -> list[Schedule]:
    """Return the ways that the walk's parts allow, the preferred one first."""
    schedules: list[Schedule] = []
    if takes_shortcuts and (unrolled := build.unrolled()):
        return [Unrolled(unrolled)]
    if takes_shortcuts and (fourier := build.in_fourier_basis(tree)):
        schedules.append(InFourierBasis(fourier, steps))
    if takes_shortcuts and build.may_skip_first_coin_and_last_oracle:
        schedules.append(Shortened(start, steps[0], paired))
    if takes_shortcuts and (rearranged := build.rearranged()):
        schedules.append(Rearranged(rearranged, start))
    if takes_shortcuts and not build.encoding.search.ramp and (ops := build.coin_with_oracle()):
        blocks = [BlockGate("coin_with_oracle", start.num_qubits, ops), _blocks_of(steps[0])[-1]]
        schedules.append(StepByStep(start, [_joined("step", blocks, start)]))
    return [*schedules, StepByStep(start, steps)]


def _blocks_of(step: BlockGate) -> list[BlockGate]:
    return [op.gate for op in step.ops]


def _joined(name: str, blocks: Sequence[BlockGate], as_wide_as: BlockGate) -> BlockGate:
    return BlockGate.joining(name, as_wide_as.num_qubits, blocks)


def _closings(closing: Closing, width: int) -> tuple[BlockGate, BlockGate]:
    parts = closing.before, [("oracle", closing.oracle)], closing.after
    blocks = ([BlockGate(name, width, ops) for name, ops in runs if ops] for runs in parts)
    return _endings("closing", *blocks)


def _endings(
    name: str, before: list[BlockGate], oracle: list[BlockGate], after: list[BlockGate]
) -> tuple[BlockGate, BlockGate]:
    """Return the whole ending, and that of a measured circuit, which has no oracle."""
    whole = before + oracle + after
    return _joined(name, whole, whole[0]), _joined(name, before + after, whole[0])
