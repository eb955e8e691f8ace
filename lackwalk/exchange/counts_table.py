"""A table with an outcome and its shots on each line, or with an outcome for each shot."""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from lackwalk.exchange.shapes import RawCounts
from lackwalk.plumbing.tables.columns import Column
from lackwalk.plumbing.tables.frame import Table, are_numbered, find_frame
from lackwalk.plumbing.tables.rows import Row, read_rows

# Spreadsheets keep the leading zeros of '0010 and of ="0010".
_KEY = re.compile(r"""(?:'|=")?(0x[0-9a-f]+|(?:0b)?\d[\d ]*)["']?""", re.I)
_OUTCOME_TITLE = re.compile(r"outcome|bit|state|key|result|measure|string|basis|sample", re.I)
_AMOUNT_TITLES = ("count|occurr|hits", "shot", "freq", "prob")
_SAVETXT_FLOAT = re.compile(r"(?<![\w.])\d\.\d{15,20}e\+(0\d|1[0-5])\b")
_THREE_ZEROS = re.compile(r"[1-9]\d{0,2}[.,]000")


def read_counts_table(text: str) -> RawCounts:
    """Read a table of counts, of probabilities or of single shots.

    Raises:
        ValueError: If a row is damaged, or the table does not show which columns to take.
    """
    lines = (re.sub(r"^([^:]*+):\s*+(?=-?[\d.])", r"\1\t", line) for line in text.splitlines())
    rows = read_rows("\n".join(map(_with_whole_floats_as_integers, lines)))
    if not any(_KEY.fullmatch(cell) for _, cells in rows for cell in cells):
        raise ValueError("it is not JSON, a printed dict or a table of counts")
    table = find_frame(rows, partial(_names_both, rows.delimiter))
    outcomes, amounts = _titled_columns(table) if table.titles else _columns_by_place(table)
    keys = [_key(outcomes, cell) for cell in outcomes.cells]
    if amounts is None:
        raw = RawCounts(Counter(keys))
    else:
        for line, cells in table.body:
            if len(cells) < (table.width if table.delimiter == " " else 2):
                raise ValueError(f"line {line}: expected an outcome and a number")
        raw = RawCounts(zip(keys, _amounts(amounts), strict=True))
        if len(raw) < len(keys):
            raise ValueError(f"the key {Counter(keys).most_common(1)[0][0]!r:.40} appears twice")
    if unused := [column for column in table.columns if column not in (outcomes, amounts)]:
        raw.notes = [table.note("shots", amounts or outcomes, unused)]
    return raw


def _with_whole_floats_as_integers(line: str) -> str:
    """``numpy.savetxt`` writes the outcome 4 as 4.000000000000000000e+00."""
    return _SAVETXT_FLOAT.sub(lambda at: f"{float(at[0]):.17g}", line)


def _names_both(delimiter: str, cells: list[str], below: Sequence[Row]) -> bool:
    is_title = delimiter == " " and not 0 <= len(below[-1].cells) - len(cells) <= 1
    is_last = any(map(_KEY.fullmatch, below[0].cells))
    amounts = [cell for cell in cells if re.search("|".join(_AMOUNT_TITLES), cell, re.I)]
    outcomes = [cell for cell in cells if _OUTCOME_TITLE.search(cell) and cell not in amounts]
    return bool(amounts and outcomes) and is_last and not is_title


def _columns_by_place(table: Table) -> tuple[Column, Column | None]:
    columns = table.columns
    if len(columns) > 1 and are_numbered(table.body) and _holds_bit_strings(columns[1]):
        columns = columns[1:] if columns[2:] or not columns[1].is_distinct else columns
    if len(columns) > 2:
        line = next(line for line, cells in table.body if len(cells) > 2)
        raise ValueError(
            f"line {line}: expected an outcome and a number; in a wider table, call two columns "
            "outcome and count"
        )
    return columns[0], columns[1] if columns[1:] else None


def _titled_columns(table: Table) -> tuple[Column, Column | None]:
    """Return the outcomes, and their amounts unless each row is one shot."""
    by_title = (
        [column for column in table.columns if re.search(words, column.title, re.I)]
        for words in _AMOUNT_TITLES
    )
    named = next(filter(None, by_title), []) if table.width > 1 else []
    is_index = table.has_row_names and are_numbered(table.body)
    others = [column for column in table.columns[is_index:] if column not in named]
    outcomes = (
        [column for column in others if _OUTCOME_TITLE.search(column.title)]
        or [column for column in others if _holds_bit_strings(column)]
        or ([] if is_index and table.width == 2 else others)
        or table.columns
    )[0]
    numeric = [column for column in others if column is not outcomes and column.has_numbers]
    if len(candidates := named or numeric) > 1:
        choice = " or ".join(map(str, candidates[:8]))
        raise ValueError(f"{choice} could be the shots; in the header, call only one of them count")
    if not candidates and outcomes.is_distinct and table.width > 1 + is_index:
        raise ValueError(f"line {table.body[0].line}: expected an outcome and a number")
    return outcomes, candidates[0] if candidates else None


def _holds_bit_strings(column: Column) -> bool:
    cells = set(column.cells)
    are_bits = all(re.fullmatch(r"""['="]*[01 ]{2,}"?""", cell) for cell in cells)
    return are_bits and len({*map(len, cells)}) == 1


def _key(outcomes: Column, cell: str) -> str:
    if key := _KEY.fullmatch(cell):
        return key[1]
    raise ValueError(f"{outcomes.where(cell)}{reprlib.repr(cell)} is no bit string or number")


def _amounts(column: Column) -> list[float]:
    """Read counts, which are whole, or probabilities. So 1.234 among counts has grouped digits."""
    marked = [cell for cell in column.cells if re.search("[.,]", cell)]
    # No program writes 2.000 beside 15 and means 2.
    is_grouped = len(marked) < len(column.cells)

    def is_possible(values: np.ndarray) -> bool:
        if (values % 1 != 0).any():
            return bool(abs(values.sum() - 1) < 0.1)
        return not is_grouped or bool(values.max() >= 1000)

    in_doubt = not is_grouped and all(map(_THREE_ZEROS.fullmatch, marked))
    if in_doubt and column.delimiter != ",":
        raise column.two_readings(marked[0])
    if np.iscomplexobj(values := column.all_numbers(is_possible).tolist()):
        raise ValueError("a count must be a real number")
    return [int(value) if value.is_integer() else value for value in values]
