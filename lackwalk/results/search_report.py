"""The report on a search: how often it succeeded, and which marks it found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lackwalk.encodings import Outcome
from lackwalk.plumbing.display import probability
from lackwalk.problems import assignments
from lackwalk.results.reports import Report, Rows, table_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Found(NamedTuple):
    """A vertex that stands out, with the truth values that it stands for, if it has an oracle."""

    outcome: Outcome
    share: float
    assignment: dict[str, bool] | None


@dataclass(frozen=True)
class SearchReport(Report):
    """``found`` is None where the encoding names no vertex."""

    found: Sequence[Found] | None
    curve: np.ndarray | None
    reference_curve: np.ndarray | None
    # Further curves to draw, by their labels.
    beside: Mapping[str, np.ndarray]

    def success_rows(self, rows: Rows) -> Rows:
        return rows

    def rows(self) -> Rows:
        if self.found is None:
            return []
        found, unmarked = [], []
        for outcome, share, values in self.found:
            text = f"{outcome} ({probability(share)})"
            if outcome.marked:
                meaning = f": {assignments.in_words(values)}" if values else ""
                found.append(f"vertex {text}{meaning}")
            else:
                unmarked.append(text)
        lines = found or ["no marked vertex stands out"]
        rows = [("" if place else "Found", text) for place, text in enumerate(lines)]
        if unmarked:
            rows.append(("Unmarked", f"likelier than by a guess: {', '.join(unmarked)}"))
        return rows

    def curve_table(self) -> str | None:
        if self.curve is None:
            return None
        curves = {"circuit": self.curve, "reference": self.reference_curve}
        curves = curves if self.is_of_a_circuit else {"reference": self.curve}
        shown = {name: [*map(probability, c)] for name, c in curves.items() if c is not None}
        return table_of({**self.step_columns(), **shown})

    def curve_figure(self, label: str, shots: int | None, ax: Axes | None) -> Figure:
        from lackwalk.plots import charts

        assert self.curve is not None
        return charts.circuit_curve(
            self.evolution.search, self.curve, label, ax, shots, self.beside
        )
