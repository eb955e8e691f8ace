"""The walk on any graph, over all its arcs, in O(arcs) a step."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from lackwalk.graphs.families import Family
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.walk import ArcWalk, arc_walk


class GraphWalk(ArcWalk):
    """The classical walk on any graph, applied to a vector with one amplitude for each arc.

    Args:
        search: A ``GraphSearch``, whose method ``arcs`` gives the order of the amplitudes.

    Example:
        >>> walk = GraphWalk(GraphSearch("cycle:4", start_at=0))
        >>> walk.vertex_probabilities(walk.step(walk.start())).round(3).tolist()
        [0.0, 0.5, 0.0, 0.5]
    """

    def __init__(self, search: GraphSearch) -> None:
        self.search, size = search, search.graph.num_vertices
        tails, heads = search.arcs()
        self._tails, self._firsts = tails, np.searchsorted(tails, np.arange(size))
        self._totals = search.strengths() + search.weight_array()
        self._axis = np.sqrt(search.arc_weights() / self._totals[tails])
        self._marked = np.flatnonzero(np.isin(tails, search.listed_marks(0)))
        on_loop = tails[self._marked] == heads[self._marked]
        self._negated = self._marked[on_loop] if search.negates_loops else self._marked
        # Sorting by (tail, head) and by (head, tail) puts each arc beside its reverse.
        self._source = np.empty_like(tails)
        self._source[np.argsort(tails * size + heads)] = np.argsort(heads * size + tails)
        if not search.has_usual_step:
            ahead = cast(Family, search.graph).heads()
            # The arc that leaves each vertex (a row) in each direction (a column).
            self._facing = self._firsts[:, None] + ahead.argsort(axis=1).argsort(axis=1)
            self._matrix = _coin_matrix(search.coin, ahead.shape[1])
            if search.shift == "moving":
                self._source[self._facing[ahead, np.arange(ahead.shape[1])]] = self._facing

    def start(self) -> np.ndarray:
        state = self._axis
        if given := self.search.coin_state:
            degree = self._facing.shape[1]
            state = np.full(len(state), sum(given[degree:]), complex)
            state[self._facing] = given[:degree]
        if self.search.start == "stationary":
            state = state * np.sqrt(self._totals / self._totals.max())[self._tails]
        if self.search.start_vertex is not None:
            state = state * (self._tails == self.search.start_vertex)
        return state / np.linalg.norm(state)

    def oracle(self, state: np.ndarray) -> np.ndarray:
        result = state.copy()
        result[self._negated] *= -1
        return result

    def coin(self, state: np.ndarray) -> np.ndarray:
        if self.search.coin != "grover":
            result = np.empty(len(state), complex)
            result[self._facing] = state[self._facing] @ np.transpose(self._matrix)
            return result
        result = (2 * np.add.reduceat(self._axis * state, self._firsts))[self._tails]
        result *= self._axis
        result -= state
        return result

    def shift(self, state: np.ndarray) -> np.ndarray:
        return state[self._source]

    def success_probability(self, state: np.ndarray) -> float:
        return float(np.vdot(state[self._marked], state[self._marked]).real)

    def vertex_probabilities(self, state: np.ndarray) -> np.ndarray:
        """Return the probability of each vertex in a state, in the order of their numbers."""
        return np.add.reduceat(abs(state) ** 2, self._firsts)


def _coin_matrix(coin: Any, size: int) -> Any:
    """Return the matrix of any coin but Grover's, which needs none."""
    row, column = np.indices((size, size))
    if coin == "hadamard":
        return (-1.0) ** np.bitwise_count(row & column) / np.sqrt(size)
    if coin == "fourier":
        return np.exp(2j * np.pi * (row * column % size) / size) / np.sqrt(size)
    return coin


arc_walk.register(GraphSearch, GraphWalk)
