"""The success probability p(t) on any graph, and its peaks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf, log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.any_graph import GraphWalk
from lackwalk.reference.arcs import Arcs
from lackwalk.reference.exact import Solver, own_solver
from lackwalk.reference.hitting import hitting_time
from lackwalk.reference.peak import are_peaks
from lackwalk.reference.ramp import with_steps

_SECONDS_PER_ARC, _SECONDS_PER_STEP = 5e-9, 1.5e-5
_NEAR_THE_BEST = 0.8
_LONGEST_LOOP_SEARCH = 10**6


@dataclass(frozen=True)
class GraphSolver(Solver):
    """It looks for peaks up to its horizon, or to ``most_steps`` if that comes first."""

    search: GraphSearch
    most_steps: float = inf
    is_quick = False

    def probability(self, steps: int) -> float:
        return float(self.curve(steps)[-1])

    def curve(self, steps: int) -> np.ndarray:
        self.announce(steps, "take fewer steps")
        own = self.search.ramp  # One with too few steps, or none yet, stands for one of so many.
        is_short = own is not None and steps > (own.steps or -1)
        return GraphWalk(with_steps(self.search, steps) if is_short else self.search).success_curve(
            steps
        )

    def horizon(self) -> int:
        """Return fifty times the time of a search, or four times that of a walk around a ring."""
        (size,), (marks,) = self.search.sizes, self.search.counts
        if marks in (0, size):
            return 0
        arcs = Arcs(self.search)
        strengths = np.add.reduceat(arcs.weights * ~arcs.is_loop, arcs.firsts)
        weights = self.search.weight_array()
        laziness = float((weights / strengths.clip(weights / 100)).max())
        steps = 1000 + max(50 * sqrt(size / marks), 4 * size) * sqrt(1 + laziness)
        loops = float(weights[list(self.search.listed_marks(0))].sum())
        if self.search.parts.oracle.needs_loops and loops:
            volume = len(arcs.tails) * float(arcs.weights[~arcs.is_loop].mean())
            steps += min(4 * sqrt(volume / loops), _LONGEST_LOOP_SEARCH)
        return int(min(steps, self.most_steps))

    def first_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return self._for_each(GraphSolver._first_peak, *parameters)

    def best_peaks(self, *parameters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return self._for_each(GraphSolver.best_peak, *parameters)

    def scales(self) -> np.ndarray:
        return np.ones(1)

    def _for_each(
        self, find: Callable[[GraphSolver], tuple[int, float]], *parameters: ArrayLike
    ) -> tuple[np.ndarray, np.ndarray]:
        (factors,) = (np.asarray(parameter, float) for parameter in parameters)
        peaks = [find(GraphSolver(self.search.with_axes(factor))) for factor in factors.flat]
        steps, heights = np.transpose(peaks).reshape(2, *factors.shape)
        return steps.astype(int), heights

    def _first_peak(self) -> tuple[int, float]:
        if self.search.ramp:
            return self.best_peak()
        last = self.horizon()
        return next(self._peaks(lambda: last), None) or (0, self.probability(0))

    def best_peak(self) -> tuple[int, float]:
        """Return the earliest peak near the highest, within 4 sqrt(hitting time) + 5 steps."""
        if self.search.ramp:  # It has no peak, and stops at its end.
            whole = with_steps(self.search)
            return whole.period, GraphSolver(whole).probability(whole.period)
        last, contenders = self.horizon(), list[tuple[int, float]]()

        def window() -> int:
            return last

        for peak in self._peaks(window):
            is_first = not contenders
            if is_first or peak[1] > contenders[-1][1]:
                contenders = [
                    each for each in (*contenders, peak) if each[1] >= _NEAR_THE_BEST * peak[1]
                ]
            if contenders[0][1] >= _NEAR_THE_BEST:  # No later one can be so much higher.
                break
            if is_first:
                last = int(min(last, 4 * sqrt(hitting_time(self.search, last)) + 5))
        return contenders[0] if contenders else (0, self.probability(0))

    def _peaks(self, last: Callable[[], int]) -> Iterator[tuple[int, float]]:
        """Yield each peak's step and height, up to a last step that may move meanwhile."""
        (size,), (marks,) = self.search.sizes, self.search.counts
        curve, arcs = [0.0, 0.0], self.search.num_arcs  # Nothing comes before the start.
        if last():
            self.announce(min(last(), int(sqrt(size / marks * log(size)))), "give the steps")
        for height in self._heights():
            curve.append(height)
            steps = len(curve) - 5
            if steps > 0 and are_peaks(np.array(curve[-5:]), curve[2]):
                yield steps, curve[-3]
            if steps >= last():
                return
            limits.check_reference_work(steps, arcs)

    def _heights(self) -> Iterator[float]:
        """Yield p(0), p(1) and so on for ever."""
        walk = GraphWalk(self.search)
        return map(walk.success_probability, walk.states())

    def seconds(self, steps: int) -> float:
        """Return roughly how long the reference takes for so many steps."""
        return steps * (_SECONDS_PER_STEP + self.search.num_arcs * _SECONDS_PER_ARC)

    def announce(self, steps: int, quicker: str) -> None:
        """Refuse too many steps, and say so if they will take long."""
        self.search.check_reference(steps)
        work = f"the reference walk over {counted(self.search.num_arcs, 'arc')}"
        warn_if_long(self.seconds(steps), work, lambda: quicker)


own_solver.register(GraphSearch, GraphSolver)
