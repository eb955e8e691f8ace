"""``submit``, ``fetch`` and ``cancel``."""

import shlex
import sys
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from lackwalk.cli import options as o
from lackwalk.cli import output
from lackwalk.cli.groups import (
    CircuitOptions,
    ResultOptions,
    with_groups,
)
from lackwalk.cli.problem import ProblemOptions
from lackwalk.cli.scan import problem_and_values
from lackwalk.plumbing.inputs import DEFAULT_SHOTS, InputError

if TYPE_CHECKING:
    from lackwalk.backends.cloud.device import Price
    from lackwalk.backends.cloud.record import Record

RecordFile = Annotated[str, Argument(metavar="FILE", help="The record that submit wrote.")]


@with_groups
def submit(
    problem: ProblemOptions,
    circuit: CircuitOptions,
    backend: Annotated[
        o.Text,
        o.text(
            "--backend",
            metavar="NAME",
            help="Required: ibm:NAME, ibm:least-busy, braket:NAME, braket:local, or a fake device "
            "such as fake_boston, which tries the whole job on this machine under its noise model.",
        ),
    ] = None,
    record: Annotated[
        o.Text,
        o.text(
            "--record",
            metavar="FILE",
            help="Required, except with --dry-run: a new file to keep the job in.",
        ),
    ] = None,
    steps: Annotated[
        o.Text,
        o.text(
            "--steps",
            metavar="N",
            help="Steps to take. Default: the count up to the peak that is predicted to do best.",
        ),
    ] = None,
    ancillas: Annotated[
        o.Text,
        o.text(
            "--ancillas",
            metavar="N",
            help="The most ancillas to add. Default: as many as help, or 1 on a simulator.",
        ),
    ] = None,
    shots: Annotated[
        o.Text,
        o.text(
            "--shots",
            metavar="N",
            help=f"Default: {DEFAULT_SHOTS}, or the nearest number that the device takes.",
        ),
    ] = None,
    factor: Annotated[
        o.Text, o.text("--factor", metavar="GRID", help="Scan these factors on --graph's weights.")
    ] = None,
    tune: o.Tune = None,
    curve: o.Curve = False,
    detect_errors: o.DetectErrors = False,
    with_grover: o.WithGrover = False,
    dynamical_decoupling: Annotated[
        bool | None,
        Option(
            "--dynamical-decoupling/--no-dynamical-decoupling",
            help="Protect idle qubits with echo pulses. Default: on where offered, but in one-hot.",
            show_default=False,
        ),
    ] = None,
    twirling: Annotated[bool, Option("--twirling", help="Twirl gates and readout (IBM).")] = False,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask before spending.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the job, and stop.")] = False,
    force: Annotated[
        bool,
        Option(
            "--force",
            help="Send it even if it is not predicted to beat a guess, or passes a quota.",
        ),
    ] = False,
    max_cost: Annotated[
        o.Text,
        o.text(
            "--max-cost",
            metavar="DOLLARS",
            help="Refuse a job that costs more, or whose sum is not known, even with --yes.",
        ),
    ] = None,
    max_gates: o.MaxGates = None,
    as_json: o.Json = False,
) -> None:
    """Preview a job for a cloud device, and send it.

    A grid such as 0:1:5 or 0,0.5,2 for --l1, --l2, --factor, --gamma or --time makes the job a
    scan, whose points all run on the same qubits.

    \b
    Example:
      lackwalk submit --n1 4 --n2 4 --marked-x 2 --backend ibm:least-busy --record job.json
    """
    search, values = problem_and_values(problem, factor)
    if backend is None:
        raise InputError("backend", "required, as in --backend ibm:least-busy")
    if record is None and not dry_run:
        raise InputError("record", "required: the job is found again through this file")
    from lackwalk.backends.cloud import submission

    if record is not None:
        submission.check_new_record(record)
    shape = circuit.given | o.given(steps=steps, ancillas=ancillas)
    settings = shape | o.given(shots=shots, max_gates=max_gates, max_cost=max_cost)
    with output.progress_bar("Compiling"):
        if tune is not None and values is not None:
            raise InputError("tune", "a scan has its weights already")
        job = submission.prepare_job(
            problem.tuned(search, tune, backend, **shape),
            backend,
            curve=curve,
            with_grover=with_grover,
            detect_errors=detect_errors,
            dynamical_decoupling=dynamical_decoupling,
            twirling=twirling,
            force=force,
            values=values,
            **settings,
        )

    def say(text: object) -> None:
        print(text, file=sys.stderr if as_json else sys.stdout, flush=True)

    say(job)
    if dry_run:
        say("Dry run: nothing was submitted.")
        if as_json:
            output.print_json(job.to_dict())
        return
    if not force:
        job.check_worthwhile()
    if not yes and not _confirmed(job.price):
        say("Nothing was submitted.")
        raise Exit(1)
    saved = job.submit(record, force=force, announce=lambda job_id: say(f"Job id: {job_id}"))
    say(f"Wrote {record}. For the result: lackwalk fetch {shlex.quote(record)} --wait")
    if as_json:
        output.print_json({**job.to_dict(), "job_id": saved.job_id, "status": saved.status})


@with_groups
def fetch(
    record: RecordFile,
    report: ResultOptions,
    wait: Annotated[bool, Option("--wait", help="Wait until the job ends.")] = False,
) -> None:
    """Report a job's status or its result.

    The counts are stored in the record. A job that failed or was cancelled, even in part, exits 1.

    \b
    Example:
      lackwalk fetch job.json --wait
    """

    from lackwalk.backends.cloud import jobs

    with output.progress_bar("Waiting" if wait else "Fetching"):
        fetched = jobs.fetch(record, wait=wait)
    print_record(fetched, report)
    if fetched.finished and not all(fetched.counts or [None]):
        raise Exit(1)


def cancel(record: RecordFile, as_json: o.Json = False) -> None:
    """Cancel a job. One that had already finished or failed exits 1.

    \b
    Example:
      lackwalk cancel job.json
    """
    from lackwalk.backends.cloud import jobs
    from lackwalk.backends.cloud.task import CANCELLED

    after = jobs.cancel(record)
    if as_json:
        output.print_json(_status(after))
    else:
        print(after)
    if not after.finished:
        print("The cancellation is asked for; lackwalk fetch shows when it holds.", file=sys.stderr)
    elif all(task.status != CANCELLED for task in after.tasks):
        print("error: the job had already ended, so nothing was cancelled", file=sys.stderr)
        raise Exit(1)


def print_record(record: "Record", report: ResultOptions) -> None:
    result = record.result()
    if not report.as_json:
        print(record, end="\n\n" if result else "\n")
    if result:
        output.print_result(result, report, _status(record))
    elif report.as_json:
        output.print_json(_status(record))


def _status(record: "Record") -> dict[str, object]:
    return {key: getattr(record, key) for key in ("job_id", "backend", "status", "message")}


def _confirmed(price: "Price") -> bool:
    terms = f"It is {price}" if price.dollars is None else f"It costs {price}"
    print(f"Submit this job? {terms}. [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline()
    if not (answer and sys.stdin.isatty()):
        print(file=sys.stderr)
    if not answer:
        raise InputError("yes", "needed where no one can answer; nothing was submitted")
    return answer.strip().lower() in ("y", "yes")
