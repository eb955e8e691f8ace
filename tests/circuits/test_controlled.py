"""A walk's blocks under control and to a power, as building blocks of other algorithms."""

import io

import networkx
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qpy, transpile
from qiskit.circuit import ControlledGate
from qiskit.circuit.library import phase_estimation
from qiskit.quantum_info import Operator, Statevector, random_statevector

from lackwalk import GraphSearch, Oracle, Search, Walk

WALKS = {
    "folded": (Search(8, 4, [5, 6]), "folded"),
    "edge": (Search(3, 2, [1], [0], 0.7, 1.3), "edge"),
    "reduced": (Search(9, 5, [1], [0], 0.7, 0), "reduced"),
    "pair": (Search(3, 2, [1], l2=0.4), "pair"),
    "oracle": (Search(8, 2, Oracle.from_formula("a & (b | c)")), "folded"),
    "torus": (GraphSearch("torus:3x4", [5]), "auto"),
    "loops": (GraphSearch("hypercube:3", [5], negate="loops"), "auto"),
    "complete": (GraphSearch("complete:3", [1]), "auto"),
    "coin": (GraphSearch("torus:3x3", [2], coin="fourier"), "auto"),
    "network": (GraphSearch(networkx.path_graph(4), [1]), "auto"),
}


def cx(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    lowered = transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=3, qubits_initially_zero=False
    )
    return lowered.count_ops()["cx"]


def opened(gate):
    """Statevector would build the whole matrix of a gate that has many qubits."""
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit.decompose(reps=5)


@pytest.mark.parametrize(("ancillas", "controls", "state"), [(0, 1, 1), (3, 1, 1), (2, 2, 1)])
@pytest.mark.parametrize("name", WALKS)
def test_a_controlled_block_is_exact_phase_included(name, ancillas, controls, state):
    """Two operators that agree on a random state, in superposition with doing nothing, are
    equal.
    """
    search, encoding = WALKS[name]
    walk = Walk(search, encoding=encoding, ancillas=ancillas)
    arcs = random_statevector(search.num_arcs, seed=1).data
    given = np.zeros(2**walk.num_qubits, complex)
    given[: 2**walk.encoding.num_qubits] = walk.encoding.embed(arcs)
    for gate in (walk.step, walk.step.power(-1)):
        rows = np.tile(given, (2**controls, 1))
        before = Statevector(rows.T.ravel())
        rows[state] = Statevector(given).evolve(opened(gate)).data
        controlled = gate.control(controls, ctrl_state=state)
        assert isinstance(controlled, ControlledGate)
        np.testing.assert_allclose(
            before.evolve(opened(controlled)).data, rows.T.ravel(), atol=1e-12
        )


@pytest.mark.parametrize("search", [Search(64, 64, [5]), GraphSearch("torus:16x16", [37])])
def test_a_control_adds_few_gates(search):
    step = Walk(search, ancillas=8).step
    assert cx(step.control(1)) <= 1.6 * cx(step)


def test_a_power_is_a_repetition_and_the_controlled_gate_can_be_stored():
    step = Walk(Search(4, 2, [1])).step
    assert step.power(1000).definition.count_ops() == {"step": 1000}
    for exponent in (0, 3, -2, 2.0):
        assert Operator(step.power(exponent)) == Operator(step).power(int(exponent))
    assert Operator(step.power(0.5)).power(2) == Operator(step)
    circuit = QuantumCircuit(5)
    circuit.append(step.power(2).control(1).inverse(), range(5))
    qpy.dump(circuit, file := io.BytesIO())
    expected = Operator(step.control(1, annotated=True)).power(-2)
    assert Operator(qpy.load(io.BytesIO(file.getvalue()))[0]) == expected
    assert expected.equiv(
        qasm2.loads(qasm2.dumps(circuit), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    )


def test_phase_estimation_builds_no_matrix():
    step = Walk(Search(64, 64, [5]), ancillas=8).step
    lowered = transpile(
        phase_estimation(3, step), basis_gates=["cx", "u"], qubits_initially_zero=False
    )
    assert lowered.count_ops()["cx"] < 7 * 1.6 * cx(step) + 20
