"""From a formula to an assignment."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.primitives import StatevectorSampler

from lackwalk import Oracle, Search, solve
from lackwalk.backends import Record
from lackwalk.reference import success_probability
from lackwalk.reference.every_count import success_by_count
from lackwalk.study.guesses import attempts
from tests.support.problems import DATA

ONE = "a & ~b & c & d & ~e & f"
ANSWER = {"x3": True, "x1": False, "x2": False}


@pytest.mark.parametrize("backend", [None, "statevector", "mps"])
def test_the_assignment_is_in_the_variables_order(backend):
    found = solve("x3 & ~x1 & ~x2", backend=backend, seed=5)
    assert list(found.assignment.items()) == list(ANSWER.items()) and found.runs[-1].steps
    checks = sum(each.candidate is not None for each in found.runs)
    assert found.oracle_calls == checks + sum(each.steps // 2 for each in found.runs)
    assert found == solve("x3 & ~x1 & ~x2", backend=backend, seed=5)


def test_no_weight_or_step_count_comes_from_enumeration(monkeypatch):
    def walks(formula):
        return [(each.weight, each.steps) for each in solve(formula, seed=1).runs]

    none, one = walks(f"{ONE} & ~a"), walks(ONE)
    assert 2 < len(one) < len(none) and one == none[: len(one)]
    monkeypatch.setattr(Oracle, "count", lambda *_: 17)
    monkeypatch.setattr(Oracle, "listed", lambda *_: ())
    assert walks(ONE) == one


def test_with_no_solution_it_states_its_budget_and_exits_1(cli):
    shown = cli("solve", "a & (b | c) & ~a")
    assert shown.code == 1 and all(
        w in shown.out for w in ("budget", "miss", "Guessing", "supposing")
    )
    found = json.loads(cli("solve --json", "a & (b | c) & ~a").out)
    assert found["assignment"] is None and found["miss_probability"] <= 1e-3
    assert found["budget"] - len(found["runs"]) <= found["oracle_calls"] <= found["budget"]


def test_files_circuits_and_devices(cli):
    Path("f.cnf").write_text("p cnf 3 3\n1 0\n-2 0\n2 3 0\n")
    found = cli("solve f.cnf --json --seed 2").json
    assert found["assignment"] == {"x1": True, "x2": False, "x3": True} and not found["noisy"]
    found = cli("solve --all --json --seed 1 --backend fake_manila", "a & ~b").json
    assert found["assignments"] == [{"a": True, "b": False}]
    assert found["noisy"] and any(each["steps"] for each in found["runs"])
    flips = QuantumCircuit(3)
    flips.ccx(0, 1, 2)
    assert solve(Oracle(flips), seed=1).assignment == {"q0": True, "q1": True}


def test_a_long_run_gets_advice_that_solve_can_take(cli, monkeypatch):
    for name in ("LONG_SECONDS", "SECONDS_BETWEEN_NOTES"):
        monkeypatch.setattr(f"lackwalk.plumbing.progress.{name}", 0)
    notes = cli("solve --backend shots", "a & b & ~a").err
    assert "qulacs), or a SAT solver" in notes and "reduced" not in notes
    assert "reduced" in cli("run --n1 4 --n2 4 --marked-x 1").err


def test_a_wide_formula_is_refused_with_what_works(cli):
    wide = " & ".join(f"v{bit}" for bit in range(21))
    cli("solve", wide).refused("formula", "20 variables", "export")
    cli("run --n1 2097152 --n2 2 --oracle-x", wide).refused("--solutions", "20 variables", "plan")


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("(a != b) and not c", lambda a, b, c: a != b and not c),
        ("(a == b) OR !c", lambda a, b, c: a == b or not c),
        ("a == b == c", lambda a, b, c: a == b == c),
        ("!a != (b & c)", lambda a, b, c: (not a) != (b and c)),
        ("(a == b) != (a | c)", lambda a, b, c: (a == b) != (a or c)),
    ],
)
def test_the_operators(text, truth):
    oracle, inputs = Oracle.from_formula(text), [*product((False, True), repeat=3)]
    expected = [value for value, (c, b, a) in enumerate(inputs) if truth(a, b, c)]
    assert list(oracle.listed(8)) == expected == [*filter(oracle.accepts, range(8))]


def test_every_report_shows_the_assignment_and_the_enumeration(cli, braket):
    problem = ["--n1", 8, "--n2", 8, "--oracle-x", "x3 & ~x1 & ~x2"]
    assert cli("export -o s.qasm", *problem).code == 0
    shots = StatevectorSampler(seed=1).run([qasm2.load("s.qasm")]).result()[0]
    Path("counts.json").write_text(json.dumps(shots.data.outcome.get_counts()))
    assert cli("submit --backend braket:SV1 --record job.json --yes", *problem).code == 0
    for line in (["run", *problem], ["fetch job.json"], ["decode --circuit s.qasm counts.json"]):
        assert cli(*line, "--json").json["found"][0]["assignment"] == ANSWER
        assert all(w in cli(*line).out for w in ("x3 = true, x1 = false", "trying every input"))
    assert "trying every input" not in cli("run --solutions 1", *problem).out


def test_a_stored_record_keeps_its_variables_or_a_users_own_key():
    result = Record.load(DATA / "record-v2-oracle.json").result()
    assert result.assignment(result.found[0][0]) == ANSWER
    old = json.loads((DATA / "record-v2.json").read_text())
    Path("job.json").write_text(json.dumps(old | {"oracles": "mine"}))
    assert Record.load("job.json").to_dict()["oracles"] == "mine"


@pytest.mark.parametrize(("items", "seed"), [(2, 0), (8, 1), (64, 2), (1024, 320)])
def test_the_chance_of_a_miss_is_the_worst_over_every_count(items, seed):
    planned, bound = attempts(items, np.random.default_rng(seed))
    missed = np.ones(items)
    for count in range(1, items + 1):
        search = Search(items, items, range(count))
        for supposed, weight, steps in planned:
            walk = search.with_weights(weight, 0)
            missed[count - 1] *= 1 - (
                success_probability(walk, steps) if supposed else count / items
            )
    assert missed.max() <= bound + 1e-12 and bound <= 1e-3
    assert bound == pytest.approx(missed.max(), rel=1e-6) or bound <= 1e-4


@pytest.mark.parametrize("steps", [0, 1, 2, 7, 1608, 1609])
@pytest.mark.parametrize("weight", [0.5, 2**17])
def test_the_success_for_every_count_is_exact_at_twenty_variables(weight, steps):
    counts = np.array([1, 2, 527, 99_999])
    exact = [success_probability(Search(2**20, 2**20, range(k), l1=weight), steps) for k in counts]
    assert success_by_count(2**20, weight, steps, counts) == pytest.approx(exact, abs=1e-8)


def test_all_solutions_are_found_by_the_same_runs_each_time(cli):
    found = solve("a & (b | c) & (d != b)", find_all=True, seed=3)
    values = sorted(each.candidate for each in found.runs if each.satisfies)
    assert values == [3, 7, 13] and found.assignment == found.assignments[0]
    none = [(each.weight, each.steps) for each in solve("a & b & c & d & ~a", seed=3).runs]
    assert [(each.weight, each.steps) for each in found.runs[-len(none) :]] == none
    assert "no other within the budget" in cli("solve --all", "a | b").out
    assert len(solve("a | ~a", find_all=True, backend="shots").assignments) == 2


def test_solve_asks_about_a_lost_global_phase(cli):
    Path("o.qasm").write_text('OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; z q; cz q[0], q[1];')
    cli("solve o.qasm").refused("--oracle-phase", "lost its global phase")
    assert cli("solve o.qasm --oracle-phase pi").code == 0
