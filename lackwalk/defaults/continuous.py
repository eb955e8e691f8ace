"""The continuous-time walk as users make it, with the defaults that the reference finds."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import DirectedGraphError
from lackwalk.graphs.reading import given_graph, hamiltonian
from lackwalk.graphs.vertices import read_bit_strings
from lackwalk.plumbing import inputs, symbols
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.marks import Marks
from lackwalk.problems.parts.reading_starts import read_start
from lackwalk.reference.continuous import defaults

_SMALLEST_TOLERANCE = 1e-9
_LARGEST_PHASE = 1e11  # Beyond it, rounding can move a probability by more than 1e-4.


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
            With no marks, on a graph that needs no dense matrix, it may be a Qiskit ``Parameter``.
        gamma: The hopping rate. The default is 1, or with marks the rate with the best first peak.
            On those graphs it may be a ``Parameter`` too, with or without marks.
        laplacian: Walk by A - D, and not by A.
        start_at: The label of one vertex, or a mapping from labels to amplitudes. By default the
            walk starts on all vertices alike.
        edge_weights: Whether to put the weights of the edges in A. By default they count if the
            graph says that it has them. A may then be any Hermitian matrix, with the energies of
            the sites on its diagonal. D adds up the weights' sizes.
        tolerance: How far the sliced walk's distribution may be from the true one, in total
            variation distance. It sets the default number of slices.

    Attributes:
        time, gamma: As given, or else the defaults that were found.
        graph, marked, laplacian, start_at, edge_weights, tolerance: The other arguments.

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

    _has_given_time: bool

    def __init__(
        self,
        graph: Any,
        marked: Iterable[Hashable] | Hashable | Marks = (),
        *,
        time: float | None = None,
        gamma: float | None = None,
        laplacian: bool = False,
        start_at: Hashable | Mapping[Any, complex] | None = None,
        edge_weights: bool | None = None,
        tolerance: float = 1e-3,
    ) -> None:
        time = None if time is None else symbols.weight_or_symbol("time", time)
        gamma = None if gamma is None else symbols.weight_or_symbol("gamma", gamma)
        if gamma == 0:
            raise InputError("gamma", "must be above 0")
        if not _SMALLEST_TOLERANCE <= (tolerance := inputs.weight("tolerance", tolerance)) < 1:
            raise InputError(
                "tolerance", f"must be from {_SMALLEST_TOLERANCE:g} to below 1, not {tolerance:g}"
            )
        given = {"time": time, "gamma": gamma, "laplacian": laplacian, "start_at": start_at}
        given |= {"edge_weights": edge_weights, "tolerance": tolerance}
        graph = whole = _graph(graph, edge_weights)
        if edge_weights is None and graph.states_weights:
            graph = graph.without_weightless_edges()
            edge_weights = bool(graph.is_directed or (graph.hermitian_weights()[0] != 1).any())
        weights, energies = graph.hermitian_weights() if edge_weights else (None, np.zeros(0))
        start_at, start_read = read_bit_strings(graph, start_at)
        self._set_graph(graph, marked, weights, *start_read)
        self._set(energies=tuple(energies.tolist()) if energies.any() else None)
        start = read_start(graph, 0.0, "uniform", start_at, None)
        self._set(_start=start, start_at=start.as_given(graph).get("start_at"), tolerance=tolerance)
        self._set(laplacian=bool(laplacian), edge_weights=bool(edge_weights))
        self._set(_has_given_time=time is not None)
        self._set(_arguments={"graph": whole, "marked": self.marks[0], **given})
        self._check_symbols(time, gamma)
        if not self.counts[0]:
            if time is None:
                raise InputError("time", "required: with no mark there is no peak to stop at")
            gamma = 1.0 if gamma is None else gamma
        if gamma is None and self.has_reference:
            return  # The search for the best rate is slow, and a sweep over gamma never needs it.
        if time is None or gamma is None:
            gamma, time = defaults.rate_and_time(self, gamma, time)
        self._set(gamma=gamma, time=time)
        self._check_phase()

    def __getattr__(self, name: str) -> Any:
        """Find the default gamma, and the time that goes with it, when one is first needed."""
        if name not in ("gamma", "time") or "_arguments" not in vars(self):
            raise AttributeError(f"'ContinuousWalk' object has no attribute {name!r}")
        gamma, time = defaults.rate_and_time(self, None, self._arguments["time"])
        self._at(time, gamma)  # It refuses a phase that is too large.
        self._set(gamma=gamma, time=time)
        return getattr(self, name)

    def _check_symbols(self, time: Any, gamma: Any) -> None:
        for name, value in (("time", time), ("gamma", gamma)):
            if symbols.is_symbolic(value) and not self.has_structured_hop:
                raise InputError(
                    name,
                    "it can be a Parameter only on a complete or complete bipartite graph, a "
                    "hypercube, or a cycle or torus whose sides are powers of two",
                )
        if self.counts[0] and symbols.is_symbolic(time):
            raise InputError("time", "with marks it decides the slices, and can be no Parameter")
        if time is None and symbols.is_symbolic(gamma):
            raise InputError(
                "time", "required: the first peak depends on gamma, which has no value"
            )

    def _assigned(self, values: dict[Any, Any]) -> ContinuousWalk:
        time, gamma = (
            symbols.weight_or_symbol(name, symbols.assigned(getattr(self, name), values))
            for name in ("time", "gamma")
        )
        return self._at(time, gamma)

    def with_axes(self, *values: float) -> ContinuousWalk:
        """Return the walk at another gamma. A time that was not given is that of its first peak."""
        (gamma,) = values
        time = vars(self).get("time", self._arguments["time"])
        return self._at(time if self._has_given_time else defaults.peak_time(self, gamma), gamma)

    def _at(self, time: Any, gamma: Any) -> ContinuousWalk:
        if gamma == 0:
            raise InputError("gamma", "must be above 0")
        other = self._changed(time=time, gamma=gamma)
        if not self._has_given_slices:
            vars(other).pop("slices", None)
        other._check_phase()
        return other

    def _check_phase(self) -> None:
        if not (self.unbound_parameters or self.largest_phase <= _LARGEST_PHASE):
            raise InputError(
                "time",
                f"the largest energy turns a phase by {self.largest_phase:.1e} radians, and beyond "
                f"{_LARGEST_PHASE:.0e} the precision of a float would decide the result; take a "
                "shorter time, or lower the largest weight",
            )

    @cached_property
    def slices(self) -> int:
        """About the fewest slices that meet ``tolerance``, or 1 where one step is exact."""
        if self.is_sliced and self.unbound_parameters:
            raise InputError("steps", "required: the slices depend on gamma, which has no value")
        return defaults.fewest_slices(self) if self.is_sliced else 1


def _graph(given: Any, edge_weights: bool | None) -> Graph:
    """A graph may be directed only as a matrix of weights, which is checked to be Hermitian."""
    refusal = InputError("graph", "it is directed, and a continuous-time walk needs it undirected")
    read = partial(given_graph, given)
    try:
        graph = read(False) if edge_weights is False else hamiltonian(read)
    except DirectedGraphError:
        raise refusal from None
    if graph.is_directed and not (graph.states_weights if edge_weights is None else edge_weights):
        raise refusal
    return graph
