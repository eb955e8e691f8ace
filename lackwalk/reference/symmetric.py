"""The paper's closed forms for equal sizes, equal weights l, and k/2 marks in each set.

All are asymptotic: they hold where N = n1 + n2 is far above k and l. The two starts coincide.
With l = 0 they give the loopless baseline.
"""

from __future__ import annotations

from math import pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.search import Search
from lackwalk.reference.one_set import arcsine_of_root


def applies_to(search: Search) -> bool:
    """Return whether the two sets are alike, and marked."""
    k1, k2 = search.counts
    return search.n1 == search.n2 and search.l1 == search.l2 and k1 == k2 > 0


def theta(search: Search) -> float:
    r"""Compute the faster of the two angles by which a step rotates the state.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        The angle with :math:`\sin^2\theta = 4 (k + l) / N`, which must not be above 1.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets, or the marks
            or weights are too large for the formulas.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(symmetric.theta(search), 4)
        0.1555
    """
    size, k, weight = _symbols(search)
    return arcsine_of_root(4 * (k + weight) / size)


def phi(search: Search) -> float:
    r"""Compute the slower of the two angles by which a step rotates the state.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        The angle with :math:`\sin^2\phi = 4 l / N`, which must not be above 1.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets, or the marks
            or weights are too large for the formulas.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(symmetric.phi(search), 4)
        0.0633
    """
    size, _, weight = _symbols(search)
    return arcsine_of_root(4 * weight / size)


def eigensystem(search: Search) -> tuple[np.ndarray, np.ndarray]:
    """Compute the eigenvalues of a step that lie near 1. The weight must be above 0.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        Those six eigenvalues, and their eigenvectors as rows over the basis of ``subspace``. The
        vectors are of order zero, and the two with eigenvalue 1 are not orthogonal.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets; the marks or
            weights are too large for the formulas; or the marks have no loop.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> len(symmetric.eigensystem(search)[0])
        6
    """
    _, k, weight = _symbols(search)
    if not weight:
        raise InputError("search", "the eigenvectors need a loop weight above 0")
    r, u, h = sqrt(k / (2 * weight)), 1j * sqrt((k + weight) / (2 * weight)), 1j * sqrt(0.5)
    searching = np.array([1, r, u, r, 1, u, -u, 0, r, -u, r, 0])
    sloshing = np.array([1, 0, h, 0, -1, -h, h, 0, 0, -h, 0, 0])
    resting = [
        [1, 0, 0, 0, 1, 0, 0, 0, -1 / r, 0, -1 / r, 0],
        [0, 1, 0, 1, 0, 0, 0, 0, -1, 0, -1, 0],
    ]
    vectors = np.array([searching, searching.conj(), sloshing, sloshing.conj(), *resting])
    angles = np.array([-theta(search), theta(search), -phi(search), phi(search), 0, 0])
    return np.exp(1j * angles), vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def probability(search: Search, t: ArrayLike) -> np.ndarray:
    """Compute the success probability.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.
        t: The step count, or an array of them.

    Returns:
        :math:`p(t)`, in the shape of ``t``.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets, or the marks
            or weights are too large for the formulas.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(float(symmetric.probability(search, 20)), 4)
        0.972
    """
    _, k, weight = _symbols(search)
    angle = theta(search) * np.asarray(t)
    shape = 2 * k + 3 * weight - weight * np.cos(angle)
    return k * shape / (2 * (k + weight) ** 2) * np.sin(angle / 2) ** 2


def peak_time(search: Search) -> float:
    r"""Compute the step count of the peak.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        :math:`t_* = (\pi/2) \sqrt{N / (k + l)}`.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(symmetric.peak_time(search), 4)
        20.2789
    """
    size, k, weight = _symbols(search)
    return pi / 2 * sqrt(size / (k + weight))


def peak_probability(search: Search) -> float:
    """Compute the height of the peak, which is 1 without loops and less with them.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        :math:`p_* = k (k + 2 l) / (k + l)^2`.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(symmetric.peak_probability(search), 4)
        0.9722
    """
    _, k, weight = _symbols(search)
    return 1 - (weight / (k + weight)) ** 2


def total_runtime(search: Search) -> float:
    """Compute the expected number of steps, restarts included.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        :math:`T = t_* / p_*`.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(symmetric.total_runtime(search), 4)
        20.8583
    """
    return peak_time(search) / peak_probability(search)


def best_weight(search: Search) -> float:
    """Compute the weight with the lowest total runtime.

    Args:
        search: A search with equal sizes, numbers of marks and weights in both sets.

    Returns:
        :math:`k/2`.

    Raises:
        ValueError: If the sizes, weights or numbers of marks differ between the sets.

    Example:
        >>> search = Search(1000, 1000, range(5), range(5), l1=2, l2=2)
        >>> round(symmetric.best_weight(search), 4)
        5.0
    """
    return _symbols(search)[1] / 2


def _symbols(search: Search) -> tuple[int, int, float]:
    if not applies_to(search):
        raise InputError("search", "these closed forms need equal sizes, weights and mark counts")
    return sum(search.sizes), sum(search.counts), search.l1
