"""The marked vertices of one set, whether they are listed or recognised by an oracle."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar


class Marks(ABC):
    """What the library may ask of any marks. ``size`` is the number of vertices in their set.

    Attributes:
        is_oracle: Whether the marks are recognised, so that reports do not list them.
        reads_number: Whether the marks' gates need the vertex's number in binary, and so cannot
            work on a register that holds coordinates.
        description: Where the marks come from, in words.
        notes: What the user should know about how the marks were read.
    """

    is_oracle: ClassVar[bool] = True
    reads_number: ClassVar[bool] = False
    description = "an oracle"
    notes: tuple[str, ...] = ()

    @abstractmethod
    def count(self, size: int) -> int:
        """Return how many vertices are marked."""

    @abstractmethod
    def listed(self, size: int) -> tuple[int, ...]:
        """Return the marked vertices in ascending order, if they can be enumerated."""

    def num_ancillas(self, size: int) -> int:
        """Return how many ancillas the marks' own gates need."""
        return 0

    def about(self, size: int) -> dict[str, Any] | None:
        """Return an oracle's ``variables``, and whether its count was ``enumerated``."""
        return None

    def as_given(self, label: Callable[[int], Any] = int) -> Any:
        """Return the marks as a problem's attribute shows them: labels, or the oracle itself."""
        return self


@dataclass(frozen=True)
class ListedMarks(Marks):
    """Marks that are given by their numbers, in ascending order."""

    vertices: tuple[int, ...]
    is_oracle = False

    def count(self, size: int) -> int:
        return len(self.vertices)

    def listed(self, size: int) -> tuple[int, ...]:
        return self.vertices

    def as_given(self, label: Callable[[int], Any] = int) -> Any:
        return tuple(map(label, self.vertices))


GivenMarks = Iterable[int] | int | str | Marks


def as_marks(given: Any, read_list: Callable[[Any], tuple[int, ...]]) -> Marks:
    """Take an oracle as it is, and read anything else as a list of vertices."""
    return given if isinstance(given, Marks) else ListedMarks(read_list(given))
