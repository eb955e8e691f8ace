"""A row of the table of claims, the function that checks one, and the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lackwalk.plumbing.display import Tabular

HOLDS, MISPRINT, INCOMPLETE, WRONG = "holds", "misprint", "incomplete", "wrong"


class Row(NamedTuple):
    """A claim of the paper, and how to check it.

    Attributes:
        measure: Computes the evidence from the classical reference, as a few numbers.
        shows: A format string that puts those numbers into words.
        bears_out: Takes the same numbers, and says whether they confirm the ``finding``.
    """

    topic: str
    says: str
    measure: Callable[[], Sequence[Any]]
    shows: str
    bears_out: Callable[..., Any]
    finding: str = HOLDS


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
        verdicts = Counter(claim.verdict for claim in self.claims)
        listed = ", ".join(f"{verdict} {number}" for verdict, number in verdicts.most_common())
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


def check(row: Row) -> Claim:
    """Measure the evidence for a claim, and judge it."""
    values = row.measure()
    return Claim(
        row.topic, row.says, row.shows.format(*values), bool(row.bears_out(*values)), row.finding
    )
