"""The gates as Qiskit itself simulates them, with no code of ours in between."""

import io
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.quantum_info import Operator, Statevector
from qiskit_aer import AerSimulator

from lackwalk import Search, Walk, search_circuit
from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import control_state, place, unpack
from lackwalk.circuits.gates.preparation import uniform_superposition
from lackwalk.problems.arcs import BLOCKS
from lackwalk.reference import MatrixFreeWalk, arc_matrices, success_probability
from tests.support.encodings import BINARY, binary
from tests.support.problems import searches


def padded(amplitudes, qubits):
    return np.pad(amplitudes, (0, 2**qubits - len(amplitudes)))


def parts_of(walk):
    return [walk.step, *walk.sequence(5, False), *walk.sequence(4, False)]


@given(searches(), st.integers(0, 3), st.data())
def test_every_block_matches_its_matrix(search, ancillas, data):
    walk = Walk(search, encoding=data.draw(st.sampled_from(binary(search))), ancillas=ancillas)
    embedding, matrices = walk.encoding.embedding, arc_matrices(search)
    assert walk.num_qubits <= walk.encoding.num_qubits + ancillas
    state = embedding.T @ (embedding @ np.random.default_rng(1).normal(size=embedding.shape[1]))
    for name in BLOCKS[1:]:
        result = Statevector(padded(embedding @ state, walk.num_qubits)).evolve(walk.block(name))
        expected = embedding @ (getattr(matrices, name) @ state)
        np.testing.assert_allclose(
            result.data, padded(expected, walk.num_qubits), atol=1e-11, rtol=0
        )
    start = padded(embedding @ MatrixFreeWalk(search).start(), walk.num_qubits)
    np.testing.assert_allclose(Statevector(walk.start).data, start, atol=1e-12, rtol=0)


@pytest.mark.parametrize("encoding", BINARY)
@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_can_be_inverted_and_controlled(encoding, name):
    gate = Walk(Search(3, 2, [1], l2=0.4), encoding=encoding).block(name)
    matrix = Operator(gate).data
    assert gate.name == name == gate.inverse().inverse().name
    np.testing.assert_allclose(Operator(gate.inverse()).data, matrix.conj().T, atol=1e-12)
    state = np.random.default_rng(2).normal(size=(len(matrix), 2))
    result = Statevector(state.ravel()).evolve(gate.control(1, annotated=False)).data.reshape(-1, 2)
    np.testing.assert_allclose(result.T, [state[:, 0], matrix @ state[:, 1]], atol=1e-10)


@pytest.mark.parametrize("ancillas", [0, 2])
def test_a_search_survives_qpy_and_pickle(ancillas):
    circuit = search_circuit(
        Search(13, 3, [1, 2, 4, 8], [1], 1, 2), 1, ancillas=ancillas, measure=False
    )
    buffer = io.BytesIO()
    qpy.dump(circuit, buffer)
    for copy in (qpy.load(io.BytesIO(buffer.getvalue()))[0], pickle.loads(pickle.dumps(circuit))):
        np.testing.assert_allclose(Statevector(copy).data, Statevector(circuit).data, atol=1e-12)


@pytest.mark.parametrize("encoding", BINARY)
@pytest.mark.parametrize("ancillas", [0, 3])
def test_the_plain_route_to_aer_finds_the_marks(encoding, ancillas):
    search, aer = Search(12, 5, [3, 9]), AerSimulator(seed_simulator=1)
    walk = Walk(search, encoding=encoding, ancillas=ancillas)
    counts = aer.run(transpile(walk.circuit(4), aer), shots=4000).result().get_counts()
    hits = sum(shots for bits, shots in counts.items() if walk.encoding.decode(bits).marked)
    assert hits / 4000 == pytest.approx(success_probability(search, 4), abs=0.03)


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize(
    ("encoding", "ancillas"), [("edge", 0), ("edge", 2), ("pair", 0), ("pair", 1)]
)
def test_a_users_own_aer_may_fuse_these_gates(encoding, ancillas, level):
    search = Search(100, 48, [3, 9, 40, 77, 98], [5], 1, 2)
    walk, aer = Walk(search, encoding=encoding, ancillas=ancillas), AerSimulator()
    circuit = transpile(walk.circuit(3, measure=False), aer, optimization_level=level)
    where = circuit.layout.final_index_layout() if circuit.layout else range(walk.num_qubits)
    circuit.save_probabilities(list(where))
    result = aer.run(circuit).result()
    assert result.results[0].metadata["fusion"]["applied"]
    assert walk.encoding.distribution_in(result.data()["probabilities"]).success == pytest.approx(
        success_probability(search, 3), abs=1e-10
    )


@pytest.mark.parametrize("size", [*range(1, 34), 125, 255, 1000])
def test_even_superposition(size):
    width = max(1, (size - 1).bit_length())
    circuit = place(uniform_superposition(size, range(width)).from_zero(), QuantumCircuit(width))
    np.testing.assert_allclose(
        Statevector(circuit).data, padded([size**-0.5] * size, width), atol=1e-14
    )
    assert circuit.num_nonlocal_gates() <= 2 * width


def signs_of(ops, width, work):
    state = Statevector(padded(np.ones(2**width), width + work))
    return state.evolve(place(ops, QuantumCircuit(width + work))).data


@pytest.mark.parametrize("work", [0, 1, 2, 3, 6])
@pytest.mark.parametrize("width", [1, 3, 4, 5, 9])
def test_a_ladder_negates_one_string_with_any_number_of_work_qubits(width, work):
    string = 0b101100110 % 2**width
    signs = signs_of(
        negate(control_state(string, range(width)), range(width, width + work)), width, work
    )
    expected = np.where(np.arange(2**width) == string, -1, 1)
    np.testing.assert_allclose(signs, padded(expected, width + work), atol=1e-12)


@given(st.sets(st.integers(0, 127), max_size=90), st.integers(0, 5))
def test_any_set_of_strings_is_negated(strings, work):
    signs = signs_of(negate_strings(strings, range(7), [], range(7, 7 + work)), 7, work)
    expected = np.where(np.isin(np.arange(128), list(strings)), -1, 1)
    np.testing.assert_allclose(signs, padded(expected, 7 + work), atol=1e-11)


@pytest.mark.parametrize("ancillas", [0, 32])
@pytest.mark.parametrize("encoding", ["edge", "pair"])
def test_only_the_oracle_knows_the_marks_and_it_is_a_closed_diagonal(encoding, ancillas):
    walks = [
        Walk(Search(16, 4, [x], [y], 1, 0), encoding=encoding, ancillas=ancillas)
        for x, y in ((0, 1), (11, 2))
    ]
    outside = [
        [unpack([op]) for gate in parts_of(w) for op in gate.ops if op.gate.name != "oracle"]
        for w in walks
    ]
    assert outside[0] == outside[1]
    walk = walks[1]
    work = walk.num_qubits - walk.encoding.num_qubits
    probe = np.exp(1j * np.arange(2**walk.encoding.num_qubits))
    for op in (op for gate in parts_of(walk) for op in gate.ops):
        if op.gate.name == "oracle":
            result = (
                Statevector(padded(probe, walk.encoding.num_qubits + work)).evolve(op.gate).data
            )
            np.testing.assert_allclose((result[: len(probe)] / probe) ** 2, 1, atol=1e-11)


@pytest.mark.parametrize("ancillas", [1, 4])
def test_feed_forward_gives_the_same_state_whatever_is_measured(ancillas):
    search, aer = Search(24, 8, [3, 17, 20], [5], 1, 2), AerSimulator(fusion_enable=False)
    expected = Statevector(search_circuit(search, 2, ancillas=ancillas, measure=False))
    circuit = search_circuit(search, 2, ancillas=ancillas, measure=False, feed_forward=True)
    circuit = transpile(circuit, aer, optimization_level=0)
    circuit.save_statevector(pershot=True)
    result = aer.run(circuit, shots=6, seed_simulator=3).result()
    assert len(result.get_counts()) > 1
    for state in result.data()["statevector"]:
        np.testing.assert_allclose(state.data, expected.data, atol=1e-11)


@pytest.mark.parametrize(
    "arguments", [{"steps": -1}, {"steps": 10**12}, {"ancillas": -1}, {"encoding": "dense"}]
)
def test_bad_arguments(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        search_circuit(Search(4, 4, [1]), **{"steps": 1, **arguments})
