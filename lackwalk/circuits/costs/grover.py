"""Grover's search over a problem's vertices, from the same gates as the walk, to compare costs."""

from __future__ import annotations

from functools import partial
from itertools import accumulate
from math import asin, pi, sin, sqrt

from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import (
    MINUS_ONE,
    ORACLE_CALL,
    BlockGate,
    Op,
    control_state,
    reflection,
)
from lackwalk.circuits.gates.preparation import uniform_superposition
from lackwalk.circuits.oracles.negation import Site, negating
from lackwalk.problems.base import Problem


def index_width(search: Problem) -> int:
    """Return the qubits that number all the vertices.

    An oracle's set must begin at a power of two.
    """
    if search.has_oracle and sum(map(bool, search.counts)) > 1:
        return 1 + (max(search.sizes) - 1).bit_length()
    return max(1, (sum(search.sizes) - 1).bit_length())


def best_iterations(marks: int, items: int) -> tuple[int, float]:
    """Return how many iterations find one of ``marks`` among ``items``, and how surely."""
    angle = asin(sqrt(marks / items))
    iterations = round(pi / (4 * angle) - 0.5) if marks else 0
    return iterations, sin((2 * iterations + 1) * angle) ** 2


def grover_gates(search: Problem, ancillas: int) -> tuple[BlockGate, BlockGate]:
    """Return the start and one iteration, over the vertices rounded up to a power of two.

    The sets that hold marks are numbered first, in their order.
    """
    index = range(index_width(search))
    pairs = zip(search.marks, search.sizes, strict=True)
    needs = [marks.num_ancillas(size) for marks, size in pairs]
    oracle_ancillas = range(len(index), len(index) + max(needs, default=0))
    ladder_qubits = range(oracle_ancillas.stop, oracle_ancillas.stop + min(ancillas, 1000))
    sides = [side for side, count in enumerate(search.counts) if count]
    listed = not any(search.marks[side].is_oracle for side in sides)
    spans = [search.sizes[side] if listed else 2 ** (len(index) - 1) for side in sides]
    oracle: list[Op] = []
    for side, first in zip(sides, accumulate(spans, initial=0), strict=False):
        marks, width = search.marks[side], (search.sizes[side] - 1).bit_length()
        if marks.is_oracle:
            where = control_state(first >> width, index[width:])
            site = Site(
                index[:width],
                where,
                ladder_qubits,
                oracle_ancillas,
                partial(search.listed_marks, side),
            )
            oracle += [ORACLE_CALL, *negating(marks, site)]
        else:
            numbers = [first + mark for mark in search.listed_marks(side)]
            oracle += [ORACLE_CALL, *negate_strings(numbers, index, [], ladder_qubits)]
    uniform = uniform_superposition(2 ** len(index), index)
    iteration = [
        *oracle,
        *reflection(uniform.from_initial_bits(), negate(uniform.initial_bits, ladder_qubits)),
        MINUS_ONE,
    ]
    qubits = 1 + max(qubit for op in iteration for qubit in op.qubits)
    return BlockGate("start", qubits, uniform.from_zero()), BlockGate(
        "iteration", qubits, iteration
    )
