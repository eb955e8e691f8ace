"""The gates of each kind of coin."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch

import numpy as np
from qiskit.circuit.library import HGate, QFTGate

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.synthesis import matrix_gates
from lackwalk.circuits.gates.elementary import elementary_gates
from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.ops import BlockGate, Op, reflection, sign_gate
from lackwalk.circuits.oracles.control import with_every_gate_controlled
from lackwalk.problems.parts.coins import Coin, Fourier, Grover, Hadamard, MatrixCoin


@singledispatch
def coin_gates(coin: Coin, build: GraphConstruction) -> list[Op]:
    """Return the gates of a coin, which act where ``build.control`` holds."""
    qubits = build.encoding.registers.get("direction", ())
    ops = direction_gates(coin, build.search.graph.num_directions, qubits)
    if not build.control:
        return ops
    gates, phase = elementary_gates(BlockGate("coin", build.encoding.num_qubits, ops))
    return with_every_gate_controlled(gates, phase, build.control, build.ancillas)


@coin_gates.register
def _one_reflection(coin: Grover, build: GraphConstruction) -> list[Op]:
    core = negate([*build.control, *build.initial_bits], build.ancillas)
    return [*reflection(build.to_own_state, core), *sign_gate(build.control)]


@singledispatch
def direction_gates(coin: Coin, degree: int, qubits: Sequence[int]) -> list[Op]:
    """Return a coin on the register ``direction``. Values past the last direction stay."""
    raise NotImplementedError


@direction_gates.register
def _hadamard(coin: Hadamard, degree: int, qubits: Sequence[int]) -> list[Op]:
    return [Op(HGate(), (qubit,)) for qubit in qubits]


@direction_gates.register
def _fourier(coin: Fourier, degree: int, qubits: Sequence[int]) -> list[Op]:
    # On two qubits, the synthesis of the matrix absorbs the transform's swap.
    gates = QFTGate(len(qubits)) if degree == 2 ** len(qubits) > 4 else None
    return matrix_gates(np.fft.ifft(np.eye(degree), norm="ortho"), qubits, gates)


@direction_gates.register
def _given(coin: MatrixCoin, degree: int, qubits: Sequence[int]) -> list[Op]:
    return matrix_gates(np.array(coin.rows), qubits, coin.circuit)
