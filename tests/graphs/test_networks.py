"""The interpolated search, the encoding ``packed``, and plans for marks that are unknown."""

import json
from itertools import combinations
from pathlib import Path

import networkx
import numpy as np
import pytest
from qiskit import qasm2
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector

from lackwalk import GraphSearch, Oracle, Search, Walk, cost, plan, run
from lackwalk.backends import decode_export
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.encodings import encode
from lackwalk.reference import first_peak, success_curve
from lackwalk.study.unknown_marks import _placements
from lackwalk.validate import validate
from tests.support.problems import DATA
from tests.support.simulators import QULACS

KARATE, MISERABLES = networkx.karate_club_graph(), networkx.les_miserables_graph()
SCALE_FREE = networkx.barabasi_albert_graph(300, 2, seed=1)
KITE = networkx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (3, 4)])


def interpolated(graph, marked, **options):
    return GraphSearch(graph, marked, negate="interpolated", **options)


@pytest.mark.parametrize(
    "case", json.loads((DATA / "network-values.json").read_text())["interpolated"]
)
def test_the_circuit_gives_the_values_of_a_separate_walk(case):
    graph = eval(case["graph"]) if "networkx" in case["graph"] else case["graph"]
    search, steps = (
        interpolated(graph, case["marked"], edge_weights=case["edge_weights"]),
        [*map(int, case["success"])],
    )
    result = run(search, steps[-1], curve=True)
    assert result.agrees and result.curve[steps] == pytest.approx(
        [*case["success"].values()], abs=1e-11
    )


def test_its_defaults_are_the_papers_own_and_may_be_replaced():
    search = interpolated("bipartite:8x4", [1])
    assert (search.weights[0], search.start) == (Search(8, 4, [1]).l1, "stationary")
    assert interpolated(KITE, [1], weights=2, start="uniform").to_dict()["start"] == "uniform"
    assert (
        np.mean([first_peak(interpolated(MISERABLES, [v])).probability for v in MISERABLES]) > 0.93
    )
    for options, cause in (
        ({"coin": "fourier"}, "Grover's coin"),
        ({"directed": True}, "undirected"),
    ):
        with pytest.raises(ValueError, match=cause):
            interpolated(KITE, [1], **options)


@pytest.mark.parametrize("encoding", ["pair", "direction"])
@pytest.mark.parametrize("graph", [KITE, "cycle:5", "path:5"], ids=["kite", "cycle", "path"])
def test_a_formula_is_called_once_a_step(graph, encoding):
    search = interpolated(graph, Oracle.from_formula("a & ~b & ~c"))
    assert validate(search, 3, encoding=encoding)
    counts = cost(search, 3, encoding=encoding).encodings[encoding].blocks["measured_search"]
    assert (
        counts.oracle_calls == run(search, 3, encoding=encoding, backend="shots").oracle_calls == 3
    )


def test_the_targets_for_gates_and_qubits():
    step = cost(interpolated("torus:16x16", [37])).encodings["direction"].blocks["step"]
    assert step.two_qubit_gates <= 120 and step.oracle_calls == 1
    walk = Walk(interpolated(SCALE_FREE, [0]))
    assert walk.num_qubits == 11 and in_standard_gates([walk.step]).count_ops()["cx"] <= 32_000


def test_auto_takes_packed_for_a_network_if_it_can():
    star = networkx.star_graph(20_000)
    assert encode(interpolated(KARATE, [0])).name == encode(GraphSearch(star, [1])).name == "packed"
    assert (
        encode(interpolated(KARATE, Oracle.from_formula("a & b & c & d & e & ~f"))).name == "pair"
    )
    for search, cause in [
        (GraphSearch("hypercube:30", [1]), "up to 22 qubits"),
        (GraphSearch(KITE, Oracle.from_formula("a & b & ~c")), "listed marks"),
        (GraphSearch(KITE, coin="fourier"), "Grover's coin"),
    ]:
        with pytest.raises(ValueError, match=cause):
            encode(search, "packed")


@pytest.mark.parametrize("backend", ["statevector", QULACS])
@pytest.mark.parametrize(
    ("negate", "marked"), [("interpolated", [0]), ("skw", range(9)), ("arcs", [5])]
)
def test_tables_applied_whole_act_as_their_cx_and_u_gates(backend, negate, marked):
    search = GraphSearch(KARATE, marked, negate=negate, start_at={0: 1j, 5: 1})
    walk = Walk(search, encoding="packed")
    state = Statevector(in_standard_gates([walk.start])).evolve(in_standard_gates([walk.step]))
    result = run(search, 1, encoding="packed", backend=backend, curve=True)
    expected = np.bincount(walk.encoding.index.vertices, state.probabilities())[:34]
    assert result.vertex_probabilities() == pytest.approx(expected, abs=1e-11)
    assert result.amplitudes == pytest.approx(
        search.by_direction(walk.encoding.arcs_of(state.data)), abs=1e-11
    )


def test_packed_works_in_every_command(cli):
    networkx.write_edgelist(networkx.path_graph(3), "line.txt", data=False)
    line = "--graph line.txt --marked 0 --negate interpolated"
    exact = cli(f"run {line} --json").json
    ideal, steps = exact["success_probability"], f"--steps {exact['steps']}"
    assert exact["encoding"] == "packed" and exact["found"][0]["probability"] == pytest.approx(
        ideal
    )
    for backend in ("shots", "mps", "depolarizing:0"):
        found = cli(f"run {line} {steps} --backend {backend} --seed 1 --json").json
        assert found["success_probability"] == pytest.approx(ideal, abs=0.03)
    for command in ("validate", "cost", "draw", "sweep --factor 0,1 --backend statevector"):
        assert cli(f"{command} {line}").code == 0
    assert cli(f"run {line} --steps 1 --backend fake_boston --shots 50 --plot noisy.png").code == 0
    assert cli(f"submit {line} {steps} --backend braket:local --record job.json -y").code == 0
    assert cli("fetch job.json --json").json["success_probability"] == pytest.approx(
        ideal, abs=0.05
    )
    assert cli(f"export {line} -o line.qasm").code == 0
    sampled = StatevectorSampler(seed=1).run([qasm2.load("line.qasm")], shots=4000).result()
    decoded = decode_export("line.qasm", sampled)
    assert (
        decoded.success_probability == pytest.approx(ideal, abs=0.03)
        and decoded.hellinger_fidelity > 0.99
    )


def test_rounds_for_an_unknown_mark_take_the_calls_that_are_promised():
    found = plan(interpolated(SCALE_FREE, [0]), unknown_marks=True).unknown_marks
    assert found.mean_oracle_calls <= 42 and found.worst_oracle_calls <= 100
    assert (found.guessing_oracle_calls, found.is_sample) == (150.5, False)
    # The same expectation, summed round by round.
    found, calls = plan(interpolated(KARATE, [0]), unknown_marks=True).unknown_marks, []
    for mark in KARATE:
        curve = success_curve(interpolated(KARATE, [mark]), max(found.rounds))
        rounds = np.tile(found.rounds, 300)
        calls.append((rounds + 1) @ np.cumprod([1, *(1 - curve[rounds[:-1]])]))
    assert (np.mean(calls), max(calls)) == pytest.approx(
        (found.mean_oracle_calls, found.worst_oracle_calls)
    )


def test_every_placement_of_several_marks_is_followed_or_a_fair_sample(monkeypatch):
    found, calls = plan(interpolated(KITE, [0, 1]), unknown_marks=True).unknown_marks, []
    for marks in combinations(KITE, 2):
        curve = success_curve(interpolated(KITE, marks), max(found.rounds))
        rounds = np.tile(found.rounds, 300)
        calls.append((rounds + 1) @ np.cumprod([1, *(1 - curve[rounds[:-1]])]))
    assert found.mean_oracle_calls == pytest.approx(np.mean(calls)) and len(found.peaks) == 10

    monkeypatch.setattr("lackwalk.study.unknown_marks._MOST_PLACEMENTS", 200)
    sample, is_sample = _placements(interpolated(KARATE, [0, 1, 2]), 1e-9)
    assert is_sample and {len({*marks}) for marks in sample} == {3}
    assert {mark for marks in sample for mark in marks} == {*KARATE}


def test_many_placements_are_sampled_and_the_plan_says_so(cli, monkeypatch):
    monkeypatch.setattr("lackwalk.study.unknown_marks._MOST_PLACEMENTS", 20)
    line = "plan --graph grid:5x5 --marked 1,7 --negate interpolated --unknown-marks"
    assert (
        "seeded sample of 20" in cli(line, "--plot", "peaks.png").out and Path("peaks.png").exists()
    )
    assert cli(line, "--json").json["unknown_marks"] == cli(line, "--json").json["unknown_marks"]
    cli("plan --n1 4 --n2 4 --marked-x 1 --unknown-marks").refused("bipartite:N1xN2")
