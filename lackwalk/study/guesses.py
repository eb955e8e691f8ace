"""The runs of a search whose number of solutions is unknown, planned without the oracle.

After two plain guesses, suppose that a quarter of the items are solutions, and run the walk that
would suit. Each further run supposes 2.25 times fewer. Once that is down to one, the steps are
drawn at random (after Boyer, Brassard, Hoyer and Tapp, quant-ph/9605034), until a miss is unlikely
whatever the true number.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lackwalk.problems.base import HiddenMarks
from lackwalk.problems.search import Search
from lackwalk.reference import best_peak, success_probability

MISS = 1e-3
_PLAIN_GUESSES, _FIRST_SHARE, _SHRINK = 2, 1 / 4, 2.25
_EVERY_COUNT_UP_TO = 64


class Attempt(NamedTuple):
    """A run for ``supposed`` solutions. A plain guess supposes none, and takes no step."""

    supposed: int | None
    weight: float = 0.0
    steps: int = 0


@dataclass(frozen=True)
class _SoMany(HiddenMarks):
    """Marks of which nothing is known but their number."""

    number: int

    def scratch(self, size: int) -> int:
        return 0

    def count(self, size: int) -> int:
        return self.number

    def listed(self, size: int) -> tuple[int, ...]:
        return tuple(range(self.number))


def attempts(items: int, random: np.random.Generator) -> tuple[list[Attempt], float]:
    """The runs, and the chance that all of them miss, without noise, in the worst case tried.

    That is every small number of solutions, and larger ones a tenth apart.
    """
    spread = np.geomspace(1, items, 1 + int(10 * np.log(items))).round().astype(int).tolist()
    counts = {*range(1, min(items, _EVERY_COUNT_UP_TO) + 1), *spread}
    missed, planned = dict.fromkeys(counts, 1.0), []
    for attempt in _endless(items, random):
        planned.append(attempt)
        for count in counts:
            missed[count] *= max(0.0, 1 - _success(items, count, attempt))
        if max(missed.values()) <= MISS:
            break
    return planned, max(missed.values())


def _endless(items: int, random: np.random.Generator) -> Iterator[Attempt]:
    yield from [Attempt(None)] * _PLAIN_GUESSES
    supposed = items * _FIRST_SHARE
    while round(supposed) > 1:
        yield _suited_to(items, round(supposed))
        supposed /= _SHRINK
    yield (last := _suited_to(items, 1))
    while True:
        yield last._replace(steps=int(random.integers(2, last.steps + 1)))


def _suited_to(items: int, solutions: int) -> Attempt:
    search = Search(items, items, _SoMany(solutions))
    return Attempt(solutions, search.l1, max(2, best_peak(search).steps))


def _success(items: int, solutions: int, attempt: Attempt) -> float:
    if attempt.supposed is None:
        return solutions / items
    search = Search(items, items, _SoMany(solutions), l1=attempt.weight)
    return success_probability(search, attempt.steps)
