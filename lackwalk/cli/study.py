"""``plan``, ``sweep`` and ``figures``."""

import os
from typing import Annotated

from typer import Option

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.groups import (
    EncodingOptions,
    ReportOptions,
    SimulationOptions,
    with_groups,
)
from lackwalk.cli.problem import ProblemOptions
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError

_GRID = "first:last:count, or a list such as 0,0.5,2. Default: the paper's weight."


@with_groups
def plan(
    problem: ProblemOptions,
    report: ReportOptions,
    tune: o.Tune = None,
    curve: o.Curve = False,
    unknown_marks: Annotated[
        bool, Option("--unknown-marks", help="Also plan for as many marks placed anywhere.")
    ] = False,
    encoding: Annotated[
        o.Text,
        o.text("--encoding", metavar="NAME", help="Also count the circuit's qubits and gates."),
    ] = None,
) -> None:
    """Say which weights and how many steps to use.

    No circuit runs. The total runtime is steps / success: the expected steps, restarts included.
    --curve and --plot look past the chosen step, and mark it.

    \b
    Examples:
      lackwalk plan --n1 1e12 --n2 1e12 --marked-x 7
      lackwalk plan --n1 500 --n2 1500 --marked-x 0-4 --marked-y 0-1 --tune runtime
    """
    search = problem.search()
    from lackwalk.study.planning import plan as make_plan

    with output.progress_bar("Planning"):
        found = make_plan(
            search,
            tune=tune,
            hold=problem.given_weights,
            unknown_marks=unknown_marks,
            encoding=encoding,
        )
    if report.as_json:
        output.print_json(found.to_dict() | (found.curve_dict() if curve else {}))
    else:
        print(*dict.fromkeys(map(str, (found.search, found, found.advice))), sep="\n\n")
        if found.circuit:
            print(f"\n{found.circuit}")
    if curve and not report.as_json:
        print("\n" + found.curve_table())
    output.save_picture(found.figure, report)


@with_groups
def sweep(
    problem: ProblemOptions,
    qubits: EncodingOptions,
    simulation: SimulationOptions,
    l1: Annotated[
        o.Text, o.text("--l1", metavar="GRID", help=f"Loop weights in X: {_GRID}")
    ] = None,
    l2: Annotated[o.Text, o.text("--l2", metavar="GRID", help="Loop weights in Y.")] = None,
    factor: Annotated[
        o.Text,
        o.text("--factor", metavar="GRID", help="Factors on --graph's weights. Default: 0:4:41."),
    ] = None,
    gamma: Annotated[
        o.Text, o.text("--gamma", metavar="GRID", help="With --continuous: the hopping rates.")
    ] = None,
    path: Annotated[o.Text, o.text("--output", "-o", metavar="FILE", help="The CSV file.")] = None,
    plot: o.Plot = None,
    backend: o.Backend = None,
    scheduler: Annotated[
        o.Text,
        o.text("--scheduler", metavar="ADDRESS", help="Run the circuits on this Dask cluster."),
    ] = None,
) -> None:
    """Find the peak over a grid of weights, or of hopping rates.

    The numbers come from the exact reference, or with --backend from a circuit run for each
    point. Points are saved as they finish, and the same command carries on after an interruption.

    \b
    Example:
      lackwalk sweep --n1 1000 --n2 800 --marked-x 0-2 --l1 0:10:101 --l2 0:10:101 -o sweep.csv
    """
    if ":" in (problem.weights or "") and not os.path.exists(problem.weights):
        raise InputError(
            "weights", "a sweep varies one factor on them; use --weights 1 --factor GRID"
        )
    search = problem.search()
    o.check_plot(plot)
    settings = qubits.given | simulation.given
    if backend is None and simulation.shots is not None:
        backend = "shots"
    if backend is None and (needless := [name for name in settings if name != "seed"]):
        raise InputError(needless[0], "it is for circuit runs; give --backend too")
    from lackwalk.study.sweeps import sweep as run_sweep

    with output.progress_bar("Sweeping") as progress:
        grid = run_sweep(
            search,
            l1,
            l2,
            factor=factor,
            gamma=gamma,
            path=path,
            backend=backend,
            executor=scheduler,
            progress=progress,
            **settings,
        )
    print(grid)
    if plot is not None:
        from lackwalk.plots.canvas import save

        save(grid.figure(), plot)
    for written in filter(None, (path, plot)):
        print(f"Wrote {written}")


def figures(
    directory: Annotated[
        o.Text, o.text("--output", "-o", metavar="DIR", help="Where they go. Default: figures.")
    ] = "figures",
    encoding: Annotated[
        o.Text,
        o.text(
            "--encoding",
            metavar="NAME",
            help="For the markers: auto (folded; with marks in both sets reduced, which is no "
            "search), reduced, or edge (slow).",
        ),
    ] = "auto",
    figure: Annotated[
        list[str] | None, Option(metavar="N", help="Only this figure, from 1 to 12. Repeatable.")
    ] = None,
) -> None:
    """Redraw the paper's figures, each with its data as CSV.

    \b
    Example:
      lackwalk figures -o figures
    """
    from lackwalk.study.figures import figures as draw_figures

    with output.progress_bar("Drawing") as progress:
        paths = draw_figures(
            directory, encoding=encoding, progress=progress, **o.given(only=figure)
        )
    print(f"Wrote {counted(len(paths), 'picture')} and their data to {directory}")
