"""What a provider says of a device: its limits and its price, checked before anything is sent."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, qasm3
from qiskit.transpiler import Target

from lackwalk.backends.devices.targets import (
    active_qubits,
    distinct_gates,
    gate_properties,
)
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError


def in_cents(dollars: float) -> str:
    """Format a sum, rounded up so that it never looks lower than a cap that it passes."""
    return f"${ceil(round(100 * dollars, 6)) / 100:,.2f}"


class Price(NamedTuple):
    """The sum in US dollars, or None if it is not known beforehand, and how it comes about."""

    dollars: float | None
    basis: str

    def __str__(self) -> str:
        return self.basis if self.dollars is None else f"{in_cents(self.dollars)} {self.basis}"


@dataclass(frozen=True, kw_only=True)
class Device:
    """A device that can take a circuit now.

    Attributes:
        kind: ``hardware``, ``simulator`` or ``noise model``.
        to_native: Takes a circuit that was compiled for ``target`` to the one that is sent.
        shots: The least and the most for one circuit.
        most_circuits, most_total_shots: For one task. A job with more circuits takes several tasks.
        next_run: For a device that runs at set times, when it next does.
        payer: The account that is charged, where a user may have several.
        location: What it takes to search for a job on it. It goes into the record.
        assumptions: What was assumed where the device publishes no measurement.
        calibrated: When its error rates were published, in ISO 8601, if it says.
        qubit_labels: What the provider calls each of the target's qubits, if not by its place.
    """

    name: str
    kind: str
    target: Target
    to_native: Callable[[QuantumCircuit], QuantumCircuit] = QuantumCircuit.copy
    shots: tuple[int, int] = (1, inputs.MAX_SHOTS)
    most_circuits: int | None = None
    most_total_shots: int | None = None
    next_run: str | None = None
    payer: str | None = None
    location: dict[str, str] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    calibrated: str | None = None
    qubit_labels: Sequence[int] = ()

    def describe(self, circuits: Sequence[QuantumCircuit]) -> tuple[list[int], dict[str, Any]]:
        """Return the qubits that compiled circuits use, and what is published of their gates."""
        gates = sorted(distinct_gates(circuits))
        used, known = sorted(active_qubits(gates)), self.target.qubit_properties

        def labels(qubits: Sequence[int]) -> list[int]:
            return [self.qubit_labels[qubit] if self.qubit_labels else qubit for qubit in qubits]

        def published(source: object, *names: str) -> dict[str, float | None]:
            return {name: getattr(source, name, None) for name in names}

        return labels(used), {
            "date": self.calibrated,
            "qubits": [
                {"qubit": label, **published(known and known[qubit], "t1", "t2")}
                for qubit, label in zip(used, labels(used), strict=True)
            ],
            "gates": [
                {"name": name, "qubits": labels(qubits)}
                | published(gate_properties(self.target, name, qubits), "error", "duration")
                for name, qubits in gates
            ],
        }

    def source_of(self, circuit: QuantumCircuit) -> str:
        """Return a circuit in OpenQASM 3, with each physical qubit under the device's own label."""
        source = qasm3.dumps(circuit, disable_constants=True)
        if not self.qubit_labels:
            return source
        return re.sub(r"\$(\d+)", lambda qubit: f"${self.qubit_labels[int(qubit[1])]}", source)

    def fit_shots(self, wanted: int | None, circuits: int) -> int:
        """Return the shots for each circuit: those wanted if it takes them, or a default that it
        does.
        """
        least, most = max(1, self.shots[0]), self.shots[1]
        circuits = min(circuits, self.most_circuits or circuits)
        share = self.most_total_shots // circuits if self.most_total_shots else most
        shots = wanted or max(least, min(inputs.DEFAULT_SHOTS, most, share))
        if not least <= shots <= most:
            raise InputError("shots", f"{self.name} takes {least:,} to {most:,}, not {shots:,}")
        if shots > share:
            raise InputError(
                "shots",
                f"{counted(circuits, 'circuit')} of {shots:,} pass the "
                f"{self.most_total_shots:,} that {self.name} takes for a task",
            )
        return shots
