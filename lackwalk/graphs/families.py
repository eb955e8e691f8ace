"""Graphs that look the same from every vertex."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import ClassVar

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError

# What makes each kind of graph that has a name such as ``torus:16x16``.
KINDS: dict[str, Callable[..., Graph]] = {}


class Family(Graph):
    """Every vertex has the same ``degree``, and its edges go in the same numbered *directions*.

    A family's ``name`` is its ``kind``, a colon, and the sizes that make it, joined by x. Once its
    class is defined, that name finds it.
    """

    has_every_direction = True
    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    @property
    @abstractmethod
    def degree(self) -> int: ...

    @abstractmethod
    def _list_heads(self) -> np.ndarray: ...

    def heads(self) -> np.ndarray:
        """Return the neighbour of each vertex (a row) in each direction (a column)."""
        self.check_listable()
        return self._list_heads()

    @property
    def num_edges(self) -> int:
        return self.num_vertices * self.degree // 2

    def degrees(self) -> np.ndarray:
        return np.broadcast_to(self.degree, self.num_vertices)

    @property
    def common_degree(self) -> int:
        return self.degree

    @property
    def num_directions(self) -> int:
        return self.degree

    def directions(self) -> np.ndarray:
        return np.argsort(self.heads(), axis=1).ravel()

    def neighbours(self) -> np.ndarray:
        return np.sort(self.heads(), axis=1).ravel()

    def to_json(self) -> str:
        return self.name

    def _check_size(self) -> None:
        if self.num_vertices > inputs.MAX_SIZE:
            raise InputError("graph", f"{self.name} has more than the limit of 2**40 vertices")


@dataclass(frozen=True, init=False)
class Torus(Family):
    """A grid whose edges wrap around.

    Vertices are numbered as NumPy numbers an array's entries, last axis fastest. Direction 2a
    goes forward on axis a, and 2a + 1 back.

    Args:
        sides: The length of each axis, at least 3.

    Raises:
        ValueError: If a side is shorter than 3, or there are more than 2**40 vertices.

    Example:
        >>> Torus(16, 16).num_edges
        512
    """

    sides: tuple[int, ...]
    kind, wraps_around, _side = "torus", True, "each side of a torus"

    def __init__(self, *sides: int) -> None:
        vars(self)["sides"] = tuple(checked_size(self._side, side, 3) for side in sides or [0])
        self._check_size()

    @property
    def name(self) -> str:
        return f"{self.kind}:{'x'.join(map(str, self.sides))}"

    @property
    def num_vertices(self) -> int:
        return prod(self.sides)

    @property
    def degree(self) -> int:
        return 2 * len(self.sides)

    @property
    def has_arcs_all_alike(self) -> bool:
        return len(set(self.sides)) == 1

    def _list_heads(self) -> np.ndarray:
        vertices = np.arange(self.num_vertices).reshape(self.sides)
        moved = (np.roll(vertices, by, axis) for axis in range(vertices.ndim) for by in (-1, 1))
        return np.column_stack([each.ravel() for each in moved])

    def opposite_directions(self) -> np.ndarray:
        return np.arange(self.degree) ^ 1

    def of_its_kind(self, bits: int) -> Graph | None:
        if len(self.sides) == 1:
            return Cycle(2**bits)
        return Torus(2 ** (bits // 2), 2 ** (bits - bits // 2)) if bits > 3 else None


class Cycle(Torus):
    """A ring of vertices. Direction 0 leads to the next vertex, and direction 1 to the one before.

    Args:
        n: The number of vertices, at least 3.

    Raises:
        ValueError: If it has fewer than 3 vertices, or more than 2**40.

    Example:
        >>> Cycle(3).edges().tolist()
        [[0, 1], [0, 2], [1, 2]]
    """

    kind, _side = "cycle", "a cycle's length"

    def __init__(self, n: int) -> None:
        super().__init__(n)

    def __repr__(self) -> str:
        return f"Cycle({self.num_vertices})"


@dataclass(frozen=True)
class Hypercube(Family):
    """The bit strings of one length, joined where they differ in one bit. Direction j flips bit j.

    Args:
        d: The number of bits.

    Raises:
        ValueError: If the dimension is not from 1 to 40.

    Example:
        >>> Hypercube(10).num_vertices
        1024
    """

    d: int
    kind, labels_are_bits, has_arcs_all_alike = "hypercube", True, True

    def __post_init__(self) -> None:
        vars(self)["d"] = checked_size("a hypercube's dimension", self.d, 1, 10_000)
        self._check_size()

    @property
    def name(self) -> str:
        return f"hypercube:{self.d}"

    @property
    def num_vertices(self) -> int:
        return 2**self.d

    @property
    def degree(self) -> int:
        return self.d

    def _list_heads(self) -> np.ndarray:
        return np.arange(self.num_vertices)[:, None] ^ 1 << np.arange(self.d)

    def opposite_directions(self) -> np.ndarray:
        return np.arange(self.d)

    def of_its_kind(self, bits: int) -> Graph:
        return Hypercube(bits)


@dataclass(frozen=True)
class Complete(Family):
    """A graph in which each vertex is joined to every other.

    Direction j leads to the j-th of the other vertices. Grover's coin treats all directions alike,
    so if ``n`` is a power of two, its circuits use a cheaper order: j flips the bits that are 0
    in j.

    Args:
        n: The number of vertices, at least 2.

    Raises:
        ValueError: If it has fewer than 2 vertices, or more than 2**40.

    Example:
        >>> Complete(5).num_edges
        10
    """

    n: int
    kind, has_arcs_all_alike = "complete", True

    def __post_init__(self) -> None:
        vars(self)["n"] = checked_size("a complete graph's size", self.n, 2)
        self._check_size()

    @property
    def name(self) -> str:
        return f"complete:{self.n}"

    @property
    def num_vertices(self) -> int:
        return self.n

    @property
    def degree(self) -> int:
        return self.n - 1

    @property
    def flips_bits(self) -> bool:
        return self.n.bit_count() == 1

    @property
    def complete_sets(self) -> tuple[int]:
        return (self.n,)

    def of_its_kind(self, bits: int) -> Graph:
        return Complete(2**bits)

    def directions(self) -> np.ndarray:
        self.check_listable()
        return Graph.directions(self)

    def _list_heads(self) -> np.ndarray:
        tails, directions = np.arange(self.n)[:, None], np.arange(self.degree)
        if self.flips_bits:
            return tails ^ directions ^ self.degree
        return directions + (directions >= tails)


def checked_size(what: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    try:
        return inputs.whole_number("graph", value, least, most)
    except InputError as error:
        raise InputError("graph", f"{what} {error.cause}") from None
