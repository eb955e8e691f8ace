from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import SwapGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector, random_statevector
from qiskit_aer import AerSimulator
from qiskit_aer.quantum_info.states.aer_state import AerState

from benchmarks.peers import hiperwalk_curve
from lackwalk import Search, run
from lackwalk.backends import decode
from lackwalk.backends.simulators import statevector
from lackwalk.backends.simulators.aer import evolve
from lackwalk.backends.simulators.lowering import lower
from lackwalk.encodings import applicable
from lackwalk.reference import MatrixFreeWalk
from lackwalk.results.result import result_of
from tests.support.problems import PAPER, VALUES, from_values, searches


@pytest.mark.parametrize("entry", VALUES["exact"])
def test_circuits_give_the_exact_values(entry):
    search = from_values(entry)
    small = search.n1 < 10
    for encoding in {*applicable(search)} - {*(() if small else ("pair", "edge", "one-hot"))}:
        curve = run(search, 41, encoding=encoding, curve=True).curve
        for t, expected in entry["p"].items():
            assert curve[int(t)] == pytest.approx(expected, abs=1e-11)


def test_the_edge_encoding_at_the_papers_size():
    result = run(PAPER, 3, encoding="edge", curve=True)
    assert result.qubits == 22
    assert result.curve[3] == pytest.approx(0.012050404979, abs=1e-11) and result.agrees


@given(searches(), st.integers(0, 12), st.data())
def test_vertex_probabilities_match_the_walk_over_all_arcs(search, steps, data):
    result = run(search, steps, encoding=data.draw(st.sampled_from(applicable(search))))
    walk = MatrixFreeWalk(search)
    state = walk.start()
    for _ in range(steps):
        state = walk.step(state)
    for name, expected in zip("XY", walk.vertex_probabilities(state), strict=True):
        np.testing.assert_allclose(result.vertex_probabilities(name), expected, atol=1e-12)


@pytest.mark.parametrize("weights", [(0, 0), (1, 1), (1, 0)])
def test_hiperwalk_agrees(weights):
    search = Search(7, 5, [1, 4], [3], *weights, start="stationary")
    np.testing.assert_allclose(
        run(search, 15, curve=True).curve, hiperwalk_curve(search, 15), atol=1e-12
    )


@pytest.mark.parametrize(
    "search", [Search(300, 3, [7]), Search(6, 5, [1, 2], [4], 1, 2), Search(1, 1, [0])]
)
def test_shots_are_seeded_and_cover_the_exact_rate(search):
    first, again, other = (run(search, 5, backend="shots", seed=s, curve=True) for s in (7, 7, 8))
    assert first.counts == again.counts != other.counts
    low, high = first.confidence_interval(0.9999)
    assert low < first.reference_probability < high and high - low < 0.07
    assert first.counts.total() == 4096 and first.agrees


def test_a_long_job_gives_the_same_in_a_process_of_its_own(monkeypatch):
    here = run(Search(4, 4, [1]), 2, backend="fake_manila", seed=1)
    monkeypatch.setattr("lackwalk.backends.simulators.aer._LONG_JOB", 0)
    assert run(Search(4, 4, [1]), 2, backend="fake_manila", seed=1).counts == here.counts
    with pytest.raises(ValueError, match="Aer failed"):
        run(Search(4, 4, [1]), aer_options={"device": "GPU"})


def test_a_curve_is_one_pass_over_one_state(monkeypatch):
    jobs, real = [], AerState.initialize
    monkeypatch.setattr(AerState, "initialize", lambda *a: jobs.append(1) or real(*a))
    assert len(run(PAPER, curve=True).curve) == 41 and len(jobs) == 1


def test_tiny_angles_are_kept():
    result = run(Search(10**12, 10**12, [0]), 300, encoding="reduced")
    assert result.success_probability == pytest.approx(result.reference_probability, rel=1e-6)
    assert result.success_probability > 1e-8


def test_interval_against_a_textbook_value():
    result = decode(Search(2, 2, [0]), {"00": 8, "10": 2})
    assert result.confidence_interval() == pytest.approx((0.4439, 0.9748), abs=1e-4)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "matrix_product_state"},
        {"method": "density_matrix"},
        {"precision": "single"},
        {"max_parallel_threads": 1, "blocking_enable": True, "blocking_qubits": 5},
    ],
)
def test_aer_options_pass_through(options):
    result = run(Search(10, 8, [3]), curve=True, aer_options=options)
    assert result.agrees
    error = abs(result.success_probability - result.reference_probability)
    assert (error > 1e-10) == ("precision" in options)


@pytest.mark.parametrize(
    ("search", "arguments", "cause"),
    [
        (Search(2**40, 2, [0]), {}, "TiB of memory.*try the encoding reduced"),
        (Search(2**20, 2**20, [0]), {"encoding": "edge"}, "try the encoding folded"),
        (PAPER, {"steps": 10**9}, "gates, over the limit"),
        (PAPER, {"max_gates": 100}, "over the limit of 100"),
        (PAPER, {"aer_options": {"colour": 1}}, "colour"),
        (PAPER, {"backend": "ibm:any"}, "submit"),
        (PAPER, {"shots": 0}, "shots"),
    ],
)
def test_refusals(search, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        run(search, **arguments)


@pytest.mark.parametrize("seed", range(25))
def test_lowering_keeps_any_circuit_exactly(seed):
    outer = random_circuit(5, 3, max_operands=3, seed=seed)
    core = QuantumCircuit(5, global_phase=0.3)
    core.ccz(0, 2, 4, ctrl_state=seed % 4)
    if seed % 3 == 0:  # Aer itself gets an open-controlled swap wrong.
        core.append(SwapGate().control(1, ctrl_state=0, annotated=False), [0, 1, 3])
    circuit = outer.compose(core).compose(outer.inverse())
    state = random_statevector(32, seed=seed)
    np.testing.assert_allclose(
        evolve(lower(circuit), state.data), Statevector(state).evolve(circuit).data, atol=1e-12
    )


@pytest.mark.parametrize("method", [*AerSimulator._SIMULATION_METHODS])
def test_every_aer_method_is_right_under_its_own_name_or_refused(method):
    runs = ("automatic", "statevector", "density_matrix", "matrix_product_state")
    search, options = Search(5, 3, [1], [2], 1, 2), {"method": method}
    if method not in runs:
        with pytest.raises(ValueError, match="aer_options"):
            run(search, 4, aer_options=options)
        return
    result = run(search, 4, aer_options=options)
    assert result.agrees
    assert method.replace("automatic", "statevector").replace("_", " ") in str(result)


@pytest.mark.parametrize("lapack", ["true", "false"])
def test_aers_matrix_product_state_is_refused_where_it_crashes(cli, lapack):
    line = "run --n1 50 --n2 150 --marked-x 0-4 --marked-y 0-1 --l1 15 --l2 5 --aer-option"
    refusal = cli(line, "method=matrix_product_state", "--aer-option", f"mps_lapack={lapack}")
    refusal.refused("--aer-option", "backend mps")


def test_a_mismatch_shows_its_size():
    curved = run(Search(4, 4, [1]), 3, curve=True)
    result = result_of(replace(curved.execution, curve=curved.curve + 3e-9))
    assert result.agrees is False and "by 3.0e-09" in str(result)


def test_a_long_run_is_announced_before_it_starts(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(statevector.AerSimulation, "run", interrupt)
    notice = cli("run --n1 1e7 --n2 1e7 --marked-x 7").err
    assert all(
        word in notice
        for word in ("26 qubits", "steps", "hours", "backend mps", "qulacs", "reference")
    )
    assert "note" not in cli("run --n1 8 --n2 8 --marked-x 7").err


def test_shots_are_aers_but_millions_are_drawn_by_outcome(monkeypatch):
    asked, real = [], AerState.sample_counts
    monkeypatch.setattr(AerState, "sample_counts", lambda *a: asked.append(a[2]) or real(*a))
    for shots in (10**7, 500):
        result = run(Search(4, 4, [1]), backend="shots", shots=shots, seed=1)
        assert result.shots == shots and result.agrees
    assert asked == [500]
