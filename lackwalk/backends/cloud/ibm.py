"""IBM Quantum, through qiskit-ibm-runtime."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import ceil, prod
from typing import Any

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.primitives import PrimitiveResult
from qiskit.providers.exceptions import QiskitBackendNotFoundError

from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.provider import Arrival, Provider, Results, printable
from lackwalk.backends.cloud.quotas import (
    IBM_EXECUTIONS,
    IBM_SECONDS,
    Quota,
    ibm_remaining_time,
    ibm_risk_at_the_limit,
)
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.task import DONE, ERROR, Task
from lackwalk.errors import SetupError
from lackwalk.exchange.shapes import raw_counts_of
from lackwalk.plumbing.display import duration
from lackwalk.plumbing.extras import require
from lackwalk.plumbing.inputs import InputError

# IBM bills about this, and for each shot the device's delay and the circuit's duration.
_SECONDS_PER_JOB = 2
_LONGEST_KNOWN_DELAY = 0.004  # For a device that does not give its own.
# A job that passes its time limit is stopped and still billed, so leave it plenty of room.
_TIME_MARGIN, _SHORTEST_TIME_LIMIT = 3, 60
_UNDECODABLE = (KeyError, TypeError, ValueError)
_UNITS = {"ru": "resource units", "seconds": "seconds"}  # By their keys, the preferred one first.
_FREE_FIRST = {"free": 0, "trial": 1}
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
        self._backend: Any = None
        self._instance: dict[str, Any] = {}

    def device(self, qubits: int) -> Device:
        try:
            if self.name in ("least-busy", "least_busy"):
                self._backend = self._least_busy(qubits)
            else:
                self._backend = self._service.backend(self.name)
        except QiskitBackendNotFoundError:
            names = sorted(printable(backend.name) for backend in self._service.backends())
            raise InputError(
                "backend",
                f"this account reaches no device {self.name!r} with {qubits} qubits; "
                f"it has {', '.join(names) or 'none'}",
            ) from None
        name, crn = printable(self._backend.name), self._service.active_instance()
        self._instance = next(each for each in self._service.instances() if each["crn"] == crn)
        if not self._backend.status().operational:
            raise InputError("backend", f"{name} is offline; try ibm:least-busy")
        return Device(
            name=name,
            kind="hardware",
            target=self._backend.target,
            calibrated=calibration_date(self._backend),
            payer=printable(f"instance {self._instance['name']}, plan {self._instance['plan']}"),
        )

    def executed_shots(self, shots: int, options: Mapping[str, bool]) -> int:
        return twirled_shots(shots) if options["twirling"] else shots

    def usage(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[tuple[Quota, int]]:
        seconds = ceil(device_seconds(self._backend, circuits, shots))
        usage = [(IBM_EXECUTIONS, len(circuits) * shots), (IBM_SECONDS, seconds)]
        left, is_limit = self._seconds_left()
        if left is not None:
            pays = self._instance["pricing_type"] == "paygo"
            usage.append((ibm_remaining_time(left, is_limit, pays), seconds))
        return usage

    def _seconds_left(self) -> tuple[float | None, bool]:
        """Return the instance's remaining time if it is known, and whether that is a limit.

        IBM says to disregard the seconds where it gives resource units. It gives no rate between
        the two, so of the units only 0 says anything about time.
        """
        left, unit, is_limit = self._remaining
        if self._instance_usage.get("usage_limit_reached") or (is_limit and left == 0):
            return 0, True
        return (left if unit == "seconds" else None), is_limit

    @property
    def _remaining(self) -> tuple[float | None, str, bool]:
        """What the instance has left, in which unit, and whether that is a limit."""
        usage = self._instance_usage
        for key, unit in _UNITS.items():
            if (left := usage.get(f"usage_remaining_{key}")) is not None:
                return left, unit, f"usage_limit_{key}" in usage
        return None, "", False

    def doubts(self) -> list[str]:
        left, unit, is_limit = self._remaining
        if not (left and is_limit and unit != "seconds"):
            return []
        pays = self._instance["pricing_type"] == "paygo"
        return [
            f"This instance has {left:,.6g} resource units left before its limit. IBM gives no "
            "rate from device time to those units, so check that the job fits: "
            f"{ibm_risk_at_the_limit(pays)}."
        ]

    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price:
        left, unit, is_limit = self._remaining
        time = f"roughly {duration(device_seconds(self._backend, circuits, shots))} of device time"
        if self._instance_usage.get("usage_limit_reached"):
            time += "; the quota is used up, so the job will wait"
        elif left is not None:
            time += f"; {left:,.7g} {unit} of {'quota' if is_limit else 'allocation'} are left"
        else:
            time += "; IBM reports no quota"
        if self._instance["pricing_type"] == "free":
            return Price(0.0, f"on a free plan: {time}")
        return Price(None, f"billed by time, at the rate of your plan: {time}")

    def send(self, circuits: Sequence[QuantumCircuit], record: Record, number: int) -> str:
        twirl = record.options["twirling"]
        shots = self.executed_shots(record.shots, record.options)
        seconds = _TIME_MARGIN * device_seconds(self._backend, circuits, shots)
        options = {
            "environment": {"job_tags": [record.tag]},
            "max_execution_time": max(_SHORTEST_TIME_LIMIT, ceil(seconds)),
            "dynamical_decoupling": {"enable": record.options["dynamical_decoupling"]},
            "twirling": {"enable_gates": twirl, "enable_measure": twirl},
        }
        sampler = self._runtime.Sampler(mode=self._backend, options=options)
        with warnings.catch_warnings():
            # The preview has said this already, and the client's link holds the instance's CRN.
            warnings.filterwarnings("ignore", r".*quantum\.cloud\.ibm\.com/instances/")
            return sampler.run(circuits, shots=record.shots).job_id()

    def arrival(self, error: BaseException | None) -> Arrival:
        # The client hides the HTTP error behind its own, but keeps it as the context.
        while error is not None and getattr(error, "request", None) is None:
            error = error.__context__
        if error is None:
            return Arrival.PERHAPS
        request, response = vars(error)["request"], vars(error).get("response")
        if not (request.method == "POST" and request.url.endswith("/jobs")):
            return Arrival.NO
        if response is None:
            return Arrival.PERHAPS
        earlier = [attempt.status or 0 for attempt in response.raw.retries.history]
        return Arrival.after([*earlier, response.status_code])

    def find(self, record: Record) -> dict[int, str]:
        jobs = self._tagged(record.tag)
        return {0: jobs[0].job_id()} if jobs else {}

    def repeats(self, record: Record) -> list[str]:
        """The client repeats a request after a server's error, even if that request made a job."""
        ids = (printable(job.job_id()) for job in self._tagged(record.tag))
        return [each for each in ids if each != record.job_id]

    def status(self, task: Task, record: Record) -> tuple[str, str | None]:
        job = self._job(task, record)
        try:
            status = str(job.status())
        except Exception as error:
            if getattr(error, "status_code", None) != 404:
                raise
            status = str(job.status())  # The client looks up a failed job's results just once.
        # It has no public way to the reason for a cancellation.
        reason = getattr(job, "_reason", None)
        if status == ERROR and not reason:
            reason = (job.error_message() or "").partition("\n")[2].strip(' \n{}"')
        return status, reason if reason not in ("", "null", "None") else None

    def results(self, task: Task, record: Record) -> Results | None:
        if task.status != DONE:
            return None
        try:
            results = self._job(task, record).result()
        except Exception as error:
            if getattr(error, "status_code", None) == 404 or isinstance(error, _UNDECODABLE):
                return None
            raise
        if not isinstance(results, PrimitiveResult) or len(results) != len(task.circuits):
            return None
        return Results([raw_counts_of(result) for result in results])

    def cancel(self, task: Task, record: Record) -> None:
        try:
            self._job(task, record).cancel()
        finally:
            self._jobs.clear()  # The client now takes the job for cancelled without asking.

    def secrets(self) -> list[str]:
        account = self._service.active_account() if "_service" in vars(self) else {}
        from_environment = [os.environ.get(f"QISKIT_IBM_{key}") for key in ("TOKEN", "INSTANCE")]
        known = self._service.instances() if account and self._instance else []
        return [each["crn"] for each in known] + [
            text
            for text in (*from_environment, account.get("token"), account.get("instance"))
            if text
        ]

    @cached_property
    def _service(self) -> Any:
        accounts = require("qiskit_ibm_runtime.accounts", "ibm")
        try:
            service = self._runtime.QiskitRuntimeService()
        except accounts.AccountNotFoundError:
            raise SetupError(f"no IBM credentials: {_HOW_TO_LOG_IN}") from None
        except accounts.InvalidAccountError:
            raise SetupError(
                "IBM refused the API key or could not be reached: "
                f"check the network, then {_HOW_TO_LOG_IN}"
            ) from None
        # The client calls its own method before it sends a job, and that fails on a null.
        service.usage = partial(_usage, service)
        return service

    @cached_property
    def _instance_usage(self) -> dict[str, Any]:
        return self._service.usage()

    def _least_busy(self, qubits: int) -> Any:
        """Return the least busy device of the first instance that has one, free plans first.

        Left to itself, the client would pool the devices of free and paid instances.
        """
        errors = require("qiskit_ibm_runtime.exceptions", "ibm")
        instances = self._service.instances()
        for instance in sorted(
            instances, key=lambda each: _FREE_FIRST.get(each["pricing_type"], 2)
        ):
            # The second error is for an instance that the user's settings rule out.
            with suppress(QiskitBackendNotFoundError, errors.IBMInputValueError):
                return self._service.least_busy(min_num_qubits=qubits, instance=instance["crn"])
        raise QiskitBackendNotFoundError

    def _tagged(self, tag: str) -> list[Any]:
        """Return the jobs with this tag, in any instance. One that cannot be searched raises."""
        failure = None
        for instance in self._service.instances():
            try:
                jobs = self._service.jobs(job_tags=[tag], instance=instance["crn"])
            except QiskitError as error:
                failure = error
                continue
            if jobs := [job for job in jobs if tag in (job.tags or ())]:
                return jobs
        if failure:
            raise failure
        return []

    def _job(self, task: Task, record: Record) -> Any:
        errors = require("qiskit_ibm_runtime.exceptions", "ibm")
        if task.id not in self._jobs:
            try:
                self._jobs[task.id] = self._service.job(task.id)
            except errors.RuntimeJobNotFound:
                # With an instance set, the client looks in no other.
                if not (jobs := [j for j in self._tagged(record.tag) if j.job_id() == task.id]):
                    raise
                self._jobs[task.id] = jobs[0]
        return self._jobs[task.id]


def _usage(service: Any) -> dict[str, Any]:
    """Return IBM's account of the instance's usage, without its nulls, and with what remains."""
    usage = {
        key: value
        for key, value in service._active_api_client.cloud_usage().items()
        if value is not None and not (key.startswith("usage_limit_") and not value)
    }
    for unit in _UNITS:
        if most := usage.get(f"usage_limit_{unit}") or usage.get(f"usage_allocation_{unit}"):
            usage[f"usage_remaining_{unit}"] = max(0, most - usage.get(f"usage_consumed_{unit}", 0))
    return usage


def twirled_shots(shots: int) -> int:
    """Twirling rounds the shots up, to a whole number of random circuits."""
    module = require("qiskit_ibm_runtime.executor.calculate_twirling_shots", "ibm")
    return prod(module.calculate_twirling_shots(shots, "auto", "auto"))


def calibration_date(backend: Any) -> str | None:
    """Return when a device's error rates were last updated, if it publishes any."""
    return properties.last_update_date.isoformat() if (properties := backend.properties()) else None


def device_seconds(backend: Any, circuits: Sequence[QuantumCircuit], shots: int) -> float:
    """Estimate the time that IBM would bill for a job."""
    delay = getattr(backend.configuration(), "default_rep_delay", _LONGEST_KNOWN_DELAY)
    seconds = delay * len(circuits)
    with suppress(QiskitError):  # A device need not publish how long its gates take.
        seconds += sum(circuit.estimate_duration(backend.target) for circuit in circuits)
    return _SECONDS_PER_JOB + shots * seconds
