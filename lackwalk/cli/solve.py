"""``solve``."""

from typing import Annotated

from typer import Argument, Exit, Option

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.oracle import blaming, read_oracle


def solve(
    formula: Annotated[
        str, Argument(metavar="FORMULA|FILE", help="A formula, or a DIMACS, QASM or QPY file.")
    ],
    find_all: Annotated[
        bool, Option("--all", help="Go on until a whole budget finds no further solution.")
    ] = False,
    oracle_ancillas: o.OracleAncillas = None,
    oracle_phase: o.OraclePhase = None,
    backend: o.Backend = None,
    seed: o.Seed = None,
    max_gates: o.MaxGates = None,
    as_json: o.Json = False,
) -> None:
    """Find an assignment that satisfies a formula.

    It needs no count of the solutions, and runs on the quickest noiseless simulator installed
    unless --backend is given. It needs circuits, so that cannot be reference. If it finds none
    within its budget, it exits 1.

    \b
    Example:
      lackwalk solve '(a | b) & (b != c) & ~a'
    """
    from lackwalk.study.solving import solve as search

    settings = o.given(backend=backend, seed=seed, max_gates=max_gates)
    with blaming("formula"), output.progress_bar("Solving") as progress:
        oracle = read_oracle(formula, None, None, oracle_ancillas, oracle_phase)
        found = search(oracle, find_all=find_all, progress=progress, **settings)
    if as_json:
        output.print_json(found.to_dict())
    else:
        print(found, found.runs_table(), sep="\n\n")
    if found.assignment is None:
        raise Exit(1)
