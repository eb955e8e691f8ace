"""What tuning and sweeps need of a problem."""

from __future__ import annotations

from abc import abstractmethod
from typing import Self

from lackwalk.problems.base import Problem


class Tunable(Problem):
    """A problem with *axes*, which are the named numbers that tuning and sweeps vary."""

    @property
    @abstractmethod
    def axes(self) -> dict[str, float]:
        """The value on each axis, by name."""

    @abstractmethod
    def with_axes(self, *values: float) -> Self:
        """Return the same problem at other values."""

    @abstractmethod
    def summary(self) -> dict[str, object]:
        """Return what the values do not change, as the columns of a sweep's file."""

    def check_tunable(self, argument: str) -> None:
        """Refuse an argument that would vary the values, if they must stay as they are."""
        return None
