"""Lists a graph whose edges have named attributes, as NetworkX's readers give it."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from lackwalk.graphs.formats.listing import Edge, Listing, check_counts
from lackwalk.graphs.formats.weight_column import attribute_columns

_NAME_KEYS = ("label", "name", "Label", "Name", "shared_name")
_OWN_KEYS = ("id", "key", "networkx_key")  # These only tell the edges apart.


def from_networkx(
    format: str,
    graph: Any,
    declared: Iterable[Hashable] | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> Listing:
    """List the graph that one of NetworkX's readers gave.

    Args:
        declared: The nodes that the file declared. NetworkX adds an edge's end in silence.
        defaults: The attributes of an edge that does not give its own.
    """
    check_counts(len(graph), graph.number_of_edges())
    known = set(graph if declared is None else declared)
    if stray := [node for node in graph if node not in known]:
        raise ValueError(f"an edge ends at {reprlib.repr(stray[0])}, which is no node")
    listed = list(graph.edges(data=True))
    edges = [Edge(one, other, directed=graph.is_directed()) for one, other, _ in listed]
    names = {
        node: str(name)
        for node, data in graph.nodes(data=True)
        if (name := next(filter(None, map(data.get, _NAME_KEYS)), None))
    }
    columns = attribute_columns([{**(defaults or {}), **data} for *_, data in listed])
    columns = [column for column in columns if column.title not in _OWN_KEYS]
    vertices = dict.fromkeys(graph, 0)
    return Listing(format, edges, vertices, names, columns=columns, has_attributes=True)


def with_directions(
    listing: Listing, directions: Iterable[bool | None], is_multigraph: bool
) -> Listing:
    """Give each edge the direction that its file declares.

    NetworkX is made to read every graph as directed, because it keeps the order of each edge's ends
    only then, and takes no mixture of directed and undirected edges.
    """
    pairs = zip(listing.edges, directions, strict=False)
    listing.edges = [edge._replace(directed=directed) for edge, directed in pairs]
    listing.is_multigraph = is_multigraph
    return listing
