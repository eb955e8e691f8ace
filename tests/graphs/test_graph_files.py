import json
from pathlib import Path

import networkx
import pytest

from lackwalk import GraphSearch
from lackwalk.graphs import read_graph, read_weights

KITE = networkx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
NAMED = networkx.relabel_nodes(KITE, dict(enumerate(["Ada", "Bo Li", "Zoë", "Zu"])))


def read(content):
    Path("graph.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_graph("graph.txt")


@pytest.mark.parametrize("graph", [KITE, NAMED])
@pytest.mark.parametrize(
    "as_text",
    [
        lambda graph: "\n".join(networkx.generate_graphml(graph)),
        lambda graph: "\n".join(networkx.generate_gml(graph)),
        lambda graph: "\n".join(networkx.generate_edgelist(graph, delimiter=",")),
        lambda graph: "\n".join(networkx.generate_edgelist(graph, delimiter="\t", data=False)),
        lambda graph: json.dumps(networkx.node_link_data(graph, edges="links")),
        lambda graph: json.dumps(networkx.node_link_data(graph, edges="edges")),
    ],
)
def test_every_format_gives_the_same_graph(graph, as_text):
    assert read(as_text(graph)) == GraphSearch(graph).graph


@pytest.mark.parametrize(
    "text",
    [
        "0 1 {}\n1 2 {}\n2 0 {}\n2 3 {}\n",
        "source,target\r\n2,3\r\n0,1\r\n,\r\n1,2\r\n2,0\r\n",
        "# a kite\n% by hand\n\n0;1\n1;2\n2;0\n2;3  # the tail\n",
        "Node 1\tNode 2\n0\t1\n1\t0\n1\t2\n1\t2\n2\t0\n3\t2",
        'sep=;\n"first";"second"\n"0";"1"\n"1";"2"\n"2";"0"\n"2";"3"',
        "Id,Source,Target,Type\n7,0,1,Undirected\n8,1,2,Undirected\n9,2,0,Undirected\n5,2,3,Undirected",
    ],
)
def test_edge_lists_as_people_write_them(text):
    graph = read(text)
    assert graph == GraphSearch(KITE).graph and not graph.notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_default_encoding(encoding):
    text = "from;to\nAda;Bo Li\nBo Li;Zoë\nZoë;Ada\nZoë;Zu\n"
    assert read(text.encode(encoding)) == GraphSearch(NAMED).graph


def test_numbers_from_one_stay_the_labels():
    search = GraphSearch(read("1 2\n2 3\n3 1\n3 4"), "4")
    assert search.marked == (4,) and search.listed_marks(0) == (3,)
    assert search.graph.edges().tolist() == GraphSearch(KITE).graph.edges().tolist()


@pytest.mark.parametrize("text", ["0 1 2.5\n1 2 1", "0;1;0,5\n1;2;3"])
def test_an_untitled_third_column_holds_weights(text):
    assert read(text) == read("0 1\n1 2")
    assert GraphSearch(read(text)).edge_weights


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no edge"),
        ("0 1\n1 1", "self-loop"),
        ("0 1\n2", "line 2 has 1 cell,"),
        ("Ada Lovelace Bo", "2 'Lovelace'"),
        ("graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "directed"),
        ("<graphml><graph", "cannot read"),
        ('{"nodes": []}', "is missing"),
        (
            '{"nodes": [{"id": 0}], "links": [{"source": 0, "target": "O"}]}',
            "'O', which is no node",
        ),
        ("(0, 1)\n" * 2_100_000, "limit of 1,000,000 edges"),
    ],
    ids=range(9),
)
def test_a_bad_file_gets_one_line(cli, text, cause):
    Path("graph.txt").write_text(text)
    cli("plan --graph graph.txt --marked 0").refused("--graph", cause)


@pytest.mark.parametrize(
    "text",
    [
        "1\n0.5\n2\n0",
        "[1, 0.5, 2, 0]",
        '{"3": 0, "0": 1, "1": 0.5, "2": 2}',
        "Loops for the kite\nweight,id,remark\n1,0.0,a\n0.5,1.0,\n2,2.0,b\n0,3.0,c",
        "vertex;weight\n3;0\n0;1\n1;0,5\n2;2\n",
    ],
)
def test_files_of_weights(cli, text):
    Path("weights.csv").write_text(text)
    assert GraphSearch(KITE, 3, read_weights("weights.csv")).weights == (1, 0.5, 2, 0)
    planned = cli("plan --graph cycle:4 --marked 3 --weights weights.csv --json")
    assert planned.json["weights"] == [1, 0.5, 2, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("vertex,weight\n0,n/a\n1,2", "line 2: 'n/a' is no number"),
        ("0,n/a\n1,2", "line 1: 'n/a' is no number"),
        ("vertex,weight\n0,\n1,\n2,\n3,", "line 2: expected a label and a weight"),
        ("vertex\n0\n1\n2\n3", "call the column weight"),
        ("0,1\n0,2", "repeats the vertex '0'"),
    ],
)
def test_a_damaged_row_of_weights_is_never_skipped(cli, text, cause):
    Path("weights.csv").write_text(text)
    cli("plan --graph cycle:4 --marked 3 --weights weights.csv").refused("--weights", cause)


def test_an_accent_matches_however_it_is_composed():
    assert GraphSearch(read("Ada Zoe\N{COMBINING DIAERESIS}"), "Zoë").listed_marks(0) == (1,)
