"""A claim, the evidence, and the verdict."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from lackwalk.plumbing.display import Tabular
from lackwalk.problems.search import Search
from lackwalk.reference import first_peak, success_curve

HOLDS, MISPRINT, INCOMPLETE, WRONG = "holds", "misprint", "incomplete", "wrong"

_SCALES = (1, 100, 10_000)


@dataclass(frozen=True)
class Claim:
    """``confirmed`` is whether the computed evidence bears out the ``finding``."""

    topic: str
    says: str
    computed: str
    confirmed: bool
    finding: str = HOLDS

    @property
    def verdict(self) -> str:
        return self.finding if self.confirmed else "FAILED"


@dataclass(frozen=True)
class PaperReport(Tabular):
    """True if the evidence bears out every finding, those against the paper included."""

    claims: Sequence[Claim]

    @property
    def passed(self) -> bool:
        return all(claim.confirmed for claim in self.claims)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def summary(self) -> str:
        tally = Counter(claim.verdict for claim in self.claims)
        listed = ", ".join(f"{verdict} {number}" for verdict, number in tally.most_common())
        return f"{len(self.claims)} claims against the exact reference: {listed}."

    def header(self) -> list[str]:
        return ["verdict", "topic", "the paper says", "we compute"]

    def rows(self) -> list[list[str]]:
        return [[claim.verdict, claim.topic, claim.says, claim.computed] for claim in self.claims]

    def to_dict(self) -> dict[str, Any]:
        keys = ("verdict", "topic", "says", "computed")
        return {
            "passed": self.passed,
            "claims": [dict(zip(keys, row, strict=True)) for row in self.rows()],
        }


def grown(search: Search, scale: int) -> Search:
    """The same marks and weights on a larger graph."""
    return Search(**{**search.to_dict(), "n1": search.n1 * scale, "n2": search.n2 * scale})


def converges(topic: str, says: str, search: Search, error: Callable[[Search], float]) -> Claim:
    """An asymptotic claim holds if its error falls about as 1/sqrt(n), or faster."""
    errors = [float(error(grown(search, scale))) for scale in _SCALES]
    falling = all(after < max(before / 4, 1e-9) for before, after in pairwise(errors))
    listed = ", ".join(f"{value:.1e}" for value in errors)
    computed = f"error {listed} on K({search.n1},{search.n2}) times 1, 100, 10000"
    return Claim(topic, says, computed, falling and errors[-1] < 2e-3)


def curve_error(formula: Callable[[Search, np.ndarray], np.ndarray]) -> Callable[[Search], float]:
    """The largest gap between a closed form and the exact curve, to twice the first peak."""

    def error(search: Search) -> float:
        exact = success_curve(search, 2 * first_peak(search).steps)
        return abs(formula(search, np.arange(len(exact))) - exact).max()

    return error


def peak_error(
    time: Callable[[Search], float], height: Callable[[Search], float]
) -> Callable[[Search], float]:
    """The gap between closed forms and the exact first peak.

    One step is added, so that luck in rounding t* does not hide how the error falls.
    """

    def error(search: Search) -> float:
        peak = first_peak(search)
        return (abs(time(search) - peak.steps) + 1) / peak.steps + abs(
            height(search) - peak.probability
        )

    return error


def runtime(search: Search) -> float:
    """The exact T at the first peak."""
    peak = first_peak(search)
    return peak.steps / peak.probability
