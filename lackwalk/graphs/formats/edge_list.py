"""An edge list: perhaps a title and a header, and then one block of rows of the same shape."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lackwalk.graphs.formats.listing import Edge, Listing
from lackwalk.plumbing.tables.columns import Column, is_number
from lackwalk.plumbing.tables.frame import Table, are_numbered, find_frame
from lackwalk.plumbing.tables.rows import Row, Rows

_FROM = ("source", "from", "src", "origin", "tail", "start", "u", "head")
_TO = ("target", "to", "dst", "dest", "destination", "head", "end", "v", "tail")
_ENDING = re.compile(r"[ _.]?(node|vertex)?[ _.]?(id|name|label)?$")
_NUMBERED = re.compile(r"([a-z]{1,20}?)[ _.]?(?:id)?[ _.]?(\d{1,9}|(?<=[a-z]{2}|.[ _.])[ab])")
_INDEX_TITLES = ("", "id", "index", "unnamed: 0")


def from_table(table: Table, ends: tuple[int, int] | None = None) -> Listing:
    """Read the edges whose ends are in these two columns, or by default in those that the header
    names. A row with a single cell declares a vertex.
    """
    one, other = ends or end_columns(table)
    listing = Listing("an edge list", [], set_aside=list(table.above))
    edge_rows = []
    for row in table.body:
        line, cells = row
        if len(cells) == 1:
            listing.vertices.setdefault(cells[0], line)
        elif len(cells) <= max(one, other) or not (cells[one] and cells[other]):
            raise ValueError(f"line {line}: an edge needs two vertices")
        else:
            listing.edges.append(Edge(cells[one], cells[other], line))
            # Between spaces, an empty cell leaves no trace, and moves the later ones to the left.
            has_gap = table.delimiter == " " and len(cells) < len(table.titles)
            edge_rows.append(Row(line, cells[: max(one, other) + 1]) if has_gap else row)
    table = replace(table, body=edge_rows)
    if table.width > 2:
        further = [column for column in table.columns if column.place not in (one, other)]
        if min(one, other) > 0 and (table.has_row_names or are_numbered(edge_rows)):
            del further[0]
            listing.set_aside.append("column 1 (the rows' numbers)")
        listing.columns = [column for column in further if any(column.cells)]
        if not table.titles:
            _check_further_columns(table, listing)
        elif not title_words(" ".join(table.titles)):
            _check_ends_are_alike(table.columns[one], table.columns[other], listing)
    return listing


def framed(rows: Rows) -> Table:
    """Find the header of a list of edges, which may also stand over columns of names."""
    return find_frame(rows, lambda place: names_the_ends(rows, place))


def end_columns(table: Table) -> tuple[int, int]:
    """Return the places of an edge's two ends. Positions decide where the titles do not."""
    titles = [title.lower() for title in table.titles]
    bare = [*map(_bare, titles)]
    skipped = int(len(titles) > 2 and (table.has_row_names or titles[0] in _INDEX_TITLES))
    if pair := _numbered_pair(titles):
        return pair
    skipped += len(titles) > skipped + 2 and "weight" in titles[skipped]
    other = next((bare.index(title) for title in _TO[:5] if title in bare), None)
    one = next((bare.index(t) for t in _FROM if t in bare), skipped + (other == skipped))
    others = (bare.index(title) for title in _TO if title in bare)
    return one, next((at for at in others if at != one), skipped + (one == skipped))


def is_usual_title(cell: str) -> bool:
    """Return whether a cell names an edge's end or its weight."""
    word = _bare(cell.lower())
    return word in (*_FROM, *_TO) or bool(re.fullmatch(r"(node|vertex).?[12]|.*weight.*", word))


def title_words(cell: str) -> set[str]:
    """Return the words in a cell that are usual in the titles of an edge list's columns."""
    return {"node", "vertex", *_FROM[:4], *_TO[:5]} & {*re.findall("[a-z]+", cell[:60].lower())}


def names_the_ends(rows: Sequence[Row], place: int) -> bool:
    """Return whether the row at this place has titles such as ``source,target`` or ``V1,V2``,
    which no vertex shares.
    """
    cells, body = rows[place].cells, [*rows[:place], *rows[place + 1 :]]
    titles = [cell.lower()[:40] for cell in cells]
    bare = {*map(_bare, titles)}
    both = bare.intersection(_FROM) and bare.intersection(_TO)
    if titles[1:] and (both or (not place and bare.intersection([*_FROM[:4], *_TO[:5]]))):
        is_title = not both and len(cells) != len(rows[-1].cells) and len(cells) > 2
        return _are_new(cells, body) and bool(body or both) and not is_title
    if (pair := _numbered_pair(titles)) is None:
        return False
    stem = _NUMBERED.findall(titles[pair[0]])[0][0]
    later = (_NUMBERED.fullmatch(cell.lower()) for row in body[:1000] for cell in row.cells[:3])
    return bool(body) and not any(name and name[1] == stem for name in later)


def _numbered_pair(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the places of two titles like ``node1`` and ``node2``, if they are the ends."""
    if {*map(_bare, titles)} & {*_FROM[:4], *_TO[:5]}:
        return None
    found = [_NUMBERED.fullmatch(title[:40]) for title in titles[:20]]
    for at, (one, other) in enumerate(pairwise(found)):
        if one and other and one[1] == other[1] and one[2] + other[2] in ("12", "01", "ab"):
            is_first = at == 0 or (at == 1 and titles[0] in _INDEX_TITLES)
            return (at, at + 1) if is_first or re.match("node|vertex", one[1]) else None
    return None


def _check_ends_are_alike(one: Column, other: Column, listing: Listing) -> None:
    """Refuse a table of something else, whose first two columns are a number and a word."""
    if one.has_numbers != other.has_numbers and not any(c.has_numbers for c in listing.columns):
        raise ValueError("its header does not show an edge's ends; call them source and target")


def _check_further_columns(table: Table, listing: Listing) -> None:
    """Without a header, refuse further cells that could be part of a name, or more vertices."""
    ones, others = ({edge[end] for edge in listing.edges} for end in (0, 1))

    def is_remark(column: Column) -> bool:
        is_apart = not column.has_numbers and ones.union(others).isdisjoint(column.cells)
        has_weights = any(each.has_numbers for each in listing.columns)
        return is_apart and has_weights and table.delimiter != " " and bool(ones & others)

    for place, column in enumerate(c for c in listing.columns if not is_remark(c)):
        for cell in dict.fromkeys(column.cells):
            if cell and (place > 1 or not is_number(cell)):
                raise ValueError(
                    f"{column.where(cell)}expected two vertices, and at most a weight; put quotes "
                    "around a name that holds a space or a comma, or in a wider table call two "
                    "columns source and target"
                )


def _bare(title: str) -> str:
    """Return ``source`` for ``source_id``."""
    return _ENDING.sub("", title[:40], count=1)


def _are_new(top: Sequence[str], body: Sequence[Row]) -> bool:
    """Return whether the first two cells occur in no other row, a copy of the row itself apart."""
    words = set(top[:2]) - {""}
    return all(words.isdisjoint(c[: max(2, len(c) - 1)]) or c == top for _, c in body)
