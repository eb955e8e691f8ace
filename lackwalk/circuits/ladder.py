"""Many-controlled signs from ladders of relative-phase Toffolis.

A ladder only ever surrounds something diagonal, so the relative phases cancel when it is
undone, and each rung costs 3 CX up and 3 down.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from qiskit.circuit.library import RCCXGate

from lackwalk.circuits.ops import AND, Bit, Op, around, flip, sign_gate

Work = Sequence[int]


def negate(bits: Sequence[Bit], work: Work) -> list[Op]:
    """Negate the states where all of ``bits`` hold.

    One work qubit is enough for ``negation_cost``; more make the ladder shallower.
    """
    if len(bits) <= 3 or not work:
        return sign_gate(bits)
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
