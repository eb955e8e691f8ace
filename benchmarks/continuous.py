"""The continuous-time walk, beside the coined search, Grover's, and another package."""

from __future__ import annotations

from collections.abc import Sequence

import networkx

from benchmarks.gate_counts import Tables, count_cx
from lackwalk import ContinuousWalk, Search, Walk, cost, plan, search_circuit
from lackwalk.graphs import CompleteBipartite


def tables() -> Tables:
    continuous = ContinuousWalk(CompleteBipartite(1024, 1024), [5], laplacian=True)
    coined = Search(1024, 1024, [5])
    rows: list[Sequence[object]] = [["search", "steps", "CX a step", "CX", "T", "ideal success"]]
    for name, search, encoding in (
        ("continuous (targets: 130 slices of 125 CX)", continuous, "vertex"),
        ("lackadaisical", coined, "folded"),
    ):
        report = cost(search, encoding=encoding)
        blocks, success = report.encodings[encoding].blocks, plan(search).peak.probability
        whole = blocks["measured_search"]
        sizes = blocks["step"].two_qubit_gates, whole.two_qubit_gates, whole.t_gates
        rows.append([name, report.steps, *sizes, f"{success:.4f}"])
    assert report.grover is not None
    grover = report.grover
    sizes_of_all = grover.search.two_qubit_gates, grover.search.t_gates
    rows.append(
        ["Grover", grover.iterations, "", *sizes_of_all, f"{grover.success_probability:.4f}"]
    )
    yield "One mark on K(1024,1024), measured, with ancillas", rows

    from qiskit_graph_walks import ContinuousTimeQuantumWalk

    rows = [["graph", "qiskit-graph-walks", "our hop", "our whole walk from one vertex"]]
    for name, graph in (
        ("hypercube:5", networkx.convert_node_labels_to_integers(networkx.hypercube_graph(5))),
        ("cycle:32", networkx.cycle_graph(32)),
    ):
        walk = ContinuousWalk(name, time=1.3, start_at=0)
        theirs = count_cx(ContinuousTimeQuantumWalk(graph).circuit(1.3))
        hop = Walk(walk).block("hop").definition
        rows.append([name, theirs, count_cx(hop), count_cx(search_circuit(walk))])
    yield "CX of a hop for the time 1.3", rows
