"""DIMACS graphs: comments after ``c``, ``p edge VERTICES EDGES``, then ``e U V`` for each edge.

Vertices count from 1. A line ``a U V`` is a directed edge, and ``n`` describes a vertex.
"""

from __future__ import annotations

import re

from lackwalk.graphs.formats.listing import (
    Listing,
    check_counts,
    numbered_edge,
    numbered_lines,
    whole_numbers,
)

SIGNATURE = re.compile(r"(?:c(?:[ \t][^\n]*+)?\n\s*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+")


def read(text: str) -> Listing:
    (at, problem), *rest = [entry for entry in numbered_lines(text) if entry[1][0] != "c"]
    _, kind, *sizes = problem.split()
    if kind == "cnf":
        raise ValueError("it is a formula in DIMACS CNF, and no graph; give it to lackwalk solve")
    vertices, stated = whole_numbers(at, sizes, 2)
    check_counts(vertices, stated)
    edges = []
    for line, content in rest:
        tag, *words = content.split()
        if tag != "n":
            directed = {"e": False, "a": True}.get(tag)
            ends = [tag, *words] if directed is None else words
            edges.append(numbered_edge(line, ends, vertices, directed))
    if stated not in (len(edges), 2 * len(edges), len(edges) / 2):  # Some count both ways.
        raise ValueError(f"it states {stated:,} edges, and holds {len(edges):,}")
    listing = Listing("a DIMACS graph", edges, dict.fromkeys(range(1, vertices + 1), 0))
    if kind == "min":
        listing.edges = [edge._replace(weight=None) for edge in edges]
        listing.weight_refusal = (
            "in a DIMACS file of the kind 'p min', an arc has a lower bound, a capacity and a "
            "cost, and no weight; save the one that you mean in a list of edges"
        )
    return listing
