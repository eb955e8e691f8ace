"""A lesson on one instance, as a single HTML file that needs no network."""

from __future__ import annotations

import re
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from lackwalk.circuits.choosing import encode
from lackwalk.circuits.walk import Walk
from lackwalk.defaults.evolution import Evolution
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import counted, probability
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.problems.base import Problem, not_a_problem
from lackwalk.reference.peak import MAX_STEPS
from lackwalk.teach.drawing import MOST_GATES
from lackwalk.teach.page import Page
from lackwalk.teach.script import script as plain_script
from lackwalk.teach.search_page import SearchPage
from lackwalk.teach.spreading_page import SpreadingPage, default_steps
from lackwalk.teach.subjects import subject_of

_OTHER_FORMATS = ("pdf", "png", "svg", "jpg", "jpeg", "docx", "pptx", "odt", "tex", "md", "ipynb")


def explain(
    search: Problem,
    path: files.PathLike | None = None,
    steps: int | None = None,
    *,
    encoding: str | None = None,
    script: files.PathLike | None = None,
    short: bool = False,
    progress: Progress = silent,
) -> str:
    """Build an interactive lesson on a walk, as one HTML page that works offline and in print.

    A search with Grover's coin gets the whole lesson. The interpolated search gets a further
    section, on where the ordinary oracle traps amplitude. A
    :class:`~lackwalk.GraphSearch` with no marks gets a short one on how the walker spreads.

    Args:
        search: The problem whose gates the lesson explains.
        path: A file to write the page to.
        steps: The step count. By default, the peak, or with no marks enough to show the spread.
        encoding: By default, the one whose gates are easiest to read. On a small complete bipartite
            graph it is ``edge``, which holds every arc, and on a network ``pair``.
        script: A file for the program in plain Qiskit that the lesson ends on.
        short: Keep only the idea, the blocks, the search and the program, to fit one class.
        progress: Is called with the parts done and the parts in all.

    Returns:
        The page's HTML.

    Raises:
        ValueError: If the walk has no lesson, which names the argument that makes it so. That is a
            search with another coin, shift or coin state, with the coin -I or on a directed graph;
            the ramp; the encodings ``packed`` and ``one-hot``;
            a coin that changes from step to step; or a continuous-time walk.

    Example:
        >>> explain(Search(2, 2, marked_x=[1]), "lesson.html").startswith("<!DOCTYPE html>")
        True
    """
    if not isinstance(search, Problem):
        raise not_a_problem(search)
    subject = subject_of(search)
    search.check_reference()
    encoded = encode(search, subject.default_encoding if encoding is None else encoding)
    subject.check_has_lesson(encoded)
    if path is not None:
        if Path(path).suffix.lower()[1:] in _OTHER_FORMATS:
            raise InputError(
                "output",
                f"a lesson is an interactive HTML page, so name it {Path(path).stem}.html; "
                "a browser can print it to PDF",
            )
        files.check_writable("output", path)
    if steps is None and subject.gets_spreading_lesson:
        steps = default_steps(search.sizes[0])
    walk = Walk.encoded(encoded)
    evolution = Evolution.of(search, steps)
    steps, notes = evolution.steps, evolution.notes
    inputs.whole_number("steps", steps, high=MAX_STEPS)
    program = None if script is None else _program(walk, steps, script, path)
    page = (SpreadingPage if subject.gets_spreading_lesson else SearchPage)(
        walk, steps, bool(short)
    )
    html = _rendered(page, notes, progress)
    if path is not None:
        files.write(path, html)
    if script is not None and program is not None:
        files.write(script, program)
    return html


def _program(walk: Walk, steps: int, path: files.PathLike, lesson: files.PathLike | None) -> str:
    files.check_writable("script", path)
    if lesson is not None and Path(lesson).resolve() == Path(path).resolve():
        raise InputError("script", "it would overwrite the lesson's own file")
    if (program := plain_script(walk, steps, MOST_GATES)) is None:
        raise InputError(
            "script",
            f"a block has over {MOST_GATES:,} plain gates; take a smaller graph, or use export",
        )
    return program


def _rendered(page: Page, notes: list[str], progress: Progress) -> str:
    templates = Environment(
        loader=PackageLoader("lackwalk.teach"), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {"probability": probability, "counted": counted, "short": "{:.4g}".format}
    templates.filters["grouped"] = "{:,}".format
    templates.tests["with_numbers"] = re.compile(r"^ +qc\.\w+\((?:\w+\()?-?\d+\.\d", re.M).search
    walk = page.walk
    shared: dict[str, object] = {
        "search": walk.search,
        "walk": walk,
        "encoding": walk.encoding,
        "steps": page.steps,
    }
    shared |= {"graph_name": page.subject.graph_name, "edges": page.subject.weighted_edges()}
    templates.globals["short"] = page.short  # Imported macros see only the globals.
    return templates.get_template(page.template).render(
        page.content(progress), **shared, notes=notes, left_out=page.left_out
    )
