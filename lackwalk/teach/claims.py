"""Facts about one instance, on which the sentences of its lesson depend."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lackwalk import reference
from lackwalk.circuits.gates.ops import Op
from lackwalk.problems.coined import CoinedProblem, as_coined
from lackwalk.reference import Peak
from lackwalk.study.planning import plan
from lackwalk.teach.logical import taken_apart

_VISIBLY_HIGHER = 0.005
_MOST_STEPS_TO_TUNE, _MOST_STEPS_CHARTED = 150, 10**6


class GatesIn(NamedTuple):
    """What a drawn block holds. Everything is 0 or False for one that is not drawn.

    Attributes:
        signs: How many Z gates, with or without controls.
        has_open_dots: Whether any control asks for a 0.
        has_x, has_cx, has_rz: Whether it has any such gate.
    """

    signs: int
    has_open_dots: bool
    has_x: bool
    has_cx: bool
    has_rz: bool


def gates_in(ops: Sequence[Op] | None) -> GatesIn:
    gates = [taken_apart(op) for op in ops or () if op.qubits]
    kinds = [(gate.name, len(controls)) for gate, _, controls in gates]
    return GatesIn(
        signs=sum(name == "z" for name, _ in kinds),
        has_open_dots=any(not bit.value for *_, controls in gates for bit in controls),
        has_x=("x", 0) in kinds,
        has_cx=("x", 1) in kinds,
        has_rz=("rz", 0) in kinds,
    )


class LooplessWalk(NamedTuple):
    """Where it would stop, and the highest point of the chart if that is visibly higher."""

    peak: Peak
    higher: Peak | None


def loopless_walk(search: CoinedProblem, charted_steps: int) -> LooplessWalk:
    peak = reference.best_peak(loopless := search.without_loops())
    curve = reference.success_curve(loopless, min(charted_steps, _MOST_STEPS_CHARTED))
    top = Peak(int(curve.round(9).argmax()), float(curve.max()))
    return LooplessWalk(peak, top if top.probability > peak.probability + _VISIBLY_HIGHER else None)


class TunedWalk(NamedTuple):
    """The best weights that tuning finds, and whether their peak is visibly higher."""

    weights: str
    peak: Peak
    is_better: bool


def tuned_walk(search: CoinedProblem, steps: int, own: Peak) -> TunedWalk | None:
    """Compare with the search's ``own`` peak, unless there is nothing to find or tuning is slow."""
    if (
        not 0 < sum(search.counts) < sum(search.sizes)
        or max(steps, own.steps) > _MOST_STEPS_TO_TUNE
    ):
        return None
    tuned = plan(search, tune="probability")
    is_better = tuned.peak.probability > own.probability + _VISIBLY_HIGHER
    return TunedWalk(as_coined(tuned.search).describe_weights(), tuned.peak, is_better)
