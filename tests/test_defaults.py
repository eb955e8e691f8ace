"""The call with no options is the one to make, and what was stored keeps its meaning."""

import shutil
from pathlib import Path

import networkx
import numpy as np
import pytest
from qiskit.circuit import Parameter

from lackwalk import (
    ContinuousWalk,
    GraphSearch,
    Search,
    Walk,
    cost,
    decode,
    export,
    run,
    search_circuit,
)
from lackwalk.backends import Record, decode_export, prepare_job
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.encodings import applicable
from lackwalk.reference import arc_matrices
from lackwalk.results.scan import scan_points
from tests.support.problems import ROOT

DATA = ROOT / "tests" / "data"


def test_a_graph_and_its_marks_give_the_interpolated_search_by_its_weights():
    karate = networkx.karate_club_graph()
    search = GraphSearch(karate, [0])
    assert (search.negate, search.edge_weights) == ("interpolated", True)
    assert not GraphSearch(karate, [0], edge_weights=False).edge_weights
    for walk in ({"weights": 1}, {"coin": "grover"}, {"start": "uniform"}, {"directed": True}):
        assert GraphSearch(karate, [0], **walk).negate == "arcs"
    result = run(GraphSearch(DATA / "weighted.csv", ["c"]))
    assert result.search.graph.num_edges == 5 and "--" not in str(result)  # One weight is 0.


def test_a_torus_keeps_its_cheap_gates_and_finds_neighbouring_marks():
    step = (
        cost(GraphSearch("torus:16x16", [37]), encoding="auto")
        .encodings["direction"]
        .blocks["step"]
    )
    assert step.two_qubit_gates <= 100
    assert run(GraphSearch("torus:16x16", [0, 1])).success_probability > 0.95


@pytest.mark.parametrize("ancillas", [0, 16])
@pytest.mark.parametrize(
    "graph", ["grid:4x4", "path:9", networkx.petersen_graph(), networkx.star_graph(9)], ids=str
)
def test_auto_takes_the_encoding_with_about_the_fewest_gates(graph, ancillas):
    def gates(encoding):
        walk = Walk(search, encoding=encoding, ancillas=ancillas)
        return in_standard_gates([[*walk.sequence(3)][2]]).num_nonlocal_gates()

    search = GraphSearch(graph, [1])
    assert gates("auto") <= 1.15 * min(map(gates, {*applicable(search)} - {"one-hot"}))


def test_an_export_takes_the_fewest_ancillas_that_come_near_the_best():
    circuit = export(Search(1024, 1024, [5]), "search.qasm")
    assert circuit.num_nonlocal_gates() < 4000 and circuit.num_qubits == 13


def test_a_circuit_knows_its_steps_and_counts_do_not():
    search = Search(4, 4, [2])
    assert decode(search_circuit(search, 3), {"100": 9}).steps == 3
    assert decode(search, {"100": 9}).to_dict()["steps"] is None


@pytest.mark.parametrize("options", ["", "--backend shots", "--backend depolarizing:0.01"])
@pytest.mark.parametrize("problem", ["--graph cycle:4", "--n1 2 --n2 2"])
def test_a_walk_with_no_marks_reports_no_success(cli, problem, options):
    shown = cli(f"run {problem} --steps 2 {options}").out
    assert "Walker" in shown and "Success" not in shown


def test_work_that_would_be_useless_is_refused(cli):
    cli(
        "run --graph cycle:1000 --coin hadamard --start-at 0 --steps 1e12 --backend reference"
    ).refused("up to")
    hopeless = cli("run --graph torus:8x8 --marked 1 --backend fake_guadalupe --steps 15")
    hopeless.refused("--force")


def test_a_small_coupling_beside_a_huge_energy_is_never_taken_for_rounding():
    def wall(height):
        return np.diag([0, 0, 0, height]) - np.eye(4, k=1) - np.eye(4, k=-1)

    found = run(ContinuousWalk(wall(2e9), time=1, start_at=0)).vertex_probabilities()
    assert found[0] == pytest.approx(np.cos(2**-0.5) ** 4, abs=1e-5)
    with pytest.raises(ValueError, match="precision"):
        ContinuousWalk(wall(2e12), time=1, start_at=0)


def test_a_scan_gives_each_parameter_its_own_column_and_prints_its_points():
    search = Search(4, 4, [1], l1=Parameter("b"), l2=Parameter("a"))
    for values in ({"b": [1, 2], "a": [3, 4]}, [[3, 1], [4, 2]]):
        points = scan_points(search, values)
        assert [own.weights for _, own in points] == [(1, 3), (2, 4)]
        assert [at for at, _ in points] == [{"a": 3, "b": 1}, {"a": 4, "b": 2}]
    scan = prepare_job(search, "braket:local", 2, values=[[0.25, 1.5]]).submit("job.json").result()
    assert "0.25  1.5" in str(scan) and f"{scan.points[0].result.success_probability:.4f}" in str(
        scan
    )


def test_packed_negates_no_loop_at_a_mark_that_has_none():
    search = GraphSearch("path:4", [1, 2], [1, 0, 1, 0], negate="loops")
    result = run(search, 3, encoding="packed")
    matrices = arc_matrices(search)
    expected = matrices.step @ matrices.step @ matrices.step @ matrices.start
    np.testing.assert_allclose(result.amplitudes, search.by_direction(expected), atol=1e-12)


def test_a_record_and_an_export_of_0_6_mean_the_walk_that_they_meant():
    result = Record.load(DATA / "record-0.6-network.json").result()
    assert (result.search.negate, result.search.edge_weights) == ("arcs", False)
    assert result.encoding.name == "pair"
    assert result.success_probability == pytest.approx(result.reference_probability, abs=0.03)
    exported = decode_export(DATA / "export-0.6-path.qasm", {"01": 5})
    assert exported.search == GraphSearch("path:4", [1], negate="arcs")
    assert exported.encoding.name == "pair" and exported.success_probability == 1


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("network", "--factor 0.5,1,2"),
        ("circuits", "--factor 0.5,1,2 --backend statevector"),
        ("weighted", "--factor 0.5,1,2 --edge-weights"),
        ("continuous", "--gamma 0.3,0.5 --continuous"),
    ],
)
def test_a_sweep_of_0_6_carries_on_as_the_walk_that_it_began_as(cli, name, options):
    whole = (DATA / f"sweep-0.6-{name}.csv").read_text().splitlines()
    Path("sweep.csv").write_text("\n".join(whole[:-1]) + "\n")
    shutil.copy(DATA / "weighted.csv", ".")
    assert cli(f"sweep --graph weighted.csv --marked c {options} -o sweep.csv").code == 0
    *kept, added = Path("sweep.csv").read_text().splitlines()
    assert kept == whole[:-1] and added.split(",")[-5:] == whole[-1].split(",")[-5:]
    numbers = ([*map(float, line.split(",")[:4])] for line in (added, whole[-1]))
    assert next(numbers) == pytest.approx(next(numbers))
