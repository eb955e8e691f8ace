"""What a search's report and a spreading walk's report both answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.defaults.evolution import Evolution
from lackwalk.plumbing.display import text_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_LISTED = 10
Rows = list[tuple[str, str]]


@dataclass(frozen=True)
class Report(ABC):
    """The part of a result that depends on what the walk is for. It is made from plain numbers."""

    evolution: Evolution
    # If not, the numbers are the reference's own, and nothing stands beside them.
    is_of_a_circuit: bool = field(default=True, kw_only=True)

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
    def curve_figure(self, label: str, shots: int | None, ax: Axes | None) -> Figure:
        """Draw the curve. ``shots`` is the number behind each point, if they are not exact."""

    def step_columns(self) -> dict[str, Sequence[object]]:
        """Return the first columns of a curve's table: the step, and any time."""
        steps, step_time = range(self.evolution.steps + 1), self.evolution.step_time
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
