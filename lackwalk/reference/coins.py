"""What each kind of coin does to a vector over the arcs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from functools import singledispatch

import numpy as np

from lackwalk.problems.parts.coins import Coin, Fourier, Grover, Hadamard, Identity, MatrixCoin
from lackwalk.problems.parts.ramp import RampStep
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


@coin_action.register
def _at_one_step_of_a_ramp(coin: RampStep, arcs: Arcs) -> Action:
    def apply(state: np.ndarray) -> np.ndarray:
        weights = np.where(arcs.is_loop, 0, arcs.weights)
        weights[arcs.is_loop] = coin.loop_weights(
            arcs.num_marks, np.add.reduceat(weights, arcs.firsts)
        )
        about = np.sqrt(weights / np.add.reduceat(weights, arcs.firsts)[arcs.tails])
        return 2 * about * np.add.reduceat(about * state, arcs.firsts)[arcs.tails] - state

    return apply


def _by_matrices(coin: Coin, arcs: Arcs, change: Action) -> Action:
    """Apply each vertex's matrix to its arcs. A loop that has no row in it is left alone."""
    degrees, has_loop = arcs.graph.degrees().tolist(), arcs.has_loop.tolist()
    reflected = np.zeros(arcs.size, bool)
    by_size = defaultdict[int, list[tuple[list[int], np.ndarray]]](list)
    for own, vertices in coin.by_vertex(arcs.size):
        if isinstance(own, Grover):
            reflected[vertices] = True
            continue
        alike = defaultdict[object, list[int]](list)
        for vertex in vertices.tolist():
            kind = (degrees[vertex], has_loop[vertex]) if own.is_same_everywhere else vertex
            alike[kind].append(vertex)
        for served in alike.values():
            matrix = coin_matrix(own, degrees[served[0]], has_loop[served[0]], served[0])
            by_size[len(matrix)].append((served, matrix))
    groups = [_stacked(group, arcs, change) for group in by_size.values()]
    reflect, is_reflected = _reflect(Grover(), arcs), reflected[arcs.tails]

    reflects = reflected.any()

    def apply(state: np.ndarray) -> np.ndarray:
        result = np.where(is_reflected, reflect(state), state) if reflects else state
        result = result.astype(complex)
        for places, matrices in groups:
            result[places] = np.einsum("...ij,...j->...i", matrices, state[places])
        return result

    return apply


def _stacked(
    group: list[tuple[list[int], np.ndarray]], arcs: Arcs, change: Action
) -> tuple[np.ndarray, np.ndarray]:
    """Return the arcs of the vertices that have matrices of one size, and those matrices."""
    served, matrices = zip(*group, strict=True)
    firsts = arcs.firsts[[vertex for vertices in served for vertex in vertices]]
    places = arcs.by_direction[firsts[:, None] + np.arange(len(matrices[0]))]
    each = np.repeat(matrices, [*map(len, served)], axis=0) if group[1:] else matrices[0]
    return places, change(each)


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
