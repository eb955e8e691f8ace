import csv
import json
from pathlib import Path

import networkx
import numpy as np
import pytest
from qiskit import qasm2
from qiskit.primitives import StatevectorSampler

from lackwalk import GraphSearch, run
from lackwalk.backends import decode
from lackwalk.graphs import Hypercube, Torus
from lackwalk.plots.network import draw_network
from lackwalk.reference import first_peak

AWKWARD = ['<b>"x"</b>', "=1+1", "a\nqreg evil[1];", "$\\frac$"]


@pytest.fixture
def awkward_file():
    graph = networkx.Graph([*networkx.cycle_graph(AWKWARD).edges, AWKWARD[::2]])
    Path("graph.json").write_text(json.dumps(networkx.node_link_data(graph, edges="links")))
    return "--graph graph.json --marked =1+1"


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("run --shots 200 --seed 1", "vertex 5"),
        ("run --tune runtime --curve --plot curve.png", "vertex 5"),
        ("plan", "loopless"),
        ("cost", "direction"),
        ("validate --encoding pair", "passed"),
        ("draw --block shift", "direction"),
        ("explain", "lesson.html"),
    ],
)
def test_every_command_takes_a_graph(cli, line, shown):
    result = cli(f"{line} --graph hypercube:3 --marked 5")
    assert result.code == 0 and shown in result.out


def test_noise_lowers_the_success(cli):
    result = cli("run --graph complete:4 --marked 2 --backend fake_boston --seed 1 --json").json
    assert 0.3 < result["success_probability"] < result["reference_probability"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--graph torus:4x4 --n1 3", ("--n1", "--graph")),
        ("--n1 3 --n2 3 --marked 1", ("--marked", "--graph")),
        ("--graph torus:2x8", ("at least 3",)),
        ("--graph torus:16,16", ("torus:16x16",)),
        ("--graph torus:4x4 --weights 4/256", ("--weights", "0.015625")),
        ("--graph torus:4x4 --solutions 2", ("--solutions", "--oracle")),
        ("--graph tours:4x4", ("torus:16x16",)),
        ("--graph missing.csv", ("missing.csv",)),
        ("--graph cycle:8 --marked 8", ("--marked", "0 to 7")),
        ("--graph cycle:8 --encoding edge", ("--encoding", "direction")),
        ("--graph cycle:8 --weights -1", ("--weights", "at least 0")),
        ("--graph hypercube:41", ("limit",)),
    ],
)
def test_bad_options_get_one_line(cli, line, words):
    cli(f"run {line}").refused(*words)


def test_a_sweep_varies_one_factor_and_resumes(cli):
    line = "sweep --graph torus:4x4 --marked 5 --factor 0,1,2 -o grid.csv --plot grid.png"
    assert cli(line).code == 0
    whole = Path("grid.csv").read_text()
    peaks = [float(row["success_probability"]) for row in csv.DictReader(whole.splitlines())]
    wanted = [
        first_peak(GraphSearch(Torus(4, 4), 5, factor / 4)).probability for factor in range(3)
    ]
    assert peaks == pytest.approx(wanted)
    Path("grid.csv").write_text("".join(whole.splitlines(keepends=True)[:2]))
    assert cli(line).code == 0 and Path("grid.csv").read_text() == whole


def test_an_export_holds_its_graph_and_keeps_labels_as_text(cli, awkward_file):
    assert cli(f"export {awkward_file} --format qasm2 -o walk.qasm").code == 0
    assert cli(f"run {awkward_file} --plot graph.png").code == 0
    Path("graph.json").unlink()
    circuit = qasm2.load("walk.qasm")
    assert "evil" not in [register.name for register in circuit.qregs]
    counts = StatevectorSampler(seed=1).run([circuit]).result()[0].data.outcome.get_counts()
    Path("counts.json").write_text(json.dumps(counts))
    result = cli("decode --circuit walk.qasm counts.json --json").json
    assert result["found"][0]["label"] == "=1+1"
    assert result["success_probability"] == pytest.approx(result["reference_probability"], abs=0.05)


def test_a_record_holds_its_graph(cli, server, awkward_file):
    server.new_state = "done"
    sent = cli(f"submit {awkward_file} --backend {server.backend} --record job.json --yes --force")
    assert sent.code == 0, sent.err
    Path("graph.json").unlink()
    assert cli("fetch job.json --json").json["found"][0]["label"] == "=1+1"


def test_a_grid_is_a_heatmap_and_a_small_graph_is_coloured():
    result = run(GraphSearch(Torus(3, 5), 7))
    (image,) = result.figure().axes[0].images
    assert image.get_array()[1, 2] == pytest.approx(result.success_probability)
    result = run(GraphSearch(Hypercube(3), 5))
    dots = result.figure().axes[0].collections[1]
    assert dots.get_array().tolist() == result.vertex_probabilities().tolist()


def test_a_larger_network_labels_its_mark_and_the_likeliest_and_counts_have_a_title():
    search = GraphSearch(networkx.les_miserables_graph(), ["Cosette"])
    figure = decode(search, {f"{search.listed_marks(0)[0]:07b}": 90, "0000000": 10}, 5).figure()
    assert [text.get_text() for text in figure.axes[0].get_xticklabels()][:1] == ["Cosette"]
    assert "counts from elsewhere" in figure.axes[0].get_title()
    axes, shares = figure.add_subplot(), np.eye(77)[0]
    draw_network(axes, search, shares)
    assert [text.get_text() for text in axes.texts] == ["Cosette", "Napoleon"]
