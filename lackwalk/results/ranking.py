"""The vertices in the order of their average probability, beside the classical walk's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from lackwalk.plumbing.display import probability
from lackwalk.plumbing.inputs import InputError
from lackwalk.results import baselines
from lackwalk.results.findings import MOST_LISTED, Findings


def has_ranking(result: Findings) -> bool:
    return result.search.is_spreading and len(result.execution.history) > 1


def classical_average(result: Findings) -> np.ndarray:
    """Return the classical walk's probability of each vertex, averaged over the same steps."""
    return baselines.classical_curve(result)[1:].mean(axis=0)


def _ranked(result: Findings) -> list[tuple[np.ndarray, list[int]]]:
    """Return the averages and the order of the vertices, for this walk and the classical one."""
    if not has_ranking(result) or (found := result.average_probabilities) is None:
        raise InputError("ranking", "it takes the curve of a walk with no marks, of 1 step or more")
    both = found, classical_average(result)
    return [(own, np.argsort(-own.round(12), kind="stable").tolist()) for own in both]


def report_rows(result: Findings) -> list[tuple[str, str]]:
    def leaders(shares: np.ndarray, order: list[int]) -> list[str]:
        name = result.search.outcome
        return [f"{name(0, at, False)}: {probability(shares[at])}" for at in order[:MOST_LISTED]]

    quantum, classical = (leaders(*own) for own in _ranked(result))
    quantum, classical = ["this walk", *quantum], ["classical random walk", *classical]
    width, steps = max(map(len, quantum)), f"steps 1 to {result.steps:,}"
    places = ["", *(f"{place}." for place in range(1, len(quantum)))]
    lines = (
        f"{at:<4}{one:<{width}}  {other}"
        for at, one, other in zip(places, quantum, classical, strict=True)
    )
    return [
        ("Ranking", f"by the average probability over {steps}"),
        *(("", line) for line in lines),
    ]


def csv_rows(result: Findings) -> list[Sequence[Any]]:
    (found, order), (classical, classical_order) = _ranked(result)
    classical_ranks = (1 + np.argsort(classical_order)).tolist()
    rows: list[Sequence[Any]] = [
        ("rank", "vertex", "average_probability", "classical_rank", "classical_probability")
    ]
    for rank, at in enumerate(order, 1):
        name = str(result.search.outcome(0, at, False))
        rows.append((rank, name, float(found[at]), classical_ranks[at], float(classical[at])))
    return rows
