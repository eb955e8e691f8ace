"""Files of loop weights."""

from __future__ import annotations

import json
import re
import reprlib
from collections.abc import Sequence

from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables import Row, read_table, real_number


def read_weights(path: files.PathLike) -> dict[str, float] | list[float]:
    """Read the loop weights of a ``GraphSearch`` from a file.

    Args:
        path: A JSON object or list, or a table with a label and a weight on each line, or with
            just a weight on each line.

    Returns:
        A mapping from labels, or a sequence in the order of the vertices' numbers.

    Example:
        >>> with open("weights.json", "w") as file:
        ...     print("[0.5, 1, 2]", file=file)
        >>> GraphSearch("cycle:3", [0], read_weights("weights.json")).weights
        (0.5, 1.0, 2.0)
    """
    text = files.as_text("weights", path, files.read_unpacked("weights", path)).strip()
    try:
        if text.startswith(("{", "[")):
            return json.loads(text)
        return _weights_table(read_table(text))
    except (ValueError, RecursionError) as error:
        raise InputError("weights", f"cannot read {path}: {files.cause(error)}") from None


def _weights_table(rows: Sequence[Row]) -> dict[str, float] | list[float]:
    """Read a table of weights.

    Only a row that names the weights is a header, so that no damaged row passes for one.
    """
    titled = [
        (place, column)
        for place, row in enumerate(rows[:5])
        for column, cell in enumerate(row.cells)
        if re.fullmatch(r"(self[ _-]?)?(loop[ _-]?)?(weights?|values?|loops?)", cell, re.I)
        or (column and cell in ("l", "w"))
    ]
    if not rows or (titled and titled[-1][0] == len(rows) - 1):
        raise ValueError("it holds no weights")
    header, column = titled[-1] if titled else (-1, min(1, len(rows[0].cells) - 1))
    width, weights = len(rows[max(0, header)].cells), {}
    for number, (line, cells) in enumerate(rows[header + 1 :]):
        if not min(width, 2) <= len(cells) <= (width if titled else min(width, 2)):
            raise ValueError(f"line {line}: expected {'a label and ' * (width > 1)}a weight")
        label = cells[not column] if width > 1 else str(number)
        if label in weights:
            raise ValueError(f"line {line} repeats the vertex {reprlib.repr(label)}")
        try:
            weights[label] = real_number(cell := "".join(cells[column : column + 1]))
        except ValueError:
            hint = "; in a header, call the column weight" * (not titled and not number)
            raise ValueError(f"line {line}: {reprlib.repr(cell)} is no number{hint}") from None
    return weights if width > 1 else list(weights.values())
