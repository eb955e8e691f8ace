"""Runs the code in the README, the docs and the notebooks."""

import io
import re
import shlex
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from lackwalk.cli.main import COMMANDS
from tests.support.problems import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOKS = sorted((ROOT / "docs" / "tutorials").glob("*.ipynb"))


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_code_runs_and_prints_what_it_shows(page, cli, ibm, braket, monkeypatch):
    names = {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text_of(page), re.S | re.M):
        if language == "python":
            exec(block, names)
        elif language == "json":
            Path("counts.json").write_text(block)
        elif language == "console":
            line, _, shown = block.partition("\n")
            assert cli("", *shlex.split(line)[2:]).out == shown
        for line in block.splitlines():
            if language == "sh" and line.startswith("lackwalk "):
                monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
                result = cli("", *shlex.split(line, comments=True)[1:])
                assert result.code == 0, (line, result.err)
    for link in re.findall(r"\]\((?!http)([^)#]+)", text_of(page)):
        assert (page.parent / link).exists(), link


def test_the_command_reference_names_every_option(cli):
    reference = text_of(ROOT / "docs" / "commands.md")
    for command in COMMANDS:
        options = set(
            re.findall(r"^  (?:-\w, )?(--[\w-]+)", cli(f"{command.__name__} --help").out, re.M)
        )
        assert f"`{command.__name__}" in reference
        assert [option for option in options if f"`{option}" not in reference] == []


def test_the_api_reference_names_everything_public():
    import lackwalk

    reference = text_of(ROOT / "docs" / "api.md")
    packages = ("backends", "encodings", "graphs", "reference", "study", "teach", "validate")
    for module in (lackwalk, *(getattr(lackwalk, name) for name in packages)):
        assert [name for name in module.__all__ if f"`{name}" not in reference] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_holds_no_outputs(path):
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    NotebookClient(notebook, timeout=300).execute()
