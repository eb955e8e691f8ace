"""The first peak: the earliest t with p(t) > p(0) that is as high as two steps on either side."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lackwalk import inputs
from lackwalk.reference.invariant import class_walk, columns_apart, success
from lackwalk.search import Search

# Relative tolerances. Around the peak of the largest graph, steps two apart differ by about
# 1e-12, so a tie must be far tighter than that and still wider than a few roundings.
TIE = 4e-15
RISE = 1e-11

MAX_STEPS = 50_000_000
_LANES = 2048  # States stepped together: enough to hide Python's overhead, and to stay in cache.


@dataclass(frozen=True)
class Peak:
    """Where to stop. With no peak, ``steps`` is 0 and ``reason`` says why."""

    steps: int
    probability: float
    reason: str | None = None

    @property
    def total_runtime(self) -> float | None:
        """T = steps / probability, the expected steps with restarts. None if nothing is marked."""
        return self.steps / self.probability if self.probability else None


def first_peak(search: Search) -> Peak:
    """The exact first peak of a search."""
    steps, probability = first_peaks(search, *search.weights)
    return Peak(int(steps), float(probability), None if steps else _why_no_peak(search))


def steps_or_peak(search: Search, steps: int | None) -> tuple[int, list[str]]:
    """``steps`` checked, or else the first peak, with a note for the user if there is none."""
    if steps is not None:
        return inputs.whole_number("steps", steps), []
    peak = first_peak(search)
    return peak.steps, [f"0 steps, because {peak.reason}."] if peak.reason else []


def first_peaks(search: Search, l1: ArrayLike, l2: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The step and the height of the first peak, for whole arrays of weights at once."""
    l1, l2 = np.broadcast_arrays(np.asarray(l1, float), np.asarray(l2, float))
    steps, heights = np.zeros(l1.size, int), np.zeros(l1.size)
    for first in range(0, l1.size, _LANES):
        batch = slice(first, first + _LANES)
        weights = l1.ravel()[batch], l2.ravel()[batch]
        steps[batch], heights[batch] = _scan(
            *class_walk(search, *weights), _horizon(search, *weights)
        )
    return steps.reshape(l1.shape), heights.reshape(l1.shape)


def _horizon(search: Search, l1: ArrayLike, l2: ArrayLike) -> np.ndarray:
    """How far to look: fifty times the slowest time scale of the walk."""
    if sum(search.counts) in (0, sum(search.sizes)):
        return np.zeros(np.shape(l1))
    rarest = max(n / k for n, k in zip(search.sizes, search.counts, strict=True) if k)
    laziness = np.maximum(np.asarray(l1) / search.n2, np.asarray(l2) / search.n1)
    return np.minimum(1000 + 50 * rarest**0.5 * np.sqrt(1 + laziness), MAX_STEPS)


def _scan(
    step: np.ndarray, start: np.ndarray, horizon: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Scan many walks, each along several stretches of time at once, until all have peaked."""
    state = start[..., None]
    initial = success(state)[:, 0]
    steps, heights = np.zeros(len(start), int), initial.copy()
    # Each stretch begins two steps early, so that its comparisons share their rounding errors.
    back = step.swapaxes(-1, -2)
    state = back @ (back @ state)
    active, now = np.flatnonzero(horizon > 0), 0
    while active.size:
        length = 32 if now < 2**14 else 256
        stretches = max(1, min(_LANES // active.size, now // length))
        leap = np.linalg.matrix_power(step[active], length)
        lanes = columns_apart(leap, state[active], stretches)
        state[active] = leap @ lanes[..., -1:]
        curve = _trace(step[active], lanes, length + 4)
        if now == 0:
            curve[:2] = 0  # Nothing comes before the start.
        middle = curve[2:-2]
        around = np.maximum(np.maximum(curve[:-4], curve[1:-3]), np.maximum(curve[3:-1], curve[4:]))
        peaks = (middle >= around * (1 - TIE)) & (middle > initial[active, None] * (1 + RISE))
        found = peaks.any(axis=(0, 2))
        offset = peaks[:, found].transpose(1, 2, 0).reshape(-1, stretches * length).argmax(axis=1)
        steps[active[found]] = now + offset
        heights[active[found]] = middle[offset % length, np.flatnonzero(found), offset // length]
        now += stretches * length
        active = active[~found & (horizon[active] > now)]
    return steps, heights


def _trace(step: np.ndarray, lanes: np.ndarray, length: int) -> np.ndarray:
    """Success probabilities, indexed by step, walk and stretch."""
    curve = np.empty((length, len(lanes), lanes.shape[-1]))
    for row in curve:
        row[:] = success(lanes)
        lanes = step @ lanes
    return curve


def _why_no_peak(search: Search) -> str:
    if not any(search.counts):
        return "no vertex is marked"
    if search.counts == search.sizes:
        return "every vertex is marked"
    looked = int(_horizon(search, *search.weights))
    return f"the success probability never rises to a peak above its start ({looked:,} steps tried)"
