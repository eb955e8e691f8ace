"""Negating only loops, starting on one vertex, and the ways to name a vertex."""

import json
from dataclasses import replace
from pathlib import Path

import networkx
import pytest
from qiskit import qasm2
from qiskit.primitives import StatevectorSampler

from lackwalk import GraphSearch, Oracle, run
from lackwalk.encodings import applicable
from lackwalk.graphs import Grid, Torus
from lackwalk.reference import GraphWalk, best_peak
from lackwalk.results.result import result_of
from lackwalk.validate import validate
from tests.support.problems import DATA

GRAPHS = {
    "networkx.complete_bipartite_graph(100, 40)": networkx.complete_bipartite_graph(100, 40),
    "networkx.karate_club_graph()": networkx.karate_club_graph(),
}
VARIANTS = ["--marked 0,1 --negate loops", "--start-at 2 --steps 3", "--marked 1 --start-at 2"]


@pytest.mark.parametrize("entry", json.loads((DATA / "graph-values.json").read_text())["variants"])
def test_the_reference_gives_the_known_values(entry):
    weights = None if isinstance(entry["weights"], str) else entry["weights"]
    variant = {"negate": entry["negate"], "start_at": entry.get("start_at"), "edge_weights": False}
    search = GraphSearch(
        GRAPHS.get(entry["graph"], entry["graph"]), entry["marked"], weights, **variant
    )
    state = (walk := GraphWalk(search)).start()
    for _ in range(entry["steps"]):
        state = walk.step(state)
    assert walk.vertex_probabilities(state)[entry["on"]].sum() == pytest.approx(
        entry["p"], abs=1e-11
    )
    assert entry["negate"] == "arcs" or best_peak(search).steps == entry["steps"]


@pytest.mark.parametrize("ancillas", [0, 3])
@pytest.mark.parametrize(
    "search",
    [
        GraphSearch("cycle:5", [0, 1], negate="loops"),
        GraphSearch("cycle:4", [0, 1], [0, 0.5, 2, 0], negate="loops", start_at=3),
        GraphSearch("hypercube:2", Oracle.from_formula("a ^ b"), 0.3, negate="loops"),
        GraphSearch("cycle:4", [1], 0, negate="loops"),
        GraphSearch("torus:3x3", [], 1, start_at=(1, 2)),
        GraphSearch("path:3", [2], start_at=0),
    ],
)
def test_both_encodings_pass_the_validator(search, ancillas):
    for encoding in applicable(search):
        report = validate(search, 4, encoding=encoding, ancillas=ancillas)
        assert report.passed, report


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(
    "command", ["run --plot p.png", "run --shots 99", "cost", "draw", "explain"]
)
def test_every_command_takes_them(cli, command, variant):
    result = cli(f"{command} --graph cycle:4 --weights 0.5 {variant}")
    assert result.code == 0, result.err


@pytest.mark.parametrize("variant", VARIANTS)
def test_exports_and_records_hold_them(cli, braket, variant):
    problem = f"--graph cycle:4 --weights 0.5 {variant}"
    exact = cli(f"run {problem} --json").json
    assert cli(f"export {problem} -o s.qasm").code == 0
    shots = StatevectorSampler(seed=1).run([qasm2.load("s.qasm")]).result()[0]
    Path("counts.json").write_text(json.dumps(shots.data.outcome.get_counts()))
    assert cli(f"submit {problem} --backend braket:SV1 --record job.json --yes").code == 0
    for line in ("decode --circuit s.qasm counts.json", "fetch job.json"):
        result = cli(line, "--json").json
        assert [result.get(key) for key in ("negate", "start_at")] == [
            exact.get(key) for key in ("negate", "start_at")
        ]
        key = "vertex_probabilities" if not exact["marked"] else "success_probability"
        assert result[key] == pytest.approx(exact[key], abs=0.06)


@pytest.mark.parametrize("backend", ["statevector", "shots"])
def test_with_no_mark_the_walker_is_shown_and_checked(cli, backend):
    cli("run --graph cycle:8 --start-at 0").refused("--steps", "required")
    result = run(GraphSearch("cycle:64", [], 1, start_at=32), 20, backend=backend, seed=1)
    assert result.agrees and "Walker" in str(result) and "Success" not in str(result)
    assert result.figure().axes[0].get_xlabel() == "vertex number"
    moved = GraphSearch("cycle:64", [], 1, start_at=37)
    elsewhere = replace(result.execution, program=replace(result.program, search=moved))
    assert result_of(elsewhere).agrees is False


@pytest.mark.parametrize(
    ("marked", "vertices", "note"),
    [
        ("0011", (3,), "0011 was read as bits: vertex 3"),
        ("0b1011", (11,), ""),
        ("1011, 0001", (1, 11), ""),
        ("11", (11,), "11 was read as a decimal number"),
        ([11], (11,), ""),
    ],
)
def test_a_hypercube_takes_bit_strings(marked, vertices, note):
    search = GraphSearch("hypercube:4", marked)
    assert (
        search.marked == vertices
        and note in "".join(search.notes)
        and bool(note) == bool(search.notes)
    )


def test_a_torus_and_a_grid_take_coordinates(cli):
    assert GraphSearch(Torus(8, 6), [(4, 5), 2]).marked == (2, 29)
    assert GraphSearch(Torus(8, 6), (4, 5)).marked == (4, 5)
    planned = cli("plan --graph grid:8x6 --json --start-at (1,1) --marked", "(4, 5),(0,1) 7").json
    assert (planned["graph"], planned["marked"], planned["start_at"]) == ("grid:8x6", [1, 7, 29], 7)
    cli("plan --graph torus:4x4 --marked (1,4)").refused("--marked", "at most 3")
    cli("plan --graph torus:4x4 --marked (1,2,3)").refused("--marked", "2 coordinates")


def test_grids_and_paths_do_not_wrap_around():
    lattice = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(3, 4))
    assert Grid(3, 4) == GraphSearch(lattice).graph
    assert GraphSearch("path:32").graph == GraphSearch(networkx.path_graph(32)).graph
