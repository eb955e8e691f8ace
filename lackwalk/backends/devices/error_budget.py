"""Predicts a compiled search's success from a device's calibration data, with no simulation.

Each gate, idle period and measurement adds to the *error budget* the chance that it goes wrong. A
total h keeps exp(-h) of the search's lead over random bits. Not every error spoils a search, so the
error of gates and of idle time is scaled down, by factors that were fitted to noisy simulations.
``python -m benchmarks --only fit`` fits them again.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import log1p
from typing import NamedTuple

import numpy as np
from qiskit.transpiler import Target

from lackwalk.backends.devices.targets import Placed, gate_properties
from lackwalk.backends.devices.timing import Timing, lifetimes
from lackwalk.circuits.walk import Walk
from lackwalk.encodings.product import ProductEncoding
from lackwalk.plumbing.display import duration
from lackwalk.plumbing.inputs import InputError


class Factors(NamedTuple):
    """The share of each kind of error that spoils a search.

    Attributes:
        shaped: A further factor on a bipartite search whose ladders have a shape. Such a search is
            nearly all ladders, in which the part of the state that matters idles in 0.
        both_sets: A further factor with marks in both sets, where an error in one set's register
            leaves the other set's search.
    """

    gates: float = 0.9
    idle_time: float = 0.53
    shaped: float = 0.87
    both_sets: float = 0.79

    def scale(self, walk: Walk) -> float:
        """Return the product of the further factors that apply to a walk."""
        is_shaped = walk.shape is not None and isinstance(walk.encoding, ProductEncoding)
        has_two_searches = sum(map(bool, walk.search.counts)) > 1
        return (self.shaped if is_shaped else 1) * (self.both_sets if has_two_searches else 1)


FITTED = Factors()
HOPELESS_ERROR = 4.6  # It leaves a hundredth of the walk.


def refuse_hopeless(seconds: float, why: str) -> None:
    """Refuse a noisy run that would take long, and show nothing but noise."""
    if seconds > 10:
        raise InputError(
            "force",
            f"{why} Simulating that would take roughly {duration(seconds)}; take fewer steps or a "
            "smaller graph, or force it",
        )


class Losses(NamedTuple):
    """An amount for each of the three causes."""

    gates: float
    waiting: float
    readout: float


class ErrorRates:
    """The error of single gates and of idle time on a device."""

    def __init__(self, target: Target) -> None:
        self.target, self._lifetimes = target, lifetimes(target)

    def of_gate(self, name: str, qubits: tuple[int, ...] | None) -> float:
        properties = gate_properties(self.target, name, qubits)
        error = min(properties.error or 0.0, 1 - 1e-9)
        if name == "measure":
            return -log1p(-error)
        # A published error is an average infidelity. A Pauli error is a little likelier.
        width = len(qubits) if qubits else self.target.operation_from_name(name).num_qubits
        decay = sum(map(self._decay_rate, qubits or ())) * (properties.duration or 0)
        return FITTED.gates * max(error * (1 + 0.5**width), decay)

    @cached_property
    def of_a_good_coupler(self) -> float:
        """The error of a two-qubit gate that is better than three quarters of them."""
        names = [n for n in self.target if self.target.operation_from_name(n).num_qubits == 2]
        errors = [self.of_gate(name, qubits) for name in names for qubits in self.target[name]]
        return float(np.quantile(errors or [0], 0.25))

    def of_idle_time(self, qubit: int, seconds: float) -> float:
        return FITTED.idle_time * seconds * self._decay_rate(qubit)

    def of_echo_pulse(self, name: str, qubits: tuple[int, ...]) -> float:
        """Return what a pulse adds to the error of the idle time that it takes the place of."""
        seconds = gate_properties(self.target, name, qubits).duration or 0
        as_idle = self.of_gate(name, qubits) * FITTED.idle_time / FITTED.gates
        return as_idle - self.of_idle_time(qubits[0], seconds)

    def _decay_rate(self, qubit: int) -> float:
        t1, t2 = self._lifetimes[qubit]
        return 1 / (4 * t1) + 1 / (2 * t2)


def error_budget(
    walk: Walk,
    gates: Sequence[Placed],
    timing: Timing | None,
    target: Target,
    echoes: Sequence[Placed] = (),
) -> Losses:
    """Add up the errors of a compiled walk. ``echoes`` are pulses of dynamical decoupling."""
    scale, rates = FITTED.scale(walk), ErrorRates(target)
    known = {gate: rates.of_gate(*gate) for gate in set(gates)}
    idle_times, encoding = timing.idle_times if timing else [], walk.encoding
    # Only the bits of the set in which the walker stands are read.
    sides = [side for side, count in enumerate(walk.search.counts) if count] or [0]
    read = np.mean([len(encoding.naming_qubits(side)) for side in sides]) / len(
        encoding.measured_qubits
    )
    echo_error = sum(rates.of_echo_pulse(*pulse) for pulse in echoes)
    return Losses(
        gates=scale * (echo_error + sum(known[gate] for gate in gates if gate[0] != "measure")),
        waiting=scale * sum(rates.of_idle_time(idle.qubit, idle.seconds) for idle in idle_times),
        readout=float(read) * sum(known[gate] for gate in gates if gate[0] == "measure"),
    )


def noisy_success(
    ideal: np.ndarray | float, error: np.ndarray | float, random_bits: float
) -> np.ndarray:
    """Return the success that is left of an ideal one."""
    return random_bits + (ideal - random_bits) * np.exp(-np.asarray(error))
