"""Qulacs beside Aer, and how building a network's circuit grows."""

from __future__ import annotations

import random
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import networkx

from benchmarks.gate_counts import SCATTERED, Tables
from benchmarks.speed import STATEVECTOR_MIB, measure, our_route, plain_route
from lackwalk import GraphSearch, Oracle, Search, Walk
from lackwalk.backends.simulators.added_controls import gates_with_added_controls
from lackwalk.circuits.gates.ops import unpack
from lackwalk.defaults.evolution import Evolution
from lackwalk.problems.base import Problem

# Each with its steps, and the least that Qulacs should gain over our own run on Aer.
WORK: list[tuple[Problem, int, int]] = [
    (SCATTERED, 16, 3),
    (GraphSearch("torus:64x64", [9]), 170, 5),
    (GraphSearch("hypercube:14", [9]), 40, 12),
    (GraphSearch(networkx.gnp_random_graph(200, 0.05, seed=1), [7], negate="arcs"), 21, 25),
]
_MODULES = ("qulacs", "lackwalk.backends.run")


def regular(size: int) -> GraphSearch:
    return GraphSearch(networkx.random_regular_graph(3, size, seed=1), [7], negate="arcs")


def random_formula(variables: int, clauses: int, seed: int) -> Oracle:
    """Three literals a clause, drawn as for SATLIB's uniform random 3-SAT."""
    draw, lines = random.Random(seed), [f"p cnf {variables} {clauses}"]
    for _ in range(clauses):
        literals = (v * draw.choice((1, -1)) for v in draw.sample(range(1, variables + 1), 3))
        lines.append(" ".join(map(str, [*literals, 0])))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "formula.cnf")).write_text("\n".join(lines))
        return Oracle.from_file(path)


def build(search: Problem) -> None:
    walk = Walk(search)
    gates_with_added_controls(walk.step, walk.num_qubits)


def formula_route(variables: int, clauses: int, seed: int) -> None:
    search = Search(2**variables, 2**variables, random_formula(variables, clauses, seed))
    assert any(search.counts)
    our_route(search, Evolution(search).steps, backend="qulacs")


def tables() -> Tables:
    rows: list[Sequence[object]] = [
        ["graph", "steps", "Qulacs", "Aer", "times", "target", "transpile and run", "times", "MiB"]
    ]
    for search, steps, least in WORK:
        quick, aer = (
            measure(partial(our_route, search, steps, backend=backend), _MODULES)
            for backend in ("qulacs", "statevector")
        )
        # The plain route would take hours on the whole search of a network.
        fewer = 2 if Walk(search).encoding.lists_arcs else steps
        plain = measure(partial(plain_route, fewer, search))
        slower = [(f"{u.seconds:.1f}", f"{u.seconds / quick.seconds:.1f}") for u in (aer, plain)]
        slower[1] = (slower[1][0] + (f" for {fewer} steps" if fewer < steps else ""), slower[1][1])
        figures = [f"{quick.seconds:.2f}", *slower[0], least, *slower[1], f"{quick.added_mib:.0f}"]
        rows.append([search.name, steps, *figures])
    yield (
        f"Seconds on every core, for the whole of run (22 qubits are {STATEVECTOR_MIB:.0f} MiB)",
        rows,
    )

    rows = [["vertices", "gates a step", "seconds to build", "microseconds a gate"]]
    for search in map(regular, (100, 1000, 4000)):
        gates, used = len(unpack(Walk(search).step.ops)), measure(partial(build, search), _MODULES)
        rows.append(
            [*search.sizes, gates, f"{used.seconds:.1f}", f"{1e6 * used.seconds / gates:.0f}"]
        )
    yield "Building and lowering a random 3-regular network", rows

    peak = Evolution(network := regular(1000)).steps
    whole = {
        f"3-regular, 1,000 vertices, {peak} steps": partial(
            our_route, network, peak, backend="qulacs"
        ),
        "10 variables, 43 clauses": partial(formula_route, 10, 43, 1),
        "20 variables, 91 clauses": partial(formula_route, 20, 91, 1),
    }
    rows = [[name, f"{measure(work, _MODULES).seconds:.1f}"] for name, work in whole.items()]
    yield "Whole searches on Qulacs", [["", "seconds"], *rows]
