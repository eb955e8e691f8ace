"""The interpolated search and the encoding ``packed``, on networks with hubs."""

from __future__ import annotations

import json
import subprocess
import sys
from time import perf_counter

import networkx
import numpy as np

from benchmarks.gate_counts import Tables
from lackwalk import GraphSearch, Walk, cost, plan, run
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.reference import first_peak

# A process of its own, so that its peak memory is this search's alone.
LARGE = """
import json, resource, sys
from time import perf_counter
import networkx
from lackwalk import GraphSearch, reference, run

size = int(sys.argv[1])
graph = networkx.barabasi_albert_graph(size, 2, seed=1)
search = GraphSearch(graph, [size - 1], negate="interpolated")
steps = reference.best_peak(search).steps
began = perf_counter()
reference.success_probability(search, steps)
middle = perf_counter()
result = run(search, steps, backend="qulacs")
seconds, memory = perf_counter() - middle, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
figures = [search.num_arcs, result.qubits, steps, result.success_probability, result.agrees]
print(json.dumps([*figures, middle - began, seconds, memory * 1024 / 1e9]))
"""


def scale_free(size: int) -> networkx.Graph:
    return networkx.barabasi_albert_graph(size, 2, seed=1)


def peaks() -> list[list[object]]:
    rows: list[list[object]] = [["each vertex in turn", "arcs: mean, lowest", "interpolated"]]
    for name, graph in [
        ("karate club", networkx.karate_club_graph()),
        ("Les Miserables", networkx.les_miserables_graph()),
        ("Barabasi-Albert, 300", scale_free(300)),
    ]:
        rows.append([name])
        for negate in ("arcs", "interpolated"):
            searches = (GraphSearch(graph, [v], negate=negate, edge_weights=False) for v in graph)
            found = [first_peak(search).probability for search in searches]
            rows[-1].append(f"{np.mean(found):.3f}, {min(found):.3f}")
    return rows


def targets() -> list[list[object]]:
    search = GraphSearch(scale_free(300), [0], negate="interpolated")
    walk, seconds = Walk(search, encoding="packed"), {}
    for encoding in ("packed", "pair"):
        began = perf_counter()
        assert run(search, encoding=encoding).agrees
        seconds[encoding] = perf_counter() - began
    torus = cost(GraphSearch("torus:16x16", [37], negate="interpolated"), encoding="direction")
    rounds = plan(search, unknown_marks=True).unknown_marks
    on_the_torus = torus.encodings["direction"].blocks["step"].two_qubit_gates
    return [
        ["figure", "measured", "target"],
        ["torus:16x16: CX a step, with ancillas", on_the_torus, 120],
        ["300 vertices: qubits", walk.num_qubits, 11],
        ["300 vertices: CX a step", in_standard_gates([walk.step]).count_ops()["cx"], 32_000],
        [
            "300 vertices: pair's time over packed's",
            f"{seconds['pair'] / seconds['packed']:.0f}",
            20,
        ],
        ["300 vertices: mean calls, mark unknown", f"{rounds.mean_oracle_calls:.1f}", 42],
        ["300 vertices: worst calls, mark unknown", f"{rounds.worst_oracle_calls:.1f}", 100],
    ]


def growth() -> list[list[object]]:
    rows: list[list[object]] = [
        ["vertices", "qubits", "steps", "success", "ns an arc and step", "over reference", "GB"]
    ]
    for size in (1000, 10_000, 100_000):
        output = subprocess.check_output([sys.executable, "-c", LARGE, str(size)], text=True)
        arcs, qubits, steps, success, agrees, classical, seconds, memory = json.loads(output)
        assert agrees
        each, ratio = round(1e9 * seconds / arcs / steps), round(seconds / classical, 1)
        rows.append([size, qubits, steps, f"{success:.3f}", each, ratio, f"{memory:.2f}"])
    return rows


def tables() -> Tables:
    yield "First peaks, from the reference", peaks()
    yield "The interpolated search", targets()
    yield "On Qulacs (targets at 100,000: 20 qubits, 30 times the reference, 2 GB)", growth()
