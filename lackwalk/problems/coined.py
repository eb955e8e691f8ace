"""What every coined walk knows, whatever its graph."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, Self

from lackwalk.problems.parts.whole import Parts
from lackwalk.problems.tunable import Tunable


class CoinedProblem(Tunable):
    """A walk on the arcs of a graph with weighted loops. Its axes set the loop weights.

    Attributes:
        parts: The start, the coin, the shift and the oracle.
    """

    start: Any
    parts: Parts

    @property
    @abstractmethod
    def num_arcs(self) -> int:
        """Two for each edge, and one for each loop."""

    @property
    @abstractmethod
    def has_loops(self) -> bool:
        """Whether any loop has a weight above 0."""

    @property
    @abstractmethod
    def default_axes(self) -> tuple[float, ...]:
        """The values that tuning must do at least as well as."""

    @abstractmethod
    def describe_weights(self) -> str:
        """Return the loop weights, in a line."""

    @abstractmethod
    def arc_names(self, form: str = "|{},{}>") -> list[str]:
        """Return each arc's tail and head in a form, in the order of the reference's vectors."""

    @property
    def dimension(self) -> int:
        return self.num_arcs

    @property
    def period(self) -> int:
        """After how many steps the coins repeat."""
        return len(self.parts.coin.period_coins)

    @property
    def why_no_default_steps(self) -> str | None:
        """Why the user has to give the steps, or None if the walk stops at its peak."""
        return None

    @property
    def can_drop_loops(self) -> bool:
        """Whether the same walk exists without loops."""
        return True

    def without_loops(self) -> Self:
        """Return the same problem with every weight 0."""
        return self.with_axes(*[0.0] * len(self.axes))

    def describe_walk(self) -> str:
        return "\n".join(filter(None, [self.describe_weights(), self.parts.describe_step()]))


def loopless_baseline(search: object) -> CoinedProblem | None:
    """Return the same walk without loops, if there is one to compare with."""
    if isinstance(search, CoinedProblem) and search.can_drop_loops:
        return search.without_loops()
    return None


def as_coined(search: object) -> CoinedProblem:
    """Return a problem that is known to be a coined walk, as one."""
    assert isinstance(search, CoinedProblem)
    return search
