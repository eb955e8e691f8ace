"""The best weights for a finite instance, by a grid search that zooms in on its best points.

The objective jumps wherever the peak moves by a step, so gradients are of no use.
"""

from __future__ import annotations

from collections.abc import Collection
from math import asinh
from typing import NamedTuple, TypeVar

import numpy as np

from lackwalk.problems.coined import CoinedProblem
from lackwalk.reference.exact import solver_for
from lackwalk.reference.peak import best_peaks

GOALS = ("probability", "runtime")

_ZOOM = 2.5
_WORTHWHILE_GAIN = 1e-9

P = TypeVar("P", bound=CoinedProblem)


class _Effort(NamedTuple):
    """Values are tried at 0, and ``decades`` powers of ten around their natural scale."""

    decades: int
    side: int
    seeds: int
    rounds: int


def tune(search: P, goal: str, hold: Collection[int] = ()) -> P:
    """Return the search with its best weights. The parameters at the places in ``hold`` keep their
    values.
    """
    search.check_tunable("tune")
    own = list(search.axes.values())
    baselines = np.array([np.zeros(len(own)), search.default_axes, own])
    for parameter in hold:
        baselines[:, parameter] = own[parameter]
    candidates = baselines
    if 0 < sum(search.counts) < sum(search.sizes):
        candidates = np.concatenate([baselines, _Landscape(search, goal, hold).best_weights()])
    scores = _score(goal, *best_peaks(search, *candidates.T))
    # Keep the plain choices unless a tuned one is better by more than rounding.
    scores[len(baselines) :] -= _WORTHWHILE_GAIN
    return search.with_axes(*candidates[np.argmax(scores)])


def _score(goal: str, steps: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """Score peaks, so that higher is better.

    Higher is better. A walk with no peak has no runtime, but its start has a probability.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        if goal == "probability":
            return np.log(heights)
        return np.where(steps > 0, np.log(heights / steps), -np.inf)


class _Landscape:
    """The objective over coordinates that are linear near weight 0 and logarithmic beyond."""

    def __init__(self, search: CoinedProblem, goal: str, hold: Collection[int]) -> None:
        self.goal, self.hold, self.solver = goal, hold, solver_for(search)
        self.own = list(search.axes.values())
        short = sum(k / n for k, n in zip(search.counts, search.sizes, strict=True)) > 40**-2
        quick = _Effort(3, 161 if short else 61, 24, 8)
        self.effort = quick if self.solver.is_quick else _Effort(2, 41, 2, 4)
        self.unit = self.solver.scales() / 10**self.effort.decades
        self.limit = asinh(100**self.effort.decades)

    def best_weights(self) -> np.ndarray:
        parameters = len(self.own)
        grid = self._square(np.linspace(0, self.limit, self.effort.side))
        scores = self._scores(grid)
        points = grid.reshape(-1, parameters)[self._promising(scores)]
        radius = self.limit / (self.effort.side - 1)
        for _ in range(self.effort.rounds):
            offsets = self._square(np.linspace(-radius, radius, 7)).reshape(-1, parameters)
            trials = (points[:, None] + offsets).clip(0, self.limit)
            scores = self._scores(trials)
            points = trials[np.arange(len(points)), scores.argmax(axis=1)]
            radius /= _ZOOM
        return self._weights(points[np.argsort(-scores.max(axis=1), kind="stable")[:3]])

    def _square(self, axis: np.ndarray) -> np.ndarray:
        axes = [
            np.zeros(1) if parameter in self.hold else axis for parameter in range(len(self.own))
        ]
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)

    def _promising(self, scores: np.ndarray) -> np.ndarray:
        """Return the best local maxima of a grid, as flat indices."""
        padded, parameters = np.pad(scores, 1, constant_values=-np.inf), scores.ndim
        windows = np.lib.stride_tricks.sliding_window_view(padded, (3,) * parameters)
        maxima = np.flatnonzero(
            scores >= windows.max(axis=tuple(range(parameters, 2 * parameters)))
        )
        return maxima[np.argsort(-scores.ravel()[maxima], kind="stable")[: self.effort.seeds]]

    def _weights(self, points: np.ndarray) -> np.ndarray:
        # Six digits, so that the weights as printed give the very same peak.
        weights = np.char.mod("%.6g", self.unit * np.sinh(points)).astype(float)
        for parameter in self.hold:
            weights[..., parameter] = self.own[parameter]
        return weights

    def _scores(self, points: np.ndarray) -> np.ndarray:
        peaks = self.solver.rough_peaks(*self._weights(points).reshape(-1, len(self.own)).T)
        return _score(self.goal, *peaks).reshape(points.shape[:-1])
