"""The runs of a search whose number of solutions is unknown, planned without the oracle.

After two plain guesses, we suppose that a quarter of the items are solutions, and run the walk that
would suit. Each further run supposes 2.25 times fewer. Once that is down to one, the steps are
drawn at random (after Boyer, Brassard, Hoyer and Tapp, quant-ph/9605034), until a miss is unlikely
whatever the true number. While the likeliest miss is that of very many solutions, a plain guess
takes the place of such a run, because it does as well for a single call.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lackwalk.problems.marks import Marks
from lackwalk.problems.search import Search
from lackwalk.reference import best_peak
from lackwalk.reference.every_count import success_by_count

MISS = 1e-3
_PLAIN_GUESSES, _FIRST_SHARE, _SHRINK = 2, 1 / 4, 2.25
_MANY_SOLUTIONS = 1 / 8
# A count whose chance of a miss is below this keeps that chance as its bound, which saves work.
_SETTLED = MISS / 10
_COUNTS_AT_ONCE = 2**14


class Attempt(NamedTuple):
    """A run for ``supposed`` solutions. A plain guess supposes none, and takes no step."""

    supposed: int | None
    weight: float = 0.0
    steps: int = 0


@dataclass(frozen=True)
class _SoMany(Marks):
    """Marks of which nothing is known but their number."""

    number: int

    def count(self, size: int) -> int:
        return self.number

    def listed(self, size: int) -> tuple[int, ...]:
        return tuple(range(self.number))


def attempts(items: int, random: np.random.Generator) -> tuple[list[Attempt], float]:
    """Return the runs, and a bound on the chance that all of them miss in a noiseless search.

    The bound holds for every number of solutions from 1 to ``items``.
    """
    missed, planned = np.ones(items), []
    opening, for_one = _opening(items), _suited_to(items, 1)
    while missed.max() > MISS:
        if not (attempt := next(opening, None)):
            many = 1 + missed.argmax() >= _MANY_SOLUTIONS * items
            steps = int(random.integers(2, for_one.steps + 1))
            attempt = Attempt(None) if many else for_one._replace(steps=steps)
        planned.append(attempt)
        places = np.flatnonzero(missed > _SETTLED)
        for some in np.array_split(places, 1 + len(places) // _COUNTS_AT_ONCE):
            missed[some] *= (1 - _success(items, some + 1, attempt)).clip(0)
    return planned, float(missed.max())


def _opening(items: int) -> Iterator[Attempt]:
    yield from [Attempt(None)] * _PLAIN_GUESSES
    supposed = items * _FIRST_SHARE
    while round(supposed) > 1:
        yield _suited_to(items, round(supposed))
        supposed /= _SHRINK
    yield _suited_to(items, 1)


def _suited_to(items: int, solutions: int) -> Attempt:
    search = Search(items, items, _SoMany(solutions))
    return Attempt(solutions, search.l1, max(2, best_peak(search).steps))


def _success(items: int, solutions: np.ndarray, attempt: Attempt) -> np.ndarray:
    if attempt.supposed is None:
        return solutions / items
    return success_by_count(items, attempt.weight, attempt.steps, solutions)
