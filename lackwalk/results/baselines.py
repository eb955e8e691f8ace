"""What a result is judged by, besides the ideal walk: guessing, no loops, and the classical walk.

Each of these is a call, because it follows a walk of its own on the reference.
"""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from lackwalk import reference
from lackwalk.circuits.costs.oracle_calls import classical_success, informed_classical_success
from lackwalk.problems.coined import loopless_baseline
from lackwalk.reference import spread
from lackwalk.reference.continuous.steps import ContinuousSolver, TrueEvolution
from lackwalk.results.findings import Findings


class Line(NamedTuple):
    """The classical walk on a cycle or a path, and the spread of both walks."""

    classical: np.ndarray
    deviation: float
    classical_deviation: float


def loopless_peak(result: Findings) -> reference.Peak | None:
    """Return the peak of the ideal walk without loops, unless the walk needs its loops."""
    baseline = loopless_baseline(result.search)
    return reference.best_peak(baseline) if baseline else None


def guessing(result: Findings) -> tuple[float, float] | tuple[None, None]:
    """Return the success of a guess for each oracle call and one more: anywhere, and in one set."""
    if (calls := result.oracle_calls) is None:
        return None, None
    return classical_success(result.search, calls), informed_classical_success(result.search, calls)


def true_evolution(result: Findings) -> TrueEvolution | None:
    """Return what a continuous-time walk's steps approximate, or None for a coined walk."""
    walk: Any = result.search
    if result.evolution.step_time is None:
        return None
    return ContinuousSolver(walk).true_evolution(result.evolution.steps)


def classical_curve(result: Findings) -> np.ndarray:
    """Return the classical walk's probability of each vertex, after each step."""
    return np.array([*islice(spread.classical_spread(result.search), result.evolution.steps + 1)])


def on_a_line(result: Findings) -> Line | None:
    """Return the classical walk, if a walker with no marks starts on one vertex of a line."""
    search = result.search
    if result.steps is None or any(search.counts) or spread.displacements(search) is None:
        return None
    classical = spread.after(spread.classical_spread(search), result.steps)
    deviations = spread.moments(search, np.array([result.vertex_probabilities(), classical]))[1]
    return Line(classical, *deviations.tolist())
