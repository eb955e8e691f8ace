import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from lackwalk import Search
from lackwalk.teach import explain

NOTHING_CLIPPED = (
    "[...document.querySelectorAll('.circuit')].every((c) => c.scrollWidth <= c.clientWidth)"
)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-first-run",
]


@pytest.fixture(scope="session")
def default_page():
    return explain(Search(4, 2, [1]))


@pytest.fixture
def default_lesson(default_page):
    """Write lesson.html as the command does with no options, but build it only once."""
    Path("lesson.html").write_text(default_page, encoding="utf-8")


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("LACKWALK_TEST_BROWSER"):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def open_page(browser):
    trouble = []

    def load(path, width, height=640, unfold=True):
        address = Path(path).resolve().as_uri()
        page = browser.new_page(viewport={"width": width, "height": height})
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on(
            "request",
            lambda r: r.url == address or r.url.startswith("data:") or trouble.append(r.url),
        )
        page.goto(address)
        if unfold:
            page.eval_on_selector_all(".fold, .error", "all => all.map((d) => d.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        sections = page.eval_on_selector_all("section", "all => all.map((s) => s.id)")
        links = page.eval_on_selector_all("nav a", "all => all.map((a) => a.hash.slice(1))")
        assert sections == links and len(sections) > 3
        titles = page.locator("nav a").all_inner_texts()
        assert titles == page.locator("h2").all_inner_texts()
        assert all(title.startswith(f"{place}. ") for place, title in enumerate(titles, 1))
        assert "NaN" not in page.inner_html("main")
        assert width < 1280 or page.evaluate(NOTHING_CLIPPED)
        return page

    yield load
    for context in browser.contexts:
        context.close()
    assert trouble == []
