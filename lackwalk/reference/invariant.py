"""The walk in its invariant subspace, exact at any size.

Marked vertices of a set evolve alike, and so do unmarked ones, which leaves twelve classes of
arcs. A class with no arc in it holds no amplitude, so the 7D case needs no code of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.problems.arcs import CLASS_ARCS
from lackwalk.problems.search import Search, check_bipartite

BASIS_12D = ("aa", "ab", "ad", "ba", "bb", "bc", "cb", "cc", "cd", "da", "dc", "dd")
BASIS_7D = ("aa", "ab", "ba", "bb", "bc", "cb", "cc")

MARKED = np.array([arc[0] in "ab" for arc in CLASS_ARCS])
SHIFT = np.eye(12)[[CLASS_ARCS.index(arc[::-1]) for arc in CLASS_ARCS]]
ORACLE = np.diag(np.where(MARKED, -1.0, 1.0))


@dataclass(frozen=True, eq=False)
class Subspace:
    """The walk in its invariant subspace, which :func:`subspace` returns.

    Attributes:
        basis: The name of each basis state, in the paper's letters.
        step: The matrix of one step.
        start: The start state.
        marked: Which of the basis states count as success.

    Example:
        >>> small = subspace(Search(4, 4, marked_x=[2]))
        >>> round(float((small.start[small.marked] ** 2).sum()), 3)
        0.125
    """

    basis: Sequence[str]
    step: np.ndarray
    start: np.ndarray
    marked: np.ndarray


def subspace(search: Search) -> Subspace:
    """Reduce a search to its invariant subspace: 7 dimensions, or 12 if both sets hold marks.

    A basis state is named for the classes at the two ends of its arcs. In 12 dimensions, a is
    marked X, c unmarked X, b marked Y and d unmarked Y. In 7, a and c are the marked and unmarked
    vertices of the marked set, and b is the other set.

    Args:
        search: A ``Search`` of any size.

    Returns:
        The :class:`Subspace`.

    Raises:
        TypeError: For a ``GraphSearch``.

    Example:
        >>> subspace(Search(10**9, 10**9, marked_x=[5])).step.shape
        (7, 7)
    """
    check_bipartite(search, "another graph has no such subspace, so use reference.GraphWalk")
    k1, k2 = search.counts
    if k1 and k2:
        basis, letters = tuple(BASIS_12D), "abcd"
    else:
        basis, letters = tuple(BASIS_7D), "bcda" if k2 else "adcb"
    rename = str.maketrans("abcd", letters)
    rows = [CLASS_ARCS.index(arc.translate(rename)) for arc in basis]
    step, start = class_walk(search, *search.weights)
    return Subspace(basis, step[np.ix_(rows, rows)], start[rows], MARKED[rows])


def class_coin(search: Search, l1: ArrayLike, l2: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Return the coin and the start over ``CLASS_ARCS``, for weights of any (common) array
    shape.
    """
    weights = np.broadcast_arrays(np.asarray(l1, float), np.asarray(l2, float))
    shape = weights[0].shape
    coin, start = np.zeros((*shape, 12, 12)), np.zeros((*shape, 12))
    classes = [(k, n - k) for k, n in zip(search.counts, search.sizes, strict=True)]
    for side, weight in enumerate(weights):
        degree = (search.sizes[1 - side] + weight)[..., None]
        axis = np.sqrt(np.stack(np.broadcast_arrays(*classes[1 - side], weight), -1) / degree)
        vertex_amplitude = 1.0 if search.start == "uniform" else np.sqrt(degree)
        for place, members in enumerate(classes[side]):
            rows = slice(6 * side + 3 * place, 6 * side + 3 * place + 3)
            coin[..., rows, rows] = 2 * axis[..., :, None] * axis[..., None, :] - np.eye(3)
            start[..., rows] = members**0.5 * vertex_amplitude * axis
    start /= start.max(axis=-1, keepdims=True)  # The largest weights would overflow the norm.
    return coin, start / np.linalg.norm(start, axis=-1, keepdims=True)


def class_walk(search: Search, l1: ArrayLike, l2: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Return the step and the start over ``CLASS_ARCS``."""
    coin, start = class_coin(search, l1, l2)
    return SHIFT @ coin @ ORACLE, start


def success(states: np.ndarray) -> np.ndarray:
    """Return the success probability of each column.

    Dividing by the norm cancels rounding drift.
    """
    squares = states * states
    marked = MARKED.astype(float) @ squares
    return marked / (marked + (~MARKED).astype(float) @ squares)


def columns_apart(leap: np.ndarray, state: np.ndarray, count: int) -> np.ndarray:
    """Return the columns ``state, leap @ state, leap @ leap @ state, ...``, by doubling."""
    while state.shape[-1] < count:
        state = np.concatenate([state, leap @ state], axis=-1)
        leap = leap @ leap
    return state[..., :count]
