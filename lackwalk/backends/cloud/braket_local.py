"""Braket's offline simulator, as a provider whose jobs last only as long as the process."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.braket import Braket
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.provider import Arrival, Provider, Results
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.task import DONE, ERROR, Task
from lackwalk.plumbing import limits
from lackwalk.plumbing.extras import require


class BraketLocal(Provider):
    packages = Braket.packages

    def __init__(self) -> None:
        super().__init__("local")
        self._backend = require("qiskit_braket_provider", "braket").BraketLocalBackend()
        self._job: Any = None

    @property
    def keeps_jobs(self) -> bool:
        return False

    def device(self, qubits: int) -> Device:
        needed = 64 * 2.0**qubits
        limits.check_memory("backend", f"simulating {qubits} qubits", needed, "try a smaller graph")
        return Device(name=self.name, kind="simulator", target=self._backend.target)

    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price:
        return Price(0.0, "on this machine")

    def send(self, circuits: Sequence[QuantumCircuit], record: Record, number: int) -> str:
        self._job = self._backend.run(list(circuits), shots=record.shots)
        return self._job.job_id()

    def arrival(self, error: BaseException | None) -> Arrival:
        return Arrival.NO

    def find(self, record: Record) -> dict[int, str]:
        return {}

    def status(self, task: Task, record: Record) -> tuple[str, str | None]:
        if self._job is None:
            return ERROR, "the local simulation was stopped before its counts were stored"
        return DONE, None

    def results(self, task: Task, record: Record) -> Results | None:
        if self._job is None:
            return None
        result = self._job.result()
        runs = (result.get_counts(place).items() for place in task.circuits)
        return Results([{bits.replace(" ", ""): shots for bits, shots in run} for run in runs])

    def cancel(self, task: Task, record: Record) -> None:
        """There is never a job in progress to cancel."""
