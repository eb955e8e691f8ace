"""The oracle calls of ``solve``, which does not know the number of solutions."""

from __future__ import annotations

import random
import time
from collections.abc import Sequence
from statistics import mean, stdev

from benchmarks.gate_counts import Tables
from benchmarks.simulators import random_formula
from lackwalk import Oracle, Search, plan, solve

VARIABLES, TRIALS = 10, 150


def with_solutions(values: Sequence[int]) -> Oracle:
    terms = (
        " & ".join(f"{'' if v >> b & 1 else '~'}v{b}" for b in range(VARIABLES)) for v in values
    )
    return Oracle.from_formula(" ^ ".join(f"({term})" for term in terms))


def tables() -> Tables:
    items, draw = 2**VARIABLES, random.Random(1)
    rows: list[Sequence[object]] = [["solutions", "calls", "error", "knowing", "ratio", "guessing"]]
    for count in (1, 2, 3, 5, 10, 20):
        oracle = with_solutions(values := draw.sample(range(items), count))
        calls = [solve(oracle, seed=seed).oracle_calls for seed in range(TRIALS)]
        peak = plan(Search(items, items, values)).peak
        knowing = (peak.steps // 2 + 1) / peak.probability
        figures = mean(calls), stdev(calls) / TRIALS**0.5, knowing
        ratio, guessing = f"{mean(calls) / knowing:.2f}", f"{(items + 1) / (count + 1):.0f}"
        rows.append([count, *(f"{value:.1f}" for value in figures), ratio, guessing])
    yield f"Mean oracle calls among {items:,} items, over {TRIALS} seeds (target ratio: 1.6)", rows

    rows = [["formula", "found", "runs", "calls", "seconds"]]
    for name, seed in (("satisfiable", 1), ("unsatisfiable", 2)):
        started = time.perf_counter()
        found = solve(random_formula(20, 91, seed), seed=1)
        seconds = f"{time.perf_counter() - started:.0f}"
        rows.append([name, bool(found.assignment), len(found.runs), found.oracle_calls, seconds])
    yield "Random 3-SAT with 20 variables and 91 clauses", rows
