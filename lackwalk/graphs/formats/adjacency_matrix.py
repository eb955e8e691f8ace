"""An adjacency matrix as a table, with or without a row and a column of names.

If it is not square, its rows and its columns are two sets of vertices.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
    check_counts,
)
from lackwalk.graphs.formats.matrix_market import TWO_SIDES
from lackwalk.plumbing.tables import Row, is_number, real_number


def from_rows(rows: Sequence[Row]) -> Listing:
    names, body = _names_and_body(rows)
    width = len(body[0].cells)
    if bad := [line for line, cells in body if len(cells) != width or not _numbers(cells)]:
        raise ValueError(f"line {bad[0]}: a row of this matrix has {width} numbers")
    square = len(body) == width
    tails: Sequence[Hashable] = [*(names or range(width))]
    heads = tails
    if not square:
        tails, heads = (
            [f"{side}{at + 1}" for at in range(n)] for side, n in (("r", len(body)), ("c", width))
        )
    values = {cell: real_number(cell) for cell in {cell for _, cells in body for cell in cells}}
    check_counts(0, sum(values[cell] != 0 for _, cells in body for cell in cells))
    edges = [
        Edge(tail, head, line, values[cell], square)
        for tail, (line, cells) in zip(tails, body, strict=True)
        for head, cell in zip(heads, cells, strict=True)
        if values[cell]
    ]
    vertices = dict.fromkeys(heads, 0) | {
        tail: row.line for tail, row in zip(tails, body, strict=True)
    }
    return Listing("an adjacency matrix", edges, vertices, notes=[TWO_SIDES] * (not square))


def fits(rows: Sequence[Row]) -> bool:
    """A square of numbers, or any larger block of 0 and 1."""
    _, body = _names_and_body(rows)
    width = len(body[0].cells)
    if width < 2 or any(len(cells) != width for _, cells in body):
        return False
    return (len(body) == width and all(_numbers(cells) for _, cells in body)) or is_binary(rows)


def is_binary(rows: Sequence[Row]) -> bool:
    """Whether it is too large a block of 0 and 1 to be a list of edges."""
    _, body = _names_and_body(rows)
    if min(len(body), len(body[0].cells)) < 2 or len(body[0].cells) < (3 if len(body) > 2 else 5):
        return False
    cells = {cell for _, cells in body for cell in cells}
    return _numbers(cells) and {*map(real_number, cells)} <= {0, 1}


def _names_and_body(rows: Sequence[Row]) -> tuple[list[str], Sequence[Row]]:
    """Names head the columns, and perhaps begin the rows too."""
    size, top = len(rows) - 1, rows[0].cells
    names = top[-size:]
    if size < 2 or len(top) - size not in (0, 1) or len(set(names)) < size:
        return [], rows
    if [cells[0] for _, cells in rows[1:]] == names and len(rows[1].cells) == size + 1:
        unnamed_corner = len(top) == size or not is_number(top[0])
        return (
            (names, [Row(line, cells[1:] or [""]) for line, cells in rows[1:]])
            if unnamed_corner
            else ([], rows)
        )
    counting = size > 2 and names == [*map(str, range(size))]
    return (
        (names, rows[1:])
        if len(top) == size and (counting or not any(map(is_number, top)))
        else ([], rows)
    )


def _numbers(cells: Iterable[str]) -> bool:
    return all(map(is_number, set(cells)))
