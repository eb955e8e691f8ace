"""GraphML and GEXF: XML with an element for each node and each edge."""

from __future__ import annotations

import re
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from lackwalk.graphs.formats.listing import DIRECTION_WORDS, Listing, check_counts, of_records

SIGNATURE = re.compile(r"<(\?xml|graphml|gexf|!)")


def read(text: str) -> Listing:
    check_counts(0, text.count("<edge "))
    root = fromstring(text.lstrip())
    if not root.tag.endswith(("gexf", "graphml")):
        raise ValueError("it is XML, but neither GraphML nor GEXF; save it as one of those")
    if len(graphs := root.findall(".//{*}graph")) != 1:
        raise ValueError(
            f"it holds {len(graphs)} graphs, side by side or nested; save one, flat, by itself"
        )
    if root.find(".//{*}hyperedge") is not None:
        raise ValueError("it has a hyperedge, and a walk takes only edges with two ends")
    is_gexf, (graph,) = root.tag.endswith("gexf"), graphs
    nodes, edges = (_records(root, kind, is_gexf) for kind in ("node", "edge"))
    default = graph.get("defaultedgetype" if is_gexf else "edgedefault", "undirected")
    words = [e.get("type" if is_gexf else "directed", default) for e in root.iterfind(".//{*}edge")]
    if unknown := {word.strip().lower() for word in words} - DIRECTION_WORDS.keys():
        raise ValueError(f"{min(unknown)[:20]!r} does not say whether an edge is directed")
    directions = [DIRECTION_WORDS[word.strip().lower()] for word in words]
    # yEd calls every graph directed, and draws an undirected edge with no arrows.
    arrows = [{*each.attrib.values()} for each in root.iterfind(".//{*}Arrows")]
    if arrows == [{"none"}] * len(edges):
        directions = [False] * len(edges)
    names = {name for edge in edges for name in edge}
    if is_gexf and ("weight" in names or not any("weight" in name.lower() for name in names)):
        edges = [{"weight": 1} | edge for edge in edges]  # Gephi leaves a weight of 1 out.
    return of_records("GEXF" if is_gexf else "GraphML", nodes, edges, directions, True)


def _records(root: Element, kind: str, is_gexf: bool) -> list[dict[str, Any]]:
    """Return the attributes of each node or edge by their names, with the declared defaults."""
    keys = root.findall(f".//{{*}}attributes[@class='{kind}']/{{*}}attribute")
    keys += [key for key in root.iterfind("{*}key") if key.get("for", "all") in (kind, "all")]
    names = {
        key.get("id"): name for key in keys if (name := key.get("attr.name", key.get("title")))
    }
    defaults = {names[k.get("id")]: k.findtext("{*}default") for k in keys if k.get("id") in names}
    records = []
    for element in root.iterfind(f".//{{*}}{kind}"):
        values = {data.get("key"): data.text for data in element.iterfind("{*}data")}
        values |= {
            v.get("for", v.get("id")): v.get("value") for v in element.iterfind("*/{*}attvalue")
        }
        named = defaults | {names[key]: value for key, value in values.items() if key in names}
        own = {k: v for k, v in element.attrib.items() if k not in ("type", "directed")}
        drawn = {"label": (element.findtext("*/*/{*}NodeLabel") or "").strip() or None}  # By yEd.
        records.append({k: v for k, v in (drawn | named | own).items() if v is not None})
    return records
