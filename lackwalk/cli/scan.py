"""Grids among the options of ``submit``, as a problem with parameters and their values."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice, product
from typing import Any

from lackwalk.cli import options as o
from lackwalk.cli.problem import ProblemOptions
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch


def problem_and_values(
    problem: ProblemOptions, factor: o.Text
) -> tuple[Problem, dict[str, Any] | None]:
    """Return the problem, and if any option is a grid the values of every combination."""
    from qiskit.circuit import Parameter

    from lackwalk.results.scan import MOST_POINTS
    from lackwalk.study.sweeps import read_axis

    typed = {name: getattr(problem, name) for name in ("l1", "l2", "gamma", "time")}
    grids = {name: text for name, text in typed.items() if _is_grid(text)}
    search = replace(problem, **{name: Parameter(name) for name in grids}).search()
    if factor is not None:
        grids["factor"] = factor
        if not isinstance(search, GraphSearch) or isinstance(search.unscaled_weights, tuple):
            raise InputError(
                "factor",
                "one circuit can scan the weight only on a cycle, torus, hypercube or complete "
                "graph whose loops are all alike",
            )
        search = replace(search, weights=Parameter("factor") * search.unscaled_weights)
    if not grids:
        return search, None
    points = product(*(read_axis(name, text) for name, text in grids.items()))
    return search, dict(zip(grids, zip(*islice(points, MOST_POINTS + 1), strict=True), strict=True))


def _is_grid(text: str | None) -> bool:
    return text is not None and (":" in text or "," in text)
