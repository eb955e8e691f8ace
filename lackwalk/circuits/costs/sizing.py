"""The size of a walk with very many marks or arcs, worked out from a sample of them.

An oracle for 100,000 scattered marks takes a minute to build. It is a tree with a branch for each
mark, so its size is close to that of a few branches, scaled up. The same holds for a coin
with a branch for each vertex.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from lackwalk.circuits.gates.marks import is_scattered
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.graphs.network import Network
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch

_MOST_PIECES = 400
_SAMPLE = 128
_MOST_ARCS_UNSAMPLED, _SECONDS_PER_ARC = 1500, 0.002


class Thinned(NamedTuple):
    """A problem with its scattered marks cut down to one a set, and to a sample."""

    bare: Problem
    sample: Problem
    scale: float

    def scaled(self, bare: Any, sample: Any) -> Any:
        """The whole problem's size, from those of these two. They may be numbers or arrays."""
        return bare + (sample - bare) * round(1000 * self.scale) // 1000


def thinned(search: Problem) -> Thinned | None:
    """None if the whole oracle is quick to build."""
    scattered = {
        side: marks
        for side, (marks, size) in enumerate(zip(search.marks, search.sizes, strict=True))
        if isinstance(marks, tuple) and is_scattered(marks, (size - 1).bit_length(), _MOST_PIECES)
    }
    if not scattered:
        return None
    total = sum(map(len, scattered.values()))
    bare, sample, added = list(search.marks), list(search.marks), 0
    for side, marks in scattered.items():
        # Neighbours in order, so that the sample shares as much of the tree as the whole does.
        run = max(1, _SAMPLE * len(marks) // total // 2)
        early, late = len(marks) // 4, 3 * len(marks) // 4
        bare[side] = marks[early : early + 1]
        sample[side] = marks[early : early + run] + marks[late : late + run]
        added += 2 * run - 1
    scale = (total - len(scattered)) / added
    return Thinned(search.with_marks(bare), search.with_marks(sample), scale)


def walk_within_limit(
    layout: Encoding,
    gates: Callable[[Walk], int],
    max_gates: int,
    ancillas: int = 0,
    share_ladder: bool = True,
) -> Walk:
    """Build a walk, unless the work that ``gates`` counts for it is over the limit."""
    if layout.names_vertices and (thin := thinned(layout.search)):
        walks = (Walk.encoded(type(layout)(fewer), ancillas, share_ladder) for fewer in thin[:2])
        limits.check_gates(thin.scaled(*map(gates, walks)), max_gates, "take fewer steps or marks")
    if layout.lists_arcs and layout.search.num_arcs > _MOST_ARCS_UNSAMPLED:
        corner = _corner(cast(GraphSearch, layout.search))
        sampled = gates(Walk.encoded(type(layout)(corner), ancillas, share_ladder))
        # An arc of the whole graph has more bits, and seldom costs less. A third allows for that.
        least = sampled * layout.search.num_arcs // corner.num_arcs // 3
        limits.check_gates(least, max_gates, roughly="more than")
        announce_build(layout)
    walk = Walk.encoded(layout, ancillas, share_ladder)
    limits.check_gates(gates(walk), max_gates)
    return walk


def announce_build(layout: Encoding) -> None:
    """Say so if a circuit with gates for each arc will be slow to build."""
    arcs = layout.search.num_arcs * layout.lists_arcs
    work = f"building the gates for {counted(arcs, 'arc')}"
    warn_if_long(arcs * _SECONDS_PER_ARC, work, lambda: "lackwalk plan needs no circuit")


def _corner(search: GraphSearch) -> GraphSearch:
    """A search on the first few edges of the graph."""
    vertices, edges = np.unique(search.graph.edges()[:_SAMPLE], return_inverse=True)
    return GraphSearch(Network(range(len(vertices)), edges), [0], float(search.has_loops))
