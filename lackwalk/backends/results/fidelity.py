"""The Hellinger fidelity between a result's distribution and the reference's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lackwalk.backends.results.marginal import Marginal, by_vertex
from lackwalk.encodings import Encoding
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search
from lackwalk.reference import spread

_MOST_VALUES = 2**26


def hellinger_fidelity(encoding: Encoding, marginals: Sequence[Marginal], steps: int) -> float:
    """Return (sum of sqrt(p q))**2 over the vertices. Bits that name no vertex add nothing."""
    search = encoding.search
    if isinstance(search, GraphSearch):
        expected = spread.after(spread.quantum_spread(search), steps)
        return float(np.sqrt(by_vertex(encoding, 0, marginals[0]).clip(0) * expected).sum() ** 2)
    assert isinstance(search, Search)
    overlap = 0.0
    classes = spread.class_probabilities(search, steps)
    for index, marginal, (marked, unmarked) in zip(
        encoding.indices, marginals, classes, strict=True
    ):
        # The vertices of a class are equally likely, so the reference needs no list of them.
        values = marginal.likeliest(min(2 ** len(index.qubits), _MOST_VALUES))
        values = values[values < index.size] if index.holds_numbers else values
        is_marked = np.isin(values, list(index.marked_values))
        others = max(1, index.size - index.count) if index.holds_numbers else 1
        expected = np.where(is_marked, marked / max(1, len(index.marked_values)), unmarked / others)
        overlap += float(np.sqrt(marginal.at(values).clip(0) * expected).sum())
    return overlap**2
