"""A table has no signature, so five written rules read it, and it is refused where they do not.

``docs/reference/graph-files.md`` has the rules. The first two are in ``plumbing.tables``.
"""

from __future__ import annotations

import re
import reprlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lackwalk.graphs.formats import adjacency_list, matrix_table
from lackwalk.graphs.formats.listing import Edge, Listing, attribute_columns, check_counts
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables.columns import Column, is_fraction, is_number
from lackwalk.plumbing.tables.frame import (
    LIKE_A_NUMBER,
    Table,
    are_numbered,
    find_frame,
    is_counting,
    never_occur,
    with_header,
)
from lackwalk.plumbing.tables.rows import Row, Rows, read_rows, split_rows

READINGS = ("edge-list", "headed-edge-list", "counted-edge-list", "numbered-edge-list")
FORMATS = (*READINGS, "adjacency-matrix", "adjacency-list")
_END_TITLES = (("source", "target"), ("from", "to"), ("src", "dst"), ("origin", "destination"))
_ID_ENDING = re.compile(r"[ _.]?(node|vertex)?[ _.]?(id|name|label)?$")
_ERROR_CELL = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_SECTION = re.compile(r"edgedef>|data:$|\*tie$", re.I)
# NetworkX appends a dict to each edge, and writes a grid's vertex as a tuple.
_DICT = re.compile(r"[ \t,;]\"?\{(.*)\}\"?[ \t]*$|[ \t]# .*")
_ENTRY = re.compile(r"""['"]([^'"]++)['"]++: *+(?:np\.\w++\()?['"]*+([^,})'"]*+)""")
_TUPLE = re.compile(r"(?<![^\s,;|])\([^()\"\n]*,[^()\"\n]*\)(?![^\s,;|])")


def read(text: str, format: str | None, ends: Sequence[str] | None) -> Listing:
    """Read a plain table. A ``format``, and the columns of the ``ends``, are obeyed."""
    check_counts(0, text.count("\n") - 100)
    rows, dicts = _rows_and_dicts(text)
    if not rows:
        return Listing("a table", [])
    if format == "adjacency-list" or (not (format or ends) and adjacency_list.has_colons(rows)):
        return adjacency_list.read(text)
    table = _framed(rows, format, ends)
    if format == "adjacency-matrix" or not (format or ends):
        if listing := matrix_table.read(table, is_stated=format is not None):
            return listing
        _check_first_row(table, matrix_table.could_be_a_matrix(table))
    elif format is None:
        _check_first_row(table, False)
    _check_comments(rows, table)
    listing = _edge_list(table, *_end_columns(table, format, ends))
    if dicts:
        lines = [edge.line for edge in listing.edges]
        listing.columns += attribute_columns([dicts.get(line, {}) for line in lines], lines)
        listing.has_attributes = True
    if any(re.match(r"\W*+directed graph", text, re.I) for text in rows.comments.values()):
        listing.edges = [edge._replace(directed=True) for edge in listing.edges]
    return listing


def _rows_and_dicts(text: str) -> tuple[Rows, dict[int, dict[str, str]]]:
    lines, dicts = text.split("\n"), dict[int, dict[str, str]]()
    for at, line in enumerate(lines if "{" in text or "#" in text else ()):
        if found := _DICT.search(line):
            lines[at] = line[: found.start()]
            dicts |= {at + 1: dict(_ENTRY.findall(found[1]))} if found[1] else {}
    rows = read_rows(_TUPLE.sub(r'"\g<0>"', "\n".join(lines)))
    if rows and all(len(cells) == 1 and _TUPLE.fullmatch(cells[0]) for _, cells in rows):
        pairs = (next(split_rows([cells[0][1:-1].replace("'", '"')], ",")) for _, cells in rows)
        rows[:] = [Row(row.line, pair.cells) for row, pair in zip([*rows], pairs, strict=True)]
    return rows, dicts


def _framed(rows: Rows, format: str | None, ends: Sequence[str] | None) -> Table:
    def names_columns(cells: list[str], below: Sequence[Row]) -> bool:
        if ends and not all(map(str.isdecimal, ends)):
            return {end.lower() for end in ends if not end.isdecimal()} <= {*map(str.lower, cells)}
        if matrix_table.names_rows_and_columns(cells, below) and not ends:
            return True
        if is_counting(cells) and len(cells) == len(below[-1].cells) > 1:  # As pandas counts them.
            return not any(is_number(cell) for _, own in below for cell in own[:2])
        if (pair := _titled_ends(cells)) is None or not never_occur(
            [cells[at] for at in pair], below
        ):
            return False
        # Vertices that are called v1 and v2, or a and b, have others of their kind below them.
        title = cells[pair[0]].lower()
        kin = (c.lower()[:-1] == title[:-1] and not is_number(c) for c in below[-1].cells[:2])
        return not any(kin) and not is_number(title)

    table = (
        with_header(rows, 0) if format == "headed-edge-list" else find_frame(rows, names_columns)
    )
    first, *others = table.body or [Row(0, [])]
    is_narrow = others and len(first.cells) < len(others[-1].cells) and _counts_them(table)
    if is_narrow or (format == "counted-edge-list" and not table.above):
        return replace(table, body=others, above=[*table.above, f"line {first.line} (the counts)"])
    return table


def _counts_them(table: Table) -> bool:
    """Say whether the first row could be the numbers of the vertices and of the edges."""
    (_, counts), *rows = table.body
    ends = {cell for _, cells in rows for cell in cells[:2]}
    most = max((int(end) for end in ends if end.isdecimal() and len(end) < 19), default=0)
    sizes = (str(size) for size in (len(ends), most + ("0" in ends)))
    return not table.titles and counts[1:2] == [str(len(rows))] and counts[0] in sizes


def _check_first_row(table: Table, could_be_a_matrix: bool) -> None:
    """Ask about a first row that may be no edge."""
    (line, cells), *rows = table.body or [Row(0, [])]
    if could_be_a_matrix:
        raise _question(table, "it could be a matrix, or a list of edges", "adjacency-matrix")
    if table.titles or not rows:
        return
    if len(cells) == 2 and _counts_them(table):
        raise _question(table, f"line {line} could be an edge, or counts", "counted-edge-list")
    if table.width == 3 and _could_be_an_index(table.body):
        raise _question(table, "column 1 could be vertices, or row numbers", "numbered-edge-list")
    is_apart = not any(map(LIKE_A_NUMBER.fullmatch, cells)) and never_occur(cells, rows)
    over_floats = all(len(own) > 2 and not own[2].isdecimal() for _, own in rows)
    if is_apart or (is_counting(cells) and over_floats and table.delimiter != " "):
        raise _question(table, f"line {line} could be an edge, or a header", "headed-edge-list")


def _could_be_an_index(rows: Sequence[Row]) -> bool:
    """Say whether the first of three columns counts rows of edges, which are no weighted path."""
    are_edges = all(c[2:] and (c[1] + c[2]).isdecimal() and c[1] != c[2] for _, c in rows)
    is_path = all(row.cells[1:2] == after.cells[:1] for row, after in pairwise(rows))
    return are_numbered(rows) and are_edges and not is_path


def _check_comments(rows: Rows, table: Table) -> None:
    """Refuse a comment among the edges that could be an edge, or could begin another section."""
    for line, text in rows.comments.items():
        cells = [cell for row in split_rows([text], rows.delimiter) for cell in row.cells]
        is_like_a_row = len(cells) == table.width and re.match(r"#\w", text)
        is_inside = rows[0].line < line
        if is_like_a_row and (
            is_inside or _ERROR_CELL.match(text) or not never_occur(cells, table.body)
        ):
            raise ValueError(
                f"line {line} could be a comment, or an edge from {reprlib.repr(cells[0])}; put "
                "quotes around a name that begins with #, or a space after a comment's #"
            )
    if section := _second_section(rows):
        raise ValueError(f"line {section} begins another section; save only the edges")


def _second_section(rows: Rows) -> int | None:
    """Find where a list of vertices ends, as in TGF, GDF and DL, or a vertex heads its edges."""
    inner = {at: text for at, text in rows.comments.items() if rows[0].line < at < rows[-1].line}
    if line := next((at for at in inner if re.fullmatch(r"# ?\w*", inner[at])), 0):
        word, listed = inner[line].lstrip("# "), {cells[0] for at, cells in rows if at < line}
        ends_a_list = not word and all({*c[:2]} <= listed for at, c in rows if at > line)
        # In LGL, a neighbour and a weight follow, so no second cell is a vertex.
        are_pairs = {c[0] for _, c in rows} & {cell for _, c in rows for cell in c[1:2]}
        if ends_a_list or word.isdecimal() or (word and (word in listed or not are_pairs)):
            return line
    return next((line for line, cells in rows if _SECTION.match(cells[0])), None)


def _end_columns(table: Table, format: str | None, ends: Sequence[str] | None) -> Sequence[int]:
    """Return the places of an edge's two ends. A wide table never gives them by position."""
    if ends:
        return [_column_called(table, end) for end in ends]
    if pair := _titled_ends(table.titles):
        return pair
    columns = table.columns
    # With no header, a first column that counts the rows of weighted edges is pandas' index.
    is_index = len(columns) == 4 and not {*columns[3].cells} <= {*columns[0].cells}
    is_index = (is_index and not table.titles) or "".join(table.titles[:1]).lower() == "id"
    has_names = table.has_row_names or (is_index and len(columns) > 2 and are_numbered(table.body))
    one, other, *further = [*columns[has_names or format == "numbered-edge-list" :], None, None]
    if one and other and (format or _are_the_ends(one, other, [*filter(None, further)])):
        return one.place, other.place
    raise _question(table, "nothing says which two columns are the ends of an edge")


def _are_the_ends(one: Column, other: Column, further: list[Column]) -> bool:
    """They are the only two columns, or the first two beside a third of numbers."""
    cells = {*one.cells[:1000], *other.cells[:1000]}
    if any(map(is_fraction, cells)) or "weight" in (one.title + other.title).lower():
        return False
    if len(further) != 1:
        return not further
    is_prose = one.delimiter == " " and one.title and "weight" not in further[0].title.lower()
    return further[0].has_numbers and one.has_numbers == other.has_numbers and not is_prose


def _titled_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns whose titles say that they are the ends."""
    lower = [title.lower()[:40] for title in titles]
    bare = [_ID_ENDING.sub("", title, count=1) for title in lower]
    for one, other in _END_TITLES:
        if bare.count(one) == bare.count(other) == 1:
            return bare.index(one), bare.index(other)
    first = int(Table((), "", titles).has_row_names)
    one, other = [*lower[first : first + 2], "", ""][:2]
    differences = [a + b for a, b in zip(one, other, strict=False) if a != b]
    is_pair = len(one) == len(other) and differences in (["12"], ["ab"]) and not one.isdecimal()
    # In a wider table, titles that go on to a 3 or a C only count the columns.
    third = "".join(lower[first + 2 : first + 3]) if len(lower) > first + 3 else None
    only_count = third in (one[:-1] + "3", one[:-1] + "c")
    return (first, first + 1) if is_pair and not only_count else None


def _column_called(table: Table, name: str) -> int:
    titles = [title.lower() for title in table.titles]
    if name.isdecimal() and 1 <= int(name) <= table.width:
        return int(name) - 1
    if titles.count(name.lower()) == 1:
        return titles.index(name.lower())
    raise InputError("ends", f"the file has no one column {reprlib.repr(name)}; {_listed(table)}")


def _edge_list(table: Table, one: int, other: int) -> Listing:
    listing, rows = Listing("an edge list", [], set_aside=list(table.above)), []
    for line, cells in table.body:
        ends = [cells[at] for at in (one, other) if at < len(cells) and cells[at]]
        if len(cells) != len(table.body[0].cells) and not table.titles:
            first = f"line {table.body[0].line} has {len(table.body[0].cells)}"
            doubt = f"line {line} has {counted(len(cells), 'cell')}, and {first}"
            raise _question(table, doubt, "adjacency-list")
        if len(ends) < 2:
            raise ValueError(f"line {line}: an edge needs two vertices")
        if cells == table.titles or (ends[0].lower(), ends[1].lower()) in _END_TITLES:
            raise ValueError(f"line {line} is a second header; save only one table of edges")
        if error := next(filter(_ERROR_CELL.fullmatch, ends), None):
            raise ValueError(f"line {line}: {error!r} is no vertex, but an error of a spreadsheet")
        listing.edges.append(Edge(ends[0], ends[1], line))
        # Between spaces, an empty cell leaves no trace, and moves the later ones to the left.
        has_gap = table.delimiter == " " and len(cells) < len(table.titles)
        rows.append(Row(line, cells[: max(one, other) + 1] if has_gap else cells))
    columns = replace(table, body=rows).columns if table.width > 2 else []
    listing.columns = [
        each for each in columns if each.place not in (one, other) and any(each.cells)
    ]
    # Only an untitled column right after the ends is a place for weights.
    listing.weight_place = other + 1 if other == one + 1 == table.width - 2 else None
    return listing


def _listed(table: Table) -> str:
    columns = (f"{c.place + 1} {(c.title or ''.join(c.cells[:1]))[:40]!r}" for c in table.columns)
    return f"its columns are {', '.join(columns)}"


def _question(table: Table, doubt: str, format: str | None = None) -> InputError:
    """Return the refusal of a table that the rules do not decide."""
    cure = (
        f"--graph-format {format} or edge-list, or --ends with titles" if format else "--ends A,B"
    )
    others = "" if format else ", or another reading with --graph-format"
    return InputError("graph", f"{doubt}; {_listed(table)}. Say which with {cure}{others}")
