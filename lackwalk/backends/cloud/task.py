"""A task: what a provider takes in one request. A job is one task, or one for each circuit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

SUBMITTING, INITIALIZING, QUEUED, RUNNING = "SUBMITTING", "INITIALIZING", "QUEUED", "RUNNING"
CANCELLING, CANCELLED, DONE, ERROR = "CANCELLING", "CANCELLED", "DONE", "ERROR"
PARTIAL = "PARTIAL"  # Some circuits gave counts, and some did not.
FINAL = (DONE, PARTIAL, ERROR, CANCELLED)


@dataclass
class Task:
    """One request's circuits, by their places in the job, and what is known of it.

    Attributes:
        message: For a task that did not succeed, the provider's reason.
        settled: Whether asking again cannot change anything. A task whose results were missing
            has a final status, and is not settled.
    """

    circuits: list[int]
    id: str | None = None
    status: str = SUBMITTING
    message: str | None = None
    settled: bool = False


def job_status(tasks: Sequence[Task]) -> str:
    """Return the status of a whole job. It is final only when that of every task is."""
    statuses = {task.status for task in tasks}
    if len(statuses) == 1:
        return statuses.pop()
    if waiting := statuses.difference(FINAL):
        order = (RUNNING, QUEUED, INITIALIZING, CANCELLING, SUBMITTING)
        return next((status for status in order if status in waiting), min(waiting))
    return PARTIAL if statuses & {DONE, PARTIAL} else ERROR
