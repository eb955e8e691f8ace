"""State preparations from plain gates, O(log n) of them for |+n>."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import atan2, pi, sqrt
from typing import Any, NamedTuple

from qiskit.circuit.library import CHGate, HGate, RYGate, XGate

from lackwalk.circuits.gates.ops import (
    Bit,
    Op,
    conjugate,
    control_state,
    controlled,
    flip,
    rotate,
    shortcut,
    sign_gate,
)
from lackwalk.plumbing.symbols import is_symbolic

HALF_AND_HALF = pi / 2


class Rotation(NamedTuple):
    """Ry(angle) on a qubit that is known to hold ``origin.value``, where ``controls`` hold.

    Knowing the origin lets a reflection do the rotation's job, at half the CX gates.
    """

    origin: Bit
    angle: float
    controls: tuple[Bit, ...] = ()

    def ops(self, also: Sequence[Bit] = ()) -> list[Op]:
        """Return the gates, under the further conditions ``also``."""
        target, controls = self.origin.qubit, (*also, *self.controls)
        hadamard = self.angle == HALF_AND_HALF and not self.origin.value
        if not controls:
            return [Op(HGate(), (target,))] if hadamard else rotate(target, self.angle)
        if hadamard and len(controls) == 1:
            return [Op(CHGate(ctrl_state=controls[0].value), (controls[0].qubit, target))]
        # The sign must leave the origin alone. For the origin 1, a further rotation by pi makes Z
        # do that.
        sign = sign_gate([*controls, Bit(target)], keep_order=True)
        gates = conjugate(rotate(target, pi * self.origin.value - self.angle / 2), sign)
        flips = self.angle == pi and not self.origin.value
        meant = HGate() if hadamard else XGate() if flips else RYGate(self.angle)
        return shortcut([controlled(meant, target, controls)], gates)


@dataclass(frozen=True)
class Preparation:
    """A state, as the rotations that reach it from the basis state ``initial_bits``."""

    initial_bits: Sequence[Bit] = ()
    rotations: Sequence[Rotation] = ()

    def from_initial_bits(self) -> list[Op]:
        return [op for rotation in self.rotations for op in rotation.ops()]

    def from_zero(self, where: Sequence[Bit] = ()) -> list[Op]:
        """Prepare the state where the conditions hold, and do nothing elsewhere."""
        ops = []
        for bit in self.initial_bits:
            if bit.value:
                ops += Rotation(Bit(bit.qubit, 0), pi).ops(where) if where else [flip(bit.qubit)]
        return ops + [op for rotation in self.rotations for op in rotation.ops(where)]


def split_angle(zero: Any, one: Any) -> Any:
    """Return the Ry angle that shares probability between |0> and |1> in this ratio."""
    if is_symbolic(zero) or is_symbolic(one):
        return 2 * ((one / zero) ** 0.5).arctan()
    return 2 * atan2(sqrt(one), sqrt(zero))


def one_qubit(qubit: int, angle: float) -> Preparation:
    """Return Ry(angle)|0>."""
    return Preparation([Bit(qubit, 0)], [Rotation(Bit(qubit, 0), angle)])


def uniform_superposition(size: int, qubits: Sequence[int]) -> Preparation:
    """Return |+n>, the uniform superposition of 0 .. size - 1.

    Each 1 in the binary form of ``size`` stands for a block of values: those that match the
    higher bits, have a 0 there, and are free below. A series of rotations chooses the block, and
    Hadamards then spread over it. With the trailing zeros dropped, a size of b bits and w ones
    takes b + w - 3 CX gates.
    """
    ones = [place for place in range(size.bit_length()) if size >> place & 1]
    rotations = []
    for lower, upper in pairwise(ones):
        angle = split_angle(2**lower, size >> upper << upper)
        control = (Bit(qubits[lower], 0),) if lower > ones[0] else ()
        rotations.append(Rotation(Bit(qubits[upper], 1), -angle, control))
        in_block = (Bit(qubits[upper], 0),)
        rotations += [
            Rotation(Bit(qubits[place], 0), HALF_AND_HALF, in_block)
            for place in range(lower, upper)
        ]
    rotations += [
        Rotation(Bit(qubits[place], 0), HALF_AND_HALF) for place in reversed(range(ones[0]))
    ]
    return Preparation(control_state(size - 2 ** ones[0], qubits), rotations)
