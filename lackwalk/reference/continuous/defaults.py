"""The rate, the time and the number of slices that a search takes unless they are given.

The *first peak* is the top of the first hill of the success probability. That hill begins where the
rise above the start reaches 0.8 of the highest rise within the horizon, and ends where it falls
below half. So ripples on the way up do not count.
"""

from __future__ import annotations

from math import ceil, log, pi, sqrt

import numpy as np

from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.reference.continuous.evolution import ExactEvolution, total_variation
from lackwalk.reference.continuous.space import Space, smallest_space

MOST_SLICES = 10_000_000
_POINTS = 160
_MOST_RESONANCES = 4
# On a sparse matrix, so many slices are slow to try, and so many more are only extrapolated.
_SLOW_SLICES, _MOST_SLICES_TO_TRY = 2000, 50_000
_SECONDS_PER_ENTRY_AND_TIME = 1e-5


def rate_and_time(
    walk: ContinuousProblem, gamma: float | None, time: float | None
) -> tuple[float, float]:
    """Fill in gamma with that of the best first peak, and the time with that of the first peak."""
    missing = "gamma" if gamma is None else "time"
    if not walk.has_reference:
        raise InputError(
            missing, f"required: {walk.name} is too large for the reference to find it"
        )
    space, (size,), (marks,) = smallest_space(walk), walk.sizes, walk.counts
    horizon = _horizon(walk)
    if gamma is None:
        if not space.is_dense:
            seconds = horizon * space.matrix.nnz * _SECONDS_PER_ENTRY_AND_TIME
            warn_if_long(seconds, "the search for the best gamma", lambda: "give gamma")
        gamma = _best_rate(space, horizon, sqrt(marks / size), walk.largest_strength)
    if time is None and not (time := _first_peak(ExactEvolution(space, gamma), horizon, 3)[0]):
        raise InputError("time", "required: the success probability never rises above its start")
    return gamma, time


def peak_time(walk: ContinuousProblem, gamma: float) -> float:
    """Return the time of the first peak at this rate, or 0 if there is none."""
    return _first_peak(ExactEvolution(smallest_space(walk), gamma), _horizon(walk), 3)[0]


def _horizon(walk: ContinuousProblem) -> float:
    (size,), (marks,) = walk.sizes, walk.counts
    return pi * sqrt(size / marks) * max(2, sqrt(log(size)))


def _first_peak(evolution: ExactEvolution, horizon: float, zooms: int) -> tuple[float, float]:
    """Return its time and its height. The time is 0 if there is none."""
    curve = evolution.success_curve(0, horizon, _POINTS + 1)
    rise = curve - curve[0]
    if rise.max() <= 1e-9 * curve[0] + 1e-15:
        return 0.0, float(curve[0])
    begin = int(np.argmax(rise >= 0.8 * rise.max()))
    end = begin + int(np.argmax(np.append(rise[begin:], 0) < 0.5 * rise.max()))
    gap, top = horizon / _POINTS, begin + int(rise[begin:end].argmax())
    time, height = top * gap, curve[top]
    if not zooms and top < _POINTS:  # A parabola through three points is near enough to compare.
        before, after = curve[top - 1], curve[top + 1]
        height += (after - before) ** 2 / (8 * max(2 * height - before - after, 1e-300))
    for _ in range(zooms):
        near = evolution.success_curve(time - gap, time + gap, 41)
        time, height, gap = time + gap * (near.argmax() / 20 - 1), near.max(), gap / 20
    return float(f"{time:.7g}"), float(height)


def _best_rate(space: Space, horizon: float, width: float, strength: float) -> float:
    """Try a coarse grid, and a fine one around each resonance, whose relative width is given."""
    from scipy.optimize import minimize_scalar  # Planning must start quickly.

    def height(gamma: float) -> float:
        return _first_peak(ExactEvolution(space, gamma), horizon, 2 if space.is_dense else 0)[1]

    resonances = [rate for rate in _resonances(space) if 1e-3 < rate * strength < 1e3]
    points = 25 if len(space.start) <= 64 else 7
    coarse = max(resonances, default=1 / strength) * np.geomspace(0.25, 4, points)
    fine = np.outer(resonances, np.exp(min(width, 0.3) * np.linspace(-2, 2, points)))
    rates = np.unique(np.append(coarse, fine).astype(float))
    rates = rates[np.diff(rates, prepend=0) > 1e-13 * rates]
    heights = [*map(height, rates)]
    best = int(np.argmax(heights))
    low, high = rates[max(0, best - 1)], rates[min(len(rates) - 1, best + 1)]
    options = {"xatol": 1e-7 if space.is_dense else 1e-3}
    found = minimize_scalar(
        lambda x: -height(low + x * (high - low)), bounds=(0, 1), options=options
    )
    rate = low + found.x * (high - low) if -found.fun > heights[best] else rates[best]
    # Keep only the digits that matter. A resonance on a large graph is narrow, and needs many.
    least = max(-found.fun, heights[best]) - (1e-9 if space.is_dense else 1e-5)
    rounded = (float(f"{rate:.{digits}g}") for digits in range(4, 18))
    return next(each for each in rounded if height(each) >= least)


def _resonances(space: Space) -> np.ndarray:
    """Return the rates at which the marks' energy meets that of M's top eigenvector.

    With the top eigenvalue m, they are the eigenvalues of P (m - M)^-1 P, where the inverse leaves
    that eigenvector out (Childs and Goldstone, quant-ph/0306054). Many marks are taken as one.
    """
    from scipy import sparse
    from scipy.sparse.linalg import eigsh, minres

    size, marks = len(space.start), np.flatnonzero(space.is_marked)
    columns = space.is_marked[None] / sqrt(len(marks))
    if len(marks) <= _MOST_RESONANCES:
        columns = (marks[:, None] == np.arange(size)).astype(float)
    if space.is_dense:
        values, vectors = np.linalg.eigh(space.matrix)
        gaps = values[-1] - values
        is_below = gaps > 1e-10 * abs(values).max()
        overlaps = columns @ vectors[:, is_below] / np.sqrt(gaps[is_below])
        return np.linalg.eigvalsh(overlaps @ overlaps.conj().T)
    if np.iscomplexobj(space.matrix):  # The solver below takes only real ones.
        return np.zeros(0)
    top = np.full(size, size**-0.5)
    value = top @ (space.matrix @ top)
    if not np.allclose(space.matrix @ top, value * top):
        (value,), vectors = eigsh(space.matrix, 1, which="LA", v0=top, tol=1e-8)
        top = vectors[:, 0]
    columns = columns - np.outer(columns @ top, top)
    shifted = value * sparse.eye_array(size) - space.matrix
    solved = np.array([minres(shifted, column, rtol=1e-8, maxiter=5000)[0] for column in columns])
    return np.linalg.eigvalsh(columns @ solved.T)


def fewest_slices(walk: ContinuousProblem) -> int:
    """Return about the fewest slices whose distribution is within the tolerance of the true one.

    The distance falls as 1 / slices**2, which guides a search between a count that is too low and
    one that is enough.
    """
    if not walk.has_reference:
        raise InputError(
            "steps", f"required: {walk.name} is too large for the reference to find them"
        )
    evolution = ExactEvolution(smallest_space(walk), walk.gamma)
    true = evolution.state(walk.time)
    too_few, enough, slices = 0, None, max(1, ceil(walk.time))
    while enough is None or enough > 1.02 * too_few + 1:
        if slices > MOST_SLICES:
            raise InputError(
                "tolerance",
                f"this takes more than the limit of {MOST_SLICES:,} slices; take a larger "
                "tolerance or a shorter time, or give the steps",
            )
        is_slow = (walk.is_edge_by_edge or not evolution.space.is_dense) and slices > _SLOW_SLICES
        if is_slow and enough is not None:
            break
        if is_slow and (too_few or slices > _MOST_SLICES_TO_TRY):
            slices = ceil(1.03 * slices)
            if slices > _MOST_SLICES_TO_TRY:
                return slices
        distance = total_variation(evolution.sliced_state(walk.time / slices, slices), true)
        if distance <= walk.tolerance:
            enough = slices
        else:
            too_few = slices
        slices = max(ceil(slices * sqrt(distance / walk.tolerance)), int(1.015 * too_few) + 1)
        if enough is not None:
            slices = min(slices, int(enough / 1.015), enough - 1)
    return enough
