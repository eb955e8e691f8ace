"""GraphML and GEXF: XML with an element for each node and each edge."""

from __future__ import annotations

import io
import re
import warnings
from xml.etree import ElementTree

from lackwalk.graphs.formats.listing import (
    Listing,
    check_counts,
    from_networkx,
)

SIGNATURE = re.compile(r"<(\?xml|graphml|gexf|!)")


def read(text: str) -> Listing:
    import networkx

    check_counts(0, text.count("<edge "))
    text = re.sub(r"^\s*+<\?xml[^>]*>", "", text)  # The encoding that it names is undone already.
    root = ElementTree.fromstring(text)
    declared = [node.get("id") for node in root.iterfind(".//{*}node")]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of attributes, which are not used.
        if root.tag.endswith("gexf"):
            return from_networkx("GEXF", networkx.read_gexf(io.BytesIO(text.encode())), declared)
        if not root.tag.endswith("graphml"):
            raise ValueError("it is XML, but neither GraphML nor GEXF; save it as one of those")
        listing = from_networkx("GraphML", networkx.parse_graphml(text), declared)
    # yEd calls every graph directed, and draws an undirected edge with no arrows.
    arrows = [{*each.attrib.values()} for each in root.iterfind(".//{*}Arrows")]
    if len(arrows) == len(listing.edges) and all(ends == {"none"} for ends in arrows):
        listing.edges = [edge._replace(directed=False) for edge in listing.edges]
    return listing
