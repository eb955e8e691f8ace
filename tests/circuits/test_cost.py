import random

import numpy as np
import pytest
from qiskit import transpile
from qiskit.circuit.library import PhaseOracleGate
from qiskit.quantum_info import Operator, Statevector

from benchmarks import peers
from benchmarks.gate_counts import TARGETS, count_cx, cx_a_step
from lackwalk import GraphSearch, Oracle, Search, Walk, cost, run, search_circuit
from lackwalk.backends import export
from lackwalk.circuits.grover import ItemEncoding
from lackwalk.circuits.oracles import negation
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.encodings import encode
from lackwalk.problems.grover import GroverSearch
from lackwalk.reference import arc_matrices
from lackwalk.validate import validate
from tests.support.problems import PAPER


@pytest.mark.parametrize(("name", "search", "encoding", "most"), TARGETS)
def test_the_gate_targets(name, search, encoding, most):
    assert cx_a_step(search, encoding) <= most


@pytest.mark.parametrize("bits", [4, 6, 10, 20])
def test_one_mark_costs_the_same_wherever_it_is(bits):
    counts = {cx_a_step(Search(2**bits, 7, [mark])) for mark in (0, 2**bits // 3, 2**bits - 1)}
    assert len(counts) == 1 and counts.pop() <= 5.5 * bits - 4


@pytest.mark.parametrize("measure", [False, True])
def test_the_whole_search_targets(measure):
    assert count_cx(search_circuit(PAPER, 40, ancillas=32, measure=measure)) <= 2950
    whole = search_circuit(Search(1024, 1024, [5]), 71, ancillas=32, measure=measure)
    assert count_cx(whole) <= 3710


@pytest.mark.parametrize(("size", "marks"), [(8, 1), (800, 1), (1024, 3), (2**20, 6)])
def test_sharing_the_ladder_saves_gates(size, marks):
    search = Search(size, size, random.Random(size).sample(range(size), marks))
    assert cx_a_step(search) < cx_a_step(search, share_ladder=False)


def test_runs_of_marks_merge():
    assert cx_a_step(Search(10**6, 9, range(65536))) < cx_a_step(Search(10**6, 9, [1]))
    assert cx_a_step(Search(10**6, 9, range(777, 99_999))) < 600


def test_one_work_qubit_gives_the_count_and_more_give_the_depth():
    search = Search(3**15, 9, [1])
    one, many = (
        cost(search, 1, encoding="folded", ancillas=n).encodings["folded"].blocks["oracle"]
        for n in (1, 32)
    )
    assert one.two_qubit_gates == many.two_qubit_gates and many.depth < one.depth / 2


def test_feed_forward_saves_gates_even_if_every_correction_fires():
    assert cx_a_step(PAPER, feed_forward=True) < 0.85 * cx_a_step(PAPER)


@pytest.mark.parametrize("ancillas", [0, 32])
@pytest.mark.parametrize("search", [Search(100, 80, [5, 32, 87]), Search(12, 16, [3], [7], 1, 2)])
def test_the_figures_are_those_of_the_transpiled_search(search, ancillas):
    for name, entry in cost(search, 11, ancillas=ancillas).encodings.items():
        circuit = search_circuit(search, 11, encoding=name, ancillas=ancillas, measure=False)
        whole = transpile(
            circuit, basis_gates=["cx", "u"], optimization_level=3, qubits_initially_zero=False
        )
        assert entry.qubits == whole.num_qubits
        assert entry.blocks["search"].two_qubit_gates == whole.count_ops()["cx"]
        assert entry.blocks["search"].depth == pytest.approx(whole.depth(), rel=0.02)


def test_hundreds_of_marks_are_counted_block_by_block(monkeypatch):
    # The count with no ancillas has its own test, and would take most of this one's time.
    monkeypatch.setattr("lackwalk.circuits.costs.estimating._default_circuit", lambda *_: None)
    search = Search(2**20, 2, random.Random(0).sample(range(2**20), 300))
    entry = cost(search, 2, encoding="folded", ancillas=32).encodings["folded"]
    circuit = search_circuit(search, 2, ancillas=32, measure=False)
    whole = transpile(circuit, basis_gates=["cx", "u"], optimization_level=entry.optimization_level)
    assert entry.blocks["search"].two_qubit_gates == whole.count_ops()["cx"]
    assert entry.blocks["search"].depth >= whole.depth()


def test_toffolis_and_rotations():
    """Eleven controls take 8 Toffolis up, 8 down and one on top. Ry turns the loop twice."""
    blocks = cost(Search(1024, 1024, [5])).encodings["folded"].blocks
    assert (blocks["oracle"].toffolis, blocks["oracle"].rotations) == (17, 0)
    assert (blocks["coin"].toffolis, blocks["coin"].rotations) == (17, 2)


def test_the_largest_graph_is_counted_without_dropping_its_tiny_angles():
    reduced = cost(Search(2**40, 2**40, [1])).encodings["reduced"]
    assert reduced.blocks["step"].two_qubit_gates == 3
    assert reduced.blocks["search"].two_qubit_gates == pytest.approx(3 * 2_329_350, abs=1)


def test_the_generic_baselines_are_the_same_walk():
    search = Search(4, 3, [1], l2=0.5)
    embedding = encode(search, "pair").embedding.toarray()
    for circuit in (peers.dense_step(search), peers.multiplexed_step(search, 0)):
        expected = embedding @ arc_matrices(search).step
        np.testing.assert_allclose(Operator(circuit).data @ embedding, expected, atol=1e-12)


def test_oracle_calls_and_grover():
    search = Search(1024, 1024, [5])
    paired, literal = (cost(search, encoding="folded", share_ladder=on) for on in (True, False))
    calls = [
        report.encodings["folded"].blocks[name].oracle_calls
        for report in (paired, literal)
        for name in ("search", "measured_search")
    ]
    assert calls == [36, 35, 71, 71]
    rival = paired.to_dict()["grover"]
    assert (rival["items"], rival["iterations"], rival["search"]["oracle_calls"]) == (2048, 35, 35)
    assert "On the marked set alone it needs 25." in " ".join(paired.notes)


@pytest.mark.parametrize(
    "search",
    [
        Search(20, 9, [3], [4, 8]),
        Search(5, 16, [], Oracle(PhaseOracleGate("a & b & ~c & d"))),
        Search(8, 16, [2], Oracle(PhaseOracleGate("a & b & ~c & d"))),
    ],
)
def test_the_grover_search_that_is_counted_works(search):
    rival, items = cost(search, encoding="reduced").grover, GroverSearch(search)
    state = Statevector(
        Walk.encoded(ItemEncoding(items), 1).circuit(rival.iterations, measure=False)
    )
    likeliest = state.probabilities()[[*items.listed_marks(0)]]
    assert likeliest.sum() == pytest.approx(rival.success_probability) and likeliest.sum() > 0.9


def test_an_estimate_from_a_sample_of_the_marks_is_close():
    search = Search(2**20, 2, random.Random(0).sample(range(2**20), 1000))
    entry = cost(search, 2, encoding="folded").encodings["folded"]
    built = in_standard_gates([Walk(search, ancillas=64).oracle]).count_ops()["cx"]
    assert entry.estimated
    assert entry.blocks["oracle"].two_qubit_gates == pytest.approx(built, rel=0.05)
    assert not cost(Search(2**20, 2, range(7, 90_000)), 2).encodings["folded"].estimated


def test_many_marks_are_refused_before_their_oracle_is_built(monkeypatch):
    real, largest = negation.negate_strings, []
    monkeypatch.setattr(
        negation, "negate_strings", lambda s, *rest: largest.append(len(s)) or real(s, *rest)
    )
    search = Search(2**20, 2, random.Random(0).sample(range(2**20), 100_000))
    for work in (run, validate, lambda *a: export(a[0], "out.qasm", a[1])):
        with pytest.raises(ValueError, match="gates, over the limit"):
            work(search, 50)
    assert max(largest) <= 128


def test_the_report_shows_the_default_circuit_and_the_padded_walk():
    search = Search(100, 80, [5, 32])
    report = cost(search, encoding="folded")
    default, table = report.default, report.encodings["folded"]
    for ancillas, gates in (
        (0, default.two_qubit_gates),
        (default.ancillas, table.blocks["measured_search"].two_qubit_gates),
    ):
        assert count_cx(search_circuit(search, ancillas=ancillas)) == pytest.approx(gates, rel=0.01)
    padded = cost(Search(128, 128, [5, 32]), encoding="folded")
    assert report.padded.search == padded.encodings["folded"].blocks["measured_search"]
    assert padded.padded is None and "padded" not in " ".join(padded.notes)
    assert all(
        words in " ".join(report.notes)
        for words in ("K(128,128)", f"--ancillas {default.ancillas}")
    )
    bare = cost(search, encoding="folded", ancillas=0)
    assert bare.grover == report.grover and bare.default is None


@pytest.mark.parametrize("graph", ["torus:4x4", "hypercube:4", "path:6"])
def test_the_ancillas_that_are_advised_give_the_gates_that_are_promised(graph):
    search = GraphSearch(graph, [5])
    report = cost(search, encoding="auto")
    name = report.default.encoding
    advised = cost(search, encoding=name, ancillas=report.default.ancillas)
    assert advised.encodings[name] == report.encodings[name]
