"""The oracle for a list of marks: negate a set of bit strings, in as few gates as they allow.

One ladder for each mark would do, but marks have much in common. Take 8, 9, 12 and 13::

    qubit   3 2 1 0
        8   1 0 0 0     Qubits 3 and 1 are the same in all four: they become conditions.
        9   1 0 0 1     Qubits 2 and 0 take every value: they need no gate at all.
       12   1 1 0 0     What is left is one sign, where qubit 3 is 1 and qubit 1 is 0.
       13   1 1 0 1

Where strings differ less tidily, CX gates first make them more alike. For 000 and 111, a CX from
the lowest qubit onto each other one gives 000 and 001, which is again a single sign. What still
differs is split on its top qubit, and the two halves share the ladder of their common conditions.

A string is an integer whose bit q is the value of qubit q.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from itertools import combinations
from math import pi
from operator import or_

from lackwalk.circuits.gates.ladder import Ancillas, conjoin, negate, negation_cost
from lackwalk.circuits.gates.multiplex import diagonal
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, flip
from lackwalk.plumbing.bits import gather

# More strings than this seldom leave a qubit that the others determine.
_MOST_FOR_BASIS_CHANGE = 48
_WIDEST_DIAGONAL = 5


def as_string(bits: Iterable[Bit]) -> int:
    """Return the string in which just these conditions hold."""
    return sum(bit.value << bit.qubit for bit in bits)


def negate_strings(
    strings: Collection[int], qubits: Sequence[int], conditions: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Negate the states where ``conditions`` hold and ``qubits`` are in one of ``strings``."""
    if not strings:
        return []
    strings, qubits, common = _factor(set(strings), qubits)
    conditions = [*conditions, *common]
    if not qubits:
        return negate(conditions, ancillas)
    if len(strings) <= _MOST_FOR_BASIS_CHANGE and (change := _basis_change(strings, qubits)):
        for control, target in change:
            strings = {string ^ (string >> control & 1) << target for string in strings}
        gates = [flip(target, Bit(control)) for control, target in change]
        return conjugate(gates, negate_strings(strings, qubits, conditions, ancillas))
    ladder, conditions, ancillas = _share_conditions(conditions, ancillas, len(qubits))
    ops = _split(strings, qubits, conditions, ancillas)
    width = len(qubits) + len(conditions)
    if width <= _WIDEST_DIAGONAL and 2**width - 2 < sum(map(_cx_cost, ops)):
        ops = _diagonal(strings, qubits, conditions)
    return conjugate(ladder, ops)


def is_scattered(strings: Collection[int], width: int, most: int) -> bool:
    """Return whether ``negate_strings`` would split these into over ``most`` pieces. It builds no
    gate.
    """
    pending: list[tuple[set[int], Sequence[int]]] = [(set(strings), range(width))]
    pieces = 0
    while pending and pieces <= most < len(strings):
        some, qubits, _ = _factor(*pending.pop())
        if not qubits:
            pieces += 1
            continue
        *rest, top = qubits
        pending += [({s for s in some if s >> top & 1 == value}, rest) for value in (0, 1)]
    return pieces > most


def _factor(strings: set[int], qubits: Sequence[int]) -> tuple[set[int], list[int], list[Bit]]:
    """Take out the qubits on which all strings agree, and those that make no difference."""
    sample = min(strings)
    varying = reduce(or_, (string ^ sample for string in strings))
    common = [Bit(qubit, sample >> qubit & 1) for qubit in qubits if not varying >> qubit & 1]
    strings, deciding = {string & varying for string in strings}, []
    for qubit in qubits:
        if varying >> qubit & 1:
            if all(string ^ 1 << qubit in strings for string in strings):
                strings = {string for string in strings if not string >> qubit & 1}
            else:
                deciding.append(qubit)
    return strings, deciding, common


def _basis_change(strings: set[int], qubits: Sequence[int]) -> list[tuple[int, int]]:
    """Return CX gates, as (control, target), after which k strings differ on at most k - 1
    qubits.
    """
    first, *others = sorted(strings)
    columns = {
        qubit: sum(((string ^ first) >> qubit & 1) << row for row, string in enumerate(others))
        for qubit in qubits
    }
    gates: list[tuple[int, int]] = []
    while dependent := _shortest_dependency(columns):
        *controls, target = sorted(dependent)
        gates += [(control, target) for control in controls]
        del columns[target]
    return gates


def _shortest_dependency(columns: dict[int, int]) -> Collection[int]:
    """Return a few qubits whose columns cancel, so that CX gates from the others clear any one."""
    owner: dict[int, int] = {}
    for qubit, column in reversed(columns.items()):
        if column in owner:
            return owner[column], qubit
        owner[column] = qubit
    for one, other in combinations(columns, 2):
        if (third := owner.get(columns[one] ^ columns[other])) is not None:
            return one, other, third
    pivots: list[tuple[int, set[int]]] = []
    found = []
    for qubit, column in columns.items():
        used = {qubit}
        for pivot, parts in pivots:
            if column ^ pivot < column:
                column, used = column ^ pivot, used ^ parts
        if column:
            pivots.append((column, used))
        else:
            found.append(used)
    return min(found, key=len, default=())


def _share_conditions(
    conditions: list[Bit], ancillas: Ancillas, wanted: int
) -> tuple[list[Op], list[Bit], Ancillas]:
    """Merge the conditions once for all branches, leaving those ``wanted`` ancillas if possible."""
    if len(conditions) < 2 or not ancillas:
        return [], conditions, ancillas
    taken = min(len(conditions) - 1, len(ancillas), max(2, len(ancillas) - wanted))
    down_to = 2 if taken == 1 and len(conditions) > 2 else 1
    return *conjoin(conditions, ancillas[:taken], down_to), ancillas[taken:]


def _split(
    strings: set[int], qubits: Sequence[int], conditions: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    if 2 * len(strings) > 2 ** len(qubits):
        everything = {0}
        for qubit in qubits:
            everything |= {string | 1 << qubit for string in everything}
        return negate(conditions, ancillas) + negate_strings(
            everything - strings, qubits, conditions, ancillas
        )
    *rest, top = qubits
    ops = []
    for value in (0, 1):
        half = [string for string in strings if string >> top & 1 == value]
        ops += negate_strings(half, rest, [*conditions, Bit(top, value)], ancillas)
    return ops


def _diagonal(strings: set[int], qubits: Sequence[int], conditions: Sequence[Bit]) -> list[Op]:
    wires = (*qubits, *(condition.qubit for condition in conditions))
    phases = [0.0] * 2 ** len(wires)
    for string in strings:
        full = string | as_string(conditions)
        phases[gather(full, wires)] = pi
    return diagonal(phases, wires)


def _cx_cost(op: Op) -> int:
    return 3 if op.gate.name == "rccx" else negation_cost(len(op.qubits))
