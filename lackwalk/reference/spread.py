"""Where the walker is after each step: the quantum one, and a classical one to set beside it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial, singledispatch
from itertools import count, islice
from typing import Any, cast

import numpy as np

from lackwalk.problems.base import Problem, not_a_problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.distribution import Distribution, MostlyAlike, Table
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.grover import GroverSearch
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.problems.search import Search
from lackwalk.reference.any_graph import GraphWalk
from lackwalk.reference.arcs import Arcs
from lackwalk.reference.continuous.space import vertex_space
from lackwalk.reference.continuous.steps import ContinuousSolver
from lackwalk.reference.graph_peaks import GraphSolver
from lackwalk.reference.grover import GroverSolver
from lackwalk.reference.invariant import class_walk
from lackwalk.reference.walk import arc_walk

_MOST_WORK_FOR_A_STATE = 10**7


@singledispatch
def distributions(search: Problem, first: int = 0) -> Iterator[Distribution]:
    """Yield where the walker is after ``first`` steps, and after each further one."""
    raise not_a_problem(search)


@distributions.register
def _arc_by_arc(search: GraphSearch, first: int = 0) -> Iterator[Distribution]:
    GraphSolver(search).announce(first, "take fewer steps")
    walk = GraphWalk(search)
    for state in islice(walk.states(), first, None):
        yield Distribution(search, [Table(walk.vertex_probabilities(state))])


@distributions.register
def _by_class(search: Search, first: int = 0) -> Iterator[Distribution]:
    for steps in count(first):
        sets = [Table(own[::-1]) for own in class_probabilities(search, steps)]
        yield Distribution(search, sets, (True, True))


@distributions.register
def _in_continuous_time(search: ContinuousProblem, first: int = 0) -> Iterator[Distribution]:
    solver, ends = ContinuousSolver(search), np.cumsum([0, *search.graph.complete_sets]).tolist()
    space = solver.space
    for state in map(solver.state, count(first)) if first else solver.states():
        if space.listed is None:
            yield Distribution(search, [Table(space.vertex_probabilities(state))])
            continue
        each = (abs(state) ** 2 / space.sizes.clip(1)).tolist()
        listed = {v: share for own, share in zip(space.listed, each, strict=False) for v in own}
        ranges = zip(map(range, ends, ends[1:]), each[len(space.listed) :], strict=True)
        yield Distribution(search, [MostlyAlike(listed, dict(ranges))])


@distributions.register
def _by_angle(search: GroverSearch, first: int = 0) -> Iterator[Distribution]:
    for success in map(GroverSolver(*search.counts, search.dimension).probability, count(first)):
        yield Distribution(search, [Table(np.array([1 - success, success]))], (True,))


def final(search: Problem, steps: int, with_state: bool | None) -> tuple[Distribution, Any]:
    """Return where the walker is after so many steps, and its state or None.

    If ``with_state`` is None, it has the state only where that costs next to nothing.
    """
    if isinstance(search, GraphSearch):  # Its distribution comes from that very state.
        GraphSolver(search).announce(steps, "take fewer steps")
        state = after((walk := GraphWalk(search)).states(), steps)
        found = Distribution(search, [Table(walk.vertex_probabilities(state))])
        return found, None if with_state is False else state
    if with_state is None:
        with_state = (steps + 1) * (search.dimension + 3000) <= _MOST_WORK_FOR_A_STATE
    states = arc_walk(search).states_up_to(steps) if with_state else None
    return next(distributions(search, steps)), states and after(states, steps)


def quantum_spread(search: Problem, first: int = 0) -> Iterator[np.ndarray]:
    """Yield the same as the probability of each vertex."""
    return (each.as_array() for each in distributions(search, first))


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
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import expm_multiply

    space = vertex_space(search)
    rates = abs(space.matrix)  # The diagonal cancels, and so a Hamiltonian's energies play no part.
    leaving = np.diag(rates.sum(axis=1)) if space.is_dense else diags_array(rates.sum(axis=1))
    exponent = search.gamma * search.step_time * (rates - leaving)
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


def displacements(search: Any) -> np.ndarray | None:
    """Return how far each vertex is from the start, if the walk starts on one of a cycle or path.

    On a cycle, the distance is taken the shorter way round.
    """
    sides: Any = search.graph.sides if has_moments(search) else ()
    if len(sides) != 1 or search.start_vertex is None:
        return None
    offsets, half = np.arange(sides[0]) - search.start_vertex, (sides[0] - 1) // 2
    return (offsets + half) % sides[0] - half if search.graph.wraps_around else offsets


def left_to_right(search: GraphProblem) -> np.ndarray:
    """Return the vertices in a row, in which the start of a cycle is in the middle."""
    offsets = displacements(search)
    return np.arange(search.sizes[0]) if offsets is None else np.argsort(offsets)


def has_gone_round(search: Any, steps: int) -> bool:
    """Return whether the two ways round a cycle have had the time to meet."""
    is_cycle = displacements(search) is not None and search.graph.wraps_around
    return is_cycle and 2 * search.reach(steps) >= search.graph.num_vertices


def mean_and_deviation(search: GraphProblem, probabilities: np.ndarray) -> np.ndarray:
    """Return the displacement's mean and standard deviation, for each row of probabilities.

    On an even cycle, the vertex opposite the start lies as far to the left as to the right. So it
    adds to the spread, and not to the mean.
    """
    found = moments(search, probabilities)
    return np.array([found[0][..., 0], found[1]])


def has_moments(search: Problem) -> bool:
    """Say whether displacements exist. They need axes, and a start that is not on every vertex."""
    has_axes = isinstance(search, GraphProblem) and search.graph.sides
    return bool(has_axes and not cast(GraphProblem, search).initial_state.covers_the_graph)


def moments(search: Any, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean displacement on each axis, and the standard deviation over all of them.

    Displacements count from the start's likeliest vertex, and on a torus the shorter way round.
    """
    sides, origin = search.graph.sides, search.start_vertex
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
