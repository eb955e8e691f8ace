"""Grover's search for the marks of a walk, to set beside that walk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

from lackwalk.problems.base import Problem
from lackwalk.problems.marks import ListedMarks, Marks


@dataclass(frozen=True)
class GroverSearch(Problem):
    """Its items are the walk's vertices, rounded up to a power of two. A step is an iteration.

    The sets that hold marks are numbered first, in their order.
    """

    walk: Problem
    _input_notes = ()

    @property
    def width(self) -> int:
        """The bits that number an item. An oracle's set must begin at a power of two."""
        if self.walk.has_oracle and len(self.firsts) > 1:
            return 1 + (max(self.walk.sizes) - 1).bit_length()
        return max(1, (sum(self.walk.sizes) - 1).bit_length())

    @property
    def firsts(self) -> dict[int, int]:
        """The item of the first vertex of each set that holds marks."""
        sides = [side for side, count in enumerate(self.walk.counts) if count]
        spans = [self.walk.sizes[side] for side in sides]
        if any(self.walk.marks[side].is_oracle for side in sides):
            spans = [2 ** (max(self.walk.sizes) - 1).bit_length()] * len(sides)
        return dict(zip(sides, accumulate(spans, initial=0), strict=False))

    @cached_property
    def marks(self) -> tuple[Marks, ...]:  # type: ignore[override]
        return (ListedMarks(self.listed_marks(0)),)

    @property
    def counts(self) -> tuple[int]:
        return (sum(self.walk.counts),)

    @property
    def oracles(self) -> list[dict[str, Any] | None]:
        return [None]

    def listed_marks(self, side: int) -> tuple[int, ...]:
        sets = self.firsts.items()
        return tuple(first + mark for own, first in sets for mark in self.walk.listed_marks(own))

    @property
    def name(self) -> str:
        return f"Grover's search among {self.dimension:,} items"

    @property
    def set_names(self) -> tuple[str]:
        return ("V",)

    @property
    def sizes(self) -> tuple[int]:
        return (self.dimension,)

    @property
    def dimension(self) -> int:
        return 2**self.width

    def with_marks(self, marks: Sequence[Marks]) -> GroverSearch:
        raise NotImplementedError("its marks are those of its walk")

    def describe_walk(self) -> str:
        return "no walk"

    def to_dict(self) -> dict[str, Any]:
        return {"items": self.dimension}

    def rows(self) -> list[tuple[str, str]]:
        return [("Graph", f"none: {self.name}"), self.walk.rows()[1]]

    def _describe_start(self) -> str:
        return "uniform start"
