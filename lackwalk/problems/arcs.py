"""The order of the arcs in a state vector, which the reference and the encodings agree on.

Arcs are grouped by the vertex they leave, X before Y. Within a group come the edges, in the
order of the far vertex, and then the loop if its weight is not 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol

BLOCKS = ("start", "oracle", "coin", "shift", "step")

# Vertices that evolve alike form a class. The letters are the paper's for marks in both sets.
CLASS_NAMES = {"a": "marked X", "c": "unmarked X", "b": "marked Y", "d": "unmarked Y"}
# The arcs between the classes, in the same order as above.
CLASS_ARCS = ("ab", "ad", "aa", "cb", "cd", "cc", "ba", "bc", "bb", "da", "dc", "dd")


class TwoSets(Protocol):
    """The size and the loop weight of X and of Y, which are all that the arcs depend on."""

    @property
    def sizes(self) -> tuple[int, int]: ...

    @property
    def weights(self) -> tuple[float, float]: ...


class Arc(NamedTuple):
    """The arc from vertex ``tail`` of ``side`` to ``head`` across the graph (None: the loop)."""

    side: int
    tail: int
    head: int | None

    @property
    def ends(self) -> tuple[str, str]:
        """The names of the tail and the head."""
        tail = f"{'xy'[self.side]}{self.tail}"
        return tail, tail if self.head is None else f"{'yx'[self.side]}{self.head}"

    def __str__(self) -> str:
        return "|{},{}>".format(*self.ends)


def arcs_per_vertex(search: TwoSets, side: int) -> int:
    """Return how many arcs leave each vertex of a set."""
    return search.sizes[1 - side] + (search.weights[side] > 0)


def list_arcs(search: TwoSets) -> Iterator[Arc]:
    """Yield every arc, in order."""
    for side in (0, 1):
        for tail in range(search.sizes[side]):
            yield from (Arc(side, tail, head) for head in range(search.sizes[1 - side]))
            if search.weights[side] > 0:
                yield Arc(side, tail, None)
