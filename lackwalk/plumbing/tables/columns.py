"""A column of a table, whose numbers must all be spelled in one way."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

POINT, COMMA = ".", ","
_SPACERS = "' \xa0\u202f\u2009\u2019"
_SPELLINGS = {
    mark: re.compile(
        rf"[-+\N{{MINUS SIGN}}]?(?:[1-9][0-9]{{0,2}}(?:[{other}{_SPACERS}][0-9]{{3}})++"
        rf"(?:[{mark}][0-9]*+)?|(?:[0-9]++[{mark}]?[0-9]*+|[{mark}][0-9]++)(?:e[-+]?[0-9]++)?)",
        re.I,
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}
_REAL = r"(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?"
_COMPLEX = re.compile(rf"(\()?[-+]?(?:{_REAL}[-+])?{_REAL}[ij](?(1)\))", re.I)
_PLAIN = {
    mark: str.maketrans({mark: ".", "\N{MINUS SIGN}": "-"} | dict.fromkeys(other + _SPACERS))
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}


def is_number(cell: str) -> bool:
    """Return whether a cell is plainly a number in some spelling, unlike ``nan`` or ``1_0``."""
    return any(each.fullmatch(cell) for each in (*_SPELLINGS.values(), _COMPLEX))


def is_fraction(cell: str) -> bool:
    """Return whether a cell can be a number that is not whole."""
    is_real = any(value_of(cell, mark) % 1 > 0 for mark in marks_that_fit(cell))
    return is_real or bool(_COMPLEX.fullmatch(cell))


def marks_that_fit(cell: str) -> set[str]:
    """Return the decimal marks with which a cell is a number."""
    return {mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)}


def value_of(cell: str, mark: str) -> float:
    """Return the number in a cell that this decimal mark fits."""
    return float(cell.translate(_PLAIN[mark]))


def decimal_marks_in(cells: Iterable[str]) -> frozenset[str]:
    """Return the decimal marks that some cell proves, as ``2,5`` does and ``1,250`` does not."""
    fitting = (marks_that_fit(cell) for cell in set(cells) if POINT in cell or COMMA in cell)
    return frozenset(marks.pop() for marks in fitting if len(marks) == 1)


@dataclass(frozen=True)
class Column:
    """The cells under one title.

    Attributes:
        title: As the header has it, or empty if there is none.
        lines: The line of each cell, or 0 where that is not known.
        place: Where the column stands in its table, counted from 0.
        delimiter: What separates the table's cells.
        proven_marks: The decimal marks that the whole table is known to use.
    """

    title: str
    cells: Sequence[str]
    lines: Sequence[int]
    place: int = 0
    delimiter: str = ","
    proven_marks: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return f"column {reprlib.repr(self.title) if self.title else self.place + 1}"

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        return {
            cell: marks for cell in dict.fromkeys(self.cells) if (marks := marks_that_fit(cell))
        }

    @property
    def has_numbers(self) -> bool:
        """Whether any cell is a number. One damaged cell must not turn a column into text."""
        return any(map(is_number, self.cells))

    @property
    def is_distinct(self) -> bool:
        return len(set(self.cells)) == len(self.cells)

    def numbers(self, is_possible: Callable[[np.ndarray], bool] | None = None) -> np.ndarray:
        """Return the value of each cell, with NaN for one that is no number.

        Args:
            is_possible: Rules out a reading where two spellings fit every cell.

        Raises:
            ValueError: If no one spelling fits the column, or the table does not show which does.
        """
        marks = {POINT, COMMA}
        for cell, fitting in self._marks.items():
            if not (marks := marks & fitting):
                raise ValueError(
                    f"{self.where(cell)}{reprlib.repr(cell)} has another decimal mark than the "
                    "numbers before it"
                )
        readings = {mark: self._values(mark) for mark in marks}
        if is_possible is not None:
            readings = {m: each for m, each in readings.items() if is_possible(each)} or readings
        doubtful = [cell for cell in self._marks if POINT in cell or COMMA in cell]
        if len(readings) == 1 or not doubtful:
            return readings.popitem()[1]
        if len(likely := {self._likely_mark(cell) for cell in doubtful} - {None}) != 1:
            raise self.two_readings(doubtful[0])
        return readings[str(likely.pop())]

    def all_numbers(
        self, is_possible: Callable[[np.ndarray], bool] | None = None, may_be_empty: bool = False
    ) -> np.ndarray:
        """Return ``numbers()`` with any complex ones, and refuse a cell that is no number."""
        others = {cell: np.nan + 0j for cell in self.cells if cell not in self._marks}
        for cell in others:
            if _COMPLEX.fullmatch(cell):
                others[cell] = complex(cell.lower().replace("i", "j"))
            elif cell or not may_be_empty:
                cause = f"{reprlib.repr(cell)} is no number" if cell else "a number is missing"
                raise ValueError(self.where(cell) + cause)
        values = self.numbers(is_possible)
        if not any(others):
            return values
        return np.array([others.get(c, value) for c, value in zip(self.cells, values, strict=True)])

    def two_readings(self, cell: str) -> ValueError:
        """Return the error for a cell such as ``1,250``, whose mark may group the digits."""
        low, high = sorted(value_of(cell, mark) for mark in (POINT, COMMA))
        return ValueError(
            f"{self.where(cell)}{cell} can be read in two ways, as {low:g} or as {high:g}; write "
            "the numbers with a decimal point, and do not group their digits"
        )

    def where(self, cell: str) -> str:
        """Return the start of a message about a cell: its line, if that is known."""
        line = self.lines[self.cells.index(cell)]
        return f"line {line}: " if line else ""

    def _values(self, mark: str) -> np.ndarray:
        values = {cell: value_of(cell, mark) for cell in self._marks}
        return np.array([values.get(cell, np.nan) for cell in self.cells], float)

    def _likely_mark(self, cell: str) -> str | None:
        """Return the decimal mark for a cell that both fit, or None if the table does not tell."""
        if self.proven_marks == {COMMA}:
            return COMMA
        if POINT in cell:
            return None if COMMA in self.proven_marks else POINT
        if self.delimiter == COMMA:
            return None if COMMA in self.proven_marks else POINT
        return None if self.proven_marks else COMMA
