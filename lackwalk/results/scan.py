"""The results of one circuit at several values of its parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lackwalk.plumbing import files, symbols
from lackwalk.plumbing.display import Tabular, counted, html_table, text_table
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.reference import spread
from lackwalk.results.findings import Findings
from lackwalk.results.readout import MethodNote
from lackwalk.results.report import grover_rows
from lackwalk.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POINTS = 1000


class ScanPoint(NamedTuple):
    """``values`` are by the parameters' names. ``result`` is None if its circuit gave no counts."""

    values: Mapping[str, float]
    result: Result | None


@dataclass(frozen=True, eq=False)
class Scan(Tabular):
    """What a job's record, or :func:`decode`, gives for a scan.

    Attributes:
        points: For each point, its ``values`` by the names of the parameters, and its ``result``.
            That is a :class:`Result`, or None if its circuit gave no counts.
        grover: For a job ``with_grover``, the result of Grover's search.

    Example:
        >>> from qiskit.circuit import Parameter
        >>> search = Search(4, 4, marked_x=[2], l1=Parameter("l1"))
        >>> job = prepare_job(search, "braket:local", steps=3, values=[0, 0.5])
        >>> [point.values for point in job.submit("job.json").result().points]
        [{'l1': 0.0}, {'l1': 0.5}]
    """

    points: Sequence[ScanPoint]

    @property
    def grover(self) -> Findings | None:
        return self._first.grover

    def to_dict(self) -> dict[str, Any]:
        """Return the points as JSON values, under the key ``scan``."""
        beside = {"grover": self._first.to_dict()["grover"]} if self.grover else {}
        return beside | {
            "scan": [
                {"values": dict(values)}
                | (result.to_dict() if result else {"success_probability": None})
                for values, result in self.points
            ]
        }

    def to_csv(self, path: files.PathLike) -> None:
        """Write a CSV file, with a row for each point.

        Raises:
            ValueError: If the file cannot be written.
        """
        measure = self._measure.replace(" ", "_")
        columns = [measure, "interval_low", "interval_high", "reference", "predicted"]
        rows = (
            [*values.values(), *(None if np.isnan(at) else float(at) for at in self._figures(own))]
            for values, own in self.points
        )
        files.write_csv("output", path, [[*self.points[0].values, *columns], *rows])

    def figure(self, ax: Axes | None = None) -> Figure:
        """Draw the points with 95% error bars, and return the figure.

        Beside them are the ideal walk, and for a search the prediction and the blind guess.
        """
        from lackwalk.plots import charts
        from lackwalk.results.picture import add_grover

        figures = np.array([self._figures(result) for _, result in self.points])
        values, first = [point.values for point in self.points], self._first
        source = f"{first.backend} ({first.kind})"
        figure = charts.scan(first.search, values, figures, self._measure, source, ax)
        add_grover(ax or figure.axes[0], self.grover)
        return figure

    def rows(self) -> list[tuple[str, str]]:
        first = self._first
        size = f"{counted(first.qubits, 'qubit')}, {counted(first.evolution.steps, 'step')}"
        notes = dict.fromkeys(note for _, each in self.points if each for note in each.notes)
        return [
            *first.search.rows()[:2],
            ("Circuit", f"{first.encoding and first.encoding.name} encoding, {size}"),
            ("Backend", f"{first.backend} ({first.kind}), {first.shots:,} shots for each point"),
            *(grover_rows(self.grover, self._best) if self.grover else []),
            *(("Note", note) for note in notes if not isinstance(note, MethodNote)),
        ]

    def __str__(self) -> str:
        return f"{super().__str__()}\n\n{text_table(self._lines())}"

    def _repr_html_(self) -> str:
        header, *lines = self._lines()
        return super()._repr_html_() + html_table(header, lines)

    def curve_table(self) -> None:
        """A scan has no curve: its report lists the points."""

    def _lines(self) -> list[list[str]]:
        lines = [[*self.points[0].values, self._measure, "95% interval", "ideal (reference)"]]
        for values, result in self.points:
            found, low, high, ideal, _ = (f"{each:.4f}" for each in self._figures(result))
            figures = [found, f"{low} to {high}", ideal] if result else ["no counts", "", ""]
            lines.append([*(f"{value:.6g}" for value in values.values()), *figures])
        return lines

    @property
    def _first(self) -> Result:
        return next(result for _, result in self.points if result)

    @property
    def _best(self) -> Result:
        results = (result for _, result in self.points if result)
        return max(results, key=lambda result: result.success_probability)

    @property
    def _measure(self) -> str:
        if any(self._first.search.counts):
            return "success probability"
        return "fidelity" if self._first.standard_deviation is None else "standard deviation"

    def _figures(self, result: Result | None) -> tuple[float, ...]:
        """Return the measure, the ends of its interval, its ideal value, and its prediction."""
        if result is None or result.ideal is None:
            return (np.nan,) * 5
        if any(result.search.counts):
            predicted = np.nan if result.predicted_success is None else result.predicted_success
            found = result.success_probability, *result.confidence_interval()
            return *found, result.ideal.success, predicted
        shares = result.shown(result.readout).as_array()
        expected, shots = result.ideal.distribution.as_array(), max(1, result.counts.total())
        # Neither measure has an exact interval, so it comes from resampling the shots.
        again = np.random.default_rng(0).multinomial(shots, shares / (shares.sum() or 1), 200)
        rows = np.vstack([shares, expected, again * shares.sum() / shots])
        if spread.has_moments(result.search):
            measures = spread.moments(result.search, rows)[1]
        else:
            measures = np.sqrt(rows * expected).sum(axis=1) ** 2
        return measures[0], *np.quantile(measures[2:], [0.025, 0.975]), measures[1], np.nan


def scan_points(search: Problem, values: Any) -> list[tuple[dict[str, float], Problem]]:
    """Read the argument ``values``, and return each point's values by name with its problem.

    It has a row of values for each point, or is a mapping with a column for each parameter. One
    parameter may simply have a list of numbers.
    """
    parameters = search.unbound_parameters
    if not parameters:
        raise InputError("values", "the problem has no Parameter to give them to")
    try:
        if isinstance(values, Mapping):
            columns = symbols.by_symbol(values, parameters)
            values = np.transpose(np.broadcast_arrays(*(columns[each] for each in parameters)))
        table = np.array(values, float)
    except (KeyError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        table = np.zeros(0)
    table = table[:, None] if table.ndim == 1 and len(parameters) == 1 else np.atleast_2d(table)
    if table.shape[1:] != (len(parameters),) or not 0 < len(table) <= MOST_POINTS:
        wanted = f"each with a number for {', '.join(map(str, parameters))}"
        raise InputError("values", f"give from 1 to {MOST_POINTS:,} points, {wanted}")
    names = [each.name for each in parameters]
    return [
        (dict(zip(names, row, strict=True)), search.assign_parameters(row))
        for row in table.tolist()
    ]
