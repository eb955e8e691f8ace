"""The report on a walk with no marks: where the walker is, and how far it has spread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from lackwalk.encodings import Outcome
from lackwalk.plumbing.display import probability
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.reference import spread
from lackwalk.results.reports import (
    Report,
    Rows,
    table_of,
    with_nulls,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_COLUMNS = 16


@dataclass(frozen=True)
class SpreadingReport(Report):
    """With no mark there is nothing to succeed at, so every vertex is set beside the reference.

    Attributes:
        probabilities: Of each vertex, as they were found.
        expected: The reference's.
        detection_rows: The lines on the shots that were kept.
    """

    probabilities: np.ndarray
    expected: np.ndarray
    fidelity: float
    likeliest: Sequence[tuple[Outcome, float]]
    vertex_curve: np.ndarray | None
    detection_rows: Rows

    @property
    def search(self) -> GraphProblem:
        return cast(GraphProblem, self.evolution.search)

    @property
    def steps(self) -> int:
        return self.evolution.steps

    @cached_property
    def positions(self) -> np.ndarray | None:
        """Each vertex's displacement from the start, on a cycle or a path."""
        return spread.displacements(self.search)

    @cached_property
    def classical(self) -> np.ndarray:
        """The classical walk's probability of each vertex."""
        return spread.after(spread.classical_spread(self.search), self.steps)

    def success_rows(self, rows: Rows) -> Rows:
        return [row for row in rows if row[0] in ("Backend", "Compiled", "Shots", "No vertex")]

    def to_dict(self) -> dict[str, Any]:
        probabilities, curve = self.probabilities, self.vertex_curve
        return {
            "vertex_probabilities": probabilities.tolist(),
            "hellinger_fidelity": self.fidelity,
            **self._beside_classical(probabilities),
            **({} if curve is None else {"vertex_curve": [*map(with_nulls, curve)]}),
        }

    def _beside_classical(self, probabilities: np.ndarray) -> dict[str, Any]:
        """Return the JSON values that set a line's classical walk beside these probabilities."""
        if self.positions is None:
            return {}
        quantum, classical = spread.standard_deviation(
            self.search, np.array([probabilities, self.classical])
        ).tolist()
        return {
            "standard_deviation": quantum,
            "classical_standard_deviation": classical,
            "classical_vertex_probabilities": self.classical.tolist(),
        }

    @property
    def notes(self) -> list[str]:
        if self.positions is None or not spread.has_gone_round(self.search, self.steps):
            return []
        return [
            "The walker has had the time to go round the cycle, so its spread means little. "
            "Distances are taken the shorter way round."
        ]

    def rows(self) -> Rows:
        probabilities = self.probabilities
        likeliest = [entry for entry in self.likeliest if entry[1] > 1e-12]
        figures, lines, expected = self._beside_classical(probabilities), [], self.expected.tolist()
        for at, share in likeliest:
            line = f"vertex {at}: {probability(share)}"
            if self.is_of_a_circuit:
                line += f", reference {probability(expected[at.index])}"
            if figures:
                line += f", classical {probability(float(self.classical[at.index]))}"
            lines.append(line)
        if (rest := probabilities.sum() - sum(share for _, share in likeliest)) > 1e-9:
            lines.append(f"elsewhere: {probability(rest)}")
        rows = [("Fidelity", f"{self.fidelity:.6f} (Hellinger, to the reference)")]
        rows = rows * self.is_of_a_circuit + self.detection_rows
        rows += [("" if place else "Walker", line) for place, line in enumerate(lines)]
        if figures:
            text = (
                "standard deviation {standard_deviation:.4g}, against "
                "{classical_standard_deviation:.4g} for the classical random walk"
            )
            rows.append(("Spread", text.format(**figures)))
        return rows

    def curve_figure(self, label: str, shots: int | None, ax: Axes | None) -> Figure:
        from lackwalk.plots import walker

        assert self.vertex_curve is not None
        return walker.position_against_time(self.search, self.vertex_curve, label, ax)

    def curve_table(self) -> str | None:
        """Return a line for each step, with every vertex if they are few, or else the likeliest."""
        if (curve := self.vertex_curve) is None:
            return None
        name = self.search.graph.text
        columns = self.step_columns()
        if curve.shape[1] <= _MOST_COLUMNS:
            for vertex, shares in enumerate(curve.T):
                columns[f"vertex {name(vertex)}"] = [probability(p) for p in shares.round(12)]
        else:
            columns["likeliest vertex"] = [
                name(vertex) for vertex in curve.round(12).argmax(axis=1)
            ]
            columns["probability"] = [*map(probability, curve.max(axis=1))]
        if self.positions is not None:
            classical = np.array([*islice(spread.classical_spread(self.search), len(curve))])
            for title, rows in (("standard deviation", curve), ("classical", classical)):
                columns[title] = [f"{s:.4f}" for s in spread.standard_deviation(self.search, rows)]
        return table_of(columns)
