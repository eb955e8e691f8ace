"""The simplest model of noise, to show why a device wants fewer steps."""

from __future__ import annotations

from math import log1p
from typing import Any

from lackwalk.backends.devices.forecast import Forecast, short_counts
from lackwalk.circuits.walk import ALL_USEFUL_ANCILLAS, Walk
from lackwalk.encodings import encode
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
    walk = Walk(search, ancillas=ALL_USEFUL_ANCILLAS)
    gates, ideal, rows = short_counts(walk), success_curve(search, steps), []
    for error in _ERRORS:
        forecast = Forecast(walk.encoding, gates, -log1p(-error))
        curve = forecast(ideal)
        best = int(curve.round(12).argmax())
        rows.append(
            [
                f"{error:.1%}",
                best,
                f"{forecast.gates_at(best):,.0f}",
                f"{curve[best]:.3f}",
                f"{curve[-1]:.3f}",
            ]
        )
    return {"encoding": walk.encoding.name, "rows": rows}
