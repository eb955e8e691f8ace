"""A search on any graph, as one frozen and checked value."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import as_graph
from lackwalk.graphs.vertices import (
    Weights,
    checked_weights,
    compact,
    marked_numbers,
    one_vertex,
    read_bit_strings,
)
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import STARTS, Outcome, Problem
from lackwalk.problems.marks import Marks, as_marks
from lackwalk.problems.variant import Variant


class LabelledOutcome(Outcome):
    """A vertex of a ``GraphSearch``: ``index`` is its number, ``label`` its label, and ``name``
    what its file calls it besides, if anything.
    """

    label: Hashable
    _text: str
    _stored: Any
    _key: str
    name: str | None

    def __str__(self) -> str:
        return self._text

    @property
    def key(self) -> str:
        return self._key

    def to_dict(self) -> dict[str, Any]:
        named = {"name": self.name} if self.name else {}
        return {**super().to_dict(), "label": self._stored, **named}


def _view(read: Callable[[GraphSearch], Any]) -> Any:
    return property(read)


def _start_label(search: GraphSearch) -> Hashable | None:
    return None if search.start_vertex is None else search.graph.label(search.start_vertex)


@dataclass(frozen=True, init=False)
class GraphSearch(Problem):
    """A search on any undirected graph, with a weighted loop at every vertex.

    Args:
        graph: One of :mod:`lackwalk.graphs`, a NetworkX or rustworkx graph, or a NumPy or SciPy
            adjacency matrix. The weights of its edges are ignored.
        marked: The labels of the marked vertices, or an ``Oracle`` on their numbers. A torus and a
            grid also take coordinates, as in ``[(4, 5)]``, and a hypercube bits, as in ``"0011"``.
        weights: The loop weights: one number, a sequence in the order of the vertices' numbers, or
            a mapping from labels. With k marks among N vertices, a vertex that is given none has
            k * degree / N (Rhodes and Wong, arXiv:2002.11227).
        start: ``"uniform"`` over the vertices, or ``"stationary"`` under the unmarked walk.
        negate: What the oracle negates at a mark: all its ``"arcs"``, or only its ``"loops"``
            (after Giri, arXiv:2503.04031). That is slower, but finds marks that lie side by side.
        start_at: The label of one vertex to start on, in place of ``start``.

    Its ``weights`` are then one number if all are equal, and otherwise a tuple.
    """

    graph: Graph
    marked: tuple[Hashable, ...] | Marks
    weights: Weights
    start: str
    # These arguments are fields so that dataclasses.replace passes them on. ``variant`` holds them.
    negate: str = field(default=_view(lambda search: search.variant.negate))
    start_at: Hashable | None = field(default=_view(_start_label))

    variant: Variant = field(init=False, repr=False)
    marks: tuple[Marks] = field(init=False, repr=False, compare=False)
    input_notes: tuple[str, ...] = field(init=False, repr=False, compare=False)
    # The one tunable parameter is a ``factor``, and ``weights`` is that times ``unscaled_weights``.
    factor: float = field(init=False, repr=False, compare=False)
    unscaled_weights: Weights = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        graph: Any,
        marked: Iterable[Hashable] | Hashable | Marks = (),
        weights: float | Iterable[float] | Mapping[Any, float] | None = None,
        start: str = "uniform",
        *,
        negate: str = "arcs",
        start_at: Hashable | None = None,
    ) -> None:
        graph = as_graph(graph)
        marked, marks_read = read_bit_strings(graph, marked)
        start_at, start_read = read_bit_strings(graph, start_at)
        marks = as_marks(marked, partial(marked_numbers, graph))
        self._set(
            graph=graph,
            marked=marks.as_given(graph.label),
            marks=(marks,),
            start=inputs.choice("start", start, STARTS),
            variant=Variant(
                negate=inputs.choice("negate", negate, ("arcs", "loops")),
                start_vertex=None if start_at is None else one_vertex(graph, "start_at", start_at),
            ),
            input_notes=(*filter(None, [graph.origin]), *graph.notes, *marks_read, *start_read),
        )
        if start_at is not None and self.start != "uniform":
            raise InputError("start_at", f"give one vertex or the {self.start} start, not both")
        usual = compact(self.counts[0] * graph.degrees() / graph.num_vertices)
        weights = usual if weights is None else checked_weights(graph, weights, usual)
        # No factor on weights of 0 would give loops, so such a walk scales the usual weights.
        self._set(weights=weights, unscaled_weights=weights or usual, factor=float(bool(weights)))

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
    def negates_loops(self) -> bool:
        return self.negate == "loops"

    @property
    def start_vertex(self) -> int | None:
        """The number of ``start_at``."""
        return self.variant.start_vertex

    @property
    def is_spreading(self) -> bool:
        return self.start_vertex is not None and not self.counts[0]

    def with_weight(self, weight: float) -> GraphSearch:
        """Return the same search with one weight for every loop."""
        return self._changed(weights=weight, unscaled_weights=weight, factor=1.0)

    def with_variant(self, **changes: Any) -> GraphSearch:
        """Return the same search with other fields of its variant, which are not checked."""
        return self._changed(variant=replace(self.variant, **changes))

    def describe_start(self) -> str:
        first = self.start_vertex
        return super().describe_start() if first is None else f"start at {self.graph.text(first)}"

    @property
    def num_arcs(self) -> int:
        return 2 * self.graph.num_edges + int(np.count_nonzero(self.weight_array()))

    @property
    def has_loops(self) -> bool:
        return self.weights != 0

    @property
    def parameters(self) -> dict[str, float]:
        return {"factor": self.factor}

    @property
    def usual_parameters(self) -> tuple[float]:
        return (1.0,)

    def weight_array(self) -> np.ndarray:
        """Return the weight of each vertex's loop."""
        return np.broadcast_to(self.weights, self.graph.num_vertices)

    def arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the tail and the head of each arc: by tail, then by head, but with each
        loop last.
        """
        degrees, looped = self.graph.degrees(), self.weight_array() > 0
        vertices = np.arange(self.graph.num_vertices)
        heads = np.insert(self.graph.neighbours(), np.cumsum(degrees)[looped], vertices[looped])
        return np.repeat(vertices, degrees + looped), heads

    def with_parameters(self, *values: float) -> GraphSearch:
        (factor,) = (inputs.weight("factor", value) for value in values)
        unscaled = np.asarray(self.unscaled_weights)
        inputs.weight("factor", factor * float(unscaled.max()))
        return self._changed(weights=compact(factor * unscaled), factor=factor)

    def with_marks(self, marks: Sequence[Marks]) -> GraphSearch:
        return self._changed(marked=marks[0].as_given(self.graph.label), marks=tuple(marks))

    def outcome(self, side: int, vertex: int | None, marked: bool) -> Outcome:
        assert vertex is not None  # No encoding of a graph groups its vertices.
        found, graph = LabelledOutcome(self.set_names[side], vertex, marked), self.graph
        found.label, found._text = graph.label(vertex), graph.text(vertex)
        found._stored, found._key = graph.stored_label(vertex), graph.label_text(vertex)
        found.name = graph.names[vertex] if graph.names else None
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
            **self.variant.to_dict(self.graph),
        }

    def rows(self) -> list[tuple[str, str]]:
        return [
            ("Graph", f"{self.name}, {self.describe_start()}"),
            (
                "Marked",
                self.describe_marks() + " (only their loops are negated)" * self.negates_loops,
            ),
            ("Weights", self.describe_weights()),
        ]
