"""The quantities that the paper's claims are about, computed from the classical reference."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from math import acos, sqrt

import numpy as np

from lackwalk.problems.parts.starts import STARTS
from lackwalk.problems.search import Search
from lackwalk.reference import (
    MatrixFreeWalk,
    first_peak,
    one_set,
    subspace,
    success_curve,
    success_probability,
    symmetric,
)
from lackwalk.reference.peak import best_peaks
from lackwalk.validate.paper import printed

Error = Callable[[Search], float]
SMALL_WEIGHTS, WEIGHTS = np.linspace(0, 10, 101), np.linspace(0, 30, 31)


def grown(search: Search, scale: int) -> Search:
    """Put the same marks and weights on a larger graph."""
    return replace(search, n1=search.n1 * scale, n2=search.n2 * scale)


def both_starts(search: Search) -> list[Search]:
    return [replace(search, start=start) for start in STARTS]


def curve_error(formula: Callable[[Search, np.ndarray], np.ndarray]) -> Error:
    """Measure the largest gap between a closed form and the exact curve, to twice the peak."""

    def error(search: Search) -> float:
        exact = success_curve(search, 2 * first_peak(search).steps)
        return abs(formula(search, np.arange(len(exact))) - exact).max()

    return error


def peak_error(time: Error, height: Error) -> Error:
    """Measure the gap between closed forms and the exact first peak.

    One step is added, so that luck in rounding t* does not hide how the error falls.
    """

    def error(search: Search) -> float:
        peak = first_peak(search)
        lateness = (abs(time(search) - peak.steps) + 1) / peak.steps
        return lateness + abs(height(search) - peak.probability)

    return error


def subspace_error(search: Search) -> float:
    """Compare the invariant subspace with the walk over all the arcs of K(9,7)."""
    small = both_starts(replace(search, n1=9, n2=7))
    return max(abs(MatrixFreeWalk(s).success_curve(40) - success_curve(s, 40)).max() for s in small)


def matrix_error(search: Search) -> float:
    step = printed.step_12d if all(search.counts) else printed.step_7d
    return abs(step(search) - subspace(search).step).max()


def start_error(search: Search) -> float:
    return max(abs(printed.start(s) - subspace(s).start).max() for s in both_starts(search))


def beyond_first_order(search: Search) -> float:
    """Measure what the appendix's expansion misses, relative to its first-order terms."""
    expansion = (printed.first_order_12d if all(search.counts) else printed.first_order_7d)(search)
    return abs(expansion - subspace(search).step).max() / abs(expansion - expansion.round()).max()


def eigen_error(search: Search) -> float:
    """Measure the eigenvectors' residual within the pair of blocks that they span.

    They are of order zero, so the plain residual is as large as theta, by which it is divided.
    """
    formulas = symmetric if symmetric.applies_to(search) else one_set
    values, vectors = formulas.eigensystem(search)
    same_block = np.equal.outer(values.real > 0, values.real > 0)
    overlaps = vectors.conj() @ (subspace(search).step @ vectors.T - vectors.T * values)
    return abs(overlaps * same_block).max() / formulas.theta(search)


def expansion_error(search: Search) -> float:
    formulas = symmetric if symmetric.applies_to(search) else one_set
    start = np.array(printed.start_in_eigenvectors(search)) @ formulas.eigensystem(search)[1]
    return abs(start - subspace(search).start).max()


def movement(search: Search) -> float:
    """Measure how far one step moves the start."""
    walk = MatrixFreeWalk(search)
    return float(np.linalg.norm(walk.step(walk.start()) - walk.start()))


def gap_between_starts(search: Search) -> float:
    one, other = (subspace(each).start for each in both_starts(search))
    return float(np.linalg.norm(one - other))


def height(search: Search) -> float:
    return first_peak(search).probability


def gain(search: Search) -> float:
    """Measure by how much the loops raise the first peak."""
    return height(search) - height(search.without_loops())


def runtime(search: Search) -> float:
    """Compute the exact T at the first peak."""
    return first_peak(search).steps / height(search)


def slowdown(search: Search) -> float:
    """Divide T by that of the walk without loops."""
    return runtime(search) / runtime(search.without_loops())


def largest_jump(search: Search) -> float:
    return abs(np.diff(success_curve(search, 60))).max()


def heights_by_l2(search: Search) -> np.ndarray:
    """Compute the exact p(t*) for each of ``SMALL_WEIGHTS`` as l2."""
    steps = round(one_set.peak_time(search))
    return np.array([success_probability(replace(search, l2=l2), steps) for l2 in SMALL_WEIGHTS])


def bounds(search: Search) -> Sequence[float]:
    """Compute the factor in the paper's upper bound, both bounds, and the exact range."""
    (low, high), exact = one_set.peak_bounds(search), heights_by_l2(search)
    factor = (high - low) * 2 * sum(search.sizes) / (sqrt(search.n1) - sqrt(search.n2)) ** 2
    return factor, low, high, exact.min(), exact.max()


def misprinted_peak_time(search: Search) -> float:
    (n1, n2), l1, k = search.sizes, search.l1, sum(search.counts)
    return acos(4 * l1 * n1 / (2 * l1 * n2 - k * n2)) / one_set.theta(search)


def symmetric_runtimes(search: Search) -> np.ndarray:
    """Compute T for each of ``WEIGHTS`` in both sets, in units of sqrt(N/k)."""
    steps, heights = best_peaks(search, WEIGHTS, WEIGHTS)
    return steps / heights / sqrt(sum(search.sizes) / sum(search.counts))


@cache
def relative_runtimes(search: Search) -> np.ndarray:
    """Compute T for each pair of ``WEIGHTS``, relative to that without loops."""
    steps, heights = best_peaks(search, WEIGHTS[:, None], WEIGHTS)
    return steps / heights / (steps / heights)[0, 0]


def best_gains(search: Search) -> list[float]:
    """Find the largest share of T that loops save, from the uniform and the stationary start."""
    return [1 - relative_runtimes(each).min() for each in both_starts(search)]


def stopped_early(search: Search) -> float:
    """Find the least T of the loopless walk, stopping anywhere up to its first peak."""
    loopless = search.without_loops()
    curve = success_curve(loopless, first_peak(loopless).steps)
    return float((np.arange(len(curve)) / curve)[1:].min())


def highest_peak(search: Search, steps: int) -> Sequence[float]:
    """Find the highest success within so many steps, its step and its T."""
    curve = success_curve(search, steps)
    return curve.max(), int(curve.argmax()), curve.argmax() / curve.max()
