"""The simplest model of noise, to show why a device wants fewer steps."""

from __future__ import annotations

from math import log1p
from typing import Any

from lackwalk.backends.devices.error_budget import noisy_success
from lackwalk.circuits.choosing import encode
from lackwalk.circuits.costs.estimating import measured_cx_by_step
from lackwalk.problems.coined import CoinedProblem
from lackwalk.reference import success_curve

_ERRORS = (0.0, 0.003, 0.01, 0.03, 0.1)
_MOST_STEPS, _MOST_ARCS_BUILT = 10_000, 500


def stopping_table(search: CoinedProblem, steps: int) -> dict[str, Any] | None:
    """Return the best step count up to ``steps`` for some chances of an error in each CX gate."""
    if not any(search.counts) or not 1 < steps <= _MOST_STEPS:
        return None
    if encode(search).lists_arcs and search.num_arcs > _MOST_ARCS_BUILT:
        return None
    encoding, ideal, rows = encode(search), success_curve(search, steps), []
    if (gates := measured_cx_by_step(encoding, steps)) is None:
        return None
    for error in _ERRORS:
        curve = noisy_success(ideal, -log1p(-error) * gates, encoding.random_bits_success)
        best = int(curve.round(12).argmax())
        rows.append(
            [
                f"{error:.1%}",
                best,
                f"{gates[best]:,}",
                f"{curve[best]:.3f}",
                f"{curve[-1]:.3f}",
            ]
        )
    return {"encoding": encoding.name, "rows": rows}
