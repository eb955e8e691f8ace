"""The matrix of a coin on the coin's qubits, for each kind of vertex."""

from __future__ import annotations

from functools import singledispatch
from typing import cast

import numpy as np
from scipy.linalg import block_diag, hadamard

from lackwalk.encodings.any_graph import DirectionEncoding, GraphEncoding
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.coins import Coin, Fourier, Grover, Hadamard, Identity, MatrixCoin

_MOST_ENTRIES, _WIDEST = 2**24, 8


def matrices_by_vertex(
    coin: Coin, encoding: GraphEncoding, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the different matrices, and for each vertex the number of its own.

    Vertices that are not ``wanted`` get number 0, which is the identity.
    """
    search, states = encoding.search, cast(DirectionEncoding, encoding).coin_states
    (tails, heads), weights, directions = (
        search.arcs(),
        search.arc_weights(),
        search.arc_directions(),
    )
    ends = np.searchsorted(tails, np.arange(search.sizes[0] + 1))
    # Where directions can be missing in between, there are few enough for a mask of bits.
    masks = np.bincount(tails, 2.0 ** np.minimum(directions, 40) * (tails != heads))
    shapes = np.column_stack([masks, search.graph.degrees(), np.diff(ends)])
    size = states.shape[1]
    matrices, kinds = [np.eye(size, dtype=complex)], np.zeros(len(wanted), int)
    for own, vertices in coin.by_vertex(len(wanted)):
        vertices = vertices[wanted[vertices]]
        if len(vertices) and own.symbols():
            search.check_bound()
        is_alike = own.is_same_everywhere and not own.follows_weights
        keys = shapes[vertices] if is_alike else vertices[:, None]
        _, firsts, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        kinds[vertices] = len(matrices) + which.ravel()
        if size > 2**_WIDEST or (len(matrices) + len(firsts)) * size**2 > _MOST_ENTRIES:
            raise InputError(
                "coin",
                f"where the coin differs between vertices, it takes up to {_WIDEST} qubits, and "
                f"its matrices up to {_MOST_ENTRIES:,} entries in all",
            )
        for vertex in vertices[firsts].tolist():
            arcs = ends[vertex] + np.argsort(directions[ends[vertex] : ends[vertex + 1]])
            matrix = local_matrix(own, int(shapes[vertex, 1]), weights[arcs], vertex)
            change = block_diag(matrix, np.eye(len(arcs) - len(matrix))) - np.eye(len(arcs))
            basis = states[arcs].toarray()
            matrices.append(np.eye(size) + basis.T @ change @ basis)
    distinct, number = _distinct(np.array(matrices))
    return distinct, number[kinds]


def _distinct(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Merge equal matrices, and keep the first one first."""
    numbers: dict[bytes, int] = {}
    number = np.array([numbers.setdefault((m + 0.0).tobytes(), len(numbers)) for m in matrices])
    return matrices[np.unique(number, return_index=True)[1]], number


@singledispatch
def local_matrix(coin: Coin, degree: int, weights: np.ndarray, vertex: int) -> np.ndarray:
    """Return a coin on a vertex's first arcs. ``weights`` are those of its edges, and any loop."""
    raise NotImplementedError(f"{coin.describe()} has registered no local_matrix")


@local_matrix.register
def _grover(coin: Grover, degree: int, weights: np.ndarray, vertex: int) -> np.ndarray:
    roots = np.sqrt(weights / weights.sum())
    return 2 * np.outer(roots, roots) - np.eye(len(roots))


@local_matrix.register
def _hadamard(coin: Hadamard, degree: int, weights: np.ndarray, vertex: int) -> np.ndarray:
    return hadamard(degree) / np.sqrt(degree)


@local_matrix.register
def _fourier(coin: Fourier, degree: int, weights: np.ndarray, vertex: int) -> np.ndarray:
    return np.fft.ifft(np.eye(degree), norm="ortho")


@local_matrix.register
def _identity(coin: Identity, degree: int, weights: np.ndarray, vertex: int) -> np.ndarray:
    return np.eye(degree)


@local_matrix.register
def _given(coin: MatrixCoin, degree: int, weights: np.ndarray, vertex: int) -> np.ndarray:
    return np.array(coin.rows) if degree <= len(coin.rows) <= len(weights) else np.eye(1)
