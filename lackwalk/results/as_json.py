"""A result as JSON values. ``docs/reference/formats.md`` lists the keys."""

from __future__ import annotations

from math import isnan
from typing import Any

import numpy as np

from lackwalk.plumbing.intervals import clopper_pearson
from lackwalk.results import baselines, ranking
from lackwalk.results.detection import detections_along
from lackwalk.results.findings import Findings

_OF_GROVER = (
    *("items", "steps", "qubits", "two_qubit_gates", "oracle_calls", "shots"),
    *("success_probability", "confidence_interval", "reference_probability", "predicted_success"),
)


def result_as_json(result: Findings) -> dict[str, Any]:
    found = [
        {**at.to_dict(), "probability": share}
        | ({"assignment": values} if (values := result.assignment(at)) else {})
        for at, share in result.found
    ]
    fields = {
        **result.search.to_dict(),
        "steps": result.steps,
        "encoding": result.encoding and result.encoding.name,
        "qubits": result.encoding and result.qubits,
        "paired": result.paired,
        "backend": result.backend,
        "kind": result.kind,
        "success_probability": result.success_probability,
        "reference_probability": result.reference_probability,
        "agrees": result.agrees,
        "found": found,
        "notes": result.notes,
    }
    if result.search.is_spreading:
        fields |= _of_the_spread(result)
    if true := baselines.true_evolution(result):
        fields |= {"true_probability": true.success_probability, "slicing_distance": true.distance}
    if result.noise_floor_fidelity is not None:
        fields["noise_floor_fidelity"] = result.noise_floor_fidelity
    if result.detection:
        fields["detection"] = result.detection.to_dict()
    if result.grover:
        own = result_as_json(result.grover)
        fields["grover"] = {key: own.get(key) for key in _OF_GROVER} | {"iterations": own["steps"]}
    if result.truncation_error is not None:
        fields["truncation_error"] = result.truncation_error
    return fields | _of_the_shots(result) | _of_the_curve(result)


def _of_the_spread(result: Findings) -> dict[str, Any]:
    fields: dict[str, Any] = {"vertex_probabilities": result.vertex_probabilities().tolist()}
    if result.encoding:
        fields["hellinger_fidelity"] = result.hellinger_fidelity
    if result.vertex_curve is not None:
        fields["vertex_curve"] = [*map(_with_nulls, result.vertex_curve)]
    if result.standard_deviation is not None:
        fields["mean_position"] = np.asarray(result.mean_position).tolist()
        fields["standard_deviation"] = result.standard_deviation
    if result.standard_deviation_curve is not None:
        fields["standard_deviation_curve"] = _with_nulls(result.standard_deviation_curve)
    if line := baselines.on_a_line(result):
        fields["classical_standard_deviation"] = line.classical_deviation
        fields["classical_vertex_probabilities"] = line.classical.tolist()
    return fields


def _of_the_shots(result: Findings) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if result.shots:
        counts = {outcome.key: shots for outcome, shots in result.counts.most_common()}
        fields = {"shots": result.shots, "counts": counts, "seed": result.seed}
    if not result.readout.is_sampled:
        if result.two_qubit_gates is not None:
            fields["two_qubit_gates"] = result.two_qubit_gates
        if result.encoding and not result.noiseless:
            fields["invalid_share"] = result.invalid_share
        return fields | ({"confidence_interval": None} if result.kind == "counts" else {})
    loopless, has_marks = baselines.loopless_peak(result), any(result.search.counts)
    anywhere, informed = baselines.guessing(result)
    return fields | {
        "invalid_shots": result.invalid_shots,
        "confidence_interval": list(result.confidence_interval()),
        "loopless_probability": loopless and loopless.probability,
        "guess_probability": result.search.guess_probability,
        "two_qubit_gates": result.two_qubit_gates,
        "routing_gates": result.routing_gates,
        "predicted_success": result.predicted_success if has_marks else None,
        "losses": result.losses if has_marks else None,
        "duration": result.duration,
        "oracle_calls": result.oracle_calls,
        "classical_probability": anywhere,
        "informed_classical_probability": informed,
    }


def _of_the_curve(result: Findings) -> dict[str, Any]:
    if result.curve is None:
        return {}
    fields: dict[str, Any] = {"curve": _with_nulls(result.curve)}
    if (step_time := result.evolution.step_time) is not None:
        fields["times"] = (np.arange(len(result.curve)) * step_time).tolist()
    if result.encoding and result.reference_curve is not None:
        fields["reference_curve"] = result.reference_curve.tolist()
    if any(at and at.is_sampled for at in result.execution.history):
        fields["confidence_interval_curve"] = [
            at and [*clopper_pearson(round(at.distribution.success * at.shots), at.shots)]
            for at in result.execution.history
        ]
    if result.execution.history and result.average_probabilities is not None:
        fields["average_probabilities"] = result.average_probabilities.tolist()
    if ranking.has_ranking(result):
        fields["classical_average_probabilities"] = ranking.classical_average(result).tolist()
    if any(detections := detections_along(result.execution)):
        fields["detection_curve"] = [each and each.to_dict() for each in detections]
    return fields


def _with_nulls(values: np.ndarray) -> list[float | None]:
    """Return JSON values, with null for a step whose circuit gave no counts."""
    return [None if isnan(value) else value for value in values.tolist()]
