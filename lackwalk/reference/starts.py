"""Each kind of start, as a vector over the arcs."""

from __future__ import annotations

from functools import singledispatch

import numpy as np

from lackwalk.problems.parts.ramp import RampStart
from lackwalk.problems.parts.starts import (
    AtVertex,
    OnArcs,
    OnSomeVertices,
    Start,
    StartOnVertices,
    Stationary,
    Uniform,
)
from lackwalk.reference.arcs import Arcs


@singledispatch
def start_state(start: Start, arcs: Arcs) -> np.ndarray:
    """Return the amplitude of each arc, up to a positive factor."""
    raise NotImplementedError


@start_state.register
def _on_vertices(start: StartOnVertices, arcs: Arcs) -> np.ndarray:
    given = start.coin_state
    within = arcs.reflection_state if given is None else np.append(given, 0)[arcs.directions]
    return vertex_amplitudes(start, arcs)[arcs.tails] * within


@start_state.register
def _with_marked_loops_negated(start: RampStart, arcs: Arcs) -> np.ndarray:
    return np.where(arcs.is_loop & arcs.leave_a_mark, -1, 1) * _on_vertices(start, arcs)


@start_state.register
def _on_arcs(start: OnArcs, arcs: Arcs) -> np.ndarray:
    return np.pad(np.array(start.rows), [(0, 0), (0, 1)])[arcs.tails, arcs.directions]


@singledispatch
def vertex_amplitudes(start: Start, arcs: Arcs) -> np.ndarray:
    """Return the same for each vertex."""
    raise NotImplementedError


@vertex_amplitudes.register
def _uniform(start: Uniform, arcs: Arcs) -> np.ndarray:
    return np.ones(arcs.size)


@vertex_amplitudes.register
def _stationary(start: Stationary, arcs: Arcs) -> np.ndarray:
    shares = arcs.stationary_shares()
    return np.sqrt(shares / shares.max())  # The largest weights would overflow the norm.


@vertex_amplitudes.register
def _one_vertex(start: AtVertex, arcs: Arcs) -> np.ndarray:
    return np.eye(1, arcs.size, start.number)[0]


@vertex_amplitudes.register
def _some_vertices(start: OnSomeVertices, arcs: Arcs) -> np.ndarray:
    amplitudes = np.zeros(arcs.size, complex)
    for vertex, value in start.amplitudes:
        amplitudes[vertex] = value
    return amplitudes
