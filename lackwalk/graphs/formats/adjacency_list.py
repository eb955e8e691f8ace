"""An adjacency list: on each line a vertex, perhaps a colon, and its neighbours."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
    check_counts,
)
from lackwalk.plumbing.tables.rows import Row, read_rows

# NetworkX begins its file with the command that wrote it, and the time.
SIGNATURE = re.compile(r"#[^\n]*+\n# GMT ")


def read(text: str) -> Listing:
    rows = read_rows(text)
    if any(cells[-1].endswith("}") for _, cells in rows):
        raise ValueError("it is NetworkX's multiline adjacency list: save it with write_adjlist")
    return from_rows(rows)


def from_rows(rows: Sequence[Row]) -> Listing:
    check_counts(len(rows), sum(len(cells) - 1 for _, cells in rows))
    listing = Listing("an adjacency list", [])
    for line, (first, *others) in rows:
        listing.vertices.setdefault(vertex := first.removesuffix(":"), line)
        listing.edges += [Edge(vertex, other, line) for other in others if other not in ("", ":")]
    return listing


def has_colons(rows: Sequence[Row]) -> bool:
    """Return whether a colon follows the first cell of every line."""
    return all(cells[0].endswith(":") or cells[1:2] == [":"] for _, cells in rows)


def fits(rows: Sequence[Row]) -> bool:
    """Say whether the rows have the outline of an adjacency list.

    Each vertex begins just one line. If all lines are as long, each edge stands both ways.
    """
    firsts = {cells[0] for _, cells in rows}
    if len(firsts) < len(rows) or not all(firsts.issuperset(cells) for _, cells in rows):
        return False
    arcs = {(cells[0], other) for _, cells in rows for other in cells[1:]}
    widths = {len(cells) for _, cells in rows}
    return widths != {1} and (len(widths) > 1 or all(arc[::-1] in arcs for arc in arcs))
