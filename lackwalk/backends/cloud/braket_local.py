"""Braket's offline simulator, as a provider."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.braket import Braket
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.offline import OfflineProvider
from lackwalk.plumbing import limits
from lackwalk.plumbing.extras import require


class BraketLocal(OfflineProvider):
    packages = Braket.packages

    def __init__(self) -> None:
        super().__init__("local")
        self._backend = require("qiskit_braket_provider", "braket").BraketLocalBackend()

    def device(self, qubits: int) -> Device:
        needed = 64 * 2.0**qubits
        limits.check_memory("backend", f"simulating {qubits} qubits", needed, "try a smaller graph")
        return Device(name=self.name, kind="simulator", target=self._backend.target)

    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price:
        return Price(0.0, "on this machine")

    def simulate(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[Counter[str]]:
        result = self._backend.run(list(circuits), shots=shots).result()
        runs = (result.get_counts(place).items() for place in range(len(circuits)))
        return [Counter({bits.replace(" ", ""): n for bits, n in run}) for run in runs]
