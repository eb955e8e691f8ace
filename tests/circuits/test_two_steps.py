"""Paired searches as Qiskit itself simulates them, against the reference."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.circuit.library import PhaseOracleGate
from qiskit.quantum_info import Statevector

from lackwalk import Oracle, Search, Walk, run, search_circuit
from lackwalk.reference import MatrixFreeWalk
from tests.support.encodings import binary
from tests.support.problems import PAPER, searches


def assert_is_the_walk(search, encoding, ancillas, steps):
    walk, reference = Walk(search, encoding=encoding, ancillas=ancillas), MatrixFreeWalk(search)
    state = reference.start()
    for _ in range(steps):
        state = reference.step(state)
    expected = np.zeros(2**walk.num_qubits)
    expected[: 2**walk.encoding.num_qubits] = walk.encoding.embed(state)
    np.testing.assert_allclose(
        Statevector(walk.circuit(steps, measure=False)).data, expected, atol=1e-11, rtol=0
    )
    measured = Statevector(walk.circuit(steps).remove_final_measurements(inplace=False))
    np.testing.assert_allclose(measured.probabilities(), expected**2, atol=1e-11, rtol=0)


@settings(max_examples=80)
@given(searches(), st.integers(0, 3), st.integers(0, 5), st.data())
def test_any_search_ends_in_the_walks_state(search, ancillas, steps, data):
    assert_is_the_walk(search, data.draw(st.sampled_from(binary(search))), ancillas, steps)


@pytest.mark.parametrize("ancillas", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("steps", [4, 5])
def test_a_ladder_stands_while_the_oracle_runs(ancillas, steps):
    assert_is_the_walk(Search(13, 9, [2, 7, 12], [5], 1, 2), "edge", ancillas, steps)


@pytest.mark.parametrize("weights", [(0, 0), (1, 0), (0, 2), (1, 2)])
def test_a_users_oracle_is_paired_too(weights):
    formula = Oracle(PhaseOracleGate("a & (b ^ ~c) | ~a & ~b & ~c"))
    assert_is_the_walk(Search(3, 8, [1], formula, *weights), "edge", 1, 5)


def test_the_parts_are_named():
    def names(steps, **options):
        circuit = search_circuit(Search(8, 8, [5]), steps, **options)
        return [gate.name for gate in circuit.data if gate.name != "measure"]

    assert names(5) == ["start", "opening", "paired_y", "paired_x", "paired_y", "closing"]
    assert names(3, share_ladder=False) == ["start", "step", "step", "step"]
    assert names(3, encoding="pair") == ["start", "opening", "step", "closing"]


def test_a_result_says_how_its_steps_were_taken():
    assert "40 steps in pairs" in str(run(PAPER))
    assert [run(PAPER, 3, **how).paired for how in ({"curve": True}, {"share_ladder": False})] == [
        False,
        False,
    ]
