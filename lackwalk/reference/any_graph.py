"""The walk on any graph, over all its arcs, in O(arcs) a step."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.plumbing.display import counted, probability
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.exact import Solver, solver_for
from lackwalk.reference.peak import are_peaks
from lackwalk.reference.walk import ArcWalk, arc_walk

_SECONDS_PER_ARC, _SECONDS_PER_STEP = 5e-9, 1.5e-5
_LOW_PEAK = 0.2


class GraphWalk(ArcWalk):
    """Applies the operators to vectors in the order of ``GraphSearch.arcs``."""

    def __init__(self, search: GraphSearch) -> None:
        self.search, size = search, search.graph.num_vertices
        tails, heads = search.arcs()
        self._tails, self._firsts = tails, np.searchsorted(tails, np.arange(size))
        self._totals = search.graph.degrees() + search.weight_array()
        shares = np.where(tails == heads, search.weight_array()[tails], 1)
        self._axis = np.sqrt(shares / self._totals[tails])
        self._marked = np.flatnonzero(np.isin(tails, search.listed_marks(0)))
        # Sorting by (tail, head) and by (head, tail) puts each arc beside its reverse.
        self._reverse = np.empty_like(tails)
        self._reverse[np.argsort(tails * size + heads)] = np.argsort(heads * size + tails)

    def start(self) -> np.ndarray:
        state = self._axis
        if self.search.start == "stationary":
            state = state * np.sqrt(self._totals / self._totals.max())[self._tails]
        return state / np.linalg.norm(state)

    def oracle(self, state: np.ndarray) -> np.ndarray:
        result = state.copy()
        result[self._marked] *= -1
        return result

    def coin(self, state: np.ndarray) -> np.ndarray:
        result = (2 * np.add.reduceat(self._axis * state, self._firsts))[self._tails]
        result *= self._axis
        result -= state
        return result

    def shift(self, state: np.ndarray) -> np.ndarray:
        return state[self._reverse]

    def success_probability(self, state: np.ndarray) -> float:
        return float(np.vdot(state[self._marked], state[self._marked]).real)

    def vertex_probabilities(self, state: np.ndarray) -> np.ndarray:
        return np.add.reduceat(abs(state) ** 2, self._firsts)


@dataclass(frozen=True)
class GraphSolver(Solver):
    search: GraphSearch
    is_quick = False

    def probability(self, steps: int) -> float:
        return float(self.curve(steps)[-1])

    def curve(self, steps: int) -> np.ndarray:
        known = _known_curve(self.search)
        if len(known) <= steps:
            self._announce(steps, "take fewer steps")
            known[:] = GraphWalk(self.search).success_curve(steps).tolist()
        return np.array(known[: steps + 1])

    def horizon(self) -> int:
        """Fifty times the time of a search, or four times that of a walk around a ring."""
        (size,), (marks,) = self.search.sizes, self.search.counts
        if marks in (0, size):
            return 0
        laziness = float((self.search.weight_array() / self.search.graph.degrees()).max())
        return int(1000 + max(50 * sqrt(size / marks), 4 * size) * sqrt(1 + min(laziness, 100)))

    def first_peaks(self, *dials: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        (factors,) = (np.asarray(dial, float) for dial in dials)
        peaks = [GraphSolver(self.search.with_dials(f))._first_peak() for f in factors.flat]
        steps, heights = np.transpose(peaks).reshape(2, *factors.shape)
        return steps.astype(int), heights

    def scales(self) -> np.ndarray:
        return np.ones(1)

    def caution(self, height: float) -> str | None:
        if height >= _LOW_PEAK:
            return None
        return (
            f"The first peak stays low, at {probability(height)}. Some placements defeat the "
            "search, such as marks side by side on a torus; other weights may help."
        )

    def _first_peak(self) -> tuple[int, float]:
        (size,), (marks,) = self.search.sizes, self.search.counts
        last, curve = self.horizon(), [0.0, 0.0]  # Nothing comes before the start.
        if last and not _known_curve(self.search):
            self._announce(int(sqrt(size / marks * log(size))), "give the steps")
        for height in self._heights():
            curve.append(height)
            steps = len(curve) - 5
            if steps > 0 and are_peaks(np.array(curve[-5:]), curve[2]):
                return steps, curve[-3]
            if steps >= last:
                break
        return 0, curve[2]

    def _heights(self) -> Iterator[float]:
        """p(0), p(1) and so on for ever, with no walk while they are known."""
        known = _known_curve(self.search)
        yield from known[:]
        walk, done = GraphWalk(self.search), len(known)
        state, t = walk.start(), 0
        while True:
            if t >= done:
                height = walk.success_probability(state)
                known[t : t + 1] = [height]
                yield height
            state, t = walk.step(state), t + 1

    def _announce(self, steps: int, quicker: str) -> None:
        arcs = self.search.num_arcs
        seconds = steps * (_SECONDS_PER_STEP + arcs * _SECONDS_PER_ARC)
        warn_if_long(seconds, f"the reference walk over {counted(arcs, 'arc')}", lambda: quicker)


@lru_cache(maxsize=8)
def _known_curve(search: GraphSearch) -> list[float]:
    """A run asks for the peak, then for its height, then for the curve. One walk serves all."""
    return []


solver_for.register(GraphSearch, GraphSolver)
arc_walk.register(GraphSearch, GraphWalk)
