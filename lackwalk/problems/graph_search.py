"""A search on any graph, as one frozen and checked value."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import as_graph
from lackwalk.graphs.network import WEIGHTS_IGNORED
from lackwalk.graphs.vertices import (
    Weights,
    checked_weights,
    compact,
    marked_numbers,
    read_bit_strings,
)
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems import coins
from lackwalk.problems.base import STARTS, Outcome, Problem
from lackwalk.problems.marks import Marks, as_marks
from lackwalk.problems.variant import Variant, directions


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
    """A walk on any undirected graph, by default a search with a weighted loop at every vertex.

    The value is frozen. Whatever takes a ``Search`` takes a ``GraphSearch`` too, unless it is about
    the paper's complete bipartite graphs. ``coin``, ``shift`` and ``coin_state`` need a cycle, a
    torus or a hypercube. On the first two, direction 2a is +1 along axis a and direction 2a + 1 is
    -1. On a hypercube, direction j flips bit j.

    Args:
        graph: One of :mod:`lackwalk.graphs` or its name, a NetworkX or rustworkx graph, or a NumPy
            or SciPy adjacency matrix.
        marked: The labels of the marked vertices, or an ``Oracle`` on their numbers. A torus and a
            grid also take coordinates, as in ``[(4, 5)]``, and a hypercube bits, as in ``"0011"``.
        weights: The loop weights: one number, a sequence in the order of the vertices' numbers, or
            a mapping from labels. With k marks among N vertices, a vertex that is given none has
            k * degree / N (Rhodes and Wong, arXiv:2002.11227). The attribute of this name is one
            number if all are equal, and otherwise a tuple.
        start: ``"uniform"`` over the vertices, or ``"stationary"`` under the unmarked walk.
        negate: What the oracle negates at a mark: all its ``"arcs"``, or only its ``"loops"``
            (after Giri, arXiv:2503.04031). That is slower, but finds marks that lie side by side.
        start_at: The label of one vertex to start on, in place of ``start``.
        coin: ``"grover"``, ``"hadamard"``, ``"fourier"``, a unitary matrix with one row for each
            direction, or a Qiskit circuit or gate. Any coin but Grover's means no loops.
        shift: ``"flip-flop"``, after which the walker faces back, or ``"moving"``, which keeps its
            direction. The default is flip-flop for Grover's coin, and moving for any other.
        coin_state: The amplitude of each direction at the start, which is normalised for you. With
            loops, that of the loop may follow. By default the directions are in their uniform
            superposition, beside the loop's share by its weight.
        edge_weights: Walk by the weights that the graph's edges carry. A vertex's degree then
            becomes its *strength*, which is the sum of its edges' weights.

    Example:
        >>> GraphSearch("torus:16x16", marked=[37]).weights
        0.015625
        >>> walker = GraphSearch("cycle:8", coin="hadamard", coin_state=(1, 0), start_at=0)
        >>> run(walker, steps=3).vertex_probabilities().round(3).tolist()
        [0.0, 0.625, 0.0, 0.125, 0.0, 0.125, 0.0, 0.125]
    """

    graph: Graph
    marked: tuple[Hashable, ...] | Marks
    weights: Weights
    start: str
    # These arguments are fields so that dataclasses.replace passes them on. ``variant`` holds them.
    negate: str = field(default=_view(lambda search: search.variant.negate))
    start_at: Hashable | None = field(default=_view(_start_label))
    coin: coins.Coin = field(default=_view(lambda search: search.variant.coin))
    shift: str = field(default=_view(lambda search: search.variant.shift))
    coin_state: coins.Amplitudes | None = field(
        default=_view(lambda search: search.variant.coin_state)
    )
    edge_weights: bool = field(default=_view(lambda search: bool(search.variant.edge_weights)))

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
        coin: Any = "grover",
        shift: str | None = None,
        coin_state: Iterable[complex] | str | None = None,
        edge_weights: bool = False,
    ) -> None:
        graph = as_graph(graph)
        marked, marks_read = read_bit_strings(graph, marked)
        start_at, start_read = read_bit_strings(graph, start_at)
        marks = as_marks(marked, partial(marked_numbers, graph))
        graph_notes = (note for note in graph.notes if not edge_weights or note != WEIGHTS_IGNORED)
        self._set(
            graph=graph,
            marked=marks.as_given(graph.label),
            marks=(marks,),
            start=inputs.choice("start", start, STARTS),
            variant=Variant.checked(
                graph,
                negate=negate,
                start_at=start_at,
                coin=coin,
                shift=shift,
                edge_weights=edge_weights,
            ),
            input_notes=(
                *filter(None, [graph.origin, getattr(weights, "note", "")]),
                *graph_notes,
                *marks_read,
                *start_read,
            ),
        )
        if start_at is not None and self.start != "uniform":
            raise InputError("start_at", f"give one vertex or the {self.start} start, not both")
        self._set_weights(weights)
        if coin_state is not None:
            everywhere = bool(self.weight_array().all())
            state = coins.read_coin_state(coin_state, directions(graph, "coin_state"), everywhere)
            self._set(variant=replace(self.variant, coin_state=state))

    def _set_weights(self, given: Any) -> None:
        strengths, takes_loops = self.strengths(), self.coin == "grover"
        if not (usable := (strengths > 0) & np.isfinite(strengths)).all():
            vertex = int(usable.argmin())
            raise InputError(
                "edge_weights",
                f"the weights of the edges at vertex {self.graph.text(vertex)} add up to "
                f"{strengths[vertex]:g}",
            )
        usual = compact(takes_loops * self.counts[0] * strengths / self.graph.num_vertices)
        weights = usual if given is None else checked_weights(self.graph, given, usual)
        if not takes_loops and (weights or self.negates_loops):
            raise InputError("weights" if weights else "negate", "only Grover's coin has loops")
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
        return not self.counts[0] and (self.start_vertex is not None or not self.has_usual_step)

    @property
    def has_usual_step(self) -> bool:
        return not self.variant.uses_directions

    @property
    def has_short_ends(self) -> bool:
        return (self.negate, self.coin, self.coin_state) == ("arcs", "grover", None)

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

    def edge_weight_array(self) -> np.ndarray:
        """Return the weight of the edge to each of the graph's ``neighbours()``."""
        return np.broadcast_to(self.variant.edge_weights or 1.0, 2 * self.graph.num_edges)

    def strengths(self) -> np.ndarray:
        """Return the sum of the weights of each vertex's edges.

        Without weights, that is its degree.
        """
        degrees = self.graph.degrees()
        if not self.edge_weights:
            return degrees
        return np.add.reduceat(self.edge_weight_array(), np.cumsum(degrees) - degrees)

    def arc_weights(self) -> np.ndarray:
        """Return the weight of each of ``arcs()``, whether it is an edge or a loop."""
        loops = self.weight_array()
        ends = np.cumsum(self.graph.degrees())
        return np.insert(self.edge_weight_array(), ends[loops > 0], loops[loops > 0])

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
        scaled = self._changed(weights=compact(factor * unscaled), factor=factor)
        if self.coin_state and not scaled.has_loops:  # The loop's amplitude goes with the loop.
            on_edges = self.coin_state[: directions(self.graph, "coin_state")]
            return scaled.with_variant(
                coin_state=coins.normalised(on_edges) if any(on_edges) else None
            )
        return scaled

    def check_tunable(self, argument: str) -> None:
        if self.coin != "grover":
            raise InputError(argument, "only Grover's coin has loops whose weights could be varied")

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
        first, variant = self.start_vertex, self.variant.to_dict(self.graph)
        if self.coin_state:
            variant["coin_state"] = f"({' '.join(map(str, variant['coin_state']))})"
        return {
            "graph": self.name,
            "vertices": self.sizes[0],
            "marks": self.counts[0],
            "start": self.start if first is None else f"vertex {self.graph.text(first)}",
            **{key: value for key, value in variant.items() if key not in ("graph", "start_at")},
        }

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
            ("Graph", f"{self.name}{', weighted' * self.edge_weights}, {self.describe_start()}"),
            (
                "Marked",
                self.describe_marks() + " (only their loops are negated)" * self.negates_loops,
            ),
            ("Weights", self.describe_weights()),
            *([] if self.has_usual_step else [("Walk", self.variant.describe_coin())]),
        ]
