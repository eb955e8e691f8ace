"""``solve``."""

from typing import Annotated

from typer import Argument, Exit

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.problem import read_oracle
from lackwalk.plumbing.inputs import InputError


def solve(
    formula: Annotated[
        str, Argument(metavar="FORMULA|FILE", help="A formula, or a DIMACS, QASM or QPY file.")
    ],
    oracle_ancillas: o.OracleAncillas = None,
    oracle_phase: o.OraclePhase = None,
    backend: o.Backend = None,
    seed: o.Seed = None,
    max_gates: o.MaxGates = None,
    as_json: o.Json = False,
) -> None:
    """Find an assignment that satisfies a formula.

    It needs no count of the solutions, and runs on the quickest noiseless simulator installed
    unless --backend is given. If it finds none within its budget, it exits 1.

    \b
    Example:
      lackwalk solve '(a | b) & (b != c) & ~a'
    """
    from lackwalk.study.solving import solve as search

    try:
        oracle = read_oracle(formula, **o.given(ancillas=oracle_ancillas, phase=oracle_phase))
        with output.progress_bar("Solving") as progress:
            settings = o.given(backend=backend, seed=seed, max_gates=max_gates)
            found = search(oracle, progress=progress, **settings)
    except InputError as error:
        names = {"oracle": "formula", "ancillas": "oracle_ancillas", "phase": "oracle_phase"}
        raise InputError(names.get(error.name, error.name), error.cause) from None
    if as_json:
        output.print_json(found.to_dict())
    else:
        print(found, found.runs_table(), sep="\n\n")
    if found.assignment is None:
        raise Exit(1)
