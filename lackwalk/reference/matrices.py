"""S, C, Q and U as explicit sparse matrices over the arcs, for small graphs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import Arc, arcs_per_vertex, list_arcs
from lackwalk.problems.search import SIDES, Search, check_bipartite

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_ENTRIES = 20_000_000


@dataclass(frozen=True, eq=False)
class ArcMatrices:
    """The operators of the walk as sparse matrices, which :func:`arc_matrices` returns.

    Attributes:
        arcs: The arc that each row and each column belongs to.
        oracle: The oracle Q.
        coin: The coin C.
        shift: The shift S.
        step: The step U = S C Q.

    Example:
        >>> matrices = arc_matrices(Search(2, 2, marked_x=[1], l1=0))
        >>> matrices.oracle.diagonal().astype(int).tolist()
        [1, 1, -1, -1, 1, 1, 1, 1]
    """

    arcs: list[Arc]
    oracle: csr_array
    coin: csr_array
    shift: csr_array
    step: csr_array


def arc_matrices(search: Search) -> ArcMatrices:
    """Build the oracle, the coin, the shift and the step of a small search as matrices.

    Args:
        search: The problem.

    Returns:
        The :class:`ArcMatrices`.

    Raises:
        TypeError: For a ``GraphSearch``, whose walk is in :class:`GraphWalk`.
        ValueError: If the coin would have more than twenty million entries.

    Example:
        >>> arc_matrices(Search(2, 2, marked_x=[1], l1=0)).step.shape
        (8, 8)
    """
    check_bipartite(search, "for another graph, use reference.GraphWalk")
    from scipy import sparse  # Planning must start quickly, and never comes here.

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
    return ArcMatrices(arcs, oracle, coin, shift, shift @ coin @ oracle)


def _vertex_coin(search: Search, side: int) -> np.ndarray:
    edges, weight = search.sizes[1 - side], search.weights[side]
    axis = np.sqrt(np.array([1.0] * edges + ([weight] if weight > 0 else [])) / (edges + weight))
    return 2 * np.outer(axis, axis) - np.eye(len(axis))
