"""JSON: NetworkX's and D3's nodes and links, Cytoscape's elements, or a list of pairs."""

from __future__ import annotations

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
SIGNATURE = re.compile(r"\{|\[\s*+[\[{]")


def read(text: str) -> Listing:
    data = json.loads(text)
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
    """NetworkX's own reader needs a key ``value`` that Cytoscape does not write."""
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
        edges.append(Edge(from_json(ends[0]), from_json(ends[1]), weight=last if weighted else 1))
    return Listing("a JSON list of pairs", edges)
