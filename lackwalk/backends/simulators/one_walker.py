"""Runs the gates of ``one-hot`` without noise. They keep one 1, so a qubit needs one amplitude."""

from __future__ import annotations

from cmath import exp
from collections.abc import Callable, Iterable

import numpy as np

from lackwalk.backends.request import Request
from lackwalk.backends.simulators.base import End, Simulation
from lackwalk.circuits.gates.ops import Op, unpack
from lackwalk.circuits.one_hot.mixing import MixGate
from lackwalk.circuits.walk import Walk
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.plumbing.progress import Progress

_SECONDS_PER_GATE = 3e-6


def apply_gates(
    ops: Iterable[Op],
    amplitudes: list[complex],
    entries: Callable[[MixGate], Iterable[complex]] = MixGate.on_amplitudes,
) -> None:
    """Act in place on the amplitude of each qubit. If all are 0, an X gate makes the walker."""
    for gate, qubits in ops:
        if isinstance(gate, MixGate):
            (first, second), (stay, back, over, rest) = qubits, entries(gate)
            one, other = amplitudes[first], amplitudes[second]
            amplitudes[first] = stay * one + back * other
            amplitudes[second] = over * one + rest * other
        elif gate.name == "p":
            amplitudes[qubits[0]] = exp(1j * gate.params[0]) * amplitudes[qubits[0]]
        elif gate.name == "x" and not any(amplitudes):
            amplitudes[qubits[0]] = 1
        elif qubits:
            raise ValueError(f"the gate {gate.name} does not keep one walker")


class OneWalkerSimulation(Simulation):
    method, holds_statevector = "simulation with one amplitude for each qubit", False

    def __init__(self, walk: Walk, request: Request, is_sampled: bool = False) -> None:
        self.walk, self.request, self.steps = walk, request, request.evolution.steps
        self.options, self.keeps_history = {}, request.keeps_history()
        self.keeps_state = not is_sampled and request.keeps_state(walk.num_qubits)
        self.curve, self.history, self.table_runs = [], [], []
        self.sequence = walk.sequence(self.steps, measure=False)

    @property
    def gates(self) -> int:
        return self.sequence.total(lambda gate: len(unpack(gate.ops)))

    @property
    def seconds(self) -> float:
        return self.gates * _SECONDS_PER_GATE

    def run(self, progress: Progress) -> End:
        encoding, amplitudes = self.walk.encoding, [0j] * self.walk.num_qubits
        assert isinstance(encoding, OneHotEncoding)
        for done, gate in enumerate(self.sequence):
            apply_gates(unpack(gate.ops), amplitudes)
            if self.request.curve or done == self.steps:
                found = encoding.distribution_of_qubits(np.abs(amplitudes) ** 2)
                self.curve.append(found.success)
                self.history += [found] * self.keeps_history
            progress(done, self.steps)
        return End(found, state=np.array(amplitudes) if self.keeps_state else None)
