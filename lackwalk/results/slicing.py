"""What a report on a continuous-time walk says about its true evolution."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, singledispatch
from typing import Any

import numpy as np

from lackwalk.plumbing.display import counted, probability
from lackwalk.problems.base import Problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.reference.continuous.steps import ContinuousSolver, TrueEvolution


@dataclass(frozen=True)
class Slicing:
    """The first ``steps`` slices of a walk, beside the true evolution over the same time."""

    walk: ContinuousProblem
    steps: int

    @cached_property
    def true(self) -> TrueEvolution:
        return ContinuousSolver(self.walk).true_evolution(self.steps)

    def to_dict(self, has_curve: bool) -> dict[str, Any]:
        times = {"times": (np.arange(self.steps + 1) * self.walk.step_time).tolist()}
        return {
            "true_probability": self.true.success_probability,
            "slicing_distance": self.true.distance,
            **(times if has_curve else {}),
        }

    def rows(self, is_of_a_circuit: bool) -> list[tuple[str, str]]:
        if not self.walk.is_sliced:
            return []
        is_over = self.true.distance > self.walk.tolerance
        verdict = f"{'over' if is_over else 'within'} the tolerance {self.walk.tolerance:g}"
        slices = f"{counted(self.steps, 'slice')} of time {self.walk.step_time:.4g}"
        return [
            ("Slices", slices + ", in the circuit and the reference alike" * is_of_a_circuit),
            ("True walk", f"success {probability(self.true.success_probability)}"),
            ("Distance", f"{self.true.distance:.2g} from it in total variation, {verdict}"),
        ]


@singledispatch
def slicing_of(search: Problem, steps: int) -> Slicing | None:
    """Return None for a coined walk, whose steps are the walk itself."""
    return None


slicing_of.register(ContinuousProblem, Slicing)
