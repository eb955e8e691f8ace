"""The exact success probability of any problem, by the method that suits its graph."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import singledispatch
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.plumbing import inputs
from lackwalk.problems.base import Problem, not_a_problem


class Solver(ABC):
    """Finds p(t), the probability that the walker stands on a marked vertex after t steps.

    Attributes:
        is_quick: Whether tuning can afford many thousands of peaks.
    """

    is_quick: ClassVar[bool] = True

    @abstractmethod
    def probability(self, steps: int) -> float: ...

    @abstractmethod
    def curve(self, steps: int) -> np.ndarray: ...

    @abstractmethod
    def first_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Return the step and the height of the first peak, for whole arrays of parameter
        values.
        """

    @abstractmethod
    def horizon(self) -> int:
        """Return how many steps are tried before the walk is said to have no peak."""

    @abstractmethod
    def scales(self) -> np.ndarray:
        """Return, for each parameter, a value of the size at which it begins to matter."""

    def best_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Return the same for the peak to stop at. Unless a walk has ripples, that is the first."""
        return self.first_peaks(*parameters)

    def rough_peaks(self, *parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return ``best_peaks``, or something near it that is quicker."""
        return self.best_peaks(*parameters)


def solver_for(search: Problem) -> Solver:
    """Return the solver of a problem that has a reference."""
    solver = own_solver(search)
    search.check_reference()
    return solver


@singledispatch
def own_solver(search: Problem) -> Solver:
    """Return the solver of a problem. Each kind of problem registers its own here."""
    raise not_a_problem(search)


def success_probability(search: Problem, steps: int) -> float:
    """Compute the exact success probability after some steps.

    On a complete bipartite graph, the time that this takes grows only as log(steps).

    Args:
        search: The problem.
        steps: The step count. For a ``ContinuousWalk``, a step is one of its own ``slices``.

    Returns:
        The probability that the walker stands on a marked vertex.

    Raises:
        ValueError: If the steps are negative or too many, the graph is too large for the reference,
            or a parameter has no value.

    Example:
        >>> round(success_probability(Search(1000, 800, marked_x=[5, 321, 870]), 40), 6)
        0.996115
    """
    return solver_for(search).probability(inputs.whole_number("steps", steps, high=10**12))


def success_curve(search: Problem, steps: int) -> np.ndarray:
    """Compute the exact success probability after each step.

    Args:
        search: The problem.
        steps: The last step count.

    Returns:
        An array of ``steps + 1`` probabilities, which begins with that of the start.

    Raises:
        ValueError: If the steps are negative or too many, the graph is too large for the reference,
            or a parameter has no value.

    Example:
        >>> len(success_curve(Search(4, 4, marked_x=[2]), 3))
        4
    """
    return solver_for(search).curve(inputs.whole_number("steps", steps, high=10**8))
