"""GraphML and GEXF: XML with an element for each node and each edge."""

from __future__ import annotations

import io
import re
import warnings
from typing import Any
from xml.etree import ElementTree

from lackwalk.graphs.formats.attributes import from_networkx
from lackwalk.graphs.formats.listing import Listing, check_counts

SIGNATURE = re.compile(r"<(\?xml|graphml|gexf|!)")


def read(text: str) -> Listing:
    import networkx

    check_counts(0, text.count("<edge "))
    text = re.sub(r"^\s*+<\?xml[^>]*>", "", text)  # The encoding that it names is undone already.
    root = ElementTree.fromstring(text)
    declared = [node.get("id") for node in root.iterfind(".//{*}node")]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of ports, and of attributes with no type.
        if root.tag.endswith("gexf"):
            graph = networkx.read_gexf(io.BytesIO(text.encode()))
            return from_networkx("GEXF", graph, declared, _gexf_defaults(graph))
        if not root.tag.endswith("graphml"):
            raise ValueError("it is XML, but neither GraphML nor GEXF; save it as one of those")
        graph = networkx.parse_graphml(text)
        listing = from_networkx("GraphML", graph, declared, _graphml_defaults(root))
    # yEd calls every graph directed, and draws an undirected edge with no arrows.
    arrows = [{*each.attrib.values()} for each in root.iterfind(".//{*}Arrows")]
    if len(arrows) == len(listing.edges) and all(ends == {"none"} for ends in arrows):
        listing.edges = [edge._replace(directed=False) for edge in listing.edges]
    return listing


def _gexf_defaults(graph: Any) -> dict[str, Any]:
    """An edge with no weight has the weight 1, unless an attribute holds the weights."""
    defaults = dict(graph.graph.get("edge_default") or {})
    names = {name for *_, data in graph.edges(data=True) for name in data}.union(defaults)
    in_attribute = "weight" not in names and any("weight" in name.lower() for name in names)
    return defaults if in_attribute else {"weight": 1, **defaults}


def _graphml_defaults(root: ElementTree.Element) -> dict[str, Any]:
    """NetworkX leaves out the default of a key that is for all elements."""
    return {
        key.get("attr.name", ""): default
        for key in root.iterfind("{*}key[@attr.name]")
        if key.get("for", "all") in ("edge", "all") and (default := key.findtext("{*}default"))
    }
