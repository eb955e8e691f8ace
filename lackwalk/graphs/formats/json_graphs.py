"""JSON: NetworkX's and D3's nodes and links, Cytoscape's elements, a list of edges, a matrix,
or an object that gives each vertex's neighbours. A list of pairs may also be as Python prints it.
"""

from __future__ import annotations

import ast
import json
import re
from typing import Any

import numpy as np

from lackwalk.graphs.formats.listing import Listing, of_matrix, of_records
from lackwalk.graphs.network import from_json

_IDS = ("id", "source", "target")
SIGNATURE = re.compile(r"\{|\[\s*+[\[{]|\[\s*+\([^\n]*\)\s*+,\s*+\(")


def read(text: str) -> Listing:
    if text.lstrip("[ \t\n").startswith("("):
        return _pairs([[*pair] for pair in ast.literal_eval(text.strip())])
    data = json.loads(text)
    if isinstance(data, dict) and not {"nodes", "elements"} & {*data}:
        return _neighbours(data)
    if isinstance(data, list) and all(isinstance(pair, list) for pair in data):
        return of_matrix(np.array(data, float)) if _is_matrix(data) else _pairs(data)
    if isinstance(data, list) and "source" in data[0]:  # As pandas writes its records.
        return _node_link("a JSON list of edges", {"edges": data})
    if isinstance(data, list) or "elements" in data:
        return _cytoscape({"elements": data} if isinstance(data, list) else data)
    return _node_link("node-link JSON", data)


def _node_link(format: str, data: dict[str, Any]) -> Listing:
    def with_ids(record: dict[str, Any]) -> dict[str, Any]:
        return record | {key: from_json(record[key]) for key in _IDS if key in record}

    nodes = [with_ids({"id": at} | node) for at, node in enumerate(data.get("nodes", ()))]
    edges = [*map(with_ids, data["links" if "links" in data else "edges"])]
    directed = bool(data["directed"]) if "directed" in data else None
    return of_records(format, nodes, edges, [directed] * len(edges), bool(data.get("multigraph")))


def _cytoscape(data: dict[str, Any]) -> Listing:
    elements = data["elements"]
    if isinstance(elements, dict):
        elements = [*elements.get("nodes", ()), *elements["edges"]]
    # Ids are text, though NetworkX writes an edge's ends as numbers.
    parts = [{k: str(v) if k in _IDS else v for k, v in each["data"].items()} for each in elements]
    nodes, edges = ([p for p in parts if ({*_IDS[1:]} <= {*p}) == kind] for kind in (False, True))
    return _node_link("Cytoscape's JSON", {**data, "nodes": nodes, "edges": edges})


def _is_matrix(rows: list[list[Any]]) -> bool:
    """Return whether the rows are a square of numbers that no list of edges could be."""
    is_square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    if not (is_square and all(isinstance(entry, int | float) for row in rows for entry in row)):
        return False
    entries = np.array(rows, float)
    if len(rows) > 3 or (entries[:, :2] % 1).any():
        return True
    symmetric = np.allclose(entries, entries.T) and not entries.diagonal().any()
    return len(rows) == 3 and (symmetric or entries.max() <= 1)


def _pairs(pairs: list[list[Any]]) -> Listing:
    for number, pair in enumerate(pairs, 1):
        if (
            len(pair) not in (2, 3)
            or None in pair
            or not isinstance([*pair, 0][2], int | float | dict)
        ):
            raise ValueError(f"item {number}: expected two vertices, and at most a weight")
    return _node_link("a list of pairs", {"edges": [_edge(*pair) for pair in pairs]})


def _neighbours(data: dict[str, Any]) -> Listing:
    """A vertex's neighbours are a list, or the keys of an object that holds the edges' weights."""
    edges = []
    for vertex, others in data.items():
        if not isinstance(others, list | dict) or any(isinstance(o, list | dict) for o in others):
            raise ValueError(
                f"expected the key nodes, or a list of neighbours under {vertex!r:.40}"
            )
        weights = others if isinstance(others, dict) else {}
        edges += [_edge(vertex, str(other), weights.get(other)) for other in others]
    return _node_link(
        "a JSON object of neighbours", {"nodes": [{"id": v} for v in data], "edges": edges}
    )


def _edge(one: Any, other: Any, more: Any = None) -> dict[str, Any]:
    attributes = more if isinstance(more, dict) else {} if more is None else {"weight": more}
    return attributes | {"source": one, "target": other}
