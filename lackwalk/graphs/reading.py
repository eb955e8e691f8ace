"""Reads a graph from a file, whatever its ending, in three stages.

1. A format with a signature is known by it, and has its own module in ``formats``.
2. Anything else is a plain table, of which ``formats.plain_table`` tries each reading.
3. ``tidying`` checks what was listed, and says what was read.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import as_graph
from lackwalk.graphs.formats import (
    adjacency_list,
    adjacency_matrix,
    dimacs,
    gml,
    graph6,
    json_graphs,
    konect,
    matrix_market,
    pajek,
    plain_table,
    size,
    unread,
    xml_graphs,
)
from lackwalk.graphs.formats.listing import Listing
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


def read_graph(
    path: files.PathLike,
    *,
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
        format: For a plain table that can be read in several ways: ``edge-list``,
            ``headed-edge-list``, ``counted-edge-list`` (a line of counts comes first),
            ``numbered-edge-list`` (each row begins with its number), ``adjacency-matrix`` or
            ``adjacency-list``.
        simplify: Drop self-loops, directions, lone vertices and edges of weight 0. Where
            an edge's two directions have different weights, the two are added up.
        weight_column: The column of a table, or the edges' attribute in GML, GraphML, GEXF or JSON,
            that holds the weights. A table with no header has the columns "3", "4" and so on. The
            default is the one with "weight" in its name, or else the only one that has numbers.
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
    format = None if format is None else inputs.choice("format", format, plain_table.READINGS)
    if not isinstance(weight_column, str | None):
        raise TypeError(f"weight_column: must be a string, not {type(weight_column).__name__}")
    data = files.read_unpacked("graph", path)
    try:
        unread.check_bytes(data)
        if (array := files.array_in(data)) is not None and array.dtype.kind == "c":
            return as_graph(array, bool(directed))
        if array is not None:
            listing = _array_listing(array, format, directed)
        else:
            text = files.as_text("graph", path, data).replace("\r\n", "\n").replace("\r", "\n")
            listing = _listing(text.rstrip(), format, directed)
        return tidy(listing, bool(simplify), weight_column, bool(directed))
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


def _array_listing(array: np.ndarray, format: str | None, directed: bool) -> Listing:
    """A square array is a matrix, as it is for ``GraphSearch``. Any other is read as a table."""
    is_square = array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biuf"
    if not (is_square and format in (None, "adjacency-matrix")):
        return _listing(files.as_table(array), format, directed)
    if not np.isfinite(array).all():
        raise ValueError("its matrix holds NaN or infinity")
    return adjacency_matrix.from_entries(array.astype(float), [0] * len(array))


def _listing(text: str, format: str | None, directed: bool) -> Listing:
    if format is None:
        unread.check_text(start := text.lstrip())
        if reader := next((module for module in _SIGNED if module.SIGNATURE.match(start)), None):
            size.check_signed(text)
            return reader.read(text)
    size.check_table(text)
    return plain_table.read(text, format, directed)
