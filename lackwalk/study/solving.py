"""From a formula to an assignment that satisfies it, with no count of its solutions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, cast

import numpy as np
from qiskit.providers import BackendV2
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.results.sampled import SampledResult
from lackwalk.backends.run import resolve_backend, run
from lackwalk.backends.settings import Settings
from lackwalk.circuits.oracles.checking import MAX_ENUMERATED_QUBITS
from lackwalk.circuits.oracles.oracle import TOO_WIDE, Oracle
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import Tabular, counted, text_table
from lackwalk.plumbing.extras import is_installed
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, advising, silent
from lackwalk.problems import assignments
from lackwalk.problems.search import Search
from lackwalk.study.guesses import Attempt, attempts


@dataclass(frozen=True)
class Run:
    """One shot, or with ``supposed_solutions`` None one plain guess, and its check.

    ``candidate`` is the assignment as a number, or None if the walker ended in the other set.
    """

    supposed_solutions: int | None
    weight: float
    steps: int
    oracle_calls: int
    candidate: int | None
    satisfies: bool


@dataclass(frozen=True)
class Solution(Tabular):
    """What :func:`solve` found.

    Attributes:
        budget: The most oracle calls that it would have made.
        miss_probability: How likely the whole budget is to miss a solution, without noise.
    """

    variables: Sequence[str]
    runs: Sequence[Run]
    budget: int
    miss_probability: float
    backend: str
    noisy: bool
    seed: int

    @property
    def assignment(self) -> dict[str, bool] | None:
        """Each variable's truth value, in the variables' order. None if none was found."""
        last = self.runs[-1]
        found = last.candidate if last.satisfies else None
        return None if found is None else assignments.assignment(self.variables, found)

    @property
    def oracle_calls(self) -> int:
        """Those in the circuits, and one for each check."""
        return sum(each.oracle_calls for each in self.runs)

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "assignment": self.assignment, "oracle_calls": self.oracle_calls}

    def rows(self) -> list[tuple[str, str]]:
        items, values = 2 ** len(self.variables), self.assignment
        miss = f"{max(self.miss_probability, 1e-12):.1g}{', without noise' * self.noisy}"
        none = f"none within the budget. If there is one, the chance of that miss is at most {miss}"
        kind = "noise model, not hardware" if self.noisy else "noiseless"
        spent = f"{self.oracle_calls:,} in {counted(len(self.runs), 'run')}"
        guessing = f"on average {(items + 1) / 2:,.1f} calls for one solution"
        return [
            ("Graph", f"K({items}, {items}), with the {items:,} assignments in X"),
            ("Backend", f"{self.backend} ({kind}), one shot a run, seed {self.seed}"),
            ("Solution", assignments.in_words(values) if values else none),
            ("Oracle calls", f"{spent}, checks included, of a budget of {self.budget:,}"),
            ("Guessing", f"{guessing}, {items + 1:,} / (k + 1) for k, and {items:,} for none"),
        ]

    def runs_table(self) -> str:
        """A line for each run."""
        rows = [("run", "supposing", "weight", "steps", "calls", "gave")]
        for number, each in enumerate(self.runs, 1):
            verdict = "a solution" if each.satisfies else "no solution"
            gave = "a vertex of Y" if each.candidate is None else f"{each.candidate}, {verdict}"
            walk = ("a plain guess", "-", "-")
            if each.supposed_solutions is not None:
                walk = (
                    counted(each.supposed_solutions, "solution"),
                    f"{each.weight:g}",
                    f"{each.steps:,}",
                )
            rows.append((str(number), *walk, f"{each.oracle_calls:,}", gave))
        return text_table(rows)


def solve(
    oracle: Oracle | str,
    *,
    backend: str | BackendV2 | NoiseModel | None = None,
    seed: int | None = None,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Solution:
    """Search for an input that the oracle marks, with guesses at how many there are.

    Each run takes one shot, which is checked against the oracle. Simulating this is no faster
    than a SAT solver, or even than trying every input. Only its count of oracle calls is lower.

    Args:
        oracle: An ``Oracle``, or the text of a formula.
        backend: As for :func:`lackwalk.run`. By default the quickest noiseless one installed.
        seed, max_gates: As for :func:`lackwalk.run`.
        progress: Called with the steps taken, and the steps in the whole budget.
    """
    oracle = Oracle.from_formula(oracle) if isinstance(oracle, str) else oracle
    if not isinstance(oracle, Oracle):
        raise TypeError(f"oracle: must be an Oracle or a formula, not {type(oracle).__name__}")
    if len(oracle.variables) > MAX_ENUMERATED_QUBITS:
        raise InputError("oracle", TOO_WIDE)
    settings = Settings.checked(seed=seed, max_gates=max_gates)
    if backend is None:
        backend = "qulacs" if is_installed("qulacs") else "shots"
    where = "shots" if (resolved := resolve_backend(backend)) == "statevector" else resolved
    items, random = 2 ** len(oracle.variables), np.random.default_rng(settings.seed)
    planned, miss = attempts(items, random)
    runs: list[Run] = []
    quicker = "the backend qulacs (extra qulacs), or " * (where == "shots") + "a SAT solver"

    all_steps = sum(attempt.steps for attempt in planned)

    def report(step: int, _: int) -> None:
        progress(step + sum(each.steps for each in runs), all_steps)

    def shot(attempt: Attempt) -> tuple[int | None, int]:
        """A candidate, and the oracle calls that it took."""
        if attempt.supposed is None:
            return int(random.integers(items)), 0
        search = Search(items, items, oracle, l1=attempt.weight, l2=0)
        once: dict[str, Any] = {"shots": 1, "seed": int(random.integers(2**32)), "progress": report}
        with advising(quicker):
            ran = run(search, attempt.steps, backend=where, max_gates=settings.max_gates, **once)
        result = cast(SampledResult, ran)
        return next(iter(result.counts)).index, result.oracle_calls

    for attempt in planned:
        candidate, calls = shot(attempt)
        satisfies = candidate is not None and oracle.accepts(candidate)
        runs.append(Run(*attempt, calls + (candidate is not None), candidate, satisfies))
        if satisfies:
            break
    name = where if isinstance(where, str) else getattr(where, "name", "NoiseModel")
    budget = sum(attempt.steps // 2 + 1 for attempt in planned)
    return Solution(
        oracle.variables, runs, budget, miss, name, not isinstance(where, str), settings.seed
    )
