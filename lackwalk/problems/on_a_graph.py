"""What every problem on one graph shares, whatever kind of walk it is."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any, Self

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.vertices import marked_numbers, read_bit_strings
from lackwalk.plumbing import limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Outcome, Problem
from lackwalk.problems.marks import Marks, as_marks
from lackwalk.problems.parts.numbers import as_json
from lackwalk.problems.parts.starts import Start

# What a stored problem means where it lacks these keys.
STORED_DEFAULTS = {"negate": "arcs", "edge_weights": False}


class LabelledOutcome(Outcome):
    """A vertex of a graph: ``index`` is its number, ``label`` its label, and ``name``
    what its file calls it besides, if anything.
    """

    label: Hashable
    _text: str
    _stored: Any
    _key: str
    name: str | None

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Outcome(label={self.label!r}, index={self.index}, marked={self.marked})"

    @property
    def key(self) -> str:
        return self._key

    def to_dict(self) -> dict[str, Any]:
        named = {"name": self.name} if self.name else {}
        return {**super().to_dict(), "label": self._stored, **named}


class GraphProblem(Problem):
    """A problem whose vertices are the one set ``V``, and may have labels.

    Attributes:
        edge_weights: Whether the walk goes by the weights of the graph's edges.
        own_edge_weights: If so, those weights, in the order of the graph's ``neighbours()``. Graphs
            with the same edges are equal, so this is what tells two such problems apart.
    """

    graph: Graph
    marked: Any
    edge_weights: bool
    own_edge_weights: tuple[float, ...] | None
    _arguments: dict[str, Any]

    def with_stored_defaults(self) -> Iterator[Self]:
        """Yield what the same arguments mean to a stored file that lacks some of their keys.

        There, no ``negate`` is the ordinary oracle, and no ``edge_weights`` is a walk without them.
        """
        given = self._arguments
        left_out = {
            key: value for key, value in STORED_DEFAULTS.items() if given.get(key, 0) is None
        }
        if left_out and type(self)(**given) == self:
            for count in range(1, len(left_out) + 1):
                for changes in combinations(left_out.items(), count):
                    with suppress(InputError):
                        yield type(self)(**(given | dict(changes)))

    def _set_graph(
        self, graph: Graph, marked: Any, weights: np.ndarray | None, *notes: str
    ) -> None:
        """Set the graph and the marks. ``weights`` are those of the edges, if they count."""
        marked, marks_read = read_bit_strings(graph, marked)
        marks = as_marks(marked, partial(marked_numbers, graph))
        self._set(
            graph=graph,
            marked=marks.as_given(graph.label),
            marks=(marks,),
            own_edge_weights=None if weights is None else tuple(weights.tolist()),
            _input_notes=tuple(filter(None, [graph.origin, *graph.notes, *marks_read, *notes])),
        )

    @property
    def name(self) -> str:
        return self.graph.name

    @property
    def set_names(self) -> tuple[str]:
        return ("V",)

    @property
    def sizes(self) -> tuple[int]:
        return (self.graph.num_vertices,)

    @property
    @abstractmethod
    def initial_state(self) -> Start: ...

    @property
    def start_vertex(self) -> int | None:
        """The number of the vertex on which the walker starts, if there is just one."""
        return self.initial_state.vertex

    @property
    def has_reference(self) -> bool:
        return self.graph.is_listable

    def check_reference(self, steps: int = 0) -> None:
        self.check_bound()
        self.graph.check_listable()
        limits.check_reference_work(steps, self.dimension)

    def reach(self, steps: int) -> float:
        """Return how far the front of the walk moves along a line in so many steps."""
        return steps

    def _describe_start(self) -> str:
        return self.initial_state.describe(self.graph)

    def with_marks(self, marks: Sequence[Marks]) -> Self:
        return self._changed(marked=marks[0].as_given(self.graph.label), marks=tuple(marks))

    def outcome(self, side: int, vertex: int | None, marked: bool) -> Outcome:
        assert vertex is not None  # No encoding of a graph groups its vertices.
        found, graph = LabelledOutcome(self.set_names[side], vertex, marked), self.graph
        found.label, found._text = graph.label(vertex), graph.text(vertex)
        found._stored, found._key = graph.stored_label(vertex), graph.label_text(vertex)
        found.name = graph.names[vertex] if graph.names else None
        return found

    def _stored_graph_and_marks(self) -> dict[str, Any]:
        graph = self.graph.to_json()
        if self.own_edge_weights and isinstance(graph, dict):
            arcs = np.column_stack([self.graph.tails(), self.graph.neighbours()])
            stored = self._stored_arcs(arcs)
            weights = np.array(self.own_edge_weights)[stored]
            graph |= {"edges": arcs[stored].tolist(), "weights": as_json(weights.tolist())}
        marked = [self.graph.stored_label(vertex) for vertex in self.listed_marks(0)]
        return {"graph": graph, "marked": marked}

    def _stored_arcs(self, arcs: np.ndarray) -> np.ndarray:
        """Say which arcs are stored with their weights. One of each edge's two is enough."""
        return arcs[:, 0] < arcs[:, 1]
