"""CX gates a step, beside Grover's iteration and the generic constructions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qiskit import QuantumCircuit, transpile

from benchmarks import peers
from lackwalk import Search, cost, search_circuit

Tables = Iterator[tuple[str, list[Sequence[object]]]]

ANCILLAS = 32
SCATTERED = Search(500, 1500, [3, 77, 201, 350, 499], [12, 1234], 15, 5)
TARGETS = [
    ("K(4,4), mark 3", Search(4, 4, [3]), "folded", 9),
    ("K(1024,1024), mark 5", Search(1024, 1024, [5]), "folded", 53),
    ("K(1000,1000), mark 5", Search(1000, 1000, [5]), "folded", 67),
    ("K(1000,800), marks 5, 321, 870", Search(1000, 800, [5, 321, 870]), "folded", 74),
    ("K(1024,1024), marks 5 and 700", Search(1024, 1024, [5], [700], 0.5, 0.5), "edge", 124),
    ("K(500,1500), 5 + 2 marks", SCATTERED, "edge", 170),
    ("K(64,64), mark 5", Search(64, 64, [5], l1=0.5, l2=0.3), "pair", 300),
    ("marks in one set", Search(1000, 800, [5]), "reduced", 4),
    ("marks in one set, l2 > 0", Search(1000, 800, [5], l2=2), "reduced", 7),
    ("marks in both sets", SCATTERED, "reduced", 14),
]


def count_cx(circuit: QuantumCircuit) -> int:
    """At level 3. A conditional gate counts as if it always fired."""

    def inside(block: QuantumCircuit) -> int:
        nested = (b for gate in block.data if gate.is_control_flow() for b in gate.operation.blocks)
        return block.count_ops().get("cx", 0) + sum(map(inside, nested))

    basis = ["cx", "u", "if_else"]
    return inside(transpile(circuit, basis_gates=basis, optimization_level=3, seed_transpiler=0))


def marginal_cx(build: Callable[[int], QuantumCircuit]) -> float:
    return (count_cx(build(8)) - count_cx(build(4))) / 4


def cx_a_step(
    search: Search, encoding: str = "auto", ancillas: int = ANCILLAS, **options: Any
) -> float:
    return marginal_cx(
        lambda steps: search_circuit(
            search, steps, encoding=encoding, ancillas=ancillas, measure=False, **options
        )
    )


def grover_cx(search: Search) -> float:
    marks = (*search.marked(0), *(search.n1 + vertex for vertex in search.marked(1)))
    iteration = peers.grover_iteration(sum(search.sizes), marks, ANCILLAS)
    return marginal_cx(iteration.repeat)


def tables() -> Tables:
    variants: dict[str, dict[str, Any]] = {
        "CX": {},
        "unmerged": {"share_ladder": False},
        "feed-forward": {"feed_forward": True},
        "1 ancilla": {"ancillas": 1},
        "no ancilla": {"ancillas": 0},
    }
    rows: list[Sequence[object]] = [["instance", "encoding", "target", *variants]]
    for name, search, encoding, most in TARGETS:
        counts = [f"{cx_a_step(search, encoding, **options):g}" for options in variants.values()]
        rows.append([name, encoding, most, *counts])
    yield "CX a step", rows

    rows = [
        [
            "instance",
            "steps",
            "calls",
            "CX",
            "iterations",
            "Qiskit's Grover",
            "our Grover",
            "T",
            "Grover's T",
        ]
    ]
    for name, search, encoding, _ in TARGETS[1:6]:
        report = cost(search, encoding=encoding)
        calls = report.encodings[encoding].blocks["measured_search"].oracle_calls
        whole = count_cx(search_circuit(search, report.steps, ancillas=ANCILLAS))
        t_gates = report.encodings[encoding].blocks["measured_search"].t_gates
        rival = report.grover
        assert rival is not None
        theirs = f"{rival.iterations * grover_cx(search):.0f}"
        ours = rival.search.two_qubit_gates
        rows.append(
            [
                name,
                report.steps,
                calls,
                whole,
                rival.iterations,
                theirs,
                ours,
                t_gates,
                rival.search.t_gates,
            ]
        )
    yield "A whole measured search, beside Grover's over the same vertices", rows

    rows = [["instance", "construction", "CX", "times folded", "times pair"]]
    for size in (8, 64):
        search = Search(size, size, [5])
        by_name = {name: cx_a_step(search, name) for name in ("folded", "edge", "pair")}
        by_name["multiplexed coin"] = count_cx(peers.multiplexed_step(search, ANCILLAS))
        if size == 8:
            by_name["dense unitary"] = count_cx(peers.dense_step(search))
        for name, count in by_name.items():
            ratios = [f"{count / by_name[base]:.1f}" for base in ("folded", "pair")]
            rows.append([f"K({size},{size})", name, f"{count:g}", *ratios])
    yield "Against generic constructions (mark 5)", rows

    search = Search(1024, 1024, [5])
    depths = [
        cost(search, 1, encoding="folded", ancillas=n).encodings["folded"].blocks["oracle"].depth
        for n in (1, ANCILLAS)
    ]
    yield "The oracle's depth on K(1024,1024)", [["1 ancilla", "all"], depths]
