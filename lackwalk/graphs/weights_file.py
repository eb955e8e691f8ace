"""Files of loop weights."""

from __future__ import annotations

import json
import re
import reprlib

import numpy as np

from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables.columns import Column, is_number
from lackwalk.plumbing.tables.frame import Table, are_numbered, find_frame
from lackwalk.plumbing.tables.rows import Row, Rows, read_rows

_WEIGHT_TITLE = re.compile(r".*weight.*|(self[ _-]?)?(loop[ _-]?)?(values?|loops?)", re.I)
_LABEL_TITLES = ("vertex", "vertices", "node", "nodes", "label", "id", "name", "v")


class WeightsByLabel(dict[str, float]):
    """The weights from a table, with a note on how it was read."""

    note = ""


class WeightsInOrder(list[float]):
    """The weights from a table with no labels, with a note on how it was read."""

    note = ""


def read_weights(path: files.PathLike) -> dict[str, float] | list[float]:
    """Read the loop weights of a ``GraphSearch`` from a file.

    Args:
        path: A JSON object or list, a ``.npy`` array, or a table with a weight on each line, and
            perhaps a label before it.

    Returns:
        A mapping from labels, or a sequence in the order of the vertices' numbers.

    Raises:
        ValueError: If a row is damaged, a vertex repeats, or the table does not show which of its
            columns are the labels and the weights.

    Example:
        >>> with open("weights.json", "w") as file:
        ...     print("[0.5, 1, 2]", file=file)
        >>> GraphSearch("cycle:3", [0], read_weights("weights.json")).weights
        (0.5, 1.0, 2.0)
    """
    data = files.read_unpacked("weights", path)
    try:
        array = files.array_in(data)
        text = (
            files.as_text("weights", path, data).strip() if array is None else files.as_table(array)
        )
        if text.startswith(("{", "[")):
            return json.loads(text)
        return _weights_table(read_rows(text))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError("weights", f"cannot read {path}: {files.cause(error)}") from None


def _weights_table(rows: Rows) -> WeightsByLabel | WeightsInOrder:
    if len(rows) == 1 and len(rows[0].cells) > 2:  # All the weights side by side.
        rows[:] = [Row(rows[0].line, [cell]) for cell in rows[0].cells]
    table = find_frame(rows, lambda cells, _: _names_the_weights(cells, rows))
    if not table.body:
        raise ValueError("it holds no weights")
    labels, weights = _titled_columns(table) if table.titles else _columns_by_place(table)
    for line, cells in table.body:
        has_gap = table.delimiter == " " and len(cells) < table.width
        if labels and (len(cells) <= max(labels.place, weights.place) or has_gap):
            raise ValueError(f"line {line}: expected a label and a weight")
    if np.iscomplexobj(values := weights.all_numbers().tolist()):
        raise ValueError("a loop's weight must be a real number")
    found = WeightsInOrder(values) if labels is None else _by_label(labels, values)
    if table.above or table.width > 2:
        unused = [column for column in table.columns if column not in (labels, weights)]
        found.note = table.note("loop weights", weights, unused)
    return found


def _names_the_weights(cells: list[str], rows: Rows) -> bool:
    is_wide_enough = 0 <= len(rows[-1].cells) - len(cells) <= 1 or (
        cells[1:] and rows.delimiter != " "
    )
    has_label = any(_label_rank(cell) is not None for cell in cells) and len(cells) > 1
    return bool(is_wide_enough) and has_label and any(map(_WEIGHT_TITLE.fullmatch, cells))


def _columns_by_place(table: Table) -> tuple[Column | None, Column]:
    columns = table.columns
    if len(columns) == 3 and are_numbered(table.body) and columns[1].is_distinct:
        has_fractions = any(is_number(cell) and not cell.isdecimal() for cell in columns[1].cells)
        if not has_fractions:
            return columns[1], columns[2]  # The first column only counts the rows.
    if len(columns) > 2:
        line = next(line for line, cells in table.body if len(cells) > 2)
        raise ValueError(
            f"line {line}: expected a label and a weight; in a wider table, call two columns "
            "vertex and weight"
        )
    return (columns[0] if columns[1:] else None), columns[-1]


def _titled_columns(table: Table) -> tuple[Column | None, Column]:
    """Return the labels, if there are any, and the weights."""
    columns = table.columns[table.has_row_names :]
    named = [column for column in columns if _WEIGHT_TITLE.fullmatch(column.title)]
    named = [column for column in named if "weight" in column.title.lower()] or named
    labels = _label_column(table, [column for column in columns if column not in named], named)
    numeric = [c for c in columns if c is not labels and c.has_numbers]
    candidates = [c for c in named if c.title.lower() == "weight"] or named or numeric
    if len(candidates) != 1 or _label_rank(candidates[0].title) is not None:
        choice = " or ".join(map(str, candidates[:8]))
        doubt = f"{choice} could be the weights" if candidates[1:] else "it shows no weights"
        raise ValueError(f"{doubt}; in the header, call the column weight")
    return labels, candidates[0]


def _label_column(table: Table, others: list[Column], named: list[Column]) -> Column | None:
    """Return the column that is titled like vertices, or else the only one that could be."""
    if titled := [column for column in others if _label_rank(column.title) is not None]:
        return min(titled, key=lambda column: _label_rank(column.title) or 0)
    first = table.columns[0]
    if not table.has_row_names:
        if table.width == 1:
            return None
        if first in others or table.width == 2:
            return others[0] if others else None
    elif not are_numbered(table.body) or table.width == 2:
        return first
    # The rows' numbers are the vertices, unless another column could be.
    weights_place = named[0].place if named else table.width - 1
    rivals = [c for c in others if c.is_distinct and c.place != weights_place]
    rivals = [c for c in rivals if all(re.fullmatch(r"\d+|.*[^\d.,].*", x) for x in c.cells)]
    if not rivals and table.has_row_names:
        return first
    if len(rivals) == 1 and rivals[0].place == 1 < weights_place and not rivals[0].title:
        return rivals[0]
    if rivals and rivals[0].place < weights_place and not rivals[0].has_numbers:
        return rivals[0]
    raise ValueError("it does not show the vertices; in the header, call their column vertex")


def _label_rank(title: str) -> int | None:
    """Return how usual a title is for the vertices, from 0 for the most usual, or None."""
    word = re.sub(r"(?<=\w{4})[ _.]?(id|name|label|number)$", "", title.lower())
    return _LABEL_TITLES.index(word) if word in _LABEL_TITLES else None


def _by_label(labels: Column, values: list[float]) -> WeightsByLabel:
    found = WeightsByLabel()
    for line, label, value in zip(labels.lines, labels.cells, values, strict=True):
        # NumPy writes a vertex's number as a float.
        if re.fullmatch(r"\d\.\d+e\+\d\d|\d+\.0", label) and float(label).is_integer():
            label = str(int(float(label)))
        if label in found:
            raise ValueError(f"line {line} repeats the vertex {reprlib.repr(label)}")
        found[label] = value
    return found
