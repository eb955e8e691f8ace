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
    r"""Compute the angle by which a step rotates the state.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        The angle with :math:`\sin^2\theta = k/n_1 + 2 l_1/n_2`, which must not be above 1.

    Raises:
        ValueError: If the marks are not in exactly one set, or the marks or weights are too large
            for the formulas.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.theta(search), 4)
        0.0775
    """
    n1, n2, k, l1, _ = _symbols(search)
    return arcsine_of_root(k / n1 + 2 * l1 / n2)


def phi(search: Search) -> float:
    r"""Compute the angle of the part of the state that alternates from step to step.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        The angle with :math:`\sin^2\phi = \sin^2\theta + 2 l_2/n_1`, which must not be above 1.

    Raises:
        ValueError: If the marks are not in exactly one set, or the marks or weights are too large
            for the formulas.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.phi(search), 4)
        0.0775
    """
    n1, n2, k, l1, l2 = _symbols(search)
    return arcsine_of_root(k / n1 + 2 * l1 / n2 + 2 * l2 / n1)


def eigensystem(search: Search) -> tuple[np.ndarray, np.ndarray]:
    """Compute the eigenvalues and eigenvectors of a step. The weight l1 must be above 0.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        The seven eigenvalues, and the eigenvectors as rows over the basis of ``subspace``. The
        vectors are of order zero, and the two with eigenvalue -1 are not orthogonal.

    Raises:
        ValueError: If the marks are not in exactly one set; the marks or weights are too large for
            the formulas; or the marks have no loop.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> len(one_set.eigensystem(search)[0])
        7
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
    """Compute the success probability, for either start and any small weights.

    Args:
        search: A search with marks in exactly one set.
        t: The step count, or an array of them. From the uniform start, they must be whole.

    Returns:
        :math:`p(t)`, in the shape of ``t``.

    Raises:
        ValueError: If the marks are not in exactly one set, or the marks or weights are too large
            for the formulas.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(float(one_set.probability(search, 20)), 4)
        0.517
    """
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
    r"""Compute the step count of the peak.

    From the uniform start this needs the best l1. From the stationary one, any small l1 will do.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        :math:`t_* = \pi/\theta`, except from the stationary start with :math:`6 l_1 n_1 < k n_2`,
        where the peak comes earlier. The paper misprints that branch, with l1 n2 for l1 n1.

    Raises:
        ValueError: If the marks are not in exactly one set; the marks or weights are too large for
            the formulas; or the start is uniform and l1 is not the best.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.peak_time(search), 4)
        40.5172
    """
    n1, n2, k, l1, _ = _peak_symbols(search)
    if 6 * l1 * n1 < k * n2:
        return acos(4 * l1 * n1 / (2 * l1 * n1 - k * n2)) / theta(search)
    return pi / theta(search)


def peak_probability(search: Search) -> float:
    """Compute the height of the peak, in the same range as :func:`peak_time`.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        :math:`p_* = p(t_*)`.

    Raises:
        ValueError: If the marks are not in exactly one set, or the start is uniform and l1 is not
            the best.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.peak_probability(search), 4)
        0.9969
    """
    n1, n2, k, l1, l2 = _peak_symbols(search)
    if search.start == "uniform":
        ratio = sqrt(1 + l2 / k)
        return _uniform_peak(n1, n2, (sin(pi * ratio) / ratio) ** 2)
    if 6 * l1 * n1 < k * n2:
        return k * n2 / (2 * k * n2 - 4 * l1 * n1)
    return 8 * k * l1 * n1 * n2 / (2 * l1 * n1 + k * n2) ** 2


def best_l1(search: Search) -> float:
    """Compute the weight that lifts the peak to 1 from the stationary start, whatever l2 is.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        :math:`k n_2 / (2 n_1)`.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.best_l1(search), 4)
        1.2
    """
    n1, n2, k, _, _ = _symbols(search)
    return k * n2 / (2 * n1)


def best_l2(search: Search) -> float:
    """Compute the l2 with the highest peak, from the uniform start with the best l1.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        About :math:`1.0458 k`.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.best_l2(search), 4)
        3.1372
    """
    return ((_first_tangent_fixed_point() / pi) ** 2 - 1) * _symbols(search)[2]


def peak_bounds(search: Search) -> tuple[float, float]:
    """Compute how far l2 can move the peak, from the uniform start with the best l1.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        The lowest and the highest peak.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> [round(peak, 4) for peak in one_set.peak_bounds(search)]
        [0.9969, 0.9973]
    """
    n1, n2, *_ = _symbols(search)
    root = _first_tangent_fixed_point()
    return _uniform_peak(n1, n2, 0), _uniform_peak(n1, n2, (pi * sin(root) / root) ** 2)


def loops_help(search: Search) -> bool:
    r"""Tell whether the best l1 gives a higher peak than no loops, for every small l2.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        True from the stationary start. From the uniform one, whether the smaller set is more than
        :math:`3 - 2\sqrt2` of the larger. The paper states this for n1 > n2 only.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> one_set.loops_help(search)
        True
    """
    n1, n2, *_ = _symbols(search)
    return search.start == "stationary" or min(n1, n2) > (3 - 2 * sqrt(2)) * max(n1, n2)


def helpful_l1_limit(search: Search) -> float:
    r"""Compute the l1 up to which loops raise the peak above 1/2, from the stationary start.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        :math:`3 + 2\sqrt2` times the best l1.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.helpful_l1_limit(search), 4)
        6.9941
    """
    return (3 + 2 * sqrt(2)) * best_l1(search)


def loopless_peak_time(search: Search) -> float:
    r"""Compute the step count of the peak without loops, from either start.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        :math:`(\pi/2) \sqrt{n_1/k}`.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.loopless_peak_time(search), 4)
        28.6787
    """
    n1, _, k, _, _ = _symbols(search)
    return pi / 2 * sqrt(n1 / k)


def loopless_peak_probability(search: Search) -> float:
    r"""Compute the height of the peak without loops.

    Args:
        search: A search with marks in exactly one set.

    Returns:
        1/2 from the stationary start, and :math:`\max(n_1, n_2)/(n_1 + n_2)` from the uniform one.

    Raises:
        ValueError: If the marks are not in exactly one set.

    Example:
        >>> search = Search(1000, 800, marked_x=range(3))
        >>> round(one_set.loopless_peak_probability(search), 4)
        0.5556
    """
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
