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
    """sin^2 theta = 4 (k + l) / N, which must be <= 1."""
    size, k, weight = _symbols(search)
    return arcsine_of_root(4 * (k + weight) / size)


def phi(search: Search) -> float:
    """sin^2 phi = 4 l / N, which must be <= 1."""
    size, _, weight = _symbols(search)
    return arcsine_of_root(4 * weight / size)


def eigensystem(search: Search) -> tuple[np.ndarray, np.ndarray]:
    """Return the six eigenvalues near 1, and their eigenvectors as rows over ``BASIS_12D``. Needs l
    > 0.

    The vectors are of order zero, and the two with eigenvalue 1 are not orthogonal.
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
    """p(t)."""
    _, k, weight = _symbols(search)
    angle = theta(search) * np.asarray(t)
    shape = 2 * k + 3 * weight - weight * np.cos(angle)
    return k * shape / (2 * (k + weight) ** 2) * np.sin(angle / 2) ** 2


def peak_time(search: Search) -> float:
    """t* = (pi/2) sqrt(N / (k + l))."""
    size, k, weight = _symbols(search)
    return pi / 2 * sqrt(size / (k + weight))


def peak_probability(search: Search) -> float:
    """p* = k (k + 2 l) / (k + l)^2: 1 without loops, and less with them."""
    _, k, weight = _symbols(search)
    return 1 - (weight / (k + weight)) ** 2


def total_runtime(search: Search) -> float:
    """T = t* / p*."""
    return peak_time(search) / peak_probability(search)


def best_weight(search: Search) -> float:
    """l = k/2, which minimises T."""
    return _symbols(search)[1] / 2


def _symbols(search: Search) -> tuple[int, int, float]:
    if not applies_to(search):
        raise InputError("search", "these closed forms need equal sizes, weights and mark counts")
    return sum(search.sizes), sum(search.counts), search.l1
