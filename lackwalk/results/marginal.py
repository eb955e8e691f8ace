"""The probabilities of one index register's values, however a simulator holds them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lackwalk.encodings import Encoding
from lackwalk.plumbing.inputs import InputError


class Marginal(ABC):
    """For each value v: the probability that the walker is in this set, with v in its register."""

    @abstractmethod
    def at(self, values: np.ndarray) -> np.ndarray:
        """Return the probabilities of these values."""

    @abstractmethod
    def total(self) -> float:
        """Return the probability of the whole set."""

    @abstractmethod
    def likeliest(self, count: int) -> np.ndarray:
        """Return the ``count`` likeliest values, in any order."""

    @abstractmethod
    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        """Return shots by value, given that the walker is in this set."""


@dataclass(frozen=True, eq=False)
class Table(Marginal):
    """Every probability, listed."""

    probabilities: np.ndarray

    def at(self, values: np.ndarray) -> np.ndarray:
        return self.probabilities[values]

    def total(self) -> float:
        return float(self.probabilities.sum())

    def likeliest(self, count: int) -> np.ndarray:
        cut = max(0, len(self.probabilities) - count)
        return np.argpartition(self.probabilities, min(cut, len(self.probabilities) - 1))[cut:]

    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        weights = self.probabilities.clip(0).astype(float)
        drawn = random.multinomial(shots, weights / weights.sum())
        return Counter({int(value): int(drawn[value]) for value in np.flatnonzero(drawn)})


@dataclass(frozen=True, eq=False)
class Listed(Marginal):
    """The probabilities of a few values, such as those that shots gave. All others are 0."""

    probabilities: Mapping[int, float]

    def at(self, values: np.ndarray) -> np.ndarray:
        known, shares = self._sorted()
        places = np.searchsorted(known, values)
        return np.append(shares, 0)[places] * (np.append(known, -1)[places] == values)

    def total(self) -> float:
        return float(sum(self.probabilities.values()))

    def likeliest(self, count: int) -> np.ndarray:
        known, shares = self._sorted()
        return known[Table(shares).likeliest(count)] if len(known) else known

    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        known, shares = self._sorted()
        return Counter({int(known[at]): n for at, n in Table(shares).sample(shots, random).items()})

    def _sorted(self) -> tuple[np.ndarray, np.ndarray]:
        known = sorted(self.probabilities)
        return np.array(known, int), np.array([self.probabilities[value] for value in known])


def marked_total(encoding: Encoding, marginals: Sequence[Marginal]) -> float:
    """Return the success probability."""
    return sum(
        float(marginal.at(np.fromiter(index.marked_values, int)).sum())
        for index, marginal in zip(encoding.indices, marginals, strict=True)
    )


def draw_shots(
    encoding: Encoding, marginals: Sequence[Marginal], shots: int, seed: int
) -> Counter[int]:
    """Return shots by the value of the measured bits, in a time that goes by outcomes, not by
    shots.

    The register of a set in which the walker does not stand names nothing, and reads 0. A value may
    have further bits above the register's, which come out above all the measured bits.
    """
    random = np.random.default_rng(seed)
    sets = Table(np.array([marginal.total() for marginal in marginals])).sample(shots, random)
    counts: Counter[int] = Counter()
    for side, share in sets.items():
        for value, number in marginals[side].sample(share, random).items():
            further, own = divmod(value, 2 ** len(encoding.indices[side].qubits))
            counts[encoding.bits_of(side, own) | further << len(encoding.measured_qubits)] = number
    return counts


def by_vertex(encoding: Encoding, side: int, marginal: Marginal) -> np.ndarray:
    """Return the probability of each vertex of a set, in the order of their numbers."""
    if encoding.search.sizes[side] > 2**30:
        raise InputError("name", "there are too many vertices to list; use most_likely")
    groups = encoding.indices[side].groups()
    return merged(encoding, side, marginal).at(groups) / np.bincount(groups)[groups]


def merged(encoding: Encoding, side: int, marginal: Marginal) -> Marginal:
    """Return a marginal in which just one value has the whole probability of each vertex."""
    if (standing_for := encoding.indices[side].standing_for()) is None:
        return marginal
    size = len(standing_for)
    return Table(np.bincount(standing_for, marginal.at(np.arange(size)), size))


def shares_of_shots(
    encoding: Encoding, counts: Mapping[int, float], total: float
) -> list[Marginal]:
    """Return each set's marginal, from shots by the value of the measured bits."""
    sets = [defaultdict[int, float](float) for _ in encoding.indices]
    for bits, shots in counts.items():
        side, value = encoding.split(bits)
        sets[side][value] += shots
    return [Listed({value: shots / total for value, shots in own.items()}) for own in sets]


def history_of_shots(encoding: Encoding, runs: Sequence[Mapping[int, int]]) -> list[list[Marginal]]:
    """Return the marginals of each circuit of a curve, or none for one that gave no counts."""
    return [shares_of_shots(encoding, run, sum(run.values())) if run else [] for run in runs]
