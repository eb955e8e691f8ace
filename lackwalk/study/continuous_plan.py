"""The numbers of a continuous-time walk, from the reference alone."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.plumbing.display import Tabular, counted, probability, text_table
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.continuous import MOST_SYNTHESISED, ContinuousProblem
from lackwalk.reference import Peak
from lackwalk.reference.continuous.steps import ContinuousSolver, TrueEvolution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


from lackwalk.study.circuit_size import CircuitSize

_POINTS_TO_THE_STOP = 50
_MOST_LISTED, _MOST_VERTICES = 10, 2**22


@dataclass(frozen=True)
class ContinuousPlan(Tabular):
    """What :func:`~lackwalk.plan` gives for a :class:`~lackwalk.ContinuousWalk`.

    Attributes:
        search: The walk, whose ``gamma`` and ``time`` are the ones to use.
        circuit: With an ``encoding``, the ``qubits`` and ``two_qubit_gates`` of the circuit.

    Example:
        >>> found = plan(ContinuousWalk("complete:64", marked=[5]))
        >>> round(found.success_probability, 4), found.slicing_distance <= 1e-3
        (1.0, True)
    """

    search: ContinuousProblem
    circuit: CircuitSize | None = None

    @property
    def steps(self) -> int:
        """The slices that its circuit takes."""
        return self.search.slices

    @property
    def success_probability(self) -> float:
        """That of the true evolution."""
        return self._true.success_probability

    @property
    def slicing_distance(self) -> float:
        """The total variation distance between the slices and the true evolution."""
        return self._true.distance

    @property
    def peak(self) -> Peak:
        """The slices, and the success probability of the true evolution."""
        return Peak(self.steps, self.success_probability)

    @property
    def times(self) -> np.ndarray:
        """The times of ``curve``, from 0 to twice the walk's own."""
        return np.linspace(0, 2 * self.search.time, 2 * _POINTS_TO_THE_STOP + 1)

    @cached_property
    def curve(self) -> np.ndarray:
        """The true success probability at each of ``times``."""
        return self._solver.evolution.success_curve(0, self.times[-1], len(self.times))

    def vertex_probabilities(self) -> np.ndarray:
        """Return the true probability of each vertex.

        Raises:
            ValueError: If the graph has more than 2**22 vertices.
        """
        if self.search.graph.num_vertices > _MOST_VERTICES:
            raise InputError("graph", f"only up to {_MOST_VERTICES:,} vertices can be listed")
        solver = self._solver
        return solver.space.vertex_probabilities(solver.evolution.state(self.search.time))

    @property
    def advice(self) -> str:
        """What kind of circuit this walk has."""
        if not (self.search.has_circuit or self.search.is_edge_by_edge):
            return f"Beyond {MOST_SYNTHESISED} vertices, only one-hot can give it a circuit."
        if not self.search.is_sliced:
            return "Its circuit gives the true evolution in one step."
        return (
            f"Its circuit takes {counted(self.steps, 'slice')}, whose distribution is "
            f"{self.slicing_distance:.2g} from the true one in total variation."
        )

    def figure(self, ax: Axes | None = None) -> Figure:
        """Draw the success against time, or with no marks the probability of the vertices."""
        from lackwalk.plots import charts, walker

        if self._is_search:
            return charts.true_evolution(
                self.search, self.times, self.curve, _POINTS_TO_THE_STOP, ax
            )
        axes = walker.position(self.search, self.vertex_probabilities(), self.steps, ax)
        axes.set_title(f"{charts.weights_title(self.search)} (reference)", fontsize=10)
        return axes.figure.figure

    def curve_table(self) -> str:
        rows = [
            (f"{time:.6g}", probability(share), "stop" if place == _POINTS_TO_THE_STOP else "")
            for place, (time, share) in enumerate(zip(self.times, self.curve, strict=True))
        ]
        return text_table([("time", "reference", ""), *rows])

    def curve_dict(self) -> dict[str, Any]:
        return {"times": self.times.tolist(), "curve": self.curve.tolist()}

    def to_dict(self) -> dict[str, Any]:
        """Return the plan as JSON values."""
        shares = (
            {"vertex_probabilities": self.vertex_probabilities().tolist()} if self._lists else {}
        )
        return {
            **self.search.to_dict(),
            "steps": self.steps,
            "success_probability": self.success_probability,
            "slicing_distance": self.slicing_distance,
            "advice": self.advice,
            **shares,
            **({"circuit": self.circuit._asdict()} if self.circuit else {}),
        }

    def rows(self) -> list[tuple[str, str]]:
        rows = [("Gamma", f"{self.search.gamma:.12g}"), ("Time", f"{self.search.time:.12g}")]
        if self._is_search:
            return [*rows, ("Success", f"{probability(self.success_probability)} (true evolution)")]
        shares = self.vertex_probabilities() if self._lists else np.zeros(0)
        likeliest = np.argsort(-shares.round(12), kind="stable")[:_MOST_LISTED].tolist()
        lines = [f"vertex {self.search.graph.text(v)}: {probability(shares[v])}" for v in likeliest]
        return rows + [("" if place else "Walker", line) for place, line in enumerate(lines)]

    @property
    def _is_search(self) -> bool:
        return not self.search.is_spreading

    @property
    def _lists(self) -> bool:
        return not self._is_search and self.search.graph.num_vertices <= _MOST_VERTICES

    @cached_property
    def _solver(self) -> ContinuousSolver:
        return ContinuousSolver(self.search)

    @cached_property
    def _true(self) -> TrueEvolution:
        return self._solver.true_evolution(self.steps)
