"""The best weights for a finite instance, by a grid search that zooms in on its best points.

The objective jumps wherever the first peak moves by a step, so gradients are of no use.
"""

from __future__ import annotations

from collections.abc import Collection
from math import asinh

import numpy as np

from lackwalk.reference.invariant import class_walk, success
from lackwalk.reference.peak import first_peaks
from lackwalk.search import SIDES, Search

GOALS = ("probability", "runtime")

_DECADES = 3  # Weights are tried this many powers of ten around their natural scale, and at 0.
_SEEDS, _ROUNDS, _ZOOM = 24, 8, 2.5
_LONGEST_EXACT_SCALE = 400
_WORTHWHILE_GAIN = 1e-9


def tune(search: Search, goal: str, hold: Collection[int] = ()) -> Search:
    """The search with its best weights. The sides in ``hold`` keep theirs."""
    baselines = np.array([(0.0, 0.0), search.paper_weights, search.weights])
    for side in hold:
        baselines[:, side] = search.weights[side]
    candidates = baselines
    if 0 < sum(search.counts) < sum(search.sizes):
        candidates = np.concatenate([baselines, _Landscape(search, goal, hold).best_weights()])
    scores = _score(goal, *first_peaks(search, *candidates.T))
    # Keep the plain choices unless a tuned one is better by more than rounding.
    scores[len(baselines) :] -= _WORTHWHILE_GAIN
    return search.with_weights(*candidates[np.argmax(scores)])


def _score(goal: str, steps: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """Higher is better. A walk with no peak has no runtime, but its start has a probability."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if goal == "probability":
            return np.log(heights)
        return np.where(steps > 0, np.log(heights / steps), -np.inf)


class _Landscape:
    """The objective over coordinates that are linear near weight 0 and logarithmic beyond."""

    def __init__(self, search: Search, goal: str, hold: Collection[int]) -> None:
        self.search, self.goal, self.hold = search, goal, hold
        density = sum(k / n for k, n in zip(search.counts, search.sizes, strict=True))
        self.time_scale = density**-0.5
        self.unit = density * np.array(search.sizes[::-1]) / 10**_DECADES
        self.limit = asinh(100**_DECADES)

    def best_weights(self) -> np.ndarray:
        side = 161 if self.time_scale < 40 else 61
        grid = self._square(np.linspace(0, self.limit, side))
        scores = self._scores(grid)
        points = grid.reshape(-1, 2)[self._promising(scores)]
        radius = self.limit / (side - 1)
        for _ in range(_ROUNDS):
            offsets = self._square(np.linspace(-radius, radius, 7)).reshape(-1, 2)
            trials = (points[:, None] + offsets).clip(0, self.limit)
            scores = self._scores(trials)
            points = trials[np.arange(len(points)), scores.argmax(axis=1)]
            radius /= _ZOOM
        return self._weights(points[np.argsort(-scores.max(axis=1), kind="stable")[:3]])

    def _square(self, axis: np.ndarray) -> np.ndarray:
        axes = [np.zeros(1) if side in self.hold else axis for side in SIDES]
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)

    @staticmethod
    def _promising(scores: np.ndarray) -> np.ndarray:
        """The best local maxima of a grid, as flat indices."""
        padded = np.pad(scores, 1, constant_values=-np.inf)
        around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).max(axis=(2, 3))
        maxima = np.flatnonzero(scores >= around)
        return maxima[np.argsort(-scores.ravel()[maxima], kind="stable")[:_SEEDS]]

    def _weights(self, points: np.ndarray) -> np.ndarray:
        # Six digits, so that the weights as printed give the very same peak.
        weights = np.char.mod("%.6g", self.unit * np.sinh(points)).astype(float)
        for side in self.hold:
            weights[..., side] = self.search.weights[side]
        return weights

    def _scores(self, points: np.ndarray) -> np.ndarray:
        l1, l2 = self._weights(points).reshape(-1, 2).T
        if self.time_scale <= _LONGEST_EXACT_SCALE:
            peaks = first_peaks(self.search, l1, l2)
        else:
            peaks = _sampled_peaks(self.search, l1, l2, stride=2 * int(self.time_scale / 100))
        return _score(self.goal, *peaks).reshape(points.shape[:-1])


def _sampled_peaks(
    search: Search, l1: np.ndarray, l2: np.ndarray, stride: int
) -> tuple[np.ndarray, np.ndarray]:
    """First peaks of slow walks, from a parabola through samples of the zigzag's upper edge."""
    step, start = class_walk(search, l1, l2)
    leap = np.linalg.matrix_power(step, stride)
    states = np.concatenate([start[..., None], step @ start[..., None]], axis=-1)
    steps, heights = np.zeros(len(l1)), success(states)[:, 0]
    active = np.arange(len(l1))
    before = here = success(states).max(axis=1)
    for sample in range(1000):
        states = leap @ states
        after = success(states).max(axis=1)
        peaked = (here > before) & (here >= after)
        if peaked.any():
            slope, bend = (after - before)[peaked] / 2, (2 * here - before - after)[peaked]
            steps[active[peaked]] = stride * (sample + slope / bend)
            heights[active[peaked]] = here[peaked] + slope**2 / (2 * bend)
            active, leap, states, here, after = (
                a[~peaked] for a in (active, leap, states, here, after)
            )
        if not active.size:
            break
        before, here = here, after
    return steps, heights
