"""The whole walk after each operator, from its gates on Aer, and a picture to show it on."""

from __future__ import annotations

from typing import Any

import numpy as np

from lackwalk.backends.run import run
from lackwalk.backends.simulators.aer import evolve, zero_state
from lackwalk.backends.simulators.lowering import lower
from lackwalk.circuits.walk import Walk
from lackwalk.problems.coined import as_coined
from lackwalk.teach.subjects import subject_of
from lackwalk.validate.models import Model

_UNCHANGED = 1e-9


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
    vertices, arcs, towards, weights = subject_of(walk.search).picture(model)
    on_marks = [vertices[tail]["marked"] for tail, _ in arcs]
    loopless = run(
        as_coined(walk.search).without_loops(), steps, encoding=walk.encoding.name, curve=True
    )
    return {
        "vertices": vertices,
        "arcs": [arcs[column] for column in present],
        "towards": [towards.get(column) for column in present.tolist()],
        "weights": [f"{weights[column]:.4g}" for column in present.tolist()] if weights else None,
        "has_loops": as_coined(walk.search).has_loops,
        "effects": _effects(walk, frames),
        "frames": frames[:, present].round(4).tolist(),
        "success": (frames**2 @ np.array(on_marks, float)).round(6).tolist(),
        "loopless": np.round(np.asarray(loopless.curve), 6).tolist(),
    }


def _effects(walk: Walk, frames: np.ndarray) -> list[str]:
    """Say for each frame what its operator did to these very amplitudes."""
    negated = as_coined(walk.search).parts.oracle.negated
    done = (
        f"The oracle negates {negated}.",
        "Each vertex reflects its arcs about their weighted mean.",
        "Each arc trades places with its reverse. Only this moves the walker.",
    )
    idle = (
        f"Nothing changes: there is no amplitude on {negated}.",
        "Nothing changes: each vertex shares its amplitude by weight, the one pattern that the "
        "coin keeps.",
        "Nothing changes: each arc has the same amplitude as its reverse.",
    )
    changes = abs(np.diff(frames, axis=0)).max(axis=1) > _UNCHANGED
    effects = [(done if changed else idle)[move % 3] for move, changed in enumerate(changes)]
    return ["Each vertex shares its amplitude among its arcs by weight.", *effects]
