"""Adds to the pages what is generated from the code, so that their sources stay plain Markdown.

- An index page gets a table of contents from the links that begin its list items.
- A drawing that ``lackwalk draw`` prints is replaced by the picture that the command saves.
- The command reference gets a section for each command, with a link to its guide.
- A class gets a link to its guide.
- The report on the first page is what its command prints.
- A tutorial gets links that download its notebook, with its solutions and without.
"""

import io
import os
import re
import shlex
from base64 import b64encode
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import nbformat
import typer
from sphinx.application import Sphinx

from lackwalk.cli.help import under_headings
from lackwalk.cli.main import app as command_line
from lackwalk.cli.main import execute

_LISTED_PAGE = re.compile(r"^(?:-|\d+\.) \[[^\]]+\]\(([\w/-]+)\.(?:md|ipynb)\)", re.M)
_DRAWING = re.compile(r"^```console\n\$ lackwalk (draw [^\n]*)\n.*?^```$", re.M | re.S)
_REPORT = re.compile(r"^```console\n\$ lackwalk (run [^\n]*)\n.*?^```$", re.M | re.S)
_COMMANDS = "<!-- The built site has a section for each command here. -->"
_GUIDES = {
    "simulate": ["run"],
    "oracles": ["solve"],
    "plan": ["plan", "sweep"],
    "validate": ["validate"],
    "../reference/performance": ["cost"],
    "../explanation/paper": ["figures"],
    "teach": ["draw", "explain"],
    "submit": ["submit", "fetch", "cancel"],
    "exchange": ["export", "decode"],
}
_CLASS_GUIDES = {
    "explanation/walk": "Search Peak Subspace MatrixFreeWalk",
    "explanation/encodings": "Encoding Outcome",
    "how-to/simulate": "Result",
    "how-to/plan": "Plan UnknownMarks Sweep",
    "how-to/oracles": "Oracle",
    "how-to/graphs": "GraphSearch Cycle Torus Hypercube Complete CompleteBipartite Grid Path",
    "how-to/coins": "ByVertex ByStep ArcMatrices GraphWalk",
    "how-to/continuous": "ContinuousWalk ContinuousPlan",
    "how-to/building-blocks": "Walk",
    "how-to/validate": "Report Check Marks",
    "how-to/noise": "Detection",
    "how-to/submit": "Submission Record Scan",
    "how-to/exchange": "Compiled",
}


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _complete_page)
    app.connect("html-page-context", _offer_notebook)
    app.connect("autodoc-process-docstring", _link_guide, priority=400)  # Before Napoleon.
    return {"parallel_read_safe": True}


def _complete_page(app: Sphinx, page: str, source: list[str]) -> None:
    text = _DRAWING.sub(lambda found: _picture(app, page, found[1]), source[0])
    text = _REPORT.sub(_report, text)
    if _COMMANDS in text:
        text = text.replace(_COMMANDS, _command_sections())
    if Path(page).name == "index":
        text += "\n".join(["\n```{toctree}", ":hidden:", *_LISTED_PAGE.findall(text), "```"])
    source[0] = text


def _link_guide(app: Sphinx, what: str, name: str, _: object, __: object, lines: list[str]) -> None:
    if what == "class":
        short = name.rpartition(".")[2]
        (guide,) = (page for page, names in _CLASS_GUIDES.items() if short in names.split())
        after_summary = lines.index("")
        lines[after_summary:after_summary] = ["", f"Its guide is :doc:`/{guide}`."]


def _offer_notebook(app: Sphinx, page: str, template: str, context: dict, doctree: object) -> None:
    if context.get("page_source_suffix") == ".ipynb":
        # A browser shows a local file in place of saving it, so the link holds the notebook itself.
        source = Path(app.srcdir, f"{page}.ipynb")
        copies = {
            "this notebook": (source.name, source.read_bytes()),
            "a student's copy, without the solutions": (
                f"{source.stem}-student.ipynb",
                student_copy(source).encode(),
            ),
        }
        links = (
            f'<a href="data:application/x-ipynb+json;base64,{b64encode(data).decode()}" '
            f'download="{name}">{what}</a>'
            for what, (name, data) in copies.items()
        )
        offer = f"</h1><p>Download {', or '.join(links)}.</p>"
        context["body"] = context["body"].replace("</h1>", offer, 1)


def student_copy(source: Path) -> str:
    """Return a notebook up to its heading "Solutions", with no word of what follows it."""
    notebook = nbformat.read(source, 4)
    for place, cell in enumerate(notebook.cells):
        before, heading, _ = cell.source.partition("## Solutions")
        cell.source = re.sub(r" ?Solutions are at the end\.", "", before).rstrip()
        if heading:
            del notebook.cells[place + bool(cell.source) :]
            return nbformat.writes(notebook)
    raise ValueError(f"{source.name} has no heading 'Solutions'")


def _report(found: re.Match[str]) -> str:
    with redirect_stdout(said := io.StringIO()):
        if execute(shlex.split(found[1])):
            raise RuntimeError(f"lackwalk {found[1]} failed")
    return f"```console\n$ lackwalk {found[1]}\n{said.getvalue()}```"


def _picture(app: Sphinx, page: str, arguments: str) -> str:
    path = Path(app.doctreedir, "drawings", re.sub(r"\W+", "-", arguments) + ".svg")
    path.parent.mkdir(parents=True, exist_ok=True)
    with redirect_stdout(said := io.StringIO()), redirect_stderr(said):
        if execute([*shlex.split(arguments), "-o", str(path)]):
            raise RuntimeError(f"lackwalk {arguments} failed: {said.getvalue()}")
    link = Path(os.path.relpath(path, Path(app.srcdir, page).parent)).as_posix()
    picture = f"```{{container}} drawing\n![The circuit that this command draws]({link})\n```"
    return f"```sh\nlackwalk {arguments}\n```\n\n{picture}"


def _command_sections() -> str:
    lines = []
    for name, command in typer.main.get_command(command_line).commands.items():
        description, _, examples = command.help.partition("\b")
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        usage = " ".join(["lackwalk", name, *(each.metavar or each.name for each in arguments)])
        (guide,) = (page for page, commands in _GUIDES.items() if name in commands)
        lines += [f"(command-{name})=", f"## `{usage}`", "", _as_text(description), ""]
        lines += [f"Its guide is [](../how-to/{guide}.md).", ""]
        if typed := re.findall(r"^\s*(lackwalk .*)", examples, re.M):
            lines += ["```sh", *typed, "```", ""]
        lines += ["| Option | Meaning |", "|---|---|"]
        for heading, options in under_headings(command.params).items():
            lines.append(f"| **{heading}** | |")
            for option in options:
                words = [] if option in arguments else [", ".join(option.opts)]
                spelling = " ".join([*words, option.metavar or ""]).strip().replace("|", r"\|")
                lines.append(f"| `{spelling}` | {_as_text(option.help or '')} |")
        lines.append("")
    return "\n".join(lines)


def _as_text(help_text: str) -> str:
    """Keep Markdown from reading anything into a help text."""
    return re.sub(r"([*_|<>$~\[\]\\-])", r"\\\1", help_text.strip())
