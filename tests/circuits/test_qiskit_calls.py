"""Whatever Qiskit lets a user do to a gate or a circuit must leave it the right operator."""

import copy
import io
import pickle

import networkx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.quantum_info import Operator

from lackwalk import GraphSearch, Oracle, Search, Walk, search_circuit
from lackwalk.circuits.gates.ops import MCZGate
from lackwalk.graphs import Cycle
from lackwalk.problems.arcs import BLOCKS
from tests.support.encodings import binary
from tests.support.problems import searches


def holding(gate):
    if isinstance(gate, QuantumCircuit):
        return gate
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def through_qpy(circuit):
    file = io.BytesIO()
    qpy.dump(circuit, file)
    return qpy.load(io.BytesIO(file.getvalue()))[0]


def check_every_call(item):
    circuit = holding(item)
    matrix = Operator(item)
    same = [pickle.loads(pickle.dumps(item)), copy.deepcopy(item), item.copy()]
    same += [through_qpy(circuit), circuit.decompose(), circuit.decompose(reps=3)]
    same += [item.reverse_ops().reverse_ops(), item.inverse().inverse()]
    assert [Operator(each) == matrix for each in same] == [True] * len(same)
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    # OpenQASM drops the global phase.
    assert matrix.equiv(qasm2.loads(qasm2.dumps(circuit), custom_instructions=legacy))
    assert matrix.equiv(qasm3.loads(qasm3.dumps(circuit)))
    assert Operator(item.inverse()) == matrix.adjoint()
    assert Operator(item.reverse_ops().inverse()) == Operator(item.reverse_ops()).adjoint()
    assert Operator(item.power(2)) == matrix.power(2)
    controlled = np.kron(np.eye(matrix.dim[0]), np.diag([1, 0])) + np.kron(
        matrix.data, np.diag([0, 1])
    )
    assert Operator(holding(item.control(1, annotated=True))) == Operator(controlled)
    if item.num_qubits <= 4:
        assert Operator(item.control(1, annotated=False)) == Operator(controlled)


@st.composite
def walks(draw):
    search = draw(searches(largest=4))
    encoding = draw(st.sampled_from(binary(search)))
    return Walk(search, encoding=encoding, ancillas=draw(st.integers(0, int(encoding != "pair"))))


@settings(max_examples=5)
@given(walks())
@example(Walk(Search(8, 8, [0, 3, 5, 6, 7]), ancillas=1))
@example(Walk(Search(8, 8, [0, 3, 5, 6, 7])))
@example(Walk(GraphSearch(Cycle(5), [3])))
@example(Walk(GraphSearch("path:2", [1]), encoding="one-hot"))
@example(Walk(GraphSearch(networkx.path_graph(3), [1])))
@example(Walk(Search(8, 2, Oracle.from_formula("a & (b | c)"))))
def test_every_public_gate_and_circuit_survives_every_call(walk):
    links = ("paired_x", "paired_y") if walk.is_paired else ()
    for name in (*BLOCKS, *links):
        check_every_call(walk.block(name))
    check_every_call(walk.circuit(3, measure=False))


def test_a_pickled_walk_keeps_feed_forward():
    walk = Walk(Search(16, 16, [5]), ancillas=2)
    here, there = (
        w.circuit(3, feed_forward=True) for w in (walk, pickle.loads(pickle.dumps(walk)))
    )
    assert here.count_ops() == there.count_ops() and here.count_ops()["if_else"]


@pytest.mark.parametrize("feed_forward", [False, True])
def test_a_measured_search_goes_through_qasm_3(feed_forward):
    circuit = search_circuit(
        Search(8, 8, [0, 3, 5, 6, 7]), 2, ancillas=2, feed_forward=feed_forward
    )
    assert qasm3.loads(qasm3.dumps(circuit)).num_clbits == circuit.num_clbits


@pytest.mark.parametrize("ctrl_state", [0b111, 0b010])
def test_the_multi_controlled_z_survives_every_call(ctrl_state):
    gate = MCZGate(3, ctrl_state)
    assert np.flatnonzero(np.diag(Operator(gate).data).real < 0).tolist() == [8 + ctrl_state]
    check_every_call(gate)
