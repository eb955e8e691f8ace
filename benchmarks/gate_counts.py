"""CX gates a step, beside Grover's iteration and the generic constructions."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from math import pi, sqrt
from statistics import mean
from typing import Any

from qiskit import QuantumCircuit, transpile

from benchmarks import peers
from lackwalk import Search, cost, plan, search_circuit

Tables = Iterator[tuple[str, list[Sequence[object]]]]

ANCILLAS = 32
SCATTERED = Search(500, 1500, [3, 77, 201, 350, 499], [12, 1234], 15, 5)
TARGETS = [
    ("K(4,4), mark 3", Search(4, 4, [3]), "folded", 14),
    ("K(1024,1024), mark 5", Search(1024, 1024, [5]), "folded", 108),
    ("K(1024,1024), mark 1023", Search(1024, 1024, [1023]), "folded", 108),
    ("K(1000,800), marks 5, 321, 870", Search(1000, 800, [5, 321, 870]), "folded", 145),
    ("K(1024,1024), marks 5 and 700", Search(1024, 1024, [5], [700], 0.5, 0.5), "edge", 224),
    ("K(500,1500), 5 + 2 marks", SCATTERED, "edge", 400),
    ("K(64,64), mark 5", Search(64, 64, [5], l1=0.5, l2=0.3), "pair", 300),
    ("marks in one set", Search(1000, 800, [5]), "reduced", 8),
    ("marks in one set, l2 > 0", Search(1000, 800, [5], l2=2), "reduced", 8),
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
    return (count_cx(build(3)) - count_cx(build(1))) / 2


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
    rows: list[Sequence[object]] = [
        [
            "instance",
            "encoding",
            "CX",
            "target",
            "unshared",
            "feed-forward",
            "1 work",
            "0 work",
            "Grover",
            "ratio",
        ]
    ]
    for name, search, encoding, most in TARGETS:
        variants: list[dict[str, Any]] = [
            {"share_ladder": False},
            {"feed_forward": True},
            {"ancillas": 1},
            {"ancillas": 0},
        ]
        mine, grover = cx_a_step(search, encoding), grover_cx(search)
        others = [f"{cx_a_step(search, encoding, **options):g}" for options in variants]
        versus = ["-", "-"] if encoding == "reduced" else [f"{grover:g}", f"{mine / grover:.2f}"]
        rows.append([name, encoding, f"{mine:g}", most, *others, *versus])
    yield "CX a step", rows

    rows = [["vertices a set", "mean CX", "feed-forward", "Grover", "ratio", "feed-forward ratio"]]
    for size in (16, 800, 1000, 1024, 2**20):
        searches = [Search(size, size, [mark]) for mark in random.Random(0).sample(range(size), 16)]
        mine, fed = (mean(cx_a_step(s, feed_forward=on) for s in searches) for on in (False, True))
        grover = grover_cx(searches[0])
        rows.append(
            [
                size,
                f"{mine:.1f}",
                f"{fed:.1f}",
                f"{grover:g}",
                f"{mine / grover:.2f}",
                f"{fed / grover:.2f}",
            ]
        )
    yield "One mark at 16 random places, folded", rows

    rows = [["instance", "construction", "CX", "times folded", "times pair"]]
    for size in (8, 64):
        search = Search(size, size, [5])
        counts = {name: cx_a_step(search, name) for name in ("folded", "edge", "pair")}
        counts["multiplexed coin"] = count_cx(peers.multiplexed_step(search, ANCILLAS))
        if size == 8:
            counts["dense unitary"] = count_cx(peers.dense_step(search))
        for name, count in counts.items():
            ratios = [f"{count / counts[base]:.1f}" for base in ("folded", "pair")]
            rows.append([f"K({size},{size})", name, f"{count:g}", *ratios])
    yield "Against generic constructions (mark 5)", rows

    search = Search(1024, 1024, [5])
    depths = [
        cost(search, 1, encoding="folded", ancillas=n).encodings["folded"].blocks["oracle"].depth
        for n in (1, ANCILLAS)
    ]
    steps, iterations = plan(search).steps, pi / 4 * sqrt(search.n1)
    yield (
        "K(1024,1024), mark 5",
        [
            ["oracle depth, 1 work qubit and all", *depths, f"{depths[1] / depths[0]:.2f}"],
            [
                "walk steps, and Grover iterations on X",
                steps,
                f"{iterations:.1f}",
                f"{steps / iterations:.2f}",
            ],
        ],
    )
