"""Finds one of Braket's devices, and reads its document: limits, error rates and price."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit

from lackwalk.backends.cloud.braket_calibration import Calibration
from lackwalk.backends.cloud.braket_windows import next_run
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.native_gates import native_gates
from lackwalk.backends.cloud.provider import printable
from lackwalk.backends.cloud.quotas import BRAKET_FEE_YEAR, BRAKET_TASK_FEE
from lackwalk.backends.devices.targets import active_qubits, placed_gates, without_barriers
from lackwalk.errors import SetupError
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.extras import require
from lackwalk.plumbing.inputs import InputError

_PROGRAM, _PROGRAM_SET = "braket.ir.openqasm.program", "braket.ir.openqasm.program_set"
_STATUSES = ["ONLINE", "OFFLINE", "RETIRED"]


class BraketDevice:
    """A gate-model device that is online. ``sdk`` is Braket's own object for it."""

    def __init__(self, name: str, session: Any) -> None:
        self._provider = require("qiskit_braket_provider", "braket")
        self.sdk = _find(name, session)
        self.name = name if name.startswith("arn:") else printable(self.sdk.name)
        if self.sdk.status != "ONLINE":
            raise InputError("backend", f"{self.name} is {printable(self.sdk.status).lower()}")
        if self.sdk.properties is None:
            raise SetupError(f"cannot read the document of {self.name}; upgrade amazon-braket-sdk")
        if _PROGRAM not in self.sdk.properties.action:
            raise InputError("backend", f"{self.name} is no gate-model device: it runs no circuits")
        self.program_sets = self.sdk.properties.action.get(_PROGRAM_SET)
        self.most_circuits = self.program_sets.maximumExecutables if self.program_sets else 1
        self._rules = self.sdk.properties.action[_PROGRAM]
        self._is_hardware, self.maker = self.sdk.type == "QPU", self.sdk.provider_name.lower()
        if self._is_hardware and not _takes_verbatim(self._rules):
            raise InputError(
                "backend",
                f"{self.name} takes no circuit verbatim on chosen qubits, so nothing can be "
                "predicted of it; use lackwalk export --format braket",
            )
        self._native = self._provider.BraketAwsBackend(device=self.sdk).target
        self._gates = native_gates(self._native, self.maker)

    def described(self) -> Device:
        updated = self.sdk.properties.service.updatedAt
        return Device(
            name=self.name,
            calibrated=updated and updated.isoformat(),
            qubit_labels=self._labels if self._is_hardware else (),
            kind="hardware" if self._is_hardware else "simulator",
            target=self._gates.target(Calibration(self.sdk.properties, self._labels))
            if self._is_hardware
            else self._native,
            to_native=self._sendable,
            shots=tuple(self.sdk.properties.service.shotsRange),
            most_circuits=self.most_circuits,
            most_total_shots=self.program_sets and self.program_sets.maximumTotalShots,
            next_run=next_run(self.sdk.properties.service.executionWindows, datetime.now(UTC)),
            location={"arn": self.sdk.arn, "region": self.sdk.aws_session.region},
            assumptions=tuple(self._gates.assumptions),
        )

    def price(self, shots: int, tasks: int) -> Price:
        """Return the price of a job with so many shots in all."""
        cost = self.sdk.properties.service.deviceCost
        if cost is None:
            return Price(None, "of unknown price: the device's document gives none")
        if cost.unit != "shot":
            return Price(None, f"billed by time, at ${cost.price:g} a {printable(cost.unit)}")
        fee = BRAKET_TASK_FEE * self._is_hardware
        return Price(
            round(shots * cost.price + tasks * fee, 9),
            f"for {counted(shots, 'shot')} at ${cost.price:g} and {counted(tasks, 'task')} at "
            f"${fee:.2f} (AWS's fee as of {BRAKET_FEE_YEAR})",
        )

    def translated(self, circuits: Sequence[QuantumCircuit]) -> list[Any]:
        """Return Braket's circuits.

        For hardware they are *verbatim*: the service changes nothing.
        """
        if not self._is_hardware:
            return self._provider.to_braket(list(circuits), target=self._native)
        return self._provider.to_braket(
            list(circuits),
            qubit_labels=self._labels,
            target=self._native,
            verbatim=True,
        )

    def action(self, program: Any) -> Any:
        """Return a circuit or a program set as the SDK puts it in a task."""
        if not hasattr(program, "instructions"):
            return program.to_ir()
        forms = require("braket.circuits.serialization", "braket")
        qubits = forms.QubitReferenceType["PHYSICAL" if self._is_hardware else "VIRTUAL"]
        return program.to_ir(forms.IRType.OPENQASM, forms.OpenQASMSerializationProperties(qubits))

    @property
    def _labels(self) -> list[int]:
        return sorted(self.sdk.topology_graph.nodes)

    def _sendable(self, circuit: QuantumCircuit) -> QuantumCircuit:
        result = without_barriers(circuit)
        used = active_qubits(placed_gates(circuit))
        if self._rules.requiresContiguousQubitIndices:
            used = set(range(max(used) + 1))
            result = _with_a_gate_on_each(result, used)
        if self._rules.requiresAllQubitsMeasurement:
            _measure_the_rest(result, used)
        if self._is_hardware:
            result = self._gates.replaced(result)
        result.global_phase = 0  # No shot shows it, and the provider would warn of it.
        return result


def _takes_verbatim(rules: Any) -> bool:
    """Return whether a device runs a circuit unchanged. A silent document is taken to allow it."""
    stated = rules.dict(exclude_unset=True)
    allowed = "verbatim" in (stated.get("supportedPragmas") or ["verbatim"])
    forbidden = "verbatim" in (stated.get("forbiddenPragmas") or ())
    return allowed and not forbidden and stated.get("supportPhysicalQubits") is not False


def _with_a_gate_on_each(circuit: QuantumCircuit, qubits: set[int]) -> QuantumCircuit:
    """Put a null gate on each untouched qubit, which would otherwise be a gap in the numbers."""
    busy = {qubit for name, on in placed_gates(circuit) if name != "measure" for qubit in on}
    padded = circuit.copy_empty_like()
    for qubit in sorted(qubits - busy):
        padded.rz(0, qubit)
    return padded.compose(circuit)


def _measure_the_rest(circuit: QuantumCircuit, qubits: set[int]) -> None:
    """Measure the other qubits into further bits, which are dropped on reading."""
    rest = sorted(qubits - {on[0] for name, on in placed_gates(circuit) if name == "measure"})
    if rest:
        circuit.add_register(register := ClassicalRegister(len(rest), "rest"))
        circuit.measure(rest, register)


def _find(name: str, session: Any) -> Any:
    """Find a device by its name or its ARN, in any region.

    The SDK's own search would turn a refusal of the keys into an empty list.
    """
    aws, errors = require("braket.aws", "braket"), require("botocore.exceptions", "braket")
    if name.startswith("arn:"):
        try:
            return aws.AwsDevice(name, session)
        except ValueError:
            raise InputError("backend", f"Braket has no device {name!r}") from None
    seen, retired, failures = set(), None, []
    regions = list(dict.fromkeys([session.region, *aws.AwsDevice.REGIONS]))
    for region in regions:
        there = session if region == session.region else session.copy_session(region)
        try:
            entries = there.search_devices(statuses=_STATUSES)
        except (errors.ClientError, errors.EndpointConnectionError) as error:
            failures.append(error)  # An account may be barred from some regions.
            continue
        for entry in entries:
            matches = _plain(entry["deviceName"]) == _plain(name)
            if entry["deviceStatus"] == "RETIRED":
                retired = entry["deviceName"] if matches else retired
            elif matches:
                return aws.AwsDevice(entry["deviceArn"], there)
            else:
                seen.add(printable(entry["deviceName"]))
    if len(failures) == len(regions):
        raise failures[0]
    cause = f"{printable(retired)} is retired" if retired else f"Braket has no device {name!r}"
    unseen = f" ({counted(len(failures), 'region')} could not be searched)" if failures else ""
    raise InputError("backend", f"{cause}; there are {', '.join([*sorted(seen), 'local'])}{unseen}")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
