"""A search in a device's own gates, and what its calibration data says will come of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from lackwalk import reference
from lackwalk.backends.devices.error_budget import (
    HOPELESS_ERROR,
    Losses,
    error_budget,
    noisy_success,
)
from lackwalk.backends.devices.placement import transpiled
from lackwalk.backends.devices.suppression import Suppression, echo_pulses, twirled
from lackwalk.backends.devices.targets import (
    BARRIER,
    Placed,
    active_qubits,
    fully_coupled,
    gate_error,
    gate_properties,
    placed_gates,
)
from lackwalk.backends.devices.timing import NO_IDLE_NOISE, Timing, schedule
from lackwalk.circuits.program import Program
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.display import probability
from lackwalk.problems.base import Problem


@dataclass(frozen=True, eq=False)
class Compiled:
    """A measured search circuit in a device's own gates and qubits.

    Attributes:
        circuit: The circuit.
        steps: The steps of the walk that it takes.

    Example:
        >>> from qiskit.providers.fake_provider import GenericBackendV2
        >>> compiled = compile_for(Search(4, 4, marked_x=[2]), GenericBackendV2(5, seed=1), 3)
        >>> compiled.routing_gates, 0.5 < compiled.predicted_success < 1
        (0, True)
    """

    walk: Walk
    steps: int
    circuit: QuantumCircuit
    target: Target
    notes: tuple[str, ...] = ()
    suppression: Suppression = field(default_factory=Suppression)
    detect_errors: bool = False
    # In a scan, the walk has parameters, and this is the problem at one point.
    point: Problem | None = None

    @property
    def search(self) -> Problem:
        return self.point or self.walk.search

    @classmethod
    def best_of(
        cls, walk: Walk, steps: int, target: Target, tries: int, detect_errors: bool = False
    ) -> Compiled:
        """Return the best of so many routings, each on the qubits that suit it."""
        circuit = walk.circuit(steps, detect_errors=detect_errors)
        layout = walk.tree.layout if walk.tree else None
        routings = transpiled(circuit, target, walk.exact_level, tries, layout)
        candidates = (
            cls(walk, steps, routed, target, detect_errors=detect_errors) for routed in routings
        )
        return min(candidates, key=cls.rank)

    @property
    def detection_bits(self) -> int | None:
        """How many ancillas it measures, or None if it was not asked to detect errors."""
        return len(self.walk.ancilla_qubits) if self.detect_errors else None

    @cached_property
    def fidelity(self) -> float:
        """The estimated chance that no gate or measurement fails, from the device's error rates."""
        errors = [gate_error(self.target, *gate) for gate in (*self._pulses, *self._echoes)]
        return float(np.prod(1 - np.minimum(errors, 1)))

    @cached_property
    def two_qubit_gates(self) -> int:
        """The number of two-qubit gates, those of routing included."""
        return self.circuit.num_nonlocal_gates()

    @cached_property
    def routing_gates(self) -> int:
        """The two-qubit gates that a device with every coupler would not need."""
        if self.target.build_coupling_map() is None:
            return 0
        unrouted = self.best_of(self.walk, self.steps, fully_coupled(self.target), 1)
        return max(0, self.two_qubit_gates - unrouted.two_qubit_gates)

    @property
    def active_qubits(self) -> set[int]:
        return active_qubits(self._gates)

    @property
    def duration(self) -> float | None:
        """The seconds from the first gate to the measurements. None where idle time is left out."""
        return self._timing.duration if self._timing else None

    @cached_property
    def error_budget(self) -> Losses:
        return error_budget(self.walk, self._pulses, self._timing, self.target, self._echoes)

    @cached_property
    def predicted_success(self) -> float:
        """What gate errors, idle time and readout should leave of the ideal success."""
        return float(
            noisy_success(
                self._ideal, sum(self.error_budget), self.walk.encoding.random_bits_success
            )
        )

    @property
    def losses(self) -> Losses:
        """The ideal success less the predicted one, shared out by each cause's error."""
        lost = (self._ideal - self.predicted_success) / (sum(self.error_budget) or 1)
        return Losses(*(lost * error for error in self.error_budget))

    @property
    def measured_bits(self) -> list[int] | None:
        """The classical bits that it measures, if it leaves out any."""
        return None

    @property
    def why_wasted(self) -> str | None:
        """Why it is not worth sending, or None if it is."""
        encoding = self.walk.encoding
        if not any(self.search.counts):
            is_hopeless = sum(self.error_budget) > HOPELESS_ERROR
            return "noise would leave next to nothing; take fewer steps" if is_hopeless else None
        # Noise alone can beat a guess, where an encoding gives the marks more than their share
        # of the bit strings. That is no search.
        blind = max(self.search.guess_probability, encoding.random_bits_success)
        if self.predicted_success > blind * 1.01:
            return None
        return (
            f"the predicted success {probability(self.predicted_success)} is no better than a "
            f"guess ({probability(blind)}); take a smaller graph"
        )

    @property
    def omissions(self) -> list[str]:
        """What the device does not publish, and a prediction or a noisy simulation thus
        leaves out.
        """
        notes = ([NO_IDLE_NOISE] if self.duration is None else []) + self.suppression.notes
        unrated = {
            name
            for name, qubits in set(self._gates)
            if name not in ("rz", BARRIER)
            and gate_properties(self.target, name, qubits).error is None
        }
        if unrated and self.fidelity < 1:  # Rz is left out because it takes no pulse.
            names = ", ".join(sorted(unrated))
            notes.append(f"The device publishes no error for {names}, which counts as perfect.")
        return notes

    def program(self, curve: bool = False) -> Program:
        """Return it with what a result tells of it. A curve has a circuit for each length."""
        is_predicted = self.fidelity < 1
        return Program(
            self.search,
            self.steps,
            self.walk.encoding,
            len(self.active_qubits),
            self.detection_bits,
            self.walk.share_ladder,
            self.walk,
            self.curve_circuits() if curve else [self.circuit],
            self.two_qubit_gates,
            self.routing_gates,
            self.duration,
            self.predicted_success if is_predicted else None,
            self.losses._asdict() if is_predicted else None,
            notes=self.notes,
            measured_bits=self.measured_bits,
        )

    def curve_circuits(self) -> list[QuantumCircuit]:
        """Return the circuits for 0, 1, ..., ``steps`` steps."""
        earlier = (
            self.best_of(self.walk, steps, self.target, 2, self.detect_errors).circuit
            for steps in range(self.steps)
        )
        return [*earlier, self.circuit]

    def rank(self) -> tuple[float, int, int]:
        """Return a key that sorts the better of two circuits for the same steps first."""
        return round(sum(self.error_budget), 12), self.two_qubit_gates, self.walk.num_qubits

    @cached_property
    def _gates(self) -> list[Placed]:
        """The gates and measurements. Misreading an ancilla costs no success, so it is left out."""
        width, circuit = len(self.walk.encoding.measured_qubits), self.circuit
        return [
            placed
            for placed, gate in zip(placed_gates(circuit), circuit.data, strict=True)
            if all(circuit.find_bit(bit).index < width for bit in gate.clbits)
        ]

    @cached_property
    def _scheduled(self) -> list[Placed]:
        return twirled(self._gates) if self.suppression.twirling else self._gates

    @cached_property
    def _timing(self) -> Timing | None:
        return schedule(self._scheduled, self.target)

    @cached_property
    def _pulses(self) -> list[Placed]:
        return [gate for gate in self._scheduled if gate[0] != BARRIER]

    @cached_property
    def _echoes(self) -> list[Placed]:
        if self.suppression.dynamical_decoupling and self._timing:
            return echo_pulses(self._timing, self.target)
        return []

    @cached_property
    def _ideal(self) -> float:
        return reference.success_probability(self.search, self.steps)
