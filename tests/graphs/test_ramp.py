"""Loop weights that fall from step to step, and the ranking of the vertices."""

import csv
import json
from pathlib import Path
from random import Random

import networkx
import numpy as np
import pytest

from lackwalk import ContinuousWalk, GraphSearch, Oracle, Walk, cost, decode, export, plan, run
from lackwalk.backends import decode_export, prepare_job
from lackwalk.problems.parts.ramp import Ramp
from lackwalk.reference import success_probability
from lackwalk.reference.ramp import RampWalks
from lackwalk.validate import validate
from tests.support.problems import ROOT
from tests.support.simulators import QULACS

VALUES = json.loads((ROOT / "tests" / "data" / "network-values.json").read_text())
KITE = networkx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 0.5}), (0, 2, {"weight": 1})])
KITE.add_edge(2, 3, weight=3)


def every_mark(graph, steps=None):
    searches = (GraphSearch(graph, [mark], "ramp", edge_weights=False) for mark in graph)
    return [run(search, steps, backend="reference") for search in searches]


@pytest.mark.parametrize("entry", VALUES["ramp"][:3], ids=lambda entry: entry["graph"])
def test_every_mark_is_found_with_the_same_steps(entry):
    graph = eval(entry["graph"])
    found = [each.success_probability for each in every_mark(graph, entry["steps"])]
    assert (np.mean(found), min(found)) == pytest.approx((entry["mean"], entry["lowest"]), abs=1e-8)
    results = every_mark(graph)
    (steps,) = {each.steps for each in results}
    assert steps <= 1.05 * entry["steps"] and min(r.success_probability for r in results) >= 0.9
    assert min(each.success_probability for each in every_mark(graph, 3 * steps)) >= 0.98
    assert not results[0].notes


@pytest.mark.parametrize(
    "graph",
    [
        networkx.barbell_graph(6, 3),
        networkx.random_labeled_tree(30, seed=1),
        networkx.connected_watts_strogatz_graph(40, 4, 0.2, seed=1),
        networkx.star_graph(12),
    ],
    ids=str,
)
def test_the_default_steps_are_nearly_the_fewest(graph):
    search, everywhere = GraphSearch(graph, [0], "ramp"), [(v,) for v in range(len(graph))]
    steps, walks = plan(search).steps, RampWalks(search)
    expected = [each.success_probability for each in every_mark(graph)]
    assert (
        walks.success(everywhere, Ramp(steps)) == pytest.approx(expected) and min(expected) >= 0.9
    )
    assert all(walks.success(everywhere, Ramp(t)).min() < 0.9 for t in range(1, int(steps / 1.35)))


def test_a_large_graph_and_several_marks_get_an_estimate():
    large = networkx.barabasi_albert_graph(1500, 2, seed=1)
    for marks in ([1499], [3, 700, 701]):
        result = run(GraphSearch(large, marks, "ramp"), backend="reference")
        assert result.success_probability > 0.9 and "estimate" in str(result)


@pytest.mark.parametrize("seed", range(20))
def test_it_works_with_the_other_options(seed):
    random = Random(seed)
    graph = random.choice([KITE, "grid:2x3", "torus:3x4", "complete:4", "bipartite:3x2", "path:5"])
    encoding = ["direction", "pair", "packed", "one-hot"][seed % 4]
    marks = random.sample(range(4), random.randint(1, 2))
    if seed % 4 < 2 and seed % 3 == 0 and graph in (KITE, "complete:4"):
        marks = Oracle.from_formula("a & ~b", solutions=1)
    search, ancillas = GraphSearch(graph, marks, "ramp"), random.choice([0, 2])
    assert validate(search, 5, encoding=encoding, ancillas=ancillas)
    backend = random.choice(["statevector", "mps", "shots"])
    result = run(search, 4, encoding=encoding, backend=backend, curve=seed % 2, seed=1)
    assert result.agrees and result.oracle_calls == 5


@pytest.mark.parametrize("backend", ["statevector", QULACS])
@pytest.mark.parametrize("encoding", ["packed", "direction"])
def test_large_tables_are_shared_between_the_steps(backend, encoding):
    search = GraphSearch(networkx.random_labeled_tree(300, seed=1), [7], "ramp")
    result = run(search, 6, backend=backend, encoding=encoding)
    first, last = ([id(op.gate) for op in result.program.walk.step_after(t).ops] for t in (0, 5))
    assert result.agrees and sum(map(int.__ne__, first, last)) == 1


def test_a_formula_is_called_once_in_each_step_and_once_in_the_start():
    search = GraphSearch(KITE, Oracle.from_formula("a & ~b", solutions=1), "ramp")
    for encoding in ("direction", "pair"):
        assert run(search, encoding=encoding).success_probability > 0.9
        counts = cost(search, 3, encoding=encoding).encodings[encoding].blocks["measured_search"]
        assert counts.oracle_calls == 4


def test_what_is_stored_keeps_its_schedule():
    search = GraphSearch("cycle:4", [1], "ramp")
    job = prepare_job(search, "braket:local", 21).submit("job.json")
    circuit = export(search, "ramp.qasm", 21)
    assert (
        job.problem["ramp"]
        == circuit.metadata["search"]["ramp"]
        == {"steps": 21, "schedule": "smooth"}
    )
    ideal = success_probability(search, 21)
    assert job.result().success_probability == pytest.approx(ideal, abs=0.02)
    assert decode_export("ramp.qasm", {"01": 9}).reference_probability == pytest.approx(ideal)
    assert decode(search, {"01": 9}).steps is None
    assert run(search, backend="depolarizing:0.001").steps == plan(search).steps


def test_the_picture_shows_the_weight_beside_the_success():
    success, weight = run(GraphSearch(KITE, [3], "ramp"), curve=True).figure().axes
    assert (np.diff(weight.lines[0].get_ydata()) <= 0).all() and "success" in success.get_ylabel()


def test_what_the_ramp_cannot_do_is_refused(cli):
    ramp = "run --graph cycle:8 --weights Ramp"
    cli(ramp).refused("needs marks")
    cli(f"{ramp} --marked 1 --coin hadamard").refused("--coin", "Grover's coin")
    cli(f"{ramp} --marked 1 --directed").refused("--directed", "undirected")
    cli(f"{ramp} --marked 1 --tune probability").refused("follow from its steps")
    with pytest.raises(ValueError, match="not connected"):
        run(GraphSearch(networkx.Graph([(0, 1), (2, 3)]), [0], "ramp"))
    with pytest.raises(ValueError, match="ends after"):
        Walk(GraphSearch("cycle:4", [1], "ramp")).circuit(99)


def test_a_plan_for_unknown_marks_follows_each_placement():
    graph = networkx.lollipop_graph(4, 3)
    found = plan(GraphSearch(graph, [0]), unknown_marks=True).unknown_marks
    calls = [(each.steps + 2) / each.success_probability for each in every_mark(graph)]
    assert found.ramp.mean_oracle_calls == pytest.approx(np.mean(calls))
    assert found.best == "guessing" and "The best on average is guessing" in found.describe()
    assert found.degrees.tolist() == [degree for _, degree in graph.degree]
    last = max(found.rounds)
    for mark, peak in enumerate(found.peaks):
        curve = run(GraphSearch(graph, [mark]), 60, backend="reference", curve=True).curve
        assert np.isclose(curve, peak).any() and peak >= curve[: last + 1].max() - 1e-12


@pytest.mark.parametrize("backend", ["statevector", "reference", "shots"])
def test_the_ranking_goes_by_the_average_from_step_1(backend):
    (entry,) = VALUES["spread"]
    graph = eval(entry["graph"])
    result = run(GraphSearch(graph, start_at="Medici"), 7, curve=True, backend=backend)
    expected = [entry["average"][name] for name in graph]
    assert result.to_dict()["average_probabilities"] == pytest.approx(expected, abs=1e-8)
    assert "2.  Salviati: 0.130872" in str(result) and "Tornabuoni: 0.096095" in str(result)


@pytest.mark.parametrize("backend", ["statevector", "depolarizing:0.001"])
def test_the_whole_ranking_is_written_with_its_names_as_text(backend):
    graph = networkx.Graph([("=a", "b", {"weight": -1}), ("b", "c,d", {"weight": 2})])
    result = run(ContinuousWalk(graph, time=1, start_at="=a"), 4, curve=True, backend=backend)
    result.ranking_to_csv("ranking.csv")
    rows = [*csv.DictReader(Path("ranking.csv").read_text().splitlines())]
    assert [row["vertex"] for row in rows] == ["'=a", "c,d", "b"]
    averages = [float(row["average_probability"]) for row in rows]
    assert averages == sorted(result.vertex_curve[1:].mean(axis=0), reverse=True)
    assert sum(float(row["classical_probability"]) for row in rows) == pytest.approx(1)
