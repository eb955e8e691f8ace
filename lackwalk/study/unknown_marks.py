"""A plan for marks that may be anywhere.

The peak comes sooner at a hub, so no one step count suits every placement of the marks. A *round*
is one run of so many steps, whose answer one more oracle call checks. A plan is a short list of
rounds, which are tried in turn and then again.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import combinations
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.plumbing.display import counted, probability, text_table
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.marks import ListedMarks
from lackwalk.reference.any_graph import GraphWalk
from lackwalk.reference.graph_peaks import GraphSolver
from lackwalk.reference.ramp import RampWalks, with_steps

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SECONDS, _STEPS_TO_SET_UP = 10, 40
_FEWEST_PLACEMENTS, _MOST_PLACEMENTS = 8, 2000
_MOST_ROUNDS = 12
_WORTH_A_ROUND = 0.01  # A longer list must be better by this share.
_WEIGHT_OF_THE_WORST = 0.1
_WAYS = {"rounds": "the rounds", "ramp": "the ramp (--weights ramp)", "guessing": "guessing"}


@dataclass(frozen=True, eq=False)
class RampCalls:
    """A ramp's ``steps``, and its expected oracle calls until a mark is found.

    Each run takes two more calls than steps: one in its start, and one to check its answer.
    """

    steps: int
    mean_oracle_calls: float
    worst_oracle_calls: float
    lowest_success_probability: float


@dataclass(frozen=True, eq=False)
class UnknownMarks:
    """The rounds that find marks which may be anywhere. Its figures are from the reference.

    Attributes:
        rounds: The step counts to try in turn, and then again. A round of t steps takes t + 1
            oracle calls, because its answer is checked.
        mean_oracle_calls: The expected calls until a mark is found, averaged over the placements.
        worst_oracle_calls: The expected calls for the worst of those placements.
        guessing_oracle_calls: The expected calls of checking one vertex after another.
        ramp: The ``steps``, ``mean_oracle_calls`` and ``worst_oracle_calls`` of the ramp, over the
            same placements. It is None on a graph that is not connected.
        is_sample: Whether the placements are a seeded sample, and not all that there are.
        degrees: The mean degree of the marks, for each placement.
        peaks: The highest success probability, for each placement.

    Example:
        >>> search = GraphSearch("grid:6x6", marked=[7], negate="interpolated")
        >>> found = plan(search, unknown_marks=True).unknown_marks
        >>> found.mean_oracle_calls < found.guessing_oracle_calls
        True
    """

    search: GraphSearch
    rounds: tuple[int, ...]
    mean_oracle_calls: float
    worst_oracle_calls: float
    guessing_oracle_calls: float
    is_sample: bool
    degrees: np.ndarray
    peaks: np.ndarray
    ramp: RampCalls | None

    @property
    def best(self) -> str:
        """``"rounds"``, ``"ramp"`` or ``"guessing"``: the one with the fewest calls on average."""
        calls = {"guessing": self.guessing_oracle_calls, "rounds": self.mean_oracle_calls}
        calls |= {"ramp": self.ramp.mean_oracle_calls} if self.ramp else {}
        return min(calls, key=calls.__getitem__)

    def to_dict(self) -> dict[str, Any]:
        return {
            "rounds": list(self.rounds),
            "mean_oracle_calls": self.mean_oracle_calls,
            "worst_oracle_calls": self.worst_oracle_calls,
            "guessing_oracle_calls": self.guessing_oracle_calls,
            "ramp": self.ramp and asdict(self.ramp),
            "best": self.best,
            "placements": len(self.peaks),
            "is_sample": self.is_sample,
        }

    def describe(self) -> str:
        """Return the ways side by side, and say which is best."""
        steps, ramp = ", then ".join(map(str, self.rounds)), self.ramp
        ways = {"rounds": (f"{steps}, and again", self.mean_oracle_calls, self.worst_oracle_calls)}
        if ramp:
            ways["ramp"] = f"{ramp.steps:,}", ramp.mean_oracle_calls, ramp.worst_oracle_calls
        ways["guessing"] = "", self.guessing_oracle_calls, self.guessing_oracle_calls
        rows = [
            (way, own, f"{mean:,.1f}", f"{worst:,.1f}") for way, (own, mean, worst) in ways.items()
        ]
        table = text_table([("way", "steps", "mean oracle calls", "worst placement"), *rows])
        surest = min(ways, key=lambda way: ways[way][2])
        at_worst = (
            "" if surest == self.best else f" For the worst placement, it is {_WAYS[surest]}."
        )
        return (
            f"With {counted(self.search.counts[0], 'mark')} anywhere, these are the expected "
            f"oracle calls until a find, over {self._placements}. One more call checks each "
            f"answer.\n\n{table}\n\nThe best on average is {_WAYS[self.best]}.{at_worst} With "
            f"fixed weights, the peak is {probability(float(self.peaks.mean()))} on average, and "
            f"at the lowest {probability(float(self.peaks.min()))}."
        )

    def figure(self, ax: Axes | None = None) -> Figure:
        from lackwalk.plots import charts

        return charts.peaks_by_degree(self.search, self.degrees, self.peaks, self._placements, ax)

    @property
    def _placements(self) -> str:
        return (
            f"a seeded sample of {len(self.peaks):,} placements"
            if self.is_sample
            else "all placements"
        )


def plan_rounds(search: Problem) -> UnknownMarks:
    """Plan for as many marks as a search has, with the same weights, start and oracle."""
    search = _checked(search)
    if search.ramp:  # The rounds are those of the search whose weights would fall.
        search = replace(search, weights=None)
    (size,), (marks,) = search.sizes, search.counts
    strengths = np.broadcast_to(search.strengths(), size)
    # The marks that are the least joined to the rest take about the longest.
    slowest = _marking(search, np.argsort(strengths, kind="stable")[:marks].tolist())
    last = 5 + 3 * max(GraphSolver(each).best_peak()[0] for each in (search, slowest)) // 2
    placements, is_sample = _placements(
        search, GraphSolver(search).seconds(last + _STEPS_TO_SET_UP)
    )
    curves = np.array(
        [GraphWalk(_marking(search, each)).success_curve(last) for each in placements]
    )
    rounds = _best_rounds(curves)
    calls, degrees = _expected_calls(curves, rounds), search.graph.degrees()
    return UnknownMarks(
        search,
        rounds,
        float(calls.mean()),
        float(calls.max()),
        (size + 1) / (marks + 1),
        is_sample,
        degrees[np.array(placements)].mean(axis=1),
        curves.max(axis=1),
        _ramp_calls(search, placements),
    )


def _ramp_calls(search: GraphSearch, placements: Sequence[Sequence[int]]) -> RampCalls | None:
    falling = GraphSearch(search.graph, search.marks[0], "ramp", edge_weights=search.edge_weights)
    try:
        ramp = with_steps(falling).ramp
    except InputError:  # No ramp serves every placement.
        return None
    assert ramp is not None and ramp.steps is not None
    walks, at_once = RampWalks(falling), 1 + 2**20 // search.sizes[0]
    some = (placements[first : first + at_once] for first in range(0, len(placements), at_once))
    success = np.concatenate([walks.success(own, ramp) for own in some])
    calls = (ramp.steps + 2) / success
    return RampCalls(ramp.steps, float(calls.mean()), float(calls.max()), float(success.min()))


def _checked(search: Problem) -> GraphSearch:
    if not isinstance(search, GraphSearch):
        cause = "it is for a coined search on a graph; the paper's is --graph bipartite:N1xN2"
    elif not search.counts[0]:
        cause = "give some marks, to say how many there are"
    elif search.why_no_default_steps or not search.parts.start.covers_the_graph:
        cause = (
            "it needs Grover's coin and the flip-flop shift on an undirected graph, and a start on "
            "every vertex"
        )
    else:
        return search
    raise InputError("unknown_marks", cause)


def _marking(search: GraphSearch, vertices: Sequence[int]) -> GraphSearch:
    return search.with_marks([ListedMarks(tuple(sorted(vertices)))])


def _placements(search: GraphSearch, seconds_each: float) -> tuple[list[Sequence[int]], bool]:
    """Return the placements to follow, and whether they are only a sample."""
    (size,), (marks,) = search.sizes, search.counts
    if marks == 1 and search.graph.has_every_direction and not isinstance(search.weights, tuple):
        return [[0]], False  # Such a graph looks the same from every vertex.
    most = int(np.clip(_SECONDS / seconds_each, _FEWEST_PLACEMENTS, _MOST_PLACEMENTS))
    if comb(size, marks) <= most:
        return [*combinations(range(size), marks)], False
    work = f"following {most} placements"
    warn_if_long(most * seconds_each, work, lambda: "plan for the given marks alone")
    random = np.random.default_rng(0)
    return [random.choice(size, marks, replace=False).tolist() for _ in range(most)], True


def _best_rounds(curves: np.ndarray) -> tuple[int, ...]:
    """Choose each round for the most finds for each call, among the placements not yet found."""
    unfound, rounds = np.ones(len(curves)), list[int]()
    best: tuple[int, ...] = (0,)
    least = np.inf
    while len(rounds) < _MOST_ROUNDS and unfound.max() > 1e-9:
        rounds.append(int(np.argmax(unfound @ curves / np.arange(1, curves.shape[1] + 1))))
        unfound *= 1 - curves[:, rounds[-1]]
        calls = _expected_calls(curves, rounds)
        if (score := calls.mean() + _WEIGHT_OF_THE_WORST * calls.max()) < least:
            best, least = tuple(rounds), score * (1 - _WORTH_A_ROUND)
    return best


def _expected_calls(curves: np.ndarray, rounds: Sequence[int]) -> np.ndarray:
    """Return, for each placement, the calls until a find, if the rounds repeat for ever."""
    unfound, calls = np.ones(len(curves)), np.zeros(len(curves))
    for steps in rounds:
        calls += unfound * (steps + 1)
        unfound *= 1 - curves[:, steps]
    return calls / (1 - unfound).clip(1e-300)
