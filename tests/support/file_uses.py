"""Each use of a file by a command, with a writer of such files and their right reading.

A trial returns the file's content, whether it has only one sensible reading, a function that
reads it from a path, and what that must give.
"""

import io
import json
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

from lackwalk import GraphSearch
from lackwalk.backends import read_counts
from lackwalk.cli.problem import ProblemOptions
from lackwalk.graphs import read_weights
from tests.support import table_writers as writers


def problem(**options):
    return ProblemOptions(**options).search(quiet=True)


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def savetxt(random, rows, *headers):
    between = random.choice(", \t;")
    header = random.choice([between, ","]).join(headers)
    np.savetxt(file := io.StringIO(), rows, delimiter=between, header=header)
    return file.getvalue()


def chain_of(search):
    """The weight from each vertex to each, with the loops' on the diagonal."""
    matrix = np.zeros(search.sizes * 2)
    matrix[search.arcs()] = search.arc_weights()
    return matrix


def weighted_graph(**options):
    def trial(random):
        graph = writers.weighted_graph(random)
        expected = nx.to_numpy_array(graph, sorted(graph))
        text, is_clear = random.choice(writers.GRAPH_WRITERS)(random, graph)
        text = npy(expected) if random.random() < 0.05 else text
        return text, is_clear, lambda path: chain_of(problem(graph=path, **options)), expected

    return trial


def named_column(random):
    graph = writers.weighted_graph(random)
    frame = nx.to_pandas_edgelist(graph).rename(columns={"weight": "km"}).assign(year=2001)
    text = writers.by_pandas(random, frame, header=True)[0]
    expected = nx.to_numpy_array(graph, sorted(graph))
    return text, True, lambda path: chain_of(problem(graph=path, weight_column="km")), expected


def named_ends(random):
    graph = writers.weighted_graph(random)
    frame = nx.to_pandas_edgelist(graph, "bait", "prey").assign(year=2001, kind="pp")
    text = writers.by_pandas(random, frame[random.sample([*frame], 5)], header=True)[0]
    expected = nx.to_numpy_array(graph, sorted(graph))
    return text, True, lambda path: chain_of(problem(graph=path, ends="bait,prey")), expected


def stated_format(random):
    graph = writers.weighted_graph(random)
    expected = nx.to_numpy_array(graph, sorted(graph))
    options = {"graph_format": "adjacency-matrix", "edge_weights": True}
    text = savetxt(random, expected)
    return text, True, lambda path: chain_of(problem(graph=path, **options)), expected


def with_its_directions(random, graph):
    """Write a graph in a format that says whether it is directed."""
    matrix = nx.to_numpy_array(graph, sorted(graph))

    def market():
        scipy.io.mmwrite(file := io.BytesIO(), nx.to_scipy_sparse_array(graph, sorted(graph)))
        return file.getvalue()

    def by_igraph():
        mode = "directed" if graph.is_directed() else "undirected"
        igraph.Graph.Weighted_Adjacency(matrix, mode).write("out", random.choice(["gml", "pajek"]))
        return Path("out").read_text()

    def dimacs():
        entries = np.argwhere(matrix if graph.is_directed() else np.triu(matrix))
        tag = "a" if graph.is_directed() else "e"
        lines = (f"{tag} {u + 1} {v + 1} {matrix[u, v]}\n" for u, v in entries)
        return f"p edge {len(matrix)} {len(entries)}\n" + "".join(lines)

    def gephi():
        frame = nx.to_pandas_edgelist(graph).rename(columns=str.title)
        frame.insert(2, "Type", "Directed" if graph.is_directed() else "Undirected")
        return frame.to_csv(index=False)

    return random.choice(
        [
            lambda: "\n".join(nx.generate_gml(graph)),
            lambda: "\n".join(nx.generate_graphml(graph)),
            lambda: "\n".join(nx.generate_gexf(graph)),
            lambda: json.dumps(nx.node_link_data(graph, edges="links")),
            lambda: json.dumps(nx.cytoscape_data(graph)),
            lambda: npy(matrix),
            *(market, by_igraph, dimacs, gephi),
        ]
    )()


def markov_chain(random):
    size = random.randint(2, 6)
    matrix = np.array([[random.choice([0, 0, 1, 2, 5]) for _ in range(size)] for _ in range(size)])
    matrix += np.roll(np.eye(size, dtype=int), 1, axis=1)
    matrix = matrix / matrix.sum(axis=1, keepdims=True)
    names = random.choice([range(size), "abcdef"[:size]])
    frame = pd.DataFrame(matrix, [*names], [*names])
    if random.random() < 0.3:
        before, after = random.choice([("from ", "to "), ("Current state ", "Next state ")])
        frame = frame.rename(index=f"{before}{{}}".format, columns=f"{after}{{}}".format)
        return frame.to_csv(sep=random.choice(",;\t")), matrix
    if random.random() < 0.3:
        return random.choice([savetxt(random, matrix), json.dumps(matrix.tolist())]), matrix
    return writers.by_pandas(random, frame)[0], matrix


def directed_graph(random):
    """The same graph walks alike in every format, whether it is directed or not."""
    kind, graph = random.random(), writers.weighted_graph(random)
    if kind < 0.6 and random.random() < 0.6:
        graph = graph.to_directed()
        for tail in graph:
            graph.remove_edges_from([(tail, head) for head in [*graph[tail]][2:]])
    expected = nx.to_numpy_array(graph, sorted(graph))
    if kind < 0.5:
        text = with_its_directions(random, graph)
    elif kind < 0.6:
        arcs = np.argwhere(expected)
        rows = np.column_stack([arcs[:, ::-1], expected[tuple(arcs.T)]])
        text = savetxt(random, rows, "target", "source", "weight")
    else:
        text, expected = markov_chain(random)
    # Two rows of two whole numbers are as good a list of edges.
    is_clear = len(expected) > 2 or bool((expected % 1).any())
    if not is_clear:
        text = npy(expected)
    return text, is_clear, lambda path: chain_of(problem(graph=path, directed=True)), expected


def loop_weights(random):
    size = random.randint(3, 12)
    expected = writers.weights(random, size)
    by_label = {vertex: expected[vertex] for vertex in random.sample(range(size), size)}
    text = random.choice(
        [
            *[writers.loop_weights(random, by_label)] * 3,
            writers.loop_weights(random, dict(enumerate(expected))),
            npy(random.choice([expected, [*by_label.items()]])),
            savetxt(random, [item[::-1] for item in by_label.items()], "weight", "vertex"),
        ]
    )

    def read(path):
        return problem(graph=f"cycle:{size}", weights=path).weight_array()

    return text, True, read, expected


def named_loop_weights(random):
    graph = writers.weighted_graph(random)
    labels = random.sample([*graph], len(graph)) if random.random() < 0.5 else sorted(graph)
    by_label = dict(zip(labels, writers.weights(random, len(graph)), strict=True))

    def read(path):
        return GraphSearch(graph, (), read_weights(path)).weight_array()

    expected = GraphSearch(graph, (), by_label).weight_array()
    return writers.loop_weights(random, by_label), True, read, expected


def amplitudes(random, array, titles):
    frame = pd.DataFrame(array, columns=random.choice([None, titles]))
    if array.dtype == complex:
        table = frame.to_csv(index=random.random() < 0.5)
    else:
        table = writers.by_pandas(random, frame)[0]
    return random.choice([table, table, table, npy(array), savetxt(random, array)])


def start(random):
    size = random.randint(3, 8)
    array = np.reshape(writers.weights(random, 2 * size), (size, 2)) * random.choice([1, -1, 1j])
    options = {"graph": f"cycle:{size}", "weights": random.choice(["0", "1"])}
    text = amplitudes(random, array, ["right", "left"])
    expected = array / np.linalg.norm(array)
    return text, True, lambda path: np.array(problem(start=path, **options).start), expected


def coin(random):
    angle = random.uniform(0.1, 3)
    array = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    array = array * random.choice([1, 1j])
    text = amplitudes(random, array, ["right", "left"])
    return text, True, lambda path: np.array(problem(graph="cycle:4", coin=path).coin), array


def counts(random):
    keys = random.sample(range(16), random.randint(2, 9))
    found = {f"{key:04b}": random.randint(1, 10 ** random.randint(1, 4)) for key in keys}
    text = writers.counts(random, found)
    if random.random() < 0.1:
        found = {str(int(key, 2)): shots for key, shots in found.items()}
        text = savetxt(random, [(n, int(key)) for key, n in found.items()], "count", "outcome")
    return text, True, lambda path: dict(read_counts(path)), found


# For each option, its trials and how many of each are drawn.
TRIALS = {
    "--graph": [(weighted_graph(edge_weights=True), 800)],
    "--edge-weights": [(weighted_graph(edge_weights=True), 200)],
    "--simplify": [(weighted_graph(edge_weights=True, simplify=True), 200)],
    "--directed": [(directed_graph, 800)],
    "--weight-column": [(named_column, 100)],
    "--ends": [(named_ends, 100)],
    "--graph-format": [(stated_format, 50)],
    "--weights": [(loop_weights, 200), (named_loop_weights, 600)],
    "--start": [(start, 300)],
    "--coin": [(coin, 150)],
    "counts": [(counts, 600)],
}
# These are no tables. Each is read back from its real writer by the test file that is named.
ELSEWHERE = {
    **dict.fromkeys(
        ["--oracle", "--oracle-x", "--oracle-y", "--oracle-ancillas", "--oracle-phase"],
        "circuits/test_user_oracle.py",
    ),
    "formula": "formulas/test_parsing.py",
    **dict.fromkeys(["homework", "--block"], "validate/test_homework.py"),
    "record": "cloud/test_job_faults.py",
    "--circuit": "backends/test_exchange.py",
}
WRITTEN = {"--output", "--format", "--plot", "--record", "--script", "--figure", "--ranking"}
