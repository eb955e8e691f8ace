"""What a search's report and a spreading walk's report both answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from math import isnan
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from lackwalk.encodings import Encoding, Outcome
from lackwalk.plumbing.display import text_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_LISTED = 10
Rows = list[tuple[str, str]]


class Measured(Protocol):
    """What a report reads from its result."""

    @property
    def encoding(self) -> Encoding: ...

    @property
    def steps(self) -> int: ...

    @property
    def curve(self) -> np.ndarray | None: ...

    @property
    def vertex_curve(self) -> np.ndarray | None: ...

    @property
    def reference_curve(self) -> np.ndarray: ...

    @property
    def success_probability(self) -> float: ...

    @property
    def reference_probability(self) -> float: ...

    @property
    def hellinger_fidelity(self) -> float: ...

    def vertex_probabilities(self) -> np.ndarray: ...

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]: ...

    def assignment(self, outcome: Outcome) -> dict[str, bool] | None: ...

    def _detection_rows(self) -> Rows: ...

    def _standing_out(self) -> list[tuple[Outcome, float]]: ...

    def _success_agrees(self) -> bool: ...

    def _vertices_agree(self, expected: np.ndarray) -> bool: ...


class Report(ABC):
    """The part of a result that depends on what the walk is for."""

    def __init__(self, result: Measured) -> None:
        self.result = result

    @abstractmethod
    def final_agrees(self) -> bool:
        """Return whether the end of a noiseless run matches the reference."""

    @abstractmethod
    def final_gap(self) -> float:
        """Return how far the end of the run is from the reference."""

    @abstractmethod
    def gap_in_curve(self) -> float:
        """Return the same for the worst step of the curve, or 0 if there is none."""

    @abstractmethod
    def success_rows(self, rows: Rows) -> Rows:
        """Return those of the lines on the backend and the success that apply."""

    @abstractmethod
    def rows(self) -> Rows:
        """Return the lines on where the walker was found."""

    @abstractmethod
    def curve_table(self) -> str | None:
        """Return a line for each step, if the run has a curve."""

    @abstractmethod
    def curve_figure(self, source: str, shots: int | None, ax: Axes | None) -> Figure:
        """Draw the curve. ``shots`` is the number behind each point, if they are not exact."""

    def step_columns(self) -> dict[str, Sequence[object]]:
        """Return the first columns of a curve's table: the step, and any time."""
        steps, step_time = range(self.result.steps + 1), self.result.encoding.search.step_time
        times = {} if step_time is None else {"time": [f"{t * step_time:.5g}" for t in steps]}
        return {"step": steps, **times}

    def to_dict(self) -> dict[str, Any]:
        return {}

    @property
    def notes(self) -> list[str]:
        return []


def table_of(columns: Mapping[str, Sequence[object]]) -> str:
    cells = ([*map(str, column)] for column in columns.values())
    return text_table([[*columns], *zip(*cells, strict=True)])


def with_nulls(values: np.ndarray) -> list[float | None]:
    """Return JSON values, with null for a step whose circuit gave no counts."""
    return [None if isnan(value) else value for value in values.tolist()]
