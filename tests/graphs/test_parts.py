"""A walk's parts answer for themselves, and a kind that says nothing gets no shortcut."""

import tracemalloc

import networkx
import numpy as np
import pytest

from lackwalk import GraphSearch, run
from lackwalk.backends import Record, decode_export
from lackwalk.reference import GraphWalk
from tests.support.problems import DATA


def weighted_kite():
    graph = networkx.Graph()
    edges = [("a", "b", 1), ("a", "c", 2), ("a", "d", 3), ("b", "c", 4), ("c", "d", 5)]
    graph.add_weighted_edges_from(edges)
    return graph


def by_hand(graph, mark, steps):
    """The weighted search on a table of amplitudes by tail and head, with loops on its diagonal."""
    weights = networkx.to_numpy_array(graph)
    weights += np.diag(weights.sum(axis=1) / len(graph))
    own = np.sqrt(weights / weights.sum(axis=1, keepdims=True))
    state = own / len(graph) ** 0.5
    for _ in range(steps):
        state[mark] *= -1
        state = (2 * own * (own * state).sum(axis=1, keepdims=True) - state).T
    return (state**2).sum(axis=1)


def test_the_circuit_and_the_reference_each_match_weights_worked_out_by_hand():
    search = GraphSearch(weighted_kite(), ["b"], negate="arcs")
    assert search.weights == (6 / 4, 5 / 4, 11 / 4, 8 / 4)
    expected, walk = by_hand(weighted_kite(), 1, 3), GraphWalk(search)
    assert run(search, 3).vertex_probabilities() == pytest.approx(expected)
    state = walk.step(walk.step(walk.step(walk.start())))
    assert walk.vertex_probabilities(state) == pytest.approx(expected)


def test_weights_that_only_the_circuit_gets_wrong_are_a_mismatch(monkeypatch):
    right = GraphSearch.arc_weights
    monkeypatch.setattr(GraphSearch, "arc_weights", lambda search: right(search)[::-1])
    with pytest.warns(RuntimeWarning, match="disagrees"):
        run(GraphSearch(weighted_kite(), ["b"], negate="arcs"), 3)


def test_a_stored_graph_keeps_each_weight_with_its_edge():
    search = GraphSearch(weighted_kite(), ["b"], negate="arcs")
    record = Record.load(DATA / "record-v2-weighted.json")
    assert record.problem == search.to_dict() and record.problem["graph"]["weights"] == [
        1,
        2,
        3,
        4,
        5,
    ]
    assert record.result().reference_probability == pytest.approx(by_hand(weighted_kite(), 1, 2)[1])


def test_a_stored_coin_keeps_each_entry_in_its_place():
    search = decode_export(DATA / "export-coin.qasm", {"01": 1}).search
    assert search.coin == ((0.6, 0.8j), (0.8j, 0.6)) and search.start_at == 1
    assert search.coin_state == pytest.approx((0.5**0.5, 0.5**0.5 * 1j))
    turning = GraphSearch("cycle:4", coin=[[0.6, 0.8], [-0.8, 0.6]])
    assert turning.to_dict()["coin"] == [[0.6, 0.8], [-0.8, 0.6]]


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("hypercube:30", "--marked 5 --start stationary"),
        ("torus:65536x65536", "--marked 5 --start-at 3"),
        ("torus:65536x65536", "--start-at 7"),
    ],
)
def test_a_huge_graph_has_circuits_but_no_reference(cli, graph, options):
    line = f"--graph {graph} {options} --steps 2"
    tracemalloc.start()
    try:
        for command in ("draw --block coin", "cost", "export -o huge.qasm"):
            assert cli(f"{command} {line} --ancillas 40").code == 0
        assert tracemalloc.get_traced_memory()[1] < 2**29
    finally:
        tracemalloc.stop()
    cli(f"plan --graph {graph} --marked 5").refused("--graph", "limit")
    assert cli(f"run {line}").code == 2
