"""Does something different for each value of a register, for 7 CX gates a value.

The values are the leaves of a binary tree. At each fork an ancilla, the *flag*, says "all is
well so far, and this bit is 0". One CX then turns it into "... and this bit is 1" (Babbush et
al., arXiv:1805.03662, where it is called unary iteration)::

    so far --*-------*-------*--
    bit    --o-------|-------*--
    flag   --X---*---X---*---X--
                zero    one
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from qiskit.circuit.library import HGate, SdgGate, XGate

from lackwalk.circuits.gates.ladder import Ancillas, negate
from lackwalk.circuits.gates.ops import AND, Bit, Op, conjugate, controlled, flip, shortcut, undo

# Gives gates that act only where some conditions hold, and may use some ancillas.
Body = Callable[[Sequence[Bit], Ancillas], list[Op]]


def branch(
    where: Sequence[Bit], qubit: int, bodies: Sequence[Body], ancillas: Ancillas
) -> list[Op]:
    """Apply ``bodies[0]`` where the qubit is 0 and ``bodies[1]`` where it is 1. Neither may
    change it.
    """
    if len(where) != 1 or len(ancillas) < 2:  # The last ancilla does more good in a ladder.
        return [
            op for v, body in enumerate(bodies) for op in body([*where, Bit(qubit, v)], ancillas)
        ]
    flag = ancillas[0]
    zero, one = (body([Bit(flag)], ancillas[1:]) for body in bodies)
    first, last = (conjunction(where[0], Bit(qubit, value), flag) for value in (0, 1))
    return [*first, *zero, flip(flag, where[0]), *one, *undo(last)]


def select(
    where: Sequence[Bit],
    qubits: Sequence[int],
    bodies: Mapping[int, Body],
    ancillas: Ancillas,
    size: int,
) -> list[Op]:
    """Apply ``bodies[v]`` where the qubits hold v. They never hold ``size`` or more."""
    if not qubits or not bodies:
        return bodies[0](where, ancillas) if bodies else []
    *lower, top = qubits
    half = 2 ** len(lower)
    if size <= half:
        return select(where, lower, bodies, ancillas, size)

    def half_of_tree(value: int) -> Body:
        own = {v % half: body for v, body in bodies.items() if v // half == value}
        return lambda where, ancillas: select(where, lower, own, ancillas, size - value * half)

    if len(present := {v // half for v in bodies}) == 1:
        return half_of_tree(min(present))([*where, Bit(top, min(present))], ancillas)
    return branch(where, top, [half_of_tree(0), half_of_tree(1)], ancillas)


def conjunction(one: Bit, other: Bit, target: int) -> list[Op]:
    """Write "both hold" into a qubit that is 0, with no phase, in 3 CX gates."""
    opened = [flip(bit.qubit) for bit in (one, other) if not bit.value]
    gates = [Op(AND, (one.qubit, other.qubit, target)), Op(SdgGate(), (target,))]
    return shortcut([controlled(XGate(), target, [one, other])], conjugate(opened, gates))


def flip_where(target: int, where: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
    """Apply X under any number of conditions."""
    if len(where) < 2:
        return [flip(target, *where)]
    gates = conjugate([Op(HGate(), (target,))], negate([*where, Bit(target)], ancillas))
    return shortcut([controlled(XGate(), target, where)], gates)


def swap_where(
    pairs: Iterable[tuple[int, int]], where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Swap each pair of qubits under any conditions. Of its three CX gates, one needs them."""
    return [
        op
        for one, other in pairs
        for op in conjugate(
            [flip(other, Bit(one))], flip_where(one, [*where, Bit(other)], ancillas)
        )
    ]
