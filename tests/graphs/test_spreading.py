"""Walks with no marks: the shift in the Fourier basis, and what is shown of the walker."""

from dataclasses import replace

import numpy as np
import pytest
from qiskit.quantum_info import hellinger_fidelity

from benchmarks.gate_counts import cx_a_step
from benchmarks.graphs import FOURIER_TARGETS
from lackwalk import GraphSearch, Search, Walk, cost, run
from lackwalk.backends import decode
from lackwalk.circuits.standard import cx_count
from lackwalk.reference import MatrixFreeWalk
from lackwalk.results.result import result_of
from lackwalk.validate import validate
from tests.support.simulators import QULACS

HADAMARD = GraphSearch("cycle:64", coin="hadamard", coin_state=(1, 1j), start_at=3)


@pytest.mark.parametrize(("name", "search", "most"), FOURIER_TARGETS)
def test_the_gate_targets(name, search, most):
    assert cx_a_step(search, ancillas=0) <= most
    assert (
        cost(search, 50, ancillas=0).encodings["direction"].blocks["step"].two_qubit_gates <= most
    )


@pytest.mark.parametrize("weight", [0, 0.7])
@pytest.mark.parametrize("graph", ["cycle:4", "cycle:16", "torus:4x8", "torus:4x4x4"])
@pytest.mark.parametrize("options", [{"start_at": 3}, {"shift": "moving", "start_at": 2}])
def test_the_fourier_walk_ends_in_the_references_state(graph, weight, options):
    search = GraphSearch(graph, [], weight, **options)
    assert Walk(search).uses_fourier_basis(4) and validate(search, 4)


def test_the_cheaper_basis_is_chosen_and_each_step_keeps_its_gates():
    search = GraphSearch("cycle:1024", coin="hadamard", start_at=0)
    walk, adder = Walk(search, ancillas=64), Walk(search, ancillas=64, share_ladder=False)
    assert not walk.uses_fourier_basis(1) and walk.uses_fourier_basis(5)
    assert all(
        walk.sequence(t).total(cx_count) <= adder.sequence(t).total(cx_count) for t in range(7)
    )
    assert walk.circuit(9).count_ops()["fourier_step"] == 8
    for other in (
        GraphSearch("cycle:8", [1]),
        GraphSearch("cycle:6"),
        GraphSearch("cycle:4", [], [1, 2, 1, 1]),
    ):
        assert not Walk(other).uses_fourier_basis(100)


@pytest.mark.parametrize("backend", ["statevector", "shots", QULACS, "mps"])
@pytest.mark.parametrize("search", [HADAMARD, Search(6, 3, [1], [2], 1, 1)], ids=["walk", "search"])
def test_the_vertex_curve_has_a_row_for_each_step(search, backend):
    rows = run(search, 4, backend=backend, curve=True).vertex_curve
    expected = [run(search, t).vertex_probabilities() for t in range(5)]
    np.testing.assert_allclose(rows, expected, atol=1e-12)
    assert run(search, 1, backend=backend).vertex_curve is None


def test_a_wide_walk_has_its_curve_too_and_is_checked_at_every_step():
    result = run(GraphSearch("cycle:16384", coin="hadamard", start_at=0), 3, curve=True)
    assert result.agrees and result.vertex_curve[1, [1, -1]] == pytest.approx([1, 0])
    execution = result.execution
    history = [execution.history[0], *execution.history[2:0:-1], execution.history[3]]
    assert result_of(replace(execution, history=history)).agrees is False


@pytest.mark.parametrize("encoding", ["edge", "pair"])
def test_the_hellinger_fidelity_is_qiskits(encoding):
    search = Search(3, 2, [1], [0], 0.5, 0.2)
    result = run(search, 2, backend="depolarizing:0.02", encoding=encoding, shots=500, seed=1)
    walk = MatrixFreeWalk(search)
    ideal = dict(
        enumerate(np.concatenate(walk.vertex_probabilities(walk.step(walk.step(walk.start())))))
    )
    width = len(result.encoding.bit_layout)
    counts = {f"{bits:0{width}b}": 1 + bits for bits in range(2**width)}
    for each in (result, decode(search, counts, 2, encoding=encoding, reverse_bits=False)):
        found = dict(enumerate(each.vertex_probabilities())) | {"none": each.invalid_share}
        assert each.invalid_share > 0
        assert each.hellinger_fidelity == pytest.approx(hellinger_fidelity(found, ideal))
    assert run(Search(2**40, 9, [1]), 9, encoding="reduced").hellinger_fidelity == pytest.approx(1)


def test_the_classical_walk_stands_beside_the_quantum_one(cli):
    found = run(HADAMARD, 25).to_dict()
    assert found["classical_standard_deviation"] == pytest.approx(5)
    assert found["standard_deviation"] == pytest.approx(25 * (1 - 0.5**0.5) ** 0.5, rel=0.01)
    lazy = cli("run --graph path:21 --weights 2 --start-at 10 --steps 8 --json").json
    assert lazy["classical_standard_deviation"] == pytest.approx(2)
    shown = cli(
        "run --graph cycle:8 --coin hadamard --coin-state 1,0 --start-at 0 --steps 3 --curve"
    )
    assert "Hellinger" in shown.out and "0.625000" in shown.out.splitlines()[-1]
    assert "Spread" not in cli("run --graph torus:4x4 --start-at 0 --steps 2").out
    for curve in (False, True):
        figure = run(HADAMARD, 25, curve=curve).figure()
        assert any("classical" in text.get_text() for text in figure.legends[0].get_texts())
        assert figure.axes[0].get_ylabel() == ("step" if curve else "probability")


def test_the_curve_of_a_large_torus_names_each_steps_likeliest_vertex(cli):
    line = "run --graph torus:8x8 --weights 0 --coin-state 1,0,0,0 --start-at 0 --steps 2 --curve"
    *_, heading, start, first, _ = cli(line).out.splitlines()
    assert "likeliest vertex" in heading
    assert (start.split(), first.split()[-1]) == (["0", "0", "1.000000"], "0.250000")


def test_validate_needs_no_step_count_for_a_walk_with_no_marks(cli):
    result = cli("validate --graph cycle:8 --coin hadamard --start-at 0")
    assert result.code == 0 and "steps 0 to 8" in result.out
