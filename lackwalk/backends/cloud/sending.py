"""Sends a job task by task, so that no failure or interruption loses one that was paid for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.provider import Arrival, Provider
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.task import ERROR, QUEUED
from lackwalk.errors import ServiceError
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.progress import say


def send(
    provider: Provider,
    circuits: Sequence[QuantumCircuit],
    record: Record,
    path: Path,
    announce: Callable[[str], None],
) -> None:
    """Write the record, and then add each task's id to it as soon as there is one."""
    record.save(path, replace=False)
    for number, task in enumerate(record.tasks):
        try:
            with provider.reporting("submit the job"):
                task.id = provider.send([circuits[at] for at in task.circuits], record, number)
        except ServiceError as error:
            task.id = _recover(provider, record, number, path, error)
        task.status = QUEUED
        record.sum_up_tasks()
        try:
            announce(task.id)
        finally:
            record.save(path)
    tell_of_repeats(provider, record)


def tell_of_repeats(provider: Provider, record: Record) -> None:
    """Name any job that was made twice. The record follows one, and both would be paid for."""
    with suppress(ServiceError), provider.reporting("look for a second job"):
        if others := provider.repeats(record):
            say(
                f"the provider got this request more than once, and also made {', '.join(others)}. "
                f"The record follows {record.job_id}; cancel the rest in the provider's console."
            )


def _recover(
    provider: Provider, record: Record, number: int, path: Path, error: ServiceError
) -> str:
    """Return the id of a task that arrived although its answer did not. Otherwise sending stops
    here.
    """
    arrival = provider.arrival(error.__cause__)
    absent = arrival is Arrival.NO
    if not absent:
        with suppress(ServiceError), provider.reporting("look for the job"):
            if task_id := provider.find(record).get(number):
                return task_id
            absent = arrival is Arrival.ONLY_IF_FOUND
    if absent and not number:
        path.unlink()
        raise error
    failed, *unsent = record.tasks[number:]
    if absent:
        failed.status, failed.message, failed.settled = ERROR, str(error), True
    for task in unsent:
        task.status, task.message, task.settled = ERROR, "not sent, after an earlier failure", True
    record.sum_up_tasks()
    record.save(path)
    lines = [str(error)]
    if not absent:
        lines.append(f"It may still have arrived: lackwalk fetch {path} looks for it")
    if number:
        sent = f"{number} of {counted(len(record.tasks), 'task')}"
        lines.append(f"{path} keeps the ids of the {sent} sent before: fetch or cancel them")
    raise ServiceError(". ".join(lines))
