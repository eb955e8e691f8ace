"""What a user must know about a step count that was left to the peak."""

from __future__ import annotations

import numpy as np

from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference import Peak

STEPS_KNOW_THE_MARKS = (
    "On this irregular graph the steps were chosen by looking at the marks, which a real search "
    "cannot do."
)


def advice_on(search: Problem, peak: Peak) -> list[str]:
    """Return notes for the user on the search whose best peak this is."""
    is_irregular = isinstance(search, GraphSearch) and np.ptp(search.strengths()) > 0
    return [STEPS_KNOW_THE_MARKS] if is_irregular and peak.steps else []
