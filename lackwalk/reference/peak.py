"""Where to stop a walk.

A *peak* is a step t with p(t) > p(0) that is as high as the two steps on either side, because p(t)
zigzags between even and odd steps, and has flat pairs. Values within a relative 4e-15 are a tie, of
which the earliest counts, and a rise above p(0) must exceed a relative 1e-11.

The search for a first peak goes on for fifty times the walk's slowest time scale, up to 50 million
steps. On a graph that is not complete bipartite, it allows at least four steps for each vertex.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.tunable import Tunable
from lackwalk.reference.exact import solver_for

# Relative tolerances. Around the peak of the largest graph, steps two apart differ by about
# 1e-12, so a tie must be far tighter than that and still wider than a few roundings.
TIE = 4e-15
RISE = 1e-11

MAX_STEPS = 50_000_000


@dataclass(frozen=True)
class Peak:
    """The step count at which a search stops, and how likely it is to succeed there.

    Attributes:
        steps: The step count. It is 0 for a walk that never rises.
        probability: The exact success probability after that many steps.
        reason: Why there is no peak, or None if there is one.

    Example:
        >>> peak = best_peak(Search(1000, 800, marked_x=[5, 321, 870]))
        >>> peak.steps, round(peak.total_runtime, 2)
        (40, 40.16)
    """

    steps: int
    probability: float
    reason: str | None = None

    @property
    def total_runtime(self) -> float | None:
        """T = steps / probability, the expected steps with restarts. None if nothing is marked."""
        return self.steps / self.probability if self.probability else None

    @property
    def notes(self) -> list[str]:
        """The reason as a sentence for a report, if there is no peak."""
        return [f"0 steps, because {self.reason}."] if self.reason else []


def first_peak(search: Problem) -> Peak:
    """Find the first peak of the exact success probability, however low it is.

    Args:
        search: The problem.

    Returns:
        The :class:`Peak`.

    Raises:
        ValueError: If the graph is too large for the reference, or a parameter has no value.

    Example:
        >>> round(first_peak(Search(1000, 800, marked_x=[5, 321, 870])).probability, 6)
        0.996115
    """
    return _as_peak(search, *solver_for(search).first_peaks(*_own_values(search)))


def best_peak(search: Problem) -> Peak:
    """Find the peak at which every command stops.

    For a ``Search`` it is the first. On other graphs the first can be a mere ripple, so it is the
    earliest that reaches 0.8 of the highest within the walk's own time scale.

    Args:
        search: The problem.

    Returns:
        The :class:`Peak`.

    Raises:
        ValueError: If the graph is too large for the reference, or a parameter has no value.

    Example:
        >>> best_peak(GraphSearch("torus:16x16", marked=[37])).steps
        35
    """
    return _as_peak(search, *best_peaks(search, *_own_values(search)))


def best_peaks(search: Problem, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Return the step and the height of the best peak, for whole arrays of parameter values at
    once.
    """
    return solver_for(search).best_peaks(*parameters)


def default_peak(search: Problem) -> Peak:
    """Return the peak to stop at when the user gives no steps."""
    if isinstance(search, CoinedProblem) and (reason := search.why_no_default_steps):
        raise InputError("steps", f"required: {reason}")
    return best_peak(search)


def _own_values(search: Problem) -> Iterable[float]:
    return search.axes.values() if isinstance(search, Tunable) else ()


def _as_peak(search: Problem, steps: np.ndarray, probability: np.ndarray) -> Peak:
    return Peak(int(steps), float(probability), None if steps else _why_no_peak(search))


def are_peaks(curve: np.ndarray, initial: np.ndarray | float) -> np.ndarray:
    """Return which of ``curve[2:-2]`` are peaks, where p(0) is ``initial``."""
    middle = curve[2:-2]
    neighbours = np.maximum(np.maximum(curve[:-4], curve[1:-3]), np.maximum(curve[3:-1], curve[4:]))
    return (middle >= neighbours * (1 - TIE)) & (middle > initial * (1 + RISE))


def _why_no_peak(search: Problem) -> str:
    if not any(search.counts):
        return "no vertex is marked"
    if search.counts == search.sizes:
        return "every vertex is marked"
    looked = solver_for(search).horizon()
    return f"the success probability never rises to a peak above its start ({looked:,} steps tried)"
