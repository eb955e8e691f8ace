"""JSON: NetworkX's and D3's nodes and links, Cytoscape's elements, a list of pairs, or an
object that gives each vertex's neighbours. A list of pairs may also be as Python prints it.
"""

from __future__ import annotations

import ast
import json
import re
from typing import Any

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
    check_counts,
    from_networkx,
)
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
        return _pairs(data)
    if isinstance(data, list) or "elements" in data:
        return _cytoscape({"elements": data} if isinstance(data, list) else data)
    return _node_link("node-link JSON", data)


def _node_link(format: str, data: dict[str, Any]) -> Listing:
    import networkx

    key = "links" if "links" in data else "edges"
    check_counts(len(data["nodes"]), len(data[key]))
    graph = networkx.node_link_graph({**data, "multigraph": True}, edges=key)
    declared = [from_json(node.get("id", at)) for at, node in enumerate(data["nodes"])]
    return from_networkx(format, graph, declared or None)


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
    node_link = {"directed": data.get("directed", False), "nodes": nodes, "edges": edges}
    return _node_link("Cytoscape's JSON", node_link)


def _pairs(pairs: list[list[Any]]) -> Listing:
    check_counts(0, len(pairs))
    if len(pairs) > 2 and all(
        len(row) == len(pairs) and {*map(str, row)} <= {"0", "1"} for row in pairs
    ):
        raise ValueError("it is an adjacency matrix in JSON; save it as CSV, or as a list of pairs")
    edges = []
    for number, (*ends, last) in enumerate((pair or [None] for pair in pairs), 1):
        weighted = len(ends) == 2 and isinstance(last, int | float)
        ends += [last] * (len(ends) == 1)
        if (
            len(ends) != 2
            or None in ends
            or not (weighted or last is ends[1] or isinstance(last, dict))
        ):
            raise ValueError(f"item {number}: expected two vertices, and at most a weight")
        weight = _weight_in(last) if weighted or isinstance(last, dict) else None
        edges.append(Edge(from_json(ends[0]), from_json(ends[1]), weight=weight))
    return Listing("a list of pairs", edges)


def _neighbours(data: dict[str, Any]) -> Listing:
    """Read an object that lists each vertex's neighbours.

    A vertex's neighbours are a list, or the keys of an object that holds the edges' weights.
    """
    edges = []
    for vertex, others in data.items():
        if not isinstance(others, list | dict) or any(isinstance(o, list | dict) for o in others):
            raise ValueError(
                f"expected the key nodes, or a list of neighbours under {vertex!r:.40}"
            )
        for other in others:
            weight = _weight_in(others[other]) if isinstance(others, dict) else None
            edges.append(Edge(vertex, str(other), weight=weight))
    if stray := [edge.other for edge in edges if edge.other not in data]:
        raise ValueError(f"an edge ends at {stray[0]!r:.40}, which is no key of the object")
    check_counts(len(data), len(edges))
    return Listing("a JSON object of neighbours", edges, dict.fromkeys(data, 0))


def _weight_in(attributes: Any) -> Any:
    return attributes.get("weight") if isinstance(attributes, dict) else attributes
