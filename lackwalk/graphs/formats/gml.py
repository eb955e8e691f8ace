"""GML: ``graph [ node [ id 0 label "a" ] ... edge [ source 0 target 1 ] ]``."""

from __future__ import annotations

import re
from itertools import repeat

from lackwalk.graphs.formats.attributes import from_networkx, with_directions
from lackwalk.graphs.formats.listing import Listing

SIGNATURE = re.compile(r"(?ms).*?^[ \t]*+graph\s*+\[")
_STRING = r'"[^"]*+"'
_FLAG = re.compile(rf"{_STRING}|\b(directed|multigraph)\s+(\d)\b")
_BARE_EXPONENT = re.compile(rf"{_STRING}|(?<![\w.])(\d++)([eE][-+]?\d)")


def read(text: str) -> Listing:
    """Read a graph in GML.

    Labels that tell the nodes apart stand in for their ids.
    """
    import networkx

    # Its reader takes ASCII only, and an edge that is listed twice only in a multigraph.
    escaped = text.encode("ascii", "xmlcharrefreplace").decode()
    flags = {name: value != "0" for name, value in reversed(_FLAG.findall(escaped))}
    escaped = _FLAG.sub(lambda found: "" if found[1] else found[0], escaped)
    opening = "graph [ directed 1 multigraph 1"
    escaped = re.sub(r"(?m)^[ \t]*+graph\s*+\[", opening, escaped, count=1)
    # It would also take 5e-05, which igraph writes, for 5.
    escaped = _BARE_EXPONENT.sub(lambda at: f"{at[1]}.0{at[2]}" if at[1] else at[0], escaped)
    graph = networkx.parse_gml(escaped, label="id")
    labels = dict(graph.nodes(data="label"))
    usable = None not in labels.values() and len(set(labels.values())) == len(labels)
    listing = from_networkx("GML", networkx.relabel_nodes(graph, labels) if usable else graph)
    return with_directions(
        listing, repeat(flags.get("directed", False)), flags.get("multigraph", False)
    )
