"""Finds what stands around a table's data: titles, a header, and a column of the rows' names."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import mode

from lackwalk.plumbing.tables.columns import Column, decimal_marks_in, is_number
from lackwalk.plumbing.tables.rows import Row, Rows, delimiter_of, split_rows

_MOST_ROWS_ABOVE, _SAMPLED_ROWS = 6, 1000
# A cell such as 99%, (0.5) or n/a is a damaged number, and no title.
LIKE_A_NUMBER = re.compile(r"\W*\d.*|\W+|n/?a|nan|none|null|[-+]?inf(inity)?", re.I)
# What pandas and R call the rows' names once a table has been read and saved again.
_ROW_NAME_TITLES = re.compile(r"|index|level_0|unnamed: ?0(\.\d)?|\.\.\.1|row\.?names?", re.I)


@dataclass(frozen=True)
class Table:
    """A table's data. ``titles`` is empty with no header, and ``above`` says what was set aside."""

    body: Sequence[Row]
    delimiter: str
    titles: Sequence[str] = ()
    above: Sequence[str] = ()

    @cached_property
    def width(self) -> int:
        return len(self.titles) or max((len(cells) for _, cells in self.body), default=0)

    @cached_property
    def columns(self) -> list[Column]:
        """Every column, with an empty cell where a row ends early."""
        lines, rows = [line for line, _ in self.body], [cells for _, cells in self.body]
        marks = decimal_marks_in(cell for cells in rows[:_SAMPLED_ROWS] for cell in cells)
        # Numbers in a header only count the columns, and so name none.
        titles = ["" if title.isdecimal() else title for title in self.titles] or [""] * self.width
        cells = (["".join(row[at : at + 1]) for row in rows] for at in range(self.width))
        return [
            Column(titles[at], c, lines, at, self.delimiter, marks) for at, c in enumerate(cells)
        ]

    @property
    def has_row_names(self) -> bool:
        """Whether the header shows that the first column names the rows, as pandas' index does."""
        return len(self.titles) > 1 and bool(_ROW_NAME_TITLES.fullmatch(self.titles[0]))

    def note(self, what: str, used: Column, unused: Sequence[Column]) -> str:
        """Say which column gave ``what``, and what was set aside."""
        return f"The {what} are from {used}." + set_aside([*self.above, *map(str, unused)])


def set_aside(parts: Sequence[str]) -> str:
    """Return the sentence that lists what a reader did not use, after a space."""
    more = f" and {len(parts) - 12:,} more" if len(parts) > 12 else ""
    return f" Set aside: {', '.join(parts[:12])}{more}." if parts else ""


def find_frame(rows: Rows, names_columns: Callable[[list[str], Sequence[Row]], bool]) -> Table:
    """Separate a table's data from its titles and its header.

    The header is the first full row, or a last comment as wide, if it has words over numbers, or if
    ``names_columns`` knows it as the titles of the rows below it.
    """
    header, first = None, 0
    for place, (_, cells) in enumerate(rows[: min(_MOST_ROWS_ABOVE, len(rows) - 1)]):
        below = rows[place + 1 :]
        if names_columns(cells, below):
            return with_header(rows, place)
        is_full = len(cells) == _usual_width(below) or _lacks_corner(cells, below, rows.delimiter)
        if is_full and _stands_over_numbers(cells, below):
            header = place
        elif is_full or not _is_title(cells, below, rows.delimiter):
            break
        first = place + 1
    if header is not None and header + 1 == first:
        return with_header(rows, header)
    if rows and (line := max((at for at in rows.comments if at < rows[0].line), default=0)):
        delimiter = delimiter_of(text := rows.comments[line].lstrip("#%/ \t"))
        cells = [cell for row in split_rows([text], delimiter) for cell in row.cells]
        # Words between spaces may be a remark, unless they are known titles.
        is_header = names_columns(cells, rows) or (
            delimiter != " " and _stands_over_numbers(cells, rows)
        )
        if is_header and not first and len(cells) == _usual_width(rows):
            return Table(rows, rows.delimiter, cells, [f"line {line} (the header)"])
    return Table(rows[first:], rows.delimiter, above=_titles(rows[:first]))


def with_header(rows: Rows, place: int) -> Table:
    """Return the table whose header is the row at this place. No row may be wider."""
    titles, body = rows[place].cells, rows[place + 1 :]
    titles = ["", *titles] if _lacks_corner(titles, body, rows.delimiter) else titles
    if wide := next((line for line, cells in body if len(cells) > len(titles)), None):
        raise ValueError(
            f"line {wide} has more cells than the header; put quotes around a cell that holds "
            "the separator, such as a number with a decimal comma"
        )
    above = [*_titles(rows[:place]), f"line {rows[place].line} (the header)"]
    return Table(body, rows.delimiter, titles, above)


def are_numbered(rows: Sequence[Row]) -> bool:
    """Return whether the first cells count up from 0 or from 1."""
    first = int(bool(rows) and rows[0].cells[0] == "1")
    return bool(rows) and all(row.cells[0] == str(n) for n, row in enumerate(rows, first))


def is_counting(cells: Sequence[str]) -> bool:
    """Return whether a row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    return all(cell == str(at) for at, cell in enumerate(cells))


def never_occur(words: Sequence[str], rows: Sequence[Row]) -> bool:
    """Return whether none of some words stands in any row, but in a copy of their own."""
    wanted = {word for word in words if word and not is_number(word)}
    return all(wanted.isdisjoint(cells) or cells[: len(words)] == words for _, cells in rows)


def _titles(rows: Sequence[Row]) -> list[str]:
    return [f"line {row.line} (a title)" for row in rows]


def _usual_width(rows: Sequence[Row]) -> int:
    return mode(len(cells) for _, cells in reversed(rows[:_SAMPLED_ROWS]))


def _is_title(cells: Sequence[str], below: Sequence[Row], delimiter: str) -> bool:
    """A title is one cell, or between spaces some words. An empty corner makes a header."""
    is_prose = delimiter == " " and not any(map(is_number, cells[:2])) and never_occur(cells, below)
    return len(cells) == 1 or (is_prose and not is_number(cells[-1]))


def _stands_over_numbers(cells: Sequence[str], below: Sequence[Row]) -> bool:
    titles, last = ["", *cells][-len(below[-1].cells) :], below[-1].cells
    if not titles[0] and len(titles) > 1:  # An empty corner stands over the rows' names.
        return all(row.cells[0] for row in below)
    over = [title for title, cell in zip(titles, last, strict=False) if is_number(cell) and title]
    return bool(over) and not any(map(LIKE_A_NUMBER.fullmatch, over)) and never_occur(cells, below)


def _lacks_corner(titles: Sequence[str], body: Sequence[Row], delimiter: str) -> bool:
    """Return whether each row has one more cell than the header: its name, as R writes it."""
    if len(titles) < 2 or any(len(cells) != len(titles) + 1 for _, cells in body):
        return False
    # Between commas, the last two cells may be one number with a decimal comma.
    may_be_split = delimiter == "," and all((c[-2] + c[-1]).isdecimal() for _, c in body)
    is_indexed = are_numbered(body) and not may_be_split
    return is_indexed or [cells[0] for _, cells in body] == titles or is_counting(titles)
