"""What would raise a search's peak. Every suggestion is first tried on the classical reference."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch

import numpy as np

from lackwalk.plumbing.display import probability
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.parts.oracles import Interpolated, NegateLoops
from lackwalk.problems.search import Search
from lackwalk.reference import Peak, best_peak
from lackwalk.reference.graph_peaks import GraphSolver
from lackwalk.reference.tuning import tune

STEPS_KNOW_THE_MARKS = (
    "On this irregular graph the steps were chosen by looking at the marks, which a real search "
    "cannot do. lackwalk plan --unknown-marks plans for marks that may be anywhere."
)
_LOW_PEAK, _WORTH_SAYING, _AS_GOOD = 0.2, 0.08, 0.005
_SECONDS_FOR_A_TRY = 0.3
_MOST_STEPS_TO_TUNE = 100
_WORTH_TUNING = 0.7  # Tuning takes about a second, so only a peak below this pays for it.


def advice_on(search: Problem, peak: Peak) -> list[str]:
    """Return notes for the user on the search whose best peak this is."""
    if not isinstance(search, CoinedProblem) or search.why_no_default_steps:
        return []
    if not 0 < sum(search.counts) < sum(search.sizes):
        return []
    is_low = peak.probability < _LOW_PEAK and peak.steps > 0
    notes = [f"The peak stays low, at {probability(peak.probability)}."] if is_low else []
    notes += _improvements(search, peak) if peak.probability + _WORTH_SAYING < 1 else []
    is_irregular = isinstance(search, GraphSearch) and np.ptp(search.strengths()) > 0
    return [*notes, STEPS_KNOW_THE_MARKS] if is_irregular and peak.steps else notes


@singledispatch
def _improvements(search: Problem, peak: Peak) -> list[str]:
    raise NotImplementedError


@_improvements.register(Search)
def _by_tuning(search: Search, peak: Peak) -> list[str]:
    """Suggest the tuned weights if they do much better.

    Weights that the user chose stay fixed under ``--tune``, so only the defaults get advice.
    """
    is_quick = peak.steps <= _MOST_STEPS_TO_TUNE and max(search.sizes) < _MOST_STEPS_TO_TUNE**2
    if not is_quick or peak.probability > _WORTH_TUNING or search.weights != search.paper_weights:
        return []
    tuned = tune(search, "probability")
    if (higher := best_peak(tuned)).probability < peak.probability + _WORTH_SAYING:
        return []
    return [
        _sentence(
            f"--tune probability ({tuned.describe_weights()})", higher.steps, higher.probability
        )
    ]


@_improvements.register(GraphSearch)
def _by_a_few_changes(search: GraphSearch, peak: Peak) -> list[str]:
    affordable = _SECONDS_FOR_A_TRY / GraphSolver(search).seconds(1)
    if peak.steps > affordable:
        return []
    others = dict(_alternatives(search, peak))
    tried = {
        change: GraphSolver(other, affordable).best_peak()[1] for change, other in others.items()
    }
    least, advised = peak.probability + _WORTH_SAYING, []
    # The interpolated search comes first, and another change only if that does better still.
    for change, other in _interpolated(search):
        others[change], height = other, GraphSolver(other, affordable).best_peak()[1]
        if height > least:
            least, advised = height + _AS_GOOD, [change]
    if (top := max(tried.values(), default=0)) > least:
        advised += [change for change, height in tried.items() if height > top - _AS_GOOD]
    # The figures that are reported come from a search with no limit on its steps.
    return [_sentence(change, *GraphSolver(others[change]).best_peak()) for change in advised[:2]]


def _interpolated(search: GraphSearch) -> Iterator[tuple[str, GraphSearch]]:
    """Yield the interpolated search for the same marks, unless the walk is that one already."""
    if not search.parts.start.covers_the_graph:
        return
    plain, other = (
        GraphSearch(search.graph, search.marks[0], negate=negate, edge_weights=search.edge_weights)
        for negate in (search.parts.oracle, Interpolated())
    )
    if other != search:
        has_defaults = (plain.weights, plain.start) == (search.weights, search.start)
        yield "--negate interpolated" + " and its own weights and start" * (not has_defaults), other


def _alternatives(search: GraphSearch, peak: Peak) -> Iterator[tuple[str, GraphSearch]]:
    """Yield changes to try: no loops, lighter or heavier loops, and the other oracle."""
    (marks,) = search.counts
    if search.has_loops:
        yield "no loops (--weights 0)", search.without_loops()
    for factor in sorted({1 / marks, 0.25, 1.0, 4.0} - {search.axes["factor"]}):
        scaled = search.with_axes(factor)
        if isinstance(scaled.weights, tuple):
            factor = float(f"{factor:.2g}")
            yield f"the weights at factor {factor:g} (see --tune)", search.with_axes(factor)
        else:
            weight = float(f"{scaled.weights:.2g}")
            yield f"--weights {weight:g}", search.with_weight(weight)
    if (
        marks > 1
        and peak.probability < 0.5
        and search.has_loops
        and not search.parts.oracle.needs_loops
    ):
        yield "--negate loops", search.with_parts(oracle=NegateLoops())


def _sentence(change: str, steps: int, height: float) -> str:
    return f"With {change}, the peak is {probability(height)} at step {steps:,}."
