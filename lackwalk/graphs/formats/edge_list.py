"""An edge list: perhaps a title and a header, and then one block of rows of the same shape."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from lackwalk.graphs.formats.listing import Edge, Listing
from lackwalk.plumbing.tables import Row, is_number

_FROM = ("source", "from", "src", "origin", "tail", "start", "u", "head")
_TO = ("target", "to", "dst", "dest", "destination", "head", "end", "v", "tail")
_ENDING = re.compile(r"[ _.]?(node|vertex)?[ _.]?(id|name|label)?$")
_NUMBERED = re.compile(r"([a-z]{1,20}?)[ _.]?(?:id)?[ _.]?(\d{1,9}|(?<=[a-z]{2}|.[ _.])[ab])")
_INDEX_TITLES = ("", "id", "index", "unnamed: 0")
_WEIGHT_TITLES = ("weight", "value", "weights", "w", "count", "score")


class Columns(NamedTuple):
    """The first row of edges, the header's titles, and the places of an edge's two ends."""

    first: int
    titles: Sequence[str] = ()
    one: int = 0
    other: int = 1


def from_rows(rows: Sequence[Row], columns: Columns, format: str = "an edge list") -> Listing:
    """Read the edges in these columns. A row with a single cell declares a vertex."""
    first, titles, one, other = columns
    roles = ["a title"] * (first - 1) + ["the header" if titles else "the counts"]
    aside = [f"line {row.line} ({role})" for row, role in zip(rows[:first], roles, strict=False)]
    listing, last = Listing(format, [], set_aside=aside), max(one, other)
    weight = next((at for at, title in enumerate(titles) if title in _WEIGHT_TITLES), last + 1)
    for line, cells in rows[first:]:
        if len(cells) == 1:
            listing.vertices.setdefault(cells[0], line)
        elif len(cells) <= last or not (cells[one] and cells[other]):
            raise ValueError(f"line {line}: an edge needs two vertices")
        elif not titles and (len(cells) > last + 3 or not all(map(is_number, cells[last + 1 :]))):
            raise ValueError(
                f"line {line}: expected two vertices, and at most a weight; put quotes around a "
                "name that holds a space or a comma, or in a wider table call two columns source "
                "and target"
            )
        else:
            directed = bool(titles) and ("Directed" in cells or "directed" in cells)
            given = cells[weight] if weight < len(cells) else None
            listing.edges.append(Edge(cells[one], cells[other], line, given, directed))
    return listing


def find_columns(rows: Sequence[Row]) -> Columns:
    """Find the columns, with a header among the first five rows if there is one."""
    for place in range(min(5, len(rows))):
        if _names_the_ends(rows[place].cells, [*rows[:place], *rows[place + 1 :]], place):
            return headed(rows, place)
    numeric = [all(map(is_number, row.cells[:2])) for row in rows]
    first = numeric.index(True) if any(numeric) else 0
    words_only = not any(is_number(cell) for row in rows[:first] for cell in row.cells[:2])
    if 0 < first <= 3 and all(numeric[first:]) and words_only:
        return headed(rows, first - 1)
    return headed(rows, 0) if _is_unlike(rows[0].cells, rows[1:]) else Columns(0)


def headed(rows: Sequence[Row], place: int) -> Columns:
    """Find the columns from the header in the row at this place."""
    titles, body = [cell.lower() for cell in rows[place].cells], rows[place + 1 :]
    if titles[1:] and are_numbered(body) and {len(row.cells) for row in body} == {len(titles) + 1}:
        titles.insert(0, "")  # R gives the column of row numbers no title at all.
    bare = [*map(_bare, titles)]
    skipped = int(len(titles) > 2 and titles[0] in _INDEX_TITLES)
    other = next((bare.index(title) for title in _TO[:5] if title in bare), None)
    one = next((bare.index(t) for t in _FROM if t in bare), skipped + (other == skipped))
    others = (bare.index(title) for title in _TO if title in bare)
    other = next((at for at in others if at != one), skipped + (one == skipped))
    return Columns(place + 1, titles, one, other)


def are_numbered(rows: Sequence[Row]) -> bool:
    """Return whether the first cells count up from 0 or from 1."""
    first = int(bool(rows) and rows[0].cells[0] == "1")
    return bool(rows) and all(row.cells[0] == str(n) for n, row in enumerate(rows, first))


def title_words(cell: str) -> set[str]:
    """Return the words in a cell that are usual in the titles of an edge list's columns."""
    return {"node", "vertex", *_FROM[:4], *_TO[:5]} & {*re.findall("[a-z]+", cell[:60].lower())}


def _names_the_ends(cells: Sequence[str], body: Sequence[Row], place: int) -> bool:
    """Return whether a row has titles such as ``source,target`` or ``V1,V2``, which no vertex
    shares.
    """
    titles = [cell.lower()[:40] for cell in cells]
    bare = {*map(_bare, titles)}
    both = bare.intersection(_FROM) and bare.intersection(_TO)
    if titles[1:] and (both or (not place and bare.intersection([*_FROM[:4], *_TO[:5]]))):
        return _are_new(cells, body) and bool(body or both)
    pair = titles[1:3] if len(titles) > 2 and titles[0] in _INDEX_TITLES else titles[:2]
    one, other = (_NUMBERED.fullmatch(title) for title in [*pair, ""][:2])
    if not (one and other and one[1] == other[1] and one[2] + other[2] in ("12", "01", "ab")):
        return False
    later = (_NUMBERED.fullmatch(cell.lower()) for row in body[:1000] for cell in row.cells[:2])
    return bool(body) and not any(name and name[1] == one[1] for name in later)


def _is_unlike(top: Sequence[str], body: Sequence[Row]) -> bool:
    """Return whether a row has words over numbers, pandas' 0 and 1 over names, or an empty
    corner.
    """
    over_numbers = body and any(
        not is_number(top[at]) and all(is_number("".join(row.cells[at : at + 1])) for row in body)
        for at in range(2, min(len(top), 10))
    )
    counting = len(body) > 1 and top == ["0", "1", "2"][: max(2, len(top))]
    over_names = counting and not any(is_number(cell) for row in body for cell in row.cells[:2])
    corner = not top[0] and len(top) > 2 and are_numbered(body)
    return corner or bool((over_numbers or over_names) and _are_new(top, body))


def _bare(title: str) -> str:
    """Return ``source`` for ``source_id``."""
    return _ENDING.sub("", title[:40], count=1)


def _are_new(top: Sequence[str], body: Sequence[Row]) -> bool:
    """Return whether the first two cells occur in no other row, a copy of the row itself apart."""
    words = set(top[:2]) - {""}
    return all(words.isdisjoint(c[: max(2, len(c) - 1)]) or c == top for _, c in body)
