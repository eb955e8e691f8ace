"""A table that is an adjacency matrix. An empty cell is no edge."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from lackwalk.graphs.formats.listing import Listing, of_matrix
from lackwalk.plumbing.tables.columns import Column, is_fraction, is_number
from lackwalk.plumbing.tables.frame import LIKE_A_NUMBER, Table, are_numbered, is_counting
from lackwalk.plumbing.tables.rows import Row


def names_rows_and_columns(header: Sequence[str], rows: Sequence[Row]) -> bool:
    """Say whether the same names stand above a square and beside it.

    Numbers are names only beside a corner that is none. A few names may be spelled differently.
    """
    if len(rows) < 2 or (has_corner := len(header) - len(rows)) not in (0, 1):
        return False
    if LIKE_A_NUMBER.fullmatch(header[0]) and (has_corner or len(rows[-1].cells) <= len(header)):
        return False
    above, beside = map(_spelled, (header[has_corner:], [cells[0] for _, cells in rows]))
    others = [(a, b) for a, b in zip(above, beside, strict=True) if a != b]
    return 4 * len(others) < len(rows) and not any(a in beside or b in above for a, b in others)


def _own_words(names: Sequence[str]) -> list[str]:
    """Return a and b for the names "from a" and "from b"."""
    first = names[0].rpartition(" ")[0] + " "
    is_shared = all(name.startswith(first) for name in names)
    return [name.removeprefix(first * is_shared) for name in names]


def _spelled(names: Sequence[str]) -> list[str]:
    """Leave out what R changes in a column's title, such as X1 for 1."""
    return [re.sub(r"^[XV](?=\d)|\W|_", "", name).casefold() for name in _own_words(names)]


def read(table: Table, is_stated: bool) -> Listing | None:
    """Return None unless the table is a matrix by its names or its numbers, or is said to be."""
    body, names, titles = _block(table)
    is_named = names_rows_and_columns(table.titles, table.body)
    width = len(titles) or max((len(cells) for _, cells in body), default=0)
    is_square = width == len(body) > 1 and any(is_number(cell) for cell in body[-1].cells[:2])
    if titles and not is_named:  # Titles over any other square may name the columns of edges.
        is_square = is_square and (not names or _are_defaults(titles) or _are_defaults(names))
        is_square = is_square and (
            _are_defaults(titles) or _is_symmetric(body) or _has_fractions(body)
        )
    if not (is_stated or is_named or (is_square and _is_no_list_of_edges(body))):
        return None
    if names and titles and {*names} == {*titles} and not is_named:
        raise ValueError("the columns of this matrix are not in the order of its rows")
    for line, cells in body:
        if len(cells) > width or (len(cells) < width and table.delimiter == " "):
            raise ValueError(f"line {line}: a row of this matrix has {width} numbers")
    flat = [cell or "0" for _, cells in body for cell in [*cells, *[""] * (width - len(cells))]]
    lines = [line for line, _ in body]
    column = Column("", flat, np.repeat(lines, width).tolist(), delimiter=table.delimiter)
    labels = titles if not names or (_are_defaults(names) and not _are_defaults(titles)) else names
    if is_named and names[0].split()[:1] != titles[0].split()[:1]:
        labels = _own_words(labels)
    listing = of_matrix(column.all_numbers().reshape(-1, width), lines, labels)
    listing.set_aside = [role for role in table.above if "header" not in role]
    return listing


def could_be_a_matrix(table: Table) -> bool:
    """Say whether a few rows of edges are also a square that a matrix would give."""
    body, names, titles = _block(table)
    if len(names) == len(titles) > 1 and not any(map(is_number, names)) and table.has_row_names:
        return True
    is_small_square = len(body) == 3 and all(len(cells) == 3 for _, cells in body)
    if not is_small_square or not all(is_number(cell) for _, cells in body for cell in cells):
        return False
    return (not titles or _are_defaults(titles)) and (_is_symmetric(body) or _has_no_edge(body))


def _block(table: Table) -> tuple[Sequence[Row], Sequence[str], Sequence[str]]:
    """Return the rows of entries, with any names beside them and above them."""
    body, titles, size = table.body, table.titles, len(table.body)
    if not titles and body and table.width == size - 1 == len({*body[0].cells}):
        is_matrix = size > 3 and _is_symmetric(body[1:]) and _is_no_list_of_edges(body[1:])
        if is_matrix or is_counting(body[0].cells):
            return body[1:], (), body[0].cells
    names = [cells[0] for _, cells in body]
    could_be_names = are_numbered(body) or not all(map(is_number, names)) or size > 3
    has_names = table.width == size + 1 and len({*names}) == size and could_be_names
    if table.has_row_names or names_rows_and_columns(titles, body) or has_names:
        entries = [Row(line, cells[1:]) for line, cells in body]
        are_no_ends = any(is_fraction(cells[0]) for _, cells in entries if cells)
        if titles or are_no_ends or (size > 2 and _is_symmetric(entries)):
            return entries, names, titles[1:] if len(titles) != size else titles
    return body, (), titles


def _is_no_list_of_edges(body: Sequence[Row]) -> bool:
    if len(body) > 3 or _has_fractions(body):
        return True
    is_binary = all(re.fullmatch(r"[01]([.,]0*)?(e\+00)?", c) for _, cells in body for c in cells)
    return len(body) == 3 and _has_no_edge(body) and (is_binary or _is_symmetric(body))


def _has_fractions(body: Sequence[Row]) -> bool:
    """No vertex is called by a fraction, or by a complex number."""
    return any(is_fraction(cell) for _, cells in body[:200] for cell in cells[:2])


def _has_no_edge(body: Sequence[Row]) -> bool:
    """Say whether some row would be a self-loop, or an edge of weight 0."""
    return any(c[0] == c[1] or not re.match(r"[^eE]*[1-9]", c[2]) for _, c in body if c[2:])


def _is_symmetric(body: Sequence[Row]) -> bool:
    """Only the first digits are compared, because a program's last ones may differ."""
    rows = [cells[:200] for _, cells in body[:200]]
    entries = {(u, v): c[:8] for u, cells in enumerate(rows) for v, c in enumerate(cells) if c}
    return all(entries.get((v, u)) == cell for (u, v), cell in entries.items())


def _are_defaults(names: Sequence[str]) -> bool:
    """Say whether names only count, as those of pandas and R do."""
    digits = [name.lstrip("VX") for name in names]
    return any(digits == [str(at + first) for at in range(len(names))] for first in (0, 1))
