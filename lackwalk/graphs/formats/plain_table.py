"""A table has no signature, so it is read only if every line fits one reading.

Readings that give no self-loop, one-way edge or stray vertex come before those that do. If the
readings that are left give different graphs, the user has to choose.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence

from lackwalk.graphs.formats import adjacency_list, adjacency_matrix, edge_list, unread
from lackwalk.graphs.formats.edge_list import Columns
from lackwalk.graphs.formats.listing import Listing
from lackwalk.graphs.formats.table_text import Table, graph_table
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.tables import Row, is_number

READINGS: dict[str, Callable[[Sequence[Row]], Listing]] = {
    "edge-list": lambda rows: edge_list.from_rows(rows, edge_list.find_columns(rows)),
    "headed-edge-list": lambda rows: edge_list.from_rows(rows, edge_list.headed(rows, 0)),
    "counted-edge-list": lambda rows: edge_list.from_rows(rows, Columns(1)),
    "numbered-edge-list": lambda rows: edge_list.from_rows(
        rows, Columns(0, (), 1, 2), "an edge list with numbered rows"
    ),
    "adjacency-matrix": adjacency_matrix.from_rows,
    "adjacency-list": adjacency_list.from_rows,
}


def read(text: str, format: str | None = None) -> Listing:
    """Read a plain table.

    A ``format`` is obeyed even where the table looks like another.
    """
    table = graph_table(text)
    if not table.rows:
        return Listing("a table", [])
    if "#" in text:
        unread.check_error_cells(table.rows + table.doubtful)
    listing = READINGS[format](table.rows) if format else _only_reading(table)
    if table.arrows or table.weights:
        listing.edges = [
            e._replace(weight=table.weights.get(e.line, e.weight), directed=e.line in table.arrows)
            for e in listing.edges
        ]
    if doubtful := table.doubtful:
        listing.notes.append(
            f"Set aside: {counted(len(doubtful), 'comment')} could be an edge, first on line "
            f"{doubtful[0].line}. Put quotes around a name that begins with #."
        )
    comments = table.comments.values()
    listing.called_directed = any(re.match(r"\W*+directed graph", c, re.I) for c in comments)
    return listing


def _only_reading(table: Table) -> Listing:
    unread.check_table(table)
    found, failures = {}, []
    for name in _shapes(table.rows):
        try:
            listing = READINGS[name](table.rows)
            if "edge" in name:
                unread.check_one_block(table.rows, listing)
            found[name] = listing
        except ValueError as error:
            failures.append(error)
    if not found:
        raise failures[0]
    if len(found) > 1:
        found = {n: each for n, each in found.items() if _is_clean(each)} or dict(
            [*found.items()][:1]
        )
    if len(found) > 1 and len({_edges(listing) for listing in found.values()}) > 1:
        ways = " or ".join(f"{name} ({len(_edges(each)):,} edges)" for name, each in found.items())
        raise ValueError(f"it can be read as {ways}; say which with --graph-format")
    listing = next(iter(found.values()))
    ends = [str(end) for edge in listing.edges[:1] for end in edge[:2]]
    if len(listing.edges) > 2 and not any(map(is_number, ends)) and _begins_apart(listing):
        listing.notes.append(
            f"Line {table.rows[0].line} was read as an edge that meets no other. If it is a "
            "header, call the columns source and target, or give --graph-format headed-edge-list."
        )
    return listing


def _shapes(rows: Sequence[Row]) -> list[str]:
    """Return the readings whose outline the table has."""
    first, widths = rows[0].cells, {len(cells) for _, cells in rows}
    names = ["adjacency-matrix"] * adjacency_matrix.fits(rows)
    if names and (adjacency_matrix.is_binary(rows) or not all(map(is_number, first))):
        return names
    if adjacency_list.has_colons(rows):
        return ["adjacency-list"]
    if widths != {2} and adjacency_list.fits(rows):
        names.append("adjacency-list")
        if max(widths) > 3:
            return names
    names += ["counted-edge-list"] * _begins_with_counts(rows)
    if min(widths) > 2 and len(rows) > 1 and edge_list.are_numbered(rows):
        # In an ordinary list with weights, it is the first two columns that share vertices.
        numbers, ones, others = ({cells[at] for _, cells in rows} for at in range(3))
        ordinary = all(map(is_number, others)) and (numbers & ones or not ones & others)
        names += ["numbered-edge-list"] * (not ordinary)
    return ["edge-list", *names]


def _begins_with_counts(rows: Sequence[Row]) -> bool:
    """Return whether the first row is the number of vertices, that of the edges, or both."""
    counts, edges = rows[0].cells, str(len(rows) - 1)
    if len(rows) < 2 or counts[1:] not in ([], [edges], [counts[0], edges]):
        return False
    ends = {cell for row in rows[1:] for cell in row.cells[:2]}
    numbers = [int(end) for end in ends if end.isdecimal() and len(end) < 19]
    highest = max(numbers) + (0 in numbers) if len(numbers) == len(ends) else None
    return counts[0] in (str(len(ends)), str(highest)) or counts == [edges]


def _edges(listing: Listing) -> frozenset[frozenset[str]]:
    return frozenset(frozenset([str(edge.one), str(edge.other)]) for edge in listing.edges)


def _is_clean(listing: Listing) -> bool:
    arcs = {edge[:2] for edge in listing.edges if edge.directed}
    ends = {end for edge in listing.edges for end in edge[:2]}
    if any(edge.one == edge.other for edge in listing.edges) or _begins_apart(listing):
        return False
    return ends >= set(listing.vertices) and all(arc[::-1] in arcs for arc in arcs)


def _begins_apart(listing: Listing) -> bool:
    """Return whether the first line was read as an edge that meets no other."""
    if listing.set_aside or listing.vertices or len(listing.edges) < 2:
        return False
    degrees = Counter(end for edge in listing.edges for end in edge[:2])
    return all(degrees[end] == 1 for end in listing.edges[0][:2])
