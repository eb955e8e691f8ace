"""Where the walker is after each step: the quantum one, and a classical one to set beside it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial, singledispatch
from itertools import islice

import numpy as np

from lackwalk.problems.base import Problem, not_a_problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.problems.search import Search
from lackwalk.reference.any_graph import GraphWalk
from lackwalk.reference.arcs import Arcs
from lackwalk.reference.continuous.space import vertex_space
from lackwalk.reference.continuous.steps import ContinuousSolver
from lackwalk.reference.invariant import class_walk


@singledispatch
def quantum_spread(search: Problem, first: int = 0) -> Iterator[np.ndarray]:
    """Yield the probability of each vertex after ``first`` steps, and after each further one."""
    raise not_a_problem(search)


@quantum_spread.register
def _coined_spread(search: GraphSearch, first: int = 0) -> Iterator[np.ndarray]:
    walk = GraphWalk(search)
    return map(walk.vertex_probabilities, islice(walk.states(), first, None))


@quantum_spread.register
def _continuous_spread(search: ContinuousProblem, first: int = 0) -> Iterator[np.ndarray]:
    solver = ContinuousSolver(search)
    return map(solver.space.vertex_probabilities, islice(solver.states(), first, None))


@singledispatch
def classical_spread(search: Problem) -> Iterator[np.ndarray]:
    """Yield the same for the classical random walk."""
    raise not_a_problem(search)


@classical_spread.register
def _taking_an_arc_by_its_weight(search: GraphSearch) -> Iterator[np.ndarray]:
    arcs = Arcs(search)
    tails, heads, chances = arcs.tails, arcs.heads, arcs.reflection_state**2
    probabilities = next(quantum_spread(search))
    while True:
        yield probabilities
        probabilities = np.bincount(heads, chances * probabilities[tails], len(probabilities))


@classical_spread.register
def _crossing_each_edge_at_the_rate_gamma(search: ContinuousProblem) -> Iterator[np.ndarray]:
    from scipy.linalg import expm  # Planning must start quickly, and never comes here.
    from scipy.sparse.linalg import expm_multiply

    space = vertex_space(search._changed(laplacian=True))
    exponent = search.gamma * search.step_time * space.matrix
    step = expm(exponent).__matmul__ if space.is_dense else partial(expm_multiply, exponent)
    probabilities = abs(space.start) ** 2
    while True:
        yield probabilities
        probabilities = step(probabilities)


def after(spread: Iterator[np.ndarray], steps: int) -> np.ndarray:
    """Return a spread's probabilities after so many steps."""
    return next(islice(spread, steps, None))


def class_probabilities(search: Search, steps: int) -> np.ndarray:
    """Return, for X and for Y, the probability of the marked and of the unmarked vertices."""
    step, start = class_walk(search, *search.weights)
    squares = (np.linalg.matrix_power(step, steps) @ start) ** 2
    return squares.reshape(2, 2, 3).sum(axis=2) / squares.sum()


def displacements(search: GraphProblem) -> np.ndarray | None:
    """Return how far each vertex is from the start, if the walk starts on one of a cycle or path.

    On a cycle, the distance is taken the shorter way round.
    """
    sides = search.graph.sides
    if len(sides) != 1 or search.start_vertex is None:
        return None
    offsets, half = np.arange(sides[0]) - search.start_vertex, (sides[0] - 1) // 2
    return (offsets + half) % sides[0] - half if search.graph.wraps_around else offsets


def left_to_right(search: GraphProblem) -> np.ndarray:
    """Return the vertices in a row, in which the start of a cycle is in the middle."""
    offsets = displacements(search)
    return np.arange(search.sizes[0]) if offsets is None else np.argsort(offsets)


def has_gone_round(search: GraphProblem, steps: int) -> bool:
    """Return whether the two ways round a cycle have had the time to meet."""
    return search.graph.wraps_around and 2 * search.reach(steps) >= search.graph.num_vertices


def mean_and_deviation(search: GraphProblem, probabilities: np.ndarray) -> np.ndarray:
    """Return the displacement's mean and standard deviation, for each row of probabilities.

    On an even cycle, the vertex opposite the start lies as far to the left as to the right. So it
    adds to the spread, and not to the mean.
    """
    found = moments(search, probabilities)
    assert found is not None
    return np.array([found[0][..., 0], found[1]])


def moments(search: Problem, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the mean displacement on each axis, and the standard deviation over all of them.

    Displacements count from the start's likeliest vertex, and on a torus the shorter way round.
    There are none on a graph without axes, or for a start on every vertex.
    """
    if not isinstance(search, GraphProblem) or search.initial_state.covers_the_graph:
        return None
    if not (sides := search.graph.sides):
        return None
    origin = search.start_vertex
    origin = int(next(quantum_spread(search)).argmax()) if origin is None else origin
    coordinates, lengths = np.indices(sides).reshape(len(sides), -1).T, np.array(sides)
    offsets, half = coordinates - coordinates[origin], (lengths - 1) // 2
    if wraps := search.graph.wraps_around:
        offsets = (offsets + half) % lengths - half
    shares = probabilities / probabilities.sum(axis=-1, keepdims=True).clip(1e-300)
    mean = shares @ np.where(wraps & (2 * offsets == lengths), 0, offsets)
    return mean, np.sqrt((shares @ offsets**2.0 - mean**2).sum(axis=-1).clip(0))


def standard_deviation(search: GraphProblem, probabilities: np.ndarray) -> np.ndarray:
    """Return the standard deviation of the displacement, for each row of probabilities."""
    return mean_and_deviation(search, probabilities)[1]
