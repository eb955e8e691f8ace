"""Reads the argument ``coin``, and checks that it serves every vertex."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from lackwalk.graphs.base import Graph
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts import numbers
from lackwalk.problems.parts.coins import NAMED_COINS, Coin, Grover, Hadamard, MatrixCoin


def read_coin(given: Any, graph: Graph) -> Coin:
    if isinstance(given, str):
        coin: Coin = NAMED_COINS[inputs.choice("coin", given, NAMED_COINS)]()
        if coin == Grover():
            return coin
    size = graph.num_directions
    if not graph.goes_straight:
        raise InputError("coin", "it needs a cycle, a torus or a hypercube")
    if isinstance(given, str):
        if coin == Hadamard() and size.bit_count() > 1:
            raise InputError("coin", "the Hadamard coin needs a power of two of directions")
        return coin
    if numbers.is_circuit(given):
        return MatrixCoin(numbers.unitary(numbers.matrix_of_circuit(given, size)), deepcopy(given))
    if (matrix := numbers.read_matrix(given)).shape != (size, size):
        shape = "x".join(map(str, matrix.shape))
        raise InputError("coin", f"the matrix is {shape}, but it must be {size}x{size}")
    return MatrixCoin(numbers.unitary(matrix))
