"""The moves of a whole walk, on just the qubits that the walker can have reached."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lackwalk.circuits.one_hot import parts
from lackwalk.circuits.one_hot.mixing import Mix
from lackwalk.circuits.one_hot.moves import (
    Decomposition,
    Move,
    Tree,
    decompose,
    phase_on,
    spreading,
)
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.plumbing.limits import TooLargeError
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.graph_search import GraphSearch

MOST_GATES = 1_000_000  # Of two qubits, before any are merged.


class Course(NamedTuple):
    """A walk of some steps, whose qubits are named by what they stand for at its end.

    Attributes:
        first: The qubit on which the walker is made, by an X gate.
        runs: The moves of the start, and then those of each step.
        reached: The qubits that it uses, in ascending order.
    """

    first: int
    runs: list[list[Move]]
    reached: list[int]


class Itinerary(ABC):
    """It follows a walk one step at a time, and remembers the steps that it has followed.

    A shift takes no gate: it only changes which arc each qubit stands for. Until the end, a qubit
    goes by the arc that it stood for at the start.
    """

    def __init__(self, encoding: OneHotEncoding) -> None:
        encoding.search.check_bound()
        self.walk, self.size = encoding.on_a_graph, encoding.num_qubits
        self._runs: list[list[Move]] = []
        # After each step, the qubit that holds each arc, and whether the walker can be on that arc.
        self._ends: list[tuple[np.ndarray, np.ndarray]] = []
        self._gates = [0]

    @staticmethod
    def of(encoding: OneHotEncoding) -> Itinerary:
        return (_Coined if "arc" in encoding.registers else _Continuous)(encoding)

    @cached_property
    def start(self) -> Course:
        state = parts.start_amplitudes(self.walk.initial_state, self.walk)
        state = state / np.linalg.norm(state)
        qubits = np.flatnonzero(state).tolist()
        return Course(qubits[0], [spreading(qubits, state[qubits])], qubits)

    def course(self, steps: int) -> Course:
        self._follow(steps)
        names = np.argsort(self._ends[steps][0]).tolist()
        runs = [[move.on(names) for move in run] for run in self._runs[: steps + 1]]
        return Course(names[self.start.first], runs, self.reached(steps))

    def reached(self, steps: int) -> list[int]:
        """Return the arcs on which the walker can be after so many steps."""
        self._follow(steps)
        return np.flatnonzero(self._ends[steps][1]).tolist()

    def gates(self, steps: int) -> int:
        """Count the two-qubit mixes of so many steps, before any are merged."""
        self._follow(steps)
        return self._gates[steps + 1]

    def _follow(self, steps: int) -> None:
        if not self._runs:
            is_reached = np.isin(np.arange(self.size), self.start.reached)
            self._add(self.start.runs[0], np.arange(self.size), is_reached)
        while (done := len(self._runs) - 1) < steps:
            holders, is_reached = (each.copy() for each in self._ends[-1])
            self._add(self._step(done, holders, is_reached), holders, is_reached)
            latest = max(1, self._gates[-1] - self._gates[-2])
            if (gates := self._gates[-1] + latest * (steps - done - 1)) > MOST_GATES:
                raise TooLargeError(
                    "steps",
                    f"one-hot takes up to {2 * MOST_GATES:,} CX gates, and this walk needs about "
                    f"{2 * gates:,} or more; take fewer steps or another encoding",
                )

    def _add(self, moves: list[Move], holders: np.ndarray, is_reached: np.ndarray) -> None:
        self._runs.append(moves)
        self._ends.append((holders, is_reached))
        twice = (len(move.qubits) - 2 for move in moves if isinstance(move, Tree) and move.reflects)
        self._gates.append(self._gates[-1] + sum(len(m.qubits) - 1 for m in moves) + sum(twice))

    @abstractmethod
    def _step(self, done: int, holders: np.ndarray, is_reached: np.ndarray) -> list[Move]:
        """Return the moves of the step after ``done`` others, and bring both arrays up to date."""

    @abstractmethod
    def blocks(self, done: int) -> dict[str, Callable[[], list[Move]]]:
        """Return each block of that step as an operator of its own, on all the qubits."""


class _Coined(Itinerary):
    walk: GraphSearch

    def __init__(self, encoding: OneHotEncoding) -> None:
        super().__init__(encoding)
        self._vertices = parts.Vertices(self.walk)
        self._known: dict[tuple[int, int, bytes], list[Decomposition]] = {}

    def _step(self, done: int, holders: np.ndarray, is_reached: np.ndarray) -> list[Move]:
        vertices, moves, done_in_period = self._vertices, [], done % self.walk.period
        skips_coin = not done and self.walk.parts.start.is_kept_by(self.walk.parts.coin)
        for vertex in np.unique(vertices.tails[is_reached]).tolist():
            arcs = vertices.arcs_of(vertex)
            key = -1 if skips_coin else done_in_period, vertex, is_reached[arcs].tobytes()
            if key not in self._known:
                self._known[key], reached = [], is_reached[arcs]
                for matrix in vertices.matrices(vertex, done_in_period, skips_coin):
                    self._known[key].append(found := decompose(matrix, reached))
                    reached = found.reached
            for found in self._known[key]:
                qubits = holders[arcs].tolist()
                moves += [move.on(qubits) for move in found.moves]
                holders[arcs], is_reached[arcs] = holders[arcs][found.sources], found.reached
        holders[:], is_reached[:] = holders[vertices.sources], is_reached[vertices.sources]
        return moves

    def blocks(self, done: int) -> dict[str, Callable[[], list[Move]]]:
        vertices = self._vertices

        def at_each(some: Iterable[int], matrix: Callable[[int, int], np.ndarray]) -> list[Move]:
            moves: list[Move] = []
            for vertex in some:
                arcs = vertices.arcs_of(vertex).tolist()
                found = decompose(matrix(vertex, done), np.ones(len(arcs), bool))
                moves += [move.on(arcs) for move in (*found.moves, *parts.swaps(found.sources))]
            return moves

        return {
            "oracle": lambda: at_each(self.walk.listed_marks(0), vertices.oracle),
            "coin": lambda: at_each(range(self.walk.sizes[0]), vertices.coin),
            "shift": lambda: [*parts.swaps(vertices.sources)],
        }


class _Continuous(Itinerary):
    walk: ContinuousProblem

    def _step(self, done: int, holders: np.ndarray, is_reached: np.ndarray) -> list[Move]:
        moves, reached = [], is_reached.tolist()
        for move in (*self._marks, *self._hop, *self._marks):
            if reached[move.qubits[0]] or reached[move.qubits[-1]]:
                reached[move.qubits[0]] = reached[move.qubits[-1]] = True
                moves.append(move)
        is_reached[:] = reached
        return moves

    def blocks(self, done: int) -> dict[str, Callable[[], list[Move]]]:
        return {"oracle": lambda: self._marks, "hop": lambda: self._hop}

    @cached_property
    def _marks(self) -> list[Move]:
        half = np.exp(0.5j * self.walk.step_time)
        return [move for mark in self.walk.listed_marks(0) for move in phase_on(mark, half)]

    @cached_property
    def _hop(self) -> list[Move]:
        """Half of the time on the energies and on each set of edges in turn, and then back."""
        walk, graph = self.walk, self.walk.graph
        time, tails, heads = walk.gamma * walk.step_time / 2, graph.tails(), graph.neighbours()
        entries = np.broadcast_to(walk.own_edge_weights or 1.0, len(tails))
        energies = np.array(walk.energies or np.zeros(self.size))
        energies = energies - walk.laplacian * np.bincount(tails, abs(entries), self.size)
        half = [m for at, own in enumerate(energies) for m in phase_on(at, np.exp(1j * time * own))]
        forward = np.flatnonzero((tails < heads) & (entries != 0))
        for arc in forward[np.argsort(graph.edge_colours()[forward], kind="stable")].tolist():
            size = abs(entries[arc])
            stay, cross = np.cos(time * size), 1j * np.sin(time * size) / size
            matrix = np.array([[stay, cross * entries[arc]], [cross * entries[arc].conj(), stay]])
            half.append(Mix((int(tails[arc]), int(heads[arc])), matrix))
        return half + half[::-1]
