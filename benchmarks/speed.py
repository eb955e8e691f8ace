"""Time and memory. Each measurement has a process of its own, and imports are not counted."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from qiskit import transpile
from qiskit_aer import AerSimulator

from benchmarks.gate_counts import SCATTERED, Tables
from benchmarks.peers import hiperwalk_curve
from lackwalk import Search, run, search_circuit
from lackwalk.problems.base import Problem
from lackwalk.reference import first_peak
from lackwalk.study import sweep

STATEVECTOR_MIB = 16 * 2**22 / 2**20
SMALL = Search(200, 160, [5, 77, 130], l1=1, l2=1, start="stationary")
WIDE = Search(4000, 4000, [5, 321, 870], [12, 1234], 2.5, 2.5)
HUGE = Search(10**6, 10**6, [7, 654_321], [123_456], 1, 1)
GRID = np.linspace(0, 10, 101)


class Usage(NamedTuple):
    seconds: float
    added_mib: float
    total_mib: float


def plain_route(steps: int, search: Problem = SCATTERED) -> None:
    simulator = AerSimulator()
    simulator.run(transpile(search_circuit(search, steps), simulator)).result()


def our_route(search: Problem, steps: int, **options: object) -> None:
    if not run(search, steps, **options).agrees:
        raise RuntimeError("the circuit disagrees with the reference")


def point_by_point(search: Search) -> None:
    for l1 in GRID:
        for l2 in GRID:
            first_peak(search.with_weights(l1, l2))


def measure(work: Callable[[], object], modules: tuple[str, ...] = ()) -> Usage:
    """Measure ``work`` in a new process, which imports ``modules`` before the clock starts."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_watch, work, modules).result()


def _watch(work: Callable[[], object], modules: tuple[str, ...]) -> Usage:
    for module in modules:
        import_module(module)
    before, started = psutil.Process().memory_info().rss / 2**20, time.perf_counter()
    work()
    seconds = time.perf_counter() - started
    # Linux only. getrusage would report the parent's peak, which a new process inherits.
    status = Path("/proc/self/status").read_text()
    peak = int(status.partition("VmHWM:")[2].split()[0]) / 2**10
    return Usage(seconds, peak - before, peak)


def usage_beside_hiperwalk(peer: Usage, ours: Usage) -> list[Sequence[object]]:
    ratios = (theirs / max(mine, 1e-3) for theirs, mine in zip(peer, ours, strict=True))
    return [
        ["", "seconds", "MiB beyond imports", "MiB in all"],
        ["Hiperwalk", *(f"{value:.3g}" for value in peer)],
        ["lackwalk", *(f"{value:.3g}" for value in ours)],
        ["ratio", *(f"{ratio:.1f}" for ratio in ratios)],
    ]


def tables() -> Tables:
    steps = first_peak(SCATTERED).steps
    plain = measure(partial(plain_route, steps))
    ours = measure(partial(our_route, SCATTERED, steps, backend="shots", shots=1024))
    literal = measure(
        partial(our_route, SCATTERED, steps, backend="shots", shots=1024, share_ladder=False)
    )
    yield (
        f"edge on K(500,1500), 22 qubits, {steps} steps, 1,024 shots",
        [
            ["", "seconds", "times faster"],
            ["transpile and run", f"{plain.seconds:.1f}", "1"],
            *(
                [name, f"{used.seconds:.1f}", f"{plain.seconds / used.seconds:.1f}"]
                for name, used in (("lackwalk, literal", literal), ("lackwalk, paired", ours))
            ),
        ],
    )

    short, long = (
        measure(partial(our_route, SCATTERED, t, curve=True)) for t in (steps, 10 * steps)
    )
    yield (
        "The same with its curve, and at ten times the steps",
        [
            ["steps", "seconds", "times the first", "statevectors of memory"],
            *(
                [
                    t,
                    f"{used.seconds:.1f}",
                    f"{used.seconds / short.seconds:.1f}",
                    f"{used.added_mib / STATEVECTOR_MIB:.2f}",
                ]
                for t, used in ((steps, short), (10 * steps, long))
            ),
        ],
    )

    steps = first_peak(SMALL).steps
    peer = measure(partial(hiperwalk_curve, SMALL, steps), ("hiperwalk",))
    ours = measure(partial(our_route, SMALL, steps, curve=True))
    title = f"The curve of K(200,160), weights 1, stationary start, {steps} steps"
    yield title, usage_beside_hiperwalk(peer, ours)

    search = Search(1000, 800, range(3))
    loop, grid = (
        measure(partial(point_by_point, search)),
        measure(partial(sweep, search, GRID, GRID)),
    )
    yield (
        "A 101 x 101 sweep of K(1000,800)",
        [
            ["", "seconds", "times faster"],
            ["a loop over points", f"{loop.seconds:.2f}", "1"],
            ["vectorised", f"{grid.seconds:.2f}", f"{loop.seconds / grid.seconds:.0f}"],
        ],
    )


def mps_tables() -> Tables:
    """The backend mps. Its first call compiles quimb's kernels, so one is made beforehand."""
    modules = ("quimb.tensor",)
    measure(partial(our_route, WIDE, 2, backend="mps"), modules)
    dense, chain = (
        measure(partial(our_route, WIDE, 10, backend=backend), modules)
        for backend in ("statevector", "mps")
    )
    yield (
        "edge on K(4000,4000), marks in both sets, 26 qubits, 10 steps",
        [
            ["", "seconds", "times faster"],
            ["statevector", f"{dense.seconds:.1f}", "1"],
            ["mps", f"{chain.seconds:.1f}", f"{dense.seconds / chain.seconds:.0f}"],
        ],
    )

    peak = first_peak(HUGE).steps
    rows: list[Sequence[object]] = [["steps", "seconds", "MiB in all", "error in the success"]]
    for steps in (peak // 10, peak):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            used, error = pool.submit(_chain_error, steps, modules).result()
        rows.append([steps, f"{used.seconds:.1f}", f"{used.total_mib:.0f}", f"{error:.1e}"])
    yield "mps on K(1e6,1e6), marks in both sets, 42 qubits", rows


def _chain_error(steps: int, modules: tuple[str, ...]) -> tuple[Usage, float]:
    results = []
    used = _watch(lambda: results.append(run(HUGE, steps, backend="mps")), modules)
    return used, abs(results[0].success_probability - results[0].reference_probability)
