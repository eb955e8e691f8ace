"""The encoding ``one-hot``, under the noise model of ``fake_boston`` and in continuous time."""

from __future__ import annotations

from time import perf_counter

import networkx
import numpy as np

from benchmarks.gate_counts import Tables
from lackwalk import ByVertex, ContinuousWalk, GraphSearch, Search, run

SHOTS = 20_000


def on_a_device() -> list[list[object]]:
    angles = np.random.default_rng(0).uniform(0, np.pi, 64)
    coins = [[[np.cos(a), np.sin(a)], [np.sin(a), -np.cos(a)]] for a in angles]
    families = GraphSearch(networkx.florentine_families_graph(), start_at="Medici")
    disordered = GraphSearch("cycle:64", coin=ByVertex(coins), start_at=0)
    began = perf_counter()
    run(Search(32, 32, [31]), backend="fake_boston", seed=1)
    yardstick = perf_counter() - began
    rows: list[list[object]] = [
        ["walk", "qubits", "gates", "routing", "kept", "fidelity", "floor", "time", "targets"]
    ]
    for name, walk, steps, targets in [
        ("Florentine families", families, 7, "860 gates, 0.12, 0.96, time 1"),
        ("cycle:64, random coins", disordered, 20, "440 gates, 0.30, 0.98"),
    ]:
        began = perf_counter()
        result = run(walk, steps, backend="fake_boston", encoding="one-hot", shots=SHOTS, seed=1)
        time, kept = (perf_counter() - began) / yardstick, result.detection
        figures = kept.kept_share, kept.kept_hellinger_fidelity, kept.noise_floor_fidelity, time
        size = result.qubits, result.two_qubit_gates, result.routing_gates
        rows.append([name, *size, *(f"{each:.3f}" for each in figures), targets])
    return rows


def in_continuous_time() -> list[list[object]]:
    walk = ContinuousWalk(networkx.random_regular_graph(3, 250, seed=1), time=2, start_at=0)
    result = run(walk, encoding="one-hot")
    exact = run(walk, backend="reference").vertex_probabilities()
    distance = abs(result.vertex_probabilities() - exact).sum() / 2
    return [["slices", "total variation", "target"], [result.steps, f"{distance:.4f}", 0.005]]


def tables() -> Tables:
    yield "A noise model; the time is over that of the default run of K(32,32)", on_a_device()
    yield "A 3-regular graph of 250 vertices, at time 2", in_continuous_time()
