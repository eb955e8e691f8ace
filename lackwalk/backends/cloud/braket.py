"""Amazon Braket, through qiskit-braket-provider. The device ``local`` is its offline simulator."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.providers.exceptions import QiskitBackendNotFoundError

from lackwalk import limits
from lackwalk.backends.cloud.provider import Provider
from lackwalk.backends.cloud.record import ERROR, Record
from lackwalk.errors import SetupError
from lackwalk.extras import require
from lackwalk.inputs import InputError


class Braket(Provider):
    packages = ("qiskit-braket-provider", "amazon-braket-sdk")

    def __init__(self, name: str) -> None:
        super().__init__("local" if name.lower() == "local" else name)
        self._braket = require("qiskit_braket_provider", "braket")
        self._local_job: Any = None

    @property
    def keeps_jobs(self) -> bool:
        return self.name != "local"

    def device(self, qubits: int) -> tuple[str, BackendV2, str]:
        if not self.keeps_jobs:
            needed = 64 * 2.0**qubits
            limits.check_memory(
                "backend", f"simulating {qubits} qubits", needed, "try a smaller graph"
            )
            return self.name, self._braket.BraketLocalBackend(), "simulator"
        backend = self._cloud_device()
        simulated = self.name.upper() in ("SV1", "DM1", "TN1") or "quantum-simulator" in self.name
        return self.name, backend, "simulator" if simulated else "hardware"

    def submit(self, device: BackendV2, circuits: Sequence[QuantumCircuit], record: Record) -> str:
        job = device.run(list(circuits), shots=record.shots)
        if not self.keeps_jobs:
            self._local_job = job
        return job.job_id()

    def status(self, record: Record) -> tuple[str, str | None]:
        if not self.keeps_jobs and self._local_job is None:
            return ERROR, "the local simulation was stopped before its counts were stored"
        status = self._job(record).status().name
        return status, "see the task in the Braket console" if status == ERROR else None

    def counts(self, record: Record) -> list[Mapping[str, int]]:
        result = self._job(record).result()
        return [result.get_counts(index) for index in range(len(record.steps))]

    def cancel(self, record: Record) -> None:
        self._job(record).cancel()

    def secrets(self) -> list[str]:
        keys = ("ACCESS_KEY_ID", "SECRET_ACCESS_KEY", "SESSION_TOKEN")
        return [os.environ.get(f"AWS_{key}", "") for key in keys]

    def _cloud_device(self) -> BackendV2:
        self._check_credentials()
        try:
            if self.name.startswith("arn:"):
                return self._braket.BraketAwsBackend(arn=self.name)
            return self._braket.BraketProvider().get_backend(self.name)
        except QiskitBackendNotFoundError:
            raise InputError("backend", f"Braket has no single device {self.name!r}") from None

    def _job(self, record: Record) -> Any:
        if not self.keeps_jobs:
            return self._local_job
        self._check_credentials()
        aws = require("braket.aws", "braket")
        tasks = [aws.AwsQuantumTask(arn) for arn in str(record.job_id).split(";")]
        # Several circuits under one id are a program set, which retrieve_job would misread.
        program_set = len(tasks) == 1 and len(record.steps) > 1
        backend = self._braket.BraketLocalBackend()  # It only lends the result a name.
        return self._braket.BraketQuantumTask(
            record.job_id, backend, tasks[0] if program_set else tasks
        )

    def _check_credentials(self) -> None:
        session = require("boto3", "braket").Session()
        if session.region_name is None or session.get_credentials() is None:
            raise SetupError(
                "no AWS credentials or region: set AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and "
                "AWS_DEFAULT_REGION, or run aws configure"
            )
