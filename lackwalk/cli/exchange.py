"""``export`` and ``decode``: the way to and from any other provider."""

from typing import Annotated

from typer import Argument, Option

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.cloud import print_record
from lackwalk.cli.groups import (
    CircuitOptions,
    ResultOptions,
    with_groups,
)
from lackwalk.cli.problem import ProblemOptions
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError


@with_groups
def export(
    problem: ProblemOptions,
    options: CircuitOptions,
    format: Annotated[
        o.Text,
        o.text(
            "--format",
            metavar="NAME",
            help="qasm2, qasm3, qpy or braket. Default: by the file's ending.",
        ),
    ] = None,
    path: Annotated[
        o.Text, o.text("--output", "-o", metavar="FILE", help="The file to write.")
    ] = None,
    detect_errors: o.DetectErrors = False,
    max_gates: o.MaxGates = None,
) -> None:
    """Write the measured search in standard gates.

    \b
    Example:
      lackwalk export --n1 4 --n2 4 --marked-x 2 --format qasm2 -o search.qasm
    """
    search = problem.search()
    if path is None:
        raise InputError("output", "required, as in -o search.qasm")
    from lackwalk.encodings.product import NO_SEARCH
    from lackwalk.exchange.export import export as write
    from lackwalk.results.detection import NO_ANCILLA

    settings = options.given | o.given(format=format, max_gates=max_gates)
    with output.progress_bar("Exporting"):
        circuit = write(search, path, detect_errors=detect_errors, **settings)
    sizes = {
        "qubit": circuit.num_qubits,
        "step": circuit.metadata["steps"],
        "two-qubit gate": circuit.num_nonlocal_gates(),
        "measured bit": circuit.count_ops()["measure"],
    }
    listed = ", ".join(counted(number, noun) for noun, number in sizes.items())
    print(f"Wrote {path}: {circuit.metadata['encoding']} encoding, {listed}")
    if detect_errors and len(circuit.cregs) == 1:
        print(f"Note: {NO_ANCILLA}")
    if circuit.metadata["encoding"] == "reduced":
        print(f"Note: {NO_SEARCH}")


@with_groups
def decode(
    problem: ProblemOptions,
    counts: Annotated[
        str, Argument(metavar="FILE", help="A provider's result, counts, or a fetched record.")
    ],
    options: CircuitOptions,
    report: ResultOptions,
    circuit: Annotated[
        o.Text,
        o.text("--circuit", metavar="FILE", help="The exported file, in place of its options."),
    ] = None,
    shots: Annotated[
        o.Text, o.text("--shots", metavar="N", help="For probabilities: how many were taken.")
    ] = None,
    reverse_bits: Annotated[
        bool | None,
        Option(
            "--reverse-bits/--no-reverse-bits",
            help="Whether bit 0 is on the left (Braket, Cirq), and not the right (Qiskit).",
            show_default=False,
        ),
    ] = None,
    keys: Annotated[
        o.Text,
        o.text(
            "--keys",
            metavar="KIND",
            help="What keys such as 10 are: bits, decimal, or ionq (decimal, over all qubits).",
        ),
    ] = None,
    detect_errors: Annotated[
        bool, Option("--detect-errors", help="The circuit measured its ancillas too.")
    ] = False,
) -> None:
    """Turn counts from anywhere into the report of run.

    Give the exported file, or the options that it was exported with. A job record needs neither.
    A provider's own result file is read in that provider's bit order.

    \b
    Example:
      lackwalk decode --circuit search.qasm counts.json
    """

    from lackwalk import backends
    from lackwalk.backends.cloud.record import is_record
    from lackwalk.exchange.counts_file import read_counts_file

    data = read_counts_file(counts)
    if is_record(data):
        record = backends.Record.load(counts)
        if record.counts is None:
            raise InputError("counts", f"{counts} holds no counts yet; use lackwalk fetch")
        print_record(record, report)
        return
    settings = options.given
    reading = {"reverse_bits": reverse_bits, "keys": keys, "shots": shots}
    if circuit is None:
        result = backends.decode(
            problem.search(quiet=True), data, detect_errors=detect_errors, **settings, **reading
        )
    elif problem.given or settings:
        raise InputError(
            "circuit", "the file gives the problem, steps and encoding; leave them out"
        )
    else:
        result = backends.decode_export(circuit, data, **reading)
        if detect_errors and result.detection is None:
            raise InputError("detect_errors", f"{circuit} was exported without it")
    output.print_result(result, report)
