"""Builds a walk only if it stays within the limit on gates, and refuses a large one early."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import numpy as np

from lackwalk.circuits.costs.sizing import thinned
from lackwalk.circuits.walk import Walk, ancillas_for
from lackwalk.encodings import Encoding
from lackwalk.graphs.network import Network
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.problems.graph_search import GraphSearch

_SAMPLED_EDGES, _MOST_ARCS_UNSAMPLED = 128, 1500
_SECONDS_PER_ARC = 0.002


def walk_within_limit(
    encoding: Encoding,
    gates: Callable[[Walk], int],
    max_gates: int,
    ancillas: int | str = 0,
    share_ladder: bool = True,
) -> Walk:
    """Build a walk, unless ``gates`` counts more than the limit for it."""
    ancillas = ancillas_for(encoding, ancillas, None, share_ladder)
    check_by_sample(encoding, gates, max_gates, ancillas, share_ladder)
    walk = Walk.encoded(encoding, ancillas, share_ladder)
    limits.check_gates(gates(walk), max_gates)
    return walk


def check_by_sample(
    encoding: Encoding,
    gates: Callable[[Walk], int],
    max_gates: int,
    ancillas: int,
    share_ladder: bool,
) -> None:
    """With very many marks or arcs, estimate the gates from a sample before building them all."""
    if encoding.is_control:  # The walk beside it has as many marks, and has been checked.
        return
    if encoding.names_vertices and (thin := thinned(encoding.search)):
        walks = (Walk.encoded(type(encoding)(fewer), ancillas, share_ladder) for fewer in thin[:2])
        limits.check_gates(thin.scaled(*map(gates, walks)), max_gates, "take fewer steps or marks")
    if encoding.lists_arcs and encoding.search.dimension > _MOST_ARCS_UNSAMPLED:
        corner = _corner(cast(GraphSearch, encoding.search))
        sampled = gates(Walk.encoded(type(encoding)(corner), ancillas, share_ladder))
        # An arc of the whole graph has more bits, and seldom costs less. A third allows for that.
        least = sampled * encoding.search.dimension // corner.num_arcs // 3
        limits.check_gates(least, max_gates, roughly="more than")
        announce_build(encoding)


def announce_build(
    encoding: Encoding, verb: str = "building", seconds_per_arc: float = _SECONDS_PER_ARC
) -> None:
    """Say so if a circuit with gates for each arc will be slow to build, or to count."""
    if encoding.lists_arcs:
        arcs = encoding.search.dimension
        work = f"{verb} the gates for {counted(arcs, 'arc')}"
        warn_if_long(arcs * seconds_per_arc, work, lambda: "lackwalk plan needs no circuit")


def _corner(search: GraphSearch) -> GraphSearch:
    """Return a search on the first few edges of the graph."""
    vertices, edges = np.unique(search.graph.edges()[:_SAMPLED_EDGES], return_inverse=True)
    return GraphSearch(Network(range(len(vertices)), edges), [0], float(search.has_loops))
