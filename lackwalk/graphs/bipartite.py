"""The complete bipartite graph as one set of vertices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.families import checked_size
from lackwalk.plumbing import inputs


@dataclass(frozen=True)
class CompleteBipartite(Graph):
    """Two sets, X and Y, with an edge from each vertex of one to each vertex of the other.

    X is numbered first, so vertex j of Y has the number ``n1 + j``. Its name is as in
    ``bipartite:512x256``. For the coined search on it, :class:`~lackwalk.Search` has far cheaper
    circuits than ``GraphSearch``.

    Args:
        n1: The number of vertices in X.
        n2: The number of vertices in Y.

    Raises:
        ValueError: If a set is empty, or has more than 2**40 vertices.

    Example:
        >>> CompleteBipartite(1, 2).edges().tolist()
        [[0, 1], [0, 2]]
    """

    n1: int
    n2: int

    def __post_init__(self) -> None:
        for name in ("n1", "n2"):
            size = checked_size("the size of a set", getattr(self, name), 1, inputs.MAX_SIZE)
            vars(self)[name] = size

    @property
    def name(self) -> str:
        return f"bipartite:{self.n1}x{self.n2}"

    @property
    def num_vertices(self) -> int:
        return self.n1 + self.n2

    @property
    def num_edges(self) -> int:
        return self.n1 * self.n2

    @property
    def num_directions(self) -> int:
        return max(self.n1, self.n2)

    @property
    def complete_sets(self) -> tuple[int, int]:
        return self.n1, self.n2

    @property
    def common_degree(self) -> int | None:
        return self.n1 if self.n1 == self.n2 else None

    def degrees(self) -> np.ndarray:
        self.check_listable()
        return np.repeat([self.n2, self.n1], [self.n1, self.n2])

    def neighbours(self) -> np.ndarray:
        self.check_listable()
        in_x, in_y = np.arange(self.n1), self.n1 + np.arange(self.n2)
        return np.concatenate([np.tile(in_y, self.n1), np.tile(in_x, self.n2)])

    def to_json(self) -> str:
        return self.name
