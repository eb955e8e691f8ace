"""The states in which a walk may start."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.problems.parts.base import Part
from lackwalk.problems.parts.coins import Coin
from lackwalk.problems.parts.numbers import (
    Amplitudes,
    as_json,
    as_text,
    normalised,
    normalised_rows,
)


@dataclass(frozen=True)
class Start(Part):
    """The state of a walk before its first step.

    Attributes:
        suits_any_encoding: Whether its gates assume no register for the vertex or the direction.
        oracle_calls: How often preparing it calls the oracle.
    """

    suits_any_encoding: ClassVar[bool] = False
    oracle_calls: ClassVar[int] = 0

    def is_kept_by(self, coin: Coin) -> bool:
        """Return whether the coin leaves this state alone."""
        return False

    @property
    def treats_directions_alike(self) -> bool:
        """Whether it needs no numbering of a vertex's arcs."""
        return False

    @property
    def covers_the_graph(self) -> bool:
        """Whether the walker starts on every vertex, as a search does."""
        return False

    @property
    def vertex(self) -> int | None:
        """The one vertex on which the walker starts, if there is just one."""
        return None

    def without_loops(self, graph: Graph) -> Start:
        """Return the start of the same walk once its loops are gone."""
        return self

    def describe(self, graph: Graph) -> str:
        """Say in a few words where the walker starts."""
        return f"{self.name} start"

    def describe_coin_state(self) -> str:
        return ""

    def as_given(self, graph: Graph) -> dict[str, Any]:
        """Return those of the arguments ``start``, ``start_at`` and ``coin_state`` that make it."""
        return {"start": self.stored()}

    def to_json(self, graph: Graph) -> dict[str, Any]:
        """Return the same arguments as JSON values."""
        return self.as_given(graph)


@dataclass(frozen=True, kw_only=True)
class StartOnVertices(Start):
    """An amplitude for each vertex u, with its arcs in ``coin_state``, or by default in |s_u>."""

    name: ClassVar[str] = "uniform"
    suits_any_encoding = True
    coin_state: Amplitudes | None = None

    def is_kept_by(self, coin: Coin) -> bool:
        return self.coin_state is None and coin.keeps_reflection_state

    @property
    def treats_directions_alike(self) -> bool:
        return self.coin_state is None

    def without_loops(self, graph: Graph) -> Start:
        on_edges = (self.coin_state or ())[: graph.num_directions]
        return replace(self, coin_state=normalised(on_edges) if any(on_edges) else None)

    def describe_coin_state(self) -> str:
        if self.coin_state is None:
            return ""
        return f", coin state ({', '.join(map(as_text, self.coin_state))})"

    def as_given(self, graph: Graph) -> dict[str, Any]:
        return {"start": self.name, "coin_state": self.coin_state}

    def to_json(self, graph: Graph) -> dict[str, Any]:
        state = {"coin_state": as_json(self.coin_state)} if self.coin_state else {}
        return {"start": self.name, **state}


class Uniform(StartOnVertices):
    """Every vertex is as likely as any other."""

    name = "uniform"

    @property
    def covers_the_graph(self) -> bool:
        return True


class Stationary(StartOnVertices):
    """Each vertex is as likely as the sum of its arcs' weights. The unmarked walk keeps that."""

    name = "stationary"

    @property
    def covers_the_graph(self) -> bool:
        return True


@dataclass(frozen=True)
class AtVertex(StartOnVertices):
    """The walker starts on the vertex with this number."""

    number: int

    @property
    def vertex(self) -> int:
        return self.number

    def describe(self, graph: Graph) -> str:
        return f"start at {graph.text(self.number)}"

    def as_given(self, graph: Graph) -> dict[str, Any]:
        return super().as_given(graph) | {"start_at": graph.label(self.number)}

    def to_json(self, graph: Graph) -> dict[str, Any]:
        return {"start": self.name, "start_at": graph.stored_label(self.number)} | super().to_json(
            graph
        )


@dataclass(frozen=True)
class OnSomeVertices(StartOnVertices):
    """``amplitudes`` has the numbers of several vertices, each with its amplitude."""

    amplitudes: tuple[tuple[int, complex], ...]

    def describe(self, graph: Graph) -> str:
        return (
            f"start on {len(self.amplitudes):,} {'vertices' if self.amplitudes[1:] else 'vertex'}"
        )

    def as_given(self, graph: Graph) -> dict[str, Any]:
        by_label = {graph.label(vertex): value for vertex, value in self.amplitudes}
        return super().as_given(graph) | {"start_at": by_label}

    def to_json(self, graph: Graph) -> dict[str, Any]:
        vertices, values = zip(*self.amplitudes, strict=True)
        by_label = dict(zip(map(graph.label_text, vertices), as_json(values), strict=True))
        return super().to_json(graph) | {"start_at": by_label}


@dataclass(frozen=True)
class OnArcs(Start):
    """Any state: a row for each vertex, with an amplitude for each direction and then the loop."""

    rows: tuple[Amplitudes, ...]
    suits_any_encoding = True

    def without_loops(self, graph: Graph) -> Start:
        on_edges = np.array(self.rows)[:, : graph.num_directions]
        return OnArcs(normalised_rows(on_edges)) if on_edges.any() else Uniform()

    def describe(self, graph: Graph) -> str:
        return "your own start"

    def as_given(self, graph: Graph) -> dict[str, Any]:
        return {"start": self.rows}

    def to_json(self, graph: Graph) -> dict[str, Any]:
        return {"start": [*map(as_json, self.rows)]}


STARTS = (Uniform.name, Stationary.name)
