"""Splits the text of a table into rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from operator import or_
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


def read_rows(text: str, is_usual_title: Callable[[str], object] | None = None) -> Rows:
    """Return the rows that are neither empty nor a comment, without their trailing empty cells.

    Cells are separated by tabs, semicolons, commas, bars or spaces: whichever most lines hold.

    Args:
        is_usual_title: Recognises the titles of this kind of table. With it, a header that is
            written as a comment becomes the first row.
    """
    lines = re.split(r"\r\n?|\n", text)
    comments = {at: line.strip() for at, line in enumerate(lines, 1) if is_comment(line)}
    rows = rows_of(["" if at in comments else line for at, line in enumerate(lines, 1)])
    if is_usual_title and (header := commented_header(rows, comments, is_usual_title)):
        rows.insert(0, header)
    return rows


def commented_header(
    rows: Rows, comments: Mapping[int, str], is_usual_title: Callable[[str], object]
) -> Row | None:
    """Return the last comment above the rows if it names every column, as ``numpy.savetxt``'s does.

    A remark can have as many words as there are columns. So words with only spaces between them
    count only if each is a usual title, or is too short to be prose.
    """
    line = max((at for at in comments if rows and at < rows[0].line), default=None)
    if line is None or not (text := comments[line].lstrip("#%/ \t")):
        return None
    delimiter, first = delimiter_of([text]), rows[0].cells
    titles = [cell for row in split_rows([text], delimiter) for cell in row.cells]
    is_prose = any(len(title.split()) > 2 for title in titles)
    if len({*titles}) != len(first) or len(titles) != len(first) or any(map(is_number, titles)):
        return None
    has_header = not any(map(is_number, first)) and sum(bool(is_usual_title(c)) for c in first) > 1
    if is_prose or has_header or (delimiter == " " and "to" in titles and "from" not in titles):
        return None
    usual, over_numbers = [*map(bool, map(is_usual_title, titles))], all(map(is_number, first))
    if delimiter != " ":
        is_header = over_numbers or sum(usual) > 1
    else:
        short = [len(title) < 3 or title[-1].isdigit() for title in titles]
        is_header = all(usual) or (over_numbers and all(map(or_, usual, short)))
    return Row(line, titles) if is_header else None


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
