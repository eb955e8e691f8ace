"""Which weights and how many steps to use, from the reference alone."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar, cast

import numpy as np

from lackwalk.defaults.evolution import STEPS_KNOW_THE_MARKS, Evolution, advice_on
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import Tabular, probability, text_table
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem, as_coined
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.search import Search
from lackwalk.reference import Peak, best_peak, one_set, success_curve, symmetric, tuning
from lackwalk.reference.exact import solver_for
from lackwalk.study.circuit_size import CircuitSize, circuit_size
from lackwalk.study.continuous_plan import ContinuousPlan
from lackwalk.study.unknown_marks import UnknownMarks, plan_rounds

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

P = TypeVar("P", bound=CoinedProblem)


class AnyPlan(Protocol):
    """What a :class:`Plan` and a :class:`ContinuousPlan` both have."""

    @property
    def search(self) -> Problem: ...

    @property
    def steps(self) -> int: ...

    @property
    def success_probability(self) -> float: ...

    @property
    def peak(self) -> Peak: ...

    @property
    def advice(self) -> str: ...

    @property
    def circuit(self) -> CircuitSize | None: ...

    @property
    def curve(self) -> np.ndarray: ...

    def figure(self, ax: Axes | None = None) -> Figure: ...

    def curve_table(self) -> str: ...

    def curve_dict(self) -> dict[str, Any]: ...

    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Estimate:
    """The paper's asymptotic peak, and the weights that it is for."""

    weights: tuple[float, float]
    steps: float
    probability: float

    @property
    def total_runtime(self) -> float:
        return self.steps / self.probability


@dataclass(frozen=True)
class Plan(Tabular, Generic[P]):
    """The exact peak of a search, beside the loopless walk's and the paper's estimate.

    Attributes:
        search: The problem, with the tuned weights if any were asked for.
        peak: Where to stop, and the success probability there.
        loopless: The same for the walk with no loops.
        estimate: The paper's asymptotic peak, or None where it has no formula.
        unknown_marks: If it was asked for, the :class:`UnknownMarks`.
        circuit: With an ``encoding``, the ``qubits`` and ``two_qubit_gates`` of the circuit.

    Example:
        >>> found = plan(Search(1000, 800, marked_x=[5, 321, 870]))
        >>> found.peak.steps, found.loopless.steps
        (40, 28)
        >>> found.advice
        'Loops help: the peak is higher and the total runtime lower.'
    """

    search: P
    peak: Peak
    loopless: Peak
    estimate: Estimate | None
    tuned: str | None = None
    unknown_marks: UnknownMarks | None = None
    circuit: CircuitSize | None = None

    @property
    def steps(self) -> int:
        """The step count at which to stop."""
        return self.peak.steps

    @property
    def success_probability(self) -> float:
        """The exact success probability at that step."""
        return self.peak.probability

    @property
    def raises_probability(self) -> bool:
        """Whether the loops give a higher peak than none."""
        return self.peak.probability > self.loopless.probability * (1 + 1e-9)

    @property
    def lowers_runtime(self) -> bool:
        """Whether the loops give a lower T than none, or a peak where there was none."""
        if not (self.peak.steps and self.loopless.steps):
            return self.peak.steps > 0
        mine, plain = (peak.steps / peak.probability for peak in (self.peak, self.loopless))
        return mine < plain * (1 - 1e-9)

    @cached_property
    def advice(self) -> str:
        """Whether the loops help, in a sentence or two."""
        if not any(self.search.counts):
            return (
                "With no mark there is no peak to plan for. To see where the walker is after N "
                "steps, with no circuit, use lackwalk run --backend reference --steps N."
            )
        verdict = f"Take 0 steps: {self.peak.reason}." if self.peak.reason else self._verdict()
        advice = advice_on(self.search, self.peak)
        if self.unknown_marks is None:
            return " ".join([verdict, *advice])
        known = " ".join([verdict, *(note for note in advice if note != STEPS_KNOW_THE_MARKS)])
        return f"{known}\n\n{self.unknown_marks.describe()}"

    @cached_property
    def curve(self) -> np.ndarray:
        """The exact p(0), p(1), ..., to well past the chosen step, or to the end of a ramp."""
        return success_curve(self.search, self.steps if self.search.ramp else 2 * self.steps + 10)

    def figure(self, ax: Axes | None = None) -> Figure:
        """Draw the curve beside the loopless walk's, on the axes ``ax`` if any, and return
        the figure. With ``unknown_marks``, draw each placement's peak against its degree.
        """
        if self.unknown_marks is not None:
            return self.unknown_marks.figure(ax)
        from lackwalk.plots import charts

        return charts.planned_curve(self.search, self.curve, self.steps, ax)

    def curve_table(self) -> str:
        rows = [
            (str(steps), probability(share), "stop" if steps == self.steps else "")
            for steps, share in enumerate(self.curve)
        ]
        return text_table([("step", "reference", ""), *rows])

    def curve_dict(self) -> dict[str, Any]:
        return {"curve": self.curve.tolist()}

    def _verdict(self) -> str:
        if ramp := self.search.ramp:
            return f"These steps do not depend on where the marks are. {ramp.remark}".strip()
        if self.search.why_no_default_steps:
            return "No theory covers this walk: this is the peak of its curve."
        if not self.search.has_loops:
            if self.tuned:
                return (
                    f"Loops do not help here: no weights were found that improve the {self.tuned}."
                )
            return "This walk has no loops. Tuning finds out whether any would help."
        return {
            (True, True): "Loops help: the peak is higher and the total runtime lower.",
            (True, False): "Loops raise the peak, but do not help the total runtime.",
            (False, True): "Loops lower the total runtime, but do not help the peak.",
            (False, False): "Loops do not help at these weights: the loopless walk is no worse.",
        }[self.raises_probability, self.lowers_runtime]

    def to_dict(self) -> dict[str, Any]:
        """Return the plan as JSON values."""

        def figures(peak: Peak | Estimate) -> dict[str, Any]:
            return {
                "steps": peak.steps,
                "success_probability": peak.probability,
                "total_runtime": peak.total_runtime,
            }

        estimate = self.estimate and {
            **dict(zip(self.search.axes, self.estimate.weights, strict=True)),
            **figures(self.estimate),
        }
        return {
            **self.search.to_dict(),
            **self.search.axes,
            **figures(self.peak),
            "tuned": self.tuned,
            "loopless": figures(self.loopless) if self.search.can_drop_loops else None,
            "asymptotic": estimate,
            "raises_probability": self.raises_probability,
            "lowers_runtime": self.lowers_runtime,
            "advice": self.advice,
            **({"unknown_marks": self.unknown_marks.to_dict()} if self.unknown_marks else {}),
            **({"circuit": self.circuit._asdict()} if self.circuit else {}),
        }

    def __str__(self) -> str:
        return super().__str__() if any(self.search.counts) else self.advice

    def header(self) -> list[str]:
        return ["walk", *self.search.axes, "steps", "success", "total runtime"]

    def rows(self) -> list[list[str]]:
        def row(title: str, weights: Iterable[float], peak: Peak | Estimate) -> list[str]:
            steps = f"{peak.steps:,}" if isinstance(peak, Peak) else f"{peak.steps:,.1f}"
            runtime = f"{peak.total_runtime:,.2f}" if peak.steps else "-"
            return [
                title,
                *(f"{w:.6g}" for w in weights),
                steps,
                probability(peak.probability),
                runtime,
            ]

        title = f"tuned for {self.tuned}" if self.tuned else "this walk"
        rows = [
            row(f"{title} (exact)", self.search.axes.values(), self.peak),
        ]
        if self.search.can_drop_loops:
            rows.append(row("loopless (exact)", [0] * len(self.search.axes), self.loopless))
        if not isinstance(self.search, Search):
            return rows
        if self.estimate is None:
            return [*rows, ["paper (no formula here)", *"-----"]]
        return [*rows, row("paper (asymptotic)", self.estimate.weights, self.estimate)]


def plan(
    search: Problem,
    *,
    tune: str | None = None,
    hold: Collection[str] = (),
    unknown_marks: bool = False,
    encoding: str | None = None,
) -> AnyPlan:
    """Find the step count at which to stop, and the best weights, without running a circuit.

    Args:
        search: The problem.
        tune: ``"probability"`` finds the weights with the highest peak, and ``"runtime"``
            those with the lowest total runtime at it. They are never worse than the paper's, or
            than no loops. For a ``GraphSearch``, it finds the best factor on all the weights.
        hold: ``"l1"`` or ``"l2"``, to keep that weight as it is while tuning the other.
        unknown_marks: Also plan for the same number of marks placed anywhere on the graph.
        encoding: Also count the qubits and gates of the planned circuit in this encoding.

    Returns:
        A :class:`~lackwalk.study.Plan`, whose ``search`` has the tuned weights. For a
        :class:`ContinuousWalk`, a :class:`~lackwalk.study.ContinuousPlan`.

    Raises:
        ValueError: If the graph is too large for the reference, or there is no weight to tune.

    Example:
        >>> plan(Search(1000, 800, marked_x=[5, 321, 870])).steps
        40
        >>> round(plan(Search(8, 8, marked_x=[2]), tune="probability").peak.probability, 3)
        0.997
    """
    solver_for(search)  # It refuses what is no problem, or has no reference.
    if unknown_marks and tune is not None:
        raise InputError("tune", "it would fit the weights to marks that are to be unknown")
    rounds = plan_rounds(search) if unknown_marks else None
    if encoding is not None:
        from lackwalk.circuits.choosing import evolution_in  # Other plans start without Qiskit.

        search = evolution_in(search, encoding).search
    if isinstance(search, ContinuousProblem):
        if tune is not None:
            raise InputError(
                "tune",
                "a continuous-time walk has no loop weights to vary; leave out gamma and the "
                "time, and the best ones are found",
            )
        return ContinuousPlan(search, circuit_size(search, None, encoding))
    search = as_coined(search)
    if tune is not None:
        tune = inputs.choice("tune", tune, tuning.GOALS)
        names = [hold] if isinstance(hold, str) else hold
        axes = list(search.axes)
        held = {axes.index(inputs.choice("hold", name, axes)) for name in names}
        if len(held) == len(axes):
            raise InputError("tune", "every weight is given, so there is nothing to tune")
        search = tuning.tune(search, tune, held)
    search = cast(CoinedProblem, Evolution.of(search).search)
    peak = best_peak(search)
    loopless = (
        best_peak(search.without_loops()) if search.has_loops and search.can_drop_loops else peak
    )
    estimate = _estimate(search) if isinstance(search, Search) else None
    return Plan(
        search, peak, loopless, estimate, tune, rounds, circuit_size(search, peak.steps, encoding)
    )


def _estimate(search: Search) -> Estimate | None:
    """Return the closed form for these weights if the paper has one, or else for the paper's
    weights.
    """
    try:  # The angles refuse weights outside the formulas' range.
        if symmetric.applies_to(search):
            symmetric.theta(search)
            time, height = symmetric.peak_time(search), symmetric.peak_probability(search)
        elif not any(search.weights):
            time, height = (
                one_set.loopless_peak_time(search),
                one_set.loopless_peak_probability(search),
            )
        else:
            if not one_set.has_peak_formula(search):
                search = search.with_weights(*search.paper_weights)
            one_set.phi(search)
            time, height = one_set.peak_time(search), one_set.peak_probability(search)
    except InputError:
        return None
    return Estimate(search.weights, time, height)
