"""The backend ``reference``: a result from the classical reference alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial, singledispatch
from itertools import count, islice
from typing import Any

import numpy as np

from lackwalk import reference
from lackwalk.backends.settings import Settings
from lackwalk.plumbing import limits
from lackwalk.problems.base import Problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.search import Search
from lackwalk.reference import spread
from lackwalk.reference.continuous.steps import ContinuousSolver
from lackwalk.reference.walk import arc_walk
from lackwalk.results.classical import MostlyAlike, ReferenceResult, VertexNumbers
from lackwalk.results.marginal import Marginal, Table, draw_shots

_BYTES_PER_KEPT_PROBABILITY = 32


def run_reference(
    search: Problem, steps: int, settings: Settings, notes: list[str]
) -> ReferenceResult:
    """Return the result after so many steps, with the curve and the shots that the settings ask."""
    encoding, extra = VertexNumbers(search), dict[str, Any]()
    if settings.curve and search.is_spreading:
        history = _history(search, steps)
        marginals = history[-1]
        extra = {"curve": np.zeros(steps + 1), "get_history": partial(list, history)}
    else:
        marginals = next(_marginals(search, steps))
    if settings.curve and not search.is_spreading:
        extra = {
            "curve": reference.success_curve(search, steps),
            "get_history": partial(_history, search, steps),
        }
    if settings.shots:
        counts = draw_shots(encoding, marginals, settings.shots, settings.seed)
        extra |= {"bit_counts": counts, "seed": settings.seed}
    return ReferenceResult(
        encoding=encoding,
        steps=steps,
        qubits=0,
        backend="reference",
        kind="reference",
        marginals=marginals,
        notes=notes,
        get_state=partial(_state, search, steps),
        **extra,
    )


def _state(search: Problem, steps: int) -> np.ndarray:
    return next(islice(arc_walk(search).states_up_to(steps), steps, None))


def _history(search: Problem, steps: int) -> list[list[Marginal]]:
    needed = _BYTES_PER_KEPT_PROBABILITY * (steps + 1) * sum(search.sizes)
    limits.check_memory("curve", "every vertex at every step", needed, "take fewer steps")
    return [*islice(_marginals(search, 0), steps + 1)]


@singledispatch
def _marginals(search: Problem, first: int) -> Iterator[list[Marginal]]:
    """Yield each set's marginal after ``first`` steps, and after each further one."""
    return ([Table(shares)] for shares in spread.quantum_spread(search, first))


@_marginals.register
def _by_class(search: Search, first: int) -> Iterator[list[Marginal]]:
    for steps in count(first):
        marginals: list[Marginal] = []
        for side, (marked, unmarked) in enumerate(spread.class_probabilities(search, steps)):
            size, marks = search.sizes[side], search.listed_marks(side)
            listed = dict.fromkeys(marks, marked / max(1, len(marks)))
            marginals.append(
                MostlyAlike(listed, {range(size): unmarked / max(1, size - len(marks))})
            )
        yield marginals


@_marginals.register
def _in_continuous_time(search: ContinuousProblem, first: int) -> Iterator[list[Marginal]]:
    solver, ends = ContinuousSolver(search), np.cumsum([0, *search.graph.complete_sets]).tolist()
    space = solver.space
    for state in map(solver.state, count(first)) if first else solver.states():
        if space.listed is None:
            yield [Table(space.vertex_probabilities(state))]
            continue
        each = (abs(state) ** 2 / space.sizes.clip(1)).tolist()
        listed = {v: share for own, share in zip(space.listed, each, strict=False) for v in own}
        ranges = zip(map(range, ends, ends[1:]), each[len(space.listed) :], strict=True)
        yield [MostlyAlike(listed, dict(ranges))]
