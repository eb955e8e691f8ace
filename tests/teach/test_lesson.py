import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from lackwalk import Search
from lackwalk.reference import success_probability
from lackwalk.teach import explain

SECTIONS = ["graph", "arcs", "start", "oracle", "coin", "shift", "step", "search", "cost"]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-first-run",
]


@pytest.fixture
def open_page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("LACKWALK_TEST_BROWSER"):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        trouble = []

        def load(path, width):
            address = Path(path).resolve().as_uri()
            page = browser.new_page(viewport={"width": width, "height": 800})
            page.on("pageerror", lambda error: trouble.append(error))
            page.on("console", lambda message: trouble.append(message.text))
            page.on(
                "request",
                lambda r: r.url == address or r.url.startswith("data:") or trouble.append(r.url),
            )
            page.goto(address)
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
            assert page.eval_on_selector_all("section", "all => all.map((s) => s.id)") == SECTIONS
            return page

        yield load
        assert trouble == []


def test_the_default_lesson_works_by_keyboard_at_both_widths(cli, open_page):
    assert cli("explain -o lesson.html").code == 0
    for width in (1280, 360):
        page = open_page("lesson.html", width)
        errors = page.locator(".error strong").all_inner_texts()
        assert len(errors) == 5 and max(map(float, errors)) < 1e-10
        page.focus("#slider")
        pictures = {page.inner_html("#arc-picture")}
        for operator in ("oracle Q", "coin C", "shift S"):
            page.keyboard.press("ArrowRight")
            assert f"Step 1, after the {operator}" in page.inner_text("#caption")
            pictures.add(page.inner_html("#arc-picture"))
        assert len(pictures) > 2
        page.keyboard.press("PageUp")
        page.keyboard.press("PageUp")
        assert f"{success_probability(Search(4, 2, [1]), 3):.4f}" in page.inner_text("#caption")


@pytest.mark.parametrize(
    ("search", "slider", "left_out"),
    [
        (Search(500, 1500, [3], [7], 1, 2), 1, "the matrices"),
        (Search(2**40, 2**40, [1]), 0, "the slider"),
    ],
)
def test_a_big_instance_gets_the_parts_that_scale(open_page, search, slider, left_out):
    explain(search, "lesson.html")
    page = open_page("lesson.html", 360)
    assert left_out in page.inner_text(".notice")
    assert page.locator("#slider").count() == slider and "NaN" not in page.inner_html(
        ".player, #search"
    )
