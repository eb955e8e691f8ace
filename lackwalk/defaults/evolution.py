"""A problem with its steps, as one frozen value that each entry point makes once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from lackwalk.plumbing import inputs
from lackwalk.problems.base import Problem, not_a_problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference import ramp
from lackwalk.reference.continuous.defaults import MOST_SLICES
from lackwalk.reference.peak import Peak, default_peak

STEPS_KNOW_THE_MARKS = (
    "On this irregular graph the steps were chosen by looking at the marks, which a real search "
    "cannot do."
)


@dataclass(frozen=True)
class Evolution:
    """``steps`` steps of a problem whose step has a fixed length.

    Attributes:
        given_steps: None if they are left to the peak, or under noise to the backend.
        own_peak: For a caller with its own rule for where to stop, that peak.
    """

    search: Problem
    given_steps: int | None = None
    own_peak: Peak | None = None

    @classmethod
    def of(cls, search: Problem, steps: object = None) -> Evolution:
        """Read a user's arguments.

        For a continuous-time walk, ``steps`` cuts up its whole time. A ramp's weights fall over
        them.
        """
        if not isinstance(search, Problem):
            raise not_a_problem(search)
        if search.ramp:
            ramped = ramp.with_steps(cast(GraphSearch, search), steps)
            return cls(
                ramped, inputs.whole_number("steps", ramped.period if steps is None else steps)
            )
        if not isinstance(search, ContinuousProblem):
            return cls(search, None if steps is None else inputs.whole_number("steps", steps))
        if steps is not None:
            search = search.in_slices(inputs.whole_number("steps", steps, 1, MOST_SLICES))
        return cls(search, search.slices)

    @property
    def steps(self) -> int:
        return self._peak.steps if self.given_steps is None else self.given_steps

    @property
    def notes(self) -> list[str]:
        """What a user must know about steps that were left to the peak."""
        if self.given_steps is not None:
            return []
        return self._peak.notes + advice_on(self.search, self._peak)

    @property
    def step_time(self) -> float | None:
        """The time that one step covers, or None for a coined walk."""
        return self._continuous.step_time if self._continuous else None

    @property
    def is_sliced(self) -> bool:
        """Whether the steps only approximate the walk, so that no result may be called exact."""
        return bool(self._continuous and self._continuous.is_sliced)

    @property
    def tolerance(self) -> float:
        """How far the steps may be from the true walk, in total variation."""
        return self._continuous.tolerance if self._continuous else 0.0

    @property
    def rounding(self) -> float:
        """How far the rounding of the problem's own angles can move a probability."""
        return self._continuous.rounding if self._continuous else 0.0

    @property
    def _continuous(self) -> ContinuousProblem | None:
        return self.search if isinstance(self.search, ContinuousProblem) else None

    @cached_property
    def _peak(self) -> Peak:
        return self.own_peak or default_peak(self.search)


def advice_on(search: Problem, peak: Peak) -> list[str]:
    """Say so if a real search could not have found this peak."""
    is_irregular = isinstance(search, GraphSearch) and np.ptp(search.strengths()) > 0
    return [STEPS_KNOW_THE_MARKS] if is_irregular and peak.steps and not search.ramp else []
