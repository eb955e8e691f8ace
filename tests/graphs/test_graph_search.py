import json
import pickle

import networkx
import numpy as np
import pytest
import rustworkx
from scipy import sparse

from lackwalk import GraphSearch, run
from lackwalk.graphs import Complete, Cycle, Hypercube, Torus

KARATE = networkx.karate_club_graph()
FRIENDS = networkx.Graph([("Ada", "Bo"), ("Bo", "Cy Dee"), ("Cy Dee", "Ada"), ("Bo", "Eve")])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Cycle(7), networkx.cycle_graph(7)),
        (Torus(3, 5), networkx.grid_2d_graph(3, 5, periodic=True)),
        (Torus(3, 4, 5), networkx.grid_graph([5, 4, 3], periodic=True)),
        (Hypercube(3), networkx.hypercube_graph(3)),
        (Complete(6), networkx.complete_graph(6)),
        (Complete(8), networkx.complete_graph(8)),
    ],
)
def test_a_family_is_numbered_with_its_last_axis_fastest(ours, theirs):
    numbered = networkx.convert_node_labels_to_integers(theirs, ordering="sorted")
    assert ours.edges().tolist() == sorted(map(sorted, numbered.edges))


def test_every_library_gives_the_same_search():
    matrix = networkx.to_numpy_array(KARATE)
    backwards = networkx.Graph(list(KARATE.edges)[::-1])
    forms = [
        KARATE,
        backwards,
        networkx.MultiGraph([*KARATE.edges, *KARATE.edges]),
        rustworkx.networkx_converter(backwards),
        rustworkx.PyGraph.from_adjacency_matrix(matrix),
        matrix,
        sparse.coo_matrix(matrix),
    ]
    assert len({GraphSearch(form, [9], edge_weights=False) for form in forms}) == 1
    assert GraphSearch(KARATE, [9]) == GraphSearch(matrix, [9]) != GraphSearch(backwards, [9])


def test_weights_are_a_number_a_sequence_or_a_mapping():
    assert GraphSearch(Torus(16, 16), [37]).weights == 4 / 256
    assert GraphSearch(FRIENDS, ["Ada", "Bo"], negate="arcs").weights == (1, 1.5, 1, 0.5)
    assert GraphSearch(FRIENDS, "Ada", np.arange(4)).weights == (0, 1, 2, 3)
    assert GraphSearch(FRIENDS, "Ada", {"Eve": 7}).weights == (0.5, 0.75, 0.5, 7)
    assert GraphSearch(FRIENDS, "Ada", [2] * 4) == GraphSearch(FRIENDS, "Ada", 2)


@pytest.mark.parametrize("marked", ["Cy Dee, Ada", ["Ada", "Cy Dee"], {"Cy Dee", "Ada"}])
def test_marks_are_given_by_label(marked):
    assert GraphSearch(FRIENDS, marked).marked == ("Ada", "Cy Dee")


def test_a_result_keeps_labels_beside_numbers():
    result = run(GraphSearch(networkx.grid_2d_graph(3, 4), (1, 2)))
    ((vertex, share),) = result.found
    assert (vertex.label, vertex.index, vertex.marked) == ((1, 2), 6, True)
    assert "vertex (1, 2)" in str(result)
    assert result.vertex_probabilities()[6] == share
    assert result.vertex_probabilities().sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("graph", "marked"),
    [(Torus(3, 4), 5), (FRIENDS, "Eve"), (networkx.grid_2d_graph(2, 3), (1, 1))],
)
def test_a_search_is_a_value_that_json_can_hold(graph, marked):
    search = GraphSearch(graph, marked, start="stationary")
    stored = json.loads(json.dumps(search.to_dict()))
    assert {search} == {GraphSearch(**stored), pickle.loads(pickle.dumps(search))}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: GraphSearch(networkx.DiGraph([(0, 1)])), "directed"),
        (lambda: GraphSearch(rustworkx.generators.directed_path_graph(3)), "directed"),
        (lambda: GraphSearch(np.array([[0, 1], [0, 0]])), "not symmetric"),
        (lambda: GraphSearch(np.ones((2, 3))), "square"),
        (lambda: GraphSearch(networkx.Graph([(0, 1), (1, 1)])), "vertex 1 has a self-loop"),
        (lambda: GraphSearch(networkx.Graph({0: [1], "z": []})), "vertex 'z' has no edge"),
        (lambda: GraphSearch(FRIENDS, "Zed"), "no vertex 'Zed'"),
        (lambda: GraphSearch(Cycle(5), 5), "out of range"),
        (lambda: GraphSearch(Cycle(5), 1, [1, 2]), "5 vertices, but there are 2 weights"),
        (lambda: GraphSearch(Cycle(5), 1, -1), "at least 0"),
        (lambda: GraphSearch(FRIENDS, "Bo", {"Zed": 1}), "no vertex 'Zed'"),
        (lambda: Torus(2, 8), "at least 3"),
        (lambda: Hypercube(500), "limit"),
        (lambda: Complete(10**9).heads(), "limit"),
    ],
)
def test_a_bad_graph_names_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
