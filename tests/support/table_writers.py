"""Random weighted graphs, loop weights and counts, as real programs write them.

Each function returns the file's content, and whether it has only one sensible reading.
"""

import io
import json
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

NAMES = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo", "Kai", "Lu", "Mo", "Ned"]
TITLES = ["Title", "Survey of the valley", "# made by hand", "Data"]


def weights(random, count):
    kind = random.choice(["small", "large", "rounded", "full", "tiny", "floats"])
    draw = {
        "small": lambda: random.randint(1, 9),
        "large": lambda: random.randint(1, 5000),
        "rounded": lambda: round(random.uniform(0.01, 2000), random.choice([2, 3])),
        "full": lambda: random.uniform(0, 5),
        "tiny": lambda: random.randint(1, 9) * 10.0 ** -random.randint(0, 7),
        "floats": lambda: float(random.randint(1, 20)),
    }[kind]
    return [draw() for _ in range(count)]


def weighted_graph(random):
    size = random.randint(3, 12)
    graph = nx.random_labeled_tree(size, seed=random)
    graph.add_edges_from(nx.gnp_random_graph(size, random.random() * 0.6, seed=random).edges)
    nx.set_edge_attributes(
        graph, dict(zip(graph.edges, weights(random, len(graph.edges)), strict=True)), "weight"
    )
    labels = random.choice([range(size), range(1, size + 1), range(100, 900, 7), NAMES])
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def by_pandas(random, frame, **options):
    separator = random.choice(",;\t |")
    options = {"index": random.random() < 0.5, "header": random.random() < 0.85} | options
    text = frame.to_csv(sep=separator, decimal=random.choice(".,"), **options)
    title = random.choice(TITLES) + "\n" if random.random() < 0.3 else ""
    # Between commas, a column in which every cell is like "1,250" has grouped digits.
    cells = pd.read_csv(io.StringIO(text), sep=separator, dtype=str, header=None, skiprows=1)
    marked = [[c for c in cells[at].dropna() if "," in c] for at in cells]
    grouped = any(
        each and all(len(c.partition(",")[2]) == 3 and c[0] != "0" for c in each) for each in marked
    )
    if separator == "," and grouped:
        return by_pandas(random, frame, **options)
    return title + text, options


def with_further_columns(random, frame, is_numeric_allowed):
    further = {
        "kind": lambda: random.choice(["road", "rail", "by sea"]),
        "year": lambda: random.randint(1990, 2020),
        "share": random.random,
    }
    for name in random.sample([*further] if is_numeric_allowed else ["kind"], random.randint(0, 1)):
        cells = [further[name]() for _ in range(len(frame))]
        frame.insert(random.randint(max(1, frame.shape[1] - 1), frame.shape[1]), name, cells)
    return frame


def pandas_edges(random, graph):
    frame = nx.to_pandas_edgelist(graph).sample(frac=1, random_state=random.randrange(99))
    frame = frame.reset_index(drop=True) if random.random() < 0.7 else frame
    ends = random.choice([("source", "target"), ("from", "to"), ("node1", "node2"), ("a1", "a2")])
    title = random.choice(["weight", "Weight", "edge_weight", "cost", "distance"])
    frame.columns = [*ends, title]
    if random.random() < 0.15:
        frame = frame.reset_index(drop=True)
        return by_pandas(random, frame, header=False)[0], len(frame) > 3
    frame = with_further_columns(random, frame, True)
    is_clear = "eight" in title or not {"year", "share"} & {*frame}
    return by_pandas(random, frame, header=True)[0], is_clear


def pandas_matrix(random, graph):
    frame = nx.to_pandas_adjacency(graph, sorted(graph))
    if (frame % 1 == 0).all().all() and random.random() < 0.5:
        frame = frame.astype(int)
    return by_pandas(random, frame)[0], True


def numpy_table(random, graph):
    entries = nx.to_numpy_array(graph, sorted(graph))
    if random.random() < 0.4:
        ends = np.argwhere(np.triu(entries))
        entries = np.column_stack([ends, entries[tuple(ends.T)]])
    options = {"delimiter": random.choice(",; \t"), "fmt": random.choice(["%.18e", "%.17g"])}
    np.savetxt(file := io.StringIO(), entries, header=random.choice(["", "A graph"]), **options)
    return file.getvalue(), True


def by_networkx(random, graph):
    if random.random() < 0.3:
        nx.set_edge_attributes(graph := graph.copy(), 2001, "year")
    between = random.choice(",; \t")
    lines = random.choice(
        [
            lambda: nx.generate_edgelist(graph, between),
            lambda: nx.generate_edgelist(graph, between, ["weight"]),
            lambda: nx.generate_gml(graph),
            lambda: nx.generate_graphml(graph),
            lambda: nx.generate_gexf(graph),
            lambda: [json.dumps(nx.node_link_data(graph, edges="links"))],
            lambda: [json.dumps(nx.cytoscape_data(graph))],
        ]
    )
    return "\n".join(lines()), True


def by_scipy(random, graph):
    matrix = nx.to_scipy_sparse_array(graph, sorted(graph))
    matrix = matrix.toarray() if random.random() < 0.3 else matrix
    scipy.io.mmwrite(file := io.BytesIO(), matrix, symmetry=random.choice(["general", "symmetric"]))
    return file.getvalue().decode(), True


def by_igraph(random, graph):
    copy = igraph.Graph.Weighted_Adjacency(nx.to_numpy_array(graph, sorted(graph)), "undirected")
    format = random.choice(["gml", "pajek", "ncol", "graphml"])
    if format in ("ncol", "graphml"):
        copy.vs["name"] = [f"v{at:02}" for at in range(len(graph))]
    if format == "graphml" and len(graph) > 10:  # Its ids n0 to n10 do not sort as numbers.
        format = "gml"
    copy.write("igraph.out", format)
    return Path("igraph.out").read_text(), True


GRAPH_WRITERS = [*[pandas_edges] * 3, *[pandas_matrix] * 2, numpy_table, by_networkx]
GRAPH_WRITERS += [by_scipy, by_igraph]


def loop_weights(random, by_label):
    if random.random() < 0.15 and list(by_label) == sorted(range(len(by_label))):
        rows = random.choice([[*by_label.values()], [*by_label.items()]])
        np.savetxt(file := io.StringIO(), rows, delimiter=random.choice(", \t"))
        return file.getvalue()
    title = random.choice(["weight", "loop_weight", "l"])
    if random.random() < 0.3:
        series = pd.Series(by_label, name=random.choice([title, None]))
        return by_pandas(random, series, index=True)[0]
    frame = pd.DataFrame(by_label.items(), columns=[random.choice(["vertex", "node"]), title])
    if random.random() < 0.15:
        return by_pandas(random, frame, header=False)[0]
    return by_pandas(random, with_further_columns(random, frame, title != "l"), header=True)[0]


def counts(random, by_outcome):
    title = random.choice(["count", "shots", "n"])
    if random.random() < 0.3:
        series = pd.Series(by_outcome, name=random.choice([title, None]))
        return by_pandas(random, series, index=True)[0]
    frame = pd.DataFrame(by_outcome.items(), columns=[random.choice(["outcome", "bits"]), title])
    frame = frame.astype({title: random.choice([int, float])})
    if random.random() < 0.15:
        return by_pandas(random, frame, header=False)[0]
    frame = frame[frame.columns[:: random.choice([1, -1])]].copy()
    return by_pandas(random, with_further_columns(random, frame, title != "n"), header=True)[0]
