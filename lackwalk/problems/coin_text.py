"""Reads a matrix from text: a table, or as NumPy, Python, MATLAB or Mathematica prints one."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lackwalk.plumbing.tables.columns import is_number
from lackwalk.plumbing.tables.frame import Table, are_numbered, is_counting, set_aside
from lackwalk.plumbing.tables.rows import is_comment, read_rows

_REAL = r"(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d++)?"
_ENTRY = re.compile(rf"\(?[-+]?(?:{_REAL}(?:[-+](?:{_REAL})?[ij]|[ij])?|[ij])\)?")
# The spaces inside one complex entry: MATLAB's "0.5 + 0.5i", and NumPy's padded "0.5 +0.5j".
_SPACED_SUM = re.compile(r"(?<=[\d.]) +([-+]) +(?=[\d.]*+(?:e[-+]?\d++)?[ij]\b)")
_PADDED_SUM = re.compile(r"(?<=[\d.]) +(?=[-+][\d.]++(?:e[-+]?\d++)?j)")
_WRAPPERS = re.compile(r"\b(?:np|numpy)\.\w+|\b(?:array|matrix|Operator)\b|\bdtype=[\w.]+")
_ROOT = re.compile(r"(\d+\.?\d*|i)/[Ss]qrt[\[(](\d+)[\])]")


def read_matrix(text: str) -> tuple[list[list[str]], str]:
    """Return the entries of each row, and a sentence on what was set aside, if anything was.

    Raises:
        ValueError: If anything but a name stands outside the brackets, such as a factor.
    """
    lines = ["" if is_comment(line) else line for line in text.splitlines()]
    text = "\n".join(lines).replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"^\s*(?:Out\[\d+\](?://\w+)?|\w+) *=", "", text)
    text = re.sub(r"(?<=[\d.])[ *]?I\b|\bI\b", "i", text).replace("*^", "e")
    text = _ROOT.sub(_over_a_root, text)
    text = _PADDED_SUM.sub("", _SPACED_SUM.sub(r"\1", text))
    return (_bracketed(text), "") if re.search(r"[\[{]", text) else _table(text)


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


def _table(text: str) -> tuple[list[list[str]], str]:
    """Read the square that ends a table, below any title and header, and beside any row names."""
    rows = read_rows(text)
    if not rows:
        return [], ""
    first = next((at for at, row in enumerate(rows) if not _is_text(row.cells)), 0)
    width = len(rows[-1].cells)
    top = [cell for cell in rows[first].cells if cell]
    if len(top) > 1 and is_counting(top) and len(rows) - first - 1 == len(top):
        first += 1
    table = Table(rows[first:], rows.delimiter)
    names = table.columns[0].cells
    has_names = width == len(table.body) + 1 and (are_numbered(table.body) or _is_text(names))
    aside = [f"line {row.line} (no row of numbers)" for row in rows[:first]]
    if has_names:
        aside.append("column 1 (the rows' names)")
    # No entry of a unitary matrix is above 1, so a comma in one can only be a decimal comma.
    entries = [[cell.replace(",", ".") for cell in cells[has_names:]] for _, cells in table.body]
    return entries, set_aside(aside).strip()


def _is_text(cells: Sequence[str]) -> bool:
    """Return whether none of the cells is a number."""
    return not any(_ENTRY.fullmatch(cell) or is_number(cell) for cell in cells)
