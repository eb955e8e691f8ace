"""A graph as a file lists it, before anything is checked or dropped."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lackwalk.graphs.network import MAX_EDGES, check_size
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.tables.columns import Column

# How formats say whether an edge is directed. In GEXF, a "mutual" edge goes both ways.
DIRECTION_WORDS = dict.fromkeys(("directed", "true", "1"), True) | dict.fromkeys(
    ("undirected", "mutual", "false", "0"), False
)


class Edge(NamedTuple):
    """An edge as it is listed.

    Attributes:
        line: Its line, or 0 where that is not known.
        weight: As the file has it, in a format that has a fixed place for weights.
        directed: True if the file says that it goes one way, and False if both ways. Most tables
            say neither.
    """

    one: Hashable
    other: Hashable
    line: int = 0
    weight: Any = None
    directed: bool | None = None


@dataclass
class Listing:
    """What a reader found.

    Attributes:
        format: In words, with its article.
        vertices: Those that are declared, with or without an edge, each with its line.
        names: By id, what the file calls a vertex.
        set_aside: Lines that are no part of the graph, in words.
        is_multigraph: Whether an undirected edge that is also listed backwards is a further edge.
        is_matrix: Whether the edges are the entries of a square matrix.
        called_directed: Whether only a comment says so. Directions are then dropped with a note.
        columns: What else the file says of each edge. One of them may be the weights.
        has_attributes: Whether those are the edges' attributes, and not a table's columns.
        weight_refusal: Why the file's numbers are no weights, if they are not.
    """

    format: str
    edges: list[Edge]
    vertices: dict[Hashable, int] = field(default_factory=dict)
    names: dict[Hashable, str] = field(default_factory=dict)
    set_aside: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_multigraph: bool = False
    is_matrix: bool = False
    called_directed: bool = False
    columns: list[Column] = field(default_factory=list)
    has_attributes: bool = False
    weight_refusal: str = ""

    def take_directions_from_columns(self) -> None:
        """Use a column that says which edges are directed, such as Gephi's ``Type``."""
        for column in self.columns:
            words = {cell.lower() for cell in column.cells} - {""}
            says_so = column.title.lower() == "directed" or words & {"directed", "undirected"}
            if says_so and words <= DIRECTION_WORDS.keys():
                self.edges = [
                    edge._replace(directed=DIRECTION_WORDS.get(cell.lower(), edge.directed))
                    for edge, cell in zip(self.edges, column.cells, strict=True)
                ]
                self.columns = [other for other in self.columns if other is not column]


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


def numbered_edge(
    line: int, words: Sequence[str], vertices: int, directed: bool | None = None
) -> Edge:
    """Read two vertices from 1 to ``vertices``, and perhaps a weight."""
    one, other = ends = whole_numbers(line, words, 2)
    if stray := [end for end in ends if not 1 <= end <= vertices]:
        raise ValueError(f"line {line}: an edge ends at {stray[0]}, which is no vertex")
    return Edge(one, other, line, words[2] if words[2:] else None, directed)
