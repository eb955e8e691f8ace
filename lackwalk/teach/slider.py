"""The whole walk after each operator, from its gates on Aer, and a picture to show it on."""

from __future__ import annotations

from typing import Any

import numpy as np

from lackwalk.backends.run import run
from lackwalk.backends.simulators.aer import evolve, zero_state
from lackwalk.backends.simulators.lowering import lower
from lackwalk.circuits.walk import Walk
from lackwalk.problems.arcs import CLASS_ARCS, CLASS_NAMES, list_arcs
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import SIDES, Search
from lackwalk.validate.models import ArcModel, Model

# A vertex has a name, a place in the unit square, and the direction in which its loop points.
Vertices = list[dict[str, Any]]
Arcs = list[tuple[int, int]]


def animation(walk: Walk, model: Model, steps: int) -> dict[str, Any]:
    """Return the amplitudes after each of Q, C and S. An arc is the places of its ends in
    ``vertices``.
    """
    operators = [lower(gate) for gate in (walk.oracle, walk.coin, walk.shift)]
    states = [evolve(lower(walk.start), zero_state(walk.num_qubits))]
    for operator in operators * steps:
        states.append(evolve(operator, states[-1]))
    frames = np.array([model.extract(state).real for state in states])
    present = np.flatnonzero(abs(model.embedding).sum(axis=0))
    if isinstance(walk.search, GraphSearch):
        vertices, arcs = _network(walk.search)
    elif isinstance(walk.search, Search) and isinstance(model, ArcModel):
        vertices, arcs = _bipartite(walk.search)
    else:
        vertices, arcs = _classes()
    on_marks = [vertices[tail]["marked"] for tail, _ in arcs]
    loopless = run(walk.search.without_loops(), steps, encoding=walk.encoding.name, curve=True)
    return {
        "vertices": vertices,
        "arcs": [arcs[column] for column in present],
        "frames": frames[:, present].round(4).tolist(),
        "success": (frames**2 @ np.array(on_marks, float)).round(6).tolist(),
        "loopless": np.round(np.asarray(loopless.curve), 6).tolist(),
    }


def _bipartite(search: Search) -> tuple[Vertices, Arcs]:
    vertices = [
        _in_column(str(search.outcome(side, v, False)), v in search.marked(side), side, v, size)
        for side, size in zip(SIDES, search.sizes, strict=True)
        for v in range(size)
    ]
    first = (0, search.n1)
    arcs = [
        (first[side] + tail, first[side] + tail if head is None else first[1 - side] + head)
        for side, tail, head in list_arcs(search)
    ]
    return vertices, arcs


def _classes() -> tuple[Vertices, Arcs]:
    letters = list(CLASS_NAMES)
    vertices = [
        _in_column(name, name.startswith("marked"), place // 2, place % 2, 2)
        for place, name in enumerate(CLASS_NAMES.values())
    ]
    return vertices, [(letters.index(arc[0]), letters.index(arc[1])) for arc in CLASS_ARCS]


def _in_column(name: str, marked: bool, side: int, place: int, size: int) -> dict[str, Any]:
    height = place / (size - 1) if size > 1 else 0.5
    height = 0.5 + (height - 0.5) * min(1, size / 3)
    return {"name": name, "marked": marked, "at": [side, height], "outward": [2 * side - 1, 0]}


def _network(search: GraphSearch) -> tuple[Vertices, Arcs]:
    from lackwalk.plots.network import positions

    places = positions(search.graph) * [1, -1]
    places = (places - places.min(axis=0) + 5e-4) / (np.ptp(places, axis=0) + 1e-3)
    bearings = np.arctan2(*(places - 0.5).T[::-1])
    marks = search.listed_marks(0)
    vertices = [
        {
            "name": search.graph.text(vertex),
            "marked": vertex in marks,
            "at": place.round(4).tolist(),
            "outward": np.round([np.cos(bearing), np.sin(bearing)], 3).tolist(),
        }
        for vertex, (place, bearing) in enumerate(zip(places, bearings, strict=True))
    ]
    return vertices, list(zip(*(ends.tolist() for ends in search.arcs()), strict=True))
