"""A rotation whose angle depends on the value of some control qubits, in plain gates."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from qiskit.circuit import Gate
from qiskit.circuit.library import GlobalPhaseGate, RZGate

from lackwalk.circuits.gates.ops import Bit, Op, flip

_HALF_SUMS = np.array([[0.5, 0.5], [0.5, -0.5]])
_ROUNDING = 1e-15


def multiplexed(
    rotation: Callable[[float], Gate], angles: Sequence[float], controls: Sequence[int], target: int
) -> list[Op]:
    """Apply Ry or Rz by ``angles[v]`` where the controls hold v, in 2**len(controls) CX gates.

    A CX reverses the rotations after it. So rotations by the Walsh transform of the angles, with CX
    gates between them in Gray-code order, add up to each angle (Mottonen et al., quant-ph/0404089).
    """
    size = len(angles)
    rotations = np.reshape(angles, [2] * len(controls))
    for axis in range(len(controls)):
        rotations = np.moveaxis(np.tensordot(_HALF_SUMS, rotations, (1, axis)), 0, axis)
    ops = []
    for place in range(size):
        if abs(angle := float(rotations.flat[place ^ place >> 1])) > _ROUNDING:
            ops.append(Op(rotation(angle), (target,)))
        if controls:
            changing = min(len(controls), (place + 1 & -place - 1).bit_length()) - 1
            ops.append(flip(target, Bit(controls[changing])))
    return ops


def diagonal(phases: Sequence[float], qubits: Sequence[int]) -> list[Op]:
    """Return a factor exp(i phases[v]) where the qubits hold v, in 2**len(qubits) - 2 CX gates."""
    ops, left = [], np.asarray(phases)
    for place, target in enumerate(qubits):
        ops += multiplexed(RZGate, (left[1::2] - left[::2]).tolist(), qubits[place + 1 :], target)
        left = (left[1::2] + left[::2]) / 2
    return [*ops, Op(GlobalPhaseGate(float(left[0])), ())]
