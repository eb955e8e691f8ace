"""One of IBM's fake devices as a provider, to try a whole job on this machine under its noise."""

from __future__ import annotations

import secrets
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.ibm import IBM, calibration_date, device_seconds, twirled_shots
from lackwalk.backends.cloud.offline import OfflineProvider
from lackwalk.backends.cloud.quotas import IBM_EXECUTIONS, IBM_SECONDS, Quota
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.sampling import Sampler
from lackwalk.backends.devices.targets import active_qubits, healthy, placed_gates
from lackwalk.plumbing.display import duration

_NOT_HARDWARE = (
    "This is a simulation on a noise model, not on hardware. The model has one day's gate "
    "errors, idle decay and readout errors. It leaves out crosstalk, drift, and any pulses of "
    "error suppression."
)


class FakeDeviceProvider(OfflineProvider):
    packages, options = IBM.packages, IBM.options

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._backend = fake_device(name)

    def device(self, qubits: int) -> Device:
        target = self._backend.target
        return Device(
            name=self.name,
            kind="noise model",
            target=target,
            assumptions=(_NOT_HARDWARE,),
            calibrated=calibration_date(self._backend),
        )

    def executed_shots(self, shots: int, options: Mapping[str, bool]) -> int:
        return twirled_shots(shots) if options["twirling"] else shots

    def usage(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[tuple[Quota, int]]:
        """Refuse a simulation that is too large, and hold the job to IBM's limits."""
        for sampler, alike in self._by_kind(circuits, shots):
            width = max(len(active_qubits(placed_gates(circuit))) for circuit in alike)
            sampler.check_size(width, sum(circuit.num_nonlocal_gates() for circuit in alike))
        seconds = round(device_seconds(self._backend, circuits, shots))
        return [(IBM_EXECUTIONS, len(circuits) * shots), (IBM_SECONDS, seconds)]

    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price:
        time = duration(device_seconds(self._backend, circuits, shots))
        return Price(0.0, f"on this machine; the real device would take roughly {time}")

    def simulate(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[Counter[str]]:
        return [
            Counter({f"{bits:0{circuit.num_clbits}b}": n for bits, n in run.items()})
            for sampler, alike in self._by_kind(circuits, shots)
            for circuit, run in zip(alike, sampler.sample(alike, secrets.randbits(32)), strict=True)
        ]

    def _by_kind(
        self, circuits: Sequence[QuantumCircuit], shots: int
    ) -> Iterator[tuple[Sampler, list[QuantumCircuit]]]:
        """Yield runs of circuits, with their simulator. Grover's search is never in one-hot."""
        target = healthy(self._backend.target)
        for is_one_hot, alike in groupby(
            circuits, lambda c: c.metadata.get("encoding") == "one-hot"
        ):
            yield Sampler(target, None, shots, is_one_hot=is_one_hot), [*alike]
