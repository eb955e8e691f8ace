"""How a device would treat a search of any length, from one short one compiled for it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from qiskit.transpiler import Target

from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.error_budget import noisy_success
from lackwalk.backends.request import Request
from lackwalk.circuits.choosing import ALL_USEFUL_ANCILLAS
from lackwalk.circuits.gate_limit import walk_within_limit
from lackwalk.circuits.gates.ladder import LadderShape
from lackwalk.circuits.gates.ops import once_for_each, unpack
from lackwalk.circuits.standard import cx_count, in_standard_gates
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing.inputs import InputError

TRIAL_STEPS = 5  # Odd, as then no ladder ends on ``side``, and a shaped one needs no swap.


@dataclass(frozen=True)
class Forecast:
    """Error grows with the CX gates that a search has before routing.

    Attributes:
        gates: Their number at 0 to 4 steps. From there on, every two steps add the same.
    """

    encoding: Encoding
    gates: np.ndarray
    error_per_gate: float
    readout: float = 0.0

    @classmethod
    def from_trial(cls, trial: Compiled) -> Forecast:
        gates, error_budget = short_counts(trial.walk), trial.error_budget
        count = cls(trial.walk.encoding, gates, 0).gates_at(trial.steps)
        per_gate = (error_budget.gates + error_budget.waiting) / max(1, count)
        return cls(trial.walk.encoding, gates, per_gate, error_budget.readout)

    def gates_at(self, steps: Any) -> Any:
        pairs = np.maximum(0, steps - 2) // 2
        return self.gates[steps - 2 * pairs] + pairs * (self.gates[4] - self.gates[2])

    def error_at(self, steps: Any) -> Any:
        return self.readout + self.error_per_gate * self.gates_at(steps)

    def __call__(self, ideal: np.ndarray) -> np.ndarray:
        """Return an ideal success curve as the device should give it."""
        error = self.error_at(np.arange(len(ideal)))
        return noisy_success(ideal, error, self.encoding.random_bits_success)


def short_counts(walk: Walk) -> np.ndarray:
    """Return the CX gates of the measured search at 0 to 4 steps."""
    count = once_for_each(cx_count)
    return np.array([walk.sequence(steps).total(count) for steps in range(5)], float)


def widest_walk(request: Request) -> Walk:
    """Build the walk with all the ancillas that are allowed and help."""
    steps = max(2, request.evolution.given_steps or 0)
    return walk_within_limit(
        request.encoding,
        lambda walk: standard_size(walk, steps),
        request.max_gates,
        _most_ancillas(request),
        request.share_ladder,
    )


def standard_size(walk: Walk, steps: int) -> int:
    return walk.sequence(steps).total(lambda gate: in_standard_gates([gate]).size())


def trials(widest: Walk, target: Target, request: Request, steps: int) -> list[Compiled]:
    """Return a short search for each kind of ladder that fits the device, the best first."""
    encoding, most = widest.encoding, _most_ancillas(request)
    fewer = range(min(5, most, widest.num_qubits - encoding.num_qubits))
    walks = [widest, *(Walk.encoded(encoding, count, request.share_ladder) for count in fewer)]
    if target.build_coupling_map():
        shapes = (LadderShape(*kind) for kind in product((True, False), repeat=2))
        kinds = [*((most, shape) for shape in shapes), (min(1, most), None), (0, None)]
        walks += [
            Walk.encoded(encoding, count, request.share_ladder, shape=shape, few_swaps=True)
            for count, shape in kinds
        ]
    check_width(min(walk.num_qubits for walk in walks), target)
    distinct = {
        tuple(op.qubits for gate in walk.sequence(4) for op in unpack(gate.ops)): walk
        for walk in reversed(walks)  # Of equal circuits, the one with no shape is kept.
        if walk.num_qubits <= (target.num_qubits or walk.num_qubits)
    }
    compiled = (Compiled.best_of(w, min(steps, TRIAL_STEPS), target, 2) for w in distinct.values())
    return sorted(compiled, key=Compiled.rank)


def check_width(needed: int, target: Target) -> None:
    if (width := target.num_qubits) and needed > width:
        raise InputError("backend", f"the circuit needs {needed} qubits and the device has {width}")


def _most_ancillas(request: Request) -> int:
    return ALL_USEFUL_ANCILLAS if request.ancillas is None else request.ancillas
