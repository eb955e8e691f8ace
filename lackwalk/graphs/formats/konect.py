"""KONECT: ``% sym``, ``% asym`` or ``% bip`` and the kind of weights, then an edge on each line.

In ``bip``, the two columns each count their own vertices from 1. A repeated line is a further edge.
In a ``dynamic`` file, a line with -1 removes one.
"""

from __future__ import annotations

import re
from collections import Counter

from lackwalk.graphs.formats.listing import Edge, Listing, numbered_edge, numbered_lines

SIGNATURE = re.compile(r"% *(sym|asym|bip)[ \t]+(\w*weighted|positive|\w*signed|dynamic)\b")
TWO_SIDES = "The first column has the vertices a1, a2, ..., and the second b1, b2, ..."


def read(text: str) -> Listing:
    (kind, weights), edges = text.lstrip("% \n").split(maxsplit=2)[:2], []
    for line, content in numbered_lines(text):
        if content[0] != "%":
            edge = numbered_edge(line, content.split(), 10**18, kind == "asym")
            edge = edge._replace(weight=edge.weight or 1)
            two_sides = edge._replace(one=f"a{edge.one}", other=f"b{edge.other}")
            edges.append(two_sides if kind == "bip" else edge)
    listing = Listing("a KONECT file", edges, is_multigraph=True)
    if kind == "bip":
        listing.notes.append(TWO_SIDES)
    if weights == "dynamic":
        listing.edges = _left_at_the_end(edges)
        listing.notes.append("Its edges come and go. This is the graph after the last line.")
    return listing


def _left_at_the_end(events: list[Edge]) -> list[Edge]:
    def ends(edge: Edge) -> object:
        return frozenset(edge[:2]) if edge.directed is False else edge[:2]

    left = Counter[object]()
    for event in events:
        if str(event.weight) not in ("1", "+1", "-1"):
            raise ValueError(f"line {event.line}: an edge is added by +1, or removed by -1")
        left[ends(event)] += int(event.weight)
    last = {ends(event): event for event in events}
    return [event._replace(weight=left[key]) for key, event in last.items() if left[key] > 0]
