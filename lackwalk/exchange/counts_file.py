"""Reads a file of counts: JSON, a printed ``dict`` or ``Counter``, or a table."""

from __future__ import annotations

import ast
import json
import re
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from lackwalk.exchange.counts_table import read_counts_table
from lackwalk.exchange.shapes import raw_counts_of
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError

_IBM_RESULT = re.compile(
    r'\{\s*"__type__":\s*"PrimitiveResult",\s*"__value__":\s*\{\s*"pub_results":\s*'
)


def read_counts(path: files.PathLike) -> dict[Any, Any]:
    """Read the shots or probabilities in a file, for :func:`~lackwalk.backends.decode`.

    What the file says of its bit order and its number of shots stays attached to the result.

    Args:
        path: A file that holds JSON, a printed ``dict`` or ``Counter``, or a table.

    Returns:
        The shots or the probability of each outcome.

    Raises:
        ValueError: If the file is damaged, repeats an outcome, or does not show which of its
            columns hold the outcomes and the shots.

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
        try:
            return read_counts_table(text)
        except ValueError as error:
            raise InputError("counts", f"cannot read {path}: {error}") from None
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
