"""Where the walker is: a probability for each vertex, however those are held."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Outcome, Problem

_MOST_LISTED, _MOST_COMPARED = 2**30, 2**26


class Marginal(ABC):
    """The probabilities of some numbered values, such as the vertices of one set."""

    @abstractmethod
    def at(self, values: np.ndarray) -> np.ndarray:
        """Return the probabilities of these values."""

    @abstractmethod
    def total(self) -> float:
        """Return the probability of them all."""

    @abstractmethod
    def likeliest(self, count: int) -> np.ndarray:
        """Return the ``count`` likeliest values, in any order."""

    @abstractmethod
    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        """Return shots by value, given that the outcome is one of them."""

    def below(self, size: int) -> Marginal:
        """Leave out the values from ``size`` up, if it can have any."""
        return self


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

    def below(self, size: int) -> Marginal:
        return Table(self.probabilities[:size])


@dataclass(frozen=True, eq=False)
class MostlyAlike(Marginal):
    """The probabilities of a few ``listed`` values, and of each other one in some ``ranges``.

    Any value that is in neither has the probability 0.
    """

    listed: Mapping[int, float]
    ranges: Mapping[range, float]

    def at(self, values: np.ndarray) -> np.ndarray:
        shares = np.zeros(len(values))
        for vertices, each in self.ranges.items():
            shares[(values >= vertices.start) & (values < vertices.stop)] = each
        is_listed = np.isin(values, [*self.listed])
        shares[is_listed] = [self.listed[value] for value in values[is_listed].tolist()]
        return shares

    def total(self) -> float:
        return float(self._totals.sum())

    def likeliest(self, count: int) -> np.ndarray:
        others = (v for vertices in self.ranges for v in islice(self._unlisted(vertices), count))
        values = np.array([*self.listed, *others], int)
        return values[Table(self.at(values)).likeliest(count)] if len(values) else values

    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        groups: list[Any] = [*self.listed, *self.ranges]
        counts: Counter[int] = Counter()
        for place, number in Table(self._totals).sample(shots, random).items():
            if place < len(self.listed):
                counts[groups[place]] = number
                continue
            vertices = groups[place]
            inside = np.sort([vertex for vertex in self.listed if vertex in vertices]).astype(int)
            drawn = vertices.start + random.integers(len(vertices) - len(inside), size=number)
            # Each draw counts the unlisted vertices, so it moves up past the listed ones below it.
            drawn += np.searchsorted(inside - np.arange(len(inside)), drawn, side="right")
            counts.update(drawn.tolist())
        return counts

    def below(self, size: int) -> Marginal:
        ranges = {range(own.start, min(own.stop, size)): each for own, each in self.ranges.items()}
        return MostlyAlike({at: each for at, each in self.listed.items() if at < size}, ranges)

    @cached_property
    def _totals(self) -> np.ndarray:
        rest = (
            each * (len(vertices) - sum(vertex in vertices for vertex in self.listed))
            for vertices, each in self.ranges.items()
        )
        return np.array([*self.listed.values(), *rest])

    def _unlisted(self, vertices: range) -> Iterator[int]:
        return (vertex for vertex in vertices if vertex not in self.listed)


@dataclass(frozen=True, eq=False)
class Distribution:
    """The probability of each vertex of a problem. What names no vertex is missing from the total.

    Attributes:
        sets: For each set, the probabilities by the numbers of its vertices.
        grouped: Whether each set is known only by its two *groups*, whose vertices are equally
            likely. The value 0 then stands for its unmarked vertices, and 1 for the marked ones.
    """

    search: Problem
    sets: Sequence[Marginal]
    grouped: Sequence[bool] = (False, False)

    @classmethod
    def of_amounts(
        cls, search: Problem, amounts: Mapping[Outcome, float], total: float
    ) -> Distribution:
        """Return each outcome's share of a total, such as that of all the shots."""
        sets = [defaultdict[int, float](float) for _ in search.sizes]
        grouped = [False] * len(sets)
        for outcome, amount in amounts.items():
            side = search.set_names.index(outcome.set)
            grouped[side] = outcome.index is None
            sets[side][int(outcome.marked) if outcome.index is None else outcome.index] += amount
        shares = ({value: amount / total for value, amount in own.items()} for own in sets)
        return cls(search, [MostlyAlike(own, {}) for own in shares], grouped)

    @cached_property
    def success(self) -> float:
        """The probability of the marked vertices."""
        marked = (np.ones(1, int) if self.grouped[s] else self._marks(s) for s in self._sides)
        return sum(float(own.at(at).sum()) for own, at in zip(self.sets, marked, strict=True))

    @property
    def set_shares(self) -> list[float]:
        return [marginal.total() for marginal in self.sets]

    def of_vertices(self, side: int, vertices: np.ndarray) -> np.ndarray:
        """Return the probabilities of some vertices of a set."""
        if not self.grouped[side]:
            return self.sets[side].at(vertices)
        return self._each_in_group(side)[np.isin(vertices, self._marks(side)).astype(int)]

    def of_outcome(self, outcome: Outcome) -> float:
        """Return the probability of a vertex, or of a group of them."""
        side = self.search.set_names.index(outcome.set)
        if outcome.index is None:
            return float(self._of_groups(side)[int(outcome.marked)])
        if self.grouped[side]:
            return float(self._each_in_group(side)[int(outcome.marked)])
        return float(self.sets[side].at(np.array([outcome.index]))[0])

    def as_array(self, sides: Sequence[int] | None = None) -> np.ndarray:
        """Return the probability of each vertex of some sets, by default of all."""
        sizes = {side: self.search.sizes[side] for side in sides or self._sides}
        if max(sizes.values()) > _MOST_LISTED:
            raise InputError("name", "there are too many vertices to list; use most_likely")
        return np.concatenate([self.of_vertices(s, np.arange(size)) for s, size in sizes.items()])

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        """Return the likeliest vertices or groups, each with its probability."""
        entries: list[tuple[Outcome, float]] = []
        for side, marginal in enumerate(self.sets):
            values = self._outcomes(side, np.sort(marginal.likeliest(count)))
            entries += zip(
                values.values(), marginal.at(np.array([*values], int)).tolist(), strict=True
            )
        return sorted(entries, key=lambda entry: -round(entry[1], 14))[:count]

    def sample(self, shots: int, random: np.random.Generator) -> Counter[Outcome]:
        """Return the shots that name a vertex, in a time that goes by outcomes and not by shots."""
        shares = self.set_shares
        lost = max(0.0, round(1 - sum(shares), 6))  # Rounding alone loses no shot.
        counts: Counter[Outcome] = Counter()
        for side, share in Table(np.array([*shares, lost])).sample(shots, random).items():
            if side < len(shares):
                drawn = self.sets[side].sample(share, random)
                outcomes = self._outcomes(side, np.array(sorted(drawn)))
                counts.update({outcome: drawn[value] for value, outcome in outcomes.items()})
        return counts

    def fidelity(self, other: Distribution) -> float:
        """Return the Hellinger fidelity, which is the square of the sum of sqrt(p q)."""
        overlap = 0.0
        for side, marginal in enumerate(self.sets):
            if self.grouped[side]:
                ours, theirs = self._of_groups(side), other._of_groups(side)
            else:
                vertices = marginal.likeliest(min(size := self.search.sizes[side], _MOST_COMPARED))
                vertices = vertices[vertices < size]
                ours, theirs = marginal.at(vertices), other.of_vertices(side, vertices)
            overlap += float(np.sqrt(ours.clip(0) * theirs.clip(0)).sum())
        return overlap**2

    def naming_vertices(self) -> Distribution:
        """Return the same probabilities, with each group spread over its vertices."""
        sets = list(self.sets)
        for side in filter(self.grouped.__getitem__, self._sides):
            unmarked, marked = self._each_in_group(side).tolist()
            listed = dict.fromkeys(self.search.listed_marks(side), marked)
            sets[side] = MostlyAlike(listed, {range(self.search.sizes[side]): unmarked})
        return Distribution(self.search, sets)

    @property
    def _sides(self) -> range:
        return range(len(self.sets))

    def _marks(self, side: int) -> np.ndarray:
        return np.array(self.search.listed_marks(side), int)

    def _group_sizes(self, side: int) -> np.ndarray:
        marks = self.search.counts[side]
        return np.array([self.search.sizes[side] - marks, marks])

    def _of_groups(self, side: int) -> np.ndarray:
        if self.grouped[side]:
            return self.sets[side].at(np.arange(2))
        marked = self.sets[side].at(self._marks(side)).sum()
        return np.array([self.sets[side].total() - marked, marked])

    def _each_in_group(self, side: int) -> np.ndarray:
        return self._of_groups(side) / self._group_sizes(side).clip(1)

    def _outcomes(self, side: int, values: np.ndarray) -> dict[int, Outcome]:
        """Return what each value stands for, if it stands for any vertex."""
        name = self.search.outcome
        if self.grouped[side]:
            sizes = self._group_sizes(side)
            return {
                value: name(side, None, bool(value)) for value in values.tolist() if sizes[value]
            }
        values = values[values < self.search.sizes[side]]
        marked = np.isin(values, self._marks(side)).tolist()
        return {
            v: name(side, v, is_marked)
            for v, is_marked in zip(values.tolist(), marked, strict=True)
        }
