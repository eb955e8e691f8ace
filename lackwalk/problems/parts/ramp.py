"""The *ramp*: loop weights that fall from step to step, so that the walker moves onto the marks.

It is the adiabatic search of Krovi, Ozols and Roland (2010), taken in steps.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.problems.parts.coins import Coin, Grover
from lackwalk.problems.parts.starts import Stationary

RAMP = "ramp"
SCHEDULES = ("linear", "smooth")


@dataclass(frozen=True)
class RampStep(Grover):
    """Grover's coin, with ``factor`` times the loop weights of the interpolated search."""

    factor: float

    def loop_weights(self, marks: int, strengths: np.ndarray) -> np.ndarray:
        """No loop outweighs the edges of its vertex."""
        return strengths * np.minimum(1, self.factor * marks * (strengths / strengths.sum()))


@dataclass(frozen=True)
class Ramp(Coin):
    """The coins of all the steps. Until ``steps`` is known, it stands for a ramp of any length.

    Attributes:
        remark: What a report says about how the steps were found.
    """

    steps: int | None = None
    schedule: str = SCHEDULES[0]
    remark: str = field(default="", compare=False)

    treats_directions_alike = True

    @cached_property
    def period_coins(self) -> tuple[RampStep, ...]:
        steps = self.steps or 1
        done = (np.arange(steps) + 0.5) / steps
        left = 1 - done if self.schedule == "linear" else np.cos(np.pi / 2 * done) ** 2
        return tuple(map(RampStep, (left**2 / (1 - left**2).clip(1e-30)).tolist()))

    @property
    def follows_weights(self) -> bool:
        return True

    def describe(self) -> str:
        return Grover().describe()

    def as_given(self, graph: Graph) -> Any:
        return Grover.name

    def stored(self) -> dict[str, Any]:
        return {"steps": self.steps, "schedule": self.schedule}


class RampStart(Stationary):
    """The stationary state for the first step's weights, with the loops of the marks negated."""

    oracle_calls = 1
