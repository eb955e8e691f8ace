"""The paper's matrices and start states, entry by entry as it prints them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import sqrt

import numpy as np

from lackwalk.problems.search import Search
from lackwalk.reference.invariant import BASIS_7D, BASIS_12D

Rows = Mapping[str, Mapping[str, float]]


def step_7d(search: Search) -> np.ndarray:
    (n1, n2), (l1, l2), (k, _) = search.sizes, search.weights, search.counts
    x, y = n2 + l1, n1 + l2
    edge, ab, ac, bc = (
        2 * sqrt(n2 * l1),
        2 * sqrt(l2 * k),
        2 * sqrt(k * (n1 - k)),
        2 * sqrt(l2 * (n1 - k)),
    )
    rows = {
        "aa": {"aa": (n2 - l1) / x, "ab": -edge / x},
        "ab": {"ba": (2 * k - n1 - l2) / y, "bb": ab / y, "bc": ac / y},
        "ba": {"aa": -edge / x, "ab": (l1 - n2) / x},
        "bb": {"ba": ab / y, "bb": (l2 - n1) / y, "bc": bc / y},
        "bc": {"cb": (n2 - l1) / x, "cc": edge / x},
        "cb": {"ba": ac / y, "bb": bc / y, "bc": (n1 - 2 * k - l2) / y},
        "cc": {"cb": edge / x, "cc": (l1 - n2) / x},
    }
    return _matrix(BASIS_7D, rows)


def step_12d(search: Search) -> np.ndarray:
    (n1, n2), (l1, l2), (k1, k2) = search.sizes, search.weights, search.counts
    x, y = n2 + l1, n1 + l2
    bl, dl, bd = (2 * sqrt(v) / x for v in (k2 * l1, l1 * (n2 - k2), k2 * (n2 - k2)))
    al, cl, ac = (2 * sqrt(v) / y for v in (k1 * l2, l2 * (n1 - k1), k1 * (n1 - k1)))
    rows = {
        "aa": {"aa": (n2 - l1) / x, "ab": -bl, "ad": -dl},
        "ab": {"ba": (n1 + l2 - 2 * k1) / y, "bb": -al, "bc": -ac},
        "ad": {"da": (2 * k1 - n1 - l2) / y, "dc": ac, "dd": al},
        "ba": {"aa": -bl, "ab": (n2 + l1 - 2 * k2) / x, "ad": -bd},
        "bb": {"ba": -al, "bb": (n1 - l2) / y, "bc": -cl},
        "bc": {"cb": (2 * k2 - n2 - l1) / x, "cc": bl, "cd": bd},
        "cb": {"ba": -ac, "bb": -cl, "bc": (2 * k1 + l2 - n1) / y},
        "cc": {"cb": bl, "cc": (l1 - n2) / x, "cd": dl},
        "cd": {"da": ac, "dc": (n1 - 2 * k1 - l2) / y, "dd": cl},
        "da": {"aa": -dl, "ab": -bd, "ad": (2 * k2 + l1 - n2) / x},
        "dc": {"cb": bd, "cc": dl, "cd": (n2 - 2 * k2 - l1) / x},
        "dd": {"da": al, "dc": cl, "dd": (l2 - n1) / y},
    }
    return _matrix(BASIS_12D, rows)


def first_order_7d(search: Search) -> np.ndarray:
    """Return U0 + U1 of the first appendix."""
    k, _, l12, l21 = _small_terms(search)
    rows = {
        "aa": {"aa": 1, "ab": -l12},
        "ab": {"ba": -1, "bc": k},
        "ba": {"aa": -l12, "ab": -1},
        "bb": {"bb": -1, "bc": l21},
        "bc": {"cb": 1, "cc": l12},
        "cb": {"ba": k, "bb": l21, "bc": 1},
        "cc": {"cb": l12, "cc": -1},
    }
    return _matrix(BASIS_7D, rows)


def first_order_12d(search: Search) -> np.ndarray:
    """Return U0 + U1 of the second appendix."""
    k1, k2, l12, l21 = _small_terms(search)
    rows = {
        "aa": {"aa": 1, "ad": -l12},
        "ab": {"ba": 1, "bc": -k1},
        "ad": {"da": -1, "dc": k1},
        "ba": {"ab": 1, "ad": -k2},
        "bb": {"bb": 1, "bc": -l21},
        "bc": {"cb": -1, "cd": k2},
        "cb": {"ba": -k1, "bb": -l21, "bc": -1},
        "cc": {"cc": -1, "cd": l12},
        "cd": {"da": k1, "dc": 1, "dd": l21},
        "da": {"aa": -l12, "ab": -k2, "ad": -1},
        "dc": {"cb": k2, "cc": l12, "cd": 1},
        "dd": {"dc": l21, "dd": -1},
    }
    return _matrix(BASIS_12D, rows)


def start(search: Search) -> np.ndarray:
    """Return |s> or |sigma>, over the 7D or the 12D basis."""
    (n1, n2), (l1, l2), (k1, k2) = search.sizes, search.weights, search.counts
    members = {"a": k1, "b": k2 or n2, "c": n1 - k1, "d": n2 - k2}
    squares = []
    for tail, head in map(list, BASIS_12D if k2 else BASIS_7D):
        weight, degree = (l1, n2 + l1) if tail in "ac" else (l2, n1 + l2)
        arcs = members[tail] * (weight if tail == head else members[head])
        if search.start == "uniform":
            squares.append(arcs / degree / (n1 + n2))
        else:
            squares.append(arcs / (2 * n1 * n2 + l1 * n1 + l2 * n2))
    return np.sqrt(squares)


def start_in_eigenvectors(search: Search) -> list[complex]:
    """Return the coefficients a, b, c, ... of the start in the asymptotic eigenvectors."""
    (n1, n2), (l1, _), k = search.sizes, search.weights, sum(search.counts)
    rate, size = 2 * l1 * n1 + k * n2, n1 + n2
    if all(search.counts):
        a, scale = k / (2 * sqrt(k * (k + l1))), -sqrt(2) * (k + l1)
        return [a, a, 0, 0, sqrt(l1 * (k + 2 * l1)) / scale, k / scale]
    if search.start == "uniform":
        b = (sqrt(k) * n2 + sqrt(k * n1 * n2)) / (2 * sqrt(size * rate))
        f = 1j * (sqrt(n2) - sqrt(n1)) / (2 * sqrt(size))
        return [-(sqrt(n1) + sqrt(n2)) * sqrt(l1 * n1 / (size * rate)), b, b, 0, 0, f, -f]
    b = sqrt(k * n2 / (2 * rate))
    return [-sqrt(2 * l1 * n1 / rate), b, b, 0, 0, 0, 0]


def _small_terms(search: Search) -> list[float]:
    (n1, n2), (l1, l2), (k1, k2) = search.sizes, search.weights, search.counts
    return [2 * sqrt(ratio) for ratio in (k1 / n1, k2 / n2, l1 / n2, l2 / n1)]


def _matrix(basis: Sequence[str], rows: Rows) -> np.ndarray:
    return np.array([[rows[row].get(column, 0.0) for column in basis] for row in basis])
