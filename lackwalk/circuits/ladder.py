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

from qiskit.circuit.library import RCCXGate

from lackwalk.circuits.ops import AND, Bit, Op, around, flip, sign_gate

Work = Sequence[int]


class LineWork(tuple[int, ...]):
    """Work qubits for ladders that lie along a line of a heavy-hex device, with no swap.

    A rung's target needs three couplers: to the rung below, to its condition, and to the rung
    above. No two such qubits are neighbours there, so each result is copied to the qubit between.
    """


def negate(bits: Sequence[Bit], work: Work) -> list[Op]:
    """Negate the states where all of ``bits`` hold.

    One work qubit is enough for ``negation_cost``; more make the ladder shallower.
    """
    if len(bits) <= 3 or not work:
        return sign_gate(bits)
    if isinstance(work, LineWork) and len(work) >= 2 * len(bits) - 5:
        ladder, rest = _along_line(sorted(bits[1:]), work)
    else:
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


def _along_line(bits: Sequence[Bit], work: Work) -> tuple[list[Op], list[Bit]]:
    ops, flag = [flip(bit.qubit) for bit in bits if not bit.value], bits[0].qubit
    for rung, bit in enumerate(bits[1:]):
        if rung:
            ops.append(flip(work[2 * rung - 1], Bit(flag)))
            flag = work[2 * rung - 1]
        ops.append(Op(AND, (flag, bit.qubit, work[2 * rung])))
        flag = work[2 * rung]
    return ops, [Bit(flag)]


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
