"""Compiles a search for a device: the work qubits, layout and steps that should do best on it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target, TranspilerError, generate_preset_pass_manager

from lackwalk import limits, reference
from lackwalk.backends.devices.targets import fully_coupled, gate_error, healthy
from lackwalk.backends.settings import Settings
from lackwalk.circuits.sizing import walk_within_limit
from lackwalk.circuits.standard import highest_exact_level, in_standard_gates
from lackwalk.circuits.walk import ALL_USEFUL_ANCILLAS, Walk
from lackwalk.encodings import Encoding, encode
from lackwalk.inputs import InputError
from lackwalk.problem import Problem
from lackwalk.reference.peak import steps_or_peak

_TRIAL_STEPS = 5  # Odd, as then no ladder ends on ``side``, and a line needs no swap.
# Layouts are tried until this many gates have been routed, or this many layouts.
_GATES_TO_ROUTE, _MOST_LAYOUTS = 30_000, 16

# Takes an ideal success curve to the one that a device should give.
Forecast = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Compiled:
    """A measured search circuit in a device's own gates and qubits."""

    walk: Walk
    steps: int
    circuit: QuantumCircuit
    target: Target
    notes: tuple[str, ...] = ()

    @cached_property
    def fidelity(self) -> float:
        """The estimated chance that no gate or measurement fails, from the device's error rates."""
        return float(np.exp(self._log_fidelity))

    @cached_property
    def two_qubit_gates(self) -> int:
        return self.circuit.num_nonlocal_gates()

    @cached_property
    def routing_gates(self) -> int:
        """The two-qubit gates that a device with every coupler would not need."""
        if self.target.build_coupling_map() is None:
            return 0
        unrouted = _best_layout(self.walk, self.steps, fully_coupled(self.target), 1)
        return max(0, self.two_qubit_gates - unrouted.two_qubit_gates)

    @property
    def active_qubits(self) -> set[int]:
        return {qubit for _, qubits in placed_gates(self.circuit) for qubit in qubits}

    @property
    def predicted_success(self) -> float:
        """The ideal success where nothing fails, and random bits where anything does."""
        ideal = reference.success_probability(self.walk.search, self.steps)
        return float(_blend(self.walk, ideal, self.fidelity))

    def curve_circuits(self) -> list[QuantumCircuit]:
        """The circuits for 0, 1, ..., ``steps`` steps."""
        earlier = [_best_layout(self.walk, t, self.target, 2).circuit for t in range(self.steps)]
        return [*earlier, self.circuit]

    @cached_property
    def _log_fidelity(self) -> float:
        errors = [
            gate_error(self.target, name, qubits) for name, qubits in placed_gates(self.circuit)
        ]
        return float(np.log1p(-np.minimum(errors, 1 - 1e-9)).sum())

    def _rank(self) -> tuple[float, int, int]:
        return -self._log_fidelity, self.two_qubit_gates, self.walk.num_qubits


def compile_for(
    search: Problem,
    device: BackendV2 | Target,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | None = None,
    max_gates: int = limits.MAX_GATES,
) -> Compiled:
    """Try several layouts and numbers of work qubits, and keep the best estimated fidelity.

    With ``steps`` left out, take the count up to the first peak with the best predicted success.
    """
    settings = Settings.checked(steps=steps, ancillas=ancillas, max_gates=max_gates)
    target = device if isinstance(device, Target) else device.target
    return compile_encoded(encode(search, encoding), target, settings)


def compile_encoded(layout: Encoding, device: Target, settings: Settings) -> Compiled:
    """:func:`compile_for`, with its arguments checked."""
    target, steps = healthy(device), settings.steps
    last, notes = steps_or_peak(layout.search, steps)
    trials = _trials(layout, target, settings, last)[:2]
    choose = steps is None and last > 0 and trials[0].fidelity < 1
    chosen = _best_steps(trials[0], last) if choose else last
    size = _standard_size(trials[0].walk, chosen)
    limits.check_gates(size, settings.max_gates)
    layouts = min(_MOST_LAYOUTS, 1 + _GATES_TO_ROUTE // max(1, size))
    if choose and layouts > 2:
        # Paired steps differ in cost, so the mean cost of a step can be out by one.
        near = range(max(1, chosen - 1), min(last, chosen + 1) + 1)
        chosen = max(
            near, key=lambda t: _best_layout(trials[0].walk, t, target, 3).predicted_success
        )
    if choose:
        notes.append(f"Steps chosen from the device's error rates: {chosen} (ideal peak: {last}).")
    finalists = [_best_layout(trial.walk, chosen, target, layouts) for trial in trials]
    return replace(min(finalists, key=Compiled._rank), notes=tuple(notes))


def forecast(layout: Encoding, device: Target, settings: Settings) -> Forecast:
    """How a device would blur this walk, and any other with loops at the same vertices."""
    return _forecast(_trials(layout, healthy(device), settings, _TRIAL_STEPS)[0])


def placed_gates(circuit: QuantumCircuit) -> list[tuple[str, tuple[int, ...]]]:
    """The name and the qubit numbers of each gate and measurement."""
    number = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    return [(gate.name, tuple(number[qubit] for qubit in gate.qubits)) for gate in circuit.data]


def _standard_size(walk: Walk, steps: int) -> int:
    return walk.schedule(steps).total(lambda gate: in_standard_gates([gate]).size())


def _candidates(layout: Encoding, settings: Settings, steps: int, width: int | None) -> list[Walk]:
    """The walk with each number of work qubits that is worth a try and fits the device."""
    most = ALL_USEFUL_ANCILLAS if settings.ancillas is None else settings.ancillas
    _check_width(layout.num_qubits, width)
    size = partial(_standard_size, steps=max(steps, 2))
    widest = walk_within_limit(layout, size, settings.max_gates, most, settings.share_ladder)
    walks = {widest.num_qubits: widest}
    for count in (0, 1, 2, 3, 4):
        if count < min(most, widest.num_qubits - layout.num_qubits):
            walk = Walk.encoded(layout, count, settings.share_ladder)
            walks.setdefault(walk.num_qubits, walk)
    along_line = Walk.encoded(layout, most, settings.share_ladder, line=True)
    walks.setdefault(along_line.num_qubits, along_line)
    _check_width(min(walks), width)
    return [walk for qubits, walk in sorted(walks.items()) if qubits <= (width or qubits)]


def _check_width(needed: int, width: int | None) -> None:
    if width and needed > width:
        raise InputError("backend", f"the circuit needs {needed} qubits and the device has {width}")


def _best_layout(walk: Walk, steps: int, target: Target, tries: int) -> Compiled:
    circuit, level = walk.circuit(steps), highest_exact_level(walk)
    if target.build_coupling_map() is None:
        tries = 1
    try:
        attempts = [
            generate_preset_pass_manager(level, target=target, seed_transpiler=seed).run(circuit)
            for seed in range(tries)
        ]
    except TranspilerError as error:
        raise InputError("backend", f"cannot compile for this device: {error.message}") from None
    return min((Compiled(walk, steps, attempt, target) for attempt in attempts), key=Compiled._rank)


def _trials(layout: Encoding, target: Target, settings: Settings, last: int) -> list[Compiled]:
    """A short search for each number of work qubits, the best first."""
    walks = _candidates(layout, settings, 1 if settings.steps is None else last, target.num_qubits)
    compiled = (_best_layout(walk, min(last, _TRIAL_STEPS), target, 2) for walk in walks)
    return sorted(compiled, key=Compiled._rank)


def _forecast(trial: Compiled) -> Forecast:
    fixed = _best_layout(trial.walk, 0, trial.target, 1)._log_fidelity
    per_step = min(0.0, (trial._log_fidelity - fixed) / trial.steps)
    return lambda ideal: _blend(trial.walk, ideal, np.exp(fixed + per_step * np.arange(len(ideal))))


def _best_steps(trial: Compiled, peak: int) -> int:
    predicted = _forecast(trial)(reference.success_curve(trial.walk.search, peak))
    return 1 + int(np.argmax(predicted[1:]))


def _blend(walk: Walk, ideal: np.ndarray | float, fidelity: np.ndarray | float) -> np.ndarray:
    return np.asarray(fidelity * ideal + (1 - fidelity) * walk.encoding.random_bits_success)
