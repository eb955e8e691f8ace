"""The ramp: its steps and success for every mark, its gates, and the time to choose its steps."""

from __future__ import annotations

from time import perf_counter

import networkx
import numpy as np

from benchmarks.gate_counts import Tables
from benchmarks.networks import scale_free
from lackwalk import GraphSearch, cost, run
from lackwalk.defaults.evolution import Evolution
from lackwalk.reference import success_curve, success_probability

NETWORKS = {
    "karate club": (networkx.karate_club_graph(), 40),
    "Les Miserables": (networkx.les_miserables_graph(), 95),
    "Barabasi-Albert, 300": (scale_free(300), 90),
}


def timed(search: GraphSearch, backend: str) -> tuple[int, float, float]:
    """Return the steps, the success, and the time to choose the steps over that of the run."""
    began = perf_counter()
    steps = Evolution.of(search).steps
    middle = perf_counter()
    result = run(search, backend=backend)
    assert result.agrees
    return steps, result.success_probability, (middle - began) / (perf_counter() - middle)


def every_mark() -> list[list[object]]:
    rows: list[list[object]] = [
        ["network", "fixed", "steps", "target", "lowest", "at 3 times", "CX ratio", "time ratio"]
    ]
    for name, (graph, most) in NETWORKS.items():
        ramps, fixed = (
            [GraphSearch(graph, [v], weights, edge_weights=False) for v in graph]
            for weights in ("ramp", None)
        )
        steps, _, time = timed(ramps[0], "statevector")
        single = np.min([success_curve(each, 2 * steps) for each in fixed], axis=0).max()
        lowest = [min(success_probability(each, n) for each in ramps) for n in (steps, 3 * steps)]
        gates = [
            cost(each[0], 4, encoding="auto").encodings.popitem()[1] for each in (ramps, fixed)
        ]
        ratio = np.divide(*(each.blocks["step"].two_qubit_gates for each in gates))
        figures = (f"{each:.3f}" for each in (*lowest, ratio, time))
        rows.append([name, f"{single:.2f}", steps, most, *figures])
    return rows


def large() -> list[list[object]]:
    steps, success, time = timed(GraphSearch(scale_free(30_000), [29_999], "ramp"), "qulacs")
    return [["steps", "success", "time ratio"], [steps, f"{success:.3f}", f"{time:.2f}"]]


def tables() -> Tables:
    yield "The ramp (targets: 0.9, 0.98 at 3 times the steps, and both ratios 2)", every_mark()
    yield "30,000 scale-free vertices on Qulacs (targets: 1,100 steps, 0.9, 2)", large()
