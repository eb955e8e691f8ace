"""Claims about marks in one set."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import acos, sqrt

import numpy as np

from lackwalk.problems.base import STARTS
from lackwalk.problems.search import Search
from lackwalk.reference import first_peak, one_set, success_curve, success_probability
from lackwalk.reference.peak import best_peaks
from lackwalk.validate.paper.claims import (
    INCOMPLETE,
    MISPRINT,
    WRONG,
    Claim,
    converges,
    curve_error,
    grown,
    peak_error,
    runtime,
)

UNIFORM = Search(1000, 800, range(3))
STATIONARY = replace(UNIFORM, start="stationary")
LOPSIDED = Search(1000, 100, range(3))

_PRINTED_PEAKS = (
    (UNIFORM, 0.996904),
    (replace(UNIFORM, l2=10), 0.996915),
    (LOPSIDED, 0.78748),
    (replace(LOPSIDED, l2=3.13725), 0.812225),
)


def claims() -> Iterator[Claim]:
    yield from _closed_forms()
    yield from _printed_numbers()
    yield from _best_weights()
    yield from _comparisons_with_no_loops()
    yield from _misprints()


def _closed_forms() -> Iterator[Claim]:
    for search in (UNIFORM, STATIONARY):
        says = "p(t) has the printed closed form"
        yield converges(
            f"{search.start} p(t)",
            says,
            search.with_weights(0.7, 2.3),
            curve_error(one_set.probability),
        )
    error = peak_error(one_set.peak_time, one_set.peak_probability)
    for says, search in (
        ("t* = pi sqrt(n1/2k) and p* = (sqrt n1 + sqrt n2)^2 / 2N at the best l1", UNIFORM),
        ("t* = pi/theta and p* = 1 at the best l1, whatever l2", replace(STATIONARY, l2=7)),
        ("p* = 1 however irregular the graph", replace(LOPSIDED, start="stationary")),
        (
            "p* = 8 k l1 n1 n2 / (2 l1 n1 + k n2)^2 for l1 above k n2 / 6 n1",
            replace(STATIONARY, l1=4),
        ),
        ("p* = k n2 / (2 k n2 - 4 l1 n1) for l1 below k n2 / 6 n1", replace(STATIONARY, l1=0.2)),
    ):
        yield converges(f"{search.start} peak", says, search, error)
    error = peak_error(one_set.loopless_peak_time, one_set.loopless_peak_probability)
    for height, search in (("max(n1, n2)/N", UNIFORM), ("1/2", STATIONARY)):
        yield converges(
            "loopless", f"p* = {height} from the {search.start} start", replace(search, l1=0), error
        )


def _printed_numbers() -> Iterator[Claim]:
    for search, height in _PRINTED_PEAKS:
        time, formula = one_set.peak_time(search), one_set.peak_probability(search)
        yield Claim(
            "printed numbers",
            f"K({search.n1},{search.n2}), l1 = {search.l1:g}, l2 = {search.l2:g}: "
            f"t* = 41, p* = {height}",
            f"asymptotic {time:.1f} and {formula:.6f}; "
            f"exact p(41) = {success_probability(search, 41):.6f}",
            round(time) == 41 and abs(formula - height) < 5e-6,
        )
    search = grown(LOPSIDED, 10_000)
    peak, formula = first_peak(search), one_set.peak_probability(search)
    yield Claim(
        "uniform peak",
        "on K(1000,100) too, the peak is at t* = pi/theta",
        f"p(t*) is right, but on so lopsided a graph a higher peak comes first: at 10000 times the "
        f"size, {peak.probability:.4f} at step {peak.steps} against {formula:.4f} at "
        f"{one_set.peak_time(search):.0f}",
        peak.steps < 0.9 * one_set.peak_time(search) and peak.probability > formula + 0.01,
        INCOMPLETE,
    )


def _best_weights() -> Iterator[Claim]:
    weights = np.linspace(0, 10, 101)
    for search in (UNIFORM, STATIONARY):
        heights = best_peaks(search, weights[:, None], weights)[1]
        best = weights[heights[:, 0].argmax()]
        yield Claim(
            "best l1",
            f"from the {search.start} start, K(1000,800) peaks highest at l1 = k n2 / 2 n1 = 1.2",
            f"highest at l1 = {best:g}, in steps of 0.1",
            abs(best - one_set.best_l1(search)) < 0.05,
        )
        spread = np.ptp(heights[12])
        says = f"from the {search.start} start, a small l2 hardly matters there"
        yield Claim("l2", says, f"p* varies by {spread:.1e} for l2 from 0 to 10", spread < 0.01)

    ratio = one_set.best_l2(LOPSIDED) / 3
    search = grown(LOPSIDED, 10_000)
    steps = round(one_set.peak_time(search))
    exact = np.array([success_probability(replace(search, l2=l2), steps) for l2 in weights])
    yield Claim(
        "best l2",
        "l2 = 1.0458 k maximises p(t*) from the uniform start",
        f"the equation gives {ratio:.6f} k; "
        f"the exact walk on K(1e7,1e6) {weights[exact.argmax()] / 3:.2f} k",
        abs(ratio - 1.0458) < 1e-4 and abs(weights[exact.argmax()] - 3 * ratio) < 0.1,
    )
    low, high = one_set.peak_bounds(search)
    factor = (high - low) * 2 * sum(search.sizes) / (sqrt(search.n1) - sqrt(search.n2)) ** 2
    yield Claim(
        "bounds",
        "p* lies between its value at l2 = 0 and that plus 0.1164 (sqrt n1 - sqrt n2)^2 / 2N",
        f"factor {factor:.4f}; bounds {low:.4f} and {high:.4f}; "
        f"exact {exact.min():.4f} to {exact.max():.4f}",
        abs(factor - 0.1164) < 5e-5
        and abs(exact.min() - low) < 1e-3
        and abs(exact.max() - high) < 1e-3,
    )


def _comparisons_with_no_loops() -> Iterator[Claim]:
    def heights(search: Search) -> tuple[float, float]:
        return first_peak(search).probability, first_peak(search.with_weights(0, 0)).probability

    def versus(search: Search) -> str:
        return "K({},{}): {:.3f} with loops, {:.3f} without".format(*search.sizes, *heights(search))

    def gain(search: Search) -> float:
        return float(np.subtract(*heights(search)))

    yield Claim(
        "loops help",
        "from the uniform start they raise p* on K(1000,800), but not on K(1000,100)",
        f"{versus(UNIFORM)}; {versus(LOPSIDED)}",
        gain(UNIFORM) > 0 > gain(LOPSIDED),
    )
    below, above, mirrored = (
        Search(n1, n2, range(3)) for n1, n2 in ((10**6, 160_000), (10**6, 180_000), (1000, 10_000))
    )
    yield Claim(
        "loops help",
        "they raise p* when n2 > (3 - 2 sqrt 2) n1 = 0.172 n1",
        f"true for n1 > n2 (gain {gain(below):+.3f} at 0.16, {gain(above):+.3f} at 0.18), but n1 > "
        f"0.172 n2 is needed too. {versus(mirrored)}",
        gain(above) > 0 > gain(below) and gain(mirrored) < 0 and not one_set.loops_help(mirrored),
        INCOMPLETE,
    )

    def speed(search: Search) -> float:
        return runtime(search) / runtime(search.with_weights(0, 0))

    slower = Search(10**6, 300_000, range(3))
    yield Claim(
        "loops help",
        "(conclusion) under that condition the walk is faster",
        f"the peak is higher but later: T is {speed(slower):.2f} times the loopless T "
        "at n2 = 0.3 n1",
        speed(slower) > 1.02 and gain(slower) > 0,
        WRONG,
    )
    regular = Search(10**6, 10**6, range(3))
    for says, search in (
        ("on a regular graph, T falls by a factor 1/sqrt 2", regular),
        (
            "from the stationary start they always make it faster",
            Search(10**6, 1000, range(3), start=STARTS[1]),
        ),
    ):
        computed = f"T is {speed(search):.4f} times the loopless T on K({search.n1},{search.n2})"
        yield Claim("loops help", says, computed, abs(speed(search) - sqrt(0.5)) < 2e-3)
    limit = one_set.helpful_l1_limit(regular)
    peaks = best_peaks(
        replace(regular, start="stationary"), limit * np.array([0.01, 0.99, 1.01]), 0
    )[1]
    yield Claim(
        "loops help",
        "on a regular graph p* > 1/2 for 0 < l1 < (3 + 2 sqrt 2) k / 2",
        "p* = {:.4f}, {:.4f}, {:.4f} at 0.01, 0.99 and 1.01 times that limit".format(*peaks),
        min(peaks[:2]) > 0.5 > peaks[2],
    )
    zigzags = [
        abs(np.diff(success_curve(LOPSIDED.with_weights(*w), 60))).max()
        for w in ((0, 0), (0.15, 0), (0.15, 3.137))
    ]
    yield Claim(
        "oscillations",
        "on K(1000,100) l1 damps the loopless oscillations, and l2 damps them further",
        "largest jump in a step: {:.2f}, {:.2f}, {:.2f}".format(*zigzags),
        zigzags[0] > zigzags[1] > zigzags[2],
    )


def _misprints() -> Iterator[Claim]:
    search = Search(10**6, 10**5, range(3), l1=0.03, start="stationary")
    (n1, n2), l1, k = search.sizes, search.l1, 3
    as_printed = acos(4 * l1 * n1 / (2 * l1 * n2 - k * n2)) / one_set.theta(search)
    exact, corrected = first_peak(search).steps, one_set.peak_time(search)
    yield Claim(
        "stationary peak",
        "for small l1, t* = acos(4 l1 n1 / (2 l1 n2 - k n2)) / theta (and dp/dt has 4 l1 n2)",
        f"l1 n1 is meant. K(1e6,1e5), l1 = 0.03: exact {exact}, "
        f"corrected {corrected:.1f}, as printed {as_printed:.1f}",
        abs(corrected - exact) < 2 and abs(as_printed - exact) > 20,
        MISPRINT,
    )
    captioned, intended = best_peaks(UNIFORM, [0.25, 1.2], 0)[1]
    yield Claim(
        "figure 3a",
        "the caption gives l1 = 0, 0.05, 0.15, 0.25 for curves that rise to nearly 1",
        f"those are figure 4a's weights, and reach {captioned:.3f}; "
        f"0, 0.3, ..., 1.2 reach {intended:.3f}",
        captioned < 0.7 and intended > 0.99,
        MISPRINT,
    )
