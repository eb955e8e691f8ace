"""KONECT: ``% sym``, ``% asym`` or ``% bip`` and the kind of weights, then an edge on each line.

In ``bip``, the two columns each count their own vertices from 1.
"""

from __future__ import annotations

import re

from lackwalk.graphs.formats.listing import (
    Listing,
    numbered_edge,
    numbered_lines,
)

SIGNATURE = re.compile(r"% *(sym|asym|bip)[ \t]+(\w*weighted|positive|\w*signed|dynamic)\b")
TWO_SIDES = "The first column has the vertices a1, a2, ..., and the second b1, b2, ..."


def read(text: str) -> Listing:
    kind, edges = text.lstrip("% \n").split(maxsplit=1)[0], []
    for line, content in numbered_lines(text):
        if content[0] != "%":
            edge = numbered_edge(line, content.split(), 10**18)
            two_sides = edge._replace(one=f"a{edge.one}", other=f"b{edge.other}")
            edges.append(two_sides if kind == "bip" else edge)
    notes = [TWO_SIDES] * (kind == "bip")
    return Listing("a KONECT file", edges, notes=notes, called_directed=kind == "asym")
