import json
from itertools import combinations
from pathlib import Path

import networkx
import numpy as np
from hypothesis import strategies as st
from scipy.stats import unitary_group

from lackwalk import GraphSearch, Search
from lackwalk.graphs.converting import as_graph
from lackwalk.problems.parts.starts import STARTS

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
VALUES = json.loads((DATA / "values.json").read_text())
PAPER = Search(1000, 800, [5, 321, 870])


def from_values(entry):
    marks = range(entry["k1"]), range(entry["k2"])
    return Search(entry["n1"], entry["n2"], *marks, entry["l1"], entry["l2"], entry["start"])


@st.composite
def searches(draw, largest=9):
    sizes = [draw(st.integers(1, largest)) for _ in range(2)]
    marks = [draw(st.sets(st.integers(0, size - 1))) for size in sizes]
    weight = st.one_of(st.none(), st.just(0), st.floats(0, 50), st.sampled_from([1e-12, 1e15]))
    start = draw(st.sampled_from(["uniform", "stationary"]))
    return Search(*sizes, *marks, draw(weight), draw(weight), start)


@st.composite
def networks(draw, largest=7):
    """A random tree, so that no vertex is alone, and some more edges."""
    size = draw(st.integers(2, largest))
    graph = networkx.Graph((v, draw(st.integers(0, v - 1))) for v in range(1, size))
    graph.add_edges_from(draw(st.sets(st.sampled_from([*combinations(range(size), 2)]))))
    return graph


@st.composite
def graph_searches(draw, graphs=None):
    graph = as_graph(draw(networks() if graphs is None else graphs))
    size = graph.num_vertices
    weight = st.one_of(st.just(0), st.floats(0, 50), st.sampled_from([1e-12, 1e15]))
    weights = st.one_of(st.none(), weight, st.lists(weight, min_size=size, max_size=size))
    marks = draw(st.sets(st.integers(0, size - 1), max_size=3))
    return GraphSearch(graph, marks, draw(weights), draw(st.sampled_from(STARTS)))


@st.composite
def varied_walks(draw):
    """A small walk with any of the options of a variant, each drawn by itself."""
    graph = draw(
        st.sampled_from(
            ["cycle:3", "cycle:8", "torus:4x4", "torus:3x4", "hypercube:3", "hypercube:1", None]
        )
    )
    options = {}
    if graph is None:
        graph = draw(networks(largest=5))
        for edge in graph.edges:
            graph.edges[edge]["weight"] = draw(st.floats(0.01, 100))
        options["edge_weights"] = draw(st.booleans())
    size, degree = as_graph(graph).num_vertices, int(as_graph(graph).degrees()[0])
    weight = draw(st.sampled_from([0, 0.7]))
    if isinstance(graph, str):
        matrix = np.reshape(
            unitary_group.rvs(max(2, degree), random_state=draw(st.integers(0, 9)))
            if degree > 1
            else [1j],
            (degree, degree),
        )
        coin = draw(st.sampled_from(["grover", "grover", "fourier", "matrix", "hadamard"]))
        coin = matrix if coin == "matrix" or (coin, degree) == ("hadamard", 3) else coin
        weight *= isinstance(coin, str) and coin == "grover"
        length = degree + (weight > 0 and draw(st.booleans()))
        amplitudes = st.lists(
            st.sampled_from([1, -2, 1j, 0, 0.3 - 1j]), min_size=length, max_size=length
        )
        options["coin"], options["coin_state"] = coin, draw(st.none() | amplitudes.filter(any))
        options["shift"] = draw(st.sampled_from([None, "flip-flop", "moving"]))
    options["negate"] = draw(st.sampled_from(["arcs", "loops"][: 1 + (weight > 0)]))
    start = draw(st.sampled_from([*STARTS, None]))
    options["start_at"] = None if start else draw(st.integers(0, size - 1))
    marks = draw(st.sets(st.integers(0, size - 1), max_size=2))
    return GraphSearch(graph, marks, weight, start or "uniform", **options)
