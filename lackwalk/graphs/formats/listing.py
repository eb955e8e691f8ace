"""A graph as a file lists it, before anything is checked or dropped."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lackwalk.graphs.listed_weights import without_rounding
from lackwalk.graphs.network import MAX_EDGES, check_size
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.tables.columns import Column

# How formats say whether an edge is directed. In GEXF, a "mutual" edge goes both ways.
DIRECTION_WORDS = dict.fromkeys(("directed", "true", "1"), True) | dict.fromkeys(
    ("undirected", "mutual", "false", "0"), False
)


_NAME_KEYS = ("label", "name", "Label", "Name", "shared_name")
_OWN_KEYS = ("source", "target", "id", "key", "networkx_key")  # These only tell the edges apart.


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
        weight_place: The column that holds the weights if it has no title.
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
    weight_place: int | None = None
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


def of_records(
    format: str,
    nodes: Sequence[Mapping[str, Any]],
    edges: Sequence[Mapping[str, Any]],
    directions: Sequence[bool | None],
    is_multigraph: bool,
) -> Listing:
    """List nodes that have an ``id``, and edges that have a ``source`` and a ``target``."""
    check_counts(len(nodes), len(edges))
    pairs = zip(edges, directions, strict=True)
    listed = [Edge(edge["source"], edge["target"], directed=way) for edge, way in pairs]
    names = {n["id"]: next((str(n[key]) for key in _NAME_KEYS if n.get(key)), "") for n in nodes}
    if names and (stray := [end for edge in listed for end in edge[:2] if end not in names]):
        raise ValueError(f"an edge ends at {reprlib.repr(stray[0])}, which is no node")
    listing = Listing(
        format, listed, dict.fromkeys(names, 0), {k: v for k, v in names.items() if v}
    )
    listing.columns = [each for each in attribute_columns(edges) if each.title not in _OWN_KEYS]
    listing.is_multigraph, listing.has_attributes = is_multigraph, True
    return listing


def of_matrix(
    matrix: Any, lines: Sequence[int] = (), names: Sequence[str] = (), first_label: int = 0
) -> Listing:
    """List a matrix's entries. Unless it is square, its rows and its columns are two sets."""
    from scipy import sparse  # Planning must start quickly, and seldom comes here.

    entries, (height, width) = sparse.coo_array(matrix), matrix.shape
    check_counts(0, entries.nnz)
    tails: Sequence[Hashable] = [*(names or range(first_label, first_label + width))]
    heads, lines = tails, lines or [0] * height
    if not (is_square := height == width):
        tails, heads = [f"r{at + 1}" for at in range(height)], [f"c{at + 1}" for at in range(width)]
    found = zip(
        entries.row, entries.col, without_rounding(entries.data + 0.0).tolist(), strict=True
    )
    edges = [Edge(tails[u], heads[v], lines[u], entry, is_square) for u, v, entry in found if entry]
    vertices = dict.fromkeys(heads, 0) | dict(zip(tails, lines, strict=True))
    notes = ["The rows are the vertices r1, r2, ..., and the columns c1, c2, ..."] * (not is_square)
    return Listing("an adjacency matrix", edges, vertices, notes=notes, is_matrix=is_square)


def attribute_columns(
    records: Sequence[Mapping[str, Any]], lines: Sequence[int] = ()
) -> list[Column]:
    """Make a column of each attribute that any edge has."""
    names = dict.fromkeys(name for each in records for name in each)
    if len(names) * len(records) > 50 * sum(map(len, records)) + 10**6:
        raise ValueError(f"its edges have {len(names):,} different attributes")
    lines = lines or [0] * len(records)
    return [
        Column(str(name), [as_cell(each.get(name)) for each in records], lines) for name in names
    ]


def as_cell(value: Any) -> str:
    """Return a value as a table would hold it."""
    return "" if value is None else str(value).strip()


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
