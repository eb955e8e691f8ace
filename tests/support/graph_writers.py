"""A graph on the vertices 0 to N-1, as each program or person would save it."""

import gzip
import io
import json

import networkx as nx
import scipy.io


def rows(graph, row, head="", first=0):
    edges = (row.format(u + first, v + first, n=n, m=n + 1) for n, (u, v) in enumerate(graph.edges))
    return head.format(len(graph), len(graph.edges)) + "\n".join(edges) + "\n"


def named(graph, head, row="{},{}"):
    return head + "\n".join(row.format(f"tree{u:02}", f"tree{v:02}") for u, v in graph.edges)


def matrix(graph, between=","):
    entries = nx.to_numpy_array(graph, nodelist=sorted(graph), dtype=int)
    return "\n".join(between.join(map(str, row)) for row in entries)


def named_matrix(graph):
    names = [f"tree{vertex:02}" for vertex in sorted(graph)]
    lines = map(",".join, zip(names, matrix(graph).split(), strict=True))
    return "\n".join(["," + ",".join(names), *lines])


def market(graph):
    scipy.io.mmwrite(file := io.BytesIO(), nx.to_scipy_sparse_array(graph, nodelist=sorted(graph)))
    return file.getvalue()


def lines_of(generate):
    return lambda graph: "\n".join(generate(graph))


SIGNED = {
    "Matrix Market": market,
    "KONECT": lambda g: rows(g, "{} {}", "% sym unweighted\n", 1),
    "DIMACS": lambda g: rows(g, "e {} {}", "c a graph\np edge {} {}\n", 1),
    "Pajek": lambda g: rows(g, "{} {} 1.0", "*Vertices {}\n*Edges\n", 1),
    "GEXF": lines_of(nx.generate_gexf),
    "GraphML": lines_of(nx.generate_graphml),
    "GraphML both ways": lambda g: "\n".join(nx.generate_graphml(g.to_directed())),
    "GML": lines_of(nx.generate_gml),
    "graph6": lambda g: nx.to_graph6_bytes(
        nx.Graph(nx.from_numpy_array(nx.to_numpy_array(g, sorted(g))))
    ),
    "sparse6": lambda g: nx.to_sparse6_bytes(g, header=False),
    "Cytoscape": lambda g: json.dumps(nx.cytoscape_data(g)),
    "node-link": lambda g: json.dumps(nx.node_link_data(g, edges="links")),
    "pairs": lambda g: json.dumps([*g.edges]),
    "adjacency list": lambda g: "#a.py\n# GMT Mon\n# \n" + "\n".join(nx.generate_adjlist(g)),
}
# Each with the reading that it is meant in.
TABLES = {
    "plain": (lambda g: rows(g, "{} {}"), "edge-list"),
    "gzip": (lambda g: gzip.compress(rows(g, "{} {}").encode()), "edge-list"),
    "weights": (lambda g: rows(g, "{} {} 2.5"), "edge-list"),
    "savetxt": (lambda g: rows(g, "{:.18e} {:.18e}"), "edge-list"),
    "dashes": (lambda g: rows(g, "{} -- {}"), "edge-list"),
    "tuples": (lambda g: rows(g, "({}, {})"), "edge-list"),
    "source_id": (lambda g: named(g, "source_id,target_id\n"), "edge-list"),
    "protein": (lambda g: named(g, "protein1,protein2\n"), "edge-list"),
    "V1": (lambda g: named(g, "V1,V2\n"), "edge-list"),
    "score": (lambda g: named(g, "gene partner score\n", "{} {} 700"), "edge-list"),
    "pandas": (lambda g: named(g, "0,1\n"), "edge-list"),
    "pandas index": (lambda g: rows(g, "{n},{},{}", ",node1,node2\n"), "edge-list"),
    "write.csv": (lambda g: rows(g, '"{m}",{},{}', '"","V1","V2"\n'), "edge-list"),
    "write.table": (lambda g: rows(g, '"{m}" {} {}', '"V1" "V2"\n'), "edge-list"),
    "counts": (lambda g: rows(g, "{} {}", "{} {}\n"), "counted-edge-list"),
    "row numbers": (lambda g: rows(g, "{n} {} {}", first=100), "numbered-edge-list"),
    "matrix": (matrix, "adjacency-matrix"),
    "named matrix": (named_matrix, "adjacency-matrix"),
    "adjlist": (lines_of(nx.generate_adjlist), "adjacency-list"),
    "neighbours": (
        lambda g: "\n".join(" ".join(map(str, [u, *g[u]])) for u in g),
        "adjacency-list",
    ),
    "colons": (
        lambda g: "\n".join(f"{u}: " + " ".join(map(str, g[u])) for u in g),
        "adjacency-list",
    ),
}
WRITERS = SIGNED | {name: write for name, (write, _) in TABLES.items()}
