"""Finds a job again from its record, to fetch or to cancel it."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from lackwalk.backends.cloud.braket import Braket
from lackwalk.backends.cloud.braket_local import BraketLocal
from lackwalk.backends.cloud.fake_device import FakeDeviceProvider
from lackwalk.backends.cloud.ibm import IBM
from lackwalk.backends.cloud.provider import Provider
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.sending import tell_of_repeats
from lackwalk.backends.cloud.task import CANCELLED, CANCELLING, DONE, ERROR, FINAL, PARTIAL, Task
from lackwalk.errors import ServiceError, SetupError
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import say

PROVIDERS: dict[str, Callable[[str], Provider]] = {
    "ibm": IBM,
    "braket": lambda name: BraketLocal() if name.lower() == "local" else Braket(name),
}

_LONGEST_POLL_SECONDS = 15.0
_MOST_FAILED_POLLS = 4


def fetch(path: files.PathLike, *, wait: bool = False) -> Record:
    """Bring a job's record up to date, and store the counts in it. A finished one is read offline.

    Args:
        path: The job's record.
        wait: Keep asking until the job has ended.

    Returns:
        The updated :class:`Record`.

    Raises:
        ValueError: If the file is no job record, or is damaged.
        RuntimeError: If the provider cannot be reached. The record is kept.

    Example:
        >>> _ = prepare_job(Search(4, 4, marked_x=[2]), "braket:local").submit("job.json")
        >>> print(fetch("job.json", wait=True).result().found[0][0])
        x2
    """
    record = _current(path)
    if record.finished:
        return record
    _, provider = connect(record.backend, "record")
    pause, failures = 0.25, 0
    while True:
        try:
            refresh(record, provider, path)
            failures = 0
        except ServiceError as error:
            failures += 1
            if not wait or failures >= _MOST_FAILED_POLLS:
                raise ServiceError(f"{error}. {path} is kept; fetch it again later") from None
        if record.finished or not wait:
            return record
        time.sleep(pause)
        pause = min(1.5 * pause, _LONGEST_POLL_SECONDS)


def cancel(path: files.PathLike) -> Record:
    """Cancel each task of a job. One that has ended keeps its status, and its counts are stored.

    Args:
        path: The job's record.

    Returns:
        The updated :class:`Record`.

    Raises:
        ValueError: If the file is no job record, or is damaged.
        RuntimeError: If the provider cannot be reached, or refuses to cancel a task.

    Example:
        >>> _ = prepare_job(Search(4, 4, marked_x=[2]), "braket:local").submit("job.json")
        >>> cancel("job.json").status  # This job had already ended.
        'DONE'
    """
    record = _current(path)
    if record.finished:
        return record
    _, provider = connect(record.backend, "record")
    with suppress(ServiceError):  # No trouble with one task may leave the others queued.
        refresh(record, provider, path)
    refusals = {}
    for task in record.tasks:
        if task.id and task.status not in (*FINAL, CANCELLING):
            try:
                with provider.reporting(f"cancel {task.id}"):
                    provider.cancel(task, record)
            except ServiceError as error:
                refusals[task.id] = error
    # Ask, don't assume: a task can finish first, and its counts were paid for.
    refresh(record, provider, path)
    for task in record.tasks:
        if task.id in refusals and task.status not in (*FINAL, CANCELLING):
            advice = f"It is {task.status}; lackwalk fetch gets its counts"
            raise ServiceError(f"{refusals[task.id]}. {advice}")
    return record


def connect(backend: str, argument: str = "backend") -> tuple[str, Provider]:
    """Return the prefix and the provider of a name such as ``ibm:least-busy``.

    A fake device has no prefix.
    """
    if (fake := str(backend).strip().lower()).startswith("fake"):
        return "", FakeDeviceProvider(fake)
    prefix, _, name = str(backend).strip().partition(":")
    if prefix.lower() not in PROVIDERS or not name:
        raise InputError(
            argument,
            f"the backend must be ibm:NAME, ibm:least-busy, braket:NAME, braket:local, or a "
            f"fake device such as fake_boston, not {backend!r}; for other simulators, "
            "use lackwalk run",
        )
    return prefix.lower(), PROVIDERS[prefix.lower()](name)


def refresh(record: Record, provider: Provider, path: files.PathLike) -> None:
    """Ask the provider about each task, and store whatever is new, even if a request fails."""
    before = record.to_dict()
    try:
        with provider.reporting("fetch the job"):
            _find_ids(record, provider)
            # On copies, so that no job is stored as ended without its results.
            tasks = [replace(task) for task in record.tasks]
            counts = [*(record.counts or [{} for _ in range(record.num_circuits)])]
            asked = [task for task in tasks if task.id and not task.settled]
            for task in asked:
                task.status, reason = provider.status(task, record)
                task.message = _reason(task.status, reason, provider)
            if all(task.status in FINAL for task in asked):
                for task in asked:
                    _settle(task, counts, record, provider)
            record.tasks, record.counts = tasks, counts if any(counts) else None
            record.sum_up_tasks()
    finally:
        if record.to_dict() != before:
            _store(record, path)


def _store(record: Record, path: files.PathLike) -> None:
    """A record that is read-only stays as it is, but the user still gets to see the news."""
    try:
        record.save(path)
    except InputError as error:
        say(f"the record was not updated: {error.cause.removesuffix('; choose another name')}.")


def _current(path: files.PathLike) -> Record:
    """Return the record.

    If the job has ended but some counts are missing, ask the provider for them again.
    """
    record = Record.load(path)
    if record.finished and not all(task.settled for task in record.tasks):
        with suppress(ServiceError, SetupError):
            refresh(record, connect(record.backend, "record")[1], path)
    return record


def _find_ids(record: Record, provider: Provider) -> None:
    lost = {n: task for n, task in enumerate(record.tasks) if not (task.id or task.settled)}
    found = provider.find(record) if lost else {}
    if not (found or record.job_id):
        raise ServiceError(
            "the submission never got a job id, and no job with its tag was found; "
            "check the provider's console before you submit again"
        )
    for number, task in lost.items():
        task.id = found.get(number)
        if task.id is None:
            task.status, task.message = ERROR, task.message or "it never reached the provider"
    if found:
        record.sum_up_tasks()
        tell_of_repeats(provider, record)


def _reason(status: str, reason: str | None, provider: Provider) -> str | None:
    if status not in (ERROR, CANCELLED):
        return None
    fallback = "cancelled" if status == CANCELLED else "it failed, and the provider gave no reason"
    return provider.one_line(reason or fallback)


def _settle(task: Task, counts: list[dict[str, int]], record: Record, provider: Provider) -> None:
    """Put the results of a task that has ended into ``counts``."""
    results = None if task.status == CANCELLED else provider.results(task, record)
    task.settled = True
    if results and any(results.counts):
        for place, found in zip(task.circuits, results.counts, strict=True):
            counts[place] = {bits: int(shots) for bits, shots in sorted(found.items())}
        task.status = DONE if all(results.counts) else PARTIAL
        task.message = None if all(results.counts) else _reason(ERROR, results.reason, provider)
    elif results and results.reason:
        task.status, task.message = ERROR, _reason(ERROR, results.reason, provider)
    elif task.status == DONE:
        task.status, task.settled = ERROR, False
        task.message = "the provider calls it done, but has no results; a later fetch asks again"
