"""The outcome of checks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import isfinite
from typing import Any

from lackwalk.plumbing.display import Tabular, html_table

TOLERANCE = 1e-10


@dataclass(frozen=True)
class Check(Tabular):
    """One comparison of a circuit with the reference. It is true if it passed.

    Attributes:
        name: What was compared.
        error: How far the circuit is from the reference.
        limit: The largest error that passes.
        detail: What the comparison covered, or what went wrong.

    Example:
        >>> check = validate(Search(2, 2, marked_x=[1])).checks[0]
        >>> check.passed, check.error < check.limit
        (True, True)
    """

    case: str
    name: str
    error: float
    limit: float = TOLERANCE
    detail: str = ""

    @property
    def passed(self) -> bool:
        """Whether the error is within the limit."""
        return bool(self.error <= self.limit)

    def __bool__(self) -> bool:
        return self.passed

    def rows(self) -> list[list[str]]:
        verdict = "ok" if self else "FAILED"
        return [[self.name, f"{self.error:.1e}", f"{self.limit:.1e}", verdict, self.detail]]

    def _repr_html_(self) -> str:
        titles = ("Check", "Error", "Limit", "Result", "Detail")
        return html_table((), list(zip(titles, self.rows()[0], strict=True)))


@dataclass(frozen=True)
class Report(Tabular):
    """A table of checks. It is true if all of them passed.

    Attributes:
        checks: Each :class:`Check`.

    Example:
        >>> report = validate(Search(2, 2, marked_x=[1]))
        >>> [check.name for check in report.checks if not check.passed]
        []
    """

    checks: Sequence[Check]

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(self.checks)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def summary(self) -> str:
        failed = sum(not check for check in self.checks)
        return (
            f"{failed} of {len(self.checks)} checks FAILED."
            if failed
            else f"All {len(self.checks)} checks passed."
        )

    def header(self) -> list[str]:
        return ["case", "check", "error", "limit", "result", "on"]

    def rows(self) -> list[list[str]]:
        rows, previous = [], None
        for check in self.checks:
            rows.append([check.case if check.case != previous else "", *check.rows()[0]])
            previous = check.case
        return rows

    def to_dict(self) -> dict[str, Any]:
        """Return the checks as JSON values."""
        checks = [
            {**asdict(c), "error": c.error if isfinite(c.error) else None, "passed": c.passed}
            for c in self.checks
        ]
        return {"passed": self.passed, "checks": checks}
