"""Takes a graph from whichever library the user has it in."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from numbers import Number
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.listed_weights import ListedWeights, by_columns, without_rounding
from lackwalk.graphs.named import named_graph
from lackwalk.graphs.network import Network, check_size, from_json
from lackwalk.plumbing.inputs import InputError

_DIRECTED = "it is directed; for Szegedy's walk on it, give directed=True"


class DirectedGraphError(InputError):
    """The graph is directed, and an undirected one was asked for."""


def as_graph(graph: Any, directed: bool = False) -> Graph:
    """Convert a family or its name, a NetworkX or rustworkx graph, an adjacency matrix, or stored
    JSON.
    """
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str):
        return named_graph(graph)
    if hasattr(graph, "is_directed") and hasattr(graph, "number_of_edges"):
        return from_networkx(graph, directed)
    if hasattr(graph, "node_indices"):
        return _from_rustworkx(graph, directed)
    if directed and isinstance(graph, list):
        graph = np.array(graph)
    if isinstance(graph, np.ndarray) or hasattr(graph, "tocoo"):
        return _from_matrix(graph, directed)
    if isinstance(graph, Mapping) and set(graph) - {"names", "weights"} == {"labels", "edges"}:
        labels, weights = map(from_json, graph["labels"]), _listed(graph.get("weights", [None]))
        return Network(labels, graph["edges"], (), graph.get("names"), weights, directed)
    raise TypeError(
        "graph: must be one of lackwalk.graphs, a NetworkX or rustworkx graph, or a NumPy or "
        f"SciPy adjacency matrix, not {type(graph).__name__}"
    )


def from_networkx(graph: Any, directed: bool = False) -> Network:
    if not directed and not all(graph.has_edge(v, u) for u, v in graph.edges()):
        raise DirectedGraphError("graph", _DIRECTED)
    check_size(graph.number_of_edges() // (1 + graph.is_directed()))
    place = {label: number for number, label in enumerate(graph)}
    edges = list(graph.edges(data=True))
    pairs = [(place[one], place[other]) for one, other, _ in edges]
    default = graph.graph.get("edge_default", {}).get("weight")  # From a GraphML file.
    name = _weight_attribute({name for *_, data in edges for name in data})
    values = [data.get(name, default) for *_, data in edges]
    weights = _listed(values, undirected=not graph.is_directed(), one_way=graph.is_directed())
    return Network(place, pairs, weights=weights, directed=directed)


def _from_rustworkx(graph: Any, directed: bool) -> Network:
    """Convert a graph of rustworkx.

    The labels are its nodes' payloads if those tell them apart, or else its indices.
    """
    is_directed = hasattr(graph, "in_degree")
    if is_directed and not (directed or graph.is_symmetric()):
        raise DirectedGraphError("graph", _DIRECTED)
    check_size(graph.num_edges())
    place = {index: number for number, index in enumerate(graph.node_indices())}
    payloads = [graph[index] for index in place]
    distinct = {each for each in payloads if each is not None and isinstance(each, Hashable)}
    # A payload is a weight if it is a number, or a dict that names one.
    carried = [{"weight": each} if isinstance(each, Number) else each for each in graph.edges()]
    attributes = [each if isinstance(each, dict) else {} for each in carried]
    name = _weight_attribute({name for each in attributes for name in each})
    pairs = [(place[one], place[other]) for one, other in graph.edge_list()]
    labels = payloads if len(distinct) == len(place) else place
    listed = _listed([each.get(name) for each in attributes], undirected=not is_directed)
    return Network(labels, pairs, weights=listed, directed=directed)


def _from_matrix(matrix: Any, directed: bool) -> Network:
    from scipy import sparse

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biufc":
        raise InputError(
            "graph", f"an adjacency matrix is square, and of numbers, not {matrix.shape}"
        )
    check_size(max(matrix.shape[0], int((matrix != 0).sum())) // 2)
    entries = sparse.csr_array(matrix, dtype=complex if matrix.dtype.kind == "c" else float)
    if not np.isfinite(entries.data).all():
        raise InputError("graph", "its adjacency matrix holds NaN or infinity")
    entries = sparse.csr_array(
        (without_rounding(entries.data), entries.indices, entries.indptr), entries.shape
    )
    joined = entries != 0
    if not directed and (joined != joined.T).nnz:
        raise DirectedGraphError("graph", f"its matrix is not symmetric: {_DIRECTED}")
    ends = joined.nonzero()
    weights = entries[ends] if joined.nnz else np.zeros(0)
    size, pairs = matrix.shape[0], np.transpose(ends)
    refusal = by_columns(pairs, weights, size)
    listed = ListedWeights(weights, refusal=refusal, one_way=True, are_stated=True)
    return Network(range(size), pairs, weights=listed, directed=directed)


def _weight_attribute(names: set[Any]) -> str:
    """Return the attribute that is named for a weight. ``value`` is GML's word for it."""
    named = sorted(name for name in names if "weight" in str(name).lower())
    if "weight" not in named and len(named) > 1:
        raise InputError("graph", f"{' or '.join(named)} could be the weight; call one weight")
    return "weight" if "weight" in named else next(iter(named), "value")


def _listed(values: list[Any], **directions: Any) -> ListedWeights:
    """None stands for an edge that has no weight."""
    are_stated = any(value is not None for value in values)
    return ListedWeights([*map(_as_weight, values)], are_stated=are_stated, **directions)


def _as_weight(value: Any) -> complex:
    """Return the number that a value stands for, or NaN."""
    try:
        number = complex(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
    return number if number.imag else number.real
