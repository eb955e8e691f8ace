"""Places and routes the moves of ``one-hot``, and grows each tree along the chip's couplers.

A swap is one more mix, and is free just after a gate on the same two qubits. The router keeps a
*beam* of the most promising arrangements. Going forward, it puts each qubit beside those that it
first meets. It then goes backward from where they ended, and that pass is the route: only then
is a spread a gathering, whose tree can be chosen one merge at a time.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import shortest_path

# How much the next moves on a qubit count, and how far ahead they are looked for.
_LOOKAHEAD, _MOVES_AHEAD, _LARGEST_AHEAD = 0.55 ** np.arange(1, 5), 60, 10
_CHOICES, _FAR = 4, 1e6


class Group(NamedTuple):
    """The qubits of a move. They are gathered, and with ``reflects`` then spread again."""

    qubits: tuple[int, ...]
    reflects: bool


class Action(NamedTuple):
    """A gate on two of the chip's qubits, or with no ``merge`` a swap of them.

    Attributes:
        merge: The two places in the group's qubits that the gate is for.
        swaps: Whether the two qubits have changed places just before it.
    """

    pair: tuple[int, int]
    group: int
    merge: tuple[int, int] | None
    swaps: bool


class Route(NamedTuple):
    """The actions in the order of time, and each qubit's place before and after them."""

    cost: float
    actions: list[Action]
    before: np.ndarray
    after: np.ndarray


class _Beam(NamedTuple):
    """A row for each arrangement.

    Attributes:
        places: Where each qubit is. One that has no place yet has the chip's size.
        last: The number of the action that led to it.
        merges: The merges of the group in hand so far.
        is_left: Which of the group's qubits are still to be gathered.
    """

    places: np.ndarray
    cost: np.ndarray
    last: np.ndarray
    merges: np.ndarray
    is_left: np.ndarray

    def take(self, rows: np.ndarray) -> _Beam:
        return _Beam(*(column[rows] for column in self))


class Router:
    """``gates`` has the cost of a mix on each coupler, or 0, and ``readout`` that of each qubit."""

    def __init__(self, gates: np.ndarray, readout: np.ndarray, width: int) -> None:
        self.gates, self.readout, self.width, self.size = gates, readout, width, len(gates)
        self.distance = np.pad(shortest_path(gates).clip(max=_FAR), (0, 1))
        self._digits = np.random.default_rng(0).integers(2**62, size=2 * self.size)

    def routes(self, groups: Sequence[Group], qubits: int, rounds: int) -> Iterator[Route]:
        """Yield a route for each round of going forward and back. The qubits count from 0.

        A round begins where the last one ended. Once that stops helping, it begins afresh.
        """
        # The start's tree follows the places that the walk likes, and has no say in them.
        forward = [group for group in groups if group.reflects or len(group.qubits) <= 8]
        costs: list[float] = []
        for number in range(rounds):
            if not costs:
                ends, self._first_places = (
                    np.full((1, qubits), self.size),
                    slice(number % 7, None, 7),
                )
            beam = self._pass(groups[::-1], self._pass(forward, ends).places)
            yield (route := self._route(beam, len(groups)))
            costs, ends = [*costs, route.cost], beam.places[:1]
            is_stuck = len(costs) > 2 and min(costs[-2:]) >= min(costs[:-2])
            if is_stuck or len(route.actions) < 1.1 * sum(
                a.merge is not None for a in route.actions
            ):
                costs = []

    def _pass(self, groups: Sequence[Group], starts: np.ndarray) -> _Beam:
        self._history: list[np.ndarray] = []
        self._actions, rows = 0, len(starts)
        cost = np.append(self.readout, 0)[starts].sum(axis=1)
        beam = _Beam(starts, cost, np.full(rows, -1), np.zeros((rows, 0)), np.zeros((rows, 0)))
        for number, group in enumerate(groups):
            self._number, self._qubits = number, np.array(group.qubits)
            self._reflects, size = group.reflects, len(group.qubits)
            self._ahead = _pairs_ahead(groups[number + 1 : number + 1 + _MOVES_AHEAD], group)
            self._kept = max(2, min(self.width, 50 * self.width // size**2))
            rows = len(beam.cost)
            beam = beam._replace(
                merges=np.zeros((rows, 0, 2), int), is_left=np.ones((rows, size), bool)
            )
            for qubit in group.qubits:
                beam = self._placed(beam, qubit) if beam.places[0, qubit] == self.size else beam
            for _ in range(size - 1):
                beam = self._joined(self._with_next_merge(beam))
            for _ in range(size - 2 if group.reflects else 0):
                beam = self._joined(beam._replace(merges=beam.merges[:, :-1]))
        return beam.take(np.argsort(beam.cost, kind="stable"))

    def _placed(self, beam: _Beam, qubit: int) -> _Beam:
        """Try a qubit on the free places nearest to its group, or else to all the others."""
        has_place = beam.places[0] < self.size
        near = self._qubits[has_place[self._qubits]]
        near = near if len(near) else np.flatnonzero(has_place)
        if len(near):
            apart = self.distance[beam.places[:, near]].mean(axis=1) + np.append(self.readout, 0)
            np.put_along_axis(apart, beam.places, np.inf, axis=1)
            free = min(_CHOICES, self.size - has_place.sum())
            options = np.argsort(apart[:, : self.size], axis=1)[:, :free]
        else:
            reach = (self.distance[: self.size, : self.size] < _FAR).sum(axis=1)
            options = np.resize(np.flatnonzero(reach == reach.max()), self.size + 7)
            options = options[None, self._first_places]
        beam = beam.take(np.repeat(np.arange(len(options)), options.shape[1]))
        beam.places[:, qubit] = options.ravel()
        return self._best([beam._replace(cost=beam.cost + self.readout[options.ravel()])])

    def _with_next_merge(self, beam: _Beam) -> _Beam:
        """Merge the qubit that is farthest from the others into the nearest one."""
        rows, apart = np.arange(len(beam.cost)), self._apart(beam)
        spread = (apart * beam.is_left[:, None]).sum(axis=2)
        far = np.where(beam.is_left, spread, -1).argmax(axis=1)
        is_other = beam.is_left & (np.arange(len(self._qubits)) != far[:, None])
        near = np.where(is_other, apart[rows, far], np.inf).argmin(axis=1)
        far, near = np.where(far == 0, [near, far], [far, near])  # A spread begins on its first.
        beam.is_left[rows, far] = False
        merge = np.stack([far, near], axis=1)[:, None]
        return beam._replace(merges=np.concatenate([beam.merges, merge], axis=1))

    def _joined(self, beam: _Beam) -> _Beam:
        """Bring the last merge's qubits together, and apply their gate, with a swap or without."""
        done = []
        while len(beam.cost):
            ends = np.take_along_axis(beam.places, self._qubits[beam.merges[:, -1]], axis=1)
            is_ready = self.gates[*ends.T] > 0
            ready, far = beam.take(is_ready), beam.take(~is_ready)
            one, other = ends[is_ready].T
            done += [self._acted(ready, one, other, True, swaps) for swaps in (False, True)]
            closer = []
            for here, there in (ends[~is_ready].T, ends[~is_ready].T[::-1]):
                is_nearer = self.distance[there, :-1] < self.distance[here, there][:, None]
                rows, places = np.nonzero((self.gates[here] > 0) & is_nearer)
                closer.append(self._acted(far.take(rows), here[rows], places, False, True))
            beam = self._best(closer, pending=1)
        return self._best(done, pending=0)

    def _acted(
        self, beam: _Beam, one: np.ndarray, other: np.ndarray, gate: bool, swaps: bool
    ) -> _Beam:
        rows, places = len(one), beam.places
        if swaps:
            here, there = one[:, None], other[:, None]
            places = np.where(places == here, there, np.where(places == there, here, places))
        merge = beam.merges[:, -1] if gate else np.full((rows, 2), -1)
        what = np.broadcast_to([self._number, swaps], (rows, 2))
        self._history.append(np.column_stack([beam.last, one, other, merge, what]).astype(np.int32))
        self._actions += rows
        last = np.arange(self._actions - rows, self._actions)
        return beam._replace(places=places, cost=beam.cost + self.gates[one, other], last=last)

    def _apart(self, beam: _Beam) -> np.ndarray:
        own = beam.places[:, self._qubits]
        return self.distance[own[:, :, None], own[:, None]]

    def _best(self, beams: Sequence[_Beam], pending: int = 0) -> _Beam:
        """Keep the arrangements whose cost, with that of the gates to come, looks lowest."""
        beam = _Beam(*map(np.concatenate, zip(*beams, strict=True)))
        beam = beam.take(np.argsort(beam.cost, kind="stable"))
        keys = beam.places @ self._digits[: beam.places.shape[1]]
        keys += (beam.merges @ [1, self.size]) @ self._digits[::-1][: beam.merges.shape[1]]
        beam = beam.take(np.unique(keys, return_index=True)[1])
        if len(beam.cost) <= self._kept:
            return beam
        (ones, others, weights), apart = self._ahead, self._apart(beam)
        promise = beam.cost + self.distance[beam.places[:, ones], beam.places[:, others]] @ weights
        is_left = beam.is_left.astype(float)
        promise += np.einsum("rij,ri,rj->r", apart, is_left, is_left) / is_left[0].sum()
        merged = apart[np.arange(len(promise))[:, None], *beam.merges.transpose(2, 0, 1)]
        promise += self._reflects * merged[:, :-1].sum(axis=1) + pending * merged[:, -1:].sum(
            axis=1
        )
        return beam.take(np.argsort(promise, kind="stable")[: self._kept])

    def _route(self, beam: _Beam, groups: int) -> Route:
        """Follow the best arrangement of a backward pass, which is to go forward in time."""
        history, actions, number = (
            np.concatenate([np.zeros((0, 7), int), *self._history]),
            [],
            beam.last[0],
        )
        places = beam.places[0].copy()
        while number >= 0:
            number, one, other, source, into, group, swaps = history[number].tolist()
            merge = None if source < 0 else (source, into)
            actions.append(Action((one, other), groups - 1 - group, merge, bool(swaps)))
            if swaps:
                places = np.where(places == one, other, np.where(places == other, one, places))
        cost = sum(self.gates[action.pair] for action in actions) + self.readout[places].sum()
        return Route(float(cost), actions, beam.places[0], places)


def _pairs_ahead(
    groups: Sequence[Group], first: Group
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the pairs of qubits that the next moves join, and how much each distance counts."""
    depths, pairs = dict.fromkeys(first.qubits, 0), []
    for qubits, _ in groups:
        depth = max(depths.get(qubit, 0) for qubit in qubits)
        depths.update(dict.fromkeys(qubits, depth + 1))
        if depth < len(_LOOKAHEAD) and len(qubits) <= _LARGEST_AHEAD:
            weight = _LOOKAHEAD[depth] * 2 / len(qubits)
            pairs += [(*pair, weight) for pair in combinations(qubits, 2)]
    table = np.reshape(pairs, (-1, 3))
    return table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2]
