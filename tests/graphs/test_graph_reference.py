import json

import networkx
import numpy as np
import pytest

from benchmarks.peers import hiperwalk_graph_curve
from lackwalk import GraphSearch, Search, plan, run
from lackwalk.graphs import Complete, Hypercube, Torus
from lackwalk.reference import first_peak, success_curve
from tests.support.problems import DATA

VALUES = json.loads((DATA / "graph-values.json").read_text())


@pytest.mark.parametrize("entry", VALUES["exact"], ids=lambda entry: entry["graph"])
def test_the_reference_gives_the_known_values(entry):
    graph = networkx.karate_club_graph() if entry["graph"] == "karate" else entry["graph"]
    search = GraphSearch(
        graph, entry["marked"], entry["weights"], entry["start"], edge_weights=False
    )
    assert first_peak(search).steps == entry["first_peak"]
    curve = success_curve(search, entry["first_peak"])
    assert {t: curve[int(t)] for t in entry["p"]} == pytest.approx(entry["p"], abs=1e-11)


@pytest.mark.parametrize("entry", VALUES["published"], ids=lambda entry: entry["graph"])
def test_the_circuit_gives_wongs_published_peaks(cli, entry):
    result = cli(f"run --graph {entry['graph']} --marked 37 --json").json
    assert (result["weights"], result["steps"]) == (entry["weights"], entry["t_star"])
    assert round(result["success_probability"], 6) == entry["p_star"] and result["agrees"]


@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.parametrize("graph", [Torus(3, 5), Hypercube(3), Complete(5), networkx.bull_graph()])
def test_the_circuit_agrees_with_hiperwalk(graph, weight):
    search = GraphSearch(graph, [1, 4], weight, "stationary")
    curve = run(search, 8, curve=True).curve
    np.testing.assert_allclose(curve, hiperwalk_graph_curve(search, 8), atol=1e-12)


def test_a_complete_bipartite_graph_is_a_graph_like_any_other():
    general = GraphSearch(networkx.complete_bipartite_graph(5, 3), [0, 6], [0.7] * 5 + [1.3] * 3)
    special = Search(5, 3, [0], [1], 0.7, 1.3)
    np.testing.assert_allclose(success_curve(general, 20), success_curve(special, 20), atol=1e-13)


def test_neighbouring_marks_defeat_only_the_ordinary_oracle(cli):
    line = "plan --graph torus:32x32 --marked 0,1 --json"
    assert cli(line, "--negate", "arcs").json["success_probability"] < 0.02
    assert cli(line).json["success_probability"] > 0.97


def test_tuning_turns_one_factor():
    search = GraphSearch(networkx.karate_club_graph(), [9])
    tuned = plan(search, tune="probability")
    assert tuned.peak.probability > first_peak(search).probability
    assert np.ptp(tuned.search.weight_array() / search.weight_array()) < 1e-12
