"""Success under the noise models of IBM's fake devices. Nothing here runs on hardware."""

from __future__ import annotations

from collections.abc import Sequence

from benchmarks.gate_counts import Tables
from lackwalk import Search, plan, run

REHEARSALS = [("fake_marrakesh", 4, 0.75), ("fake_marrakesh", 8, 0.63), ("fake_boston", 16, 0.5)]


def tables() -> Tables:
    rows: list[Sequence[object]] = [
        [
            "noise model",
            "graph",
            "target",
            "worst mark",
            "best mark",
            "ideal loopless",
            "worst / loopless",
        ]
    ]
    for device, size, least in REHEARSALS:
        searches = [Search(size, size, [mark]) for mark in range(size)]
        rates = [run(s, backend=device, shots=8000, seed=1).success_probability for s in searches]
        loopless = plan(searches[0]).loopless.probability
        figures = (min(rates), max(rates), loopless, min(rates) / loopless)
        rows.append([device, f"K({size},{size})", least, *(f"{value:.3f}" for value in figures)])
    yield "Noise models on Aer, not hardware: every position of one mark, 8,000 shots", rows
