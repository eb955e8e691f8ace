"""What each kind of coin does to a vector over the arcs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from functools import singledispatch

import numpy as np

from lackwalk.problems.parts.coins import Coin, Fourier, Grover, Hadamard, Identity, MatrixCoin
from lackwalk.reference.arcs import Arcs

Action = Callable[[np.ndarray], np.ndarray]


@singledispatch
def coin_action(coin: Coin, arcs: Arcs) -> Action:
    """Return the function that applies a coin. By default, each vertex gets a matrix."""
    return _by_matrices(coin, arcs, lambda matrices: matrices)


@singledispatch
def inverse_coin_action(coin: Coin, arcs: Arcs) -> Action:
    """Return the function that undoes a coin."""
    return _by_matrices(coin, arcs, lambda matrices: matrices.conj().swapaxes(-1, -2))


def _by_matrices(coin: Coin, arcs: Arcs, change: Action) -> Action:
    """Apply each vertex's matrix to its arcs. A loop that has no row in it is left alone."""
    kinds, reflected = 2 * arcs.graph.degrees() + arcs.has_loop, np.zeros(arcs.size, bool)
    by_size = defaultdict[int, list[tuple[np.ndarray, np.ndarray]]](list)
    for own, vertices in coin.by_vertex(arcs.size):
        if isinstance(own, Grover):
            reflected[vertices] = True
            continue
        keys = kinds[vertices] if own.is_same_everywhere else vertices
        for key in np.unique(keys).tolist():
            alike = vertices[keys == key]
            degree, has_loop = divmod(int(kinds[alike[0]]), 2)
            matrix, firsts = (
                change(coin_matrix(own, degree, bool(has_loop), int(alike[0]))),
                arcs.firsts[alike],
            )
            places = arcs.by_direction[firsts[:, None] + np.arange(len(matrix))]
            by_size[len(matrix)].append((places, matrix))
    groups = [_stacked(group) for group in by_size.values()]
    reflect, is_reflected = _reflect(Grover(), arcs), reflected[arcs.tails]

    def apply(state: np.ndarray) -> np.ndarray:
        result = np.where(is_reflected, reflect(state), state) if reflected.any() else state
        result = result.astype(complex)
        for places, matrices in groups:
            result[places] = np.einsum("...ij,...j->...i", matrices, state[places])
        return result

    return apply


def _stacked(group: list[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    """Join matrices of one size, each with the rows of arcs on which it acts."""
    if len(group) == 1:
        return group[0]
    places, matrices = zip(*group, strict=True)
    return np.concatenate(places), np.repeat(matrices, [*map(len, places)], axis=0)


@inverse_coin_action.register(Grover)
@coin_action.register(Grover)
def _reflect(coin: Grover, arcs: Arcs) -> Action:
    def apply(state: np.ndarray) -> np.ndarray:
        result = (2 * np.add.reduceat(arcs.reflection_state * state, arcs.firsts))[arcs.tails]
        result *= arcs.reflection_state
        result -= state
        return result

    return apply


@singledispatch
def coin_matrix(coin: Coin, degree: int, has_loop: bool, vertex: int) -> np.ndarray:
    """Return the matrix of a coin at a vertex with so many edges."""
    raise NotImplementedError(f"{coin.describe()} has registered no coin_matrix")


@coin_matrix.register
def _hadamard(coin: Hadamard, degree: int, has_loop: bool, vertex: int) -> np.ndarray:
    row, column = np.indices((degree, degree))
    return (-1.0) ** np.bitwise_count(row & column) / np.sqrt(degree)


@coin_matrix.register
def _fourier(coin: Fourier, degree: int, has_loop: bool, vertex: int) -> np.ndarray:
    row, column = np.indices((degree, degree))
    return np.exp(2j * np.pi * (row * column % degree) / degree) / np.sqrt(degree)


@coin_matrix.register
def _given(coin: MatrixCoin, degree: int, has_loop: bool, vertex: int) -> np.ndarray:
    return np.array(coin.rows) if len(coin.rows) - degree in (0, has_loop) else np.eye(1)


@coin_matrix.register
def _identity(coin: Identity, degree: int, has_loop: bool, vertex: int) -> np.ndarray:
    return np.eye(degree)
