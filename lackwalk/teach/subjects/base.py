"""What a lesson asks about its graph."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from lackwalk.circuits.choosing import encode
from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.encodings.registers import MarkedBit
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.coined import CoinedProblem
from lackwalk.teach.angles import Split, spread_splits
from lackwalk.validate.models import Model

_MOST_ARCS = 200


class Picture(NamedTuple):
    """The graph within the unit square.

    Attributes:
        vertices: For each, its ``name``, a ``short`` name, whether it is ``marked``, where it is
            ``at``, and the direction ``outward`` in which its loop points.
        arcs: The places of each arc's tail and head among the vertices.
        towards: For each arc that wraps around, the point outside the square that it leads to.
        weights: The weight of each arc, if the edges' weights count.
    """

    vertices: list[dict[str, Any]]
    arcs: list[tuple[int, int]]
    towards: dict[int, list[float]]
    weights: Sequence[float] = ()


class MarkConstant(NamedTuple):
    """The lines that define ``MARKED``, and those that turn it into the vertex's ``number``."""

    definition: list[str]
    numbering: list[str]


class Subject(ABC):
    is_bipartite: ClassVar[bool] = False
    most_vertices: ClassVar[int]

    def __init__(self, search: Any) -> None:
        self.search: CoinedProblem = search

    @property
    def is_small(self) -> bool:
        """Whether every arc can be shown."""
        return max(self.search.sizes) <= self.most_vertices and self.search.num_arcs <= _MOST_ARCS

    @property
    def default_encoding(self) -> str:
        return encode(self.search).name

    @property
    def graph_name(self) -> str:
        """What a lesson calls the graph."""
        return self.search.name

    def weighted_edges(self) -> list[tuple[str, str, float]]:
        """Return the ends and the weight of each edge, if the weights count."""
        return []

    @property
    def gets_spreading_lesson(self) -> bool:
        return False

    @property
    def vertices_are_alike(self) -> bool:
        """Whether the search does just as well for any one mark in the same set."""
        return False

    def check_has_lesson(self, encoding: Encoding) -> None:
        """Refuse a walk that no lesson is true of, by the argument that makes it so."""
        if encoding.is_one_hot:
            raise InputError("encoding", "one-hot has no lesson; the third tutorial begins with it")

    @property
    @abstractmethod
    def has_default_weights(self) -> bool: ...

    @abstractmethod
    def loop_splits(self) -> list[Split]:
        """Return a vertex's edges against its loop: for each set, or for a graph's first mark."""

    def side_split(self) -> Split | None:
        """Return how X and Y share the start state."""
        return None

    @abstractmethod
    def spread_sizes(self, encoding: Encoding) -> list[int]:
        """Return each n for which |s_u> holds the uniform superposition |+n>."""

    def neighbour_splits(self, encoding: Encoding) -> dict[str, Any] | None:
        """Describe the gates of one vertex of a network, each with the arcs that it tells apart."""
        return None

    def all_splits(self, encoding: Encoding) -> list[Split]:
        """Return every angle that a program can give as a formula."""
        splits = [*self.loop_splits(), *filter(None, [self.side_split()])]
        splits += [split for size in self.spread_sizes(encoding) for split in spread_splits(size)]
        for name, index in zip(self.search.set_names, encoding.indices, strict=True):
            if isinstance(index, MarkedBit):
                shares = index.size - index.count, index.count
                splits.append(Split(f"marks_{name.lower()}", f"the marks of {name}", *shares))
        return splits

    @abstractmethod
    def picture(self, model: Model) -> Picture: ...

    def arc_names(self) -> Sequence[str]:
        """Return the arcs' names, each short enough for a cell of a table."""
        return self.search.arc_names()

    def arc_labels(self, model: Model) -> Sequence[str]:
        """Return the model's labels, with names that are short enough for the axis of a matrix."""
        return model.labels()

    @abstractmethod
    def reading(self, encoding: Encoding) -> list[str]:
        """Return the lines of a program that turn measured ``bits`` into a vertex's name."""

    @abstractmethod
    def mark_constant(self, vertex: int, size: int) -> MarkConstant:
        """Return the lines that let a student name the mark in any way that we print or take."""

    def onto_negated_state(self, walk: Walk) -> list[Op]:
        """Return gates that take a walker, from 0 in its coin, to a state that a mark negates."""
        return []
