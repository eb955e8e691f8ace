"""Rewrites an oracle's gates into the form that is easiest to check and to control."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lackwalk.circuits.gates.elementary import PAULI_X, PAULI_Z, Elementary, sign_on
from lackwalk.circuits.gates.ops import Bit

_HADAMARD = np.array([[1, 1], [1, -1]], complex) / np.sqrt(2)


def moved(gates: Sequence[Elementary], to: Sequence[int] | dict[int, int]) -> list[Elementary]:
    return [
        Elementary(matrix, to[target], tuple(Bit(to[qubit], value) for qubit, value in controls))
        for matrix, target, controls in gates
    ]


def with_plain_signs(gates: Sequence[Elementary]) -> list[Elementary]:
    """Replace H, a controlled X and H, which is how people write it, by a controlled Z."""
    result: list[Elementary] = []
    for gate in gates:
        result.append(gate)
        if len(result) > 2 and result[-2].is_flip and not gate.controls:
            before, middle, after = result[-3:]
            hadamards = all(abs(g.matrix - _HADAMARD).max() < 1e-15 for g in (before, after))
            if hadamards and before[1:] == after[1:] and middle.target == after.target:
                result[-3:] = [middle._replace(matrix=PAULI_Z)]
    return result


def only_flips(gates: Sequence[Elementary], output: int | None) -> bool:
    """Return whether the output is flipped, and neither read nor changed in any other way."""
    onto = [gate for gate in gates if gate.target == output]
    read = any(bit.qubit == output for gate in gates for bit in gate.controls)
    return bool(onto) and not read and all(gate.is_flip for gate in onto)


def kicked_back(gates: Sequence[Elementary], output: int) -> tuple[list[Elementary], float]:
    """Return a bit-flip oracle as a phase oracle, and its global phase. Flipping |-> negates it."""
    if not only_flips(gates, output):
        minus = [Elementary(PAULI_X, output), Elementary(_HADAMARD, output)]
        return [*minus, *gates, *reversed(minus)], 0.0
    result, phase = [], 0.0
    for gate in gates:
        if gate.target != output:
            result.append(gate)
        elif gate.controls:  # The output is not even needed.
            result.append(sign_on(gate.controls))
        else:
            phase += np.pi
    return result, phase % (2 * np.pi)
