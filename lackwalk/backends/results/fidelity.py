"""How well a result's distribution fits the reference's."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np

from lackwalk.backends.results.marginal import Marginal, Table, shares_of_shots
from lackwalk.encodings import Encoding, Outcome
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search
from lackwalk.reference import spread

_MOST_VALUES = 2**26
_NOISE_SHARES = np.array([0.01, 0.03, *np.linspace(0.1, 1, 10)])

Expected = Callable[[int, np.ndarray], np.ndarray]


class Ideal(NamedTuple):
    """The reference's probabilities. A complete bipartite graph has no list ``by_vertex``."""

    by_outcome: Mapping[Outcome, float]
    set_shares: Sequence[float]
    by_vertex: np.ndarray | None


def hellinger_fidelity(encoding: Encoding, marginals: Sequence[Marginal], steps: int) -> float:
    """Return (sum of sqrt(p q))**2 over the vertices. Bits that name no vertex add nothing."""
    overlap, expected = 0.0, expected_probabilities(encoding, steps)
    for side, (index, marginal) in enumerate(zip(encoding.indices, marginals, strict=True)):
        values = marginal.likeliest(min(2 ** len(index.qubits), _MOST_VALUES))
        overlap += float(np.sqrt(marginal.at(values).clip(0) * expected(side, values)).sum())
    return overlap**2


def log_likelihood(encoding: Encoding, counts: Mapping[int, int], expected: Expected) -> float:
    """Return how much better than random bits the walk explains some shots, as a logarithm.

    The walk is mixed with as large a share of random bits as fits best, which stands for noise.
    """
    ratios, shots = [], []
    for side, seen in enumerate(shares_of_shots(encoding, counts, 1)):
        values = seen.likeliest(len(counts))
        ratios.append(expected(side, values) * 2.0 ** len(encoding.naming_qubits(side)))
        shots.append(seen.at(values))
    mixed = np.outer(1 - _NOISE_SHARES, np.concatenate(ratios)) + _NOISE_SHARES[:, None]
    return float((np.log(mixed) @ np.concatenate(shots)).max())


def ideal_shares(search: Problem, steps: int, outcomes: Iterable[Outcome]) -> Ideal:
    """Return the reference's probabilities of some outcomes, and of each whole set."""
    if not isinstance(search, Search):
        by_vertex = spread.after(spread.quantum_spread(cast(GraphSearch, search)), steps)
        return Ideal({at: float(by_vertex[at.index]) for at in outcomes}, [1.0], by_vertex)
    classes, shares = spread.class_probabilities(search, steps), {}
    for at in outcomes:
        side = search.set_names.index(at.set)
        alike = search.counts[side] if at.marked else search.sizes[side] - search.counts[side]
        shares[at] = float(classes[side, int(not at.marked)]) / (1 if at.index is None else alike)
    return Ideal(shares, classes.sum(axis=1).tolist(), None)


def expected_probabilities(encoding: Encoding, steps: int) -> Expected:
    """Return a function that gives the reference's probabilities of a set's register values."""
    search = encoding.search
    if not isinstance(search, Search):
        (index,) = encoding.indices
        by_vertex = spread.after(spread.quantum_spread(cast(GraphSearch, search)), steps)
        table = Table(np.bincount(index.groups(), by_vertex, 2 ** len(index.qubits)))
        return lambda side, values: table.at(values)
    classes = spread.class_probabilities(search, steps)

    def by_class(side: int, values: np.ndarray) -> np.ndarray:
        # The vertices of a class are equally likely, so the reference needs no list of them.
        index, (marked, unmarked) = encoding.indices[side], classes[side]
        is_marked = np.isin(values, list(index.marked_values))
        others = max(1, index.size - index.count) if index.holds_numbers else 1
        expected = np.where(is_marked, marked / max(1, len(index.marked_values)), unmarked / others)
        return expected * (values < index.size) if index.holds_numbers else expected

    return by_class
