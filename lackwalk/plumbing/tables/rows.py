"""Splits the text of a table into rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from lackwalk.plumbing.tables.columns import is_number

_DELIMITERS = "\t;,|"
_SAMPLED_LINES = 200
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\W*')  # Excel reads and writes it.


class Row(NamedTuple):
    line: int
    cells: list[str]


class Rows(list[Row]):
    """The rows of a table, with what their text shows besides the cells.

    Attributes:
        quotes_first_cells: Whether the rows begin with a quoted cell, as R's names of rows are.
    """

    delimiter: str = " "
    quotes_first_cells: bool = False


def read_rows(text: str) -> Rows:
    """Return the rows that are neither empty nor a comment, without their trailing empty cells.

    Cells are separated by tabs, semicolons, commas, bars or spaces: whichever most lines hold.
    """
    return rows_of(["" if is_comment(line) else line for line in re.split(r"\r\n?|\n", text)])


def rows_of(lines: Sequence[str]) -> Rows:
    """Return the rows of lines from which the comments are gone."""
    stated = _SEPARATOR_HINT.fullmatch(lines[0])
    delimiter = stated[1] if stated else delimiter_of(lines)
    rows = Rows(split_rows(lines, delimiter))
    rows.delimiter = delimiter
    rows.quotes_first_cells = bool(rows) and lines[rows[-1].line - 1].startswith('"')
    return rows


def split_rows(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    """Yield the cells of each line that has any. This is the one tokenizer of all tables."""
    stated = _SEPARATOR_HINT.fullmatch(lines[0])
    kept = chain([""], islice(lines, 1, None)) if stated else iter(lines)
    if delimiter == " ":
        kept = (line.replace("\t", " ").replace("\xa0", " ").strip() for line in kept)
    reader = csv.reader((line + "\n" for line in kept), delimiter=delimiter, skipinitialspace=True)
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


def delimiter_of(lines: Iterable[str]) -> str:
    """Return what most of the first lines have between their cells."""
    filled = (line for line in lines if line.strip() and not is_comment(line))
    lines = list(islice(filled, _SAMPLED_LINES))
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in lines]
    holding = {each: sum(each in line for line in bare) for each in _DELIMITERS}
    spaced = sum(len(line.split()) > 1 for line in bare)
    for other, count in {**holding, " ": spaced}.items():
        if (
            other != ","
            and count
            and count >= holding[","] - 1
            and _has_decimal_commas(bare, other)
        ):
            return other
    best = max(holding, key=holding.__getitem__)
    if best == "," and holding[";"] >= holding[","] - 1 and holding[";"] and ";" in bare[-1]:
        return ";" if ";" in bare[0] or "," not in bare[0] or len(bare) < 2 else ","
    # A title may hold spaces too.
    titles = sum(best not in line for line in bare[:3]) if best in "".join(bare[-1:]) else 0
    return best if holding[best] and holding[best] >= spaced - max(titles, best != "\t") else " "


def _has_decimal_commas(lines: Sequence[str], delimiter: str) -> bool:
    """Return whether the lines of data have commas, and with this delimiter only inside numbers."""
    data = lines[min(2, len(lines) // 2) :]
    if not all(delimiter in line for line in data):
        return False
    cells = [cell.strip() for line in data for cell in line.split(delimiter) if "," in cell]
    return bool(cells) and all(
        is_number(cell) and cell[-1] != "," != cell[0] and " " not in cell for cell in cells
    )
