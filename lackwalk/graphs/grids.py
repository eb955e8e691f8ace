"""Grids with borders. Their vertices differ in degree, so they are networks and no family."""

from __future__ import annotations

from math import prod

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.families import checked_size
from lackwalk.graphs.network import Network, check_size


class Grid(Network):
    """A grid that does not wrap around.

    Its vertices and directions are numbered like those of a :class:`Torus`, and a direction that
    would lead off the edge does not exist.

    Args:
        sides: The length of each axis.

    Raises:
        ValueError: If a side is shorter than 2, or there are more than a million edges.

    Example:
        >>> Grid(10, 10).num_edges
        180
    """

    kind, _side = "grid", "each side of a grid"

    def __init__(self, *sides: int) -> None:
        self.sides = tuple(checked_size(self._side, side, 2) for side in sides or [0])
        check_size(sum(prod(self.sides) // side * (side - 1) for side in self.sides))
        vertices = np.arange(prod(self.sides)).reshape(self.sides)
        edges = [
            np.column_stack([np.delete(vertices, end, axis).ravel() for end in (-1, 0)])
            for axis in range(vertices.ndim)
        ]
        super().__init__(range(vertices.size), np.concatenate(edges))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(str, self.sides))})"

    @property
    def name(self) -> str:
        return f"{self.kind}:{'x'.join(map(str, self.sides))}"

    @property
    def num_directions(self) -> int:
        return 2 * len(self.sides)

    def opposite_directions(self) -> np.ndarray:
        return np.arange(self.num_directions) ^ 1

    def directions(self) -> np.ndarray:
        moves = self.neighbours() - self.tails()
        strides = np.cumprod([1, *self.sides[:0:-1]])  # From the last axis to the first.
        return 2 * (len(self.sides) - 1 - np.searchsorted(strides, abs(moves))) + (moves < 0)

    def edge_weights(self) -> np.ndarray:
        return Graph.edge_weights(self)

    def hermitian_weights(self) -> tuple[np.ndarray, np.ndarray]:
        return Graph.hermitian_weights(self)

    def directed_weights(self) -> tuple[np.ndarray, np.ndarray]:
        return Graph.directed_weights(self)

    def grid(self) -> np.ndarray | None:
        return Graph.grid(self)

    def to_json(self) -> str:
        return self.name


class Path(Grid):
    """A line of vertices.

    Args:
        n: The number of vertices, at least 2.

    Raises:
        ValueError: If it has fewer than 2 vertices, or more than a million edges.

    Example:
        >>> Path(3).edges().tolist()
        [[0, 1], [1, 2]]
    """

    kind, _side = "path", "a path's length"

    def __init__(self, n: int) -> None:
        super().__init__(n)
