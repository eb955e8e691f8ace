"""A result as a picture: its curve, or else the probability of its vertices."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lackwalk.circuits.costs.oracle_calls import informed_classical_success, oracle_calls
from lackwalk.plots import charts, vertices, walker
from lackwalk.plots.figure import add_level
from lackwalk.plumbing.display import circuit_label, counted
from lackwalk.results.detection import detections_along
from lackwalk.results.findings import Findings


def result_figure(result: Findings, ax: Axes | None) -> Figure:
    figure = _of_the_walk(result, ax)
    add_grover(ax or figure.axes[0], result.grover)
    return figure


def add_grover(axes: Axes, grover: Findings | None) -> None:
    """Draw the success of Grover's search as a level, with its interval if it has one."""
    if grover:
        interval = grover.confidence_interval() if grover.readout.is_sampled else None
        label = f"Grover's search, {counted(grover.evolution.steps, 'iteration')} ({grover.kind})"
        add_level(axes, grover.success_probability, interval, label)


def _of_the_walk(result: Findings, ax: Axes | None) -> Figure:
    search: Any = result.search
    shots, source = result.shots if result.readout.is_sampled else None, _source(result)
    is_noisy = result.encoding is not None and not result.noiseless
    if result.curve is not None and any(search.counts):
        beside = _beside_curve(result) if is_noisy else {}
        shots = shots if is_noisy else None
        return charts.circuit_curve(search, result.curve, source, ax, shots, beside)
    if search.ramp and result.steps and result.reference_curve is not None:
        ending = np.append(np.full(result.steps, np.nan), result.success_probability)
        return charts.circuit_curve(search, ending, source, ax, shots)
    if search.is_spreading and result.vertex_curve is not None:
        return walker.position_against_time(search, result.vertex_curve, source, ax)
    ideal = result.ideal.distribution if result.ideal and is_noisy else None
    found = vertices.Found(
        result.readout.distribution, result.invalid_share, shots, result.steps, ideal
    )
    if (kept := result.shown(result.readout)) is not found.distribution:
        found = found._replace(distribution=kept, invalid=0.0, shots=result.counts.total())
        source += f", {1 - result.invalid_share:.0%} of the shots kept"
    return vertices.vertex_figure(search, found, source, ax)


def _source(result: Findings) -> str:
    """Say where the numbers of a picture come from."""
    if result.encoding is None:
        return result.execution.simulator
    # Without noise the curve is read from the state, also beside shots.
    from_state = "sliced" if result.evolution.is_sliced else "exact"
    kind = from_state if result.noiseless and result.curve is not None else result.kind
    where = result.execution.simulator if result.noiseless else result.backend
    origin = "counts from elsewhere" if kind == "counts" else f"{where} ({kind})"
    return circuit_label(result.encoding.name, origin)


def _beside_curve(result: Findings) -> dict[str, np.ndarray]:
    """Return what a curve under noise is judged by: guessing, and the shots that were kept."""
    assert result.encoding is not None
    calls = (oracle_calls(result.encoding, steps) for steps in range(result.evolution.steps + 1))
    guessing = [informed_classical_success(result.search, each) for each in calls]
    curves = {"guessing, with as many oracle calls": np.array(guessing)}
    if any(
        each and (each.ancillas or result.is_one_hot) for each in detections_along(result.execution)
    ):
        kept = [at and at.kept and at.kept.success for at in result.execution.history]
        curves["among the shots that were kept"] = np.array(kept, float)
    return curves
