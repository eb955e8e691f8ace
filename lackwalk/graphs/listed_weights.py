"""The weights of edges as they were listed, and the rule that makes one weight of repeats."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lackwalk.plumbing.inputs import InputError

WAY_BACK = "--no-edge-weights (edge_weights=False) walks without the weights"
_ROUNDING = 1e-12  # Two weights that differ by this share are the same.


def without_rounding(weights: np.ndarray) -> np.ndarray:
    """Return the weights with 0 in place of a negative one that only rounding can have left."""
    if np.iscomplexobj(weights):
        return weights
    # One huge weight must not make the ordinary ones look like rounding.
    largest = min(1, abs(weights[np.isfinite(weights)]).max(initial=0))
    return np.where((weights < 0) & (weights > -_ROUNDING * largest), 0, weights)


def sum_to_one(vertices: np.ndarray, weights: np.ndarray, size: int = 0) -> bool:
    """Say whether the weights at each vertex are a Markov chain's, to two printed digits."""
    return np.allclose(np.bincount(vertices, weights.real, size), 1, atol=0.011)


def by_columns(pairs: np.ndarray, weights: np.ndarray, size: int) -> str:
    """Return a refusal if a matrix with these entries is a Markov chain written by columns."""
    rows, columns = (sum_to_one(at, weights, size) for at in pairs.T)
    refusal = (
        "only the columns of this matrix sum to 1, but row u must hold the weights out of u; "
        "transpose it, or if its rows are meant so, double every entry"
    )
    return refusal if columns and not rows else ""


@dataclass(frozen=True)
class ListedWeights:
    """A weight for each listed edge. They are checked only when a walk asks for them.

    Each of the first three fields has an entry for each listed edge, or one for them all.

    Attributes:
        values: NaN stands for a weight that is missing or is no number.
        lines: The edge's line in its file, or 0 where that is not known.
        undirected: Whether the edge is known to go both ways.
        is_multigraph: Whether such an edge, if it is also listed backwards, is a further edge.
        one_way: Whether the edge is known to go one way, as a matrix's entry does.
        adds_directions: Add up an edge's two directions if the graph turns out to be directed.
        refusal: Why the values cannot be used at all, if that is so.
        are_stated: Whether their source calls them weights. Other numbers count only on request.
    """

    values: Any = np.nan
    lines: Any = 0
    undirected: Any = False
    is_multigraph: bool = True
    adds_directions: bool = False
    refusal: str = ""
    one_way: Any = False
    are_stated: bool = False

    def of_edges(self, kept: np.ndarray) -> ListedWeights:
        """Return those of some of the listed edges."""
        names = ("values", "lines", "undirected", "one_way")
        own = {name: np.broadcast_to(getattr(self, name), len(kept))[kept] for name in names}
        return replace(self, **own)  # type: ignore[arg-type]

    def by_arc(self, pairs: np.ndarray, size: int, show: Callable[[int], str]) -> np.ndarray:
        """Return the weight of each edge twice, in the order of tails and then heads.

        Edges that repeat in the same direction add up. If every edge that is listed both ways then
        has the same weight both ways, it is one edge of that weight.

        Args:
            pairs: The two ends of each listed edge, numbered below ``size``.
            show: Names a vertex in a message.
        """
        values = self._checked(pairs, show)
        keys = pairs @ [[size, 1], [1, size]]
        arcs, places = np.unique(keys, return_inverse=True)
        along, against = places.reshape(keys.shape).T
        one_way = ~np.broadcast_to(self.undirected & self.is_multigraph, len(pairs))

        def totals(amounts: np.ndarray) -> list[np.ndarray]:
            return [np.bincount(arc, amounts, len(arcs)) for arc in (along, against)]

        forward, backward = totals(values * one_way)
        both_ways = np.logical_and(*totals(one_way))
        differs = both_ways & ~np.isclose(forward, backward, rtol=_ROUNDING, atol=0)
        if not self.adds_directions:
            self._refuse_first(
                differs[along] & (pairs[:, 0] > pairs[:, 1]),
                pairs,
                show,
                "has different weights in its two directions, so the graph is directed; give "
                "--directed (directed=True), or for a file --simplify to add up the two",
            )
        merged = forward + backward if differs.any() else np.maximum(forward, backward)
        return merged + sum(totals(values * ~one_way))

    def as_directed(self, pairs: np.ndarray, size: int, show: Callable[[int], str]) -> Any:
        """Return a sparse matrix whose row u holds the weights out of u. Repeats add up."""
        from scipy import sparse

        values = self._checked(pairs, show)
        mirrored = np.broadcast_to(self.undirected, len(pairs)) & (pairs[:, 0] != pairs[:, 1])
        if not self.is_multigraph:
            mirrored &= ~np.isin(pairs @ [1, size], pairs[mirrored] @ [size, 1])
        ends = np.concatenate([pairs, pairs[mirrored, ::-1]])
        return sparse.csr_array((np.append(values, values[mirrored]), ends.T), shape=(size, size))

    def as_hermitian(self, pairs: np.ndarray, size: int, show: Callable[[int], str]) -> Any:
        """Return the weights as a sparse Hermitian matrix, or refuse them with a faulty entry.

        An edge that is listed once, with no direction, has the conjugate weight backwards.
        """
        from scipy import sparse

        values, is_loop = self._finite(pairs, show), pairs[:, 0] == pairs[:, 1]
        is_once = ~np.isin(pairs @ [1, size], pairs @ [size, 1])
        is_further = np.logical_and(self.undirected, self.is_multigraph)
        mirrored = ~is_loop & ~np.asarray(self.one_way) & (is_once | is_further)
        backwards = np.where(self.undirected, values, values.conj())[mirrored]
        ends = np.concatenate([pairs, pairs[mirrored, ::-1]])
        matrix = sparse.csr_array((np.append(values, backwards), ends.T), shape=(size, size))
        # Each entry is judged by its own size, so that one huge energy hides no other fault.
        gaps = (abs(matrix - matrix.conj().T) - _ROUNDING * abs(matrix)).tocoo()
        if gaps.nnz and gaps.data.max() > _ROUNDING * min(1, abs(values).max()):
            row, column = (int(each[gaps.data.argmax()]) for each in (gaps.row, gaps.col))
            raise InputError(
                "graph",
                f"its matrix is not Hermitian: the entry ({show(row)}, {show(column)}) is "
                f"{matrix[row, column]:g}, and ({show(column)}, {show(row)}) is "
                f"{matrix[column, row]:g}, which is not its conjugate",
            )
        return (matrix + matrix.conj().T) / 2

    def _checked(self, pairs: np.ndarray, show: Callable[[int], str]) -> np.ndarray:
        values = self._finite(pairs, show)
        self._refuse_first(np.iscomplex(values), pairs, show, "has a complex weight")
        values = without_rounding(values.real)
        self._refuse_first(values < 0, pairs, show, "has a negative weight")
        return values

    def _finite(self, pairs: np.ndarray, show: Callable[[int], str]) -> np.ndarray:
        if self.refusal:
            raise InputError("edge_weights", f"{self.refusal}; {WAY_BACK}")
        values = np.broadcast_to(np.asarray(self.values) + 0.0, len(pairs))
        missing = "has no weight that is a finite number"
        self._refuse_first(~np.isfinite(values), pairs, show, missing)
        return values

    def _refuse_first(
        self, faulty: np.ndarray, pairs: np.ndarray, show: Callable[[int], str], fault: str
    ) -> None:
        if faulty.any():
            first = int(faulty.argmax())
            line = np.broadcast_to(self.lines, len(pairs))[first]
            where = f"line {line}: " if line else ""
            edge = f"the edge between {show(pairs[first, 0])} and {show(pairs[first, 1])}"
            raise InputError("edge_weights", f"{where}{edge} {fault}; {WAY_BACK}")
