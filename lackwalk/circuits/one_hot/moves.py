"""Breaks a vertex's matrix into *moves*: single gates, and trees whose shape is still open.

To *gather* a state is to turn it into the amplitude of one qubit, by merging two qubits at a time.
Any tree of merges does that, so a chip can choose one that follows its couplers.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import hypot
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from lackwalk.circuits.one_hot.mixing import ROUNDING, Mix

# Each pair of places in a tree's qubits: the first is merged into the second.
Merges = Sequence[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Tree:
    """Spreads the first qubit's amplitude into ``state``, on qubits of which the others are 0.

    With ``reflects``, it negates that state instead: it gathers it, negates one qubit, and spreads
    it again. That takes 2d - 3 gates on d qubits.
    """

    qubits: tuple[int, ...]
    state: np.ndarray
    reflects: bool = False
    _balanced: list[Mix] = field(default_factory=list)

    def on(self, places: Sequence[int] | Mapping[int, int]) -> Tree:
        return replace(self, qubits=tuple(places[qubit] for qubit in self.qubits))

    def gates(self, merges: Merges | None = None) -> list[Mix]:
        """Return its gates, by default on the shallowest tree. A spread ends its merges on 0."""
        if merges is None and not self._balanced:
            spans = (2**level for level in range(len(self.qubits).bit_length()))
            ends = ((span, range(span, len(self.qubits), 2 * span)) for span in spans)
            self._balanced.extend(
                self._gates([(at, at - span) for span, own in ends for at in own])
            )
        own = self._balanced if merges is None else self._gates(merges)
        return [gate.on(self.qubits) for gate in own]

    def _gates(self, merges: Merges) -> list[Mix]:
        left, gathering = self.state.astype(complex).tolist(), []
        for source, into in merges:
            size = hypot(abs(left[source]), abs(left[into]))
            one, other = left[source] / size, left[into] / size
            matrix = np.array([[other, -one], [one.conjugate(), other.conjugate()]])
            gathering.append(Mix((source, into), matrix))
            left[into] = size
        spreading = [Mix(qubits, matrix.conj().T) for qubits, matrix in reversed(gathering)]
        if not self.reflects:
            return spreading
        last = gathering.pop()
        middle = Mix(last.qubits, spreading[0].matrix * [1, -1] @ last.matrix)
        return [*gathering, middle, *spreading[1:]]


Move = Mix | Tree


def gates_of(moves: Sequence[Move]) -> list[Mix]:
    """Return the gates of some moves, for qubits that are all connected."""
    return [gate for move in moves for gate in (move.gates() if isinstance(move, Tree) else [move])]


def phase_on(qubit: int, factor: complex) -> list[Move]:
    return [Mix((qubit,), np.array([[factor]]))] if abs(factor - 1) > ROUNDING else []


def spreading(qubits: Sequence[int], state: np.ndarray) -> list[Move]:
    """Return the moves that take the walker from the first of some qubits into a state of all."""
    if len(qubits) == 1:
        return phase_on(qubits[0], state[0] / abs(state[0]))
    return [Tree(tuple(qubits), state)]


class Decomposition(NamedTuple):
    """A matrix as ``moves``, after which the amplitude of row i is on the qubit ``sources[i]``.

    Attributes:
        reached: Which rows the walker can then be on.
    """

    moves: list[Move]
    sources: np.ndarray
    reached: np.ndarray


def decompose(matrix: np.ndarray, reached: np.ndarray) -> Decomposition:
    """Find few moves that act as a unitary does, on a state of just the qubits ``reached``."""
    is_entry = abs(matrix) > ROUNDING
    if is_entry.sum() == len(matrix):  # It only renames the qubits, and gives them phases.
        sources = is_entry.argmax(axis=1)
        factors = zip(sources.tolist(), matrix[is_entry].tolist(), strict=True)
        moves = [move for at, factor in factors if reached[at] for move in phase_on(at, factor)]
        return Decomposition(moves, sources, reached[sources])
    parts = np.zeros(len(matrix), int) if is_entry.all() else connected_components(is_entry)[1]
    moves = []
    for part in np.unique(parts[reached]):
        own = np.flatnonzero(parts == part)
        own = own[np.argsort(~reached[own], kind="stable")]
        mixing = _mixing(matrix[np.ix_(own, own)], int(reached[own].sum()))
        moves += [move.on(own.tolist()) for move in mixing]
    return Decomposition(moves, np.arange(len(matrix)), np.isin(parts, parts[reached]))


def _mixing(matrix: np.ndarray, reached: int) -> list[Move]:
    """The walker can be only on the first ``reached`` qubits."""
    size = len(matrix)
    if size <= 2:
        return [Mix(tuple(range(size)), matrix.astype(complex))]
    for sign in (1, -1):
        projector = (np.eye(size) - sign * matrix) / 2
        column = projector[:, abs(projector.diagonal()).argmax()]
        state = column / np.linalg.norm(column)
        if np.allclose(projector, np.outer(state, state.conj()), 0, 10 * ROUNDING):
            signs = [move for qubit in range(reached) for move in phase_on(qubit, sign)]
            return signs + _reflection(state, reached)
    return _by_rotations(matrix.astype(complex), reached)


def _reflection(state: np.ndarray, reached: int) -> list[Move]:
    """The qubits that are not reached need no gathering, so one stands for them until the end."""
    if reached == len(state):
        return [Tree(tuple(range(reached)), state, reflects=True)]
    as_one = np.append(state[:reached], np.linalg.norm(state[reached:]))
    reflection = Tree(tuple(range(reached + 1)), as_one, reflects=True)
    return [reflection, *spreading(range(reached, len(state)), state[reached:])]


def _by_rotations(left: np.ndarray, reached: int) -> list[Move]:
    """Clear each column below its diagonal, with at most d (d - 1) / 2 gates between neighbours."""
    undoing: list[Move] = []
    for column in range(reached):
        for row in range(len(left) - 1, column, -1):
            upper, lower = left[row - 1 : row + 1, column]
            if abs(lower) > ROUNDING:
                turn = np.array([[upper.conjugate(), lower.conjugate()], [-lower, upper]])
                turn /= hypot(abs(upper), abs(lower))
                left[row - 1 : row + 1] = turn @ left[row - 1 : row + 1]
                undoing.append(Mix((row - 1, row), turn.conj().T))
    phases = [move for at in range(reached) for move in phase_on(at, left[at, at])]
    return phases + undoing[::-1]
