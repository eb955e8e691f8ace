"""The paper's closed forms for k marks in one set.

All are asymptotic: they hold where both sizes are far above k and the weights, with an error that
falls as 1/sqrt(n) and is about 0.05 at n = 1000. In the formulas the marks are in X. A search
with its marks in Y is mirrored first, so "l1" means the weight in the marked set.
"""

from __future__ import annotations

from functools import cache
from math import acos, asin, cos, pi, sin, sqrt

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.search import Search


def theta(search: Search) -> float:
    """Return the angle by which a step rotates the state: sin^2 theta = k/n1 + 2 l1/n2, which must
    be <= 1.
    """
    n1, n2, k, l1, _ = _symbols(search)
    return arcsine_of_root(k / n1 + 2 * l1 / n2)


def phi(search: Search) -> float:
    """Return the angle of the alternating part: sin^2 phi = sin^2 theta + 2 l2/n1, which must be <=
    1.
    """
    n1, n2, k, l1, l2 = _symbols(search)
    return arcsine_of_root(k / n1 + 2 * l1 / n2 + 2 * l2 / n1)


def eigensystem(search: Search) -> tuple[np.ndarray, np.ndarray]:
    """Return the seven eigenvalues, and the eigenvectors as rows over ``BASIS_7D``. Needs l1 > 0.

    The vectors are of order zero, and the two with eigenvalue -1 are not orthogonal.
    """
    n1, n2, k, l1, l2 = _symbols(search)
    if not l1:
        raise InputError("search", "the eigenvectors need a loop weight above 0 in the marked set")
    r, q = l1 * n1 / (k * n2), l2 / k
    u, v, w = 1j * sqrt(0.5 + 0.25 / r), sqrt(0.25 / r), 1j * sqrt(r + q + 0.5)
    h = sqrt(0.5)
    vectors = np.array(
        [
            [1, 0, 0, 0, -sqrt(r), -sqrt(r), 0],
            [1, u, -u, 0, v, v, 0],
            [1, -u, u, 0, v, v, 0],
            [0, 1, 1, 0, 0, 0, 1 / sqrt(r)],
            [0, 0, 0, 1, 0, 0, sqrt(q / r)],
            [0, h, h, sqrt(2 * q), -w, w, -sqrt(2 * r)],
            [0, h, h, sqrt(2 * q), w, -w, -sqrt(2 * r)],
        ]
    )
    slow, fast = np.exp(1j * theta(search)), np.exp(1j * phi(search))
    values = np.array([1, slow.conjugate(), slow, -1, -1, -fast, -fast.conjugate()])
    return values, vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def probability(search: Search, t: ArrayLike) -> np.ndarray:
    """p(t) for either start and any small weights. From the uniform start, t must be whole."""
    n1, n2, k, l1, l2 = _symbols(search)
    t = np.asarray(t)
    angle, rate = theta(search) * t, k * n2 + 2 * l1 * n1
    if search.start == "stationary":
        shape = 6 * l1 * n1 + k * n2 + (k * n2 - 2 * l1 * n1) * np.cos(angle)
        return k * n2 * shape / rate**2 * np.sin(angle / 2) ** 2
    total, gap = sqrt(n1) + sqrt(n2), sqrt(n1) - sqrt(n2)
    smooth = total * np.sin(angle) / sqrt(rate)
    zigzag = (1 - 2 * (t % 2)) * gap * np.sin(phi(search) * t) / sqrt(rate + 2 * l2 * n2)
    on_edges = sqrt(k * n2) / 2 * (smooth + zigzag)
    on_loops = sqrt(k * l1 * n1 * n2) * total / rate * (np.cos(angle) - 1)
    return (on_edges**2 + on_loops**2) / (n1 + n2)


def has_peak_formula(search: Search) -> bool:
    """Return whether ``peak_time`` and ``peak_probability`` cover these weights."""
    l1 = _symbols(search)[3]
    return search.start == "stationary" or abs(l1 / best_l1(search) - 1) < 1e-9


def peak_time(search: Search) -> float:
    """t*. From the uniform start it needs the best l1; from the stationary one, any small l1.

    It is pi/theta, except from the stationary start with l1 <= k n2 / (6 n1), where the peak
    comes earlier. The paper misprints that branch, with l1 n2 for l1 n1.
    """
    n1, n2, k, l1, _ = _peak_symbols(search)
    if 6 * l1 * n1 < k * n2:
        return acos(4 * l1 * n1 / (2 * l1 * n1 - k * n2)) / theta(search)
    return pi / theta(search)


def peak_probability(search: Search) -> float:
    """p* = p(t*), in the same range and with the same two branches as ``peak_time``."""
    n1, n2, k, l1, l2 = _peak_symbols(search)
    if search.start == "uniform":
        ratio = sqrt(1 + l2 / k)
        return _uniform_peak(n1, n2, (sin(pi * ratio) / ratio) ** 2)
    if 6 * l1 * n1 < k * n2:
        return k * n2 / (2 * k * n2 - 4 * l1 * n1)
    return 8 * k * l1 * n1 * n2 / (2 * l1 * n1 + k * n2) ** 2


def best_l1(search: Search) -> float:
    """k n2 / (2 n1). From the stationary start it lifts p* to 1, whatever l2."""
    n1, n2, k, _, _ = _symbols(search)
    return k * n2 / (2 * n1)


def best_l2(search: Search) -> float:
    """Return the l2 that maximises p* from the uniform start with the best l1: about 1.0458 k."""
    return ((_first_tangent_fixed_point() / pi) ** 2 - 1) * _symbols(search)[2]


def peak_bounds(search: Search) -> tuple[float, float]:
    """Return the least and the most p* over l2, from the uniform start with the best l1."""
    n1, n2, *_ = _symbols(search)
    root = _first_tangent_fixed_point()
    return _uniform_peak(n1, n2, 0), _uniform_peak(n1, n2, (pi * sin(root) / root) ** 2)


def loops_help(search: Search) -> bool:
    """Return whether the best l1 gives a higher p* than no loops, for every small l2.

    Always, from the stationary start. From the uniform one, while the smaller set is more than
    3 - 2 sqrt 2 of the larger; the paper states this for n1 > n2 only.
    """
    n1, n2, *_ = _symbols(search)
    return search.start == "stationary" or min(n1, n2) > (3 - 2 * sqrt(2)) * max(n1, n2)


def helpful_l1_limit(search: Search) -> float:
    """From the stationary start, p* beats the loopless 1/2 for every l1 between 0 and this."""
    return (3 + 2 * sqrt(2)) * best_l1(search)


def loopless_peak_time(search: Search) -> float:
    """t* without loops, from either start: (pi/2) sqrt(n1/k)."""
    n1, _, k, _, _ = _symbols(search)
    return pi / 2 * sqrt(n1 / k)


def loopless_peak_probability(search: Search) -> float:
    """p* without loops: 1/2 from the stationary start, max(n1, n2)/(n1 + n2) from the uniform."""
    n1, n2, *_ = _symbols(search)
    return 0.5 if search.start == "stationary" else max(n1, n2) / (n1 + n2)


def arcsine_of_root(sine_squared: float) -> float:
    if sine_squared > 1:
        raise InputError("search", "the closed forms need marks and weights well below the sizes")
    return asin(sqrt(sine_squared))


def _uniform_peak(n1: int, n2: int, ripple: float) -> float:
    return ((sqrt(n1) + sqrt(n2)) ** 2 + ripple / 4 * (sqrt(n1) - sqrt(n2)) ** 2) / (2 * (n1 + n2))


@cache
def _first_tangent_fixed_point() -> float:
    """Return the root of x = tan x between pi and 3 pi / 2."""
    from scipy.optimize import brentq  # Planning must start quickly, and never comes here.

    return brentq(lambda x: x * cos(x) - sin(x), pi, 1.5 * pi, xtol=1e-14)


def _symbols(search: Search) -> tuple[int, int, int, float, float]:
    k1, k2 = search.counts
    if bool(k1) == bool(k2):
        raise InputError("search", "these closed forms need marks in exactly one set")
    if k1:
        return search.n1, search.n2, k1, search.l1, search.l2
    return search.n2, search.n1, k2, search.l2, search.l1


def _peak_symbols(search: Search) -> tuple[int, int, int, float, float]:
    if not has_peak_formula(search):
        raise InputError("search", "from the uniform start, the peak is known for the best l1 only")
    return _symbols(search)
