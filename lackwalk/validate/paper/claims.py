"""The table of the paper's claims. Nothing is computed until a row is checked."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from math import sqrt

import numpy as np

from lackwalk.problems.search import Search
from lackwalk.reference import first_peak, one_set, success_curve, success_probability, symmetric
from lackwalk.reference.peak import best_peaks
from lackwalk.validate.paper import measures as m
from lackwalk.validate.paper.checking import INCOMPLETE, MISPRINT, WRONG, Row

UNIFORM, STATIONARY = m.both_starts(Search(1000, 800, range(3)))
LOPSIDED, MIRRORED = Search(1000, 100, range(3)), Search(1000, 10_000, range(3))
REGULAR = Search(10**6, 10**6, range(3))
SYMMETRIC = Search(1000, 1000, range(5), range(5), l1=5, l2=5)
HUGE_LOPSIDED, HUGE_SYMMETRIC = m.grown(LOPSIDED, 10_000), m.grown(SYMMETRIC, 10_000)
GENERIC = [search.with_weights(0.7, 2.3) for search in (UNIFORM, STATIONARY)]
FAINT_LOOPS = Search(10**6, 10**5, range(3), l1=0.03, start="stationary")
SLOWER = Search(10**6, 300_000, range(3))
_PEAK_ERROR = m.peak_error(one_set.peak_time, one_set.peak_probability)
_LOOPLESS_ERROR = m.peak_error(one_set.loopless_peak_time, one_set.loopless_peak_probability)


def _marked(n1: int, n2: int, k1: int, k2: int) -> Search:
    return Search(n1, n2, range(k1), range(k2), start="stationary")


def _name(search: Search) -> str:
    return "{}, {} + {} marks".format(search.name, *search.counts)


DENSE, EQUAL = _marked(500, 1500, 5, 2), _marked(1000, 1000, 3, 3)


def _exact(topic: str, says: str, search: Search, error: m.Error) -> Row:
    """An exact claim holds if its error is no more than rounding."""
    return Row(
        topic, says, lambda: [error(search)], "largest difference {:.1e}", lambda e: e < 1e-13
    )


def _asymptotic(topic: str, says: str, search: Search, error: m.Error) -> Row:
    """An asymptotic claim holds if its error falls about as 1/sqrt(n), or faster."""
    return Row(
        topic,
        says,
        lambda: [error(m.grown(search, scale)) for scale in (1, 100, 10_000)],
        "error {:.1e}, {:.1e}, {:.1e} on " + f"{search.name} times 1, 100, 10000",
        lambda *errors: (
            errors[-1] < 2e-3 and all(b < max(a / 4, 1e-9) for a, b in pairwise(errors))
        ),
    )


def _on_subspace(name: str, search: Search) -> list[Row]:
    stays = "the walk stays in it, from either start (against all arcs of K(9,7))"
    expands = "U is the appendix's U0 + U1, to first order"
    return [
        _exact(f"{name} subspace", stays, search, m.subspace_error),
        _exact(f"{name} matrix", "U is the printed matrix", search, m.matrix_error),
        _exact(f"{name} starts", "|s> and |sigma> are the printed vectors", search, m.start_error),
        _asymptotic(f"{name} matrix", expands, search, m.beyond_first_order),
    ]


def _printed_peak(search: Search, height: float) -> Row:
    return Row(
        "printed numbers",
        f"{search.name}, l1 = {search.l1:g}, l2 = {search.l2:g}: t* = 41, p* = {height}",
        lambda: (
            one_set.peak_time(search),
            one_set.peak_probability(search),
            success_probability(search, 41),
        ),
        "asymptotic {:.1f} and {:.6f}; exact p(41) = {:.6f}",
        lambda time, formula, _: round(time) == 41 and abs(formula - height) < 5e-6,
    )


def _on_best_weights(search: Search) -> list[Row]:
    return [
        Row(
            "best l1",
            f"from the {search.start} start, K(1000,800) peaks highest at l1 = k n2 / 2 n1 = 1.2",
            lambda: [m.SMALL_WEIGHTS[best_peaks(search, m.SMALL_WEIGHTS, 0)[1].argmax()]],
            "highest at l1 = {:g}, in steps of 0.1",
            lambda best: abs(best - one_set.best_l1(search)) < 0.05,
        ),
        Row(
            "l2",
            f"from the {search.start} start, a small l2 hardly matters there",
            lambda: [np.ptp(best_peaks(search, 1.2, m.SMALL_WEIGHTS)[1])],
            "p* varies by {:.1e} for l2 from 0 to 10",
            lambda spread: spread < 0.01,
        ),
    ]


def _faster_by_root_two(says: str, search: Search) -> Row:
    shows = "T is {:.4f} times the loopless T on " + search.name
    return Row(
        "loops help",
        says,
        lambda: [m.slowdown(search)],
        shows,
        lambda ratio: abs(ratio - sqrt(0.5)) < 2e-3,
    )


def _on_speedup(search: Search, faster: tuple[int, int], slower: tuple[int, int]) -> list[Row]:
    return [
        Row(
            _name(search),
            "loops lower T from the stationary start, and hardly from the uniform one",
            lambda: (
                m.best_gains(search)
                + [np.mean(m.relative_runtimes(s) < 1) for s in m.both_starts(search)]
            ),
            "over weights 0 to 30, T falls at best by {1:.0%} and {0:.0%}, at {3:.0%} and {2:.0%} "
            "of the points",
            lambda uniform, stationary, *_: stationary > 0.15 and uniform < 0.1,
        ),
        Row(
            _name(search),
            f"from the stationary start, weights {faster} beat no loops and {slower} do not",
            lambda: [m.runtime(search.with_weights(*pair)) for pair in (faster, (0, 0), slower)],
            "T = {:.1f}, {:.1f} without loops, {:.1f}",
            lambda first, loopless, last: first <= loopless <= last,
        ),
    ]


def _no_speedup(search: Search, says: str, finding: str) -> Row:
    return Row(
        _name(search),
        says,
        lambda: [*m.best_gains(search), 1 - m.stopped_early(search) / m.runtime(search)],
        "small weights lower T by {:.0%} (uniform) and {:.0%} (stationary); stopping the loopless "
        "walk early gains {:.0%}",
        lambda uniform, stationary, _: min(uniform, stationary) > 0.03,
        finding,
    )


def _gaps_between_heatmaps() -> tuple[float, float]:
    gaps = abs(np.subtract(*map(m.relative_runtimes, m.both_starts(EQUAL))))
    return gaps.mean(), gaps.diagonal().max()


_OPERATORS = [
    *_on_subspace("7D", GENERIC[0]),
    *_on_subspace("12D", Search(500, 1500, range(5), range(2), l1=1.7, l2=4.1)),
    Row(
        "starts",
        "without marks |sigma> is stationary, and on an irregular graph |s> is not",
        lambda: [*map(m.movement, m.both_starts(Search(9, 4, l1=0.7, l2=2.3)))],
        "a step on K(9,4) moves them by {1:.1e} and {0:.2f}",
        lambda uniform, stationary: stationary < 1e-14 and uniform > 0.1,
    ),
    _asymptotic(
        "7D eigensystem",
        "7 asymptotic eigenvectors, with eigenvalues 1, exp(+-i theta), -1, -exp(+-i phi)",
        GENERIC[0],
        m.eigen_error,
    ),
    _asymptotic(
        "12D eigensystem",
        "6 asymptotic eigenvectors, with eigenvalues 1, exp(+-i theta), exp(+-i phi), when "
        "symmetric",
        SYMMETRIC.with_weights(3, 3),
        m.eigen_error,
    ),
    *(
        _asymptotic(
            "expansions",
            f"the {name} start is the printed sum a, b, c, ... of those eigenvectors",
            search,
            m.expansion_error,
        )
        for name, search in (
            ("uniform", GENERIC[0]),
            ("stationary", GENERIC[1]),
            ("symmetric", SYMMETRIC.with_weights(3, 3)),
        )
    ),
    Row(
        "starts",
        "|s> = |sigma> when n1 = n2",
        lambda: [m.gap_between_starts(Search(1000, 1000, [0], l1=5, l2=l2)) for l2 in (5, 0)],
        "only if l1 = l2 too: on K(1000,1000) they differ by {:.0e} at weights 5, 5 and by {:.1e} "
        "at 5, 0",
        lambda equal, unequal: equal < 1e-14 and unequal > 1e-4,
        INCOMPLETE,
    ),
]

_ONE_SET = [
    *(
        _asymptotic(
            f"{search.start} p(t)",
            "p(t) has the printed closed form",
            search,
            m.curve_error(one_set.probability),
        )
        for search in GENERIC
    ),
    *(
        _asymptotic(f"{search.start} peak", says, search, _PEAK_ERROR)
        for says, search in (
            ("t* = pi sqrt(n1/2k) and p* = (sqrt n1 + sqrt n2)^2 / 2N at the best l1", UNIFORM),
            ("t* = pi/theta and p* = 1 at the best l1, whatever l2", replace(STATIONARY, l2=7)),
            ("p* = 1 however irregular the graph", replace(LOPSIDED, start="stationary")),
            (
                "p* = 8 k l1 n1 n2 / (2 l1 n1 + k n2)^2 for l1 above k n2 / 6 n1",
                replace(STATIONARY, l1=4),
            ),
            (
                "p* = k n2 / (2 k n2 - 4 l1 n1) for l1 below k n2 / 6 n1",
                replace(STATIONARY, l1=0.2),
            ),
        )
    ),
    *(
        _asymptotic(
            "loopless",
            f"p* = {height} from the {search.start} start",
            search.without_loops(),
            _LOOPLESS_ERROR,
        )
        for height, search in (("max(n1, n2)/N", UNIFORM), ("1/2", STATIONARY))
    ),
    _printed_peak(UNIFORM, 0.996904),
    _printed_peak(replace(UNIFORM, l2=10), 0.996915),
    _printed_peak(LOPSIDED, 0.78748),
    _printed_peak(replace(LOPSIDED, l2=3.13725), 0.812225),
    Row(
        "uniform peak",
        "on K(1000,100) too, the peak is at t* = pi/theta",
        lambda: (
            first_peak(HUGE_LOPSIDED),
            one_set.peak_probability(HUGE_LOPSIDED),
            one_set.peak_time(HUGE_LOPSIDED),
        ),
        "p(t*) is right, but on so lopsided a graph a higher peak comes first: at 10000 times the "
        "size, {0.probability:.4f} at step {0.steps} against {1:.4f} at {2:.0f}",
        lambda peak, height, time: peak.steps < 0.9 * time and peak.probability > height + 0.01,
        INCOMPLETE,
    ),
    *_on_best_weights(UNIFORM),
    *_on_best_weights(STATIONARY),
    Row(
        "best l2",
        "l2 = 1.0458 k maximises p(t*) from the uniform start",
        lambda: (
            one_set.best_l2(LOPSIDED) / 3,
            m.SMALL_WEIGHTS[m.heights_by_l2(HUGE_LOPSIDED).argmax()] / 3,
        ),
        "the equation gives {:.6f} k; the exact walk on K(1e7,1e6) {:.2f} k",
        lambda formula, exact: abs(formula - 1.0458) < 1e-4 and abs(exact - formula) < 0.1 / 3,
    ),
    Row(
        "bounds",
        "p* lies between its value at l2 = 0 and that plus 0.1164 (sqrt n1 - sqrt n2)^2 / 2N",
        lambda: m.bounds(HUGE_LOPSIDED),
        "factor {:.4f}; bounds {:.4f} and {:.4f}; exact {:.4f} to {:.4f}",
        lambda factor, low, high, least, most: (
            abs(factor - 0.1164) < 5e-5 and max(abs(least - low), abs(most - high)) < 1e-3
        ),
    ),
    Row(
        "loops help",
        "from the uniform start they raise p* on K(1000,800), but not on K(1000,100)",
        lambda: [m.height(each) for s in (UNIFORM, LOPSIDED) for each in (s, s.without_loops())],
        "K(1000,800): {:.3f} with loops, {:.3f} without; K(1000,100): {:.3f} with loops, {:.3f} "
        "without",
        lambda *heights: heights[0] > heights[1] and heights[2] < heights[3],
    ),
    Row(
        "loops help",
        "they raise p* when n2 > (3 - 2 sqrt 2) n1 = 0.172 n1",
        lambda: (
            *(m.gain(Search(10**6, n2, range(3))) for n2 in (160_000, 180_000)),
            *map(m.height, (MIRRORED, MIRRORED.without_loops())),
        ),
        "true for n1 > n2 (gain {:+.3f} at 0.16, {:+.3f} at 0.18), but n1 > 0.172 n2 is needed "
        "too. K(1000,10000): {:.3f} with loops, {:.3f} without",
        lambda below, above, looped, loopless: (
            above > 0 > below and looped < loopless and not one_set.loops_help(MIRRORED)
        ),
        INCOMPLETE,
    ),
    Row(
        "loops help",
        "(conclusion) under that condition the walk is faster",
        lambda: (m.slowdown(SLOWER), m.gain(SLOWER)),
        "the peak is higher but later: T is {:.2f} times the loopless T at n2 = 0.3 n1",
        lambda slowdown, gain: slowdown > 1.02 and gain > 0,
        WRONG,
    ),
    _faster_by_root_two("on a regular graph, T falls by a factor 1/sqrt 2", REGULAR),
    _faster_by_root_two(
        "from the stationary start they always make it faster",
        Search(10**6, 1000, range(3), start="stationary"),
    ),
    Row(
        "loops help",
        "on a regular graph p* > 1/2 for 0 < l1 < (3 + 2 sqrt 2) k / 2",
        lambda: [
            m.height(
                replace(REGULAR, l1=share * one_set.helpful_l1_limit(REGULAR), start="stationary")
            )
            for share in (0.01, 0.99, 1.01)
        ],
        "p* = {:.4f}, {:.4f}, {:.4f} at 0.01, 0.99 and 1.01 times that limit",
        lambda first, last, beyond: min(first, last) > 0.5 > beyond,
    ),
    Row(
        "oscillations",
        "on K(1000,100) l1 damps the loopless oscillations, and l2 damps them further",
        lambda: [
            m.largest_jump(LOPSIDED.with_weights(*w)) for w in ((0, 0), (0.15, 0), (0.15, 3.137))
        ],
        "largest jump in a step: {:.2f}, {:.2f}, {:.2f}",
        lambda loopless, with_l1, with_both: loopless > with_l1 > with_both,
    ),
    Row(
        "stationary peak",
        "for small l1, t* = acos(4 l1 n1 / (2 l1 n2 - k n2)) / theta (and dp/dt has 4 l1 n2)",
        lambda: (
            first_peak(FAINT_LOOPS).steps,
            one_set.peak_time(FAINT_LOOPS),
            m.misprinted_peak_time(FAINT_LOOPS),
        ),
        "l1 n1 is meant. K(1e6,1e5), l1 = 0.03: exact {}, corrected {:.1f}, as printed {:.1f}",
        lambda exact, corrected, printed: abs(corrected - exact) < 2 and abs(printed - exact) > 20,
        MISPRINT,
    ),
    Row(
        "figure 3a",
        "the caption gives l1 = 0, 0.05, 0.15, 0.25 for curves that rise to nearly 1",
        lambda: [m.height(replace(UNIFORM, l1=l1)) for l1 in (0.25, 1.2)],
        "those are figure 4a's weights, and reach {:.3f}; 0, 0.3, ..., 1.2 reach {:.3f}",
        lambda captioned, intended: captioned < 0.7 and intended > 0.99,
        MISPRINT,
    ),
]

_BOTH_SETS = [
    _asymptotic(
        "symmetric p(t)",
        "p(t) has the printed closed form",
        SYMMETRIC,
        m.curve_error(symmetric.probability),
    ),
    _asymptotic(
        "symmetric peak",
        "t* = (pi/2) sqrt(N/(k+l)) and p* = k (k+2l)/(k+l)^2",
        SYMMETRIC,
        m.peak_error(symmetric.peak_time, symmetric.peak_probability),
    ),
    Row(
        "printed numbers",
        "K(1000,1000), five marks a set, l = 5: t* = 18, p* = 0.889",
        lambda: [
            f(SYMMETRIC) for f in (symmetric.peak_time, symmetric.peak_probability, first_peak)
        ],
        "asymptotic {0:.1f} and {1:.6f}; exact {2.steps} and {2.probability:.6f}",
        lambda time, height, _: round(time) == 18 and abs(height - 0.889) < 5e-4,
    ),
    Row(
        "symmetric peak",
        "without loops p* is 1, and every weight lowers it",
        lambda: [best_peaks(HUGE_SYMMETRIC, m.WEIGHTS, m.WEIGHTS)[1]],
        "p* = {0[0]:.4f} at l = 0, {0[5]:.4f} at 5, {0[10]:.4f} at 10",
        lambda heights: heights[0] > 0.9999 and np.all(np.diff(heights) < 0),
    ),
    Row(
        "symmetric runtime",
        "T is least at l = k/2: 1.443 sqrt(N/k), against 1.571 without loops",
        lambda: (m.WEIGHTS[(t := m.symmetric_runtimes(HUGE_SYMMETRIC)).argmin()], t.min(), t[0]),
        "least at l = {:g} for k = 10: {:.3f}, against {:.3f}",
        lambda best, least, loopless: (
            best == symmetric.best_weight(HUGE_SYMMETRIC)
            and max(abs(least - 1.443), abs(loopless - 1.571)) < 2e-3
        ),
    ),
    Row(
        "symmetric runtime",
        "stopping the loopless walk early gains about as much",
        lambda: (
            m.stopped_early(HUGE_SYMMETRIC) / sqrt(sum(HUGE_SYMMETRIC.sizes) / 10),
            m.symmetric_runtimes(HUGE_SYMMETRIC).min(),
        ),
        "T = {:.3f} sqrt(N/k)",
        lambda early, with_loops: early <= with_loops,
    ),
    Row(
        "symmetric runtime",
        "(conclusion) in the symmetric case loops only worsen the search",
        lambda: [1 - (runtimes := m.symmetric_runtimes(HUGE_SYMMETRIC)).min() / runtimes[0]],
        "they lower p*, but T at the first peak falls by {:.0%}",
        lambda gain: gain > 0.05,
        INCOMPLETE,
    ),
    *_on_speedup(DENSE, (15, 5), (80, 80)),
    *_on_speedup(_marked(500, 1500, 3, 3), (10, 1), (30, 30)),
    Row(
        _name(DENSE),
        "without loops the second peak reaches 1, yet stopping at the first is faster",
        lambda: (*m.highest_peak(DENSE, 60), m.runtime(DENSE)),
        "{:.3f} at step {}: T = {:.1f} against {:.1f}",
        lambda height, _, at_second, at_first: height > 0.98 and at_second > at_first,
    ),
    Row(
        _name(DENSE),
        "weights (15, 100) evolve much like (15, 5)",
        lambda: [
            abs(
                np.subtract(*(success_curve(DENSE.with_weights(15, l2), 20) for l2 in (5, 100)))
            ).max()
        ],
        "at most {:.2f} apart up to step 20",
        lambda gap: gap < 0.15,
    ),
    _no_speedup(_marked(500, 1500, 2, 5), "there is no speedup from either start", WRONG),
    _no_speedup(EQUAL, "there seems to be no improvement", INCOMPLETE),
    _no_speedup(_marked(1000, 1000, 5, 2), "there seems to be no improvement", INCOMPLETE),
    Row(
        _name(EQUAL),
        "the two starts give similar heatmaps, identical on the diagonal",
        _gaps_between_heatmaps,
        "they differ by {:.1e} on average, and by {:.0e} there",
        lambda mean, on_diagonal: mean < 0.01 and on_diagonal < 1e-12,
    ),
    Row(
        "both sets",
        "(introduction) loops help only from the stationary start, with marks denser in one set",
        lambda: m.best_gains(_marked(1000, 1000, 5, 2))[:1],
        "from the uniform start, K(1000,1000) with 5 + 2 marks gains {:.0%} in T",
        lambda gain: gain > 0.1,
        WRONG,
    ),
]

CLAIMS = [*_OPERATORS, *_ONE_SET, *_BOTH_SETS]
