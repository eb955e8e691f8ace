"""The walk on any graph, over all its arcs, in O(arcs) a step."""

from __future__ import annotations

from functools import singledispatch
from typing import cast

import numpy as np

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.parts.coins import Coin
from lackwalk.problems.parts.oracles import (
    Interpolated,
    MinusIdentityCoin,
    NegateArcs,
    NegateLoops,
    Negation,
)
from lackwalk.problems.parts.shifts import FlipFlop, Moving, Shift
from lackwalk.reference import ramp
from lackwalk.reference.arcs import Arcs
from lackwalk.reference.coins import Action, coin_action, inverse_coin_action
from lackwalk.reference.starts import start_state
from lackwalk.reference.walk import ArcWalk, arc_walk


class GraphWalk(ArcWalk):
    """The classical walk on any graph, applied to a vector with one amplitude for each arc.

    Args:
        search: A ``GraphSearch``, whose method ``arcs`` gives the order of the amplitudes.

    Raises:
        ValueError: If the graph has more than 2**25 arcs.

    Example:
        >>> walk = GraphWalk(GraphSearch("cycle:4", start_at=0))
        >>> walk.vertex_probabilities(walk.step(walk.start())).round(3).tolist()
        [0.0, 0.5, 0.0, 0.5]
    """

    def __init__(self, search: GraphSearch) -> None:
        search = ramp.with_steps(search) if search.ramp else search
        self.search, self.arcs, parts = search, Arcs(search), search.parts
        self._marked = np.flatnonzero(self.arcs.leave_a_mark)
        self._coins = [coin_action(coin, self.arcs) for coin in parts.coin.period_coins]
        self._oracles = [
            oracle_action(parts.oracle, coin, self.arcs, self._marked)
            for coin in parts.coin.period_coins[: None if parts.oracle.depends_on_coin else 1]
        ]
        self._sources = arc_sources(parts.shift, self.arcs)

    def start(self) -> np.ndarray:
        state = start_state(self.search.parts.start, self.arcs)
        return state / np.linalg.norm(state)

    def oracle(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        return self._oracles[done % len(self._oracles)](state)

    def coin(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        return self._coins[done % len(self._coins)](state)

    def shift(self, state: np.ndarray) -> np.ndarray:
        return state[self._sources]

    def step(self, state: np.ndarray, done: int | None = None) -> np.ndarray:
        """Apply the step that follows ``done`` others. That matters if the coin changes in time."""
        if done is None and len(self._coins) > 1:
            raise InputError(
                "done",
                "required: this walk's coin changes from step to step; call step(state, done) with "
                "the number of steps taken, or use states()",
            )
        return super().step(state, done or 0)

    def success_probability(self, state: np.ndarray) -> float:
        return float(np.vdot(state[self._marked], state[self._marked]).real)

    def vertex_probabilities(self, state: np.ndarray) -> np.ndarray:
        """Return the probability of each vertex in a state, in the order of their numbers."""
        return np.add.reduceat(abs(state) ** 2, self.arcs.firsts)


@singledispatch
def arc_sources(shift: Shift, arcs: Arcs) -> np.ndarray:
    """Return, for each arc, the arc whose amplitude the shift brings to it."""
    raise NotImplementedError


@arc_sources.register
def _flip_flop(shift: FlipFlop, arcs: Arcs) -> np.ndarray:
    return arcs.reverses


@arc_sources.register
def _moving(shift: Moving, arcs: Arcs) -> np.ndarray:
    """The flip-flop shift, and then a turn to the opposite direction wherever that exists."""
    opposites = np.append(cast(np.ndarray, arcs.graph.opposite_directions()), -1)
    table = np.full((arcs.size, arcs.graph.num_directions + 2), -1)
    table[arcs.tails, arcs.directions] = own = np.arange(len(arcs.tails))
    opposite = table[arcs.tails, opposites[arcs.directions]]
    return arcs.reverses[np.where(opposite < 0, own, opposite)]


@singledispatch
def oracle_action(oracle: Negation, coin: Coin, arcs: Arcs, marked: np.ndarray) -> Action:
    """Return the function that applies an oracle, given the arcs that leave the marks."""
    raise NotImplementedError


@oracle_action.register
def _negate_arcs(oracle: NegateArcs, coin: Coin, arcs: Arcs, marked: np.ndarray) -> Action:
    return _negating(marked)


@oracle_action.register
def _negate_loops(oracle: NegateLoops, coin: Coin, arcs: Arcs, marked: np.ndarray) -> Action:
    return _negating(marked[arcs.is_loop[marked]])


@oracle_action.register
def _undo_coin(oracle: MinusIdentityCoin, coin: Coin, arcs: Arcs, marked: np.ndarray) -> Action:
    undo = inverse_coin_action(coin, arcs)

    def apply(state: np.ndarray) -> np.ndarray:
        undone = undo(state)
        result = state.astype(undone.dtype)
        result[marked] = -undone[marked]
        return result

    return apply


@oracle_action.register
def _interpolate(oracle: Interpolated, coin: Coin, arcs: Arcs, marked: np.ndarray) -> Action:
    negate_loops, edges = _negating(marked[arcs.is_loop[marked]]), marked[~arcs.is_loop[marked]]
    _, firsts, mark = np.unique(arcs.tails[edges], return_index=True, return_inverse=True)
    weights = arcs.weights[edges]
    together = np.sqrt(weights / np.bincount(mark, weights)[mark])

    def apply(state: np.ndarray) -> np.ndarray:
        result = negate_loops(state)
        result[edges] -= 2 * together * np.add.reduceat(together * state[edges], firsts)[mark]
        return result

    return apply


def _negating(negated: np.ndarray) -> Action:
    def apply(state: np.ndarray) -> np.ndarray:
        result = state.copy()
        result[negated] *= -1
        return result

    return apply


arc_walk.register(GraphSearch, GraphWalk)
