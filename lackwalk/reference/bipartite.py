"""p(t) and its first peak on a complete bipartite graph, from the invariant subspace."""

from __future__ import annotations

from dataclasses import dataclass
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.problems.search import Search
from lackwalk.reference.exact import Solver, own_solver
from lackwalk.reference.invariant import class_walk, columns_apart, success
from lackwalk.reference.peak import MAX_STEPS, are_peaks

_LONGEST_EXACT_SCALE = 400
_LANES = 2048  # States stepped together: enough to hide Python's overhead, and to stay in cache.


@dataclass(frozen=True)
class SubspaceSolver(Solver):
    search: Search

    def probability(self, steps: int) -> float:
        step, start = class_walk(self.search, *self.search.weights)
        return float(success(np.linalg.matrix_power(step, steps) @ start))

    def curve(self, steps: int) -> np.ndarray:
        step, start = class_walk(self.search, *self.search.weights)
        length = isqrt(steps + 1) + 1
        states = columns_apart(np.linalg.matrix_power(step, length), start[:, None], length)
        curve = np.empty((length, length))
        for offset in range(length):
            curve[:, offset] = success(states)
            states = step @ states
        return curve.ravel()[: steps + 1]

    def horizon(self) -> int:
        return int(_horizon(self.search, *self.search.weights))

    def first_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        l1, l2 = np.broadcast_arrays(*(np.asarray(weight, float) for weight in parameters))
        steps, heights = np.zeros(l1.size, int), np.zeros(l1.size)
        for first in range(0, l1.size, _LANES):
            batch = slice(first, first + _LANES)
            weights = l1.ravel()[batch], l2.ravel()[batch]
            steps[batch], heights[batch] = _scan(
                *class_walk(self.search, *weights), _horizon(self.search, *weights)
            )
        return steps.reshape(l1.shape), heights.reshape(l1.shape)

    def scales(self) -> np.ndarray:
        return self._density * np.array(self.search.sizes[::-1])

    def rough_peaks(self, *parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        time_scale = self._density**-0.5
        if time_scale <= _LONGEST_EXACT_SCALE:
            return self.first_peaks(*parameters)
        l1, l2 = parameters
        return _sampled_peaks(self.search, l1, l2, stride=2 * int(time_scale / 100))

    @property
    def _density(self) -> float:
        return sum(k / n for k, n in zip(self.search.counts, self.search.sizes, strict=True))


own_solver.register(Search, SubspaceSolver)


def _horizon(search: Search, l1: ArrayLike, l2: ArrayLike) -> np.ndarray:
    """Return how far to look: fifty times the slowest time scale of the walk."""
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
        peaks = are_peaks(curve, initial[active, None])
        found = peaks.any(axis=(0, 2))
        offset = peaks[:, found].transpose(1, 2, 0).reshape(-1, stretches * length).argmax(axis=1)
        steps[active[found]] = now + offset
        heights[active[found]] = middle[offset % length, np.flatnonzero(found), offset // length]
        now += stretches * length
        active = active[~found & (horizon[active] > now)]
    return steps, heights


def _trace(step: np.ndarray, lanes: np.ndarray, length: int) -> np.ndarray:
    """Return success probabilities, indexed by step, walk and stretch."""
    curve = np.empty((length, len(lanes), lanes.shape[-1]))
    for row in curve:
        row[:] = success(lanes)
        lanes = step @ lanes
    return curve


def _sampled_peaks(
    search: Search, l1: np.ndarray, l2: np.ndarray, stride: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return first peaks of slow walks, from a parabola through samples of the zigzag's
    upper edge.
    """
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
