"""A result's curve as the rows of a CSV file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lackwalk.plumbing.inputs import InputError
from lackwalk.results.as_json import result_as_json
from lackwalk.results.findings import Findings


def curve_rows(result: Findings) -> list[Sequence[Any]]:
    """Return a header, and a row for each step. With no marks, each vertex has a column."""
    if result.curve is None:
        raise InputError("output", "it takes a curve or a scan, and this result is neither")
    found = result_as_json(result)
    columns = {"step": range(len(result.curve)), "time": found.get("times")}
    if any(result.search.counts):
        columns["success_probability"] = found["curve"]
        for end, name in enumerate(("interval_low", "interval_high")):
            columns[name] = [at and at[end] for at in found.get("confidence_interval_curve", ())]
        columns["reference_probability"] = found.get("reference_curve")
    for key in ("kept_share", "kept_success_probability", "kept_hellinger_fidelity"):
        columns[key] = [at and at[key] for at in found.get("detection_curve", ())]
    columns["standard_deviation"] = found.get("standard_deviation_curve")
    for vertex, shares in enumerate(zip(*found.get("vertex_curve", ()), strict=True)):
        columns[f"vertex {result.search.outcome(0, vertex, False).key}"] = shares
    filled = {name: own for name, own in columns.items() if any(at is not None for at in own or ())}
    return [[*filled], *zip(*filled.values(), strict=True)]
