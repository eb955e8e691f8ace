"""Finds what stands around a table's data: a title, a header, and a column of the rows' names."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from lackwalk.plumbing.tables.columns import Column, decimal_marks_in, is_number
from lackwalk.plumbing.tables.rows import Row, Rows

MOST_ROWS_ABOVE = 5
_SAMPLED_ROWS = 1000
_MISSING = re.compile(r"-+|\?|#.*|n/?a|nan|none|null|[-+]?inf(inity)?", re.I)
# What pandas and R call the rows' names once a table has been read and saved again.
_ROW_NAME_TITLES = re.compile(r"|index|level_0|unnamed: ?0(\.\d)?|\.\.\.1|row\.?names?", re.I)


@dataclass(frozen=True)
class Table:
    """A table's data, and what stood above it.

    Attributes:
        titles: One for each column, or none at all if there is no header.
        above: In words, each line that stood above the data.
    """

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
        lines = [line for line, _ in self.body]
        marks = decimal_marks_in(cell for _, cells in self.body[:_SAMPLED_ROWS] for cell in cells)
        # Numbers in a header only count the columns, and so name none.
        titles = ["" if title.isdecimal() else title for title in self.titles] or [""] * self.width
        return [
            Column(title, self._cells(at), lines, at, self.delimiter, marks)
            for at, title in enumerate(titles)
        ]

    @property
    def has_row_names(self) -> bool:
        """Whether the header shows that the first column names the rows, as pandas' index does."""
        return len(self.titles) > 1 and bool(_ROW_NAME_TITLES.fullmatch(self.titles[0]))

    def note(self, what: str, used: Column, unused: Sequence[Column]) -> str:
        """Say which column gave ``what``, and what was set aside."""
        return f"The {what} are from {used}." + set_aside([*self.above, *map(str, unused)])

    def _cells(self, at: int) -> list[str]:
        return [cells[at] if at < len(cells) else "" for _, cells in self.body]


def set_aside(parts: Sequence[str]) -> str:
    """Return the sentence that lists what a reader did not use, after a space."""
    more = f" and {len(parts) - 12:,} more" if len(parts) > 12 else ""
    return f" Set aside: {', '.join(parts[:12])}{more}." if parts else ""


def find_frame(rows: Rows, names_columns: Callable[[int], bool] | None = None) -> Table:
    """Separate a table's data from its title and its header.

    A header is a row that does not fit the types of the columns below it, and looks like names.
    A row that merely does not fit stays in the data, where it is reported as damaged.

    Args:
        names_columns: Says whether the row at a place has titles that the caller knows. That finds
            a header over columns of text too.
    """
    places = range(min(MOST_ROWS_ABOVE, len(rows)))
    if names_columns is not None:
        for place in filter(names_columns, places):
            return with_header(rows, place)
    last = None
    for place in places[: len(rows) - 1]:
        top, below = rows[place].cells, rows[place + 1 : place + _SAMPLED_ROWS]
        if _has_empty_corner(top, below) or _counts_the_columns(top, below):
            return with_header(rows, place)
        if _looks_like_names(top, below, rows.delimiter):
            last = place
        elif _fits(top, below):
            break
    if last is None:
        return Table(rows, rows.delimiter)
    if _could_head(rows[last].cells, rows[last + 1 :], rows.delimiter):
        return with_header(rows, last)
    return Table(rows[last + 1 :], rows.delimiter, above=_titles(rows[: last + 1]))


def with_header(rows: Rows, place: int) -> Table:
    """Return the table whose header is the row at this place.

    Raises:
        ValueError: If a row is wider than the header.
    """
    titles, body = rows[place].cells, rows[place + 1 :]
    if _lacks_corner(titles, body) and not _may_have_split_numbers(titles, body, rows):
        titles = ["", *titles]
    for line, cells in body:
        if len(cells) > len(titles):
            raise ValueError(
                f"line {line} has more cells than the header; put quotes around a cell that holds "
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


def _titles(rows: Sequence[Row]) -> list[str]:
    return [f"line {row.line} (a title)" for row in rows]


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(cells) for _, cells in reversed(rows[:_SAMPLED_ROWS]))
    return widths.most_common(1)[0][0]


def _numeric_places(below: Sequence[Row]) -> list[int]:
    """Return the columns that hold numbers in the last rows, which are surely data."""
    last = below[max(MOST_ROWS_ABOVE, len(below) - 20) :] or below[-1:]
    return [
        at
        for at in range(max(len(cells) for _, cells in last))
        if 2 * sum(is_number("".join(cells[at : at + 1])) for _, cells in last) > len(last)
    ]


def _fits(top: Sequence[str], below: Sequence[Row]) -> bool:
    """Return whether a row is as wide as the data, with a number in any column of numbers."""
    numeric = _numeric_places(below)
    if len(top) != _usual_width(below):
        return bool(numeric) and all(map(is_number, top))
    return not numeric or any(is_number(top[at]) for at in numeric if at < len(top))


def _looks_like_names(top: Sequence[str], below: Sequence[Row], delimiter: str) -> bool:
    numeric, width = _numeric_places(below), _usual_width(below)
    data = {cell for _, cells in below if cells != top for cell in cells if not is_number(cell)}
    if any(_MISSING.fullmatch(cell) for cell in top[1:]) and len(top) == width:
        return False
    if data.intersection(filter(None, top[:2])) and (len(top) <= width or delimiter != " "):
        return False
    if len(top) == 1 and width > 1:
        return not is_number(top[0]) and bool(numeric or delimiter != " ")
    if len(top) != width and delimiter == " ":  # A title, split into its words.
        return bool(numeric) and not is_number(top[0]) and not is_number(top[1])
    over_numbers = [top[at] for at in numeric if at < len(top)]
    return bool(over_numbers) and not any(re.match(r"[-+.,]?\d", cell) for cell in over_numbers)


def _could_head(top: Sequence[str], body: Sequence[Row], delimiter: str) -> bool:
    """Return whether a row of names has a title for each column, and so is more than a title."""
    width = _usual_width(body)
    if len(top) == width or (len(top) > width and delimiter != " "):
        return True
    return len(top) > 1 and (delimiter != " " or (_lacks_corner(top, body) and are_numbered(body)))


def _has_empty_corner(top: Sequence[str], below: Sequence[Row]) -> bool:
    firsts = [cells[0] for _, cells in below]
    return not top[0] and len(top) >= _usual_width(below) and all(firsts)


def _counts_the_columns(top: Sequence[str], below: Sequence[Row]) -> bool:
    """Return whether a row is 0, 1, 2 and so on, and cannot be data like the rows below it."""
    if not is_counting(top) or len(below) < 2:
        return False
    if _lacks_corner(top, below):
        return True
    if len(top) < 2 or len(top) != _usual_width(below):
        return False
    for cells in zip(*(cells for _, cells in below), strict=False):
        # A program that writes 3.0, or all of a float's digits, would not write a bare 2.
        as_floats = all(re.search(r"\d[.,e]", cell) for cell in cells) and any(
            re.search(r"[.,]0$|\d{12}", cell) for cell in cells
        )
        if as_floats or not any(map(is_number, cells)):
            return True
    return False


def _lacks_corner(titles: Sequence[str], body: Sequence[Row]) -> bool:
    """Return whether each row has one more cell than the header: its name, as R writes it."""
    names = {cells[0] for _, cells in body}
    return len(names) == len(body) and {len(cells) for _, cells in body} == {len(titles) + 1}


def _may_have_split_numbers(titles: Sequence[str], body: Sequence[Row], rows: Rows) -> bool:
    """Return whether each row's extra cell could come from a split name or a split number."""
    if rows.quotes_first_cells or (is_counting(titles) and rows.delimiter != ","):
        return False
    if not (are_numbered(body) or all(cells[0].isdecimal() for _, cells in body)):
        return rows.delimiter == "," or len(titles) > 1
    if rows.delimiter != "," or (len(titles) == 2 and re.search(r"\d|target|to$", titles[1])):
        return False
    pairs = (pairwise(cells[1:]) for _, cells in body)
    return all(any(a.isdecimal() and b.isdecimal() for a, b in row) for row in pairs)
