"""Redraws the pictures in docs/images that the README and the manual show. It needs Chromium."""

import shutil
import tempfile
from pathlib import Path

import networkx
from playwright.sync_api import sync_playwright

from lackwalk import GraphSearch, run
from lackwalk.cli.main import execute

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PLOTS = {
    "first-search.png": "run --n1 1000 --n2 800 --marked-x 5,321,870 --start stationary "
    "--steps 80 --curve",
    "hadamard-walk.png": "run --graph cycle:128 --coin hadamard --coin-state 1,i --start-at 64 "
    "--steps 60 --curve",
}

for name, line in PLOTS.items():
    assert execute([*line.split(), "--plot", str(IMAGES / name)]) == 0

myriel = GraphSearch(networkx.les_miserables_graph(), ["Myriel"])
run(myriel).figure().savefig(IMAGES / "les-miserables.png", dpi=80)

medici = GraphSearch(networkx.florentine_families_graph(), start_at="Medici")
noisy = run(medici, 7, backend="fake_boston", shots=20_000, seed=1)
noisy.figure().savefig(IMAGES / "one-hot.png", dpi=90)

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    lesson = Path(folder, "lesson.html")
    assert execute(["explain", "-o", str(lesson)]) == 0
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1000, "height": 800})
    page.goto(lesson.as_uri())
    page.fill("#weight", "10")  # The best weight.
    top, bottom = (page.locator(part).bounding_box() for part in ("#why", "#rotation-player"))
    height = bottom["y"] + bottom["height"] - top["y"] + 10
    area = {"x": 0, "y": top["y"] + 2, "width": 1000, "height": height}
    page.screenshot(path=IMAGES / "lesson.png", clip=area, full_page=True)
