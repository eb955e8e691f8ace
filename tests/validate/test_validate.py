import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit

from lackwalk import GraphSearch, Search, Walk, search_circuit
from lackwalk.backends.simulators.statevector import AerSimulation
from lackwalk.circuits import construction
from lackwalk.circuits.bipartite import product_encodings, two_steps
from lackwalk.circuits.gates import ladder
from lackwalk.circuits.gates.ops import Bit, BlockGate, flip, heading
from lackwalk.encodings import ENCODINGS, encode
from lackwalk.reference import one_set
from lackwalk.validate import check_block, validate, validate_examples, validate_paper

SEARCH = Search(6, 3, [1], l2=0.4)
SEARCHES = ("paired search", "paired, measured")


def failures(report):
    return {check.name for check in report.checks if not check}


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("ancillas", "transpiled"), [(0, False), (1, False), (32, True)])
def test_every_encoding_passes_the_built_in_set(encoding, ancillas, transpiled):
    report = validate_examples(encoding=encoding, ancillas=ancillas, transpiled=transpiled)
    assert len(report.checks) > 20 and failures(report) == set()


@pytest.mark.parametrize("transpiled", [False, True])
@pytest.mark.parametrize(
    ("search", "encoding", "ancillas"),
    [
        (Search(32, 16, [21], [6], 0.5, 0.3), "edge", 3),
        (Search(96, 5, [77], l2=2), "folded", 32),
        (Search(1024, 5, [5, 321, 870]), "folded", 2),
        (Search(1000, 800, [5, 321, 870]), "folded", 2),
        (Search(10**12, 10**11, [5], [1], 1, 2), "reduced", 32),
        (Search(2**13, 10**12, [5]), "folded", 0),
    ],
)
def test_optimised_circuits_pass_the_same_checks(search, encoding, ancillas, transpiled):
    assert (
        failures(validate(search, 2, encoding=encoding, ancillas=ancillas, transpiled=transpiled))
        == set()
    )


def test_a_wrong_angle_fails(monkeypatch, cli):
    real = product_encodings.loop_angle
    monkeypatch.setattr(product_encodings, "loop_angle", lambda *arguments: real(*arguments) + 1e-8)
    assert failures(validate(SEARCH)) == {"coin", "step", "amplitudes", *SEARCHES}
    assert cli("validate --n1 6 --n2 3 --marked-x 1").code == 1
    disagreement = cli("run --n1 6 --n2 3 --marked-x 1")
    assert disagreement.code == 1 and "disagrees" in disagreement.out


def test_a_dropped_sign_fails(monkeypatch):
    monkeypatch.setattr(product_encodings, "sign_gate", lambda bits, keep_order=False: [])
    assert failures(validate(SEARCH)) == {"coin", "step", "amplitudes"}


def test_a_swapped_bit_order_fails(monkeypatch):
    def reversed_bits(marks, site, negating=construction.negating):
        mirrored = [int(f"{mark:03b}"[::-1], 2) for mark in site.marked_values()]
        return negating(marks, site._replace(marked_values=lambda: mirrored))

    monkeypatch.setattr(construction, "negating", reversed_bits)
    assert failures(validate(SEARCH)) == {
        "oracle",
        "step",
        "amplitudes",
        "shots (-log10 p)",
        *SEARCHES,
    }


def test_a_wrong_pairing_fails_although_every_block_is_right(monkeypatch):
    def on_side_not_loop(build, side, oracle, work):
        return real(build, side, build.set_oracles[side], work)

    real = two_steps._link
    monkeypatch.setattr(two_steps, "_link", on_side_not_loop)
    assert failures(validate(SEARCH)) == {*SEARCHES, "shots (-log10 p)"}


def test_a_sign_lost_in_a_pair_fails_at_odd_steps_too(monkeypatch):
    monkeypatch.setattr(two_steps, "MINUS_ONE", heading("no sign"))
    assert failures(validate(SEARCH, 2)) == failures(validate(SEARCH, 3)) == {"paired search"}


def test_a_leak_fails(monkeypatch):
    monkeypatch.setattr(
        product_encodings.ProductConstruction, "shift", lambda self: [flip(3, Bit(4))]
    )
    assert "leakage" in failures(validate(SEARCH))


def test_a_dirty_work_qubit_fails(monkeypatch):
    monkeypatch.setattr(ladder, "conjugate", lambda outer, inner: [*outer, *inner])
    assert "work qubits" in failures(validate(SEARCH, ancillas=2))


def test_biased_shots_fail_and_fair_ones_pass(monkeypatch):
    assert all(validate(SEARCH, seed=seed) for seed in range(15))
    real = AerSimulation.run

    def biased(self, progress):
        readout = real(self, progress)
        readout.bit_counts[0] += 150
        return readout

    monkeypatch.setattr(AerSimulation, "run", biased)
    assert failures(validate(SEARCH)) == {"shots (-log10 p)"}


def test_a_learners_mistake_is_named():
    search, shift = Search(2, 2, [0]), QuantumCircuit(4)
    shift.x(0)
    check = check_block(shift, search, "shift", encoding="edge")
    assert not check
    assert check.detail.startswith("arc(x0 to x0) became a qubit state that is no arc")
    assert "should have become arc(x0 to x0). The error is 1.4. 8 of the 10" in check.detail
    shift.cx(1, 0)
    assert check_block(shift, search, "shift", encoding="edge")
    shift.global_phase = np.pi
    only_phase = check_block(shift, search, "shift", encoding="edge")
    assert not only_phase and "add pi" in only_phase.detail and "became" not in only_phase.detail
    assert check_block(Walk(search).start, search, "start")
    with pytest.raises(ValueError, match="it has 2 qubits"):
        check_block(QuantumCircuit(2), search, "coin")


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (
            lambda coin: None,
            "arc(y0 to x0) became -arc(y0 to x0), but should have become arc(y0 to x1)",
        ),
        (
            lambda coin: coin.ch(0, 2),
            "arc(y0 to x0) became -0.7071 arc(y0 to x0) - 0.7071 arc(y0 to x1)",
        ),
        (lambda coin: coin.cx(0, 2), "arc(y0 to x0) became -arc(y0 to x1)"),
        (lambda coin: (coin.cx(0, 2), coin.z(0)), "The gates are right"),
    ],
)
def test_the_half_that_is_right_but_for_its_sign_is_not_blamed(attempt, words):
    search = Search(2, 2, [1], l1=0.5)
    half = product_encodings.ProductConstruction(encode(search, "edge"), ()).reflect(0)
    coin = BlockGate("half", 4, half).definition
    attempt(coin)
    assert check_block(coin, search, "coin", encoding="edge").detail.startswith(words)


def test_every_claim_of_the_paper_has_its_evidence():
    report = validate_paper()
    assert report.passed
    assert {claim.verdict for claim in report.claims} == {
        "holds",
        "misprint",
        "incomplete",
        "wrong",
    }


@pytest.mark.parametrize("formula", ["theta", "phi", "best_l2", "peak_probability"])
def test_a_wrong_closed_form_fails_its_claim(monkeypatch, cli, formula):
    real = getattr(one_set, formula)
    monkeypatch.setattr(one_set, formula, lambda search: 1.02 * real(search))
    result = cli("validate --paper")
    assert result.code == 1 and "FAILED" in result.out


def test_a_students_whole_walk_is_checked_with_or_without_its_measurements():
    search = GraphSearch("cycle:4", [1])
    for measure in (False, True):
        circuit = search_circuit(search, 3, measure=measure)
        assert check_block(circuit, search, "search", steps=3)
        assert "should have become" in check_block(circuit, search, "search", steps=4).detail
    with pytest.raises(ValueError, match="block search"):
        check_block(circuit, search, "coin", steps=3)


def test_another_global_phase_passes_only_on_request_and_hides_no_other_fault():
    search, shift = Search(2, 2, [1]), QuantumCircuit(3, global_phase=0.7)
    shift.cx(1, 0, ctrl_state=0)
    assert not check_block(shift, search, "shift")
    assert "0.7" in check_block(shift, search, "shift", up_to_global_phase=True).detail
    assert check_block(shift, search, "shift", up_to_global_phase=True)
    shift.z(2)
    assert not check_block(shift, search, "shift", up_to_global_phase=True)


def test_a_mistake_gives_the_basis_state_beside_the_arc():
    check = check_block(QuantumCircuit(4), Search(2, 2, [1]), "shift", encoding="edge")
    assert "arc(x0 to y0) is |0000>; arc(y0 to x0) is |0001>" in check.detail


def test_the_measurements_of_a_search_are_marked():
    search = GraphSearch("cycle:4", [1])

    def measuring(qubits):
        circuit = Walk(search).circuit(2, measure=False)
        circuit.add_register(ClassicalRegister(len(qubits)))
        circuit.measure(qubits, range(len(qubits)))
        return check_block(circuit, search, "search", steps=2)

    assert measuring([0, 1]) and measuring([0, 1, 2, 3])
    for qubits, fault in (([2, 3], "no classical bit reads [0, 1]"), ([1, 0], "they read [1, 0]")):
        assert not measuring(qubits) and fault in measuring(qubits).detail


def test_a_rounded_angle_and_another_order_of_qubits_are_named():
    ring = GraphSearch("cycle:4", coin="hadamard")
    rounded, misplaced = QuantumCircuit(3), QuantumCircuit(3)
    rounded.u(1.5708, 0, 3.1416, 2)
    assert "the error is" in check_block(rounded, ring, "coin").detail
    assert not check_block(rounded, ring, "coin") and check_block(
        rounded, ring, "coin", tolerance=1e-4
    )
    misplaced.h(0)
    detail = check_block(misplaced, ring, "coin").detail
    assert "arc(0 to 1) became" in detail and "were direction, vertex" in detail
    misplaced.x(1)
    assert "would be right" not in check_block(misplaced, ring, "coin").detail
