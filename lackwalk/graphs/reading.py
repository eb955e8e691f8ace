"""Reads a graph from a file, whatever its ending, in three stages.

1. A format with a signature is known by it, and has its own module in ``formats``.
2. Anything else is a plain table, which ``formats.plain_table`` reads by five rules.
3. ``tidying`` checks what was listed, and says what was read.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import as_graph
from lackwalk.graphs.formats import (
    adjacency_list,
    dimacs,
    gml,
    graph6,
    json_graphs,
    konect,
    matrix_market,
    pajek,
    plain_table,
    xml_graphs,
)
from lackwalk.graphs.formats.listing import Listing, check_counts, of_matrix
from lackwalk.graphs.named import KINDS
from lackwalk.graphs.tidying import tidy
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.inputs import InputError

_SIGNED = (
    xml_graphs,
    json_graphs,
    matrix_market,
    konect,
    dimacs,
    pajek,
    adjacency_list,
    graph6,
    gml,
)


# The first bytes of formats that are not read, with what to do about each.
_UNREAD = {
    rb"\xd0\xcf\x11\xe0|PK\x03\x04.*(xl/|spreadsheet)": "a workbook: save it as CSV",
    rb"PK\x03\x04|BZh9|\xfd7zXZ|.{257}ustar": "an archive: unpack it",
    rb"(\s++|(//|#)[^\n]*+|/\*.*?\*/)*+(strict\s++)?(di)?graph\b[^{}\n\[]*+\s*+\{(?![}'])": (
        "Graphviz's DOT: save it as GraphML, GML or an edge list"
    ),
}


def read_graph(
    path: files.PathLike,
    *,
    ends: str | Sequence[str | int] | None = None,
    format: str | None = None,
    simplify: bool = False,
    weight_column: str | None = None,
    directed: bool = False,
) -> Graph:
    """Read a graph from a file in any of the usual formats, plain or under gzip.

    The vertices are numbered in the sorted order of their ids, so that every format gives the
    same graph. Ids that are all whole numbers become integers.

    Args:
        path: The file. Its contents decide the format, whatever its ending.
        ends: For a table, the two columns that hold the ends of an edge, by their titles or by
            their numbers from 1, as in ``("bait", "prey")`` or ``"1,3"``.
        format: For a plain table that can be read in several ways: ``edge-list``,
            ``headed-edge-list``, ``counted-edge-list`` (a line of counts comes first),
            ``numbered-edge-list`` (each row begins with its number), ``adjacency-matrix`` or
            ``adjacency-list``.
        simplify: Drop self-loops, directions, lone vertices and edges of weight 0. Where
            an edge's two directions have different weights, the two are added up.
        weight_column: The column of a table, or the edges' attribute in GML, GraphML, GEXF or JSON,
            that holds the weights. A column may also be given by its number, as in "4". By default
            it is the one with "weight" in its name, or an untitled third column.
        directed: Keep the directions and the self-loops, for Szegedy's walk. A line of a table
            is then an arc from its first vertex, and row u of a matrix holds the weights out of u.
            An edge that the file calls undirected is an arc each way.

    Returns:
        A graph to give to ``GraphSearch``.

    Raises:
        ValueError: If the file is damaged, can be read in several ways, has no such column, or
            without ``simplify`` has what a walk cannot. Bad weights are refused only by a walk
            that uses them.

    Example:
        >>> with open("triangle.txt", "w") as file:
        ...     print("a b", "b c", "c a", sep="\\n", file=file)
        >>> read_graph("triangle.txt").num_edges
        3
    """
    format = None if format is None else inputs.choice("format", format, plain_table.FORMATS)
    columns = None if ends is None else _two_columns(ends)
    if not isinstance(weight_column, str | None):
        raise TypeError(f"weight_column: must be a string, not {type(weight_column).__name__}")
    data = files.read_unpacked("graph", path)
    try:
        if what := next((_UNREAD[first] for first in _UNREAD if re.match(first, data, re.S)), None):
            raise ValueError(f"it is {what}")
        if (array := files.array_in(data)) is not None:
            listing = _array_listing(array, format, columns)
        else:
            text = files.as_text("graph", path, data).replace("\r\n", "\n").replace("\r", "\n")
            listing = _listing(text.rstrip("\n"), format, columns)
        check_counts(len(listing.vertices), len(listing.edges))
        graph = tidy(listing, bool(simplify), weight_column, bool(directed))
        graph.file_name = os.path.basename(path)
        return graph
    except InputError:
        raise
    except Exception as error:  # NetworkX and SciPy pass on whatever their parsers raise.
        raise InputError("graph", f"cannot read {path}: {files.cause(error)}") from None


def is_file(graph: object) -> bool:
    """Say whether the argument ``graph`` is a path, and no name such as ``torus:16x16``."""
    if not isinstance(graph, str):
        return isinstance(graph, os.PathLike)
    is_name = graph.partition(":")[0].strip().lower() in KINDS or re.match(r"[A-Za-z]{2,}:", graph)
    return os.path.isfile(graph) or not is_name


def given_graph(graph: Any, directed: bool = False) -> Graph:
    """Return the graph that a user gave, as a file or in any other way."""
    return read_graph(graph, directed=directed) if is_file(graph) else as_graph(graph, directed)


def hamiltonian(read: Callable[[bool], Graph]) -> Graph:
    """Read a graph whose weights may be any Hermitian matrix. ``read`` takes ``directed``.

    Only a graph that is read as directed keeps its diagonal.
    """
    try:
        return read(False)
    except InputError as refusal:
        with suppress(InputError):
            if (graph := read(True)).states_weights:
                return graph
        raise refusal


def _two_columns(given: str | Sequence[str | int]) -> list[str]:
    names = [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given)]
    if len({*names} - {""}) != 2 or len(names) != 2:
        raise InputError("ends", "give two different columns, as in source,target or 1,3")
    return names


def _array_listing(array: np.ndarray, format: str | None, ends: list[str] | None) -> Listing:
    """A square array is a matrix, as it is for ``GraphSearch``. Any other is read as a table."""
    is_square = array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biufc"
    if ends or not (is_square and format in (None, "adjacency-matrix")):
        return _listing(files.as_table(array), format, ends)
    if not np.isfinite(array).all():
        raise ValueError("its matrix holds NaN or infinity")
    return of_matrix(array + 0.0)


def _listing(text: str, format: str | None, ends: list[str] | None) -> Listing:
    start = text.lstrip()
    reader = next((module for module in _SIGNED if module.SIGNATURE.match(start)), None)
    if format or reader is None:
        return plain_table.read(text, format, ends)
    if ends:
        raise InputError("ends", "it is for a plain table, and this file's format names the ends")
    return reader.read(text)
