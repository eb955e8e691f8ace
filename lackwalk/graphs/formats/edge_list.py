"""An edge list: two vertices on each line, and perhaps a weight and a time.

It may begin with a header or with a line of counts, and its rows may be numbered. A first row is a
header when none of its words comes again as a vertex, and one of these holds:

* it names the ends, as ``source,target`` or ``from_id,to_id`` do, or numbers them, as ``V1,V2``;
* it has words where the other rows have numbers, or 0 and 1 where they have names;
* its first cell is empty, above the numbers of the rows.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
)
from lackwalk.plumbing.tables import Row, is_number, real_number

_FROM = ("source", "from", "src", "tail", "start", "u", "head")
_TO = ("target", "to", "dst", "dest", "destination", "head", "end", "v", "tail")
_NUMBERED = re.compile(
    r"([a-z]{1,20}?)[ _.]?(?:id)?[ _.]?(\d{1,9}|(?<=[a-z]{2})[ab]|(?<=[ _.])[ab])"
)
_ENDING = re.compile(r"[ _.]?(node|vertex)?[ _.]?(id|name|label)?$")
_INDEX_TITLES = ("", "id", "index", "unnamed: 0")
_WEIGHT_TITLES = ("weight", "value", "weights", "w", "count", "score")
_MOST_TITLE_ROWS = 5


class Columns(NamedTuple):
    """The first row of edges, the header's titles, and the places of an edge's two ends."""

    first: int
    titles: Sequence[str] = ()
    one: int = 0
    other: int = 1


def from_rows(rows: Sequence[Row], columns: Columns, format: str = "an edge list") -> Listing:
    first, titles, one, other = columns
    listing = Listing(format, [])
    listing.set_aside = [
        f"line {row.line} ({'the header' if titles else 'the counts'})" for row in rows[:first][-1:]
    ]
    listing.set_aside[:0] = [f"line {row.line} (a title)" for row in rows[:first][:-1]]
    weights = [at for at, title in enumerate(titles) if title in _WEIGHT_TITLES] or [
        max(one, other) + 1
    ]
    for line, cells in rows[first:]:
        if len(cells) == 1:
            listing.vertices.setdefault(cells[0], line)
            continue
        if len(cells) <= max(one, other) or not (cells[one] and cells[other]):
            raise ValueError(f"line {line}: an edge needs two vertices")
        rest = cells[other + 1 :]
        if not titles and rest and (len(rest) > 2 or not all(map(is_number, rest))):
            raise ValueError(
                f"line {line}: expected two vertices, and at most a weight; put quotes around a "
                "name that holds a space or a comma, or in a wider table call two columns source "
                "and target"
            )
        cell = cells[weights[0]] if weights[0] < len(cells) else ""
        weight = real_number(cell) if cell and is_number(cell) else 1.0
        directed = bool(titles) and ("Directed" in cells or "directed" in cells)
        listing.edges.append(Edge(cells[one], cells[other], line, weight, directed))
    return listing


def find_columns(rows: Sequence[Row]) -> Columns:
    """With a header if the rows show one."""
    for place, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if _names_the_ends(row.cells, rows[place + 1 :]):
            return headed(rows, place)
    numeric = [all(map(is_number, row.cells[:2])) for row in rows]
    first = numeric.index(True) if any(numeric) else 0
    words_only = not any(is_number(cell) for row in rows[:first] for cell in row.cells[:2])
    if 0 < first <= 3 and all(numeric[first:]) and words_only:
        return headed(rows, first - 1)
    top, body = rows[0].cells, rows[1:]
    # One of its further columns holds numbers in every row but this.
    over_numbers = body and any(
        not is_number(top[at]) and all(is_number("".join(row.cells[at : at + 1])) for row in body)
        for at in range(2, min(len(top), 10))
    )
    unnamed_columns = (
        top == ["0", "1", "2"][: max(2, len(top))]
        and len(body) > 1
        and not any(is_number(cell) for row in body for cell in row.cells[:2])
    )
    over_numbered_rows = not top[0] and len(top) > 2 and are_numbered(body)
    is_header = over_numbered_rows or (
        (over_numbers or unnamed_columns) and _are_new(top[:2], body)
    )
    return headed(rows, 0) if is_header else Columns(0)


def headed(rows: Sequence[Row], place: int) -> Columns:
    """With the header in the row at this place."""
    titles, body = [cell.lower() for cell in rows[place].cells], rows[place + 1 :]
    if (
        are_numbered(body)
        and len(titles) > 1
        and all(len(r.cells) == len(titles) + 1 for r in body)
    ):
        titles.insert(0, "")  # R gives its numbers of the rows no title at all.
    bare = [*map(_bare, titles)]
    skipped = int(len(titles) > 2 and titles[0] in _INDEX_TITLES)
    one = next((bare.index(title) for title in _FROM if title in bare), skipped)
    others = (bare.index(title) for title in _TO if title in bare)
    other = next((at for at in others if at != one), skipped + (one == skipped))
    return Columns(place + 1, titles, one, other)


def are_numbered(rows: Sequence[Row]) -> bool:
    """Whether the first cells count up from 0 or from 1."""
    first = int(bool(rows) and rows[0].cells[0] == "1")
    return bool(rows) and all(row.cells[0] == str(n) for n, row in enumerate(rows, first))


def begins_with_counts(rows: Sequence[Row]) -> bool:
    """Whether the first row is the number of vertices, that of the edges, or both."""
    counts, edges = rows[0].cells, str(len(rows) - 1)
    if len(counts) > 3 or counts[1:] not in ([], [edges], [counts[0], edges]) or len(rows) < 2:
        return False
    ends = {cell for row in rows[1:] for cell in row.cells[:2]}
    sizes = {len(ends)}
    if all(end.isdecimal() and len(end) < 19 for end in ends):
        highest = max(map(int, ends))
        sizes |= {highest + 1} if "0" in ends else {highest}
    return counts[0] in map(str, sizes) or counts == [edges]


def _names_the_ends(cells: Sequence[str], body: Sequence[Row]) -> bool:
    titles = [cell.lower()[:40] for cell in cells]
    bare = {*map(_bare, titles)}
    if len(titles) > 1 and bare.intersection(_FROM) and bare.intersection(_TO):
        return _are_new(cells[:2], body)  # In a list of names, u and v can be vertices.
    pair = titles[1:3] if len(titles) > 2 and titles[0] in _INDEX_TITLES else titles[:2]
    one, other = (_NUMBERED.fullmatch(title) for title in [*pair, ""][:2])
    if not (one and other and one[1] == other[1] and one[2] + other[2] in ("12", "01", "ab")):
        return False
    # Among vertices that are called v3, v4 and so on, v1 and v2 are an edge.
    later = (
        _NUMBERED.fullmatch(cell.lower()[:40]) for row in body[:1000] for cell in row.cells[:2]
    )
    return bool(body) and not any(name and name[1] == one[1] for name in later)


def _bare(title: str) -> str:
    """``source`` for ``source_id``."""
    return _ENDING.sub("", title[:40], count=1)


def _are_new(cells: Sequence[str], body: Sequence[Row]) -> bool:
    words = set(cells) - {""}
    return all(words.isdisjoint(row.cells[: max(2, len(row.cells) - 1)]) for row in body)
