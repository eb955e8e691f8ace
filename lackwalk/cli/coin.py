"""A coin and a start as they are typed on the command line: a name, or a file."""

import json
import os
import re
from collections.abc import Collection
from typing import Any

from lackwalk.graphs.base import Graph
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import say
from lackwalk.problems.matrix_text import read_matrix
from lackwalk.problems.parts.coins import Coin
from lackwalk.problems.parts.starts import STARTS


def read_coin(source: str) -> Any:
    """Return the name, or what the file holds. ``GraphSearch`` checks it."""
    return _name_or_file("coin", source, Coin.kinds)


def read_start(source: str, graph: Graph) -> Any:
    """Return the name, or the amplitudes that the file holds."""
    return _name_or_file("start", source, STARTS, graph)


def read_start_at(text: str, graph: Graph) -> Any:
    """Return a vertex's label, or the amplitudes in a text such as ``3=1,5=i``."""
    if "=" not in text or graph.number(text) is not None:
        return text
    entries = [entry.rpartition("=") for entry in re.findall(r"(?:\([^()]*+\)|[^,;])++", text)]
    amplitudes = {label.strip(): value for label, _, value in entries}
    if len(amplitudes) < len(entries) or "" in amplitudes:
        raise InputError("start_at", "give each vertex once, with its amplitude, as in 3=1,5=i")
    return amplitudes


def _name_or_file(
    option: str, source: str, names: Collection[str], graph: Graph | None = None
) -> Any:
    if source.strip().lower() in names:
        return source
    if not os.path.exists(source):
        raise InputError(option, f"{source!r} is none of {', '.join(names)}, and is no file")
    data = files.read_unpacked(option, source)
    try:
        if (array := files.array_in(data)) is not None:
            return array
        from lackwalk.circuits.oracles.reading import circuit_in

        if (circuit := circuit_in(option, source, data)) is not None:
            return circuit
        text = files.as_text(option, source, data)
        if re.match(r'\s*(\{\s*"|\[\s*("[a-hA-H]|"[iI]d|\{\s*"|\[\s*\[))', text):  # Several coins.
            return json.loads(text)
        rows, set_aside = read_matrix(text, graph)
        if set_aside:
            say(f"Read the {option} as a matrix with {len(rows):,} rows. {set_aside}")
        return rows
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(option, f"cannot read {source}: {files.cause(error)}") from None
