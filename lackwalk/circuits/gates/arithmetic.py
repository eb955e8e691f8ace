"""Adding 1, comparing, and exchanging two values, on little-endian registers."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit.circuit.library import RCCXGate

from lackwalk.circuits.gates.branching import conjunction, flip_where
from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, flip


def increment(qubits: Sequence[int], where: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
    """Add 1 where the conditions hold, wrapping around. A bit flips if all below it are 1."""
    lowest, *higher = qubits
    carries = [*where, Bit(lowest)]
    if not higher:
        upper = []
    elif len(carries) == 2 and len(higher) > 1 and len(ancillas) > 1:
        carry = conjunction(carries[0], carries[1], ancillas[0])
        upper = conjugate(carry, increment(higher, [Bit(ancillas[0])], ancillas[1:]))
    else:
        upper = increment(higher, carries, ancillas)
    return upper + flip_where(lowest, where, ancillas)


def add_constant(
    qubits: Sequence[int], constant: int, where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    places = (place for place in range(len(qubits)) if constant >> place & 1)
    return [op for place in places for op in increment(qubits[place:], where, ancillas)]


def exchange_with_zero(
    qubits: Sequence[int], value: int, where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Swap 0 and ``value``. CX gates first make the two differ in a single bit."""
    pivot, *others = (qubit for place, qubit in enumerate(qubits) if value >> place & 1)
    zeros = [Bit(qubit, 0) for qubit in qubits if qubit != pivot]
    aligned = [flip(qubit, Bit(pivot)) for qubit in others]
    return conjugate(aligned, flip_where(pivot, [*where, *zeros], ancillas))


def flip_if_greater(
    target: int,
    one: Sequence[int],
    other: Sequence[int],
    carry: int,
    where: Sequence[Bit],
    or_equal: bool,
) -> list[Op]:
    """Flip the target if one > other, or with ``or_equal`` if one >= other. ``carry`` is 0.

    That is the last carry of one + ~other, from the majority gates of Cuccaro et al.,
    quant-ph/0410184.
    """
    ops = [flip(qubit) for qubit in (*other, *([carry] if or_equal else []))]
    for a, b in zip(one, other, strict=True):
        ops += [flip(b, Bit(a)), flip(carry, Bit(a)), Op(RCCXGate(), (carry, b, a))]
        carry = a
    return conjugate(ops, flip_where(target, [*where, Bit(carry)], ()))
