"""The rows of a plain table of a graph, however its writer dressed them up."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from lackwalk.plumbing.display import counted
from lackwalk.plumbing.tables import COMMENTS, Row, delimiter_of, is_number, read_table

_DATA = re.compile(r'[ \t,;]"?\{')  # NetworkX appends a dict to each edge.
_WEIGHT = re.compile(r"""['"]weight['"]+: *([-+.\de]+)""")
_REMARK = re.compile(r"[ \t]# ")
_TUPLE = re.compile(r"(?<![^\s,;|])\((?:\s*+-?\d++\s*+,)++\s*+-?\d*+\s*+\)(?![^\s,;|])")
_WRAPPED = re.compile(r"\[?\(((?:[^()]++|\([^()]*+\))*+)\)[,\]]?")
_ERROR_CELL = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)")
_DASHES = {"--": False, "-": False, "<->": False, "->": True}


class GraphTable(NamedTuple):
    """``arrows`` are the lines with a directed edge, and ``weights`` those from dicts, by line."""

    rows: list[Row]
    arrows: set[int]
    weights: dict[int, float]
    notes: list[str]
    called_directed: bool


def graph_table(text: str) -> GraphTable:
    lines, weights, comments = text.split("\n"), {}, {}
    for at, line in enumerate(lines):
        if line.lstrip().startswith(COMMENTS):
            comments[at + 1], lines[at] = line.strip(), ""
            continue
        if "#" in line:
            line = _REMARK.split(line, 1)[0]
        if line.rstrip(' \t"').endswith("}") and (data := _DATA.search(line)):
            with suppress(ValueError, TypeError):
                weights[at + 1] = float(_WEIGHT.search(line, data.start())[1])  # type: ignore[index]
            line = line[: data.start()]
        lines[at] = line
    if "(" in text:
        lines = _without_brackets(lines)
    rows, arrows = read_table("\n".join(lines)), set()
    if rows and all(len(cells) > 2 and cells[1] in _DASHES for _, cells in rows):
        arrows = {line for line, cells in rows if _DASHES[cells[1]]}
        rows = [Row(line, [cells[0], *cells[2:]]) for line, cells in rows]
    rows, notes = _with_hashed_rows(rows, comments, delimiter_of(lines))
    if "#" in text:
        _refuse_error_cells(rows)
    directed = any(re.match(r"\W*+directed graph", line, re.I) for line in comments.values())
    return GraphTable(rows, arrows, weights, notes, directed)


def _without_brackets(lines: list[str]) -> list[str]:
    """A line ``(0, 1)`` is an edge. Within a line, ``(0, 1)`` is one vertex."""
    wrapped = [_WRAPPED.fullmatch(line.strip()) for line in lines]
    if all(inside or not line.strip() for inside, line in zip(wrapped, lines, strict=True)):
        lines = [inside[1].replace("'", '"') if inside else "" for inside in wrapped]
    return [line if '"' in line else _TUPLE.sub(r'"\g<0>"', line) for line in lines]


def _with_hashed_rows(
    rows: list[Row], comments: dict[int, str], delimiter: str
) -> tuple[list[Row], list[str]]:
    """Comments that fit the table are rows if names begin with ``#``, and otherwise get a note."""
    if not (rows and comments):
        return rows, []
    cells, width, fitting = {cell for row in rows for cell in row.cells}, len(rows[-1].cells), []
    for line, comment in comments.items():
        with suppress(ValueError):
            (row,) = read_table(f"sep={delimiter}\n{comment.lstrip('#%/')}")
            attached = comment[0] == "#" and comment[1:2].isalnum()
            if len(row.cells) == width and (
                cells.intersection(row.cells) or (attached and not is_number(rows[-1].cells[0]))
            ):
                fitting.append(Row(line, ["#" * attached + row.cells[0], *row.cells[1:]]))
    _refuse_error_cells(fitting)
    hashed = [row for row in fitting if row.cells[0][:1] == "#"]
    if any(cell[:1] == "#" for cell in cells):
        rows, fitting = sorted(rows + hashed), [row for row in fitting if row.cells[0][:1] != "#"]
    if not fitting:
        return rows, []
    what = f"{counted(len(fitting), 'comment')} could be an edge, first on line {fitting[0].line}"
    return rows, [f"Set aside: {what}. Put quotes around a name that begins with #."]


def _refuse_error_cells(rows: Sequence[Row]) -> None:
    for line, cells in rows:
        if error := next(filter(_ERROR_CELL.fullmatch, cells[:2]), None):
            raise ValueError(
                f"line {line}: {reprlib.repr(error)} is no vertex, but an error of a spreadsheet"
            )
