"""Reads the arguments ``start``, ``start_at`` and ``coin_state``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.vertices import Weights, one_vertex
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts import numbers
from lackwalk.problems.parts.starts import (
    AtVertex,
    OnArcs,
    OnSomeVertices,
    Start,
    StartOnVertices,
    Uniform,
)

MOST_AMPLITUDES = 2**17


def read_start(graph: Graph, loops: Weights, start: Any, start_at: Any, coin_state: Any) -> Start:
    """Return the start of a walk whose loops have these weights."""
    named = Start.read("start", start) if Start.is_named_by(start) else None
    if not isinstance(named, StartOnVertices):
        for name, given in (("start_at", start_at), ("coin_state", coin_state)):
            if given is not None:
                raise InputError(name, "give it or an array of amplitudes for start, not both")
        return named or _on_arcs(graph, loops, start)
    kind = type(named)
    if start_at is not None and kind is not Uniform:
        raise InputError("start_at", f"give one vertex or the {kind.name} start, not both")
    amplitudes = None if start_at is None else _by_vertex(graph, start_at)
    if coin_state is not None:
        coin_state = numbers.read_coin_state(coin_state, graph.num_directions, bool(np.any(loops)))
        vertices = None if amplitudes is None else [*amplitudes]
        _check_exist("coin_state", graph, loops, np.array([coin_state]), vertices)
    if amplitudes is None:
        return named if coin_state is None else replace(named, coin_state=coin_state)
    if [*amplitudes.values()] == [1]:
        return AtVertex(*amplitudes, coin_state=coin_state)
    return OnSomeVertices(tuple(amplitudes.items()), coin_state=coin_state)


def _by_vertex(graph: Graph, start_at: Any) -> dict[int, complex]:
    if not isinstance(start_at, Mapping):
        return {one_vertex(graph, "start_at", start_at): 1}
    _check_size("start_at", len(start_at))
    given = {
        one_vertex(graph, "start_at", label): numbers.amplitude("start_at", value)
        for label, value in start_at.items()
    }
    if len(given) < len(start_at):
        raise InputError("start_at", "two of its labels name the same vertex")
    if not (vertices := sorted(vertex for vertex, value in given.items() if value)):
        raise InputError("start_at", "every amplitude is 0")
    return dict(zip(vertices, numbers.normalised(map(given.__getitem__, vertices)), strict=True))


def _on_arcs(graph: Graph, loops: Weights, start: Any) -> OnArcs:
    size, directions = graph.num_vertices, graph.num_directions
    if isinstance(start, Mapping) or not hasattr(start, "__len__"):
        raise TypeError(
            f"start: must be a name or an array, not {type(start).__name__}; start_at takes a "
            "vertex, or a mapping from vertices to amplitudes"
        )
    _check_size("start", size * directions)
    if graph.sides and getattr(start, "shape", ())[:-1] == graph.sides:
        start = np.reshape(start, (size, -1))  # By the coordinates of a torus or a grid.
    if len(start) != size or np.ndim(start[0]) != 1 or len(start[0]) - directions not in (0, 1):
        raise InputError(
            "start",
            f"the array must have a row for each of the {size:,} vertices, with an amplitude for "
            f"each of the {directions:,} directions, and perhaps one more for the loop",
        )
    if not (table := numbers.read_matrix(start, "start")).any():
        raise InputError("start", "every amplitude is 0")
    _check_exist("start", graph, loops, table, None)
    return OnArcs(numbers.normalised_rows(table))


def _check_size(name: str, amplitudes: int) -> None:
    if amplitudes > MOST_AMPLITUDES:
        raise InputError(name, f"it takes up to {MOST_AMPLITUDES:,} amplitudes, not {amplitudes:,}")


def _check_exist(
    name: str, graph: Graph, loops: Weights, rows: np.ndarray, vertices: Sequence[int] | None
) -> None:
    """Refuse an amplitude on a direction or a loop that a vertex lacks.

    ``rows`` has one row for each vertex, or one for all these ``vertices``, or for every vertex.
    """
    loop = graph.num_directions
    for direction in np.flatnonzero(rows.any(axis=0)).tolist():
        if direction == loop:
            exists = np.atleast_1d(np.asarray(loops) > 0)
        elif graph.has_every_direction:
            continue
        else:
            exists = np.bincount(graph.tails(), graph.directions() == direction) > 0
        lacking = np.flatnonzero(~exists & (rows[:, direction] != 0))
        if vertices is not None and len(exists) > 1:
            lacking = np.intersect1d(lacking, vertices)
        if len(lacking):
            what = "loop" if direction == loop else f"direction {direction}"
            vertex = graph.text(int(lacking[0]))
            raise InputError(name, f"vertex {vertex} has no {what}, so its amplitude must be 0")
