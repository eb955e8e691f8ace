"""S, C, Q and U as explicit sparse matrices over the arcs, for small graphs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import Arc, arcs_per_vertex, list_arcs
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import SIDES, Search
from lackwalk.reference.any_graph import GraphWalk
from lackwalk.reference.walk import MatrixFreeWalk

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_ENTRIES = 20_000_000


@dataclass(frozen=True, eq=False)
class ArcMatrices:
    """The operators of the walk as sparse matrices, which :func:`arc_matrices` returns.

    Attributes:
        arcs: The arc that each row and each column belongs to. For a ``GraphSearch``, that is the
            numbers of its tail and its head.
        oracle: The oracle Q.
        coin: The coin C.
        shift: The shift S.
        step: The step U = S C Q. With a ``ByStep`` coin, these four are those of the first step.
        period: The product of the steps of one period.
        start: The initial state.

    Example:
        >>> matrices = arc_matrices(Search(2, 2, marked_x=[1], l1=0))
        >>> matrices.oracle.diagonal().astype(int).tolist()
        [1, 1, -1, -1, 1, 1, 1, 1]
    """

    arcs: list[Any]
    oracle: csr_array
    coin: csr_array
    shift: csr_array
    step: csr_array
    period: csr_array
    start: np.ndarray


def arc_matrices(search: Problem) -> ArcMatrices:
    """Build the oracle, the coin, the shift and the step of a coined walk as matrices.

    Args:
        search: The problem.

    Returns:
        The :class:`ArcMatrices`.

    Raises:
        TypeError: For a ``ContinuousWalk``, which has no arcs.
        ValueError: If the coin would have more than twenty million entries.

    Example:
        >>> arc_matrices(Search(2, 2, marked_x=[1], l1=0)).step.shape
        (8, 8)
    """
    if isinstance(search, GraphSearch):
        return _on_any_graph(search)
    if not isinstance(search, Search):
        raise TypeError(f"search: must be a Search or a GraphSearch, not {type(search).__name__}")
    from scipy import sparse  # Planning must start quickly, and never comes here.

    search.check_bound()
    entries = sum(search.sizes[side] * arcs_per_vertex(search, side) ** 2 for side in SIDES)
    if entries > MAX_ENTRIES:
        raise InputError("search", f"its coin has {entries:,} entries; use MatrixFreeWalk")
    arcs = list(list_arcs(search))
    position = {arc: index for index, arc in enumerate(arcs)}
    turned = [
        position[arc if arc.head is None else Arc(1 - arc.side, arc.head, arc.tail)] for arc in arcs
    ]
    shift = sparse.csr_array((np.ones(len(arcs)), (turned, np.arange(len(arcs)))))
    marked = [set(search.marked(side)) for side in SIDES]
    signs = [-1.0 if arc.tail in marked[arc.side] else 1.0 for arc in arcs]
    oracle = sparse.diags_array(signs, format="csr")
    coins = [_vertex_coin(search, side) for side in SIDES]
    blocks = [coins[side] for side in SIDES for _ in range(search.sizes[side])]
    coin = sparse.csr_array(sparse.block_diag([sparse.coo_array(block) for block in blocks]))
    step = shift @ coin @ oracle
    return ArcMatrices(arcs, oracle, coin, shift, step, step, MatrixFreeWalk(search).start())


def _on_any_graph(search: GraphSearch) -> ArcMatrices:
    from scipy import sparse

    walk = GraphWalk(search)
    tails, firsts, size = walk.arcs.tails, walk.arcs.firsts, search.num_arcs
    counts, arcs = np.bincount(tails), np.arange(size)
    if (entries := int(counts @ counts)) > MAX_ENTRIES:
        raise InputError("search", f"its coin has {entries:,} entries; use GraphWalk")

    def by_vertex(apply: Callable[[np.ndarray, int], np.ndarray], done: int) -> csr_array:
        """The vertices do not mix, so one vector gives the same column of each one's block."""
        parts = []
        for place in range(counts.max()):
            column = apply(1.0 * (arcs - firsts[tails] == place), done)
            rows = np.flatnonzero(column)
            parts.append((column[rows], rows, firsts[tails[rows]] + place))
        values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
        return sparse.csr_array((values, (rows, columns)), (size, size))

    shift = sparse.csr_array((np.ones(size), (arcs, walk.shift(arcs))))
    oracle, coin = by_vertex(walk.oracle, 0), by_vertex(walk.coin, 0)
    step = period = shift @ coin @ oracle
    for done in range(1, search.period):
        period = shift @ by_vertex(walk.coin, done) @ by_vertex(walk.oracle, done) @ period
    ends = [*zip(tails.tolist(), walk.arcs.heads.tolist(), strict=True)]
    return ArcMatrices(ends, oracle, coin, shift, step, period, walk.start())


def _vertex_coin(search: Search, side: int) -> np.ndarray:
    edges, weight = search.sizes[1 - side], search.weights[side]
    axis = np.sqrt(np.array([1.0] * edges + ([weight] if weight > 0 else [])) / (edges + weight))
    return 2 * np.outer(axis, axis) - np.eye(len(axis))
