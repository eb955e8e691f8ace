"""A graph as a file lists it, before anything is checked or dropped."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from math import nan
from typing import Any, NamedTuple

from lackwalk.graphs.network import MAX_EDGES, check_size
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.tables import real_number

_NAME_KEYS = ("label", "name", "Label", "Name", "shared_name")


class Edge(NamedTuple):
    """``line`` is 0 where it is not known. ``weight`` is as the file has it, or None."""

    one: Hashable
    other: Hashable
    line: int = 0
    weight: Any = None
    directed: bool = False

    @property
    def numeric_weight(self) -> float:
        """NaN for a weight that is missing, or is no number."""
        return as_weight(self.weight)


@dataclass
class Listing:
    """What a reader found.

    Attributes:
        format: In words, with its article.
        vertices: Those that are declared, with or without an edge, each with its line.
        names: By id, what the file calls a vertex.
        set_aside: Lines that are no part of the graph, in words.
        called_directed: Whether only a comment says so. Directions are then dropped with a note.
    """

    format: str
    edges: list[Edge]
    vertices: dict[Hashable, int] = field(default_factory=dict)
    names: dict[Hashable, str] = field(default_factory=dict)
    set_aside: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    called_directed: bool = False


def from_networkx(format: str, graph: Any, declared: Iterable[Hashable] | None = None) -> Listing:
    """List the graph that one of NetworkX's readers gave.

    NetworkX adds an edge's end in silence, so pass the nodes that the file ``declared``.
    """
    check_counts(len(graph), graph.number_of_edges())
    known = set(graph if declared is None else declared)
    if stray := [node for node in graph if node not in known]:
        raise ValueError(f"an edge ends at {reprlib.repr(stray[0])}, which is no node")
    directed = graph.is_directed()
    edges = [Edge(u, v, 0, weight, directed) for u, v, weight in weighted_edges(graph)]
    names = {
        node: str(name)
        for node, data in graph.nodes(data=True)
        if (name := next(filter(None, map(data.get, _NAME_KEYS)), None))
    }
    return Listing(format, edges, dict.fromkeys(graph, 0), names)


def weighted_edges(graph: Any) -> list[tuple[Hashable, Hashable, Any]]:
    """List a NetworkX graph's edges, each with its ``weight`` or ``value``, or None."""
    default = graph.graph.get("edge_default", {}).get("weight")  # GraphML's.
    edges = graph.edges(data=True)
    return [(u, v, data.get("weight", data.get("value", default))) for u, v, data in edges]


def check_counts(vertices: int, entries: int) -> None:
    """Refuse a file by the sizes that it states. It may list each edge both ways."""
    check_size(entries // 2)
    if vertices > 2 * MAX_EDGES:
        raise ValueError(f"it has more than the limit of {2 * MAX_EDGES:,} vertices")


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """Return those that are not empty, stripped."""
    lines = (line.strip() for line in text.split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line]


def whole_numbers(line: int, words: Sequence[str], count: int) -> list[int]:
    """Return the first ``count`` words of a line."""
    if len(words) < count or not all(w.isdecimal() and len(w) < 19 for w in words[:count]):
        raise ValueError(f"line {line}: expected {counted(count, 'whole number')}")
    return [int(word) for word in words[:count]]


def numbered_edge(line: int, words: Sequence[str], vertices: int, directed: bool = False) -> Edge:
    """Read two vertices from 1 to ``vertices``, and perhaps a weight."""
    one, other = ends = whole_numbers(line, words, 2)
    if stray := [end for end in ends if not 1 <= end <= vertices]:
        raise ValueError(f"line {line}: an edge ends at {stray[0]}, which is no vertex")
    return Edge(one, other, line, words[2] if words[2:] else None, directed)


def as_weight(value: Any) -> float:
    """Return the number that a value stands for, or NaN."""
    try:
        return real_number(value) if isinstance(value, str) else float(value)
    except (TypeError, ValueError, OverflowError):
        return nan
