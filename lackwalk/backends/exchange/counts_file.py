"""Reads a file of counts: JSON, a printed ``dict`` or ``Counter``, or a table."""

from __future__ import annotations

import ast
import json
import re
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from lackwalk.backends.exchange.shapes import raw_counts_of
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables import Row, read_table, real_number

_KEY = re.compile(r"""(?:'|=")?(0x[0-9a-f]+|(?:0b)?\d[\d ]*)["']?""", re.I)
_IBM_RESULT = re.compile(
    r'\{\s*"__type__":\s*"PrimitiveResult",\s*"__value__":\s*\{\s*"pub_results":\s*'
)
_AMOUNTS = ("count", "shot", "freq", "prob")


def read_counts(path: files.PathLike) -> dict[Any, Any]:
    """Read the shots or probabilities in a file, for :func:`~lackwalk.backends.decode`.

    What the file says of its bit order and its number of shots stays attached to the result.

    Args:
        path: A file that holds JSON, a printed ``dict`` or ``Counter``, or a table.

    Returns:
        The shots or the probability of each outcome.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("counts.json").write_text('{"010": 90, "001": 10}')
        >>> dict(read_counts("counts.json"))
        {'010': 90, '001': 10}
    """
    return raw_counts_of(read_counts_file(path))


def read_counts_file(path: files.PathLike) -> Any:
    """Return the file's whole value, for a caller that must look at it first: a pipe reads only
    once.
    """
    text = files.read_text("counts", path).strip()
    if not re.match(r"[{\[]|\w*(Counter|Counts|dict)\(", text):
        return _from_table(text, path)
    try:
        return json.loads(text, object_pairs_hook=_refuse_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if (result := _whole_results_of_a_cut_file(text)) is not None:
            return result
        try:
            return _literal(ast.parse(text, mode="eval").body)
        except InputError:
            raise
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            raise InputError(
                "counts", f"{path} is damaged or not JSON: {files.cause(error)}"
            ) from None


def _whole_results_of_a_cut_file(text: str) -> Any:
    """Read a ``PrimitiveResult`` whose metadata was cut off. Return None for any other text.

    IBM's ``RuntimeEncoder`` writes the results of all the circuits, and then raises on the metadata
    that its current ``Sampler`` returns. No shot is missing from the file that this leaves.
    """
    if start := _IBM_RESULT.match(text):
        with suppress(ValueError, RecursionError):
            results, _ = json.JSONDecoder().raw_decode(text, start.end())
            return {"__type__": "PrimitiveResult", "__value__": {"pub_results": results}}
    return None


def _literal(node: ast.expr) -> Any:
    """Return plain values as Python prints them. Nothing is run."""
    if isinstance(node, ast.Call) and len(node.args) == 1:
        name = ast.unparse(node.func)
        if re.fullmatch(r"Counter|Counts|dict|(np\.)?(array|tensor|str_|u?int\d+|float\d+)", name):
            return _literal(node.args[0])
    if isinstance(node, ast.Dict) and all(node.keys):
        pairs = zip(filter(None, node.keys), node.values, strict=True)
        return _refuse_repeats((_literal(key), _literal(value)) for key, value in pairs)
    if isinstance(node, ast.List | ast.Tuple):
        return (list if isinstance(node, ast.List) else tuple)(map(_literal, node.elts))
    return ast.literal_eval(node)


def _from_table(text: str, path: files.PathLike) -> Any:
    """Read a table with an outcome and its shots on each line, or an outcome for each shot."""
    try:
        lines = (re.sub(r"^([^:]*+):\s*+(?=[\d.])", r"\1\t", line) for line in text.splitlines())
        rows = read_table("\n".join(lines))
    except ValueError as error:
        raise InputError("counts", f"{path}, {error}") from None
    header: list[str] = []
    rows.reverse()
    while rows and not any(map(_KEY.fullmatch, rows[-1].cells[: 2 if header[1:] else 1])):
        header = rows.pop().cells
    rows.reverse()
    if not rows:
        raise InputError("counts", f"{path} is not JSON, a printed dict or a table of counts")
    if len(header) < 2 and all(len(row.cells) == 1 for row in rows):
        return [_key(row, row.cells[0], path) for row in rows]
    swapped = len(header) > 1 and header[0].lower().startswith(_AMOUNTS)
    pairs = []
    for row in rows:
        # A further column, such as a share or a remark, is passed over if the header names it.
        if not 2 <= len(row.cells) <= max(2, len(header)):
            raise InputError("counts", f"{path}, line {row.line}: expected an outcome and a number")
        key, amount = row.cells[1::-1] if swapped else row.cells[:2]
        pairs.append((_key(row, key, path), _amount(row, amount, path)))
    return _refuse_repeats(pairs)


def _key(row: Row, cell: str, path: files.PathLike) -> str:
    if key := _KEY.fullmatch(cell):
        return key[1]
    raise InputError("counts", f"{path}, line {row.line}: {reprlib.repr(cell)} is no outcome")


def _amount(row: Row, cell: str, path: files.PathLike) -> float:
    """Read a cell that holds a count or a probability.

    Only a count can be above 1, and it is whole, so 1,234 and 1.234 have grouped digits.
    """
    if re.fullmatch(r"[1-9]\d{0,2}([.,' \xa0\u202f]\d{3})+", cell):
        return int(re.sub(r"\D", "", cell))
    try:
        return real_number(cell)
    except ValueError:
        cause = f"{reprlib.repr(cell)} is no number"
        raise InputError("counts", f"{path}, line {row.line}: {cause}") from None


def _refuse_repeats(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """Build a dict, unless a key repeats.

    A dict would keep the last of two equal keys, and lose the other's shots.
    """
    result: dict[Any, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError("counts", f"the key {reprlib.repr(key)} appears twice")
        result[key] = value
    return result
