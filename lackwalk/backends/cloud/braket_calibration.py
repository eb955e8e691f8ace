"""The error rates and times in a Braket device's document that Qiskit's provider leaves out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from qiskit.transpiler import InstructionProperties, QubitProperties

# For gates on 1 and 2 qubits and for measuring: the standard names of the fidelity and the
# duration, and IonQ's own name for both.
_NAMES: dict[int | str, tuple[str, str, str]] = {
    1: ("singleQubitFidelity", "singleQubitGateDuration", "1Q"),
    2: ("twoQubitGateFidelity", "twoQubitGateDuration", "2Q"),
    "measure": ("readoutFidelity", "readoutDuration", "spam"),
}
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


@dataclass(frozen=True)
class Calibration:
    """The calibration in a device's document.

    A *kind* is 1 or 2, for a gate on so many qubits, or ``"measure"``. A fidelity of 0 is a
    placeholder for something that was not measured, and is passed over.
    """

    document: Any
    labels: Sequence[int]  # Those of the qubits, in the order of their numbers.

    def for_all(self, kind: int | str) -> InstructionProperties:
        """Return what the document gives as one figure for the whole device."""
        fidelity_name, duration_name, own_name = _NAMES[kind]
        listed = [entry.fidelity for entry in self._standard(fidelity_name) or () if entry.fidelity]
        fidelity = min(listed, default=self._own("fidelity").get(own_name, {}).get("mean"))
        return InstructionProperties(
            self._seconds(duration_name, own_name), 1 - fidelity if fidelity else None
        )

    def by_qubit(self, kind: int | str) -> dict[int, float]:
        """Return the error rates that the document lists for single qubits, by their numbers."""
        errors, numbers = {}, {str(label): at for at, label in enumerate(self.labels)}
        for label, qubit in (self._standard("oneQubitProperties") or {}).items():
            named = [
                (str(getattr(entry.fidelityType, "name", "")).lower(), entry.fidelity)
                for entry in qubit.oneQubitFidelity
            ]
            # IQM lists the two ways to misread a qubit as if they were fidelities.
            misread = [value for name, value in named if "readout_error" in name]
            gates = [1 - value for name, value in named if "readout" not in name and value]
            if label in numbers and kind == 1 and gates:
                errors[numbers[label]] = max(gates)
            elif label in numbers and kind == "measure" and misread:
                errors[numbers[label]] = sum(misread) / len(misread)
        return errors

    def lifetimes(self) -> QubitProperties | None:
        t1, t2 = (self._seconds(name, name) for name in ("T1", "T2"))
        return QubitProperties(t1, t2) if t1 and t2 else None

    def _seconds(self, standard_name: str, own_name: str) -> float | None:
        if time := self._standard(standard_name):
            return time.value * _SECONDS[getattr(time.unit, "value", time.unit).lower()]
        return self._own("timing").get(own_name)

    def _standard(self, name: str) -> Any:
        return getattr(getattr(self.document, "standardized", None), name, None)

    def _own(self, name: str) -> dict[str, Any]:
        return getattr(getattr(self.document, "provider", None), name, None) or {}
