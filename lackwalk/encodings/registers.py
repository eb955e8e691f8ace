"""Ways to hold a vertex: its number, its coordinates, one marked-or-not bit, or nothing."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import prod

import numpy as np
from scipy import sparse

from lackwalk.problems.base import Problem
from lackwalk.problems.distribution import Marginal, Table


@dataclass(frozen=True)
class IndexRegister(ABC):
    """The qubits that stand for the vertices of one set."""

    search: Problem
    side: int
    qubits: tuple[int, ...]

    @staticmethod
    @abstractmethod
    def width(size: int) -> int:
        """Return how many qubits a set of this size takes."""

    @abstractmethod
    def groups(self) -> np.ndarray:
        """Return the value of the register that stands for each vertex."""

    @abstractmethod
    def group_size(self, value: int) -> int:
        """Return how many vertices a value stands for."""

    @abstractmethod
    def _list_marked_values(self) -> tuple[int, ...]: ...

    @cached_property
    def marked_values(self) -> frozenset[int]:
        """The values that stand for marked vertices."""
        return frozenset(self._list_marked_values())

    @property
    def size(self) -> int:
        return self.search.sizes[self.side]

    @property
    def count(self) -> int:
        return self.search.counts[self.side]

    @property
    def holds_numbers(self) -> bool:
        """Whether each value is the number of its vertex."""
        return False

    def holds(self, value: int) -> bool:
        """Return whether a value stands for any vertex."""
        return self.group_size(value) > 0

    def vertex(self, value: int) -> int | None:
        """Return the vertex that a value names, if it names just one."""
        return None

    def by_vertex(self, marginal: Marginal) -> Marginal:
        """Turn the probabilities of its values into those of the vertices, or of the two groups."""
        found = marginal.at(np.arange(2 ** len(self.qubits)))
        return Table(np.array([*found, 0][:2]) * [self.holds(0), self.count > 0])

    def values_for(self, vertex: int | None) -> int:
        """Return how many values name a vertex, or a group."""
        return 1

    def vertex_map(self) -> sparse.csr_array:
        """Return the matrix from vertices to values.

        A value is the uniform superposition of its group.
        """
        values = self.groups()
        amplitudes = np.bincount(values)[values] ** -0.5
        shape = (2 ** len(self.qubits), self.size)
        return sparse.csr_array((amplitudes, (values, np.arange(self.size))), shape=shape)

    @abstractmethod
    def class_map(self) -> np.ndarray:
        """Return the matrix from two classes, the marked and the unmarked vertices, to values."""


class FullIndex(IndexRegister):
    """The index in binary."""

    @property
    def holds_numbers(self) -> bool:
        return True

    @property
    def used_qubits(self) -> tuple[int, ...]:
        """In ``pair``, the smaller set leaves the top of the register at 0."""
        return self.qubits[: self.width(self.size)]

    @staticmethod
    def width(size: int) -> int:
        return (size - 1).bit_length()

    def groups(self) -> np.ndarray:
        return np.arange(self.size)

    def by_vertex(self, marginal: Marginal) -> Marginal:
        return (
            marginal.below(self.size) if self.holds_numbers else Table(marginal.at(self.groups()))
        )

    def place_values(self) -> dict[int, int]:
        """Return what a 1 in each qubit adds to the vertex's number."""
        return {qubit: 1 << place for place, qubit in enumerate(self.used_qubits)}

    def value_of(self, vertex: int) -> int:
        """Return the value that stands for one vertex."""
        return vertex

    def group_size(self, value: int) -> int:
        return int(value < self.size)

    def _list_marked_values(self) -> tuple[int, ...]:
        return self.search.listed_marks(self.side)

    def vertex(self, value: int) -> int:
        return value

    def class_map(self) -> np.ndarray:
        members = np.zeros((2 ** len(self.qubits), 2))
        members[: self.size, 1] = 1
        members[list(self.marked_values)] = (1, 0)
        return members / np.sqrt(members.sum(axis=0).clip(1))


@dataclass(frozen=True)
class GridIndex(FullIndex):
    """A coordinate in binary for each axis, with the last axis on the lowest qubits."""

    sides: tuple[int, ...]

    @property
    def holds_numbers(self) -> bool:
        return self.sides[1:] == self._padded[1:]

    @property
    def used_qubits(self) -> tuple[int, ...]:
        return self.qubits

    @property
    def axes(self) -> list[tuple[int, ...]]:
        """The qubits of each axis."""
        ends = np.cumsum([0, *map(self.width, reversed(self.sides))])
        return [self.qubits[low:high] for low, high in pairwise(ends)][::-1]

    def place_values(self) -> dict[int, int]:
        return {
            qubit: prod(self.sides[axis + 1 :]) << place
            for axis, qubits in enumerate(self.axes)
            for place, qubit in enumerate(qubits)
        }

    def groups(self) -> np.ndarray:
        return self._values(np.arange(self.size))

    def value_of(self, vertex: int) -> int:
        return int(self._values(np.array(vertex)))

    def group_size(self, value: int) -> int:
        return int(np.less(np.unravel_index(value, self._padded), self.sides).all())

    def _list_marked_values(self) -> tuple[int, ...]:
        return tuple(self._values(np.array(super()._list_marked_values(), int)).tolist())

    def vertex(self, value: int) -> int:
        return int(np.ravel_multi_index(np.unravel_index(value, self._padded), self.sides))

    @property
    def _padded(self) -> tuple[int, ...]:
        return tuple(2 ** self.width(side) for side in self.sides)

    def _values(self, vertices: np.ndarray) -> np.ndarray:
        return np.asarray(
            np.ravel_multi_index(np.unravel_index(vertices, self.sides), self._padded)
        )


@dataclass(frozen=True)
class TwoSetIndex(FullIndex):
    """The top qubit is 0 in X and 1 in Y, and the others number the vertex within its set."""

    n1: int

    @property
    def holds_numbers(self) -> bool:
        return self.n1 == self._first_in_y

    @property
    def used_qubits(self) -> tuple[int, ...]:
        return self.qubits

    def place_values(self) -> dict[int, int]:
        return super().place_values() | {self.qubits[-1]: self.n1}

    def groups(self) -> np.ndarray:
        return np.append(np.arange(self.n1), self._first_in_y + np.arange(self.size - self.n1))

    def value_of(self, vertex: int) -> int:
        return vertex if vertex < self.n1 else vertex - self.n1 + self._first_in_y

    def vertex(self, value: int) -> int:
        return value if value < self._first_in_y else value - self._first_in_y + self.n1

    def group_size(self, value: int) -> int:
        return int(self.vertex(value) < (self.n1 if value < self._first_in_y else self.size))

    def _list_marked_values(self) -> tuple[int, ...]:
        return tuple(map(self.value_of, super()._list_marked_values()))

    @property
    def _first_in_y(self) -> int:
        return 2 ** (len(self.qubits) - 1)


class MarkedBit(IndexRegister):
    """One qubit: 1 for the marked vertices, 0 for the rest."""

    @staticmethod
    def width(size: int) -> int:
        return 1

    def groups(self) -> np.ndarray:
        return np.isin(np.arange(self.size), self.search.listed_marks(self.side)).astype(int)

    def group_size(self, value: int) -> int:
        return self.count if value else self.size - self.count

    def _list_marked_values(self) -> tuple[int, ...]:
        return (1,)

    def class_map(self) -> np.ndarray:
        return np.array([[0.0, self.holds(0)], [1.0, 0.0]])


class AbsentIndex(IndexRegister):
    """No qubit: a set with no mark stays in its uniform superposition for ever."""

    @staticmethod
    def width(size: int) -> int:
        return 0

    def groups(self) -> np.ndarray:
        return np.zeros(self.size, int)

    def group_size(self, value: int) -> int:
        return self.size

    def _list_marked_values(self) -> tuple[int, ...]:
        return ()

    def class_map(self) -> np.ndarray:
        return np.array([[0.0, 1.0]])
