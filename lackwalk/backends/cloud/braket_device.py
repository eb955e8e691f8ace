"""Finds one of Braket's devices, and reads its document: limits, error rates and price."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.braket_figures import Figures
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.native_gates import native_gates
from lackwalk.backends.cloud.provider import printable
from lackwalk.display import counted
from lackwalk.errors import SetupError
from lackwalk.extras import require
from lackwalk.inputs import InputError

_PROGRAM, _PROGRAM_SET = "braket.ir.openqasm.program", "braket.ir.openqasm.program_set"
# Gates in one circuit, by maker. They are in AWS's quotas, and in no device document.
_MOST_GATES = {"aqt": 2_000, "ionq": 5_000, "rigetti": 20_000}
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
        self._is_hardware, self._maker = self.sdk.type == "QPU", self.sdk.provider_name.lower()
        self._native = self._provider.BraketAwsBackend(device=self.sdk).target
        self._gates = native_gates(self._native, self._maker)

    def described(self) -> Device:
        return Device(
            name=self.name,
            kind="hardware" if self._is_hardware else "simulator",
            target=self._gates.target(Figures(self.sdk.properties))
            if self._is_hardware
            else self._native,
            to_native=self._sendable,
            shots=tuple(self.sdk.properties.service.shotsRange),
            most_circuits=self.program_sets and self.program_sets.maximumExecutables,
            most_total_shots=self.program_sets and self.program_sets.maximumTotalShots,
            most_gates=_MOST_GATES.get(self._maker),
            location={"arn": self.sdk.arn, "region": self.sdk.aws_session.region},
        )

    def price(self, shots: int, tasks: int) -> Price:
        """For so many shots in all."""
        cost = self.sdk.properties.service.deviceCost
        if cost is None:
            return Price(None, "of unknown price: the device's document gives none")
        if cost.unit != "shot":
            return Price(None, f"billed by time, at ${cost.price:g} a {printable(cost.unit)}")
        return Price(
            round(shots * cost.price, 9),
            f"for {counted(shots, 'shot')} at ${cost.price:g}, "
            f"plus AWS's fee for each task ({counted(tasks, 'task')})",
        )

    def translated(self, circuits: Sequence[QuantumCircuit]) -> list[Any]:
        """Braket's circuits. For hardware they are *verbatim*: the service changes nothing."""
        if not self._is_hardware:
            return self._provider.to_braket(list(circuits), target=self._native)
        return self._provider.to_braket(
            list(circuits),
            qubit_labels=sorted(self.sdk.topology_graph.nodes),
            target=self._native,
            verbatim=True,
        )

    def _sendable(self, circuit: QuantumCircuit) -> QuantumCircuit:
        result = (self._gates.replaced(circuit) if self._is_hardware else circuit).copy()
        result.global_phase = 0  # No shot shows it, and the provider would warn of it.
        return result


def _find(name: str, session: Any) -> Any:
    """The SDK's own search would turn a refusal of the keys into an empty list."""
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
