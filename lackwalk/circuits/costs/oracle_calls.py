"""How often a measured search calls its oracles, and what guessing does with as many calls."""

from __future__ import annotations

from functools import singledispatch

import numpy as np

from lackwalk.circuits.grover import ItemEncoding
from lackwalk.encodings import Encoding
from lackwalk.encodings.continuous import VertexEncoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.encodings.product import ProductEncoding
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import as_coined


@singledispatch
def oracle_calls(encoding: Encoding, steps: int, share_ladder: bool = True) -> int:
    """Count the uses of any set's oracle in a measured search, without building a gate."""
    pairs = zip(encoding.search.marks, encoding.search.counts, strict=True)
    marked_sets = sum(marks.is_oracle or count > 0 for marks, count in pairs)
    parts = as_coined(encoding.search).parts
    if not (share_ladder and parts.may_skip_first_coin_and_last_oracle):
        return marked_sets * steps * encoding.calls_per_oracle + parts.start.oracle_calls
    if steps < 2:
        return 0
    if isinstance(encoding, ProductEncoding):
        return (0, steps // 2, steps)[marked_sets]
    return marked_sets * (steps - 1)


@oracle_calls.register
def _in_slices(encoding: VertexEncoding, steps: int, share_ladder: bool = True) -> int:
    phases = steps if share_ladder else 2 * steps
    return phases * encoding.calls_per_oracle if encoding.calls_oracles else 0


@oracle_calls.register
def _built_into_each_step(encoding: OneHotEncoding, steps: int, share_ladder: bool = True) -> int:
    is_in_halves = "vertex" in encoding.registers and not share_ladder
    at_first = encoding.on_a_graph.initial_state.oracle_calls
    return steps * (1 + is_in_halves) * any(encoding.search.counts) + at_first


@oracle_calls.register
def _in_iterations(encoding: ItemEncoding, steps: int, share_ladder: bool = True) -> int:
    return steps * len(encoding.search.firsts)


def classical_success(search: Problem, calls: int) -> float:
    """Return the chance of a mark in ``calls`` different guesses, and a last one that is not
    checked.
    """
    return _by_guessing(sum(search.sizes), sum(search.counts), calls)


def informed_classical_success(search: Problem, calls: int) -> float:
    """Return the same for a guesser who knows how many marks each set holds.

    This is the fair baseline, because the walk's weights and circuit use that knowledge too. It is
    best to spend every guess in one set.
    """
    sets = zip(search.sizes, search.counts, strict=True)
    return max(_by_guessing(size, marks, calls) for size, marks in sets)


def _by_guessing(size: int, marks: int, calls: int) -> float:
    if calls >= size - marks:
        return float(marks > 0)
    return float(-np.expm1(np.log1p(-marks / (size - np.arange(calls + 1))).sum()))
