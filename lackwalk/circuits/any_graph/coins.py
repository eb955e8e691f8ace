"""The gates of each kind of coin."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch

import numpy as np
from qiskit.circuit.library import HGate, QFTGate

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.by_vertex import apply_by_vertex, under_control
from lackwalk.circuits.any_graph.coin_matrices import local_matrix, matrices_by_vertex
from lackwalk.circuits.any_graph.parametric_coins import parametric_coin_gates
from lackwalk.circuits.any_graph.synthesis import matrix_gates
from lackwalk.circuits.gates.ops import Op, reflection, sign_gate
from lackwalk.problems.parts.coins import Coin, Fourier, Grover, Hadamard, MatrixCoin
from lackwalk.problems.parts.varying_coins import CoinByVertex


@singledispatch
def coin_gates(coin: Coin, build: GraphConstruction) -> list[Op]:
    """Return the gates of a coin, which act where ``build.control`` holds."""
    graph = build.search.graph
    is_regular = graph.common_degree == graph.num_directions and not build.search.has_loops
    if is_regular and coin.is_same_everywhere:
        return under_control(direction_gates(coin, graph.num_directions, build.coin_qubits), build)
    return _by_table(coin, build)


def _by_table(coin: Coin, build: GraphConstruction) -> list[Op]:
    build.search.graph.check_listable()
    every_vertex = np.ones(build.search.sizes[0], bool)
    if coin.symbols():
        return parametric_coin_gates(coin, build, every_vertex)
    return apply_by_vertex(*matrices_by_vertex(coin, build.encoding, every_vertex), build)


@coin_gates.register
def _varying(coin: CoinByVertex, build: GraphConstruction) -> list[Op]:
    """Grover's coin is far cheaper than its matrices, so as a default it acts everywhere."""
    if coin.symbols() or not isinstance(coin.default, Grover):
        return _by_table(coin, build)
    differs = np.isin(np.arange(build.search.sizes[0]), [vertex for vertex, _ in coin.exceptions])
    own, own_kinds = matrices_by_vertex(coin, build.encoding, differs)
    grovers, grovers_kinds = matrices_by_vertex(coin.default, build.encoding, differs)
    pairs, kinds = np.unique([own_kinds, grovers_kinds], axis=1, return_inverse=True)
    corrections = own[pairs[0]] @ grovers[pairs[1]].conj().swapaxes(1, 2)
    return coin_gates(coin.default, build) + apply_by_vertex(corrections, kinds.ravel(), build)


@coin_gates.register
def _one_reflection(coin: Grover, build: GraphConstruction) -> list[Op]:
    return grover_coin(build)


def grover_coin(build: GraphConstruction, inside: Sequence[Op] = ()) -> list[Op]:
    """Reflect about |s_u>. The gates ``inside`` act while that state is unprepared."""
    core = [*inside, *build.negate_unprepared()]
    return [*reflection(build.to_reflection_state, core), *sign_gate(build.control)]


@singledispatch
def direction_gates(coin: Coin, degree: int, qubits: Sequence[int]) -> list[Op]:
    """Return a coin on the register ``direction``. Values past the last direction stay.

    By default they come from its matrix. A coin that is the same everywhere may register cheaper
    ones, and gets its control from them.
    """
    return matrix_gates(local_matrix(coin, degree, np.ones(degree), 0), qubits)


@direction_gates.register
def _hadamard(coin: Hadamard, degree: int, qubits: Sequence[int]) -> list[Op]:
    return [Op(HGate(), (qubit,)) for qubit in qubits[: degree.bit_length() - 1]]


@direction_gates.register
def _fourier(coin: Fourier, degree: int, qubits: Sequence[int]) -> list[Op]:
    # On two qubits, the synthesis of the matrix absorbs the transform's swap.
    gates = QFTGate(len(qubits)) if degree == 2 ** len(qubits) > 4 else None
    return matrix_gates(np.fft.ifft(np.eye(degree), norm="ortho"), qubits, gates)


@direction_gates.register
def _given(coin: MatrixCoin, degree: int, qubits: Sequence[int]) -> list[Op]:
    if len(coin.rows) != degree:  # Every vertex has one edge, whose coin is 1.
        return []
    return matrix_gates(np.array(coin.rows), qubits, coin.circuit)
