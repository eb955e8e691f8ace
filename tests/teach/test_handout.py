"""The lesson on paper, as a real browser prints it."""

import io
import re

import numpy as np
import pytest
from pypdf import PdfReader

HADAMARD = "--graph cycle:32 --coin hadamard --coin-state 1,i --start-at 0"


@pytest.mark.parametrize(("options", "wire"), [("", "index_x[1]"), (HADAMARD, "vertex[4]")])
def test_a_pdf_has_the_program_and_the_names_of_the_wires(cli, open_page, options, wire):
    assert cli(f"explain {options}").code == 0
    page = open_page("lesson.html", 1900, unfold=False)
    pages = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    text = "\n".join(each.extract_text() for each in pages)
    assert float(pages[0].mediabox.width) == pytest.approx(595, abs=1)  # A4.
    assert "AerSimulator(fusion_enable=False)" in text and "Open all" not in text
    assert len(re.findall(rf"^{re.escape(wire)}", text, re.M)) > 2 and len(pages) <= 6
    assert page.locator(".fold[open]").count() == 0  # The screen is as it was.


def test_the_first_chart_is_printed_whole_and_with_its_peak(default_lesson, open_page):
    page = open_page("lesson.html", 1900, unfold=False)
    first = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages[0].extract_text()
    assert "the peak is 1.000 at step 71" in first and re.search(r"75\s*100", first)
    assert page.input_value("#weight") == "0"


def test_one_control_opens_every_fold_and_closes_them_again(default_lesson, open_page):
    page = open_page("lesson.html", 390, unfold=False)
    page.click("#open-all")
    assert page.locator("details:not([open])").count() == 0
    page.click("text=Close all")
    assert page.locator("details[open]").count() == 0


def test_a_large_handout_is_legible_and_wastes_no_page(cli, open_page):
    assert cli("explain --graph torus:6x6 --marked 7").code == 0
    page = open_page("lesson.html", 1366, unfold=False)
    sizes, texts = [], []

    def note(text, outer, inner, _, size):
        scale = np.hypot(*outer[:2]) * np.hypot(*inner[:2])
        sizes.extend([size * scale] * bool(text.strip()))

    for each in PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages:
        texts.append(each.extract_text(visitor_text=note))
    assert min(sizes) > 5 and len(texts[-1]) > 40
    assert len(texts) <= 8
