"""What a reference walk offers, and the one for a complete bipartite graph."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import singledispatch
from itertools import chain, count, islice

import numpy as np

from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import arcs_per_vertex
from lackwalk.problems.base import Problem, not_a_problem
from lackwalk.problems.search import SIDES, Search, X

MAX_ARCS = 200_000_000


class ReferenceWalk(ABC):
    """A walk as functions on state vectors, with a method for each block of its step.

    ``done`` counts the steps taken before, which matters if the coin changes from step to step.
    """

    @abstractmethod
    def start(self) -> np.ndarray:
        """Return the initial state."""

    @abstractmethod
    def step(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        """Apply one step."""

    @abstractmethod
    def success_probability(self, state: np.ndarray) -> float:
        """Return the probability of standing on a marked vertex."""

    def states(self) -> Iterator[np.ndarray]:
        """Yield the state after 0, 1, 2, ... steps."""
        state = self.start()
        for done in count():
            yield state
            state = self.step(state, done)

    def success_curve(self, steps: int) -> np.ndarray:
        """Return the success probability after 0, 1, ..., ``steps`` steps."""
        return np.array([*map(self.success_probability, self.states_up_to(steps))])

    def states_up_to(self, steps: int) -> Iterator[np.ndarray]:
        """Yield the state after 0, 1, ..., ``steps`` steps, unless that is past the limit."""
        steps, states = inputs.whole_number("steps", steps), self.states()
        limits.check_reference_work(steps, len(first := next(states)))
        return chain([first], islice(states, steps))


class ArcWalk(ReferenceWalk):
    """The operators of a coined walk, on vectors with one entry for each arc."""

    @abstractmethod
    def oracle(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        """Apply Q, which negates the arcs that leave a marked vertex."""

    @abstractmethod
    def coin(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        """Apply C, which reflects the arcs of each vertex about their weighted average."""

    @abstractmethod
    def shift(self, state: np.ndarray) -> np.ndarray:
        """Apply S, which moves the walker along its arc."""

    def step(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        """Apply U = S C Q."""
        return self.shift(self.coin(self.oracle(state, done), done))


@singledispatch
def arc_walk(search: Problem) -> ReferenceWalk:
    """Return the walk over every arc of a problem's graph, or with no coin over every vertex."""
    raise not_a_problem(search)


class MatrixFreeWalk(ArcWalk):
    """The classical walk on a complete bipartite graph, with one amplitude for each arc.

    The arcs are grouped by the vertex that they leave, X before Y. In each group the edges come
    first, in the order of the far vertex, and then the loop if its weight is not 0.

    Args:
        search: A ``Search``.

    Raises:
        ValueError: If the graph has more than 200 million arcs, or a parameter has no value.

    Example:
        >>> walk = MatrixFreeWalk(Search(4, 4, marked_x=[2]))
        >>> round(walk.success_probability(walk.start()), 3)
        0.125
    """

    def __init__(self, search: Search) -> None:
        search.check_bound()
        if search.num_arcs > MAX_ARCS:
            raise InputError("search", f"it has {search.num_arcs:,} arcs; use reference.subspace")
        self.search = search
        self._marked = [list(search.marked(side)) for side in SIDES]
        # For each set, the state |s_u> that the coin of each of its vertices reflects about.
        self._reflection_states = []
        for side in SIDES:
            edges, weight = search.sizes[1 - side], search.weights[side]
            roots = np.ones(arcs_per_vertex(search, side))
            roots[edges:] = np.sqrt(weight)
            self._reflection_states.append(roots / np.sqrt(edges + weight))

    def start(self) -> np.ndarray:
        state = np.empty(self.search.num_arcs)
        for side, table in enumerate(self._tables(state)):
            total = self.search.sizes[1 - side] + self.search.weights[side]
            share = 1 if self.search.start == "uniform" else total
            table[:] = self._reflection_states[side] * share**0.5
        state /= state.max()  # The largest weights would overflow the norm.
        return state / np.linalg.norm(state)

    def oracle(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        result = state.copy()
        for table, marked in zip(self._tables(result), self._marked, strict=True):
            table[marked] *= -1
        return result

    def coin(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        result = -state
        for table, about in zip(self._tables(result), self._reflection_states, strict=True):
            table -= 2 * np.outer(table @ about, about)
        return result

    def shift(self, state: np.ndarray) -> np.ndarray:
        n1, n2 = self.search.sizes
        result = state.copy()
        (from_x, from_y), (new_x, new_y) = self._tables(state), self._tables(result)
        new_x[:, :n2] = from_y[:, :n1].T
        new_y[:, :n1] = from_x[:, :n2].T
        return result

    def vertex_probabilities(self, state: np.ndarray) -> list[np.ndarray]:
        """Return the probability of each vertex of X, and of Y."""
        return [(abs(table) ** 2).sum(axis=1) for table in self._tables(state)]

    def success_probability(self, state: np.ndarray) -> float:
        pairs = zip(self._tables(state), self._marked, strict=True)
        return float(sum((abs(table[marked]) ** 2).sum() for table, marked in pairs))

    def _tables(self, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return a view of the state for X and for Y, with a row for each vertex's arcs."""
        n1, n2 = self.search.sizes
        split = n1 * arcs_per_vertex(self.search, X)
        return state[:split].reshape(n1, -1), state[split:].reshape(n2, -1)


arc_walk.register(Search, MatrixFreeWalk)
