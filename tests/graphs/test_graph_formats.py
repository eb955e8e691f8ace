"""Each kind of file is read as the graph that it is, or refused by name."""

import gzip
import io
import json
import zipfile
from pathlib import Path

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lackwalk import GraphSearch, Oracle, Search, run
from lackwalk.backends import decode, read_counts
from lackwalk.graphs import read_graph, read_weights
from tests.support.graph_writers import SIGNED, TABLES, WRITERS
from tests.support.problems import networks

RING = networkx.Graph([(0, 1), (0, 5), (0, 3), (1, 2), (2, 3), (3, 4), (4, 5)])
# The forms that the five rules do not decide.
ANSWERS = {"dashes": {"ends": "1,3"}, "score": {"ends": "gene,partner"}} | {
    kind: {"format": TABLES[kind][1]} for kind in ("counts", "row numbers", "neighbours", "adjlist")
}
TREES = ["alder", "birch", "cedar", "elm", "fir", "hazel"]
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">{}</graphml>'


def saved(content):
    Path("graph").write_bytes(content if isinstance(content, bytes) else content.encode())
    return "graph"


def read(content, **options):
    return read_graph(saved(content), **options)


def edges_of(graph):
    return GraphSearch(graph).graph.edges().tolist()


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("graph", [RING, networkx.petersen_graph()], ids=["ring", "petersen"])
def test_every_form_reads_with_no_option_or_with_the_one_that_is_asked_for(kind, graph):
    if kind in ANSWERS:
        with pytest.raises(ValueError, match=r"its columns are 1 .*--graph-format"):
            read(WRITERS[kind](graph))
    assert edges_of(read(WRITERS[kind](graph), **ANSWERS.get(kind, {}))) == edges_of(graph)


@settings(max_examples=300)
@given(networks(largest=9), st.sampled_from([*WRITERS]))
def test_a_random_graph_reads_back_the_same_or_the_reader_asks(graph, kind):
    content = WRITERS[kind](graph)
    if kind in TABLES and len(graph) > 2:
        answer = ANSWERS.get(kind, {"format": TABLES[kind][1]})
        assert edges_of(read(content, **answer)) == edges_of(graph)
    if len(graph) > 3 or kind in SIGNED:
        try:
            found = read(content)
        except ValueError as error:
            assert "--graph-format" in str(error) and kind in ANSWERS
        else:
            assert edges_of(found) == edges_of(graph)


@pytest.mark.parametrize(
    ("text", "vertices", "edges", "said"),
    [
        ("% bip unweighted\n% 5 3 4\n1 2\n1 3\n2 1\n3 1\n3 4", 7, 5, "in 2 components"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 3\n1 1\n1 2\n2 3", 5, 3, "r1, r2"),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0", 4, 4, "an adjacency matrix"),
        ("source,target\ncafé,a\xa0b\na b,c\nc,cafe\N{COMBINING ACUTE ACCENT}", 3, 3, "line 1"),
        ("(0, 0) (1, 0) {}\n(0,0) (0, 1) {}", 3, 2, "an edge list"),
        ('source,target\n"#a",#b\n"#b",c\nc,d\nd,#a', 4, 4, "the header"),
        ("source,target,weight\na,b,1\nb,c,0\nc,a,1", 3, 2, "column 'weight'"),
        ("A ring\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0", 4, 4, "line 1 (a title)"),
        ("1 2\n3 4\n4 5", 5, 3, "2 components"),
        ("0 1 1\n1 2 1\n2 0 1", 3, 3, "an edge list"),
    ],
)
def test_the_report_says_what_was_read(text, vertices, edges, said):
    search = GraphSearch(read(text))
    assert (search.graph.num_vertices, search.graph.num_edges) == (vertices, edges)
    assert said in " ".join(search.notes)


def workbook():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("strict graph {\na -- b;\n}", ["DOT", "GraphML"]),
        ("a\tpp\tb\nb\tpp\tc", ["2 'pp'", "--ends"]),
        (",a,b,c,note\na,0,1,2,x\nb,1,0,3,x\nc,2,3,0,x", ["5 'note'", "--ends"]),
        ("0 1\n#1 2\n1 3", ["line 2 could be a comment"]),
        ("# Directed graph\n0\t1\n1\t2\n2\t0", ["--directed", "--simplify"]),
        ("person friend\na b\nb c\nc a", ["an edge, or a header"]),
        ("4 4\n2 4\n1 3\n2 4\n1 3", ["an edge, or counts"]),
        (workbook(), ["workbook", "CSV"]),
        ("n/a,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0", ["line 1", "'n/a' is no number"]),
        ("p cnf 2 1\n1 2 0", ["lackwalk solve"]),
        ("p edge 3 3\ne 1 2\ne 2 3", ["states 3 edges"]),
        ("source,target\n#N/A,2\n2,3", ["line 2", "'#N/A'"]),
        ('"SUID","interaction","name"\n"1","pp","a (pp) b"', ["3 'name'", "--ends"]),
        ("0 1\n1 2\n2 2\n2 0\n1 1", ["2 self-loops", "line 3", "--simplify"]),
        ("0 -> 1\n1 -> 0\n1 -> 2", ["2 '->'", "--ends"]),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3", ["counted-edge-list or edge-list"]),
        (
            GRAPHML.format('<graph><node id="a"/><edge source="a" target="b"/></graph>'),
            ["'b', which is no node"],
        ),
        ("[" * 100_000, ["nested too deeply"]),
        ("graph [" + " a [" * 100_000, ["nested too deeply"]),
        (gzip.compress(b" " * (2**26 + 1), 1), ["unpacked", "64 MiB"]),
        ("%%MatrixMarket matrix coordinate pattern general\n9 9 99999999999", ["limit"]),
    ],
    ids=range(21),
)
def test_refusals_name_the_cause(cli, content, words):
    cli("plan --graph", saved(content)).refused("--graph", *words)


@pytest.mark.parametrize(
    "kind", ["plain", "V1", "DIMACS", "KONECT", "Pajek", "pairs", "GML", "GraphML", "node-link"]
)
def test_edges_past_the_limit_are_refused_and_many_before_they_are_tidied(monkeypatch, kind):
    monkeypatch.setattr("lackwalk.graphs.network.MAX_EDGES", 500)
    assert read(WRITERS[kind](networkx.cycle_graph(500))).num_edges == 500
    assert read("".join(f"{v} {v + 1}\n{v + 1} {v}\n" for v in range(500))).num_edges == 500
    for size in (501, 1200):
        with pytest.raises(ValueError, match="limit of 500 edges"):
            read(WRITERS[kind](networkx.cycle_graph(size)))
        monkeypatch.setattr("lackwalk.graphs.reading.tidy", None)


FOREIGN = {
    "TGF": ("1 11\n2 12\n3 13\n#\n1 2\n2 3", "line 4"),
    "LGL": ("# 1\n2 1\n4 2\n# 3\n2 3\n4 4", "line 4"),
    "LGL with names": ("# a\nb 1\nd 2\n# c\nb 3\nd 4", "line 4"),
    "VNA": ("*node data\nID size\n1 5\n2 6\n*tie data\nfrom to\n1 2", "line 5"),
    "GDF": (
        "nodedef>name VARCHAR,label VARCHAR\n1,a\n2,b\nedgedef>node1 VARCHAR,node2 VARCHAR\n1,2",
        "line 4",
    ),
    "SIF": ("1\tpd\t2\n2\tpp\t3\n3\tpd\t1", "2 'pd'"),
    "DL": ("DL n=3\ndata:\n1 2\n2 3", "line 2"),
    "two joined tables": ("source,target\na,b\nsource,target\nb,c", "line 3"),
    "has 2 cells": ("0 1 2\n1 3\n2 3", "line 2"),
    "only the vertex": ("0 1\n1\n1 2\n0 2", "line 2"),
    "no separator": ("a-b\nb-c", "line 1"),
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_table_that_fits_no_reading_is_refused_with_its_line(cli, kind):
    text, line = FOREIGN[kind]
    cli("plan --graph", saved(text)).refused("--graph", line)


def test_a_format_that_is_given_is_obeyed():
    assert read("person friend\na b\nb c", format="edge-list").num_edges == 3
    assert read(FOREIGN["has 2 cells"][0], format="adjacency-list").num_edges == 4


@pytest.mark.parametrize(
    "text",
    [
        "1: 2, 4\n2: 1, 3\n3: 2, 4\n4: 1, 3",
        "1: 2, 4\n3: 2, 4\n2:",
        "1 : 2 4\n2 : 3\n3 : 4",
        "origin,destination\na,b\nb,c\nc,d\nd,a",
        "id,source,target\ne1,a,b\ne2,a,d\ne3,c,b\ne4,c,d",
        "# ring\n1 2\n2 3\n# rest\n3 4\n#\n4 1",
        "[(1, 2), (2, 3), (3, 4), (4, 1)]",
        '{"1": [2, 4], "2": [1, 3], "3": [2, 4], "4": [1, 3]}',
        "A ring\n\n*Vertices 4\n*Matrix\n0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0",
    ],
)
def test_more_ways_to_write_a_ring(text):
    assert edges_of(read(text)) == [[0, 1], [0, 3], [1, 2], [2, 3]]


def test_simplify_drops_and_counts(cli):
    saved(
        "Source,Target,Type,Weight\na,b,Directed,1\nb,c,Directed,1\nc,c,Directed,1\nc,d,Directed,0"
    )
    cli("plan --graph graph").refused("1 self-loop", "3 directed edges", "1 edge of weight 0")
    notes = " ".join(cli("run --graph graph --marked b --simplify --json").json["notes"])
    assert all(
        w in notes for w in ("3 vertices and 2 edges", "1 self-loop", "1 lone vertex", "weight 0")
    )
    cli("plan --graph cycle:4 --simplify").refused("--simplify", "in a file")
    cli("plan --graph graph --graph-format matrix").refused("--graph-format", "adjacency-matrix")


@pytest.mark.parametrize(
    ("key", "node", "edge", "direction"),
    [
        ('<key id="k" for="node" attr.name="label" attr.type="string"/>', "{}", "", "undirected"),
        ('<key id="k" for="node" attr.name="name" attr.type="string"/>', "{}", "", "undirected"),
        (
            '<key id="k" for="node" yfiles.type="nodegraphics"/>'
            '<key id="e" for="edge" yfiles.type="edgegraphics"/>',
            "<y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode>",
            '<data key="e"><y:PolyLineEdge>'
            '<y:Arrows source="none" target="none"/></y:PolyLineEdge></data>',
            "directed",
        ),
    ],
    ids=["Gephi", "igraph", "yEd"],
)
def test_names_are_marked_and_shown_and_ids_still_work(key, node, edge, direction):
    names = [*TREES[:5], "elm"]
    nodes = (f'<node id="{v}"><data key="k">{node.format(names[v])}</data></node>' for v in RING)
    edges = (f'<edge source="{u}" target="{v}">{edge}</edge>' for u, v in RING.edges)
    graph = read(
        GRAPHML.format(f'{key}<graph edgedefault="{direction}">{"".join([*nodes, *edges])}</graph>')
    )
    assert graph == GraphSearch(RING).graph and GraphSearch(graph, "cedar, 5").marked == (2, 5)
    result = run(
        GraphSearch(**json.loads(json.dumps(GraphSearch(graph, "cedar").to_dict()))),
        backend="shots",
    )
    assert "vertex cedar" in str(result) and result.to_dict()["found"][0]["name"] == "cedar"
    assert "2" in result.to_dict()["counts"] and graph.text(5) == "elm (5)"
    with pytest.raises(ValueError, match=r"2 vertices are called 'elm'.*3, 5"):
        GraphSearch(graph, "elm")


def test_a_tuple_is_one_vertex_in_marks_too():
    graph = read("\n".join(networkx.generate_edgelist(networkx.grid_2d_graph(2, 2))))
    assert GraphSearch(graph, [(0, 1), (1, 1)]) == GraphSearch(graph, "(0,1), (1, 1)")


SAMPLES = [
    *((read_graph, write(RING)) for write in WRITERS.values()),
    (read_weights, "vertex,weight\n0,1.5\n1,2"),
    (Oracle.from_file, "c a formula\np cnf 3 2\n1 -2 0\n2 3 0\n"),
    (Oracle.from_file, "(a | !b) & (c != a) and not d"),
    *(
        (lambda path: decode(Search(2, 2, [1]), read_counts(path)), text)
        for text in ('{"10": 9, "00": 1}', "bits,count\n10,9\n00,1", "Counter({'10': 9})")
    ),
]


@settings(max_examples=600)
@given(st.sampled_from(SAMPLES), st.data())
def test_damaged_input_is_read_or_ends_in_a_value_error(sample, data):
    reader, content = sample
    content = content if isinstance(content, bytes) else content.encode()
    for _ in range(data.draw(st.integers(1, 3))):
        at, lost = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 6))
        junk = data.draw(
            st.binary(max_size=2) | st.text('0 9-,;:#%"\n()[]{}<e.', max_size=4).map(str.encode)
        )
        content = content[:at] + junk + content[at + lost :]
    try:
        assert reader(saved(content)) is not None
    except ValueError as error:
        assert "\n" not in str(error).strip() and "recursion" not in str(error)


def test_pajek_lists_of_neighbours():
    text = "*Vertices 6\n% A comment.\n*Edgeslist\n1 2 4 6\n3 2 4\n5 4 6"
    assert edges_of(read(text)) == edges_of(RING)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("*Vertices 2\n*Matrix\n0 1\n1", "line 4: a row of this matrix has 2 numbers"),
        ("*Vertices 2\n*Events\n1\n2", "line 3: Pajek's '*events' is not read"),
        ("*Vertices 2\n*Edges\n1 3", "line 3: an edge ends at 3"),
        ("[[0, 1, 1], [1, 0, 1], [0, 1, 0]]", "1 directed edge"),
        ("[[0, 1], [1]]", "item 2: expected two vertices"),
        ('{"a": ["b"], "b": 7}', "a list of neighbours under 'b'"),
        ('{"a": ["b"], "b": ["c"]}', "'c', which is no node"),
        ('<?xml version="1.0"?><network/>', "neither GraphML nor GEXF"),
        (bytes(257) + b"ustar" + bytes(250), "an archive"),
    ],
    ids=range(9),
)
def test_a_flaw_in_a_signed_format_is_named(cli, content, cause):
    cli("plan --graph", saved(content)).refused("--graph", cause)


def test_only_labels_that_fill_a_rectangle_are_drawn_as_a_grid():
    lattice = networkx.grid_2d_graph(2, 3)
    shuffled = networkx.Graph(reversed([*lattice.edges]))
    graph = GraphSearch(shuffled).graph
    assert [[graph.label(at) for at in row] for row in graph.grid()] == [
        [(row, column) for column in range(3)] for row in range(2)
    ]
    assert GraphSearch("grid:2x3").graph.grid().tolist() == [[0, 1, 2], [3, 4, 5]]
    lattice.remove_node((0, 1))
    assert GraphSearch(lattice).graph.grid() is None
