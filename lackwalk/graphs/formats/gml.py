"""GML: ``graph [ node [ id 0 label "a" ] ... edge [ source 0 target 1 ] ]``."""

from __future__ import annotations

import re

from lackwalk.graphs.formats.listing import (
    Listing,
    from_networkx,
)

SIGNATURE = re.compile(r"(?ms).*?^[ \t]*+graph\s*+\[")


def read(text: str) -> Listing:
    """Read a graph in GML.

    Labels that tell the nodes apart stand in for their ids.
    """
    import networkx

    # Its reader takes ASCII only, and an edge that is listed twice only in a multigraph.
    escaped = text.encode("ascii", "xmlcharrefreplace").decode()
    escaped = re.sub(r"\bmultigraph\s+\d", "", escaped)
    escaped = re.sub(r"(?m)^[ \t]*+graph\s*+\[", "graph [ multigraph 1", escaped, count=1)
    graph = networkx.parse_gml(escaped, label="id")
    labels = dict(graph.nodes(data="label"))
    usable = None not in labels.values() and len(set(labels.values())) == len(labels)
    return from_networkx("GML", networkx.relabel_nodes(graph, labels) if usable else graph)
