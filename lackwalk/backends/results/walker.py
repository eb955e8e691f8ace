"""The report on a walk with no marks: where the walker is, and how far it has spread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from lackwalk.plumbing.display import probability, text_table
from lackwalk.problems.base import Outcome
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference import spread

_MOST_COLUMNS = 16


@dataclass(frozen=True)
class Walker:
    """What the reference and a classical random walk give after ``steps`` steps."""

    search: GraphSearch
    steps: int

    @cached_property
    def expected(self) -> np.ndarray:
        """The reference's probability of each vertex."""
        return spread.after(spread.quantum_spread(self.search), self.steps)

    @cached_property
    def expected_curve(self) -> np.ndarray:
        return np.array([*islice(spread.quantum_spread(self.search), self.steps + 1)])

    @cached_property
    def positions(self) -> np.ndarray | None:
        """Each vertex's displacement from the start, on a cycle or a path."""
        return spread.displacements(self.search)

    @cached_property
    def classical(self) -> np.ndarray:
        """The classical walk's probability of each vertex."""
        return spread.after(spread.classical_spread(self.search), self.steps)

    def to_dict(self, probabilities: np.ndarray) -> dict[str, Any]:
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

    def rows(
        self, likeliest: Sequence[tuple[Outcome, float]], probabilities: np.ndarray
    ) -> list[tuple[str, str]]:
        """Return the report's lines on the likeliest vertices, and on a line the spread."""
        figures, lines, expected = self.to_dict(probabilities), [], self.expected.tolist()
        for at, share in likeliest:
            line = f"vertex {at}: {probability(share)}"
            line += f", reference {probability(expected[at.index])}"
            if figures:
                line += f", classical {probability(float(self.classical[at.index]))}"
            lines.append(line)
        if (rest := probabilities.sum() - sum(share for _, share in likeliest)) > 1e-9:
            lines.append(f"elsewhere: {probability(rest)}")
        rows = [("" if place else "Walker", line) for place, line in enumerate(lines)]
        if figures:
            text = (
                "standard deviation {standard_deviation:.4g}, against "
                "{classical_standard_deviation:.4g} for the classical random walk"
            )
            rows.append(("Spread", text.format(**figures)))
        return rows

    def curve_table(self, curve: np.ndarray) -> str:
        """Return a line for each step, with every vertex if they are few, or else the likeliest."""
        name = self.search.graph.text
        columns: dict[str, Sequence[object]] = {"step": range(len(curve))}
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
        return text_table(
            [[*columns], *zip(*([*map(str, c)] for c in columns.values()), strict=True)]
        )
