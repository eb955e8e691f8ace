"""How well a result's distribution fits the reference's."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lackwalk.encodings import Encoding, Outcome
from lackwalk.problems.search import Search
from lackwalk.reference import spread
from lackwalk.results.marginal import Marginal, Table, merged, shares_of_shots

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
        marginal = merged(encoding, side, marginal)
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
        each = expected(side, values)
        if (standing_for := encoding.indices[side].standing_for()) is not None:
            each = (
                expected(side, standing_for[values])
                / np.bincount(standing_for)[standing_for[values]]
            )
        ratios.append(each * 2.0 ** len(encoding.naming_qubits(side)))
        shots.append(seen.at(values))
    mixed = np.outer(1 - _NOISE_SHARES, np.concatenate(ratios)) + _NOISE_SHARES[:, None]
    return float((np.log(mixed) @ np.concatenate(shots)).max())


def ideal_shares(encoding: Encoding, steps: int, outcomes: Iterable[Outcome]) -> Ideal:
    """Return the reference's probabilities of some outcomes, and of each whole set."""
    known, names = _reference(encoding, steps), encoding.search.set_names
    by_outcome = {at: known.of_outcome(names.index(at.set), at) for at in outcomes}
    return Ideal(by_outcome, known.set_shares, known.by_vertex)


def expected_probabilities(encoding: Encoding, steps: int) -> Expected:
    """Return a function that gives the reference's probabilities of a set's register values."""
    return _reference(encoding, steps).of_values


class _ByVertex:
    """The reference's distribution as a list."""

    def __init__(self, encoding: Encoding, steps: int) -> None:
        (index,) = encoding.indices
        self.by_vertex = spread.after(spread.quantum_spread(encoding.search), steps)
        self.set_shares = [1.0]
        self._table = Table(np.bincount(index.groups(), self.by_vertex, 2 ** len(index.qubits)))

    def of_values(self, side: int, values: np.ndarray) -> np.ndarray:
        return self._table.at(values)

    def of_outcome(self, side: int, outcome: Outcome) -> float:
        return float(self.by_vertex[outcome.index])


class _ByClass:
    """The vertices of a class are equally likely, so the reference needs no list of them."""

    by_vertex = None

    def __init__(self, encoding: Encoding, classes: np.ndarray) -> None:
        self._indices, self._classes = encoding.indices, classes
        self.set_shares = classes.sum(axis=1).tolist()

    def of_values(self, side: int, values: np.ndarray) -> np.ndarray:
        index, (marked, unmarked) = self._indices[side], self._classes[side]
        is_marked = np.isin(values, list(index.marked_values))
        others = max(1, index.size - index.count) if index.holds_numbers else 1
        expected = np.where(is_marked, marked / max(1, len(index.marked_values)), unmarked / others)
        return expected * (values < index.size) if index.holds_numbers else expected

    def of_outcome(self, side: int, outcome: Outcome) -> float:
        index, whole = self._indices[side], float(self._classes[side, int(not outcome.marked)])
        if outcome.index is None:
            return whole
        return whole / (index.count if outcome.marked else index.size - index.count)


def _reference(encoding: Encoding, steps: int) -> _ByVertex | _ByClass:
    if isinstance(search := encoding.search, Search):
        return _ByClass(encoding, spread.class_probabilities(search, steps))
    return _ByVertex(encoding, steps)
