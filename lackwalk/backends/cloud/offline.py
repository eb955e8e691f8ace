"""Providers that simulate on this machine, and whose jobs last only as long as the process."""

from __future__ import annotations

import uuid
from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.provider import Arrival, Provider, Results
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.task import DONE, ERROR, Task


class OfflineProvider(Provider):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._results: Results | None = None

    @abstractmethod
    def simulate(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[Counter[str]]:
        """Return each circuit's shots by bit string, with bit 0 on the right."""

    @property
    def keeps_jobs(self) -> bool:
        return False

    def send(self, circuits: Sequence[QuantumCircuit], record: Record, number: int) -> str:
        self._results = Results(self.simulate(circuits, record.shots))
        return str(uuid.uuid4())

    def arrival(self, error: BaseException | None) -> Arrival:
        return Arrival.NO

    def find(self, record: Record) -> dict[int, str]:
        return {}

    def status(self, task: Task, record: Record) -> tuple[str, str | None]:
        if self._results is None:
            return ERROR, "the local simulation was stopped before its counts were stored"
        return DONE, None

    def results(self, task: Task, record: Record) -> Results | None:
        return self._results

    def cancel(self, task: Task, record: Record) -> None:
        """There is never a job in progress to cancel."""
