"""Reads a matrix from text: a table, or as NumPy, Python, MATLAB or Mathematica prints one."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.plumbing.tables.columns import Column, is_number, marks_that_fit
from lackwalk.plumbing.tables.frame import Table, are_numbered, is_counting, set_aside
from lackwalk.plumbing.tables.rows import Row, Rows, is_comment, read_rows

_REAL = r"(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d++)?"
_ENTRY = re.compile(rf"\(?[-+]?(?:{_REAL}(?:[-+](?:{_REAL})?[ij]|[ij])?|[ij])\)?")
# The spaces inside one complex entry: MATLAB's "0.5 + 0.5i", and NumPy's padded "0.5 +0.5j".
_SPACED_SUM = re.compile(r"(?<=[\d.]) +([-+]) +(?=[\d.]*+(?:e[-+]?\d++)?[ij]\b)")
_PADDED_SUM = re.compile(r"(?<=[\d.]) +(?=[-+][\d.]++(?:e[-+]?\d++)?j)")
_WRAPPERS = re.compile(r"\b(?:np|numpy)\.\w+|\b(?:array|matrix|Operator)\b|\bdtype=[\w.]+")
_LABELS_TITLE = re.compile("vertex|node|label|name|id|site|position", re.I)
_ROOT = re.compile(r"(\d+\.?\d*|i)/[Ss]qrt[\[(](\d+)[\])]")


def read_matrix(text: str, graph: Graph | None = None) -> tuple[list[list[Any]], str]:
    """Return the entries of each row, and a sentence on what was set aside, if anything was.

    The matrix is a coin, or with a ``graph`` a start, which has a row for each of its vertices.

    Raises:
        ValueError: If anything but a name stands outside the brackets, such as a factor.
    """
    lines = ["" if is_comment(line) else line for line in text.splitlines()]
    text = "\n".join(lines).replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"^\s*(?:Out\[\d+\](?://\w+)?|\w+) *=", "", text)
    text = re.sub(r"(?<=[\d.])[ *]?I\b|\bI\b", "i", text).replace("*^", "e")
    text = _ROOT.sub(_over_a_root, text)
    text = _PADDED_SUM.sub("", _SPACED_SUM.sub(r"\1", text))
    if re.search(r"[\[{]", text):
        return _bracketed(text), ""
    if not (rows := read_rows(text)):
        return [], ""
    return _coin_table(rows) if graph is None else _start_table(rows, graph)


def _over_a_root(found: re.Match[str]) -> str:
    """Evaluate ``1/Sqrt[2]``, as Mathematica prints an exact entry."""
    numerator, unit = (1.0, "i") if found[1] == "i" else (float(found[1]), "")
    return f"{numerator / int(found[2]) ** 0.5!r}{unit}" if int(found[2]) else found[0]


def _bracketed(text: str) -> list[list[str]]:
    text = re.sub(r"\b(?:input|output)_dims=\([\d, ]*\)", "", _WRAPPERS.sub("", text))
    text = re.sub(r"-\(([^()+-]*)\)", r"-\1", text.translate(str.maketrans("{}", "[]")))
    inner = re.compile(r"\[([^\[\]]*)\]")
    if stray := re.search(r"[^\s,;()\[\]]+", inner.sub("", text)):
        raise ValueError(f"{stray[0][:20]!r} stands outside the rows; write out every entry")
    rows = inner.findall(text)
    if len(rows) == 1:  # MATLAB has one pair of brackets, and ends a row with ; or a new line.
        rows = [row for row in re.split(r"[;\n]", rows[0]) if row.strip()]
    return [[cell.strip("\"'") for cell in re.split(r"[\s,]+", row) if cell] for row in rows]


def _coin_table(rows: Rows) -> tuple[list[list[Any]], str]:
    """Read the square that ends a table, below any title and header, and beside any row names."""
    first = next((at for at, row in enumerate(rows) if not _is_text(row.cells)), 0)
    width = len(rows[-1].cells)
    top = [cell for cell in rows[first].cells if cell]
    if len(top) > 1 and is_counting(top) and len(rows) - first - 1 == len(top):
        first += 1
    table = Table(rows[first:], rows.delimiter)
    names = table.columns[0].cells
    has_names = width == len(table.body) + 1 and (are_numbered(table.body) or _is_text(names))
    # No entry of a unitary matrix is above 1, so 1,000 is one and no thousand.
    entries = _entries(table, has_names, lambda values: bool(abs(values).max() < 2))
    return entries, _aside(rows[:first], has_names)


def _start_table(rows: Rows, graph: Graph) -> tuple[list[list[Any]], str]:
    """Read a row for each vertex. Where the rows have the vertices' labels, any order will do."""
    above, size = rows[: -graph.num_vertices], graph.num_vertices
    if not all(_is_header(row.cells) for row in above):
        raise ValueError(f"it must have a row for each of the {size:,} vertices, not {len(rows):,}")
    header, body = [*above[-1].cells] if above else [], rows[-size:]
    titled = [at for at, title in enumerate(header) if _LABELS_TITLE.fullmatch(title)]
    if titled and (short := next((row for row in body if len(row.cells) < len(header)), None)):
        raise ValueError(f"line {short.line} has fewer cells than the header")
    if place := titled[0] if titled else 0:
        header.insert(0, header.pop(place))
        body = [Row(line, [c[place], *c[:place], *c[place + 1 :]]) for line, c in body]
    table = Table(body, rows.delimiter)
    names, spare = table.columns[0].cells, table.width - graph.num_directions
    vertices = [*map(graph.number, names)]
    are_labels = set(vertices) == set(range(size))
    if len(header) == table.width and (
        Table((), "", header).has_row_names or _LABELS_TITLE.fullmatch(header[0])
    ):
        has_names = True
    elif len(header) == table.width and is_counting(header):
        has_names = False
    else:
        has_names = _is_text(names) or (spare > 0 and (are_labels or are_numbered(table.body)))
        if has_names and spare == 1 and size == 2 and not _is_text(names):
            raise ValueError("column 1 could be amplitudes or the rows' names; give it a header")
    entries = _entries(table, has_names)
    if has_names and are_labels:
        entries = [entries[at] for at in np.argsort(np.array(vertices))]
    elif has_names and not are_numbered(table.body):
        raise ValueError("the names of its rows are not the labels of the graph's vertices")
    return entries, _aside(above, has_names, place)


def _entries(
    table: Table, has_names: bool, is_possible: Callable[[np.ndarray], bool] | None = None
) -> list[list[Any]]:
    """Read all the real entries in one spelling of numbers. Complex ones stay text."""
    given = [(line, cell) for line, cells in table.body for cell in cells[has_names:]]
    real = [(line, cell) for line, cell in given if marks_that_fit(cell)]
    for line, cell in given:
        if not marks_that_fit(cell) and not (_ENTRY.fullmatch(cell) and re.search("[ij]", cell)):
            raise ValueError(f"line {line}: {cell[:30]!r} is no number")
    column = Column("", [cell for _, cell in real], [at for at, _ in real], 0, table.delimiter)
    values = iter(column.numbers(is_possible).tolist() if real else ())
    return [
        [
            next(values) if marks_that_fit(cell) else cell.replace(",", ".")
            for cell in cells[has_names:]
        ]
        for _, cells in table.body
    ]


def _aside(above: Sequence[Row], has_names: bool, place: int = 0) -> str:
    lines = [f"line {row.line} (no row of numbers)" for row in above]
    return set_aside(lines + [f"column {place + 1} (the rows' names)"] * has_names).strip()


def _is_header(cells: Sequence[str]) -> bool:
    return _is_text(cells) or is_counting(cells[_is_text(cells[:1]) :])


def _is_text(cells: Sequence[str]) -> bool:
    """Return whether none of the cells is a number."""
    return not any(_ENTRY.fullmatch(cell) or is_number(cell) for cell in cells)
