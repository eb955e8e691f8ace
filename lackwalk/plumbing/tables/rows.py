"""Splits the text of a table into rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\W*')  # Excel reads and writes it.


_TWO_CELLS = re.compile(r"[^\s;|,][\s;|,]++[^\s;|,]")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Rows(list[Row]):
    """The rows of a table, with its separator and the text of its comments by their lines."""

    delimiter: str = " "
    comments: dict[int, str]


def read_rows(text: str) -> Rows:
    """Return the rows that are neither empty nor a comment, without their trailing empty cells."""
    lines = re.split(r"\r\n?|\n", text)
    comments = {at: line.strip() for at, line in enumerate(lines, 1) if is_comment(line)}
    stated = _SEPARATOR_HINT.fullmatch(lines[0])
    lines = ["" if at in comments or (stated and at == 1) else s for at, s in enumerate(lines, 1)]
    last = next((line for line in reversed(lines) if _TWO_CELLS.search(line)), "")
    delimiter = stated[1] if stated else delimiter_of(last)
    rows = Rows(split_rows(lines, delimiter))
    rows.delimiter, rows.comments = delimiter, comments
    return rows


def delimiter_of(line: str) -> str:
    """Return the first of tab, semicolon, bar, comma and space that a line holds between cells."""
    bare = re.sub(r'"[^"]*"', "x", line).strip()
    if re.search(r"[^\s,] +[^\s,]", bare):  # Between spaces, 1,5 is one number.
        bare = re.sub(r"(?<![^ ])-?\d+,\d+(e[-+]?\d+)?(?![^ ])", "x", bare)
    return next((each for each in "\t;|," if each in bare), "\t" if "\t" in line else " ")


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Yield the cells of each line that has any."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//"))
