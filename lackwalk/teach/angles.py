"""Where each Ry angle of an instance comes from."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.bipartite.angles import side_shares
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.encodings import Encoding
from lackwalk.encodings.any_graph import DirectionEncoding
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import SET_NAMES, SIDES, Search
from lackwalk.teach.logical import logical_ops, taken_apart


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
    """Return a vertex's edges against its loop: for each set, or for a graph's first mark."""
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


def neighbour_splits(encoding: Encoding) -> dict[str, Any] | None:
    """Describe the gates of one vertex of a network, each with the arcs that it tells apart."""
    search = encoding.search
    if not (isinstance(search, GraphSearch) and encoding.lists_arcs):
        return None
    vertex, width = min(search.listed_marks(0), default=0), len(encoding.registers["neighbour"])
    tails, heads = search.arcs()
    weight = float(search.weight_array()[vertex])
    shares = {head: weight if head == vertex else 1.0 for head in heads[tails == vertex].tolist()}
    names = {head: "the loop" if head == vertex else search.graph.text(head) for head in shares}
    rows = []
    for op in logical_ops(False, prepare_sparse(shares, range(width), (), ())):
        _, (target,), controls = taken_apart(op)
        met = [head for head in shares if all(head >> q & 1 == value for q, value in controls)]
        halves = [[head for head in met if head >> target & 1 == value] for value in (0, 1)]
        zero, one = (sum(shares[head] for head in half) for half in halves)
        where = ", ".join(f"bit {qubit} is {value}" for qubit, value in controls) or "always"
        angle = (
            f"2 atan √({one:.4g} / {zero:.4g}) = {split_angle(zero, one):.3g}"
            if zero
            else "π: an X"
        )
        listed = (", ".join(names[head] for head in half) or "none" for half in halves)
        rows.append([target, where, *listed, angle])
    arcs = [[names[head], f"{head:0{width}b}", f"{share:.4g}"] for head, share in shares.items()]
    return {"vertex": search.graph.text(vertex), "arcs": arcs, "rows": rows}


def side_split(search: Search) -> Split:
    """Return how X and Y share the start state."""
    return Split("side_angle", "the sets", *side_shares(search))


def spread_sizes(encoding: Encoding) -> list[int]:
    """Return each n for which |s_u> holds the uniform superposition |+n>."""
    if isinstance(encoding, DirectionEncoding):
        return [encoding.search.graph.num_directions]
    if isinstance(encoding.search, GraphSearch):
        return []
    return sorted({index.size for index in encoding.indices if isinstance(index, FullIndex)})


def spread_splits(size: int) -> list[Split]:
    """Return the splits of |+size>: each block of values against all below it, from the top
    down.
    """
    ones = [place for place in range(size.bit_length()) if size >> place & 1]
    splits = []
    for lower, upper in pairwise(ones):
        below = size >> upper << upper
        block = f"{below:,}" + (f" to {below + 2**lower - 1:,}" if lower > 0 else "")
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
