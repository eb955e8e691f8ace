"""Many-controlled signs from ladders of Toffoli gates.

To negate the states where a, b, c and d all hold, a *Toffoli ladder* climbs through ancillas. Each
*rung* is a Toffoli that merges two conditions into one. The sign goes on at the top, and the
ladder is taken down again, which leaves the ancillas in 0::

    a  -*-----------*-
    b  -*-----------*-
    w0 -X--*-----*--X-      w0 = a and b
    c  ----*-----*----
    w1 ----X--*--X----      w1 = w0 and c
    d  -------Z-------

A true Toffoli takes 6 CX gates. One that is right only up to a phase on each basis state takes 3
(Maslov, arXiv:1508.03273). A ladder only ever surrounds something diagonal, so those phases cancel
on the way down, and a rung costs 3 CX each way.

One ancilla is enough. Where w0 is 1, a and b are known to be 1, so they can stand in for further
ancillas (Khattar and Gidney, arXiv:2407.17966).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from math import pi
from typing import NamedTuple

from qiskit.circuit.library import RCCXGate

from lackwalk.circuits.gates.ops import AND, Bit, Op, conjugate, flip, rotate, sign_gate

Ancillas = Sequence[int]


class LadderShape(NamedTuple):
    """How a ladder lies on a device. It is climbed from both ends, and a CZ joins its two arms.

    Attributes:
        spaced: Copy each rung's result to a further qubit. A rung's target needs three couplers,
            and on a heavy-hex device no two such qubits are neighbours.
        forked: Let an arm be a tree, which is shallower than a line and has a few more gates.
    """

    spaced: bool
    forked: bool


class ShapedAncillas(tuple[int, ...]):
    """Ancillas, if any, of a circuit that should need few swaps.

    Ladders take the ``LadderShape``.
    """

    shape: LadderShape

    def __new__(cls, qubits: Ancillas, shape: LadderShape) -> ShapedAncillas:
        ancillas = super().__new__(cls, qubits)
        ancillas.shape = shape
        return ancillas


def negate(bits: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
    """Negate the states where all of ``bits`` hold.

    One ancilla is enough for ``negation_cost``; more make the ladder shallower.
    """
    if len(bits) <= 3 or not ancillas:
        return sign_gate(bits)
    if isinstance(ancillas, ShapedAncillas) and len(ancillas) >= 2 * len(bits):
        return _from_both_ends(bits, ancillas)
    ladder, rest = conjoin(bits[1:], ancillas, down_to=2)
    return conjugate(ladder, sign_gate([bits[0], *rest]))


def negation_cost(bits: int) -> int:
    """Return the CX gates that ``negate`` takes for so many conditions, given an ancilla."""
    return 6 * (bits - 2) if bits > 2 else bits // 2


def conjoin(bits: Sequence[Bit], ancillas: Ancillas, down_to: int) -> tuple[list[Op], list[Bit]]:
    """Merge conditions into one or two, which hold exactly when all the given ones did.

    Merging three or more down to one takes two ancillas; down to two takes one.
    """
    return _conjoin(bits, [Bit(qubit, 0) for qubit in ancillas], down_to, clean=True)


def _from_both_ends(bits: Sequence[Bit], ancillas: ShapedAncillas) -> list[Op]:
    """Build a Toffoli ladder with two arms, for a device.

    Here a qubit says "yes" with 0, because the part of the state that matters then cannot decay.

    The first condition is on a top rung: it is ``loop`` or ``side``, which is busy between ladders.
    """
    ops, free = [flip(bit.qubit) for bit in bits if bit.value], iter(ancillas)

    def handed_on(qubit: int) -> int:
        if not (ancillas.shape.spaced and qubit in ancillas):
            return qubit
        ops.append(flip(copy := next(free), Bit(qubit)))
        return copy

    def arm(qubits: Sequence[int]) -> int:
        if len(qubits) == 1:
            return qubits[0]
        cut = len(qubits) - (len(qubits) // 2 if ancillas.shape.forked else 1)
        late, early = handed_on(arm(qubits[:cut])), handed_on(arm(qubits[cut:]))
        ops.extend(_either(early, late, target := next(free)))
        return target

    qubits = [*sorted(bit.qubit for bit in bits[1:]), bits[0].qubit]
    half = (len(qubits) + 1) // 2
    tops = [arm(qubits[:half]), handed_on(arm(qubits[half:]))]
    return conjugate(ops, sign_gate([Bit(top, 0) for top in tops]))


def _either(early: int, late: int, target: int) -> list[Op]:
    """Write "early or late" into a qubit that is 0, up to a sign. ``late`` is needed second."""
    ops = rotate(target, pi / 4)
    for control, angle in zip((early, late, early), (-pi / 4, -pi / 4, pi / 4), strict=True):
        ops += [flip(target, Bit(control)), *rotate(target, angle)]
    return ops


def _conjoin(
    bits: Sequence[Bit], targets: Sequence[Bit], down_to: int, clean: bool
) -> tuple[list[Op], list[Bit]]:
    merges = max(0, len(bits) - down_to)
    if merges <= len(targets):
        ops, rest, _ = _tree(bits, targets[:merges], clean)
        return ops, rest
    # Too few ancillas. Merge a first group; wherever the result holds, the group's own qubits
    # are known to be 1, so they can serve as ancillas for the other conditions.
    usable, reserved = (targets[:-1], targets[-1:]) if down_to == 1 else (targets, [])
    first, condition, spent = _tree(bits[: len(usable) + 1], usable, clean)
    second, others = _conjoin(bits[len(usable) + 1 :], spent, 1, clean=False)
    last, rest, _ = _tree(condition + others, reserved, clean)
    return first + second + last, rest


def _tree(
    bits: Sequence[Bit], targets: Sequence[Bit], clean: bool
) -> tuple[list[Op], list[Bit], list[Bit]]:
    """Merge pairs, oldest first, for logarithmic depth. Also returns the qubits merged away."""
    queue, ops, spent = deque(bits), [], []
    for target in targets:
        pair = queue.popleft(), queue.popleft()
        ops += [flip(bit.qubit) for bit in pair if not bit.value]
        ops.append(Op(AND if clean else RCCXGate(), (pair[0].qubit, pair[1].qubit, target.qubit)))
        spent += [Bit(bit.qubit) for bit in pair]
        queue.append(Bit(target.qubit, 1 - target.value))
    return ops, list(queue), spent
