"""Walks on other graphs, beside the packages that have them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import log2
from timeit import repeat

import networkx
import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from scipy.stats import unitary_group

from benchmarks.gate_counts import ANCILLAS, Tables, count_cx, cx_a_step, marginal_cx
from benchmarks.peers import hiperwalk_disorder, hiperwalk_graph_curve
from benchmarks.speed import measure, usage_beside_hiperwalk
from lackwalk import ByVertex, GraphSearch, Search, Walk, plan, run, search_circuit
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.encodings import applicable, encode
from lackwalk.graphs import Complete, Cycle, Hypercube, Torus
from lackwalk.reference import success_curve

GRAPH_TARGETS = [
    (name, GraphSearch(graph, [9], negate="arcs", edge_weights=False), most)
    for name, graph, most in [
        ("hypercube:4", Hypercube(4), 47),
        ("hypercube:10", Hypercube(10), 159),
        ("cycle:16", Cycle(16), 41),
        ("torus:16x16", Torus(16, 16), 107),
        ("torus:1024x1024", Torus(1024, 1024), 287),
        ("complete:1024", Complete(1024), 220),
        ("Petersen", networkx.petersen_graph(), 504),
        ("karate club", networkx.karate_club_graph(), 6000),
    ]
]


def regular_growth() -> Iterator[tuple[int, int, int, float]]:
    """Vertices, arcs, the CX gates of one step, and those over arcs x log2(vertices)."""
    for size in (32, 320):
        search = GraphSearch(networkx.random_regular_graph(3, size, seed=0), [9], negate="arcs")
        gates = in_standard_gates(
            [Walk(search, encoding="pair", ancillas=ANCILLAS).step]
        ).count_ops()["cx"]
        yield size, search.num_arcs, gates, round(gates / search.num_arcs / log2(size), 2)


FOURIER_TARGETS = [
    ("Hadamard, cycle:1024", GraphSearch("cycle:1024", coin="hadamard", start_at=0), 18),
    ("cycle:1024, loops of weight 1", GraphSearch("cycle:1024", [], 1, start_at=0), 36),
    ("Grover, torus:16x16, no loops", GraphSearch("torus:16x16", start_at=0), 30),
]


def fourier_rows() -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [
        ["walk", "Fourier basis", "adder", "adder with ancillas", "target"]
    ]
    for name, search, most in FOURIER_TARGETS:
        adders = (cx_a_step(search, ancillas=n, share_ladder=False) for n in (0, 32))
        rows.append([name, cx_a_step(search, ancillas=0), *adders, most])
    return rows


def direction_tables() -> Tables:
    def regular(size: int) -> GraphSearch:
        return GraphSearch(networkx.random_regular_graph(3, size, seed=0), [9], negate="arcs")

    disordered = GraphSearch("cycle:256", coin=ByVertex(unitary_group.rvs(2, 256, random_state=0)))
    rows: list[Sequence[object]] = [["a step", "ancillas", "pair", "direction", "target"]]
    for name, search, ancillas, most in [
        ("a search on grid:16x16", GraphSearch("grid:16x16", [37], negate="arcs"), ANCILLAS, 1300),
        ("a search on a 3-regular graph of 32 vertices", regular(32), 0, 1200),
        ("cycle:256, a random coin at each vertex", disordered, ANCILLAS, 850),
    ]:
        counts = {
            encoding: in_standard_gates([Walk(search, encoding=encoding, ancillas=ancillas).step])
            for encoding in applicable(search)
        }
        figures = [
            counts[e].count_ops()["cx"] if e in counts else "-" for e in ("pair", "direction")
        ]
        rows.append([name, "all" if ancillas else 0, *figures, most])
    yield "CX of one step, by encoding", rows

    rows = [["vertices", "encoding", "steps", "qubits", "seconds", "MiB", "times faster"]]
    slowest = 0.0
    for size, encoding in ((1000, "pair"), (1000, "direction"), (10_000, "direction")):
        search = regular(size)
        steps = plan(search).steps
        used = measure(partial(_agreeing_run, search, steps, encoding), ("qulacs",))
        slowest = slowest or used.seconds
        faster = f"{slowest / used.seconds:.0f}" if size == 1000 else "-"
        qubits = encode(search, encoding).num_qubits
        rows.append(
            [size, encoding, steps, qubits, f"{used.seconds:.2f}", f"{used.total_mib:.0f}", faster]
        )
    yield "A whole search on a random 3-regular graph, on Qulacs", rows


def _agreeing_run(search: GraphSearch, steps: int, encoding: str) -> None:
    assert run(search, steps, backend="qulacs", encoding=encoding, max_gates=10**9).agrees


def controlled_rows() -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [["graph", "ancillas", "plain", "controlled", "ratio"]]
    for search in (Search(64, 64, [5]), GraphSearch("torus:16x16", [37])):
        for ancillas in (8, 0):
            step = Walk(search, ancillas=ancillas).step
            plain, controlled = (_block_cx(gate) for gate in (step, step.control(1)))
            rows.append([search.name, ancillas, plain, controlled, f"{controlled / plain:.2f}"])
    return rows


def _block_cx(gate: Gate) -> int:
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    options = {"optimization_level": 3, "seed_transpiler": 0, "qubits_initially_zero": False}
    return transpile(circuit, basis_gates=["cx", "u"], **options).count_ops()["cx"]


def tables() -> Tables:
    yield "CX of one step, plain and controlled", controlled_rows()
    yield "CX a step with no marks", fourier_rows()
    rows: list[Sequence[object]] = [["graph", "encoding", "target", "CX", "no ancilla"]]
    uneven = [(g.name, GraphSearch(g, [9]), "") for g in (Torus(100, 100), Complete(1000))]
    for name, search, most in [*GRAPH_TARGETS, *uneven]:
        counts = [f"{cx_a_step(search, ancillas=ancillas):g}" for ancillas in (ANCILLAS, 0)]
        rows.append([name, Walk(search).encoding.name, most, *counts])
    yield "CX a step on other graphs, with one mark", rows
    yield (
        "Random 3-regular graphs",
        [["vertices", "arcs", "CX", "CX / (arcs log2 N)"], *regular_growth()],
    )
    yield "Beside other circuit packages, whose walks have no loops and no marks", _packages()

    search, steps = GraphSearch(Torus(128, 128), [9], 1, "stationary"), 300
    peer = measure(partial(hiperwalk_graph_curve, search, steps), ("hiperwalk",))
    ours = measure(partial(success_curve, search, steps))
    title = f"The reference's curve on torus:128x128, weights 1, {steps} steps"
    yield title, usage_beside_hiperwalk(peer, ours)


def disorder(samples: np.ndarray, steps: int) -> np.ndarray:
    size = samples.shape[1]
    start = {"start_at": size // 2, "coin_state": (1, 0)}
    walks = (GraphSearch(Cycle(size), coin=ByVertex(coins), **start) for coins in samples)
    spreads = [run(walk, steps, backend="reference").vertex_probabilities() for walk in walks]
    return np.mean(spreads, axis=0)


def disorder_tables() -> Tables:
    angles = np.random.default_rng(0).uniform(0, np.pi, (50, 256))
    cosines, sines = np.cos(angles), np.sin(angles)
    samples = np.moveaxis(np.array([[cosines, sines], [sines, -cosines]]), (0, 1), (2, 3))
    if not np.allclose(disorder(samples, 100), hiperwalk_disorder(samples, 100)):
        raise AssertionError("the two libraries walk differently")
    peer, ours = (
        min(repeat(partial(work, samples, 100), number=1, repeat=5))
        for work in (hiperwalk_disorder, disorder)
    )
    yield (
        "Fifty disordered walks on cycle:256, 100 steps, on the backend reference (best of 5)",
        [
            ["Hiperwalk, seconds", "lackwalk, seconds", "ratio", "target"],
            [f"{peer:.2f}", f"{ours:.2f}", f"{ours / peer:.2f}", "at most 0.5"],
        ],
    )


def _packages() -> list[Sequence[object]]:
    from mqt.bench.benchmarks.qwalk import create_circuit
    from qiskit_graph_walks import DiscreteTimeQuantumWalk

    rows: list[Sequence[object]] = [["work", "package", "their CX", "ours, plain", "ours, search"]]
    for bits in (4, 10):

        def their_walk(steps: int, bits: int = bits) -> QuantumCircuit:
            circuit = create_circuit(bits + 1, steps).remove_final_measurements(inplace=False)
            return QuantumCircuit(bits + 1 + ANCILLAS).compose(circuit)

        ours = [f"{cx_a_step(GraphSearch(Cycle(2**bits), marks)):g}" for marks in ([], [9])]
        rows.append(
            [f"a step on cycle:{2**bits}", "MQT Bench", f"{marginal_cx(their_walk):g}", *ours]
        )
    graph = networkx.petersen_graph()
    theirs = count_cx(DiscreteTimeQuantumWalk(graph).circuit(2))
    searches = [GraphSearch(graph, marks, negate="arcs") for marks in ([], [9])]
    counts = [count_cx(search_circuit(search, 2, ancillas=ANCILLAS)) for search in searches]
    return [*rows, ["two steps on Petersen", "qiskit-graph-walks", theirs, *counts]]
