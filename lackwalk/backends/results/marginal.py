"""The probabilities of one index register's values, however a simulator holds them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lackwalk.encodings import Encoding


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

    The register of a set in which the walker does not stand names nothing, and reads 0.
    """
    random = np.random.default_rng(seed)
    sets = Table(np.array([marginal.total() for marginal in marginals])).sample(shots, random)
    return Counter(
        {
            encoding.bits_of(side, value): number
            for side, share in sets.items()
            for value, number in marginals[side].sample(share, random).items()
        }
    )
