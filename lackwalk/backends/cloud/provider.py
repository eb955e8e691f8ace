"""What a cloud provider must do for a job to be submitted, found again and cancelled."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from typing import ClassVar, NamedTuple
from urllib.parse import quote

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.quotas import Quota
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.task import Task
from lackwalk.errors import ServiceError, SetupError
from lackwalk.plumbing.inputs import InputError


class Arrival(Enum):
    """Whether a request that failed can have made a task."""

    NO = auto()
    ONLY_IF_FOUND = auto()
    PERHAPS = auto()

    @classmethod
    def after(cls, statuses: Iterable[int]) -> Arrival:
        """Judge from the HTTP status of every attempt, in which 0 means no answer.

        Clients repeat requests unasked.
        """
        doubtful = {status for status in statuses if not 400 <= status < 500}
        if not doubtful:
            return cls.NO
        return cls.ONLY_IF_FOUND if doubtful == {503} else cls.PERHAPS


class Results(NamedTuple):
    """For each circuit of a task, its shots by bit string, bit 0 on the right, or none and why."""

    counts: Sequence[Mapping[str, int]]
    reason: str | None = None


class Provider(ABC):
    """A connection to one provider, for the device ``name``.

    A provider does single requests. What to store, and when, is the same for all of them, and is
    in ``submission`` and ``jobs``.

    Attributes:
        packages: The distributions whose versions go into a record.
        options: The error-suppression options that it offers.
    """

    packages: ClassVar[tuple[str, ...]]
    options: ClassVar[tuple[str, ...]] = ()

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def keeps_jobs(self) -> bool:
        """False if a job is lost with the process, so that its counts must be stored at once."""
        return True

    @abstractmethod
    def device(self, qubits: int) -> Device:
        """Find the device, and refuse one that cannot take a circuit now."""

    def tasks(self, circuits: int) -> list[Task]:
        """Return how a job's circuits are shared among requests."""
        return [Task(list(range(circuits)))]

    def executed_shots(self, shots: int, options: Mapping[str, bool]) -> int:
        """Return how many shots of a circuit are taken and billed, if so many are asked for."""
        return shots

    def usage(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[tuple[Quota, int]]:
        """Return the limits that the device's document does not give, and what a job takes
        of each.
        """
        return []

    @abstractmethod
    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price: ...

    @abstractmethod
    def send(self, circuits: Sequence[QuantumCircuit], record: Record, number: int) -> str:
        """Make the record's task of this number, tagged so that ``find`` can. Returns its id."""

    @abstractmethod
    def arrival(self, error: BaseException | None) -> Arrival:
        """Return whether the ``send`` that raised this error can have made a task."""

    @abstractmethod
    def find(self, record: Record) -> dict[int, str]:
        """Return the ids of the tasks that carry the record's tag, by their numbers."""

    @abstractmethod
    def status(self, task: Task, record: Record) -> tuple[str, str | None]:
        """Return one of the statuses in ``task``, and the provider's reason if it gives one."""

    @abstractmethod
    def results(self, task: Task, record: Record) -> Results | None:
        """Return the results of a task that has ended, or None if the provider has none."""

    @abstractmethod
    def cancel(self, task: Task, record: Record) -> None: ...

    def repeats(self, record: Record) -> list[str]:
        """Return the ids of any further jobs that a repeated request for this one has made."""
        return []

    def doubts(self) -> list[str]:
        """Return notes on any limit against which the job cannot be checked."""
        return []

    def secrets(self) -> list[str]:
        """Return text that must never reach a message or a record."""
        return []

    def one_line(self, text: object) -> str:
        """Return a client's or a server's words, made safe to print and to store."""
        line = " ".join(str(text).strip("'\"").split())
        for secret in filter(None, self.secrets()):
            line = line.replace(secret, "[hidden]").replace(quote(secret, safe=""), "[hidden]")
        return printable(line)[:400]

    @contextmanager
    def reporting(self, action: str) -> Iterator[None]:
        """Turn whatever the client raises into one line that says what failed."""
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Unable to retrieve IBM Cloud access token")
                yield
        except (InputError, SetupError, ServiceError):
            raise
        except Exception as error:  # The clients and their HTTP stacks share no base class.
            raise ServiceError(f"could not {action}: {self.one_line(error)}") from error


def printable(text: object) -> str:
    """Return a name from a server, with nothing in it that a terminal would act on."""
    return "".join(filter(str.isprintable, str(text)))
