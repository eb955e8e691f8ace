"""``explain`` and ``draw``."""

import shutil
import sys
from typing import Annotated

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.problem import ProblemOptions, takes_problem


@takes_problem
def explain(
    problem: ProblemOptions,
    steps: o.Steps = None,
    encoding: o.Encoding = None,
    path: Annotated[
        o.Text,
        o.text("--output", "-o", metavar="FILE", help="The HTML file. Default: lesson.html."),
    ] = "lesson.html",
) -> None:
    """Build a lesson on an instance, as one offline HTML file.

    With no sizes it is K(4,2) with one mark. A small graph is shown in the edge encoding.

    \b
    Example:
      lackwalk explain -o lesson.html
    """
    search = problem.search_or_example()
    from lackwalk.teach import explain as build_lesson

    with output.progress_bar("Building") as progress:
        build_lesson(search, path, steps, encoding=encoding, progress=progress)
    print(f"Wrote {path}. Open it in a browser.")


@takes_problem
def draw(
    problem: ProblemOptions,
    steps: o.Steps = None,
    encoding: o.Encoding = None,
    ancillas: o.Ancillas = None,
    block: Annotated[
        o.Text,
        o.text(
            "--block",
            metavar="NAME",
            help="start, oracle, coin, shift, step (default), search, or a part of the search: "
            "opening, paired_x, paired_y or closing.",
        ),
    ] = "step",
    path: Annotated[
        o.Text, o.text("--output", "-o", metavar="FILE", help="Save as .svg, .png or .pdf instead.")
    ] = None,
) -> None:
    """Print a block's circuit, or save it as a picture.

    With no sizes it is K(4,2) with one mark.

    \b
    Example:
      lackwalk draw --n1 4 --n2 4 --marked-x 2 --block coin
    """
    search = problem.search_or_example()
    from lackwalk.circuits.walk import Walk
    from lackwalk.plots.canvas import check_picture_path
    from lackwalk.teach import drawing

    walk = Walk(search, **o.given(encoding=encoding, ancillas=ancillas))
    if path is None:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        text = drawing.block_circuit(walk, block, steps).draw("text", fold=width, idle_wires=True)
        output.print_drawing("\n".join(line.rstrip() for line in text.lines()))
    else:
        drawing.draw(walk, block, check_picture_path("output", path), steps=steps)
        print(f"Wrote {path}")
