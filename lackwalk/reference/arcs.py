"""The arcs of a graph and their weights, worked out from the graph's own edges."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from lackwalk.problems.graph_search import GraphSearch

_MOST_TO_ELIMINATE = 500


class Arcs:
    """The arcs are in the order of their tails, then of their heads, but with each loop last.

    Attributes:
        weights: The weight of each arc, whether it is an edge or a loop.
        firsts: The first arc of each vertex.
        totals: The sum of the weights of each vertex's arcs.
    """

    def __init__(self, search: GraphSearch) -> None:
        self.graph = graph = search.graph
        search.check_reference()
        self.size, degrees, neighbours = graph.num_vertices, graph.degrees(), graph.neighbours()
        loop_weights = np.broadcast_to(search.loop_weights, self.size)
        self.has_loop = loop_weights > 0
        self.tails = np.repeat(np.arange(self.size), degrees + self.has_loop)
        self.firsts = np.searchsorted(self.tails, np.arange(self.size))
        self.is_loop = np.zeros(len(self.tails), bool)
        self.is_loop[(self.firsts + degrees)[self.has_loop]] = True
        self.heads, self.weights = self.tails.copy(), loop_weights[self.tails].astype(float)
        self.heads[~self.is_loop] = neighbours
        if search.directed:
            self.weights[~self.is_loop] = graph.directed_weights()[0]
        else:
            self.weights[~self.is_loop] = graph.edge_weights() if search.edge_weights else 1
        self.totals = np.add.reduceat(self.weights, self.firsts)
        self._search, (self.num_marks,) = search, search.counts

    @cached_property
    def leave_a_mark(self) -> np.ndarray:
        """Whether each arc leaves a marked vertex."""
        return np.isin(self.tails, self._search.listed_marks(0))

    def stationary_shares(self) -> np.ndarray:
        """Return the classical walk's stationary distribution, up to a factor."""
        if not self._search.directed:
            return self.totals
        from scipy import sparse  # Planning must start quickly, and seldom comes here.

        # Each vertex's share is its mean number of visits between two visits to the first.
        first, *others = np.flatnonzero(self._search.recurrent_vertices())
        into = sparse.csr_array(
            (self.reflection_state**2, (self.heads, self.tails)), (self.size,) * 2
        )
        shares = np.eye(1, self.size, int(first))[0]
        if others:
            within = sparse.eye_array(len(others)) - into[others][:, others]
            shares[others] = _visits(within, (into @ shares)[others])
        return shares

    @cached_property
    def reflection_state(self) -> np.ndarray:
        """The state |s_u> of every vertex u, side by side."""
        return np.sqrt(self.weights / self.totals[self.tails])

    @cached_property
    def directions(self) -> np.ndarray:
        """The direction of each arc. That of a loop comes after all the others."""
        directions = np.full(len(self.tails), self.graph.num_directions)
        directions[~self.is_loop] = self.graph.directions()
        return directions

    @cached_property
    def by_direction(self) -> np.ndarray:
        """The arcs, with those of each vertex put in the order of their directions."""
        return np.lexsort((self.directions, self.tails))

    @cached_property
    def reverses(self) -> np.ndarray:
        """The reverse of each arc."""
        # Sorting by (tail, head) and by (head, tail) puts each arc beside its reverse.
        reverses = np.empty_like(self.tails)
        forward, backward = self.tails * self.size + self.heads, self.heads * self.size + self.tails
        reverses[np.argsort(forward)] = np.argsort(backward)
        return reverses


def _visits(within: Any, arrivals: np.ndarray) -> np.ndarray:
    """Solve for the visits to each vertex.

    Elimination is linear on a long chain, and cubic on a chain that mixes quickly. Iteration is
    quick on just those, so it is tried first, and is kept if every vertex balances to rounding.
    """
    from scipy.sparse.linalg import bicgstab, spsolve

    visits = np.zeros(len(arrivals))
    for _ in range(4 * (len(arrivals) > _MOST_TO_ELIMINATE)):
        with np.errstate(all="ignore"):
            missing = arrivals - within @ visits
            if (abs(missing) < 1e-14 * visits).all():
                return visits
            # A start that is nowhere 0 keeps the method from breaking down.
            size, start = abs(missing).max(), np.linspace(1, 2, len(visits))
            visits += size * bicgstab(within, missing / size, start, rtol=1e-9, maxiter=600)[0]
    return spsolve(within.tocsc(), arrivals)
