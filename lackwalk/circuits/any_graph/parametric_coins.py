"""A coin with Qiskit parameters that acts at only some of the vertices.

No table can hold such a coin. So its gates act everywhere, but each rotation by a parameter acts
only at its own vertices. Elsewhere that leaves a fixed matrix, which is then taken out again.
"""

from __future__ import annotations

from typing import cast

import numpy as np
from qiskit.circuit.library import HGate
from qiskit.quantum_info import Operator

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.by_vertex import apply_by_vertex
from lackwalk.circuits.any_graph.coin_matrices import matrices_by_vertex
from lackwalk.circuits.any_graph.synthesis import matrix_gates
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import Bit, BlockGate, Op, conjugate, control_state
from lackwalk.circuits.oracles.control import phase_where
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.symbols import is_symbolic
from lackwalk.problems.parts.coins import Coin, ParametricCoin


def parametric_coin_gates(coin: Coin, build: GraphConstruction, wanted: np.ndarray) -> list[Op]:
    """Return the gates of one step's coin at the ``wanted`` vertices. Some have parameters."""
    graph, ops = build.search.graph, []
    is_numeric = wanted.copy()
    for own, vertices in coin.by_vertex(graph.num_vertices):
        if not own.symbols():
            continue
        is_numeric[vertices] = False
        vertices = vertices[wanted[vertices] & (graph.degrees()[vertices] > 1)]
        if build.search.has_loops or (graph.degrees()[vertices] != graph.num_directions).any():
            raise InputError(
                "coin", "a coin with parameters needs vertices with every direction, and no loops"
            )
        ops += _only_at(cast(ParametricCoin, own), vertices, build) if len(vertices) else []
    return ops + apply_by_vertex(*matrices_by_vertex(coin, build.encoding, is_numeric), build)


def _only_at(coin: ParametricCoin, vertices: np.ndarray, build: GraphConstruction) -> list[Op]:
    index, targets = build.encoding.index, build.coin_qubits
    is_other = ~np.isin(np.arange(index.size), vertices)
    own, others = index.groups()[vertices].tolist(), index.groups()[is_other].tolist()
    ops: list[Op] = []
    fixed: list[Op] = []
    for op in matrix_gates(np.array(coin.rows), targets, coin.circuit):
        if not is_symbolic(op.gate):
            ops.append(op)
            fixed.append(Op(op.gate, tuple(map(targets.index, op.qubits))))
        elif op.qubits:
            # A flip between the two halves of a rotation makes them add up, and not cancel.
            half, target = type(op.gate.to_mutable())(op.gate.params[0] / 2), op.qubits[0]
            sign = negate_strings(own, index.qubits, [Bit(target)], build.ancillas)
            flip = conjugate([Op(HGate(), (target,))], sign)
            ops += [Op(half, op.qubits), *flip, Op(half.inverse(), op.qubits), *flip]
        else:
            angle, listed = op.gate.params[0], min(own, others, key=len)
            ops += [] if listed is own else [op]
            for value in listed:
                where = control_state(value, index.qubits)
                ops += phase_where(angle if listed is own else -angle, where, build.ancillas)
    left = Operator(BlockGate("fixed", len(targets), fixed)).data
    undone = np.array([np.eye(len(left)), left.conj().T])
    return ops + apply_by_vertex(undone, is_other.astype(int), build)
