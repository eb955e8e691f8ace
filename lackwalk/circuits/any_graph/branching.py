"""Does something different for each value of a register, for 7 CX gates a value.

The values are the leaves of a binary tree. At each fork a work qubit, the *flag*, says "all is
well so far, and this bit is 0". One CX then turns it into "... and this bit is 1" (Babbush et
al., arXiv:1805.03662, where it is called unary iteration)::

    so far --*-------*-------*--
    bit    --o-------|-------*--
    flag   --X---*---X---*---X--
                zero    one
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from qiskit.circuit.library import HGate, SdgGate, XGate

from lackwalk.circuits.gates.ladder import Work, negate
from lackwalk.circuits.gates.ops import AND, Bit, Op, around, controlled, flip, shortcut, undo

# Gives gates that act only where some conditions hold, and may use some work qubits.
Body = Callable[[Sequence[Bit], Work], list[Op]]


def branch(where: Sequence[Bit], qubit: int, bodies: Sequence[Body], work: Work) -> list[Op]:
    """``bodies[0]`` where the qubit is 0 and ``bodies[1]`` where it is 1. Neither may change it."""
    if len(where) != 1 or len(work) < 2:  # The last work qubit does more good in a ladder.
        return [op for v, body in enumerate(bodies) for op in body([*where, Bit(qubit, v)], work)]
    flag = work[0]
    zero, one = (body([Bit(flag)], work[1:]) for body in bodies)
    first, last = (conjunction(where[0], Bit(qubit, value), flag) for value in (0, 1))
    return [*first, *zero, flip(flag, where[0]), *one, *undo(last)]


def select(
    where: Sequence[Bit], qubits: Sequence[int], bodies: Mapping[int, Body], work: Work, size: int
) -> list[Op]:
    """``bodies[v]`` where the qubits hold v. They never hold ``size`` or more."""
    if not qubits or not bodies:
        return bodies[0](where, work) if bodies else []
    *lower, top = qubits
    half = 2 ** len(lower)
    if size <= half:
        return select(where, lower, bodies, work, size)

    def half_of_tree(value: int) -> Body:
        own = {v % half: body for v, body in bodies.items() if v // half == value}
        return lambda where, work: select(where, lower, own, work, size - value * half)

    if len(present := {v // half for v in bodies}) == 1:
        return half_of_tree(min(present))([*where, Bit(top, min(present))], work)
    return branch(where, top, [half_of_tree(0), half_of_tree(1)], work)


def conjunction(one: Bit, other: Bit, target: int) -> list[Op]:
    """Write "both hold" into a qubit that is 0, with no phase, in 3 CX gates."""
    opened = [flip(bit.qubit) for bit in (one, other) if not bit.value]
    gates = [Op(AND, (one.qubit, other.qubit, target)), Op(SdgGate(), (target,))]
    return shortcut([controlled(XGate(), target, [one, other])], around(opened, gates))


def flip_where(target: int, where: Sequence[Bit], work: Work) -> list[Op]:
    """X under any number of conditions."""
    if len(where) < 2:
        return [flip(target, *where)]
    gates = around([Op(HGate(), (target,))], negate([*where, Bit(target)], work))
    return shortcut([controlled(XGate(), target, where)], gates)
