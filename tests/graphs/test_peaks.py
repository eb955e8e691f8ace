"""Where a search on any graph stops, and what it advises."""

import csv
import shutil
from pathlib import Path

import networkx
import numpy as np
import pytest

from lackwalk import GraphSearch, plan
from lackwalk.reference import best_peak, first_peak, success_curve
from lackwalk.reference.hitting import hitting_time
from lackwalk.study import sweep
from tests.support.problems import DATA

KARATE = GraphSearch(networkx.karate_club_graph(), [5], negate="arcs", edge_weights=False)


def test_a_ripple_is_passed_over():
    assert first_peak(KARATE).steps == 2
    assert plan(KARATE).steps == 15
    assert best_peak(KARATE).probability == pytest.approx(0.762589800044, abs=1e-11)
    assert sweep(KARATE, factor=1).steps.tolist() == [15]
    assert plan(KARATE, tune="probability").peak.probability >= 0.7625


def test_no_mark_of_les_miserables_stops_at_a_ripple():
    graph = networkx.les_miserables_graph()
    for mark in graph:
        peak = best_peak(search := GraphSearch(graph, [mark]))
        window = int(4 * hitting_time(search, 1000) ** 0.5)
        assert peak.probability >= 0.8 * success_curve(search, window)[: window - 2].max() - 0.03


@pytest.mark.parametrize(
    ("graph", "steps"),
    [("torus:16x16", 35), ("torus:32x32", 77), ("cycle:200", 199), ("hypercube:10", 53)],
)
def test_the_published_peaks_stay(graph, steps):
    assert best_peak(GraphSearch(graph, [0])).steps == steps


def test_the_hitting_time_is_that_of_the_parts_with_a_mark():
    ring = networkx.cycle_graph(30)
    for graph in (ring, networkx.disjoint_union(ring, networkx.path_graph(500))):
        assert hitting_time(GraphSearch(graph, [3], 0), 1000) == pytest.approx(
            (30**2 - 1) / 6, rel=0.01
        )


def test_a_stored_sweep_goes_on_with_first_peaks():
    shutil.copy(DATA / "sweep-v1-graph.csv", "grid.csv")
    whole = Path("grid.csv").read_text()
    Path("grid.csv").write_text("".join(whole.splitlines(keepends=True)[:2]))
    assert sweep(KARATE, factor="0,1,2", path="grid.csv").resumed == 1
    again, stored = (
        [row["steps"] for row in csv.DictReader(text.splitlines())]
        for text in (Path("grid.csv").read_text(), whole)
    )
    assert again == stored and again[1] == "2"
    assert sweep(KARATE, factor="0,1,2", path="new.csv").steps[1] == 15


def test_a_plan_shows_the_curve_past_its_step(cli):
    line = "plan --graph torus:4x4 --marked 5 --curve"
    planned = cli(line, "--json", "--plot", "plan.png").json
    assert np.argmax(planned["curve"][:10]) == planned["steps"] < len(planned["curve"]) / 2
    assert Path("plan.png").exists() and f"\n{planned['steps']}     0.94" in cli(line).out
