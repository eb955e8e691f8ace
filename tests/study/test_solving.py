"""From a formula to an assignment."""

import json
from itertools import product
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.primitives import StatevectorSampler

from lackwalk import Oracle, solve
from lackwalk.backends import Record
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
    found = cli("solve --json --seed 2 --backend fake_manila", "a & ~b").json
    assert found["assignment"] == {"a": True, "b": False}
    assert found["noisy"] and found["runs"][-1]["steps"]
    flips = QuantumCircuit(3)
    flips.ccx(0, 1, 2)
    assert solve(Oracle(flips), seed=1).assignment == {"q0": True, "q1": True}


def test_a_long_run_gets_advice_that_solve_can_take(cli, monkeypatch):
    monkeypatch.setattr("lackwalk.plumbing.progress.LONG_SECONDS", 0)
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
