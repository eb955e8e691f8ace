"""Finds a job again from its record, to fetch or to cancel it."""

from __future__ import annotations

import time

from lackwalk import files
from lackwalk.backends.cloud.braket import Braket
from lackwalk.backends.cloud.ibm import IBM
from lackwalk.backends.cloud.provider import Provider
from lackwalk.backends.cloud.record import DONE, Record
from lackwalk.errors import ServiceError
from lackwalk.inputs import InputError

PROVIDERS: dict[str, type[Provider]] = {"ibm": IBM, "braket": Braket}

_LONGEST_POLL_SECONDS = 15.0
_MOST_FAILED_POLLS = 4


def fetch(path: files.PathLike, *, wait: bool = False) -> Record:
    """Bring a record up to date, and store the counts in it. A finished one is read offline."""
    record = Record.load(path)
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
    """Cancel a job. One that has already ended keeps its status, and its counts are stored."""
    record = Record.load(path)
    if record.finished:
        return record
    _, provider = connect(record.backend, "record")
    refresh(record, provider, path)
    if not record.finished:
        with provider.reporting("cancel the job"):
            provider.cancel(record)
        # Ask, don't assume: a job can finish first, and its counts were paid for.
        refresh(record, provider, path)
    return record


def connect(backend: str, argument: str = "backend") -> tuple[str, Provider]:
    """The prefix and the provider of a name such as ``ibm:least-busy``."""
    prefix, _, name = str(backend).strip().partition(":")
    if prefix.lower() not in PROVIDERS or not name:
        raise InputError(
            argument,
            f"the backend must be ibm:NAME, ibm:least-busy, braket:NAME or braket:local, "
            f"not {backend!r}; to rehearse on this machine, use lackwalk run",
        )
    return prefix.lower(), PROVIDERS[prefix.lower()](name)


def refresh(record: Record, provider: Provider, path: files.PathLike) -> None:
    """Ask the provider once, and store whatever is new."""
    before = record.to_dict()
    with provider.reporting("fetch the job"):
        record.job_id = record.job_id or provider.find(record.tag)
        if record.job_id is None:
            raise ServiceError(
                "the submission never got a job id, and no job with its tag was found; "
                "check the provider's console before you submit again"
            )
        record.status, record.message = provider.status(record)
        if record.status == DONE:
            record.counts = [
                {bits: int(shots) for bits, shots in sorted(counts.items())}
                for counts in provider.counts(record)
            ]
    if record.to_dict() != before:
        record.save(path)
