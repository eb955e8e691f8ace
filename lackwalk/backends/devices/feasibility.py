"""Tells quickly whether a search is too deep for a device, and what would not be.

A search is *too deep* when noise takes most of its peak, and at no step count is it predicted to
beat the classical baseline: as many guesses as it has oracle calls, and one more, all in a set that
holds marks.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np
from qiskit.transpiler import Target

from lackwalk import reference
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.error_budget import ErrorRates
from lackwalk.backends.devices.forecast import (
    TRIAL_STEPS,
    Forecast,
    check_width,
    short_counts,
    trials,
    widest_walk,
)
from lackwalk.backends.request import Request
from lackwalk.circuits.choosing import encode
from lackwalk.circuits.costs.oracle_calls import informed_classical_success, oracle_calls
from lackwalk.circuits.walk import Walk
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.plumbing.display import counted
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search

_RUIN, _A_TENTH_LEFT = 12, log(10)  # The errors past which nothing is left, and a tenth is.
# A network with more arcs is judged unbuilt, by this low guess at its CX gates an arc and step.
_MOST_ARCS_TO_BUILD, _LEAST_GATES_PER_ARC = 300, 2
_MARGIN = 2  # How clearly a size that is recommended must beat the baseline.


@dataclass
class Feasibility:
    """What is known of a search on a device before it is compiled in full. It works lazily."""

    request: Request
    target: Target

    @property
    def encoding(self) -> Encoding:
        return self.request.encoding

    def __post_init__(self) -> None:
        check_width(self.encoding.num_qubits, self.target)

    @cached_property
    def peak(self) -> int:
        evolution = self.request.evolution
        is_known = evolution.given_steps is None
        return evolution.steps if is_known else reference.best_peak(evolution.search).steps

    @cached_property
    def widest(self) -> Walk:
        return widest_walk(self.request)

    @cached_property
    def trials(self) -> list[Compiled]:
        steps = self.request.evolution.given_steps
        return trials(
            self.widest, self.target, self.request, TRIAL_STEPS if steps is None else steps
        )

    @cached_property
    def at_best(self) -> Forecast:
        """With no routing and no idle time, on the better couplers. It needs no compiling."""
        encoding = self.encoding
        if self._is_unbuilt:
            gates = (
                _LEAST_GATES_PER_ARC
                * encoding.search.dimension
                * np.array([0.5, 0.5, 1.5, 2.5, 3.5])
            )
        else:
            gates = short_counts(self.widest)
        return Forecast(encoding, gates, ErrorRates(self.target).of_a_good_coupler)

    @cached_property
    def is_hopeless(self) -> bool:
        """Too deep even ``at_best``."""
        return self._is_too_deep(self.at_best)

    @cached_property
    def forecast(self) -> Forecast:
        return self.at_best if self.is_hopeless else Forecast.from_trial(self.trials[0])

    @cached_property
    def is_too_deep(self) -> bool:
        return self._is_too_deep(self.forecast)

    @property
    def loses_the_walk(self) -> bool:
        """Whether the steps that were asked for are too deep, or with none given the search is."""
        if (steps := self.request.evolution.given_steps) is None:
            return self.is_too_deep
        if self.at_best.error_at(steps) > _A_TENTH_LEFT:
            return True
        error = self.forecast.error_at(steps)
        return bool(error > _A_TENTH_LEFT or (error > log(2) and self.is_too_deep))

    @cached_property
    def best_steps(self) -> int:
        """The count up to the peak with the best prediction, or 0 if all are wasted on noise."""
        curve = self._curve(self.forecast)[1:]
        wasted = self.is_too_deep and curve.max() <= self._by_chance
        return 0 if wasted else 1 + int(np.argmax(curve))

    def verdict(self) -> str | None:
        """Say that the search is too deep. Return None if it is not."""
        if self.encoding.is_control or not self.is_too_deep:
            return None
        gates = f"about {float(f'{self.forecast.gates_at(self.peak):.2g}'):,.0f} CX gates"
        if self._is_unbuilt:
            gates = f"gates for each of {self.encoding.search.dimension:,} arcs"
        return (
            f"This search is too deep to beat guessing on this device: its "
            f"{counted(self.peak, 'step')} take {gates} before routing."
        )

    @property
    def _is_unbuilt(self) -> bool:
        return self.encoding.lists_arcs and self.encoding.search.dimension > _MOST_ARCS_TO_BUILD

    def _curve(self, forecast: Forecast) -> np.ndarray:
        last = self.peak
        while last > 3 and forecast.error_at(last // 2) > _RUIN:
            last //= 2
        return forecast(reference.success_curve(self.encoding.search, last))

    @cached_property
    def _by_chance(self) -> float:
        """A little over a guess, and over random bits and the start, which can favour the marks."""
        search = self.encoding.search
        at_first = reference.success_probability(search, 0)
        return 1.1 * max(search.guess_probability, self.encoding.random_bits_success, at_first)

    def _beats_guessing(self, forecast: Forecast, margin: float = 1.0) -> bool:
        search = self.encoding.search
        return any(
            success / margin
            > max(
                self._by_chance,
                informed_classical_success(search, oracle_calls(self.encoding, steps)),
            )
            for steps, success in enumerate(self._curve(forecast))
        )

    def _is_too_deep(self, forecast: Forecast) -> bool:
        noisy = forecast.error_per_gate > 0 and forecast.error_at(self.peak) > log(2)
        return bool(noisy and self.peak) and not self._beats_guessing(forecast)

    def recommendation(self) -> str:
        """Name a smaller search that would beat guessing. This compiles several, so it is slow."""
        evolution = Evolution(self.encoding.search)
        if evolution.is_sliced:
            return "Take fewer slices, with --steps or a larger --tolerance, or a smaller graph."
        if evolution.step_time is not None:
            return "Take a smaller graph."
        for search in _smaller(self.encoding.search):
            if (encoding := encode(search)).num_qubits <= (self.target.num_qubits or np.inf):
                other = Feasibility(self.request.about(encoding), self.target)
                if not other.is_hopeless and other._beats_guessing(other.forecast, _MARGIN):
                    return f"With one mark, {search.name} would beat it."
        return "No smaller graph that was tried would beat it either."


def _smaller(search: Problem) -> Iterator[Problem]:
    """Yield smaller graphs of the same kind, and then complete bipartite ones, the largest
    first.
    """
    size = sum(search.sizes)
    bits = range(min(8, (size - 1).bit_length() - 1), 1, -1)
    if isinstance(search, GraphSearch):
        graphs = filter(None, map(search.graph.of_its_kind, bits))
        yield from (GraphSearch(smaller, [0]) for smaller in graphs)
    yield from (Search(2**b, 2**b, [0]) for b in bits if 2 ** (b + 1) <= size)
