"""Formats that are known and not read. Each is refused by name, with what to save it as."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lackwalk.plumbing.tables import Row

_BY_FIRST_BYTES = {
    b"\xd0\xcf\x11\xe0": "a workbook: save it as CSV",
    b"PK\x03\x04": "a zip archive: unpack it",
    b"BZh9": "packed with bzip2: unpack it",
    b"\xfd7zXZ": "packed with xz: unpack it",
}
_DOT = re.compile(
    r"(?:(?://|#)[^\n]*+\s*+|/\*.*?\*/\s*+)*+(strict\s++)?(di)?graph\b[^{}\n\[]*+\s*+\{(?!\}|\')",
    re.I | re.S,
)


def check_bytes(data: bytes) -> None:
    if data.startswith(b"PK\x03\x04") and (b"xl/" in data or b"spreadsheet" in data):
        raise ValueError("it is a workbook: save it as CSV")
    if data[257:262] == b"ustar":
        raise ValueError("it is a tar archive: unpack it")
    for first, what in _BY_FIRST_BYTES.items():
        if data.startswith(first):
            raise ValueError(f"it is {what}")


def check_text(text: str) -> None:
    if _DOT.match(text):
        raise ValueError("it is Graphviz's DOT: save it as GraphML, GML or an edge list")


def check_table(rows: Sequence[Row]) -> None:
    if _is_metis(rows):
        raise ValueError("it is a METIS file, whose lines name no vertex: save it as an edge list")


def is_sif(rows: Sequence[Row]) -> bool:
    """A vertex, one of a few kinds of interaction, and other vertices."""
    joined = [cells for _, cells in rows if len(cells) > 1]
    kinds = {cells[1] for cells in joined}
    vertices = {cell for cells in joined for cell in (cells[0], *cells[2:])}
    shaped = all(len(cells) > 2 for cells in joined) and all(kind[:1].isalpha() for kind in kinds)
    return shaped and 2 * len(kinds) <= len(joined) and kinds.isdisjoint(vertices) and bool(joined)


def _is_metis(rows: Sequence[Row]) -> bool:
    """The counts of vertices and edges, and then each vertex's neighbours, from 1."""
    counts, lists = rows[0].cells, [cells for _, cells in rows[1:]]
    if counts[:2] != [str(len(lists)), f"{sum(map(len, lists)) / 2:.0f}"]:
        return False
    arcs = {(str(vertex), head) for vertex, heads in enumerate(lists, 1) for head in heads}
    return all(tail != head and (head, tail) in arcs for tail, head in arcs)
