"""``explain`` and ``draw``."""

import shutil
import sys
from typing import Annotated

from typer import Option

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.groups import (
    CircuitOptions,
    with_groups,
)
from lackwalk.cli.problem import ProblemOptions


@with_groups
def explain(
    problem: ProblemOptions,
    steps: o.Steps = None,
    encoding: o.Encoding = None,
    path: Annotated[
        o.Text,
        o.text("--output", "-o", metavar="FILE", help="The HTML file. Default: lesson.html."),
    ] = "lesson.html",
    script: Annotated[
        o.Text,
        o.text("--script", metavar="FILE", help="Also write the search as a plain Qiskit program."),
    ] = None,
    short: Annotated[
        bool,
        Option("--short", help="Keep only the idea, the three blocks, the search and the program."),
    ] = False,
) -> None:
    """Build a lesson on an instance, as one offline HTML file.

    With no graph it is K(4,2) with one mark, or with --negate interpolated a small network with a
    hub. A small complete bipartite graph is shown in the edge encoding, which holds every arc,
    unlike the leaner one that run and draw choose.
    A --graph with no marks gets a short lesson on how the walker spreads, with any --coin that
    stays the same from step to step.

    A search has no lesson with --coin, --shift, --coin-state, a file for --start, complex
    amplitudes in --start-at, --negate skw or --directed, or in the encoding direction on a grid
    or a network. Nor have the ramp, the encodings packed and one-hot, or --continuous.

    \b
    Examples:
      lackwalk explain --short -o lesson.html
      lackwalk explain --negate interpolated -o hub.html
      lackwalk explain --graph cycle:64 --coin hadamard --coin-state 1,i --start-at 0 -o line.html
    """
    search = problem.search_or_example()
    from lackwalk.teach import explain as build_lesson

    with output.progress_bar("Building") as progress:
        build_lesson(
            search, path, steps, encoding=encoding, script=script, short=short, progress=progress
        )
    print(f"Wrote {path}. Open it in a browser.")
    if script is not None:
        print(f"Wrote {script}. Run it with Python.")


@with_groups
def draw(
    problem: ProblemOptions,
    options: CircuitOptions,
    block: Annotated[
        o.Text,
        o.text(
            "--block",
            metavar="NAME",
            help="prepare, start, oracle, coin, shift, step (default), period, search, or a part "
            "of the search: opening, paired_x, paired_y, fourier_start, fourier_step or closing. "
            "With --continuous, hop or evolution in place of coin and shift.",
        ),
    ] = "step",
    compiled: Annotated[
        bool, Option("--compiled", help="Show the gates that run, not the textbook ones.")
    ] = False,
    path: Annotated[
        o.Text, o.text("--output", "-o", metavar="FILE", help="Save as .svg, .png, .pdf or .tex.")
    ] = None,
) -> None:
    """Print a block's circuit, or save it as a picture.

    With no graph it is K(4,2) with one mark.

    \b
    Example:
      lackwalk draw --n1 4 --n2 4 --marked-x 2 --block coin
    """
    search = problem.search_or_example()
    from lackwalk.circuits.choosing import evolution_in
    from lackwalk.circuits.walk import Walk
    from lackwalk.teach import drawing
    from lackwalk.teach.subjects import lesson_encoding

    walk = Walk(
        evolution_in(search, options.encoding or "auto", options.steps).search,
        **o.given(encoding=options.encoding, ancillas=options.ancillas),
    )
    if path is None:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        circuit = drawing.block_circuit(walk, block, options.steps, logical=not compiled)
        text = circuit.draw("text", fold=width, idle_wires=True)
        output.print_drawing("\n".join(line.rstrip() for line in text.lines()))
    else:
        drawing.draw(walk, block, path, steps=options.steps, logical=not compiled)
        print(f"Wrote {path}")
    if options.encoding is None and (taught := lesson_encoding(search)) not in (
        None,
        walk.encoding.name,
    ):
        print(
            f"note: this is {walk.encoding.name}, the encoding that run uses. The lesson "
            f"of explain uses {taught}, whose gates are easier to read.",
            file=sys.stderr,
        )
