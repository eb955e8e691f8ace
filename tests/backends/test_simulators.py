"""One suite for every noiseless simulator. A backend that is added to ``BACKENDS`` inherits it."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lackwalk import GraphSearch, Oracle, Search, Walk, run
from lackwalk.backends.registry import BACKENDS as REGISTERED
from lackwalk.backends.simulators.added_controls import gates_with_added_controls, passes
from lackwalk.backends.simulators.backend import Simulator
from lackwalk.encodings import applicable
from lackwalk.reference.walk import arc_walk
from lackwalk.study import sweep
from tests.support.problems import graph_searches, searches
from tests.support.simulators import QULACS, needs_qulacs

NOISELESS = [name for name, kind in REGISTERED.items() if issubclass(kind, Simulator)]
BACKENDS = [QULACS if name == "qulacs" else name for name in NOISELESS]
EXACT = [backend for backend in BACKENDS if backend != "shots"]
SAMPLING = [backend for backend in BACKENDS if backend != "statevector"]
CLAUSES = "(a | b | ~c) & (~a | c | d) & (b | ~d | ~c) & (a | ~b | d) & (~a | ~b | ~c)"


@pytest.mark.parametrize("backend", EXACT)
@settings(max_examples=20)
@given(searches(largest=6) | graph_searches(), st.integers(0, 5), st.integers(0, 2), st.data())
def test_every_vertex_gets_the_references_probability(backend, search, steps, ancillas, data):
    encoding, curve = data.draw(st.sampled_from(applicable(search))), data.draw(st.booleans())
    result = run(search, steps, backend=backend, encoding=encoding, ancillas=ancillas, curve=curve)
    walk = arc_walk(search)
    state = walk.start()
    for _ in range(steps):
        state = walk.step(state)
    expected = np.hstack(walk.vertex_probabilities(state))
    np.testing.assert_allclose(result.vertex_probabilities(), expected, atol=1e-11)
    assert result.agrees


@pytest.mark.parametrize("backend", EXACT)
def test_a_wide_run_has_its_curve_and_its_progress(backend):
    seen = []
    search, progress = Search(200, 300, [5], [9, 77], 1, 1), lambda *done: seen.append(done)
    result = run(search, 3, backend=backend, curve=True, progress=progress)
    assert result.qubits == 19 and result.agrees and seen == [(t, 3) for t in range(4)]


@pytest.mark.parametrize("backend", SAMPLING)
def test_shots_are_seeded(cli, backend):
    line = f"run --n1 20 --n2 6 --marked-x 5 --marked-y 3 --backend {backend} --shots 2000 --seed"
    first, again, other = (cli(line, seed, "--json").json for seed in (1, 1, 2))
    assert first["counts"] == again["counts"] != other["counts"]
    assert first["agrees"] and first["shots"] == 2000


@pytest.mark.parametrize("backend", EXACT)
def test_a_sweep_takes_it(backend):
    search = Search(6, 4, [1])
    with ThreadPoolExecutor(1) as pool:
        circuits = sweep(search, "0,1", backend=backend, executor=pool).success_probability
    np.testing.assert_allclose(circuits, sweep(search, "0,1").success_probability, atol=1e-10)


@needs_qulacs
@pytest.mark.parametrize("backend", ["statevector", "qulacs"])
@pytest.mark.parametrize(
    "problem",
    [
        lambda oracle: Search(16, 4, oracle),
        lambda oracle: Search(13, 16, [2], oracle, 1, 2),
        lambda oracle: GraphSearch("torus:3x5", oracle),
    ],
)
def test_known_signs_replace_scratch_qubits_and_change_nothing(backend, problem, monkeypatch):
    search = problem(Oracle.from_formula(CLAUSES))
    monkeypatch.setattr("lackwalk.backends.simulators.backend._WIDEST_WITH_ORACLE_ANCILLAS", 99)
    gates = run(search, 3, backend="qulacs")
    monkeypatch.setattr("lackwalk.backends.simulators.backend._WIDEST_WITH_ORACLE_ANCILLAS", 0)
    signs = run(search, 3, backend=backend)
    assert signs.qubits < gates.qubits
    assert "diagonal" in " ".join(signs.notes) and "diagonal" not in " ".join(gates.notes)
    np.testing.assert_allclose(
        signs.vertex_probabilities(), gates.vertex_probabilities(), atol=1e-12
    )


def test_a_formula_of_43_clauses_runs_on_12_qubits_and_exports_every_gate(cli):
    draw = random.Random(3)
    clauses = [[v * draw.choice((1, -1)) for v in draw.sample(range(1, 11), 3)] for _ in range(43)]
    Path("f.cnf").write_text("p cnf 10 43\n" + "".join("{} {} {} 0\n".format(*c) for c in clauses))
    problem = "--n1 1024 --n2 1024 --oracle-x f.cnf --l1 1 --steps 2"
    result = cli(f"run {problem} --json").json
    assert result["qubits"] == 12 and result["agrees"]
    assert "22 qubits" in cli(f"export {problem} --ancillas 0 -o f.qasm").out


def test_every_gate_of_a_vertex_is_guarded_by_that_vertex():
    walk = Walk(GraphSearch(networkx.gnp_random_graph(32, 0.3, seed=1), [7]), encoding="pair")
    gates, _ = gates_with_added_controls(walk.coin, walk.num_qubits)
    assert passes(gates) <= len(gates) / 32


@needs_qulacs
def test_what_qulacs_cannot_do_is_named(cli, monkeypatch):
    line = "run --n1 4 --n2 4 --marked-x 1 --backend qulacs"
    cli(line, "--aer-option", "precision=single").refused("--aer-option", "not run on Aer")
    monkeypatch.setitem(sys.modules, "qulacs", None)
    cli(line).refused("pip install", "[qulacs]")


@needs_qulacs
def test_qulacs_gives_the_same_when_its_gates_go_in_several_calls(monkeypatch):
    monkeypatch.setattr("lackwalk.backends.simulators.on_qulacs._AMPLITUDES_PER_CALL", 100)
    result = run(Search(12, 5, [7]), backend="qulacs")
    assert result.success_probability == pytest.approx(result.reference_probability, abs=1e-12)
