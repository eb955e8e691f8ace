"""Reads the arguments ``start``, ``start_at`` and ``coin_state``."""

from __future__ import annotations

from typing import Any

from lackwalk.graphs.base import Graph
from lackwalk.graphs.vertices import Weights, one_vertex
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.numbers import read_coin_state
from lackwalk.problems.parts.starts import NAMED_STARTS, AtVertex, Start, Uniform


def read_start(graph: Graph, loops: Weights, start: Any, start_at: Any, coin_state: Any) -> Start:
    """Return the start of a walk whose loops have these weights."""
    kind = NAMED_STARTS[inputs.choice("start", start, NAMED_STARTS)]
    if coin_state is not None:
        if not graph.goes_straight:
            raise InputError("coin_state", "it needs a cycle, a torus or a hypercube")
        everywhere = all(loops) if isinstance(loops, tuple) else bool(loops)
        coin_state = read_coin_state(coin_state, graph.num_directions, everywhere)
    if start_at is None:
        return kind(coin_state=coin_state)
    if kind is not Uniform:
        raise InputError("start_at", f"give one vertex or the {kind.name} start, not both")
    return AtVertex(one_vertex(graph, "start_at", start_at), coin_state=coin_state)
