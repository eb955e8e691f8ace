"""A search on any graph, as one frozen and checked value."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import as_graph
from lackwalk.graphs.vertices import Weights, checked_weights, compact, marked_numbers
from lackwalk.plumbing import inputs
from lackwalk.problems.base import STARTS, CheckedMarks, HiddenMarks, Outcome, Problem


class LabelledOutcome(Outcome):
    """A vertex of a ``GraphSearch``: ``index`` is its number, and ``label`` its label."""

    label: Hashable
    _text: str
    _stored: Any

    def __str__(self) -> str:
        return self._text

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "label": self._stored}


@dataclass(frozen=True, init=False)
class GraphSearch(Problem):
    """A search on any undirected graph, with a weighted loop at every vertex.

    Args:
        graph: One of :mod:`lackwalk.graphs`, a NetworkX or rustworkx graph, or a NumPy or SciPy
            adjacency matrix. The weights of its edges are ignored.
        marked: The labels of the marked vertices, or an ``Oracle`` on their numbers.
        weights: The loop weights: one number, a sequence in the order of the vertices' numbers, or
            a mapping from labels. With k marks among N vertices, a vertex that is given none has
            k * degree / N (Rhodes and Wong, arXiv:2002.11227).
        start: ``"uniform"`` over the vertices, or ``"stationary"`` under the unmarked walk.

    Its ``weights`` are then one number if all are equal, and otherwise a tuple.
    """

    graph: Graph
    marked: tuple[Hashable, ...] | HiddenMarks
    weights: Weights
    start: str

    def __init__(
        self,
        graph: Any,
        marked: Iterable[Hashable] | Hashable | HiddenMarks = (),
        weights: float | Iterable[float] | Mapping[Any, float] | None = None,
        start: str = "uniform",
    ) -> None:
        fields = vars(self)
        fields["graph"] = graph = as_graph(graph)
        self._set_marks(
            marked if isinstance(marked, HiddenMarks) else marked_numbers(graph, marked)
        )
        usual = compact(self.counts[0] * graph.degrees() / graph.num_vertices)
        fields["weights"] = usual if weights is None else checked_weights(graph, weights, usual)
        fields["start"] = inputs.choice("start", start, STARTS)
        # The dial is a factor on these weights. No factor would give loops to a walk without any.
        fields["_base"], fields["_factor"] = (self.weights, 1.0) if self.has_loops else (usual, 0.0)

    def _set_marks(self, marks: CheckedMarks) -> None:
        labels = tuple(map(self.graph.label, marks)) if isinstance(marks, tuple) else marks
        vars(self).update(marked=labels, _marks=marks)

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
    def marks(self) -> tuple[CheckedMarks]:
        return (vars(self)["_marks"],)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.graph.notes

    @property
    def num_arcs(self) -> int:
        return 2 * self.graph.num_edges + int(np.count_nonzero(self.weight_array()))

    @property
    def has_loops(self) -> bool:
        return self.weights != 0

    @property
    def dials(self) -> dict[str, float]:
        return {"factor": vars(self)["_factor"]}

    @property
    def usual_dials(self) -> tuple[float]:
        return (1.0,)

    def weight_array(self) -> np.ndarray:
        """The weight of each vertex's loop."""
        return np.broadcast_to(self.weights, self.graph.num_vertices)

    def arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """The tail and the head of each arc: by tail, then by head, but with each loop last."""
        degrees, looped = self.graph.degrees(), self.weight_array() > 0
        vertices = np.arange(self.graph.num_vertices)
        heads = np.insert(self.graph.neighbours(), np.cumsum(degrees)[looped], vertices[looped])
        return np.repeat(vertices, degrees + looped), heads

    def with_dials(self, *values: float) -> GraphSearch:
        (factor,) = (inputs.weight("factor", value) for value in values)
        scaled, base = copy(self), np.asarray(vars(self)["_base"])
        inputs.weight("factor", factor * float(base.max()))
        vars(scaled).update(weights=compact(factor * base), _factor=factor)
        return scaled

    def with_marks(self, marks: Sequence[CheckedMarks]) -> GraphSearch:
        other = copy(self)
        other._set_marks(*marks)
        return other

    def outcome(self, side: int, vertex: int | None, marked: bool) -> Outcome:
        assert vertex is not None  # No encoding of a graph groups its vertices.
        found, graph = LabelledOutcome(self.set_names[side], vertex, marked), self.graph
        found.label, found._text = graph.label(vertex), graph.text(vertex)
        found._stored = graph.stored_label(vertex)
        return found

    def describe_weights(self) -> str:
        if isinstance(self.weights, tuple):
            return f"l from {min(self.weights):.6g} to {max(self.weights):.6g}"
        return f"l = {self.weights:.6g}"

    def arc_names(self) -> list[str]:
        text = self.graph.text
        return [f"|{text(tail)},{text(head)}>" for tail, head in np.transpose(self.arcs()).tolist()]

    def summary(self) -> dict[str, object]:
        return {"graph": self.name, "vertices": self.sizes[0], "marks": self.counts[0]}

    def to_dict(self) -> dict[str, Any]:
        return {
            "graph": self.graph.to_json(),
            "marked": [self.graph.stored_label(vertex) for vertex in self.listed_marks(0)],
            "weights": list(self.weights) if isinstance(self.weights, tuple) else self.weights,
            "start": self.start,
        }

    def rows(self) -> list[tuple[str, str]]:
        return [
            ("Graph", f"{self.name}, {self.start} start"),
            ("Marked", self.describe_marks()),
            ("Weights", self.describe_weights()),
        ]
