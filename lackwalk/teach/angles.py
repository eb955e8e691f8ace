"""Where each Ry angle of an instance comes from."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from lackwalk.circuits.bipartite.angles import side_shares
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.encodings import Encoding
from lackwalk.encodings.any_graph import DirectionEncoding
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import SET_NAMES, SIDES, Search


class Split(NamedTuple):
    """An Ry that shares probability between two outcomes, in the ratio ``stays`` to ``moves``.

    ``variable`` names its angle in code, and ``subject`` says in words what it is for.
    """

    variable: str
    subject: str
    stays: float
    moves: float

    @property
    def angle(self) -> float:
        return split_angle(self.stays, self.moves)

    @property
    def share(self) -> float:
        """The probability that moves."""
        return self.moves / (self.stays + self.moves)

    @property
    def code(self) -> str:
        return f"2 * atan(sqrt({self.moves:.15g} / {self.stays:.15g}))"


def loop_splits(encoding: Encoding) -> list[Split]:
    """A vertex's edges against its loop: for each set, or for a graph's first mark."""
    search = encoding.search
    if isinstance(search, Search):
        return [
            Split(f"loop_{name.lower()}", f"a vertex of {name}", search.sizes[1 - side], weight)
            for side, name, weight in zip(SIDES, SET_NAMES, search.weights, strict=True)
        ]
    assert isinstance(search, GraphSearch)
    vertex = min(search.listed_marks(0), default=0)
    degree, weight = int(search.graph.degrees()[vertex]), float(search.weight_array()[vertex])
    return [Split("loop_angle", f"vertex {search.graph.text(vertex)}", degree, weight)]


def side_split(search: Search) -> Split:
    """X against Y, in the start state."""
    return Split("side_angle", "the sets", *side_shares(search))


def spread_sizes(encoding: Encoding) -> list[int]:
    """Each n for which |s_u> holds the even superposition |+n>."""
    if isinstance(encoding, DirectionEncoding):
        return [encoding.graph.degree]
    if isinstance(encoding.search, GraphSearch):
        return []
    return sorted({index.size for index in encoding.indices if isinstance(index, FullIndex)})


def spread_splits(size: int) -> list[Split]:
    """For |+size>: each block of values against all the values below it, from the top down."""
    ones = [place for place in range(size.bit_length()) if size >> place & 1]
    splits = []
    for lower, upper in pairwise(ones):
        below = size >> upper << upper
        block = f"{below:,}" + f" to {below + 2**lower - 1:,}" * (lower > 0)
        splits.append(Split(f"split_{below + 2**lower}", block, 2**lower, below))
    return splits


def all_splits(encoding: Encoding) -> list[Split]:
    search = encoding.search
    splits = loop_splits(encoding) + ([side_split(search)] if isinstance(search, Search) else [])
    splits += [split for size in spread_sizes(encoding) for split in spread_splits(size)]
    return splits + [
        Split(
            f"marks_{name.lower()}", f"the marks of {name}", index.size - index.count, index.count
        )
        for name, index in zip(search.set_names, encoding.indices, strict=True)
        if isinstance(index, MarkedBit)
    ]
