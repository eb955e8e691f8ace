"""What a backend runs: the gates, their layout, and how to read the bits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from qiskit import QuantumCircuit

from lackwalk.circuits.walk import Walk
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.problems.base import Problem


@dataclass(frozen=True, eq=False)
class Program:
    """A walk of some steps, as far as it is known. Counts from elsewhere come with no gates.

    Attributes:
        steps: None for counts whose steps nobody has told.
        encoding: What turns its bits into vertices, or None where no circuit runs.
        detection_bits: How many ancillas it measures, or None if it is not to detect errors.
        walk: The blocks to simulate. They may hold an oracle's known signs in place of its gates.
        circuits: For a noisy backend, the circuit of each length that it runs, in its own gates.
        measured_bits: The bits that it measures, if it leaves out any. Those stay 0.
        losses: What each cause of error is predicted to take from the ideal success.
        oracles: ``Problem.oracles``, for a problem that was stored with only its marks.
        notes: How its steps were chosen, and what a model of its noise leaves out.
    """

    search: Problem
    steps: int | None
    encoding: Encoding | None = None
    qubits: int = 0
    detection_bits: int | None = None
    share_ladder: bool = True
    walk: Walk | None = None
    circuits: Sequence[QuantumCircuit] = ()
    two_qubit_gates: int | None = None
    routing_gates: int | None = None
    duration: float | None = None
    predicted_success: float | None = None
    losses: Mapping[str, float] | None = None
    oracles: Sequence[Mapping[str, Any] | None] | None = None
    notes: Sequence[str] = ()
    measured_bits: Sequence[int] | None = None

    @classmethod
    def of(cls, walk: Walk, evolution: Evolution, detect_errors: bool) -> Program:
        """Return the program that takes a walk's own blocks."""
        detection_bits = len(walk.ancilla_qubits) if detect_errors else None
        bits = walk.measured_bits(steps := evolution.steps)
        qubits = len(bits) if bits else walk.num_qubits
        layout = walk.encoding, qubits, detection_bits, walk.share_ladder
        return cls(walk.search, steps, *layout, walk, notes=evolution.notes, measured_bits=bits)

    def circuit(self) -> QuantumCircuit | None:
        """Build the measured circuit, if its gates are known."""
        if self.circuits:
            return self.circuits[-1].copy()
        if self.walk is None or self.encoding is None or self.steps is None:
            return None
        is_whole = self.walk.encoding is self.encoding
        walk = self.walk if is_whole else self.walk.built_alike(self.encoding)
        return walk.circuit(self.steps, detect_errors=self.detection_bits is not None)
