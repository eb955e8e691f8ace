"""JSON: NetworkX's and D3's nodes and links, Cytoscape's elements, a list of edges, a matrix,
or an object that gives each vertex's neighbours. A list of pairs may also be as Python prints it.
"""

from __future__ import annotations

import ast
import json
import re
from itertools import repeat
from typing import Any

import numpy as np

from lackwalk.graphs.formats.adjacency_matrix import from_entries
from lackwalk.graphs.formats.attributes import from_networkx, with_directions
from lackwalk.graphs.formats.listing import Edge, Listing, check_counts
from lackwalk.graphs.formats.weight_column import attribute_columns
from lackwalk.graphs.network import from_json

_IDS = ("id", "source", "target")
SIGNATURE = re.compile(r"\{|\[\s*+[\[{]|\[\s*+\([^\n]*\)\s*+,\s*+\(")


def read(text: str) -> Listing:
    if re.match(r"\s*+\[\s*+\(", text):
        return _pairs([[*pair] for pair in ast.literal_eval(text.strip())])
    data = json.loads(text)
    if isinstance(data, dict) and not {"nodes", "elements"} & {*data}:
        return _neighbours(data)
    if isinstance(data, list) and all(isinstance(pair, list) for pair in data):
        if _is_matrix(data):
            return from_entries(np.array(data, float), [0] * len(data))
        listing = _pairs(data)
        if _is_square_of_numbers(data):
            listing.notes.append(
                "Each row was read as an edge. If it is a matrix, save it as .npy."
            )
        return listing
    if isinstance(data, list) and "source" in data[0]:  # As pandas writes its records.
        return _node_link("a JSON list of edges", {"nodes": [], "edges": data})
    if isinstance(data, list) or "elements" in data:
        return _cytoscape({"elements": data} if isinstance(data, list) else data)
    return _node_link("node-link JSON", data)


def _node_link(format: str, data: dict[str, Any]) -> Listing:
    import networkx

    key = "links" if "links" in data else "edges"
    check_counts(len(data["nodes"]), len(data[key]))
    graph = networkx.node_link_graph({**data, "multigraph": True, "directed": True}, edges=key)
    declared = [from_json(node.get("id", at)) for at, node in enumerate(data["nodes"])]
    listing = from_networkx(format, graph, declared or None)
    directed = bool(data["directed"]) if "directed" in data else None
    return with_directions(listing, repeat(directed), bool(data.get("multigraph")))


def _cytoscape(data: dict[str, Any]) -> Listing:
    """Read Cytoscape's elements.

    NetworkX's own reader needs a key ``value`` that Cytoscape does not write.
    """
    elements = data["elements"]
    if isinstance(elements, dict):
        elements = [*elements.get("nodes", ()), *elements["edges"]]
    # Ids are text, though NetworkX writes an edge's ends as numbers.
    parts = [
        {key: str(value) if key in _IDS else value for key, value in element["data"].items()}
        for element in elements
    ]
    nodes, edges = (
        [p for p in parts if ({"source", "target"} <= set(p)) == kind] for kind in (False, True)
    )
    node_link = {**data, "nodes": nodes, "edges": edges}
    return _node_link("Cytoscape's JSON", node_link)


def _is_square_of_numbers(rows: list[list[Any]]) -> bool:
    is_square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    return is_square and all(isinstance(entry, int | float) for row in rows for entry in row)


def _is_matrix(rows: list[list[Any]]) -> bool:
    """Return whether the rows are a square of numbers. Two or three rows could also be edges."""
    if not _is_square_of_numbers(rows):
        return False
    entries = np.array(rows, float)
    if len(rows) > 3 or (entries[:, :2] % 1).any():
        return True
    symmetric = np.allclose(entries, entries.T) and not entries.diagonal().any()
    return len(rows) == 3 and (symmetric or entries.max() <= 1)


def _pairs(pairs: list[list[Any]]) -> Listing:
    check_counts(0, len(pairs))
    edges, attributes = [], []
    for number, (*ends, last) in enumerate((pair or [None] for pair in pairs), 1):
        weighted = len(ends) == 2 and isinstance(last, int | float)
        if len(ends) == 1:
            ends.append(last)
        if (
            len(ends) != 2
            or None in ends
            or not (weighted or last is ends[1] or isinstance(last, dict))
        ):
            raise ValueError(f"item {number}: expected two vertices, and at most a weight")
        edges.append(Edge(from_json(ends[0]), from_json(ends[1])))
        attributes.append(_as_attributes(last) if weighted or isinstance(last, dict) else {})
    columns = attribute_columns(attributes)
    return Listing("a list of pairs", edges, columns=columns, has_attributes=True)


def _neighbours(data: dict[str, Any]) -> Listing:
    """Read an object that lists each vertex's neighbours.

    A vertex's neighbours are a list, or the keys of an object that holds the edges' weights.
    """
    edges, attributes = [], []
    for vertex, others in data.items():
        if not isinstance(others, list | dict) or any(isinstance(o, list | dict) for o in others):
            raise ValueError(
                f"expected the key nodes, or a list of neighbours under {vertex!r:.40}"
            )
        for other in others:
            edges.append(Edge(vertex, str(other)))
            attributes.append(_as_attributes(others[other]) if isinstance(others, dict) else {})
    if stray := [edge.other for edge in edges if edge.other not in data]:
        raise ValueError(f"an edge ends at {stray[0]!r:.40}, which is no key of the object")
    check_counts(len(data), len(edges))
    listing = Listing("a JSON object of neighbours", edges, dict.fromkeys(data, 0))
    listing.columns, listing.has_attributes = attribute_columns(attributes), True
    return listing


def _as_attributes(given: Any) -> dict[str, Any]:
    return given if isinstance(given, dict) else {"weight": given}
