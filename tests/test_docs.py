"""Runs the code in the README, the docs and the notebooks."""

import io
import re
import shlex
import shutil
import subprocess
import sys
from base64 import b64decode
from contextlib import redirect_stdout
from importlib import metadata
from pathlib import Path

import nbformat
import pytest
from fontTools.ttLib import TTFont
from nbclient import NotebookClient

from lackwalk import __version__
from lackwalk.cli.main import COMMANDS
from tests.support.problems import ROOT

PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(page for page in (ROOT / "docs").rglob("*.md") if "_build" not in page.parts),
]
NOTEBOOKS = sorted((ROOT / "docs" / "tutorials").glob("*.ipynb"))


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search(r"^```[a-z]", text_of(page), re.M)], ids=name_of
)
def test_a_pages_code_runs_and_prints_what_it_shows(page, cli, ibm, braket, monkeypatch, tmp_path):
    """Each block runs alone, in an empty folder, as it would if it were copied."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", text_of(page), re.S | re.M)
    for number, (language, block) in enumerate(blocks):
        (folder := tmp_path / str(number)).mkdir()
        monkeypatch.chdir(folder)
        for name, text in re.findall(r" as `(\S+)`:\n\n```text\n(.*?)```", text_of(page), re.S):
            Path(name).write_text(text)
        if language == "python":
            check_python(block)
        elif language == "console":
            line, _, shown = block.partition("\n")
            assert cli("", *shlex.split(line)[2:]).out == shown
        for line in block.splitlines() if language == "sh" else ():
            if line.startswith("echo "):
                _, text, _, path = shlex.split(line)
                Path(path).write_text(text)
            elif line.startswith("lackwalk "):
                monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
                result = cli("", *shlex.split(line, comments=True)[1:])
                assert result.code == 0, (line, result.err)


def check_python(block):
    """It prints or saves something, and a comment after a print is what that prints."""
    with redirect_stdout(printed := io.StringIO()):
        exec(block, {})
    assert printed.getvalue().strip() or any(Path().glob("*.png")), block
    for claim in re.findall(r"^ *print\(.*\)  # (.*)", block, re.M):
        assert claim in printed.getvalue().splitlines(), (claim, printed.getvalue())


@pytest.mark.parametrize("page", sorted(ROOT.glob("*.md")), ids=name_of)
def test_the_links_of_a_page_outside_the_site_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)", text_of(page)):
        assert (page.parent / link).exists(), link


def test_the_site_links_names_brings_its_font_and_fails_on_dead_links():
    shutil.copytree(ROOT / "docs", "site", ignore=shutil.ignore_patterns("_build"))
    with Path("site/reference/formats.md").open("a") as page:
        page.write(
            "\n$\\nonsense$, [a heading](limits.md#absent-heading), [a page](absent-page.md)\n"
        )
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-D", "nb_execution_mode=off"]
    done = subprocess.run([*command, "site", "built"], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("WARNING") == 3
    assert all(cause in done.stderr for cause in ("absent-heading", "absent-page", "nonsense"))

    page = text_of(Path("built/explanation/walk.html"))
    assert "<msqrt>" in page and not re.search(r'<(script|link)[^>]*"https?:', page)
    (font,) = re.findall(r'url\("(.*)"\)', text_of(Path("built/_static/manual.css")))
    assert "MATH" in TTFont(Path("built/_static", font))

    commands = text_of(Path("built/reference/commands.html"))
    assert all(f'id="command-{command.__name__}"' in commands for command in COMMANDS)
    assert commands.count("Its guide is") == len(COMMANDS) and "--twirling" in commands
    assert "lackwalk.html#lackwalk.GraphSearch" in text_of(Path("built/how-to/graphs.html"))
    entries = text_of(Path("built/reference/api/lackwalk.html"))
    assert 'href="#lackwalk.ByVertex"' in entries and "get_history" not in entries
    assert entries.count("Its guide is") == 8 and entries.count(">Attributes<") >= 6
    guide = text_of(Path("built/how-to/submit.html"))
    assert "#command-fetch" in guide and "#lackwalk.backends.fetch" not in guide
    assert "#lackwalk.backends.prepare_job" in guide
    for notebook in NOTEBOOKS:
        tutorial = Path("built/tutorials", notebook.stem + ".html")
        found, student = re.findall(
            r'href="data:[^,]*,([^"]*)" download="(.*?)"', text_of(tutorial)
        )
        assert (b64decode(found[0]), found[1]) == (notebook.read_bytes(), notebook.name)
        whole, handed_out = nbformat.read(notebook, 4), nbformat.reads(b64decode(student[0]), 4)
        text = "\n".join(cell.source for cell in handed_out.cells)
        assert "## Exercise" in text and "Solutions" not in text and "**1.**" not in text
        code = [
            [c.source.rstrip() for c in n.cells if c.cell_type == "code"]
            for n in (whole, handed_out)
        ]
        assert code[1] == code[0][: len(code[1])] != code[0]
    for guide, attribute in [("coins", "mean_position"), ("noise", "noise_floor_fidelity")]:
        link = rf'href="[^"]*#lackwalk.Result[^>]*><code[^>]*><span class="pre">{attribute}<'
        assert re.search(link, text_of(Path(f"built/how-to/{guide}.html")))


def test_the_version_is_defined_once_and_shown(cli):
    assert cli("--version").out == f"lackwalk {__version__}\n"
    assert metadata.version("lackwalk") == __version__
    cli("export --n1 2 --n2 2 --marked-x 1 -o search.qasm")
    assert f"lackwalk {__version__}" in Path("search.qasm").read_text()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_holds_no_outputs(path):
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    NotebookClient(notebook, timeout=300).execute()
