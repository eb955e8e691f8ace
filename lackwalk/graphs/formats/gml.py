"""GML: ``graph [ node [ id 0 label "a" ] ... edge [ source 0 target 1 ] ]``.

NetworkX's reader takes only ASCII, refuses a repeated edge, and reads igraph's 5e-05 as 5.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

from lackwalk.graphs.formats.listing import Listing, of_records

SIGNATURE = re.compile(r"(?ms).*?^[ \t]*+graph\s*+\[")
_TOKEN = re.compile(r'"[^"]*+"?|#[^\n]*+|[\[\]]|[^\s\[\]]++')


def read(text: str) -> Listing:
    """Read a graph in GML. Labels that tell the nodes apart stand in for their ids."""
    tokens = (token for token in _TOKEN.findall(text) if token[0] != "#")
    graph, *others = (value for key, value in _pairs(iter([*tokens, "]"])) if key == "graph")
    if others:
        raise ValueError(f"it holds {1 + len(others)} graphs; save the one that you want by itself")
    nodes, edges = ([dict(own) for key, own in graph if key == kind] for kind in ("node", "edge"))
    labels = {node["id"]: node["label"] for node in nodes if "label" in node}
    if len({*labels.values()}) == len(nodes):
        nodes = [node | {"id": node["label"]} for node in nodes]
        edges = [
            e | {end: labels.get(e[end], (e[end],)) for end in ("source", "target")} for e in edges
        ]
    flags = {key: value != "0" for key, value in graph if key in ("directed", "multigraph")}
    directions = [flags.get("directed", False)] * len(edges)
    return of_records("GML", nodes, edges, directions, flags.get("multigraph", False))


def _pairs(tokens: Iterator[str]) -> list[tuple[str, Any]]:
    """Read keys and their values, up to the bracket that ends them."""
    pairs: list[tuple[str, Any]] = []
    while (key := next(tokens, "")) != "]":
        if not key[:1].isalpha() or (value := next(tokens, "]")) == "]":
            raise ValueError(
                f"expected a key and its value, at {key[:20]!r}" if key else "it is cut short"
            )
        pairs.append((key, _pairs(tokens) if value == "[" else html.unescape(value.strip('"'))))
    return pairs
