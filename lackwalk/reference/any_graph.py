"""The walk on any graph, over all its arcs, in O(arcs) a step."""

from __future__ import annotations

import numpy as np

from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.walk import ArcWalk, arc_walk


class GraphWalk(ArcWalk):
    """Applies the operators to vectors in the order of ``GraphSearch.arcs``."""

    def __init__(self, search: GraphSearch) -> None:
        self.search, size = search, search.graph.num_vertices
        tails, heads = search.arcs()
        self._tails, self._firsts = tails, np.searchsorted(tails, np.arange(size))
        self._totals = search.graph.degrees() + search.weight_array()
        shares = np.where(tails == heads, search.weight_array()[tails], 1)
        self._axis = np.sqrt(shares / self._totals[tails])
        self._marked = np.flatnonzero(np.isin(tails, search.listed_marks(0)))
        on_loop = tails[self._marked] == heads[self._marked]
        self._negated = self._marked[on_loop] if search.negates_loops else self._marked
        # Sorting by (tail, head) and by (head, tail) puts each arc beside its reverse.
        self._reverse = np.empty_like(tails)
        self._reverse[np.argsort(tails * size + heads)] = np.argsort(heads * size + tails)

    def start(self) -> np.ndarray:
        state = self._axis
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
        result = (2 * np.add.reduceat(self._axis * state, self._firsts))[self._tails]
        result *= self._axis
        result -= state
        return result

    def shift(self, state: np.ndarray) -> np.ndarray:
        return state[self._reverse]

    def success_probability(self, state: np.ndarray) -> float:
        return float(np.vdot(state[self._marked], state[self._marked]).real)

    def vertex_probabilities(self, state: np.ndarray) -> np.ndarray:
        return np.add.reduceat(abs(state) ** 2, self._firsts)


arc_walk.register(GraphSearch, GraphWalk)
