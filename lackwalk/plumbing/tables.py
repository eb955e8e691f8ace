"""Tables of text, as people type them and as spreadsheets save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

_DELIMITERS = "\t;,|"
_SAMPLED_LINES = 200
_NUMBER = re.compile(r"[-+]?([0-9]++[.,]?[0-9]*+|[.,][0-9]++)(e[-+]?[0-9]++)?", re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_table(text: str) -> list[Row]:
    """Return the rows that are neither empty nor a comment, without their trailing empty cells.

    Cells are separated by tabs, semicolons, commas, bars or spaces: whichever most lines hold.
    """
    lines = re.split(r"\r\n?|\n", text)
    return list(split_rows(["" if is_comment(line) else line for line in lines]))


def split_rows(lines: Sequence[str], delimiter: str | None = None) -> Iterator[Row]:
    """Yield the cells of each line that has any. This is the one tokenizer of all tables."""
    stated = re.fullmatch(r'"?sep=(.)"?\W*', lines[0])  # Excel's own hint.
    delimiter = stated[1] if stated else delimiter or delimiter_of(lines)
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


def real_number(cell: str) -> float:
    """Return a number with a decimal point or a decimal comma. Anything else is a ValueError."""
    return float(cell.replace(",", "."))


def is_number(cell: str) -> bool:
    """Return whether it is plainly one, unlike ``nan`` or ``1_0``."""
    return bool(_NUMBER.fullmatch(cell))


def delimiter_of(lines: Iterable[str]) -> str:
    """Return what most of the first lines have between their cells."""
    filled = (line for line in lines if line.strip() and not is_comment(line))
    lines = list(islice(filled, _SAMPLED_LINES))
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in lines]
    holding = {each: sum(each in line for line in bare) for each in _DELIMITERS}
    best = max(holding, key=holding.__getitem__)
    if best == "," and holding[";"] >= holding[","] - 1 and holding[";"]:
        return ";"
    spaced = sum(len(line.split()) > 1 for line in bare)
    return best if holding[best] and holding[best] >= spaced - (best != "\t") else " "
