import numpy as np
import pytest

from lackwalk import Search, search_circuit
from lackwalk.encodings import Outcome, encode
from lackwalk.problems.arcs import Arc, list_arcs
from lackwalk.reference import MatrixFreeWalk
from tests.support.encodings import BINARY
from tests.support.problems import PAPER


@pytest.mark.parametrize(
    ("search", "encoding", "registers"),
    [
        (PAPER, "auto", {"side": 1, "loop": 1, "index_x": 10}),
        (PAPER, "edge", {"side": 1, "loop": 1, "index_x": 10, "index_y": 10}),
        (PAPER, "reduced", {"side": 1, "loop": 1, "index_x": 1}),
        (PAPER, "PAIR", {"side": 1, "index": 10, "neighbour_side": 1, "neighbour_index": 10}),
        (Search(3, 5, marked_y=[1]), "auto", {"side": 1, "loop": 1, "index_y": 3}),
        (Search(1, 5, [0], [1]), "auto", {"side": 1, "index_y": 3}),
    ],
)
def test_registers(search, encoding, registers):
    circuit = search_circuit(search, 1, encoding=encoding)
    assert [(register.name, register.size) for register in circuit.qregs] == list(registers.items())


def test_edge_follows_its_table():
    search = Search(3, 2, l1=1, l2=1)
    columns = dict(
        zip(list_arcs(search), encode(search, "edge").embedding.toarray().T, strict=True)
    )
    expected = {
        Arc(0, 2, 1): [0b1_10_0_0],
        Arc(1, 1, 2): [0b1_10_0_1],
        Arc(0, 1, None): [0b0_01_1_0, 0b1_01_1_0],
        Arc(1, 0, None): [0b0_00_1_1, 0b0_01_1_1, 0b0_10_1_1],
    }
    for arc, states in expected.items():
        assert np.flatnonzero(columns[arc]).tolist() == states
        np.testing.assert_allclose(columns[arc][states], len(states) ** -0.5)


@pytest.mark.parametrize("name", BINARY)
def test_decoding_an_embedded_state_gives_its_success_probability(name):
    search = Search(3, 5, marked_y=[1, 4], l1=0.3)
    walk, encoding = MatrixFreeWalk(search), encode(search, name)
    state = walk.step(walk.step(walk.start()))
    success = 0
    for basis_state, amplitude in enumerate(encoding.embed(state)):
        bits = "".join(
            str(basis_state >> qubit & 1) for qubit in reversed(encoding.measured_qubits)
        )
        success += amplitude and amplitude**2 * encoding.decode(bits).marked
    assert success == pytest.approx(walk.success_probability(state), abs=1e-14)


def test_bits_name_a_vertex_a_group_or_nothing():
    folded = encode(Search(3, 5, [2]))
    assert folded.decode("10 0") == Outcome("X", 2, True)
    assert folded.decode("101") == Outcome("Y", None, False)
    assert folded.decode("110") is None
    with pytest.raises(ValueError, match="3 binary digits"):
        folded.decode("10")


def test_folded_refuses_marks_in_both_sets():
    with pytest.raises(ValueError, match="one set"):
        encode(Search(3, 3, [0], [0]), "folded")
