"""An adjacency matrix as a table, with or without a row and a column of names.

If it is not square, its rows and its columns are two sets of vertices.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import takewhile

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
    check_counts,
)
from lackwalk.graphs.formats.matrix_market import TWO_SIDES
from lackwalk.plumbing.tables import Row, is_number, real_number

_SAMPLED_ROWS = 200


def from_rows(rows: Sequence[Row]) -> Listing:
    titles = [
        *takewhile(
            lambda row: len(row.cells) < len(rows[-1].cells) - 1 and not _numbers(row.cells), rows
        )
    ]
    names, body = _names_and_body(rows[len(titles) :])
    width = len(body[-1].cells)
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
    aside = [f"line {row.line} (a title)" for row in titles]
    return Listing(
        "an adjacency matrix", edges, vertices, set_aside=aside, notes=[TWO_SIDES] * (not square)
    )


def fits(rows: Sequence[Row]) -> bool:
    """Return whether it is a square of numbers, or any larger block of 0 and 1."""
    _, body = _names_and_body(rows)
    square = len(body) > 1 and all(len(cells) == len(body) and _numbers(cells) for _, cells in body)
    return square or is_binary(rows)


def is_binary(rows: Sequence[Row]) -> bool:
    """Return whether it is mostly 0 and 1, in too large a block to be a list of edges.

    Only mostly, so that a matrix with a damaged cell is refused, and not taken for edges.
    """
    _, body = _names_and_body(rows)
    sample = [cells for _, cells in body[:_SAMPLED_ROWS]]
    widths = [
        len(cells)
        for cells in sample
        if _numbers(cells) and {*map(real_number, set(cells))} <= {0, 1}
    ]
    block = sum(width > 2 for width in widths) > 2 or sum(width > 4 for width in widths) > 1
    return block and 2 * len(widths) > len(sample)


def _names_and_body(rows: Sequence[Row]) -> tuple[list[str], Sequence[Row]]:
    """Separate the names of a matrix's vertices from its numbers.

    Names head the columns, and perhaps begin the rows too.
    """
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
