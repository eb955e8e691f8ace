"""Amazon Braket's cloud devices, through its SDK.

Tasks are made one at a time. The SDK's batches wait for results, and drop every id if one fails.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.braket_device import BraketDevice
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.provider import Arrival, Provider, Results
from lackwalk.backends.cloud.quotas import BRAKET_TASK_BYTES, IONQ_GATES, Quota
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.task import DONE, ERROR, INITIALIZING, Task
from lackwalk.circuits.one_hot.construction import measured_bits
from lackwalk.errors import SetupError
from lackwalk.exchange.outcomes import parse_counts, with_every_bit
from lackwalk.exchange.shapes import raw_counts_of
from lackwalk.plumbing.extras import require

_STATUSES = {"CREATED": INITIALIZING, "COMPLETED": DONE, "FAILED": ERROR}  # The rest are ours too.
_JOB_TAG, _NUMBER_TAG = "lackwalk-job", "lackwalk-task"
_HOW_TO_LOG_IN = "set AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_REGION, or run aws configure"


class Braket(Provider):
    packages = ("qiskit-braket-provider", "amazon-braket-sdk")

    def __init__(self, name: str) -> None:
        super().__init__(name)
        require("qiskit_braket_provider", "braket")
        self._aws = require("braket.aws", "braket")
        self._client_error = require("botocore.exceptions", "braket").ClientError
        self._sessions: dict[str | None, Any] = {}
        self._attempts: list[int] = []

    def device(self, qubits: int) -> Device:
        try:
            self._device = BraketDevice(self.name, self._session(os.environ.get("AWS_REGION")))
        except self._client_error as error:
            if _http_status(error) not in (401, 403):
                raise
            raise SetupError(
                f"AWS refused the credentials ({self.one_line(error)}): {_HOW_TO_LOG_IN}"
            ) from None
        events = self._device.sdk.aws_session.braket_client.meta.events
        events.register("before-send.braket.CreateQuantumTask", self._note_attempt)
        events.register("response-received.braket.CreateQuantumTask", self._note_answer)
        return self._device.described()

    def tasks(self, circuits: int) -> list[Task]:
        most = self._device.most_circuits
        return [Task([*range(at, min(at + most, circuits))]) for at in range(0, circuits, most)]

    def usage(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[tuple[Quota, int]]:
        # A walk's circuits are alike or grow, so the largest task is one of the last three.
        last = ([circuits[at] for at in task.circuits] for task in self.tasks(len(circuits))[-3:])
        actions = (self._device.action(self._program(own, shots)) for own in last)
        used = [(BRAKET_TASK_BYTES, max(len(action.json().encode()) for action in actions))]
        gates = max(circuit.size() - circuit.num_clbits for circuit in circuits)
        return ([(IONQ_GATES, gates)] if self._device.maker == "ionq" else []) + used

    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price:
        return self._device.price(shots * len(circuits), len(self.tasks(len(circuits))))

    def send(self, circuits: Sequence[QuantumCircuit], record: Record, number: int) -> str:
        self._attempts.clear()
        program = self._program(circuits, record.shots)
        tags = {_JOB_TAG: record.tag, _NUMBER_TAG: str(number)}
        return self._device.sdk.run(program, shots=record.shots * len(circuits), tags=tags).id

    def arrival(self, error: BaseException | None) -> Arrival:
        return Arrival.after(self._attempts)

    def find(self, record: Record) -> dict[int, str]:
        if not record.location:  # A record of version 1, whose tasks have no tags.
            return {}
        client = self._session(record.location["region"]).braket_client
        on_device = {"name": "deviceArn", "operator": "EQUAL", "values": [record.location["arn"]]}
        return {
            int(task["tags"][_NUMBER_TAG]): task["quantumTaskArn"]
            for page in client.get_paginator("search_quantum_tasks").paginate(filters=[on_device])
            for task in page["quantumTasks"]
            if task.get("tags", {}).get(_JOB_TAG) == record.tag
        }

    def status(self, task: Task, record: Record) -> tuple[str, str | None]:
        about = self._task(task).metadata()
        return _STATUSES.get(about["status"], about["status"]), about.get("failureReason")

    def results(self, task: Task, record: Record) -> Results | None:
        """Return a program set that failed can still hold the counts of some circuits."""
        try:
            result = self._task(task).result()
        except self._client_error as error:
            if _http_status(error) == 404:
                return None
            raise
        if result is None:
            return None
        if len(task.circuits) == 1:
            return Results([_outcomes(result, record, *task.circuits)])
        entries = [program[0] for program in result]
        reasons = [e.failureMetadata.failureReason for e in entries if not hasattr(e, "counts")]
        counts = [
            _outcomes(entry, record, place) if hasattr(entry, "counts") else {}
            for entry, place in zip(entries, task.circuits, strict=True)
        ]
        return Results(counts, "; ".join(dict.fromkeys(reasons)) or None)

    def cancel(self, task: Task, record: Record) -> None:
        self._session_of(task).cancel_quantum_task(task.id)

    def secrets(self) -> list[str]:
        keys = ("ACCESS_KEY_ID", "SECRET_ACCESS_KEY", "SESSION_TOKEN")
        return [os.environ.get(f"AWS_{key}", "") for key in keys]

    def _program(self, circuits: Sequence[QuantumCircuit], shots: int) -> Any:
        translated = self._device.translated(circuits)
        if len(translated) == 1:
            return translated[0]
        return require("braket.program_sets", "braket").ProgramSet(translated, shots)

    def _task(self, task: Task) -> Any:
        return self._aws.AwsQuantumTask(task.id, self._session_of(task))

    def _session_of(self, task: Task) -> Any:
        return self._session(str(task.id).split(":")[3])

    def _session(self, region: str | None) -> Any:
        if region not in self._sessions:
            session = require("boto3", "braket").Session(region_name=region or None)
            if session.get_credentials() is None:
                raise SetupError(f"no AWS credentials: {_HOW_TO_LOG_IN}")
            if session.region_name is None:
                raise SetupError("no AWS region: set AWS_REGION, or run aws configure")
            self._sessions[region] = self._aws.AwsSession(session)
        return self._sessions[region]

    def _note_attempt(self, **_: Any) -> None:
        self._attempts.append(0)

    def _note_answer(self, response_dict: Mapping[str, Any] | None, **_: Any) -> None:
        if response_dict:
            self._attempts[-1] = response_dict["status_code"]


def _outcomes(result: Any, record: Record, place: int) -> dict[str, int]:
    """Read as ``decode`` reads it, by the qubits that it lists, and stored with bit 0 rightmost."""
    encoding, ancillas, raw = (
        record.encoded(place),
        record.ancillas_in(place),
        raw_counts_of(result),
    )
    width = len(encoding.measured_qubits) + ancillas
    if encoding.is_one_hot and (measured := measured_bits(encoding, record.steps[place])):
        raw = with_every_bit(raw, measured, width, True)
    counts = parse_counts(encoding, raw, True, ancillas)
    return {f"{bits:0{width}b}": shots for bits, shots in counts.items()}


def _http_status(error: Any) -> int:
    return error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
