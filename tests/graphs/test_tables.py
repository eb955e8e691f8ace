"""What real writers produce is read rightly or refused, and is seldom refused."""

import re
from pathlib import Path
from random import Random

import networkx
import numpy as np
import pytest
import rustworkx
import typer
from qiskit import QuantumCircuit, qpy
from qiskit.circuit.library import StatePreparation

from lackwalk import GraphSearch
from lackwalk.backends import read_counts
from lackwalk.cli.main import app
from lackwalk.graphs import read_graph
from lackwalk.problems.matrix_text import read_matrix
from tests.support import file_uses as uses
from tests.support.problems import ROOT


def saved(text):
    Path("table").write_bytes(text.encode() if isinstance(text, str) else text)
    return "table"


def weight_matrix(graph):
    graph = GraphSearch(graph, edge_weights=True).graph
    return graph.adjacency(graph.edge_weights()).toarray()


def check_all(trials):
    """Each trial has a text, whether it is clear, its reader, and the right reading."""
    misread, refused, clear = [], [], 0
    for text, is_clear, read, expected in trials:
        clear += is_clear
        try:
            found = read(saved(text))
        except ValueError as error:
            refused += [f"{error}\n{text[:200]}"] if is_clear else []
        else:
            if np.shape(found) != np.shape(expected) or found != pytest.approx(expected, rel=1e-9):
                misread.append(f"{text[:300]}")
    assert not misread, "\n\n".join(misread[:8])
    assert len(refused) <= 0.05 * clear, "\n\n".join([f"{len(refused)} of {clear}", *refused[:12]])


def test_every_option_for_a_file_has_a_writer():
    options = {
        option.opts[0]
        for command in typer.main.get_command(app).commands.values()
        for option in command.params
        if re.search(
            r"\bfile|\btable|oracle$", f"{getattr(option, 'help', '')} {option.metavar}", re.I
        )
    }
    assert options - uses.WRITTEN == {*uses.TRIALS, *uses.ELSEWHERE}
    assert all((ROOT / "tests" / path).exists() for path in uses.ELSEWHERE.values())


@pytest.mark.parametrize("option", uses.TRIALS)
def test_files_from_real_writers(option):
    for trial, times in uses.TRIALS[option]:
        check_all(trial(Random(f"{option} {number}")) for number in range(times))


MIXED = '<node id="a"/><node id="b"/><node id="c"/>{}<edge id="0" source="a" target="b" {}/>' + (
    '<edge id="1" source="b" target="c" {}/><edge id="2" source="c" target="a" {}/>'
)
MIXED_GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="{}">{}'


@pytest.mark.parametrize(
    "text",
    [
        MIXED_GRAPHML.format("directed", MIXED.format("", 'directed="0"', "", ""))
        + "</graph></graphml>",
        MIXED_GRAPHML.format("undirected", MIXED.format("", "", 'directed="1"', 'directed="true"'))
        + "</graph></graphml>",
        '<gexf xmlns="http://www.gexf.net/1.2draft"><graph defaultedgetype="directed"><nodes>'
        + MIXED.format("</nodes><edges>", 'type="undirected"', "", "")
        + "</edges></graph></gexf>",
        "Source,Target,Type\na,b,Undirected\nb,c,Directed\nc,a,Directed",
        "p edge 3 4\ne 1 2\ne 2 1\na 2 3\na 3 1",
        "-2.2e-16,1,0\n1,0,1\n1,0,0.0",
        "3\n4\n0 1\n1 0\n1 2\n2 0",
    ],
    ids=range(7),
)
def test_each_edge_has_its_own_direction(text):
    search = uses.problem(graph=saved(text), directed=True)
    assert uses.chain_of(search).tolist() == [[0, 1, 0], [1, 0, 1], [1, 0, 0]]


def test_a_chain_by_columns_is_refused(cli):
    by_columns = np.array([[0.5, 0.9], [0.5, 0.1]])
    with pytest.raises(ValueError, match="only the columns"):
        GraphSearch(by_columns, directed=True)
    np.savetxt("table", by_columns)
    cli("run --graph table --directed --steps 1").refused("only the columns", "transpose")
    np.savetxt("table", by_columns.T)
    assert cli("run --graph table --directed --steps 1").code == 0


def test_a_mark_that_is_an_id_and_a_name_gets_a_note(cli):
    saved('*Vertices 3\n1 "2"\n2 "Bo"\n3 "Cy"\n*Edges\n1 2\n2 3')
    assert "2 was read as an id" in cli("plan --graph table --marked 2").err
    assert "read as an id" not in cli("plan --graph table --marked Bo").err


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        ('"1,200",2.5\n0,0\n0,0', [1200, 2.5]),
        ("\N{MINUS SIGN}3;4\n0;0\n0;0", [-3, 4]),
        ("vertex,a,b\n2,0,0\n1,0,0\n0,3,4", [3, 4]),
    ],
)
def test_a_start_goes_through_the_reader_of_tables(text, first_row):
    start = uses.problem(graph="cycle:3", start=saved(text)).start
    assert start[0] == pytest.approx(first_row / np.linalg.norm(first_row))


def test_a_starts_column_of_vertices_is_never_taken_for_amplitudes():
    start = uses.problem(graph="cycle:3", start=saved("a,b,vertex\n0,0,1\n3,4,0\n0,0,2")).start
    assert start[0] == pytest.approx([0.6, 0.8])
    with pytest.raises(ValueError, match="line 2 has fewer cells"):
        uses.problem(graph="cycle:3", start=saved("vertex,a,b\n0,1,\n1,1,\n2,1,"))


def test_the_unicode_minus_is_a_minus_wherever_a_number_is_read():
    minus = "\N{MINUS SIGN}"
    with pytest.raises(ValueError, match="negative"):
        weight_matrix(read_graph(saved(f"a b {minus}2\nb c 3")))
    assert GraphSearch("cycle:4", coin_state=f"3,{minus}4").coin_state == pytest.approx((0.6, -0.8))
    assert uses.problem(graph="cycle:4", coin=saved(f"[[1, 0], [0, {minus}1]]")).coin[1][1] == -1


GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="w" {} attr.type="double">'
    '<default>2</default></key><graph edgedefault="undirected"><node id="a"/><node id="b"/>'
    '<node id="c"/><edge source="a" target="b"/><edge source="b" target="c"><data key="w">3</data>'
    "</edge></graph></graphml>"
)
GML = "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 {} ] {} ]"


@pytest.mark.parametrize(
    ("text", "options", "weights"),
    [
        ("source,target,year,edge_weight\na,b,2001,2\nb,c,2002,3", {}, [2, 3]),
        ("source,target,kind,cost\na,b,road,2\nb,c,rail,3", {}, [2, 3]),
        ("source,target,year,km\na,b,2001,2\nb,c,2002,3", {"weight_column": "KM"}, [2, 3]),
        ("a b 7 2\nb c 8 3", {"ends": "1,2", "weight_column": "4"}, [2, 3]),
        ('source,target,weight\na,b,"1,250"\nb,c,2.5', {}, [1250, 2.5]),
        ("from;to;weight;share\na;b;1.250;0,5\nb;c;3;0,25", {}, [1250, 3]),
        ("a b 1,5\nb c 2,250", {}, [1.5, 2.25]),
        ("a,b,1\na,b,1\nb,c,3\nc,b,1\nc,b,2", {}, [2, 3]),
        ("a,b,1\nb,a,3\nb,c,2\nc,b,2", {"simplify": True}, [4, 4]),
        ("3\n2\n0 1 0.5\n1 2 0.25", {}, [0.5, 0.25]),
        ('"","V1","V2","V3"\n"1",0,2,0\n"2",2,0,3\n"3",0,3,0', {}, [2, 3]),
        ("place,a,b,c\na,,2,\nb,2,,3\nc,,3,", {}, [2, 3]),
        ("0,0.30000000000000004,0\n0.3,0,3\n0,3,0", {}, [0.3, 3]),
        ("[[0, 2, 0], [2, 0, 3], [0, 3, 0]]", {}, [2, 3]),
        ('[{"source":0,"target":1,"km":2}, {"source":1,"target":2,"km":3}]', {}, [2, 3]),
        (GML.format("weight 5e-05", "edge [ source 1 target 2 weight 3 ]"), {}, [5e-5, 3]),
        (GML.format("a 1 b 2", "edge [ source 1 target 2 b 3 ]"), {"weight_column": "b"}, [2, 3]),
        (GRAPHML.format('for="all" attr.name="Weight"'), {}, [2, 3]),
        (GRAPHML.format('attr.name="weight"'), {}, [2, 3]),
        ("\n".join(networkx.generate_gexf(networkx.path_graph(3))), {}, [1, 1]),
        ("*Vector v\n*Vertices 1\n1\n*Network\n*Vertices 3\n*Edges\n1 2\n2 3 3", {}, [1, 3]),
        ("% sym positive\n1 2 1 100\n2 1 1 200\n2 3 3 300", {}, [2, 3]),
        ("% sym dynamic\n1 2 +1 1\n2 3 +1 2\n1 3 +1 3\n3 1 -1 4", {}, [1, 1]),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1\n2 1 1\n3 2 3", {}, [2, 3]),
    ],
    ids=range(24),
)  # fmt: skip
def test_each_formats_own_rule_for_weights(text, options, weights):
    matrix = weight_matrix(read_graph(saved(text), **options))
    assert [*matrix.diagonal(1), *matrix.diagonal(2)] == pytest.approx([*weights, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target,year,km\na,b,2001,2\nb,c,2002,3", "year or km could .* --weight-column"),
        ("source,target,km,year\na,b,n/a,2001\nb,c,3,2002", "km or year could"),
        ("source,target,weight\na,b,1,5\nb,c,2,5", "line 2 has more cells than the header"),
        ("source,target,weight\n0,1,1,5\n1,2,2,5", "line 2 has more cells than the header"),
        ("a\tb\t1,250\nb\tc\t1.500", "line 1: 1,250 can be read in two ways, as 1.25 or as 1250"),
        ("a;b;1,5\nb;c;2.5", "line 2: '2.5' has another decimal mark"),
        ("NaN,1,2,3\n1,0,1,0\n2,1,0,5\n3,0,5,0", "line 1: 'NaN' is no number"),
        (",a,b,c\nb,0,1,2\na,1,0,1\nc,2,1,0", "could be a matrix"),
        ("*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n*Edges\n1 2", "two networks"),
        ('*Vertices 2\n*Edges :1 "a"\n1 2\n*Edges :2 "b"\n1 2', "two relations"),
        (",a,b,c\na,0,1,2\nb,1,0,1\nc,2,1,0\nsum,3,2,3", "could be a matrix"),
        ("p min 2 2\na 1 2 0 5 1\na 2 1 0 5 1", "lower bound"),
    ],
    ids=range(12),
)
def test_a_doubtful_weight_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        weight_matrix(read_graph(saved(text)))


def test_parallel_edges_of_a_multigraph_add_up():
    edges = [(0, 1, 1.0), (1, 0, 1.0), (1, 2, 3.0)]
    (one := networkx.MultiGraph()).add_weighted_edges_from(edges)
    (other := rustworkx.PyGraph()).extend_from_weighted_edge_list(edges)
    for graph in (one, other, read_graph(saved("\n".join(networkx.generate_graphml(one))))):
        assert weight_matrix(graph).diagonal(1).tolist() == [2, 3]


def test_the_notes_account_for_every_column(cli):
    saved(",source,target,year,km\n0,a,b,2001,2\n1,b,c,2002,3")
    result = cli("run --graph table --marked a --weight-column km --json").json
    assert result["graph"]["weights"] == [2, 3] and result["notes"][0].endswith(
        "The weights are in column 'km'. Set aside: line 1 (the header), column 1, column 'year'."
    )
    cli("plan --graph table --weight-column miles").refused("--weight-column", "year, km")
    cli("plan --graph cycle:4 --weight-column km").refused("--weight-column", "in a file")
    saved("vertex,degree,weight\n0,2,0.5")
    assert "column 'degree'" in cli("plan --graph cycle:4 --marked 1 --weights table").err
    saved(",outcome,count\n0,100,905\n1,000,95")
    decoded = cli("decode --n1 4 --n2 4 --marked-x 2 table --json").json
    assert decoded["success_probability"] == 0.905 and "column 1" in decoded["notes"][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1O0,905\n000,12", "line 1: '1O0' is no bit string"), ("100;2.000\n000;1.000", "two ways")],
)
def test_doubtful_counts_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_counts(saved(text))


COIN = np.array([[0.6, 0.8j], [0.8j, 0.6]])


@pytest.mark.parametrize(
    "text",
    [
        str(COIN),
        repr(COIN),
        repr(COIN.astype(np.complex64)),
        str(COIN.tolist()),
        str([[*row] for row in COIN]),
        "# coin [Tregenna]\n0.6 0.8i\n0.8i 0.6",
        "C = [0.6 0.8i; 0.8i 0.6];",
        "C =\n\n   0.6000 + 0.0000i   0.0000 + 0.8000i\n   0.0000 + 0.8000i   0.6000 - 0.0000i",
        "Out[3]= {{0.6, 0. + 0.8 I}, {0.8*I, 6.*^-1}}",
        "A coin\n;0;1\n0;0,6;0,8j\n1;0,8j;0,6",
    ],
)
def test_a_coin_as_each_program_prints_it(text):
    assert np.allclose(GraphSearch("cycle:4", coin=read_matrix(text)[0]).coin, COIN)


def test_a_coin_file_that_would_be_misread_is_refused(cli):
    line = "run --graph cycle:4 --steps 1 --coin table"
    saved("-1 * [[0, 1], [1, 0]]")
    cli(line).refused("--coin", "outside the rows")
    inner, circuit = QuantumCircuit(1), QuantumCircuit(1)
    inner.append(StatePreparation([0.6, 0.8]).inverse(), [0])
    circuit.append(inner.to_gate(), [0])
    for each in (inner, circuit):
        with open("table", "wb") as file:
            qpy.dump(each, file)
        cli(line).refused("--coin", "inverted StatePreparation")
