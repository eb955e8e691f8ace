"""The numbers behind a lesson, from running the walk's own gates on Aer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from lackwalk.arcs import CLASS_ARCS, Arc, list_arcs
from lackwalk.backends.run import run
from lackwalk.backends.simulators.aer import evolve, zero_state
from lackwalk.backends.simulators.lowering import lower
from lackwalk.circuits.walk import Walk
from lackwalk.search import SIDES, Search
from lackwalk.validate.models import ArcModel, Model
from lackwalk.validate.trial import try_block


@dataclass(frozen=True, eq=False)
class Comparison:
    """A block's matrix from the circuit and from the reference. The start is a single row."""

    labels: Sequence[str]
    circuit: np.ndarray
    reference: np.ndarray
    error: float


def compare(walk: Walk, model: Model, block: str) -> Comparison:
    basis, got, expected = try_block(lower(walk.block(block)), model, block)

    def matrix(results: np.ndarray) -> np.ndarray:
        rows = np.array([model.extract(result).real for result in results]) @ basis.T
        return rows if block == "start" else rows.T

    labels = model.labels()
    names = [labels[column] for column in model.representatives()]
    return Comparison(names, matrix(got), matrix(expected), float(abs(got - expected).max()))


def arc_bits(walk: Walk, model: Model) -> list[list[str]]:
    """For each arc, what each register holds, highest qubit first as Qiskit writes it."""
    columns, rows = model.embedding.tocsc(), []
    for column, label in enumerate(model.labels()):
        states = columns.indices[columns.indptr[column] : columns.indptr[column + 1]]
        cells = []
        for qubits in reversed(walk.encoding.registers.values()):
            values = {state >> qubits[0] & (1 << len(qubits)) - 1 for state in states.tolist()}
            cells.append(
                f"|+{len(values)}>" if len(values) > 1 else f"{values.pop():0{len(qubits)}b}"
            )
        rows.append([label, *cells])
    return rows


def animation(walk: Walk, model: Model, steps: int) -> dict[str, Any]:
    """The amplitudes after each of Q, C and S, and the graph to show them on."""
    operators = [lower(gate) for gate in (walk.oracle, walk.coin, walk.shift)]
    states = [evolve(lower(walk.start), zero_state(walk.num_qubits))]
    for operator in operators * steps:
        states.append(evolve(operator, states[-1]))
    frames = np.array([model.extract(state).real for state in states])
    vertices, arcs = _graph(walk, model)
    present = np.flatnonzero(abs(model.embedding).sum(axis=0))
    on_marks = [vertices[arc.side][arc.tail]["marked"] for arc in arcs]
    loopless = run(walk.search.without_loops(), steps, encoding=walk.encoding.name, curve=True)
    return {
        "vertices": vertices,
        "arcs": [arcs[column] for column in present],
        "frames": frames[:, present].round(4).tolist(),
        "success": (frames**2 @ np.array(on_marks, float)).round(6).tolist(),
        "loopless": np.round(np.asarray(loopless.curve), 6).tolist(),
    }


def _graph(walk: Walk, model: Model) -> tuple[list[list[dict[str, Any]]], list[Arc]]:
    search = cast(Search, walk.search)
    if isinstance(model, ArcModel):
        vertices = [
            [{"name": f"{'xy'[side]}{v}", "marked": v in search.marked(side)} for v in range(size)]
            for side, size in enumerate(search.sizes)
        ]
        return vertices, list(list_arcs(search))
    letters = ("ac", "bd")
    place = {letter: (side, i) for side in SIDES for i, letter in enumerate(letters[side])}
    vertices = [[{"name": letter, "marked": letter in "ab"} for letter in pair] for pair in letters]
    return vertices, [
        Arc(*place[u], None if u == v else place[v][1]) for u, v in map(list, CLASS_ARCS)
    ]
