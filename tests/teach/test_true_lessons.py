"""What a lesson says and what its program prints, for instances other than the default."""

import html
import json
import re
from pathlib import Path

import networkx
import numpy as np
import pytest

from lackwalk import GraphSearch, Oracle, Search, Walk, cost, plan, run
from lackwalk.cli.main import COMMANDS
from lackwalk.encodings import ENCODINGS
from lackwalk.graphs import read_graph
from lackwalk.reference import GraphWalk, success_curve, success_probability
from lackwalk.teach import block_circuit, explain
from tests.support.problems import ROOT

FROM_ONE = networkx.relabel_nodes(networkx.house_graph(), lambda vertex: vertex + 1)
WEIGHTED = networkx.Graph([(0, 1, {"weight": 3}), (1, 2, {"weight": 0.5}), (0, 2, {"weight": 1})])
SEARCHES = [
    Search(3, 5, [0, 2]),
    Search(4, 3, [1], [2]),
    Search(4, 4, [0, 3], l1=0, start="stationary"),
    Search(2, 2),
    Search(2, 4, [], [1]),
    Search(4, 2, [1], [0], 0.5, 0),
    Search(4, 2, Oracle.from_formula("a ^ b")),
    GraphSearch(FROM_ONE, [3]),
    GraphSearch(FROM_ONE, [3], negate="loops"),
    GraphSearch("cycle:5", [2], negate="loops"),
    GraphSearch("cycle:8", [1], start_at=0),
    GraphSearch("complete:4", [1], 0, start_at={0: 1, 2: -1}),
    GraphSearch(FROM_ONE, [3], negate="interpolated"),
    GraphSearch("cycle:5", [2], negate="interpolated"),
    GraphSearch("torus:3x3", [1, 2], negate="interpolated"),
    GraphSearch(WEIGHTED, [2], edge_weights=True),
]


def words(page, section):
    part = re.search(rf'<section id="{section}".*?</section>', page, re.S)[0]
    part = re.sub(r"<(script|pre|svg).*?</\1>", " ", part, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", part)).split())


def run_program(changes=()):
    program, names = Path("walk.py").read_text().replace(", 1000\n", ", 20000\n"), {}
    for old, new in changes:
        assert program.count(old) == 1
        program = program.replace(old, new)
    exec(program, names)
    return names


def check_names(page):
    """The text names every block and wire that is drawn, and in code font names no other."""
    body = re.sub(r"<(script|pre|style).*?</\1>", " ", page, flags=re.S)
    drawings = re.findall(r'<div class="circuit".*?</div>\s*</div>', body, re.S)
    labels = re.findall(r"<text[^>]*>([^<]*)<", "".join(drawings))
    labels += re.findall(r'aria-label="The circuit of (?:the )?(\w+)"', "".join(drawings))
    drawn = set(re.findall(r"\b[a-z_]{3,}\b", " ".join(labels))) - {"bit", "exp"}
    text = re.sub(r"<svg.*?</svg>|<table.*?</table>|<nav.*?</nav>", " ", body, flags=re.S)
    said = set(re.findall(r"[a-z_]+", re.sub(r"<[^>]*>", " ", text).lower()))
    assert len(drawn) > 1 and not drawn - said
    named = set(re.findall(r"<code>([a-z_]+)</code>", text))
    others = {*ENCODINGS, *(command.__name__ for command in COMMANDS), "packed", "direction", "ibm"}
    others |= set(re.findall(r"^(\w+) = ", page, re.M))  # The program's angles.
    assert named - drawn - others == set()
    assert set(re.findall(r'href="#(\w+)"', body)) <= set(re.findall(r'<section id="(\w+)"', body))


def check_one_count(page):
    """Where the table of errors stops at the lesson's own steps, it has the costs' count."""
    if found := re.search(r"for this search in <code>(\w+)", page):
        costs = re.search(r'<section id="cost".*?</section>', page, re.S)[0]
        place = re.findall(r"<th>(\w+)</th>", costs).index(found[1])
        total = re.findall(r"<td>([\d,]+)</td>", costs.partition("the measured search")[2])[place]
        steps = re.search(r"<th>at (\d+) steps", page)[1]
        rows = re.findall(r"%</td><td>(\d+)</td><td>([\d,]+)</td>", page)
        assert all(count == total for best, count in rows if best == steps)
        return rows[0][1]


@pytest.mark.parametrize("search", SEARCHES, ids=lambda search: search.name)
def test_every_claim_holds_for_the_instance(search, capsys):
    page = explain(search, steps=3, script="walk.py")
    data = json.loads(re.search(r'id="walk-data"[^>]*>(.*?)</script>', page, re.S)[1])

    found = run_program()["found"]
    reported = re.findall(r"Found (.*), in", capsys.readouterr().out)
    marks = {vertex["name"] for vertex in data["vertices"] if vertex["marked"]}
    assert {name.removeprefix("vertex ") for name in reported} == marks
    share = sum(found[name] for name in reported) / 20000
    assert share == pytest.approx(success_probability(search, 3), abs=0.02)

    frames = np.array(data["frames"])
    on_marks = np.array([data["vertices"][tail]["marked"] for tail, _ in data["arcs"]])
    is_loop = np.array([tail == head for tail, head in data["arcs"]])
    for move, effect in enumerate(data["effects"][1:], 1):
        before, after = frames[move - 1 : move + 1]
        assert effect.startswith("Nothing changes") == np.array_equal(before, after)
        if "superposition" in effect:  # The reflection keeps the length at each vertex.
            np.testing.assert_array_equal(after[~on_marks], before[~on_marks])
            assert after[on_marks & is_loop] == pytest.approx(-before[on_marks & is_loop], abs=2e-4)
        elif effect.startswith("The oracle"):
            negated = on_marks & (is_loop | ("loop" not in effect))
            np.testing.assert_array_equal(after, np.where(negated, -before, before))

    graph = words(page, "graph")
    if search.has_loops and marks:
        quoted = re.findall(r"(?:a peak of|walk reach) ([\d.]+\d)", graph)
        start = [success_probability(search.without_loops(), 0)]
        assert max([*map(float, quoted), *start]) >= max(data["loopless"]) - 0.005
    if marks:
        gain = plan(search, tune="probability").peak.probability - plan(search).peak.probability
        assert ("does better with other weights" in graph) == (gain > 0.005)
    assert "best weight" not in graph

    encoding = re.search(r"The (\w+) encoding", words(page, "arcs"))[1]
    oracle = block_circuit(Walk(search, encoding=encoding), "oracle", logical=True).count_ops()
    has_cx = any(re.fullmatch("cx(_o0)?", name) for name in oracle)
    is_told_by_gate = not (search.has_oracle or search.parts.oracle.negates_two_states)
    assert not is_told_by_gate or ("CX gates" in words(page, "oracle")) == has_cx
    check_names(page)
    check_one_count(page)
    taught = " ".join(words(page, part) for part in ("arcs", "prepare", "start", "coin", "shift"))
    assert ("loop" in taught) == search.has_loops


def test_the_table_of_errors_counts_as_cost_does():
    search = GraphSearch("torus:4x4", [5])
    counted = cost(search).encodings["direction"].blocks["measured_search"].two_qubit_gates
    assert check_one_count(explain(search)) == f"{counted:,}"


@pytest.mark.parametrize("marks", [([1], []), ([], [1])])
def test_the_link_of_the_marked_set_is_explained(marks):
    page = explain(Search(2, 2, *marks), encoding="pair")
    assert f"A S A is drawn as paired_{'x' if marks[0] else 'y'}" in words(page, "pairing")
    check_names(page)


def prose(page):
    sections = re.findall(r'<section id="(\w+)"', page)
    return sum(
        len(words(re.sub("<table.*?</table>", "", page, flags=re.S), s).split()) for s in sections
    )


def test_the_short_lesson_is_a_third_of_the_prose_and_stands_alone(cli, default_page):
    assert cli("explain --short").code == 0
    page = Path("lesson.html").read_text()
    assert 0.28 < prose(page) / prose(default_page) < 0.4
    assert {"why", "oracle", "coin", "shift", "search", "program"} < {
        *re.findall(r'<section id="(\w+)"', page)
    }
    check_names(page)
    for walk in (SEARCHES[-1], GraphSearch("cycle:8", coin="hadamard", start_at=0)):
        check_names(explain(walk, short=True))


def test_the_interpolated_lesson_shows_the_trap(cli, open_page):
    assert cli("explain --negate interpolated --short --script walk.py").code == 0
    page = open_page("lesson.html", 1366)
    share, own = (float(d.get_attribute("value")) for d in page.locator("#trap data").all())
    assert page.locator("#trap-picture path").count() == 24 and share > 0.3 > 1e-9 > own

    graph = read_graph(ROOT / "lackwalk/cli/hub.edges")
    weights = GraphSearch(graph, ["hub"], negate="interpolated").weights
    ordinary = GraphWalk(GraphSearch(graph, ["hub"], weights, "stationary"))
    state = np.array(json.loads(page.text_content("#trap-data"))["state"])
    assert ordinary.step(state) == pytest.approx(state, abs=3e-4)
    assert state @ ordinary.start() == pytest.approx(share, abs=1e-3)
    curve = json.loads(page.text_content("#trap-data"))["curve"]
    said = re.search(r"at most ([\d.]+), at step (\d+)", page.text_content("#trap"))
    assert float(said[1]) == pytest.approx(max(curve), abs=6e-4)
    assert int(said[2]) == np.argmax(curve)
    titles = page.locator("section > h2").all_inner_texts()
    assert page.locator("nav a").all_inner_texts() == titles and titles[0].startswith("1. ")
    assert run_program()["found"]["hub"] > 0.9 * 20000
    cli("explain --negate interpolated --encoding packed").refused("--encoding", "no lesson")


@pytest.mark.parametrize(
    ("search", "written", "name"),
    [
        (Search(4, 2, [1]), '"x2"', "x2"),
        (GraphSearch("torus:4x4", [1]), "(1, 2)", "vertex 6"),
        (GraphSearch("hypercube:3", [1]), '"110"', "vertex 6"),
    ],
)
def test_marked_takes_the_forms_that_we_print(search, written, name, capsys):
    explain(search, script="walk.py", short=True)
    run_program([("MARKED = 1", f"MARKED = {written}")])
    assert capsys.readouterr().out.startswith(f"Found {name},")
    with pytest.raises(AssertionError, match="no such vertex"):
        run_program([("MARKED = 1", "MARKED = (9, 9)")])


def test_the_hadamard_program_prints_its_fronts_at_the_two_ends(capsys):
    walk = GraphSearch("cycle:32", coin="hadamard", coin_state=(1, 1j), start_at=0)
    explain(walk, script="walk.py", short=True)
    run_program()
    shots = [int(line.split()[2]) for line in capsys.readouterr().out.splitlines()]
    assert min(max(shots[:4]), max(shots[-4:])) > 3 * max(shots[6:-6])


def test_a_lesson_has_none_of_the_readers_notes(cli):
    Path("graph.txt").write_text("a b\nb c\nc a\n")
    assert "Read an edge list" in cli("explain --graph graph.txt --marked a").err
    assert "Read an edge list" not in Path("lesson.html").read_text()


def test_marked_takes_the_label(capsys):
    page = explain(GraphSearch(FROM_ONE, [3], negate="arcs"), script="walk.py")
    assert "not all alike" in words(page, "program")
    run_program([("MARKED = 3", "MARKED = 5")])
    assert capsys.readouterr().out.startswith("Found 5,")
    with pytest.raises(AssertionError, match="no such vertex"):
        run_program([("MARKED = 3", "MARKED = 0")])


@pytest.mark.parametrize(("start_at", "is_promised"), [(None, True), (0, False)])
def test_any_mark_is_promised_only_where_all_do_alike(start_at, is_promised):
    searches = [GraphSearch("cycle:6", [mark], start_at=start_at) for mark in range(6)]
    assert (
        np.ptp([success_curve(each, 5) for each in searches], axis=0).max() < 1e-12
    ) == is_promised
    assert ("just as well" in words(explain(searches[1]), "program")) == is_promised


def test_weighted_edges_give_the_angles_of_the_circuit():
    page = explain(SEARCHES[-1])
    derived = set(re.findall(r"<td>2 atan [^<]* = ([\d.]+)</td>", page))
    assert derived and derived <= set(re.findall(r"Ry\(([\d.]+)\)", page))


@pytest.mark.parametrize(
    "walk",
    [
        GraphSearch("cycle:16", coin="hadamard", coin_state=(1, 1j), start_at=3),
        GraphSearch("path:6", coin="fourier", shift="flip-flop", start_at={1: 1, 2: 1j}),
        GraphSearch("torus:4x4", start_at=5),
        GraphSearch(FROM_ONE, start_at=1),
        GraphSearch("cycle:5"),
    ],
    ids=lambda walk: walk.name,
)
def test_a_walk_with_no_marks_has_a_lesson_whose_program_is_that_walk(walk, capsys):
    page = explain(walk, steps=3, script="walk.py")
    names = run_program()
    shares = {name.removeprefix("vertex "): shots / 20000 for name, shots in names["found"].items()}
    expected = run(walk, 3).vertex_probabilities()
    measured = [shares.get(walk.graph.text(vertex), 0) for vertex in range(len(expected))]
    assert measured == pytest.approx(expected, abs=0.02) and "#" in capsys.readouterr().out
    assert "oracle" not in re.sub(r"<(script|style)>.*?</\1>", "", page, flags=re.S)
    assert ('id="angle-slider"' in page) == walk.name.startswith(("cycle", "path"))


def test_the_angles_slider_shows_each_coins_walk(cli, open_page):
    cli("explain --graph cycle:32 --coin hadamard --coin-state 1,i --start-at 0")
    for width in (1280, 360):
        page = open_page("lesson.html", width)
    assert "the Hadamard coin" in page.inner_text("#angle-caption")
    for notch in (0, 4, 18):
        page.fill("#angle-slider", str(notch))
        stay, turn = np.cos(notch * np.pi / 36), np.sin(notch * np.pi / 36)
        walk = GraphSearch(
            "cycle:32", coin=[[stay, turn], [turn, -stay]], coin_state=(1, 1j), start_at=0
        )
        shown = float(page.get_attribute("#angle-caption data", "value"))
        assert shown == pytest.approx(run(walk, 15).to_dict()["standard_deviation"], abs=1e-6)
    page.locator("#gate-player .stages button").nth(1).click()
    assert page.inner_text("#sentence").startswith("H on direction")


@pytest.mark.parametrize(
    "options",
    [
        "--coin hadamard",
        "--shift moving",
        "--coin-state 1,0",
        "--start-at 0=1,2=i",
        "--negate skw",
        "--directed",
        "--continuous",
    ],
)
def test_a_walk_with_no_lesson_is_refused_by_its_option(cli, options):
    option = options.split()[0]
    cli(f"explain --graph cycle:4 --marked 1 {options}").refused(f"error: {option}:", "no lesson")
    described = " ".join(cli("explain --help").out.partition("Options:")[0].split())
    assert option in described and not Path("lesson.html").exists()
