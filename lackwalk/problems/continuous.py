"""A continuous-time walk as a value. ``lackwalk.ContinuousWalk`` fills in its defaults."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.graphs.families import Complete, Hypercube, Torus
from lackwalk.plumbing import symbols
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.marks import Marks
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.problems.parts.starts import Start
from lackwalk.problems.tunable import Tunable

MOST_SYNTHESISED = 128
LONGEST_FOURIER_AXIS = 2**16


@dataclass(frozen=True, init=False, eq=False)
class ContinuousProblem(GraphProblem, Tunable):
    """The evolution under H = -gamma M - P for some time, in ``slices`` equal steps.

    A *hop* is the evolution under -gamma M alone. With ``is_edge_by_edge``, a slice only
    approximates it: it takes half of the time on M's diagonal, then on the edges of each of
    ``edge_colours()`` in turn, and then all of those again in the opposite order.
    """

    graph: Graph
    marked: tuple[Hashable, ...] | Marks
    time: float
    gamma: float
    laplacian: bool
    start_at: Any = field(compare=False)
    edge_weights: bool = field(compare=False)
    tolerance: float

    _start: Start = field(init=False, repr=False)
    own_edge_weights: tuple[float, ...] | None = field(init=False, repr=False)
    # The diagonal of M, before any Laplacian's, or None if it is all 0.
    energies: tuple[float, ...] | None = field(init=False, repr=False)
    marks: tuple[Marks] = field(init=False, repr=False, compare=False)
    _input_notes: tuple[str, ...] = field(init=False, repr=False, compare=False)
    _has_given_slices: bool = field(default=False, init=False, repr=False, compare=False)

    is_edge_by_edge: bool = field(default=False, init=False, repr=False, compare=False)

    @property
    @abstractmethod
    def slices(self) -> int:
        """Into how many steps the time is cut."""

    def in_slices(self, slices: int) -> Self:
        """Return the same evolution, cut into so many slices."""
        return self._changed(slices=slices, _has_given_slices=True)

    def edge_by_edge(self, wanted: bool = True) -> Self:
        """Return the same evolution, in the slices of a circuit with a gate for each edge."""
        if wanted == self.is_edge_by_edge:
            return self
        other = self._changed(is_edge_by_edge=wanted, time=self.time, gamma=self.gamma)
        if not self._has_given_slices:
            vars(other).pop("slices", None)
        return other

    def __eq__(self, other: object) -> bool:
        """The default slices are slow to find, so they are compared only with given ones."""
        if not isinstance(other, ContinuousProblem) or self._value != other._value:
            return False
        has_given_slices = self._has_given_slices or other._has_given_slices
        return not has_given_slices or self.slices == other.slices

    def __hash__(self) -> int:
        return hash(self._value)

    @property
    def _value(self) -> tuple[object, ...]:
        return tuple(getattr(self, entry.name) for entry in fields(self) if entry.compare)

    @property
    def initial_state(self) -> Start:
        return self._start

    @property
    def has_structured_hop(self) -> bool:
        """Whether the hop has a circuit that needs no dense matrix."""
        if isinstance(self.graph, Torus):
            sides = self.graph.sides
            return all(side.bit_count() == 1 and side <= LONGEST_FOURIER_AXIS for side in sides)
        return isinstance(self.graph, Complete | CompleteBipartite | Hypercube)

    @property
    def has_circuit(self) -> bool:
        return self.has_structured_hop or self.graph.num_vertices <= MOST_SYNTHESISED

    @property
    def is_sliced(self) -> bool:
        has_marks = bool(self.has_oracle or self.counts[0])
        return self.is_edge_by_edge or (self.has_structured_hop and has_marks)

    @property
    def step_time(self) -> float:
        return self.time / self.slices

    def reach(self, steps: int) -> float:
        return 2 * self.gamma * self.step_time * steps

    @property
    def largest_strength(self) -> float:
        """The largest sum of the sizes of the entries in a row of M. Without weights, a degree."""
        if self.own_edge_weights is None:
            return self.graph.common_degree or int(self.graph.num_directions)
        degrees = self.graph.degrees()
        sums = np.add.reduceat(np.abs(self.own_edge_weights), np.cumsum(degrees) - degrees)
        return float((sums + np.abs(self.energies or 0)).max())

    @property
    def largest_phase(self) -> float:
        """A bound on the angle through which any eigenvector of H turns."""
        return self.time * (2 * self.gamma * self.largest_strength + 1)

    @property
    def rounding(self) -> float:
        return 4 * float(np.finfo(float).eps) * self.largest_phase

    @property
    def has_reference(self) -> bool:
        return bool(self.graph.complete_sets) or self.graph.is_listable

    def check_reference(self, steps: int = 0) -> None:
        self.check_bound()
        if not self.graph.complete_sets:
            super().check_reference(steps)

    @property
    def dimension(self) -> int:
        return self.graph.num_vertices

    @property
    def axes(self) -> dict[str, float]:
        return {"gamma": self.gamma}

    def check_tunable(self, argument: str) -> None:
        if not self.counts[0]:
            raise InputError("gamma", "with no mark there is no success to follow")

    def summary(self) -> dict[str, object]:
        matrix = "Laplacian" if self.laplacian else "adjacency"
        start = self._describe_start().removesuffix(" start")
        return {
            "graph": self.name,
            "vertices": self.sizes[0],
            "marks": self.counts[0],
            "start": start,
            "matrix": matrix,
        }

    def _symbols(self) -> set[Any]:
        return symbols.symbols_in(self.time) | symbols.symbols_in(self.gamma)

    def describe_walk(self) -> str:
        return f"gamma = {symbols.shown(self.gamma)}\n{self._describe_step()}"

    def _describe_step(self) -> str:
        matrix = "Laplacian" if self.laplacian else "adjacency matrix"
        return f"continuous time, by the {matrix}, for the time {symbols.shown(self.time)}"

    def rows(self) -> list[tuple[str, str]]:
        weighted = ", weighted" if self.edge_weights else ""
        return [
            ("Graph", f"{self.name}{weighted}, {self._describe_start()}"),
            ("Marked", self._describe_marks()),
            ("Walk", f"{self._describe_step()}, gamma = {symbols.shown(self.gamma)}"),
        ]

    @property
    def notes(self) -> tuple[str, ...]:
        if self.has_structured_hop or self.is_edge_by_edge or not self.has_circuit:
            return super().notes
        no_oracle = " It has the marks built in, and no oracle." if self.counts[0] else ""
        return (
            *super().notes,
            "On this graph, Qiskit synthesises the circuit from the evolution's dense matrix."
            + (no_oracle or " Such a circuit has no oracle."),
        )

    def to_dict(self) -> dict[str, Any]:
        self.check_bound()
        stored: dict[str, Any] = self._stored_graph_and_marks() | {"continuous": True}
        for vertex, energy in enumerate(self.energies or ()):
            stored["graph"]["edges"].append([vertex, vertex])
            stored["graph"]["weights"].append(energy)
        for name in ("time", "gamma", "laplacian", "tolerance", "slices"):
            stored[name] = getattr(self, name)
        if self.start_at is not None:
            stored["start_at"] = self._start.to_json(self.graph)["start_at"]
        return stored | ({"edge_weights": True} if self.edge_weights else {})
