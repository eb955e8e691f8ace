"""IBM Quantum, through qiskit-ibm-runtime."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.providers.exceptions import QiskitBackendNotFoundError

from lackwalk.backends.cloud.provider import Provider
from lackwalk.backends.cloud.record import ERROR, Record
from lackwalk.circuits.walk import OUTCOME
from lackwalk.errors import SetupError
from lackwalk.extras import require
from lackwalk.inputs import InputError

MAX_EXECUTIONS = 10_000_000
_HOW_TO_LOG_IN = (
    "set QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE, or call QiskitRuntimeService.save_account"
)


class IBM(Provider):
    packages = ("qiskit-ibm-runtime",)
    options = ("dynamical_decoupling", "twirling")

    def __init__(self, name: str) -> None:
        super().__init__(name.lower())
        self._runtime = require("qiskit_ibm_runtime", "ibm")
        self._jobs: dict[str | None, Any] = {}

    def device(self, qubits: int) -> tuple[str, BackendV2, str]:
        try:
            if self.name in ("least-busy", "least_busy"):
                backend = self._service.least_busy(min_num_qubits=qubits)
            else:
                backend = self._service.backend(self.name)
        except QiskitBackendNotFoundError:
            raise InputError(
                "backend", f"this account reaches no device {self.name!r} with {qubits} qubits"
            ) from None
        return backend.name, backend, "hardware"

    def check_job(self, circuits: int, shots: int) -> None:
        if circuits * shots > MAX_EXECUTIONS:
            raise InputError(
                "shots", f"{circuits} circuits of {shots:,} pass IBM's {MAX_EXECUTIONS:,} for a job"
            )

    def submit(self, device: BackendV2, circuits: Sequence[QuantumCircuit], record: Record) -> str:
        twirl = record.options["twirling"]
        options = {
            "environment": {"job_tags": [record.tag]},
            "dynamical_decoupling": {"enable": record.options["dynamical_decoupling"]},
            "twirling": {"enable_gates": twirl, "enable_measure": twirl},
        }
        sampler = self._runtime.Sampler(mode=device, options=options)
        return sampler.run(circuits, shots=record.shots).job_id()

    def was_refused(self, error: BaseException | None) -> bool:
        # The client hides the HTTP status behind its own error, but keeps it as the context.
        while error is not None:
            unavailable = "too many 503 error responses" in str(error)
            if unavailable or 400 <= getattr(error, "status_code", 0) < 500:
                return True
            error = error.__context__
        return False

    def find(self, tag: str) -> str | None:
        jobs = self._service.jobs(job_tags=[tag], limit=1)
        return jobs[0].job_id() if jobs and tag in (jobs[0].tags or ()) else None

    def status(self, record: Record) -> tuple[str, str | None]:
        job = self._job(record)
        status = str(job.status())
        return status, self.one_line(job.error_message()) if status == ERROR else None

    def counts(self, record: Record) -> list[Mapping[str, int]]:
        return [result.data[OUTCOME].get_counts() for result in self._job(record).result()]

    def cancel(self, record: Record) -> None:
        self._job(record).cancel()
        self._jobs.clear()  # The client now takes the job for cancelled without asking.

    def secrets(self) -> list[str]:
        account = self._service.active_account() if "_service" in vars(self) else {}
        from_environment = [os.environ.get(f"QISKIT_IBM_{key}") for key in ("TOKEN", "INSTANCE")]
        return [
            text
            for text in (*from_environment, account.get("token"), account.get("instance"))
            if text
        ]

    @cached_property
    def _service(self) -> Any:
        accounts = require("qiskit_ibm_runtime.accounts", "ibm")
        try:
            return self._runtime.QiskitRuntimeService()
        except accounts.AccountNotFoundError:
            raise SetupError(f"no IBM credentials: {_HOW_TO_LOG_IN}") from None
        except accounts.InvalidAccountError:
            raise SetupError(
                "IBM refused the API key or could not be reached: "
                f"check the network, then {_HOW_TO_LOG_IN}"
            ) from None

    def _job(self, record: Record) -> Any:
        if record.job_id not in self._jobs:
            self._jobs[record.job_id] = self._service.job(record.job_id)
        return self._jobs[record.job_id]
