"""The time scale of a search on any graph: the square root of a classical walk's hitting time."""

from __future__ import annotations

import numpy as np

from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.arcs import Arcs

_ROUGHLY = 0.02


def hitting_time(search: GraphSearch, most_iterations: int) -> float:
    """Return the mean steps to a mark, from the stationary distribution on the parts that hold one.

    The times x solve L x = degrees + weights, with the weighted Laplacian L of the unmarked
    vertices. Conjugate gradients need no factorisation, and cost less an iteration than a step of
    the walk.
    """
    from scipy import sparse  # Planning must start quickly, and seldom comes here.
    from scipy.sparse.linalg import cg

    arcs, marks = Arcs(search), list(search.listed_marks(0))
    edges = (arcs.weights / 2 + arcs.weights[arcs.reverses] / 2)[~arcs.is_loop]
    joined, parts = search.graph.adjacency(edges), search.graph.components(edges)
    degrees, weights = joined.sum(axis=1), search.weight_array()
    unmarked = np.isin(parts, parts[marks])
    totals = (degrees + weights) / (degrees + weights).max()  # The largest would overflow.
    volume, unmarked[marks] = totals[unmarked].sum(), False
    time = 0.0
    if unmarked.any():
        laplacian = sparse.diags_array(degrees[unmarked]) - joined[unmarked][:, unmarked]
        scaling = sparse.diags_array(1 / degrees[unmarked])
        times, _ = cg(
            laplacian, totals[unmarked], rtol=_ROUGHLY, maxiter=most_iterations, M=scaling
        )
        time = float(times @ totals[unmarked] / volume)
    if search.parts.oracle.needs_loops and (marked_loops := weights[marks].sum()):
        time += float(volume) / float(marked_loops)  # The walk must go on to take such a loop.
    return time * float((degrees + weights).max())
