"""The report on a search: how often it succeeded, and which marks it found."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lackwalk.plumbing.display import probability
from lackwalk.problems import assignments
from lackwalk.results.reports import Report, Rows, table_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class SearchReport(Report):
    def final_agrees(self) -> bool:
        return self.result._success_agrees()

    def final_gap(self) -> float:
        return abs(self.result.success_probability - self.result.reference_probability)

    def gap_in_curve(self) -> float:
        curve = self.result.curve
        return 0.0 if curve is None else float(abs(curve - self.result.reference_curve).max())

    def success_rows(self, rows: Rows) -> Rows:
        return rows

    def rows(self) -> Rows:
        if not self.result.encoding.names_vertices:
            return []
        found, unmarked = [], []
        for outcome, share in self.result._standing_out():
            text, values = f"{outcome} ({probability(share)})", self.result.assignment(outcome)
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
        if self.result.curve is None:
            return None
        curves = {"circuit": self.result.curve, "reference": self.result.reference_curve}
        shown = {title: [*map(probability, curve)] for title, curve in curves.items()}
        return table_of({**self.step_columns(), **shown})

    def curve_figure(self, source: str, shots: int | None, ax: Axes | None) -> Figure:
        from lackwalk.plots import charts

        assert self.result.curve is not None
        return charts.circuit_curve(
            self.result.encoding.search, self.result.curve, source, ax, shots
        )
