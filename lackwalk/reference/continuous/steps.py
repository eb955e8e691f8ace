"""A continuous-time walk step by step, as its circuit takes it, beside the true evolution."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.reference.continuous.evolution import ExactEvolution, total_variation
from lackwalk.reference.continuous.space import smallest_space, vertex_space
from lackwalk.reference.exact import Solver, own_solver
from lackwalk.reference.walk import ReferenceWalk, arc_walk


class TrueEvolution(NamedTuple):
    """Its success probability, and the total variation distance of the circuit's steps from it."""

    success_probability: float
    distance: float


class ContinuousSolver(Solver):
    """It follows the product of slices, or the true evolution where the circuit takes no slices."""

    is_quick = False

    def __init__(self, walk: ContinuousProblem) -> None:
        self.walk, self.space = walk, smallest_space(walk)
        self.evolution = ExactEvolution(self.space, walk.gamma)

    def states(self) -> Iterator[np.ndarray]:
        if self.walk.is_sliced:
            yield from self.evolution.sliced_states(self.walk.step_time)
        state, step = self.space.start, self.evolution.propagator(self.walk.step_time)
        while True:
            yield state
            state = step(state)

    def state(self, steps: int) -> np.ndarray:
        if self.walk.is_sliced:
            return self.evolution.sliced_state(self.walk.step_time, steps)
        return self.evolution.state(steps * self.walk.step_time)

    def true_evolution(self, steps: int) -> TrueEvolution:
        true = self.evolution.state(steps * self.walk.step_time)
        distance = total_variation(self.state(steps), true) if self.walk.is_sliced else 0.0
        return TrueEvolution(float(self.space.success(true)), distance)

    def probability(self, steps: int) -> float:
        return float(self.space.success(self.state(steps))) if self.walk.counts[0] else 0.0

    def curve(self, steps: int) -> np.ndarray:
        return np.array([*map(self.space.success, islice(self.states(), steps + 1))])

    def first_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The walk stops when its time is up."""
        return np.array(self.horizon()), np.array(self.probability(self.horizon()))

    def horizon(self) -> int:
        return self.walk.slices if self.walk.counts[0] else 0

    def scales(self) -> np.ndarray:
        return np.ones(0)


class VertexWalk(ReferenceWalk):
    """The blocks of a step, as functions on vectors with one entry for each vertex."""

    def __init__(self, walk: ContinuousProblem) -> None:
        self._space, self._is_sliced = vertex_space(walk), walk.is_sliced
        true = ExactEvolution(self._space, walk.gamma)
        self._half_phases = true.half_phases(walk.step_time)
        self.evolution = true.propagator(walk.step_time)
        self.hop = true.sliced_hop(walk.step_time)

    def start(self) -> np.ndarray:
        return self._space.start

    def oracle(self, state: np.ndarray) -> np.ndarray:
        return self._half_phases * state

    def step(self, state: np.ndarray, done: int = 0) -> np.ndarray:
        if self._is_sliced:
            return self.oracle(self.hop(self.oracle(state)))
        return self.evolution(state)

    def success_probability(self, state: np.ndarray) -> float:
        return float(self._space.success(state))


own_solver.register(ContinuousProblem, ContinuousSolver)
arc_walk.register(ContinuousProblem, VertexWalk)
