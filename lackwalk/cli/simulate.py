"""``run``, ``validate`` and ``cost``."""

import json
import os
import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.groups import (
    CircuitOptions,
    ResultOptions,
    SimulationOptions,
    with_groups,
)
from lackwalk.cli.problem import ProblemOptions
from lackwalk.errors import MismatchWarning
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem


@with_groups
def run(
    problem: ProblemOptions,
    circuit: CircuitOptions,
    simulation: SimulationOptions,
    report: ResultOptions,
    tune: o.Tune = None,
    backend: o.Backend = None,
    curve: o.Curve = False,
    detect_errors: o.DetectErrors = False,
    with_grover: o.WithGrover = False,
    force: Annotated[
        bool, Option("--force", help="Take a long noisy run even if it is forecast to be hopeless.")
    ] = False,
    aer_option: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=VALUE", help="An option for Aer, such as precision=single. Repeatable."
        ),
    ] = None,
) -> None:
    """Run the search circuit on a simulator, beside the classical reference.

    The backend is statevector unless --shots is given. Under noise, steps and ancillas are
    chosen to suit the device, and with --tune probability so are the weights.
    --plot draws the vertices, or with --curve the curves. A noiseless
    run that disagrees with the reference exits 1.

    \b
    Examples:
      lackwalk run --n1 1000 --n2 800 --marked-x 5,321,870
      lackwalk run --n1 4 --n2 4 --marked-x 2 --backend fake_marrakesh
      lackwalk run --graph torus:16x16 --marked 37
    """
    search = problem.search(quiet=True)
    if report.ranking is not None and any(search.counts):
        raise InputError("ranking", "it is for a walk with no marks; give --start-at instead")
    aer_options = dict(map(_aer_option, aer_option or ()))
    if backend is None and simulation.shots is not None:
        backend = "shots"
    settings = o.given(backend=backend) | circuit.given | simulation.given
    from lackwalk.backends.run import run as run_search

    with output.progress_bar("Running") as progress, warnings.catch_warnings():
        warnings.simplefilter("ignore", MismatchWarning)  # It is reported below, as an error.
        result = run_search(
            problem.tuned(search, tune, backend, **circuit.given),
            curve=curve or report.path is not None or report.ranking is not None,
            with_grover=with_grover,
            detect_errors=detect_errors,
            aer_options=aer_options,
            force=force,
            progress=progress,
            **settings,
        )
    output.print_result(result, report)
    if result.agrees is False:
        print(f"error: {result.mismatch}", file=sys.stderr)
        raise Exit(1)


@with_groups
def validate(
    problem: ProblemOptions,
    circuit: CircuitOptions,
    simulation: SimulationOptions,
    homework: Annotated[
        list[str] | None,
        Argument(
            metavar="FILE...", help="With --block: OpenQASM or QPY files, or a folder of them."
        ),
    ] = None,
    block: Annotated[
        o.Text,
        o.text(
            "--block",
            metavar="NAME",
            help="Check this block in each file: start, oracle, coin, shift, step or search.",
        ),
    ] = None,
    path: Annotated[
        o.Text,
        o.text("--output", "-o", metavar="FILE", help="With --block: write the table as CSV."),
    ] = None,
    transpiled: Annotated[
        bool, Option("--transpiled", help="Check the gates after transpiling.")
    ] = False,
    paper: Annotated[bool, Option("--paper", help="Check the paper's claims instead.")] = False,
    as_json: o.Json = False,
) -> None:
    """Check circuits against the reference, or the paper's claims.

    With no problem, a built-in set is checked in every encoding. With --block, students' files are
    checked instead, by default for the lesson's K(4,2). Any failure exits 1.

    \b
    Examples:
      lackwalk validate
      lackwalk validate --n1 5 --n2 3 --marked-x 0,3 --encoding edge
      lackwalk validate --paper
    """
    settings = circuit.given | simulation.given
    if block is not None or homework or path is not None:
        others = {*settings} - {"encoding", "steps"} | {
            *o.given(paper=paper or None, transpiled=transpiled or None)
        }
        if block is None:
            raise InputError("block", "required with files, as in --block coin")
        if others:
            raise InputError(min(others), "it does not go with --block")
        _mark_homework(
            problem.search_or_example(), homework or [], block, path, as_json, **settings
        )
        return
    search = problem.search() if problem.given else None
    if paper and (search or settings or transpiled):
        raise InputError("paper", "it checks the paper's own instances, and takes no other option")
    from lackwalk import validate as checks

    report: Any
    with output.progress_bar("Checking") as progress:
        settings |= {"transpiled": transpiled, "progress": progress}
        if paper:
            report = checks.validate_paper()
        elif search:
            report = checks.validate(search, **settings)
        else:
            report = checks.validate_examples(**settings)
    if as_json:
        output.print_json(report.to_dict())
    else:
        (output.print_wrapped if paper else print)(report)
        print(f"\n{report.summary}")
    if not report.passed:
        raise Exit(1)


def _mark_homework(
    search: Problem, names: list[str], block: str, path: o.Text, as_json: bool, **circuit: Any
) -> None:
    from lackwalk.validate import check_files

    if path is not None:
        files.check_writable("output", path)
        if os.path.realpath(path) in map(os.path.realpath, names) or Path(path).suffix in (
            ".qasm",
            ".qpy",
        ):
            raise InputError("output", "it could overwrite a student's file; name it marks.csv")
    with output.progress_bar("Checking") as progress:
        marks = check_files(names, search, block, progress=progress, **circuit)
    if as_json:
        output.print_json(marks.to_dict())
    else:
        output.print_wrapped(marks)
        print(f"\n{marks.summary}")
    if path is not None:
        marks.to_csv(path)
        if not as_json:
            print(f"Wrote {path}")
    if not marks:
        raise Exit(1)


@with_groups
def cost(
    problem: ProblemOptions,
    circuit: CircuitOptions,
    as_json: o.Json = False,
) -> None:
    """Count qubits and gates, with the encodings side by side.

    By default it shows every encoding that applies, with as many ancillas as help.

    \b
    Example:
      lackwalk cost --n1 1000 --n2 800 --marked-x 5,321,870
    """
    search = problem.search()
    from lackwalk.circuits.costs.estimating import cost as count

    with output.progress_bar("Counting"):
        report = count(search, **circuit.given)
    if as_json:
        output.print_json(report.to_dict())
    else:
        print(search, report, "\n".join(report.notes), sep="\n\n")


def _aer_option(text: str) -> tuple[str, Any]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError("aer_options", f"must be KEY=VALUE, not {text!r}")
    try:
        return key, json.loads(value.lower())
    except ValueError:
        return key, {"cpu": "CPU", "gpu": "GPU", "thrust": "Thrust"}.get(
            value.lower(), value.lower()
        )
