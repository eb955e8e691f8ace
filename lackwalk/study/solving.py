"""From a formula to an assignment that satisfies it, with no count of its solutions."""

from __future__ import annotations

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from math import ceil, floor, log10
from typing import Any, cast

import numpy as np
from qiskit.providers import BackendV2
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.registry import backend_for
from lackwalk.backends.request import Backend, Request
from lackwalk.backends.run import fulfil
from lackwalk.circuits.oracles.checking import MAX_ENUMERATED_QUBITS
from lackwalk.circuits.oracles.oracle import TOO_WIDE, Oracle
from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.display import Tabular, counted, shortened, text_table
from lackwalk.plumbing.extras import is_installed
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, announcing, silent
from lackwalk.problems.assignments import assignment, in_words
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
        budget: The most oracle calls that it would have made in the search for one solution.
        miss_probability: A bound on the chance that a whole budget finds nothing although a
            solution is left. It holds for every number of solutions, but only without noise.
        formula: The formula as it was read, with brackets, or None for an oracle from a circuit.
    """

    variables: Sequence[str]
    runs: Sequence[Run]
    budget: int
    miss_probability: float
    backend: str
    noisy: bool
    seed: int
    formula: str | None = None
    notes: Sequence[str] = ()

    @property
    def assignments(self) -> list[dict[str, bool]]:
        """The solutions in the order in which they were found, each as the variables' values."""
        found = (each.candidate for each in self.runs if each.satisfies)
        return [assignment(self.variables, value) for value in found if value is not None]

    @property
    def assignment(self) -> dict[str, bool] | None:
        """The first of ``assignments``, or None if no solution was found."""
        return next(iter(self.assignments), None)

    @property
    def oracle_calls(self) -> int:
        """Those in the circuits, and one for each check."""
        return sum(each.oracle_calls for each in self.runs)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON values."""
        derived = ("assignment", "assignments", "oracle_calls")
        return asdict(self) | {key: getattr(self, key) for key in derived}

    def rows(self) -> list[tuple[str, str]]:
        items, lines = 2 ** len(self.variables), [*map(in_words, self.assignments)]
        if not self.runs[-1].satisfies:
            miss = (
                f"{_rounded_up(self.miss_probability):.1g}{', without noise' if self.noisy else ''}"
            )
            lines.append(
                f"{'no other' if lines else 'none'} within the budget. If there is one, the "
                f"chance of that miss is at most {miss}"
            )
        kind = "noise model, not hardware" if self.noisy else "noiseless"
        spent = f"{self.oracle_calls:,} in {counted(len(self.runs), 'run')}, checks included"
        budget = f"a budget of {self.budget:,}{' for each solution' if len(lines) > 1 else ''}"
        guessing = f"on average {(items + 1) / 2:,.1f} calls for one solution"
        return [
            *([("Formula", shortened(self.formula))] if self.formula else []),
            ("Graph", f"K({items}, {items}), with the {items:,} assignments in X"),
            ("Backend", f"{self.backend} ({kind}), one shot a run, seed {self.seed}"),
            *(("" if place else "Solution", line) for place, line in enumerate(lines)),
            ("Oracle calls", f"{spent}, of {budget}"),
            ("Guessing", f"{guessing}, {items + 1:,} / (k + 1) for k, and {items:,} for none"),
            *(("Note", note) for note in self.notes),
        ]

    def runs_table(self) -> str:
        """Return a line for each run."""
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
    find_all: bool = False,
    backend: str | BackendV2 | NoiseModel | None = None,
    seed: int | None = None,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Solution:
    """Search for an input that the oracle marks, without knowing how many there are.

    Each run supposes a number of solutions and takes one shot, which is checked against the
    oracle. Simulating this is no faster than a SAT solver, or even than trying every input. Only
    its count of oracle calls is lower.

    Args:
        oracle: An :class:`Oracle`, or the text of a formula.
        find_all: Exclude each solution that is found, and search again until a whole budget of
            oracle calls finds none.
        backend: As for :func:`lackwalk.run`, but not ``"reference"``. By default the quickest
            noiseless one installed.
        seed: As for :func:`lackwalk.run`.
        max_gates: As for :func:`lackwalk.run`.
        progress: Called with the steps taken in the present search, and those in its budget.

    Returns:
        A result with the attributes ``assignment`` (None if nothing was found), ``assignments``,
        ``oracle_calls``, ``runs``, ``budget``, ``miss_probability``, ``formula`` and ``notes``,
        and the method ``to_dict()``.

    Raises:
        ValueError: If the oracle has more than 20 variables, the backend is unknown, or a run would
            pass the limit on memory or on gates.

    Example:
        >>> solve("(a | b) & ~a", seed=1).assignment
        {'a': False, 'b': True}
        >>> len(solve("a xor b", find_all=True, seed=1).assignments)
        2
    """
    oracle = Oracle.from_formula(oracle) if isinstance(oracle, str) else oracle
    if not isinstance(oracle, Oracle):
        raise TypeError(f"oracle: must be an Oracle or a formula, not {type(oracle).__name__}")
    if len(oracle.variables) > MAX_ENUMERATED_QUBITS:
        raise InputError("oracle", TOO_WIDE)
    seed = secrets.randbits(32) if seed is None else inputs.seed(seed)
    max_gates = inputs.whole_number("max_gates", max_gates, low=1)
    if backend is None:
        backend = "qulacs" if is_installed("qulacs") else "shots"
    if (where := backend_for(backend)).name == "reference":
        raise InputError("backend", "this needs a simulator, and the reference runs no circuit")
    where = backend_for("shots") if where.name == "statevector" else where
    random = np.random.default_rng(seed)
    planned, miss = attempts(2 ** len(oracle.variables), random)
    quicker = "a SAT solver"
    if where.name == "shots":
        quicker = f"the backend qulacs (extra qulacs), or {quicker}"
    progress = announcing(
        progress, lambda done, total: f"at step {done:,} of at most {total:,}. Quicker: {quicker}."
    )
    searcher = _Searcher(planned, where, max_gates, random, progress)
    runs, left = list(searcher.search(oracle)), oracle
    while find_all and runs[-1].satisfies:
        left = left.excluding(cast(int, runs[-1].candidate))
        runs += searcher.search(left)
    return Solution(
        variables=oracle.variables,
        runs=runs,
        budget=sum(attempt.steps // 2 + 1 for attempt in planned),
        miss_probability=miss,
        backend=where.name,
        noisy=where.is_noisy,
        seed=seed,
        formula=oracle.formula,
        notes=oracle.notes,
    )


@dataclass(frozen=True)
class _Searcher:
    """Makes the planned runs for an oracle."""

    planned: Sequence[Attempt]
    backend: Backend
    max_gates: int
    random: np.random.Generator
    progress: Progress

    def search(self, oracle: Oracle) -> Iterator[Run]:
        """Yield each run in turn, up to the first that gives a solution."""
        steps_taken = 0
        for attempt in self.planned:
            candidate, calls = self._shot(oracle, attempt, steps_taken)
            satisfies = candidate is not None and oracle.accepts(candidate)
            yield Run(*attempt, calls + (candidate is not None), candidate, satisfies)
            if satisfies:
                return
            self._report(steps_taken := steps_taken + attempt.steps)

    def _report(self, steps_taken: int) -> None:
        self.progress(steps_taken, sum(attempt.steps for attempt in self.planned))

    def _shot(self, oracle: Oracle, attempt: Attempt, steps_taken: int) -> tuple[int | None, int]:
        """Return a candidate, and the oracle calls that it took."""
        items = 2 ** len(oracle.variables)
        if attempt.supposed is None:
            return int(self.random.integers(items)), 0
        search, seed = (
            Search(items, items, oracle, l1=attempt.weight, l2=0),
            self.random.integers(2**32),
        )
        options: dict[str, Any] = {"shots": 1, "seed": seed, "max_gates": self.max_gates}
        result = fulfil(
            Request.of(search, self.backend, attempt.steps, warn_if_long=False, **options),
            self.backend,
            lambda done, total: self._report(steps_taken + attempt.steps * done // total),
        )
        return next(iter(result.counts)).index, result.oracle_calls or 0


def _rounded_up(chance: float) -> float:
    """Round up to one digit. A bound that was rounded down would be no bound."""
    unit = 10.0 ** floor(log10(max(chance, 1e-12)))
    return max(1, ceil(chance / unit)) * unit
