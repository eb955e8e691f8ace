"""Edge lists, as text or CSV."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Sequence

from lackwalk.graphs.converting import DIRECTED
from lackwalk.plumbing.tables import Row, read_table, real_number

_FROM = ("source", "from", "src", "tail", "start", "u", "head")
_TO = ("target", "to", "dst", "dest", "destination", "head", "end", "v", "tail")
_NUMBERED_TITLE = re.compile(r"(node|vertex|id|person|name|user)[ _]?(id)?[ _]?[12ab]")
_DATA = re.compile(r"""[ \t,;]"?(\{.*\})"?[ \t]*(?=\r|$)""", re.M)  # What NetworkX appends.


def read_edge_list(text: str) -> tuple[list[tuple[str, str]], bool]:
    """The edges, and whether they had weights. A fault in the list is a ValueError."""
    weighted = any("weight" in data for data in _DATA.findall(text))
    rows, header = _without_header(read_table(re.sub(r"[ \t]+# .*", "", _DATA.sub("", text))))
    one = next((header.index(title) for title in _FROM if title in header), 0)
    other = next(
        (header.index(t) for t in _TO if t in header and header.index(t) != one), int(not one)
    )
    ids = [place for place, title in enumerate(header) if title in ("id", "")]
    edges = []
    for line, cells in rows:
        if len(cells) == 1:
            raise ValueError(f"line {line}: vertex {reprlib.repr(cells[0])} has no edge")
        if len(cells) <= max(one, other) or not (cells[one] and cells[other]):
            raise ValueError(f"line {line}: an edge needs two vertices")
        rest = [cell for place, cell in enumerate(cells) if place not in (one, other, *ids)]
        if header and "directed" in map(str.lower, rest):
            raise ValueError(DIRECTED)
        if not header and (len(rest) > 2 or not all(map(_is_number, rest))):
            raise ValueError(
                f"line {line}: expected two vertices, and at most a weight; put quotes around a "
                "name that holds a space or a comma"
            )
        weighted |= any(_is_number(cell) and real_number(cell) != 1 for cell in rest)
        edges.append((cells[one], cells[other]))
    return edges, weighted


def _without_header(rows: Sequence[Row]) -> tuple[Sequence[Row], list[str]]:
    """Drop any titles, up to the row that names the columns."""
    for place, row in enumerate(rows[:5]):
        titles = [cell.lower() for cell in row.cells]
        named = bool(set(titles) & set(_FROM) and set(titles) & set(_TO)) or all(
            map(_NUMBERED_TITLE.fullmatch, [*titles, ""][:2])
        )
        # In a list of names, u and v can be vertices.
        if (
            named
            and len(titles) > 1
            and not any(set(row.cells[:2]) & set(r.cells) for r in rows[place + 1 :])
        ):
            return rows[place + 1 :], titles
    numeric = [all(map(_is_number, row.cells[:2])) for row in rows]
    first = numeric.index(True) if any(numeric) else 0
    words_only = not any(_is_number(cell) for row in rows[:first] for cell in row.cells[:2])
    if 0 < first <= 3 and all(numeric[first:]) and words_only:
        return rows[first:], [cell.lower() for cell in rows[first - 1].cells]
    return rows, []


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", cell, re.I))
