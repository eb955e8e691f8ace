"""The signs that a file is in a format that is not read. Each leads to a refusal with advice."""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from collections.abc import Sequence

from lackwalk.graphs.formats.edge_list import framed, title_words
from lackwalk.graphs.formats.listing import Listing
from lackwalk.graphs.formats.table_text import GraphText
from lackwalk.plumbing.tables.columns import is_number
from lackwalk.plumbing.tables.rows import Row, Rows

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
_ERROR_CELL = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)")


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


def check_error_cells(rows: Sequence[Row]) -> None:
    for line, cells in rows:
        if error := next(filter(_ERROR_CELL.fullmatch, cells[:2]), None):
            raise ValueError(f"line {line}: {error!r} is no vertex, but an error of a spreadsheet")


def check_table(table: GraphText) -> None:
    """Refuse a table whose lines would each pass for an edge, though the whole is no edge list."""
    rows = table.rows
    if _is_metis(rows):
        raise ValueError("it is a METIS file, whose lines name no vertex: save it as an edge list")
    if _is_sif(rows):
        raise _misfit(rows[0].line, "has a kind of edge between two vertices, as in a SIF file")
    if _is_lgl(table):
        raise _misfit(min(table.comments), "is a comment that names a vertex, as in an LGL file")
    for line, cells in rows:
        if any(re.fullmatch(r"\d+:\s+\d+", cell) for cell in cells[:2]):
            raise _misfit(line, "has a colon as in an adjacency list, but not every line begins so")
        if re.match(r"\*[a-z]", cells[0], re.I):
            raise _misfit(line, "begins a section, as in a VNA file")
        if len(cells) == 1 and cells[0].endswith(":") and not rows[0].cells[0].endswith(":"):
            raise _misfit(line, "begins a section, as in a UCINET DL file")
    lone = (at for at, text in table.comments.items() if text == "#" and at > rows[0].line)
    if (cut := next(lone, rows[-1].line)) < rows[-1].line:
        above = [cells[0] for line, cells in rows if line < cut]
        below = {cell for line, cells in rows if line > cut for cell in cells[:2]}
        if len({*above}) == len(above) and below <= {*above}:
            raise _misfit(cut, "stands between a list of vertices and the edges, as in a TGF file")


def check_one_block(rows: Sequence[Row], listing: Listing) -> None:
    """Refuse an edge list with a row of another shape than the first edge's, or a second header."""
    if not listing.edges and not listing.vertices:
        return
    if not listing.edges:
        raise _misfit(rows[0].line, "has no separator that is known between two vertices")
    degrees = Counter(end for edge in listing.edges for end in edge[:2])
    in_names = Counter(word for name in degrees for word in title_words(str(name)))
    above = [role for role in listing.set_aside if role.startswith("line")]
    block = rows[len(above) :]
    # Under a header, the last cells of a row may be empty.
    has_header = any("header" in role for role in above)
    header = rows[len(above) - 1].cells if has_header else None
    width = next(len(cells) for _, cells in block if cells[1:])
    for line, cells in block:
        if len(cells) == 1:
            if cells[0] in degrees:
                raise _misfit(line, f"has only the vertex {reprlib.repr(cells[0])}")
        elif not has_header and len(cells) != width:
            raise _misfit(line, f"has {len(cells)} cells, where the first edge has {width}")
        elif cells == header or (
            in_names
            and line > rows[0].line
            and all(degrees[cell] == 1 and title_words(cell) for cell in cells[:2])
            and all(in_names[word] <= 3 < len(degrees) for word in title_words(cells[0]))
        ):
            raise _misfit(line, "is a second header, as in a GDF file or in two joined tables")


def _misfit(line: int, cause: str) -> ValueError:
    return ValueError(
        f"line {line} {cause}. Save the graph as GraphML or as a plain list of edges, or say how "
        "to read this table with --graph-format"
    )


def _is_sif(rows: Rows) -> bool:
    """Return whether each row has a vertex, one of a few kinds of edge, and other vertices."""
    joined = [cells for _, cells in rows if len(cells) > 1]
    if not joined or not all(len(cells) > 2 and cells[1][:1].isalpha() for cells in joined):
        return False
    firsts, kinds, thirds = ({cells[at] for cells in joined} for at in range(3))
    alike = all(map(is_number, firsts)) == all(map(is_number, thirds))
    few = 2 * len(kinds) <= len(joined) or (len(kinds) < len(joined) and firsts & thirds)
    return bool(alike and few and kinds.isdisjoint(firsts | thirds) and not framed(rows).above)


def _is_lgl(table: GraphText) -> bool:
    """Say whether the table looks like an LGL file.

    Each comment is one vertex, and the lines below it hold a neighbour and perhaps a weight.
    """
    words = [re.fullmatch(r"# ?(\S+)", text) for text in table.comments.values()]
    rows = [cells for _, cells in table.rows]
    if not words or min(table.comments) > table.rows[0].line or max(map(len, rows)) > 2:
        return False
    weights = {cell for cells in rows for cell in cells[1:]}
    like_vertices = all(word and is_number(word[1]) == is_number(rows[0][0]) for word in words)
    apart = len(words) > 1 or weights.isdisjoint(cells[0] for cells in rows)
    return like_vertices and apart and all(map(is_number, weights))


def _is_metis(rows: Sequence[Row]) -> bool:
    """Return whether a line of counts is followed by each vertex's neighbours, from 1."""
    counts, lists = rows[0].cells, [cells for _, cells in rows[1:]]
    if counts[:2] != [str(len(lists)), f"{sum(map(len, lists)) / 2:.0f}"]:
        return False
    arcs = {(str(vertex), head) for vertex, heads in enumerate(lists, 1) for head in heads}
    return all(tail != head and (head, tail) in arcs for tail, head in arcs)
