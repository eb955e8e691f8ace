"""What each part of a coined walk does to the arcs of one vertex, as a matrix."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, singledispatch
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from lackwalk.circuits.any_graph.coin_matrices import local_matrix
from lackwalk.circuits.any_graph.starts import stationary_distribution
from lackwalk.circuits.one_hot.mixing import ROUNDING, SWAP, Mix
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
from lackwalk.problems.parts.ramp import RampStart
from lackwalk.problems.parts.shifts import FlipFlop, Moving, Shift
from lackwalk.problems.parts.starts import (
    AtVertex,
    OnArcs,
    OnSomeVertices,
    Start,
    Stationary,
    Uniform,
)


class Vertices:
    """A matrix acts on a vertex's edges in the order of their directions, and on its loop last.

    Attributes:
        sources: For each arc, the arc whose amplitude the shift brings to it.
    """

    def __init__(self, search: GraphSearch) -> None:
        self.search, self.tails = search, search.arcs()[0]
        self.sources = shift_sources(search.parts.shift, search)
        self._in_order = np.lexsort((search.arc_directions(), self.tails))
        self._firsts = np.searchsorted(self.tails, np.arange(search.sizes[0] + 1))
        self._degrees, self._marks = search.graph.degrees(), set(search.listed_marks(0))
        self._step = cache(self._coins_and_weights)

    def arcs_of(self, vertex: int) -> np.ndarray:
        return self._in_order[self._firsts[vertex] : self._firsts[vertex + 1]]

    def coin(self, vertex: int, done: int) -> np.ndarray:
        coins, weights = self._step(done)
        own = weights[self.arcs_of(vertex)]
        matrix = local_matrix(coins[vertex], int(self._degrees[vertex]), own, vertex)
        return (
            block_diag(matrix, np.eye(len(own) - len(matrix)))
            if own[len(matrix) :].size
            else matrix
        )

    def oracle(self, vertex: int, done: int) -> np.ndarray:
        on_edges = self._step(done)[1][self.arcs_of(vertex)][: self._degrees[vertex]]
        return oracle_matrix(self.search.parts.oracle, self.coin(vertex, done), on_edges)

    def matrices(self, vertex: int, done: int, keeps_state: bool) -> list[np.ndarray]:
        """Return the oracle and the coin, as one matrix if the oracle would take gates of its own.

        With ``keeps_state``, the coin is known to leave the walker's state alone.
        """
        if vertex not in self._marks:
            return [] if keeps_state else [self.coin(vertex, done)]
        oracle, coin = self.oracle(vertex, done), self.coin(vertex, done)
        if keeps_state and self.search.parts.oracle.is_a_sign_on_the_vertex:
            return [oracle]
        return [oracle, coin] if (abs(oracle) > ROUNDING).sum() == len(oracle) else [coin @ oracle]

    def _coins_and_weights(self, done: int) -> tuple[dict[int, Coin], np.ndarray]:
        groups = self.search.parts.coin.period_coins[done].by_vertex(self.search.sizes[0])
        coins = {vertex: coin for coin, vertices in groups for vertex in vertices.tolist()}
        return coins, self.search.arc_weights(done)


def _not_built(part: object) -> InputError:
    return InputError("encoding", f"one-hot has no gates for the part {type(part).__name__}")


@singledispatch
def oracle_matrix(oracle: Negation, coin: np.ndarray, edge_weights: np.ndarray) -> np.ndarray:
    """Return the oracle at a mark that has this coin, and edges of these weights."""
    raise _not_built(oracle)


@oracle_matrix.register
def _negate_arcs(oracle: NegateArcs, coin: np.ndarray, edge_weights: np.ndarray) -> np.ndarray:
    return -np.eye(len(coin))


@oracle_matrix.register
def _negate_loop(oracle: NegateLoops, coin: np.ndarray, edge_weights: np.ndarray) -> np.ndarray:
    return np.diag(np.where(np.arange(len(coin)) < len(edge_weights), 1.0, -1.0))


@oracle_matrix.register
def _undo_coin(oracle: MinusIdentityCoin, coin: np.ndarray, edge_weights: np.ndarray) -> np.ndarray:
    return -coin.conj().T


@oracle_matrix.register
def _interpolate(oracle: Interpolated, coin: np.ndarray, edge_weights: np.ndarray) -> np.ndarray:
    together = np.sqrt(edge_weights / edge_weights.sum())
    on_edges = np.eye(len(together)) - 2 * np.outer(together, together)
    return block_diag(on_edges, -np.eye(len(coin) - len(together)))


@singledispatch
def shift_sources(shift: Shift, search: GraphSearch) -> np.ndarray:
    """Return, for each arc, the arc whose amplitude the shift brings to it."""
    raise _not_built(shift)


@shift_sources.register
def _from_the_reverse(shift: FlipFlop, search: GraphSearch) -> np.ndarray:
    arcs = [*zip(*(ends.tolist() for ends in search.arcs()), strict=True)]
    numbers = {ends: arc for arc, ends in enumerate(arcs)}
    return np.array([numbers[head, tail] for tail, head in arcs])


@shift_sources.register
def _from_behind(shift: Moving, search: GraphSearch) -> np.ndarray:
    """A walker that faces a wall turns round, so it comes from the arc that it now faces along."""
    opposites: Any = search.graph.opposite_directions()
    behind = dict(enumerate(opposites.tolist()))
    facing = [*zip(search.arcs()[0].tolist(), search.arc_directions().tolist(), strict=True)]
    numbers = {place: arc for arc, place in enumerate(facing)}
    backs = [numbers.get((at, behind.get(way)), numbers[at, way]) for at, way in facing]
    return _from_the_reverse(FlipFlop(), search)[backs]


def swaps(sources: np.ndarray) -> Iterator[Mix]:
    """Yield the swaps that bring the amplitude of qubit ``sources[i]`` to qubit i."""
    places, contents = [*range(len(sources))], [*range(len(sources))]
    for qubit, source in enumerate(sources.tolist()):
        if (other := places[source]) != qubit:
            yield Mix((qubit, other), SWAP)
            contents[other] = contents[qubit]
            places[contents[other]] = other


@singledispatch
def start_amplitudes(start: Start, walk: Any) -> np.ndarray:
    """Return the start's amplitude on each arc, or in continuous time on each vertex, unscaled."""
    if not isinstance(walk, GraphSearch):
        return vertex_amplitudes(start, walk)
    (tails, heads), given = walk.arcs(), getattr(start, "coin_state", None)
    state = np.sqrt(walk.arc_weights())
    state = state if given is None else np.append(given, 0)[walk.arc_directions()]
    norms = np.sqrt(np.bincount(tails, abs(state) ** 2))
    state = state * (vertex_amplitudes(start, walk) / np.where(norms, norms, 1))[tails]
    if isinstance(start, RampStart):
        state[(tails == heads) & np.isin(tails, walk.listed_marks(0))] *= -1
    return state


@start_amplitudes.register
def _as_given(start: OnArcs, walk: Any) -> np.ndarray:
    return np.pad(start.rows, [(0, 0), (0, 1)])[walk.arcs()[0], walk.arc_directions()]


@singledispatch
def vertex_amplitudes(start: Start, walk: Any) -> np.ndarray:
    """Return the start's amplitude on each vertex, up to a factor."""
    raise _not_built(start)


@vertex_amplitudes.register
def _uniform(start: Uniform, walk: Any) -> np.ndarray:
    return np.ones(walk.sizes[0])


@vertex_amplitudes.register
def _stationary(start: Stationary, walk: Any) -> np.ndarray:
    if walk.directed:
        return np.sqrt(stationary_distribution(walk))
    totals = np.bincount(walk.arcs()[0], walk.arc_weights())
    return np.sqrt(totals / totals.max())


@vertex_amplitudes.register
def _one_vertex(start: AtVertex, walk: Any) -> np.ndarray:
    return np.eye(1, walk.sizes[0], start.number)[0]


@vertex_amplitudes.register
def _some_vertices(start: OnSomeVertices, walk: Any) -> np.ndarray:
    amplitudes = dict(start.amplitudes)
    return np.array([amplitudes.get(vertex, 0) for vertex in range(walk.sizes[0])])
