import random

import numpy as np
import pytest
from qiskit import transpile
from qiskit.quantum_info import Operator

from benchmarks import peers
from benchmarks.gate_counts import TARGETS, cx_a_step
from lackwalk import Search, cost, search_circuit
from lackwalk.encodings import encode
from lackwalk.reference import arc_matrices
from tests.support.problems import PAPER


@pytest.mark.parametrize(("name", "search", "encoding", "most"), TARGETS)
def test_the_gate_targets(name, search, encoding, most):
    assert cx_a_step(search, encoding) <= most


@pytest.mark.parametrize("bits", [3, 6, 10, 20])
def test_one_mark_costs_at_most_ten_cx_a_bit_wherever_it_is(bits):
    for mark in (0, 2**bits // 3, 2**bits - 1):
        assert cx_a_step(Search(2**bits, 7, [mark])) == 8 * bits - 10 + 2 * mark.bit_count()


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
    for name, entry in cost(search, 7, ancillas=ancillas).encodings.items():
        circuit = search_circuit(search, 7, encoding=name, ancillas=ancillas, measure=False)
        whole = transpile(
            circuit, basis_gates=["cx", "u"], optimization_level=3, qubits_initially_zero=False
        )
        assert entry.qubits == whole.num_qubits
        assert entry.blocks["search"].two_qubit_gates == whole.count_ops()["cx"]
        assert entry.blocks["search"].depth == pytest.approx(whole.depth(), rel=0.02)


def test_hundreds_of_marks_are_counted_block_by_block():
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
    assert reduced.blocks["step"].two_qubit_gates == 4
    assert reduced.blocks["search"].two_qubit_gates == 1 + 4 * 2_329_350


def test_the_generic_baselines_are_the_same_walk():
    search = Search(4, 3, [1], l2=0.5)
    embedding = encode(search, "pair").embedding.toarray()
    for circuit in (peers.dense_step(search), peers.multiplexed_step(search, 0)):
        expected = embedding @ arc_matrices(search).step
        np.testing.assert_allclose(Operator(circuit).data @ embedding, expected, atol=1e-12)
