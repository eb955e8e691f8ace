"""Facts about one instance, on which the sentences of its lesson depend."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lackwalk import reference
from lackwalk.circuits.gates.ops import Op
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem, as_coined
from lackwalk.problems.graph_search import GraphSearch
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
    top = highest_point(curve)
    return LooplessWalk(peak, top if top.probability > peak.probability + _VISIBLY_HIGHER else None)


def highest_point(curve: np.ndarray) -> Peak:
    return Peak(int(curve.round(9).argmax()), float(curve.max()))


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


def trap(search: Problem, steps: int) -> dict[str, Any] | None:
    """Set an interpolated search beside the same one with the ordinary oracle."""
    if not (isinstance(search, GraphSearch) and search.parts.oracle.negates_two_states):
        return None
    if not search.counts[0]:
        return None
    ordinary = replace(search, negate="arcs")
    state, curve = _trapped_state(ordinary), reference.success_curve(ordinary, steps)
    return {
        "state": state.round(4).tolist(),
        "share": float(state @ state),
        "own_share": float(np.sum(_trapped_state(search) ** 2)),
        "curve": curve.round(6).tolist(),
        "top": highest_point(curve),
        "own_top": highest_point(reference.success_curve(search, steps)),
    }


def _trapped_state(search: GraphSearch) -> np.ndarray:
    """Return the part of the start that no step changes, and that has nothing on a mark's loop."""
    from scipy.linalg import null_space

    matrices, (tails, heads) = reference.arc_matrices(search), search.arcs()
    identity = np.eye(search.num_arcs)
    on_loops = identity[(tails == heads) & np.isin(tails, search.listed_marks(0))]
    basis = null_space(np.vstack([matrices.step.toarray().real - identity, on_loops]), 1e-10)
    return basis @ (basis.T @ matrices.start.real)
