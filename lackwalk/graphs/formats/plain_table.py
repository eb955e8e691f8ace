"""A table has no signature, so each reading of it is tried.

A reading *fits* if the table has its shape. Those that give no self-loop and no one-way edge come
first. If the readings that are left give different graphs, the user has to choose.
"""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from lackwalk.graphs.formats import adjacency_list, adjacency_matrix, edge_list, unread
from lackwalk.graphs.formats.edge_list import Columns
from lackwalk.graphs.formats.listing import Listing
from lackwalk.graphs.formats.table_text import graph_table
from lackwalk.graphs.network import MAX_EDGES, check_size
from lackwalk.plumbing.tables import Row, delimiter_of, is_number

READINGS: dict[str, Callable[[Sequence[Row]], Listing]] = {
    "edge-list": lambda rows: edge_list.from_rows(rows, edge_list.find_columns(rows)),
    "headed-edge-list": lambda rows: edge_list.from_rows(rows, edge_list.headed(rows, 0)),
    "counted-edge-list": lambda rows: edge_list.from_rows(rows, Columns(1)),
    "numbered-edge-list": lambda rows: edge_list.from_rows(
        rows, Columns(0, (), 1, 2), "an edge list with numbered rows"
    ),
    "adjacency-matrix": adjacency_matrix.from_rows,
    "adjacency-list": adjacency_list.from_rows,
}
_SAMPLED_CHARACTERS = 20_000


def read(text: str, format: str | None = None) -> Listing:
    _check_length(text)
    rows, arrows, weights, notes, called_directed = graph_table(text)
    listing = Listing("a table", [])
    if rows:
        listing = READINGS[format](rows) if format else _only_reading(rows)
    if arrows or weights:
        listing.edges = [
            edge._replace(weight=weights.get(edge.line, edge.weight), directed=edge.line in arrows)
            for edge in listing.edges
        ]
    listing.notes += notes
    listing.called_directed = called_directed
    return listing


def _only_reading(rows: Sequence[Row]) -> Listing:
    unread.check_table(rows)
    found, failure = {}, None
    for name in _fitting(rows):
        try:
            found[name] = READINGS[name](rows)
        except ValueError as error:
            failure = failure or error
    if not found and unread.is_sif(rows):
        raise ValueError("it is Cytoscape's SIF: save it as Cytoscape's JSON, or as GraphML")
    if not found:
        raise failure or ValueError("it is no table of a graph")
    if len(found) > 1:
        found = {name: each for name, each in found.items() if _is_clean(each)} or dict(
            [*found.items()][:1]
        )
    if len(found) > 1 and len({_edges(listing) for listing in found.values()}) > 1:
        ways = " or ".join(f"{name} ({len(_edges(each)):,} edges)" for name, each in found.items())
        raise ValueError(f"it can be read as {ways}; say which with --graph-format")
    listing = next(iter(found.values()))
    if "edge-list" in found and not listing.set_aside and _first_edge_stands_alone(listing):
        listing.notes.append(
            f"Line {rows[0].line} was read as an edge that meets no other. If it is a header, call "
            "the columns source and target, or give --graph-format headed-edge-list."
        )
    return listing


def _fitting(rows: Sequence[Row]) -> list[str]:
    """The readings whose shape the table has. An edge list is tried unless another is plain."""
    first, widths = rows[0].cells, {len(cells) for _, cells in rows}
    if adjacency_matrix.fits(rows):
        names = ["adjacency-matrix"]
        if adjacency_matrix.is_binary(rows) or not all(map(is_number, first)):
            return names
    else:
        names = []
    if adjacency_list.fits(rows) and widths != {2}:
        names.append("adjacency-list")
        if max(widths) > 3 or 1 in widths or ":" in first[0][-1:] + "".join(first[1:2]):
            return names
    if edge_list.begins_with_counts(rows):
        names.append("counted-edge-list")
        if {*first}.isdisjoint(cell for _, cells in rows[1:] for cell in cells[:2]):
            return names
    if min(widths) > 2 and len(rows) > 1 and edge_list.are_numbered(rows):
        # In an ordinary list with weights, it is the first two columns that share vertices.
        numbers, ones, others = ({cells[at] for _, cells in rows} for at in range(3))
        ordinary = all(map(is_number, others)) and (numbers & ones or not ones & others)
        names += ["numbered-edge-list"] * (not ordinary)
    return ["edge-list", *names]


def _edges(listing: Listing) -> frozenset[frozenset[str]]:
    return frozenset(frozenset([str(edge.one), str(edge.other)]) for edge in listing.edges)


def _is_clean(listing: Listing) -> bool:
    arcs = {edge[:2] for edge in listing.edges if edge.directed}
    ends = set(chain.from_iterable(edge[:2] for edge in listing.edges))
    loops = any(edge.one == edge.other for edge in listing.edges)
    return not loops and ends >= set(listing.vertices) and all(arc[::-1] in arcs for arc in arcs)


def _first_edge_stands_alone(listing: Listing) -> bool:
    if len(listing.edges) < 3 or any(is_number(str(end)) for end in listing.edges[0][:2]):
        return False
    degrees = Counter(chain.from_iterable(edge[:2] for edge in listing.edges))
    return all(degrees[end] == 1 for end in listing.edges[0][:2])


def _check_length(text: str) -> None:
    """Refuse a long list by a count of its different edges, which keeps one number a line."""
    lines = text.count("\n")
    if lines <= MAX_EDGES:
        return
    spare = MAX_EDGES // 100  # For comments and titles.
    check_size(lines // 2 - spare)  # Even if listed both ways.
    sample = text[:_SAMPLED_CHARACTERS].rpartition("\n")[0]
    if "(" in sample or not (rows := graph_table(sample).rows):
        return
    *_, one, other = edge_list.find_columns(rows)
    delimiter = delimiter_of(sample.split("\n"))
    table = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    last = max(one, other)
    keys = (hash(row[one]) ^ hash(row[other]) for row in table if len(row) > last)
    check_size(int(np.count_nonzero(np.diff(np.sort(np.fromiter(keys, np.int64))))) - spare)
