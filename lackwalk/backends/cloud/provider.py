"""What a cloud provider must do for a job to be submitted, found again and cancelled."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import ClassVar

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from lackwalk.backends.cloud.record import Record
from lackwalk.errors import ServiceError, SetupError
from lackwalk.inputs import InputError


class Provider(ABC):
    """A connection to one provider, for the device ``name``.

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
    def device(self, qubits: int) -> tuple[str, BackendV2, str]:
        """The device's name, the device, and ``hardware`` or ``simulator``."""

    def check_job(self, circuits: int, shots: int) -> None:
        """Refuse a job that the provider would accept now and fail later."""
        return

    @abstractmethod
    def submit(self, device: BackendV2, circuits: Sequence[QuantumCircuit], record: Record) -> str:
        """Send one job, and return its id."""

    def was_refused(self, error: BaseException | None) -> bool:
        """Whether a failed submission certainly left no job behind."""
        return not self.keeps_jobs

    def find(self, tag: str) -> str | None:
        """The id of the job that was sent with this tag, if the provider can tell."""
        return None

    @abstractmethod
    def status(self, record: Record) -> tuple[str, str | None]:
        """The name of a Qiskit ``JobStatus``, and for a failure its reason."""

    @abstractmethod
    def counts(self, record: Record) -> list[Mapping[str, int]]:
        """The shots of each circuit by bit string, bit 0 on the right."""

    @abstractmethod
    def cancel(self, record: Record) -> None: ...

    def secrets(self) -> list[str]:
        """Text that must never reach a message or a record."""
        return []

    def one_line(self, text: object) -> str:
        """A client's or a server's words, made safe to print and to store."""
        line = " ".join(str(text).strip("'\"").split())
        for secret in filter(None, self.secrets()):
            line = line.replace(secret, "[hidden]")
        return "".join(filter(str.isprintable, line))[:400]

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
