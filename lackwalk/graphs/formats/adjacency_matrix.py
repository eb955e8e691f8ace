"""An adjacency matrix as a table, with or without a title, a row of names and a column of names.

If it is not square, its rows and its columns are two sets of vertices. An empty cell is no edge.
"""

from __future__ import annotations

import re
import reprlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lackwalk.graphs.formats.listing import Edge, Listing, check_counts
from lackwalk.graphs.formats.matrix_market import TWO_SIDES
from lackwalk.graphs.listed_weights import without_rounding
from lackwalk.plumbing.tables.columns import Column, is_fraction, is_number
from lackwalk.plumbing.tables.frame import MOST_ROWS_ABOVE, is_counting
from lackwalk.plumbing.tables.rows import Row, Rows

_SAMPLED_ROWS = 200


class Square(NamedTuple):
    """A square block at the end of a table, with the names around it and the lines above those."""

    body: Sequence[Row]
    row_names: Sequence[str]
    header: Row | None
    titles: Sequence[Row]


def from_rows(rows: Rows) -> Listing:
    square = find_square(rows)
    if square is None:
        titles = [*takewhile(lambda row: not any(map(is_number, row.cells[1:])), rows[:-1])]
        square = Square(rows[len(titles) :], (), None, titles)
        width = len(rows[-1].cells)
    else:
        width = len(square.body)
    entries = _entries(square.body, width, rows.delimiter)
    listing = from_entries(entries, [row.line for row in square.body], _names(square))
    listing.set_aside = [f"line {row.line} (a title)" for row in square.titles]
    column_names = square.header.cells[-width:] if square.header else []
    if column_names and square.row_names and column_names != square.row_names:
        listing.notes.append(
            "Its rows and columns are named differently, and were matched by place."
        )
    return listing


def from_entries(entries: np.ndarray, lines: Sequence[int], names: Sequence[str] = ()) -> Listing:
    """List the edges of a matrix, whose rows stand on these lines."""
    (height, width), entries = entries.shape, without_rounding(entries)
    check_counts(0, int(np.count_nonzero(entries)))
    tails: Sequence[Hashable] = [*(names or range(width))]
    heads = tails
    if not (is_square := height == width):
        tails, heads = [f"r{at + 1}" for at in range(height)], [f"c{at + 1}" for at in range(width)]
    edges = [
        Edge(tails[row], heads[column], lines[row], float(entries[row, column]), is_square)
        for row, column in np.argwhere(entries).tolist()
    ]
    vertices = dict.fromkeys(heads, 0) | dict(zip(tails, lines, strict=True))
    notes = [] if is_square else [TWO_SIDES]
    return Listing("an adjacency matrix", edges, vertices, notes=notes, is_matrix=is_square)


def find_square(rows: Rows) -> Square | None:
    """Return the square of numbers that ends the table, if all that stands above it frames it."""
    squares = [square for square in _squares(rows) if _is_framed(square)]
    return max(squares, key=lambda each: (is_symmetric(each.body), _has_names(each)), default=None)


def is_symmetric(body: Sequence[Row]) -> bool:
    """Return whether a square block has nothing on its diagonal, and each entry both ways."""
    filled = {
        (row, column)
        for row, (_, cells) in enumerate(body[:_SAMPLED_ROWS])
        for column, cell in enumerate(cells[:_SAMPLED_ROWS])
        if re.match(r"[^eE]*[1-9]", cell)
    }
    return all(row != column and (column, row) in filled for row, column in filled)


def is_binary(rows: Sequence[Row]) -> bool:
    """Return whether it is mostly 0 and 1, in too large a block to be a list of edges.

    Only mostly, so that a matrix with a damaged cell is refused, and not taken for edges.
    """
    sample = [cells for _, cells in rows[:_SAMPLED_ROWS]]
    bit = re.compile(r"[01]([.,]0*)?(e\+00)?")
    widths = [len(cells) for cells in sample if all(map(bit.fullmatch, set(cells)))]
    block = sum(width > 2 for width in widths) > 2 or sum(width > 4 for width in widths) > 1
    return block and 2 * len(widths) > len(sample)


def _squares(rows: Rows) -> Iterator[Square]:
    """Yield each way to cut a square off the end: with or without names for its rows."""
    widest = max(len(cells) for _, cells in rows[-_SAMPLED_ROWS:][len(rows) > 2 :][-2:])
    # Where empty cells stand for no edge, the last rows can end early.
    widths = {widest, *(len(cells) + corner for _, cells in rows[:3] for corner in (0, 1))}
    for width in sorted(each for each in widths if each >= widest):
        for has_row_names in (False, True):
            size = width - has_row_names
            if not 2 <= size <= len(rows) <= size + MOST_ROWS_ABOVE:
                continue
            above, body = rows[:-size], rows[-size:]
            lengths = {len(cells) for _, cells in body}
            if max(lengths) != width or (len(lengths) > 1 and rows.delimiter == " "):
                continue
            names = [cells[0] for _, cells in body] if has_row_names else []
            body = [Row(line, cells[has_row_names:]) for line, cells in body]
            if above and len(above[-1].cells) in (size, width):
                yield Square(body, names, above[-1], above[:-1])
            yield Square(body, names, None, above)


def _has_names(square: Square) -> bool:
    """Return whether the first row and column are names, and cannot be entries themselves."""
    if not (square.header and square.row_names):
        return False
    corner = "".join(square.header.cells[: -len(square.body)])
    has_blank_diagonal = not any(
        "".join(row.cells[at : at + 1]) for at, row in enumerate(square.body)
    )
    could_be_entries = _are_numbers(square.row_names) and not _are_defaults(square.row_names)
    return not is_number(corner) and not (has_blank_diagonal and could_be_entries)


def _is_framed(square: Square) -> bool:
    body, row_names, header, titles = square
    column_names = header.cells[-len(body) :] if header else []
    if any(len(set(names)) < len(names) for names in (row_names, column_names)):
        return False
    if any(_are_numbers(cells) or len({*cells} & {*row_names}) > 1 for _, cells in titles):
        return False
    if column_names and column_names == row_names and not _are_numbers(row_names):
        return True
    if header and header.cells[0].lower() in ("nan", "inf") and _are_numbers(column_names):
        return False  # A damaged entry is likelier than such a corner.
    if not all(_are_numbers(cells) for _, cells in body):
        return not (header or row_names) and _is_damaged(body)
    if header is None:
        return not row_names or (len(body) > 2 and is_symmetric(body))
    if row_names:
        has_corner = len(header.cells) > len(body)
        if not (has_corner and is_number(header.cells[0])):
            return True
        return is_symmetric(body) and not any(map(is_fraction, [*row_names, *column_names]))
    # Where pandas' header 0,1,2 stands over floats, it cannot be a row like the others.
    has_floats = not all(cell.isdecimal() for _, cells in body for cell in cells[:2] if cell)
    if is_counting(column_names) and has_floats:
        return True
    return not any(map(is_number, column_names)) or (len(body) > 2 and is_symmetric(body))


def _is_damaged(body: Sequence[Row]) -> bool:
    """Return whether a square is numbers but for one cell, or for cells that mirror each other."""
    bad = {
        (row, column)
        for row, (_, cells) in enumerate(body)
        for column, cell in enumerate(cells)
        if cell and not is_number(cell)
    }
    mirrored = all(place[::-1] in bad for place in bad) and 2 * len(bad) < len(body) ** 2
    has_names = (1, 0) in bad and (2, 0) in bad
    return len(body) > 3 and not has_names and (len(bad) == 1 or mirrored)


def _entries(body: Sequence[Row], width: int, delimiter: str) -> np.ndarray:
    """Read all the cells in one spelling of numbers."""
    may_end_early = delimiter != " " and len(body) == width
    for line, cells in body:
        expected = f"a row of this matrix has {width} numbers"
        if len(cells) > width or (len(cells) < width and not may_end_early):
            raise ValueError(f"line {line}: {expected}")
        if not _are_numbers(cells):
            bad = next(cell for cell in cells if cell and not is_number(cell))
            raise ValueError(f"line {line} holds {reprlib.repr(bad)[1:-1]}, but {expected}")
    flat = [cell or "0" for _, cells in body for cell in [*cells, *[""] * (width - len(cells))]]
    lines = np.repeat([line for line, _ in body], width).tolist()
    return Column("", flat, lines, delimiter=delimiter).numbers().reshape(-1, width)


def _names(square: Square) -> Sequence[str]:
    """Return the vertices' names. Names beat the numbers that pandas and R give by default."""
    row_names = square.row_names
    column_names = square.header.cells[-len(square.body) :] if square.header else []
    if not row_names or not column_names:
        return row_names or column_names
    if [*map(_as_r_spells, row_names)] == [*map(_as_r_spells, column_names)]:
        return row_names
    if shared := shared_names(row_names, column_names):
        return shared
    if {*row_names} != {*column_names}:
        pairs = zip(row_names, column_names, strict=True)
        if all(one.startswith(other) or other.startswith(one) for one, other in pairs):
            return row_names
        if _are_defaults(column_names):
            return row_names
        if _are_defaults(row_names):
            return column_names
    raise ValueError(
        f"line {square.header and square.header.line}: the columns of this matrix do not have the "
        "names of its rows, in the same order"
    )


def shared_names(row_names: Sequence[str], column_names: Sequence[str]) -> Sequence[str]:
    """Return a and b for the rows "from a" and "from b" and columns "to a" and "to b"."""
    if not row_names or not column_names or any(map(is_number, [*row_names, *column_names])):
        return ()
    shared = _without_common_words(row_names) & _without_common_words(column_names)
    return max(shared, key=lambda names: (len(names[0]), names), default=())


def has_default_names(square: Square) -> bool:
    """Return whether the columns are only counted, as pandas and R do."""
    return square.header is not None and _are_defaults(square.header.cells[-len(square.body) :])


def _without_common_words(names: Sequence[str]) -> set[tuple[str, ...]]:
    """Return each way to cut off words with which all the names begin or end."""
    head, tail = (
        "".join(same[0] for same in takewhile(lambda c: len({*c}) == 1, zip(*each, strict=False)))
        for each in (names, map(reversed, names))
    )
    starts, ends = (
        [0, *(found.end() for found in re.finditer(r"[\s_:.]+", text[:40]))]
        for text in (head, tail)
    )
    cuts = {tuple(name[a : len(name) - b] for name in names) for a in starts for b in ends}
    return set(filter(all, cuts))


def _as_r_spells(name: str) -> str:
    """Return a name without what R changes when it makes a column's title, or case."""
    return re.sub(r"^X(?=\d)|\W|_", "", name).casefold()


def _are_defaults(names: Sequence[str]) -> bool:
    digits = [name.lstrip("VX") for name in names]
    return any(digits == [str(at + first) for at in range(len(names))] for first in (0, 1))


def _are_numbers(cells: Iterable[str]) -> bool:
    return all(map(is_number, set(cells) - {""}))
