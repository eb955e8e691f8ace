"""Claims about marks in both sets."""

from __future__ import annotations

from collections.abc import Iterator
from math import sqrt

import numpy as np

from lackwalk.problems.base import STARTS
from lackwalk.problems.search import Search
from lackwalk.reference import first_peak, success_curve, symmetric
from lackwalk.reference.peak import best_peaks
from lackwalk.validate.paper.claims import (
    INCOMPLETE,
    WRONG,
    Claim,
    converges,
    curve_error,
    grown,
    peak_error,
    runtime,
)

SYMMETRIC = Search(1000, 1000, range(5), range(5), l1=5, l2=5)
_WEIGHTS = np.linspace(0, 30, 31)


def claims() -> Iterator[Claim]:
    yield from _symmetric()
    yield from _general()


def _symmetric() -> Iterator[Claim]:
    yield converges(
        "symmetric p(t)",
        "p(t) has the printed closed form",
        SYMMETRIC,
        curve_error(symmetric.probability),
    )
    error = peak_error(symmetric.peak_time, symmetric.peak_probability)
    yield converges(
        "symmetric peak", "t* = (pi/2) sqrt(N/(k+l)) and p* = k (k+2l)/(k+l)^2", SYMMETRIC, error
    )
    time, height, peak = (
        symmetric.peak_time(SYMMETRIC),
        symmetric.peak_probability(SYMMETRIC),
        first_peak(SYMMETRIC),
    )
    yield Claim(
        "printed numbers",
        "K(1000,1000), five marks a set, l = 5: t* = 18, p* = 0.889",
        f"asymptotic {time:.1f} and {height:.6f}; exact {peak.steps} and {peak.probability:.6f}",
        round(time) == 18 and abs(height - 0.889) < 5e-4,
    )
    search = grown(SYMMETRIC, 10_000)
    steps, heights = best_peaks(search, _WEIGHTS, _WEIGHTS)
    yield Claim(
        "symmetric peak",
        "without loops p* is 1, and every weight lowers it",
        f"p* = {heights[0]:.4f} at l = 0, {heights[5]:.4f} at 5, {heights[10]:.4f} at 10",
        heights[0] > 0.9999 and bool(np.all(np.diff(heights) < 0)),
    )
    unit = sqrt(sum(search.sizes) / sum(search.counts))
    runtimes = steps / heights / unit
    best = _WEIGHTS[runtimes.argmin()]
    yield Claim(
        "symmetric runtime",
        "T is least at l = k/2: 1.443 sqrt(N/k), against 1.571 without loops",
        f"least at l = {best:g} for k = 10: {runtimes.min():.3f}, against {runtimes[0]:.3f}",
        best == symmetric.best_weight(search)
        and abs(runtimes.min() - 1.443) < 2e-3
        and abs(runtimes[0] - 1.571) < 2e-3,
    )
    early = _stopped_early(search) / unit
    says = "stopping the loopless walk early gains about as much"
    yield Claim("symmetric runtime", says, f"T = {early:.3f} sqrt(N/k)", early <= runtimes.min())
    yield Claim(
        "symmetric runtime",
        "(conclusion) in the symmetric case loops only worsen the search",
        f"they lower p*, but T at the first peak falls by {1 - runtimes.min() / runtimes[0]:.0%}",
        runtimes.min() < 0.95 * runtimes[0],
        INCOMPLETE,
    )


def _general() -> Iterator[Claim]:
    for k1, k2, faster, slower in ((5, 2, (15, 5), (80, 80)), (3, 3, (10, 1), (30, 30))):
        uniform, stationary = _both_starts(500, 1500, k1, k2)
        name = f"K(500,1500), {k1} + {k2} marks"
        from_uniform, from_stationary = _relative_runtimes(uniform), _relative_runtimes(stationary)
        yield Claim(
            name,
            "loops lower T from the stationary start, and hardly from the uniform one",
            f"over weights 0 to 30, T falls at best by {1 - from_stationary.min():.0%} and "
            f"{1 - from_uniform.min():.0%}, at {np.mean(from_stationary < 1):.0%} and "
            f"{np.mean(from_uniform < 1):.0%} of the points",
            from_stationary.min() < 0.85 and from_uniform.min() > 0.9,
        )
        times = [runtime(stationary.with_weights(*weights)) for weights in (faster, (0, 0), slower)]
        says = f"from the stationary start, weights {faster} beat no loops and {slower} do not"
        yield Claim(
            name,
            says,
            "T = {:.1f}, {:.1f} without loops, {:.1f}".format(*times),
            times == sorted(times),
        )

    search = _both_starts(500, 1500, 5, 2)[1]
    name, curve = "K(500,1500), 5 + 2 marks", success_curve(search, 60)
    second = int(curve.argmax())
    yield Claim(
        name,
        "without loops the second peak reaches 1, yet stopping at the first is faster",
        f"{curve[second]:.3f} at step {second}: "
        f"T = {second / curve[second]:.1f} against {runtime(search):.1f}",
        curve[second] > 0.98 and second / curve[second] > runtime(search),
    )
    gap = abs(
        np.subtract(*(success_curve(search.with_weights(15, l2), 20) for l2 in (5, 100)))
    ).max()
    yield Claim(
        name,
        "weights (15, 100) evolve much like (15, 5)",
        f"at most {gap:.2f} apart up to step 20",
        gap < 0.15,
    )

    for n1, n2, k1, k2, says, finding in (
        (500, 1500, 2, 5, "there is no speedup from either start", WRONG),
        (1000, 1000, 3, 3, "there seems to be no improvement", INCOMPLETE),
        (1000, 1000, 5, 2, "there seems to be no improvement", INCOMPLETE),
    ):
        searches = _both_starts(n1, n2, k1, k2)
        gains = [1 - _relative_runtimes(search).min() for search in searches]
        early = 1 - _stopped_early(searches[1]) / runtime(searches[1])
        computed = (
            f"small weights lower T by {gains[0]:.0%} (uniform) and {gains[1]:.0%} (stationary); "
            f"stopping the loopless walk early gains {early:.0%}"
        )
        yield Claim(f"K({n1},{n2}), {k1} + {k2} marks", says, computed, min(gains) > 0.03, finding)

    uniform_map, stationary_map = map(_relative_runtimes, _both_starts(1000, 1000, 3, 3))
    gaps = abs(uniform_map - stationary_map)
    yield Claim(
        "K(1000,1000), 3 + 3 marks",
        "the two starts give similar heatmaps, identical on the diagonal",
        f"they differ by {gaps.mean():.1e} on average, and by {gaps.diagonal().max():.0e} there",
        gaps.mean() < 0.01 and gaps.diagonal().max() < 1e-12,
    )
    search = _both_starts(1000, 1000, 5, 2)[0]
    gain = 1 - _relative_runtimes(search).min()
    yield Claim(
        "both sets",
        "(introduction) loops help only from the stationary start, with marks denser in one set",
        f"from the uniform start, K(1000,1000) with 5 + 2 marks gains {gain:.0%} in T",
        gain > 0.1,
        WRONG,
    )


def _both_starts(n1: int, n2: int, k1: int, k2: int) -> list[Search]:
    return [Search(n1, n2, range(k1), range(k2), start=start) for start in STARTS]


def _relative_runtimes(search: Search) -> np.ndarray:
    steps, heights = best_peaks(search, _WEIGHTS[:, None], _WEIGHTS)
    return steps / heights / (steps / heights)[0, 0]


def _stopped_early(search: Search) -> float:
    """The least T of the loopless walk, stopping anywhere up to its first peak."""
    loopless = search.with_weights(0, 0)
    curve = success_curve(loopless, first_peak(loopless).steps)
    return float((np.arange(len(curve)) / curve)[1:].min())
