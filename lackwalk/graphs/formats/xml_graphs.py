"""GraphML and GEXF: XML with an element for each node and each edge."""

from __future__ import annotations

import io
import re
import warnings
from typing import Any
from xml.etree import ElementTree

from lackwalk.graphs.formats.attributes import from_networkx, with_directions
from lackwalk.graphs.formats.listing import DIRECTION_WORDS, Listing, check_counts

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
            directions = _take_directions(root, "defaultedgetype", "type")
            graph = networkx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
            listing = from_networkx("GEXF", graph, declared, _gexf_defaults(graph))
            ids = [data["id"] for *_, data in graph.edges(data=True)]
        elif root.tag.endswith("graphml"):
            directions = _take_directions(root, "edgedefault", "directed")
            graph = networkx.parse_graphml(ElementTree.tostring(root), force_multigraph=True)
            listing = from_networkx("GraphML", graph, declared, _graphml_defaults(root))
            ids = [key for *_, key in graph.edges(keys=True)]
        else:
            raise ValueError("it is XML, but neither GraphML nor GEXF; save it as one of those")
    # yEd calls every graph directed, and draws an undirected edge with no arrows.
    arrows = [{*each.attrib.values()} for each in root.iterfind(".//{*}Arrows")]
    if len(arrows) == len(directions) and all(ends == {"none"} for ends in arrows):
        directions = [False] * len(arrows)
    return with_directions(listing, (directions[int(each)] for each in ids), is_multigraph=True)


def _take_directions(root: ElementTree.Element, of_graph: str, of_edge: str) -> list[bool]:
    """Return whether each edge is directed, by the attributes of these names.

    The tree is left with only directed edges, whose ids are their places in that list.
    """
    directions: list[bool] = []
    for graph in root.iterfind(".//{*}graph"):
        default = graph.get(of_graph, "undirected")
        graph.set(of_graph, "directed")
        for edge in [*graph.iterfind("{*}edge"), *graph.iterfind("{*}edges/{*}edge")]:
            word = edge.attrib.pop(of_edge, default).strip().lower()
            if word not in DIRECTION_WORDS:
                raise ValueError(f"{word[:20]!r} does not say whether an edge is directed")
            edge.set("id", str(len(directions)))
            directions.append(DIRECTION_WORDS[word])
    return directions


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
