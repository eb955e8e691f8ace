"""Braket's offline simulator, as a provider."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from qiskit import QuantumCircuit

from lackwalk.backends.cloud.braket import Braket
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.offline import OfflineProvider
from lackwalk.backends.devices.targets import without_barriers
from lackwalk.plumbing import limits
from lackwalk.plumbing.bits import scatter
from lackwalk.plumbing.extras import require


class BraketLocal(OfflineProvider):
    packages = Braket.packages

    def __init__(self) -> None:
        super().__init__("local")
        self._backend = require("qiskit_braket_provider", "braket").BraketLocalBackend()

    def device(self, qubits: int) -> Device:
        needed = 64 * 2.0**qubits
        limits.check_memory("backend", f"simulating {qubits} qubits", needed, "try a smaller graph")
        return Device(
            name=self.name,
            kind="simulator",
            target=self._backend.target,
            to_native=without_barriers,
        )

    def price(self, circuits: Sequence[QuantumCircuit], shots: int) -> Price:
        return Price(0.0, "on this machine")

    def simulate(self, circuits: Sequence[QuantumCircuit], shots: int) -> list[Counter[str]]:
        result = self._backend.run(list(circuits), shots=shots).result()
        return [_every_bit(result.get_counts(at), own) for at, own in enumerate(circuits)]


def _every_bit(counts: Mapping[str, int], circuit: QuantumCircuit) -> Counter[str]:
    """Braket's keys lack the bits that no qubit is measured into."""
    used = sorted(circuit.find_bit(bit).index for gate in circuit.data for bit in gate.clbits)
    values = ((scatter(int(bits.replace(" ", ""), 2), used), n) for bits, n in counts.items())
    return Counter({f"{bits:0{circuit.num_clbits}b}": shots for bits, shots in values})
