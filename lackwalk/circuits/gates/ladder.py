"""Many-controlled signs from ladders of Toffoli gates.

To negate the states where a, b, c and d all hold, a *ladder* climbs through work qubits. Each
*rung* is a Toffoli that merges two conditions into one. The sign goes on at the top, and the
ladder is taken down again, which leaves the work qubits in 0::

    a  -*-----------*-
    b  -*-----------*-
    w0 -X--*-----*--X-      w0 = a and b
    c  ----*-----*----
    w1 ----X--*--X----      w1 = w0 and c
    d  -------Z-------

A true Toffoli takes 6 CX gates. One that is right only up to a phase on each basis state takes 3
(Maslov, arXiv:1508.03273). A ladder only ever surrounds something diagonal, so those phases cancel
on the way down, and a rung costs 3 CX each way.

One work qubit is enough. Where w0 is 1, a and b are known to be 1, so they can stand in for further
work qubits (Khattar and Gidney, arXiv:2407.17966).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from math import pi
from typing import NamedTuple

from qiskit.circuit.library import RCCXGate

from lackwalk.circuits.gates.ops import AND, Bit, Op, around, flip, rotate, sign_gate

Work = Sequence[int]


class Shape(NamedTuple):
    """How a ladder lies on a device. It is climbed from both ends, and a CZ joins its two arms.

    Attributes:
        spaced: Copy each rung's result to a further qubit. A rung's target needs three couplers,
            and on a heavy-hex device no two such qubits are neighbours.
        forked: Let an arm be a tree, which is shallower than a line and has a few more gates.
    """

    spaced: bool
    forked: bool


class DeviceWork(tuple[int, ...]):
    """Work qubits, if any, of a circuit that should need few swaps. Ladders take the ``Shape``."""

    shape: Shape

    def __new__(cls, qubits: Work, shape: Shape) -> DeviceWork:
        work = super().__new__(cls, qubits)
        work.shape = shape
        return work


def negate(bits: Sequence[Bit], work: Work) -> list[Op]:
    """Negate the states where all of ``bits`` hold.

    One work qubit is enough for ``negation_cost``; more make the ladder shallower.
    """
    if len(bits) <= 3 or not work:
        return sign_gate(bits)
    if isinstance(work, DeviceWork) and len(work) >= 2 * len(bits):
        return _from_both_ends(bits, work)
    ladder, rest = conjoin(bits[1:], work, down_to=2)
    return around(ladder, sign_gate([bits[0], *rest]))


def negation_cost(bits: int) -> int:
    """The CX gates that ``negate`` takes for so many conditions, given a work qubit."""
    return 6 * (bits - 2) if bits > 2 else bits // 2


def conjoin(bits: Sequence[Bit], work: Work, down_to: int) -> tuple[list[Op], list[Bit]]:
    """Merge conditions into one or two, which hold exactly when all the given ones did.

    Merging three or more down to one takes two work qubits; down to two takes one.
    """
    return _conjoin(bits, [Bit(qubit, 0) for qubit in work], down_to, clean=True)


def _from_both_ends(bits: Sequence[Bit], work: DeviceWork) -> list[Op]:
    """Here a qubit says "yes" with 0, because the part of the state that matters then cannot decay.

    The first condition is on a top rung: it is ``loop`` or ``side``, which is busy between ladders.
    """
    ops, free = [flip(bit.qubit) for bit in bits if bit.value], iter(work)

    def handed_on(qubit: int) -> int:
        if not (work.shape.spaced and qubit in work):
            return qubit
        ops.append(flip(copy := next(free), Bit(qubit)))
        return copy

    def arm(qubits: Sequence[int]) -> int:
        if len(qubits) == 1:
            return qubits[0]
        cut = len(qubits) - (len(qubits) // 2 if work.shape.forked else 1)
        late, early = handed_on(arm(qubits[:cut])), handed_on(arm(qubits[cut:]))
        ops.extend(_either(early, late, target := next(free)))
        return target

    qubits = [*sorted(bit.qubit for bit in bits[1:]), bits[0].qubit]
    half = (len(qubits) + 1) // 2
    tops = [arm(qubits[:half]), handed_on(arm(qubits[half:]))]
    return around(ops, sign_gate([Bit(top, 0) for top in tops]))


def _either(early: int, late: int, target: int) -> list[Op]:
    """Write "early or late" into a qubit that is 0, up to a sign. ``late`` is needed second."""
    ops = rotate(target, pi / 4)
    for control, angle in zip((early, late, early), (-pi / 4, -pi / 4, pi / 4), strict=True):
        ops += [flip(target, Bit(control)), *rotate(target, angle)]
    return ops


def _conjoin(
    bits: Sequence[Bit], scratch: Sequence[Bit], down_to: int, clean: bool
) -> tuple[list[Op], list[Bit]]:
    merges = max(0, len(bits) - down_to)
    if merges <= len(scratch):
        ops, rest, _ = _tree(bits, scratch[:merges], clean)
        return ops, rest
    # Too little scratch. Merge a first group; wherever the result holds, the group's own qubits
    # are known to be 1, so they can serve as scratch for the other conditions.
    usable, reserved = (scratch[:-1], scratch[-1:]) if down_to == 1 else (scratch, [])
    first, guard, spent = _tree(bits[: len(usable) + 1], usable, clean)
    second, others = _conjoin(bits[len(usable) + 1 :], spent, 1, clean=False)
    last, rest, _ = _tree(guard + others, reserved, clean)
    return first + second + last, rest


def _tree(
    bits: Sequence[Bit], scratch: Sequence[Bit], clean: bool
) -> tuple[list[Op], list[Bit], list[Bit]]:
    """Merge pairs, oldest first, for logarithmic depth. Also returns the qubits merged away."""
    queue, ops, spent = deque(bits), [], []
    for target in scratch:
        pair = queue.popleft(), queue.popleft()
        ops += [flip(bit.qubit) for bit in pair if not bit.value]
        ops.append(Op(AND if clean else RCCXGate(), (pair[0].qubit, pair[1].qubit, target.qubit)))
        spent += [Bit(bit.qubit) for bit in pair]
        queue.append(Bit(target.qubit, 1 - target.value))
    return ops, list(queue), spent
