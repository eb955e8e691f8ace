"""The rows of a plain table of a graph, without the punctuation that some writers add."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from lackwalk.graphs.formats.edge_list import is_usual_title
from lackwalk.plumbing.tables.columns import is_number
from lackwalk.plumbing.tables.rows import (
    Row,
    Rows,
    commented_header,
    delimiter_of,
    is_comment,
    rows_of,
    split_rows,
)

_ATTRIBUTES = re.compile(r'[ \t,;]"?\{')  # NetworkX appends a dict to each edge.
_ATTRIBUTE = re.compile(r"""['"]([^'"]++)['"]++: *+(?:np\.\w++\()?['"]*+([^,})'"]*+)""")
_REMARK = re.compile(r"[ \t]# ")
_TUPLE = re.compile(r"(?<![^\s,;|])\((?:\s*+-?\d++\s*+,)++\s*+-?\d*+\s*+\)(?![^\s,;|])")
_WRAPPED = re.compile(r"\[?\(((?:[^()]++|\([^()]*+\))*+)\)[,\]]?")
_DASHES = ("--", "-", "<->", "->")


class GraphText(NamedTuple):
    """The rows of a table, and what was taken off them.

    Attributes:
        comments: The text of each comment, by its line.
        doubtful: The comments that could also be rows.
        arrows: Where a dash or an arrow joins the ends, whether each line's edge is directed.
        attributes: What stands in NetworkX's dicts, by line.
    """

    rows: Rows
    comments: dict[int, str]
    doubtful: list[Row]
    arrows: dict[int, bool]
    attributes: dict[int, dict[str, str]]


def graph_text(text: str) -> GraphText:
    lines, attributes, comments = text.split("\n"), {}, {}
    for at, line in enumerate(lines):
        if is_comment(line):
            comments[at + 1], line = line.strip(), ""
        elif "#" in line:
            line = _REMARK.split(line, 1)[0]
        if line.rstrip(' \t"').endswith("}") and (found := _ATTRIBUTES.search(line)):
            attributes[at + 1] = dict(_ATTRIBUTE.findall(line, found.start()))
            line = line[: found.start()]
        lines[at] = line
    if "(" in text:
        lines = _without_brackets(lines)
    # In "1: 2, 3", the colon separates the first two cells, whatever separates the others.
    if all(re.match(r"[^:,;\t]+:(\s|$)", line) for line in lines if line.strip()):
        delimiter = delimiter_of(line.partition(":")[2] for line in lines)
        lines = [re.sub(r"\s*:", f":{delimiter}", line, count=1) for line in lines]
    rows, arrows = rows_of(lines), {}
    if rows and all(len(cells) > 2 and cells[1] in _DASHES for _, cells in rows):
        arrows = {line: cells[1] == "->" for line, cells in rows}
        rows[:] = [Row(line, [cells[0], *cells[2:]]) for line, cells in rows]
    if header := commented_header(rows, comments, is_usual_title):
        rows.insert(0, header)
        del comments[header.line]
    doubtful = _like_rows(comments, rows, rows.delimiter) if rows and comments else []
    if doubtful and any(cell[:1] == "#" for _, cells in rows for cell in cells):
        rows[:] = sorted(rows + [row for row in doubtful if row.cells[0][:1] == "#"])
        doubtful = [row for row in doubtful if row.cells[0][:1] != "#"]
    return GraphText(rows, comments, doubtful, arrows, attributes)


def _without_brackets(lines: list[str]) -> list[str]:
    """Take the brackets off lines such as ``(0, 1)``. Within a line, ``(0, 1)`` is one vertex."""
    wrapped = [_WRAPPED.fullmatch(line.strip()) for line in lines]
    if all(inside or not line.strip() for inside, line in zip(wrapped, lines, strict=True)):
        lines = [inside[1].replace("'", '"') if inside else "" for inside in wrapped]
    return [line if '"' in line else _TUPLE.sub(r'"\g<0>"', line) for line in lines]


def _like_rows(comments: dict[int, str], rows: Sequence[Row], delimiter: str) -> list[Row]:
    """Return the comments that have a row's width, and either a known vertex or a name after the
    ``#``.
    """
    known, last, found = {cell for row in rows for cell in row.cells}, rows[-1].cells, []
    for line, comment in comments.items():
        with suppress(ValueError):
            ((_, cells),) = split_rows([comment.lstrip("#%/")], delimiter)
            attached = comment[0] == "#" and comment[1:2].isalnum()
            if len(cells) == len(last) and (known & {*cells} or attached > is_number(last[0])):
                found.append(Row(line, [("#" if attached else "") + cells[0], *cells[1:]]))
    return found
