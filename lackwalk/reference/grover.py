"""Grover's search, in which each iteration turns the state by the same angle."""

from __future__ import annotations

from dataclasses import dataclass
from math import asin, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.problems.grover import GroverSearch
from lackwalk.reference.exact import Solver, own_solver


@dataclass(frozen=True)
class GroverSolver(Solver):
    marks: int
    items: int

    @property
    def _angle(self) -> float:
        return asin(sqrt(self.marks / self.items))

    def probability(self, steps: int) -> float:
        return float(np.sin((2 * steps + 1) * self._angle) ** 2)

    def curve(self, steps: int) -> np.ndarray:
        return np.sin((2 * np.arange(steps + 1) + 1) * self._angle) ** 2

    def horizon(self) -> int:
        """Return the iterations up to the first peak."""
        return round(pi / (4 * self._angle) - 0.5) if self.marks else 0

    def first_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return np.array(self.horizon()), np.array(self.probability(self.horizon()))

    def scales(self) -> np.ndarray:
        return np.ones(0)


own_solver.register(GroverSearch, lambda search: GroverSolver(search.counts[0], search.dimension))
