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
    directed, listed = graph.is_directed(), list(graph.edges(data=True))
    edges = [
        Edge(one, other, directed=directed, undirected=not directed) for one, other, _ in listed
    ]
    names = {
        node: str(name)
        for node, data in graph.nodes(data=True)
        if (name := next(filter(None, map(data.get, _NAME_KEYS)), None))
    }
    columns = attribute_columns([{**(defaults or {}), **data} for *_, data in listed])
    columns = [column for column in columns if column.title not in _OWN_KEYS]
    vertices = dict.fromkeys(graph, 0)
    return Listing(format, edges, vertices, names, columns=columns, has_attributes=True)


def with_directions(listing: Listing, is_directed: bool, is_multigraph: bool) -> Listing:
    """Say what its file declares of a graph that was read as directed, to keep each edge's order.

    Unless the file declares a multigraph, an edge that it lists both ways is still one edge.
    """
    undirected = is_multigraph and not is_directed
    listing.edges = [e._replace(directed=is_directed, undirected=undirected) for e in listing.edges]
    return listing
