"""The continuous-time walk as users make it, with the defaults that the reference finds."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

from lackwalk.graphs.converting import DirectedGraphError, as_graph
from lackwalk.graphs.vertices import read_bit_strings
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.marks import Marks
from lackwalk.problems.parts.reading_starts import read_start
from lackwalk.reference.continuous import defaults

_SMALLEST_TOLERANCE = 1e-9
_LARGEST_PHASE = 1e14  # Beyond it, rounding leaves next to nothing of an angle.


class ContinuousWalk(ContinuousProblem):
    """A continuous-time quantum walk, which has no coin and evolves under H = -gamma M - P.

    M is the graph's adjacency matrix A, or A - D with ``laplacian``, where D has the degrees. P
    projects on the marked vertices. The value is frozen. :func:`run`, :func:`search_circuit`,
    :func:`plan` and :func:`cost` take it, as do the functions for devices, jobs and files. Their
    ``steps`` cuts the same ``time`` into that many equal slices.

    On complete and complete bipartite graphs, hypercubes, and cycles and tori whose sides are
    powers of two, the circuit needs no dense matrix. With no marks it is exact. With marks, a step
    is one second-order slice: half of the marks' phase, the evolution under -gamma M, and the other
    half. On any other graph of up to 128 vertices, Qiskit synthesises the evolution's matrix.

    Args:
        graph: As for :class:`GraphSearch`. It must be undirected.
        marked: As for :class:`GraphSearch`: labels, or an :class:`Oracle`.
        time: How long the walk evolves. With marks, the default is that of the first peak.
        gamma: The hopping rate. The default is 1, or with marks the rate with the best first peak.
        laplacian: Walk by A - D, and not by A.
        start_at: The label of one vertex, or a mapping from labels to amplitudes. By default the
            walk starts on all vertices alike.
        edge_weights: Put the weights of the graph's edges in A and D.
        tolerance: How far the sliced walk's distribution may be from the true one, in total
            variation distance. It sets the default number of slices.

    Raises:
        ValueError: If the time is negative, or is left out of a walk that has no peak; if gamma is
            not above 0; if the tolerance is not from 1e-9 to below 1; or if a label is no vertex.
        TypeError: If an argument is of none of the kinds above.

    Example:
        >>> walk = ContinuousWalk("complete:64", marked=[5])
        >>> round(walk.gamma * 64, 3), round(walk.time, 2)
        (1.0, 12.57)
        >>> run(walk).success_probability > 0.999
        True
    """

    def __init__(
        self,
        graph: Any,
        marked: Iterable[Hashable] | Hashable | Marks = (),
        *,
        time: float | None = None,
        gamma: float | None = None,
        laplacian: bool = False,
        start_at: Hashable | Mapping[Any, complex] | None = None,
        edge_weights: bool = False,
        tolerance: float = 1e-3,
    ) -> None:
        time = None if time is None else inputs.weight("time", time)
        gamma = None if gamma is None else inputs.weight("gamma", gamma)
        if gamma == 0:
            raise InputError("gamma", "must be above 0")
        if not _SMALLEST_TOLERANCE <= (tolerance := inputs.weight("tolerance", tolerance)) < 1:
            raise InputError(
                "tolerance", f"must be from {_SMALLEST_TOLERANCE:g} to below 1, not {tolerance:g}"
            )
        graph = _undirected(graph)
        start_at, start_read = read_bit_strings(graph, start_at)
        self._set_graph(graph, marked, graph.edge_weights() if edge_weights else None, *start_read)
        start = read_start(graph, 0.0, "uniform", start_at, None)
        self._set(_start=start, start_at=start.as_given(graph).get("start_at"), tolerance=tolerance)
        self._set(laplacian=bool(laplacian), edge_weights=bool(edge_weights))
        if not self.counts[0]:
            if time is None:
                raise InputError("time", "required: with no mark there is no peak to stop at")
            gamma = gamma or 1.0
        if time is None or gamma is None:
            gamma, time = defaults.rate_and_time(self, gamma, time)
        self._set(gamma=gamma, time=time)
        if not self.largest_phase <= _LARGEST_PHASE:
            raise InputError(
                "time", "gamma times the time is so large that rounding would decide the result"
            )

    @cached_property
    def slices(self) -> int:
        """About the fewest slices that meet ``tolerance``, or 1 where one step is exact."""
        return defaults.fewest_slices(self) if self.is_sliced else 1


def _undirected(graph: Any) -> Any:
    refusal = InputError("graph", "it is directed, and a continuous-time walk needs it undirected")
    try:
        graph = as_graph(graph)
    except DirectedGraphError:
        raise refusal from None
    if graph.is_directed:
        raise refusal
    return graph
