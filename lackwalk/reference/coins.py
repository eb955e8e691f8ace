"""What each kind of coin does to a vector over the arcs."""

from __future__ import annotations

from collections.abc import Callable
from functools import singledispatch

import numpy as np

from lackwalk.problems.parts.coins import Coin, Fourier, Grover, Hadamard, MatrixCoin
from lackwalk.reference.arcs import Arcs

Action = Callable[[np.ndarray], np.ndarray]


@singledispatch
def coin_action(coin: Coin, arcs: Arcs) -> Action:
    """Return the function that applies a coin. By default, each vertex gets a matrix."""
    matrix = coin_matrix(coin, arcs.graph.num_directions)
    places = arcs.by_direction.reshape(arcs.size, -1)

    def apply(state: np.ndarray) -> np.ndarray:
        result = np.empty(len(state), complex)
        result[places] = state[places] @ matrix.T
        return result

    return apply


@coin_action.register
def _reflect(coin: Grover, arcs: Arcs) -> Action:
    def apply(state: np.ndarray) -> np.ndarray:
        result = (2 * np.add.reduceat(arcs.own_state * state, arcs.firsts))[arcs.tails]
        result *= arcs.own_state
        result -= state
        return result

    return apply


@singledispatch
def coin_matrix(coin: Coin, degree: int) -> np.ndarray:
    """Return the matrix of a coin at a vertex with so many edges."""
    raise NotImplementedError


@coin_matrix.register
def _hadamard(coin: Hadamard, degree: int) -> np.ndarray:
    row, column = np.indices((degree, degree))
    return (-1.0) ** np.bitwise_count(row & column) / np.sqrt(degree)


@coin_matrix.register
def _fourier(coin: Fourier, degree: int) -> np.ndarray:
    row, column = np.indices((degree, degree))
    return np.exp(2j * np.pi * (row * column % degree) / degree) / np.sqrt(degree)


@coin_matrix.register
def _given(coin: MatrixCoin, degree: int) -> np.ndarray:
    return np.array(coin.rows)
