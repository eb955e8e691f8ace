import html
import re
import runpy
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import networkx
import numpy as np
import pytest
from markupsafe import escape

from lackwalk import GraphSearch, Oracle, Search
from lackwalk.graphs import Torus
from lackwalk.reference import arc_matrices, best_peak, subspace, success_curve, success_probability
from lackwalk.teach import explain


def test_the_default_lesson_works_by_keyboard_at_both_widths(cli, open_page):
    assert cli("explain -o lesson.html").code == 0
    for width in (1280, 360):
        page = open_page("lesson.html", width)
        errors = page.locator(".error strong").all_inner_texts()
        assert len(errors) == 5 and max(map(float, errors)) < 1e-10
        assert page.locator(".check:not([open])").count() == 7
        pictures, captions = [page.inner_html("#arc-picture")], []
        page.click("#walk-player .forward")
        for clicked in ("#caption", "#arc-picture", "#walk-player .key"):
            pictures.append(page.inner_html("#arc-picture"))
            captions.append(page.inner_text("#caption"))
            page.click(clicked)
            page.keyboard.press("ArrowRight")
        assert pictures[0] != pictures[1] == pictures[2] != pictures[3]
        assert "after the coin C. Nothing changes" in captions[1]
        page.keyboard.press("PageUp")
        page.keyboard.press("PageUp")
        assert f"{success_probability(Search(4, 2, [1]), 3):.4f}" in page.inner_text("#caption")
        top, bars = (page.locator(part).bounding_box() for part in ("#walk-player", "#bar-frame"))
        assert bars["y"] + bars["height"] - top["y"] <= 640
        assert "loop" in page.inner_html("#bar-picture")


def test_the_stepper_follows_the_circuit_gate_by_gate(open_page):
    search = Search(3, 2, [2])
    assert "2 atan √(2 / 1) = <strong>\N{MINUS SIGN}1.91" in explain(search, "lesson.html")
    page = open_page("lesson.html", 1280)
    page.locator("#gate-player .gate").first.click()
    assert page.inner_text("#sentence").endswith("from 0% to 14.3%, which is the loop's share.")
    page.keyboard.press("ArrowRight")
    assert page.locator("#gate-player .current:visible").text_content().strip() == "H"

    page.focus("#cursor")
    page.keyboard.press("End")
    shown = Counter()
    for row in page.locator("#amplitudes tbody tr").all():
        *_, arc, _, now, _ = row.locator("td").all_inner_texts()
        shown[arc] += float(now.replace("\N{MINUS SIGN}", "-")) / (2**0.5 if "x2,x2" in arc else 1)
    first = np.zeros(search.num_arcs)
    first[6:9] = np.sqrt([3 / 7, 3 / 7, 1 / 7])
    step = arc_matrices(search).step
    assert [shown[arc] for arc in search.arc_names()] == pytest.approx(
        step @ step @ first, abs=1e-3
    )


@pytest.mark.parametrize(
    ("search", "slider", "left_out"),
    [
        (Search(500, 1500, [3], [7], 1, 2), 1, "the matrices"),
        (Search(2**40, 2**40, [1]), 0, "the slider"),
        (GraphSearch(Torus(16, 16), [37]), 0, "the slider"),
    ],
)
def test_a_big_instance_gets_the_parts_that_scale(open_page, search, slider, left_out):
    explain(search, "lesson.html")
    page = open_page("lesson.html", 360)
    assert left_out in page.inner_text(".notice") and page.locator("#slider").count() == slider


def test_a_networks_labels_stay_text(open_page):
    label = "</script><img>"
    explain(GraphSearch(networkx.Graph([(label, "<img>"), ("<img>", "&")]), label), "lesson.html")
    page = open_page("lesson.html", 1280)
    assert page.locator("img, image").count() == 0
    assert label in page.inner_text("#sentence") and "<img>" in page.text_content("#arc-picture")


def test_the_second_stepper_follows_the_real_search(open_page):
    search = Search(4, 2, [1])
    explain(search, "lesson.html")
    page = open_page("lesson.html", 1280)
    page.locator("#search-player .gate").first.click()
    assert page.inner_text("#search-sentence").endswith("which is Y's share of the start.")
    page.focus("#search-cursor")
    page.keyboard.press("End")
    assert f"{success_probability(search, 2):.3f}" in page.inner_text("#search-player .watched")
    assert page.input_value("#cursor") == "0"


def test_gates_that_meet_no_amplitude_are_one_move_and_angles_follow_from_neighbours(open_page):
    graph = networkx.house_graph()
    explain(GraphSearch(graph, [3], 0.5), "lesson.html")
    page = open_page("lesson.html", 1280)
    page.click("#gate-player .forward")
    passed = page.locator("#gate-player .current:visible").count()
    assert passed > 1 and f"These {passed} gates" in page.inner_text("#sentence")
    derived = {
        float(angle)
        for angle in re.findall(
            r"\) = ([\d.]+)", page.locator("#prepare table").nth(1).inner_text()
        )
    }
    drawn = {
        float(angle)
        for angle in re.findall(r"Ry\(([\d.]+)\)", page.text_content("#prepare .circuit"))
    }
    assert len(derived) > 1 and derived <= drawn


def test_on_a_phone_the_torus_shows_its_mark_and_derives_its_shift(open_page):
    explain(GraphSearch(Torus(4, 4), [13]), "lesson.html")
    page = open_page("lesson.html", 390)
    mark = page.locator("#bar-picture rect[fill='#fdeec8']").bounding_box()
    assert 0 < mark["x"] < 390 - mark["width"]
    assert "Forward adds 1" in page.inner_text("#shift") and "best steps" in page.inner_text(
        "#device"
    )


@pytest.mark.parametrize(
    ("search", "name"),
    [
        (Search(4, 2, [1]), "x1"),
        (Search(5, 300, [], [77]), "y77"),
        (Search(8, 8, Oracle.from_formula("(a ^ b) & (b | c) & ~a & c")), "x6"),
        (GraphSearch(Torus(3, 3), [7]), "vertex 7"),
        (GraphSearch("hypercube:3", [5], negate="loops"), "vertex 5"),
        (
            GraphSearch(
                networkx.relabel_nodes(networkx.house_graph(), {3: 'O\'Hara "Jr"'}), 'O\'Hara "Jr"'
            ),
            'O\'Hara "Jr"',
        ),
    ],
)
def test_the_script_is_short_plain_qiskit_and_finds_the_mark(search, name, capsys):
    page = explain(search, script="search.py")
    program = Path("search.py").read_text()
    assert "lackwalk" not in program and len(program.splitlines()) < 150
    assert escape(program) in page
    found = runpy.run_path("search.py")["found"]
    assert capsys.readouterr().out.startswith(f"Found {name}, in")
    assert found[name] / 1000 == pytest.approx(best_peak(search).probability, abs=0.08)


def test_the_command_writes_a_script_that_runs_by_itself(cli):
    assert cli("explain --script search.py").code == 0
    printed = subprocess.run([sys.executable, "search.py"], capture_output=True, text=True).stdout
    assert printed.startswith("Found x1")
    cli("explain --script lesson.html").refused("--script", "overwrite")


def test_a_lesson_is_not_written_under_another_formats_name(cli):
    cli("explain -o lesson.pdf").refused("--output", "lesson.html")
    assert not Path("lesson.pdf").exists()


def numbers(page, selector):
    return page.eval_on_selector_all(f"{selector} data", "all => all.map((d) => Number(d.value))")


def test_the_weight_slider_shows_the_references_numbers(default_lesson, open_page):
    page = open_page("lesson.html", 1366, 768, unfold=False)
    assert "complete bipartite graph" in page.inner_text("#why")
    assert "matrix model" in page.inner_text("#weight-player")
    assert numbers(page, "#weight-caption") == pytest.approx([0.5, 0.5], abs=1e-3)
    page.focus("#weight")
    for notch in range(41):
        search = Search(1024, 1024, [0], l1=notch / 20, l2=0)
        for curve, problem in (("weighted", search), ("loopless", search.with_weights(0, 0))):
            shown = page.get_attribute(f"#{curve}-curve", "data-values").split(",")
            np.testing.assert_allclose(np.float64(shown), success_curve(problem, 100), atol=1e-9)
        peak = numbers(page, "#weight-caption")[0]
        assert peak == pytest.approx(best_peak(search).probability, abs=1e-9)
        page.keyboard.press("ArrowRight")


def test_the_rotation_follows_the_state_in_its_invariant_subspace(default_lesson, open_page):
    page = open_page("lesson.html", 390, unfold=False)
    small, pictures = subspace(Search(1024, 1024, [0])), set()
    page.fill("#weight", "10")
    page.focus("#rotation-step")
    page.keyboard.press("Home")
    for step in range(0, 101, 10):
        state = np.linalg.matrix_power(small.step, step) @ small.start
        on = dict(zip(small.basis, state, strict=True))
        success, *shares = numbers(page, "#rotation-caption")
        assert success == pytest.approx(on["aa"] ** 2 + on["ab"] ** 2, abs=1e-9)
        expected = [(on["bc"] + on["cb"]) ** 2 / 2, (on["ab"] - on["ba"]) ** 2 / 2, on["aa"] ** 2]
        assert shares == pytest.approx(expected, abs=1e-9) and sum(shares) > 0.99
        pictures.add(page.inner_html("#rotation-picture"))
        page.keyboard.press("PageUp")
    assert len(pictures) == 11


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (360, 640)])
def test_the_watched_probability_stays_on_the_screen(default_lesson, open_page, width, height):
    page = open_page("lesson.html", width, height, unfold=False)
    assert width < 1366 or page.evaluate("document.documentElement.scrollHeight") <= 8000
    page.focus("#search-cursor")
    for _ in range(int(page.get_attribute("#search-cursor", "max")) // 5):
        page.keyboard.press("PageUp")
        for part in ("#search-sentence", "#search-amplitudes tbody tr:last-child"):
            page.eval_on_selector(part, "part => part.scrollIntoView({block: 'center'})")
            box = page.locator("#search-player .watched").bounding_box()
            assert 0 <= box["y"] <= height - box["height"] and box["x"] + box["width"] <= width


@pytest.mark.parametrize(
    ("problem", "encoding", "size", "name"),
    [
        (lambda mark: Search(4, 2, [mark]), None, 4, "x{}"),
        (lambda mark: Search(2, 5, [], [mark]), "pair", 5, "y{}"),
        (lambda mark: GraphSearch(Torus(3, 3), [mark]), None, 9, "vertex {}"),
        (lambda mark: GraphSearch("hypercube:2", [mark], negate="loops"), None, 4, "vertex {}"),
    ],
)
def test_every_value_of_the_scripts_constant_gives_that_search(problem, encoding, size, name):
    explain(problem(1), steps=4, encoding=encoding, script="search.py")
    program = Path("search.py").read_text().replace("= 4, 1000", "= 4, 20000")
    assert program.count("MARKED = 1") == 1
    for mark in range(size):
        names = {}
        exec(program.replace("MARKED = 1", f"MARKED = {mark}"), names)
        share = names["found"][name.format(mark)] / 20000
        assert share == pytest.approx(success_probability(problem(mark), 4), abs=0.02)
    with pytest.raises(AssertionError, match="no such vertex"):
        exec(program.replace("MARKED = 1", f"MARKED = {size}"), {})


def test_every_command_that_a_lesson_prints_runs(cli):
    templates = Path(explain.__code__.co_filename).with_name("templates").glob("*.html")
    text = "".join(template.read_text(encoding="utf-8") for template in templates)
    lines = set(re.findall(r"<code>lackwalk (.*?)</code>", text))
    assert len(lines) >= 3
    for line in lines - {"explain --negate interpolated"}:  # That lesson has a test of its own.
        assert cli("", *shlex.split(html.unescape(line))).code == 0, line


def test_the_current_gate_of_a_long_circuit_stays_on_the_screen(open_page):
    explain(GraphSearch(networkx.house_graph(), [3]), "lesson.html")
    page = open_page("lesson.html", 1366, 768, unfold=False)
    page.focus("#search-cursor")
    for _ in range(int(page.get_attribute("#search-cursor", "max")) // 5):
        page.keyboard.press("PageUp")
        gate, controls, box = (
            page.locator(f"#search-player {part}:visible").last.bounding_box()
            for part in (".current", ".controls", ".circuit")
        )
        top, bottom = max(controls["y"] + controls["height"], box["y"]), box["y"] + box["height"]
        assert top - 1 <= gate["y"] <= min(768, bottom) - gate["height"] + 1


def test_after_going_back_the_sliders_and_their_numbers_agree(default_lesson, open_page):
    page = open_page("lesson.html", 1366, 768, unfold=False)
    page.fill("#weight", "20")
    page.fill("#slider", "6")
    page.goto("data:text/html,elsewhere")
    page.go_back()
    page.wait_for_timeout(100)
    assert f"weight {int(page.input_value('#weight')) / 20:.2f}" in page.inner_text(
        "#weight-caption"
    )
    assert ("Step 2" if page.input_value("#slider") == "6" else "start") in page.inner_text(
        "#caption"
    )


def test_a_torus_has_no_arc_across_its_picture_and_long_names_stay_apart(open_page):
    explain(GraphSearch(Torus(4, 4), [5]), "lesson.html")
    lengths = "all => all.map((arc) => arc.getTotalLength())"
    page = open_page("lesson.html", 1280)
    assert max(page.eval_on_selector_all("#arc-picture path", lengths)) < 290 / 4 / 2
    for names in (
        ["Department of A", "Department of B", "Department of C"],
        [f"{'a' * 12}{n}{'z' * 12}" for n in range(3)],
    ):
        explain(GraphSearch(networkx.path_graph(names), names[0]), "lesson.html")
        page = open_page("lesson.html", 1280)
        assert len(set(page.locator("#arc-picture text").all_text_contents())) == 3


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844)])
def test_no_control_moves_while_it_is_clicked(default_lesson, open_page, width, height):
    page = open_page("lesson.html", width, height)
    watch = """player => {
        window.moves = new Set();
        const parts = [...player.querySelectorAll("button, input")];
        const note = () => {
            const caption = player.querySelector(".caption");
            const boxes = parts.map((part) => part.getBoundingClientRect());
            const isCut = caption.scrollHeight > caption.clientHeight;
            moves.add(JSON.stringify([scrollY, boxes, isCut]));
        };
        player.addEventListener("click", note);
        return note();
    }"""
    for player in page.locator(".player:has(.forward)").all():
        slider, button = player.locator("input"), player.locator(".forward")
        slider.fill("0")
        # Low on the screen, the current gate is out of sight, which must not scroll the page.
        button.evaluate("button => button.scrollIntoView({block: 'end'})")
        box, clicks = button.bounding_box(), min(int(slider.get_attribute("max")), 80)
        player.evaluate(watch)
        for _ in range(clicks):
            page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        (layout,) = page.evaluate("[...moves]")
        assert int(slider.input_value()) == clicks and layout.endswith("false]")


def test_long_names_hide_neither_the_values_nor_a_loop(open_page):
    names = [f"The department of {topic}" for topic in ("algebra", "botany", "chemistry", "drama")]
    explain(GraphSearch(networkx.cycle_graph(names), names[:2]), "lesson.html", short=True)
    for width in (1366, 360):
        page = open_page("lesson.html", width)
        page.fill("#search-cursor", page.get_attribute("#search-cursor", "max"))
        frame = page.locator("#search-player .scroll")
        assert frame.evaluate("frame => frame.scrollWidth <= frame.clientWidth")
    boxes = "all => all.map((each) => each.getBoundingClientRect().toJSON())"
    (picture,), loops, labels = (
        page.eval_on_selector_all(f"#arc-picture {part}", boxes) for part in ("", ".loop", "text")
    )
    assert len(loops) == len(labels) == 4
    for box in loops + labels:
        assert picture["left"] < box["left"] and box["right"] < picture["right"]
        assert picture["top"] < box["top"] and box["bottom"] < picture["bottom"]
    for loop, label in zip(loops, labels, strict=True):
        assert loop["bottom"] <= label["top"] + 2 or label["bottom"] <= loop["top"] + 2
