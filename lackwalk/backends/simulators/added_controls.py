"""Turns a block into one-qubit matrices under as many controls as they can take, exactly.

A gate takes time in proportion to the amplitudes it touches, and each control halves those.
So lowering adds controls wherever they change nothing. In ``A B A^-1``, suppose that B acts only
if some conditions hold. Elsewhere A and its inverse cancel, so A may take the same conditions as
added controls. For the reflection about |+++>, with o for a control on 0::

    q0 -H-----o-----H-         q0 -H-o-o--o--o-o-H-
    q1 ---H---o---H---   ->    q1 ---H-o--o--o-H---
    q2 -----H-o-H-----         q2 -----H--o--H-----

The Hadamards on the left touch the whole state six times. Those on the right touch all of it,
then a half, then a quarter, and so on: under four passes, however wide the register is.

A gate inside B that shares no qubit with A is a *bystander*. It lets A through, so it need not
meet A's added controls, as long as it changes none of their qubits. That is what keeps paired steps
quick: the shift and the oracle sit inside a reflection of another register.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from lackwalk.circuits.gates.elementary import Elementary, elementary_gates
from lackwalk.circuits.gates.ops import Bit

# A gate is compared with this many unpaired ones before it, so as to look past a shift.
_DEEPEST_MATCH = 4
# Gates that touch no more of the state than this, on average, are not worth more controls.
_SMALL_SHARE = 1 / 64


def gates_with_added_controls(
    block: QuantumCircuit | Gate, most_added: int
) -> tuple[list[Elementary], float]:
    """Return the block's gates, each with its added controls before its own, and its global
    phase.
    """
    gates, phase = elementary_gates(block)
    gates = _absorb_conjugations(gates)
    if passes(gates) > _SMALL_SHARE * len(gates):
        gates = list(_add_controls(_nest(gates), most_added))
    return gates, phase


def passes(gates: Iterable[Elementary]) -> float:
    """Return the amplitudes that the gates touch, in whole states."""
    return sum(0.5 ** len(gate.controls) for gate in gates)


class _Effect(NamedTuple):
    """Gates on ``qubits`` that change only ``moved``, and act only where ``added`` hold."""

    qubits: frozenset[int]
    moved: frozenset[int]
    added: frozenset[Bit]


@dataclass
class _Nest:
    """``gate`` alone, or ``gate``, ``inner``, ``closer``. Its own effect comes first."""

    gate: Elementary
    effects: list[_Effect]
    inner: Sequence[_Nest] = field(default_factory=list)
    closer: Elementary | None = None


def _cancel(one: Elementary, other: Elementary) -> bool:
    same_place = one.target == other.target and one.controls == other.controls
    return same_place and np.array_equal(one.matrix, other.matrix.conj().T)


def _absorb_conjugations(gates: Iterable[Elementary]) -> list[Elementary]:
    """Turn a controlled gate between a one-qubit gate and its inverse into one gate."""
    result: list[Elementary] = []
    for gate in gates:
        same_target = len(result) > 1 and result[-1].target == gate.target
        if same_target and {*gate.controls} <= {*result[-1].controls} and _cancel(result[-2], gate):
            middle, first = result.pop(), result.pop()
            matrix = gate.matrix @ middle.matrix @ first.matrix
            if np.array_equal(middle.matrix, middle.matrix.conj().T):
                matrix = (matrix + matrix.conj().T) / 2  # Still its own inverse, to the last bit.
            gate = middle._replace(matrix=matrix)
        result.append(gate)
    return result


def _nest(gates: Iterable[Elementary]) -> list[_Nest]:
    """Pair each gate with its inverse, like brackets, around the gates between them."""
    nests: list[_Nest] = []
    unpaired: list[int] = []
    for gate in gates:
        recent = [] if gate.is_diagonal else reversed(unpaired[-_DEEPEST_MATCH:])
        first = next((place for place in recent if _cancel(nests[place].gate, gate)), None)
        if first is None:
            if not gate.is_diagonal:
                unpaired.append(len(nests))
            nests.append(_Nest(gate, [_effect(gate)]))
            continue
        opener, *inner = nests[first:]
        del nests[first:], unpaired[unpaired.index(first, -_DEEPEST_MATCH) :]
        if inner:
            nests.append(_Nest(opener.gate, _enclose(opener.effects[0], inner), inner, gate))
    return nests


def _effect(gate: Elementary) -> _Effect:
    qubits = frozenset([gate.target, *(bit.qubit for bit in gate.controls)])
    if not gate.is_diagonal:
        return _Effect(qubits, frozenset([gate.target]), frozenset(gate.controls))
    changed = [value for value in (0, 1) if gate.matrix[value, value] != 1]
    on_target = [Bit(gate.target, *changed)] if len(changed) == 1 else []
    return _Effect(qubits, frozenset(), frozenset([*gate.controls, *on_target]))


def _enclose(opener: _Effect, inner: Sequence[_Nest]) -> list[_Effect]:
    """Return the effect of a gate and its inverse with what meets them, then that of the
    bystanders.
    """
    effects = [effect for nest in inner for effect in nest.effects]
    met = [effect for effect in effects if effect.qubits & opener.qubits]
    bystanders = [effect for effect in effects if not effect.qubits & opener.qubits]
    unsteady = opener.moved.union(*(effect.moved for effect in bystanders))
    common = _merged(met or [opener._replace(added=frozenset())])
    added = frozenset(bit for bit in common.added if bit.qubit not in unsteady)
    own = _Effect(opener.qubits | common.qubits, opener.moved | common.moved, added)
    return [own, _merged(bystanders)] if bystanders else [own]


def _merged(effects: Sequence[_Effect]) -> _Effect:
    qubits, moved, added = zip(*effects, strict=True)
    return _Effect(
        frozenset.union(*qubits), frozenset.union(*moved), frozenset.intersection(*added)
    )


def _add_controls(nests: Sequence[_Nest], most: int) -> Iterator[Elementary]:
    """Flatten, giving each gate its added controls, outermost first."""
    pending: list[tuple[_Nest | Elementary, list[Bit]]] = [(nest, []) for nest in reversed(nests)]
    while pending:
        item, added = pending.pop()
        if isinstance(item, Elementary):
            yield from _with_controls(item, added)
            continue
        allowed = item.effects[0].added
        new = (bit for bit in allowed.difference(added) if bit.qubit != item.gate.target)
        kept = [bit for bit in added if bit in allowed]
        added = [*kept, *sorted(new, key=lambda bit: (-bit.value, bit.qubit))][:most]
        if item.closer:
            pending.append((item.closer, added))
        pending += [(nest, added) for nest in reversed(item.inner)]
        yield from _with_controls(item.gate, added)


def _with_controls(gate: Elementary, added: Sequence[Bit]) -> list[Elementary]:
    if any(Bit(qubit, 1 - value) in added for qubit, value in gate.controls):
        return []
    usable = tuple(bit for bit in added if bit.qubit != gate.target)
    return [gate._replace(controls=usable + tuple(b for b in gate.controls if b not in usable))]


def merge_neighbours(gates: Iterable[Elementary]) -> list[Elementary]:
    """Multiply gates in the same place that have only gates on other qubits between them."""
    result: dict[int, Elementary] = {}
    on_qubit: defaultdict[int, list[int]] = defaultdict(list)
    for number, gate in enumerate(gates):
        wires = [on_qubit[qubit] for qubit in (gate.target, *(b.qubit for b in gate.controls))]
        last = max((wire[-1] for wire in wires if wire), default=-1)
        if last < 0 or result[last][1:] != gate[1:]:
            result[number] = gate
            for wire in wires:
                wire.append(number)
        elif _cancel(result[last], gate):
            del result[last]
            for wire in wires:
                wire.pop()
        else:
            result[last] = gate._replace(matrix=gate.matrix @ result[last].matrix)
    return list(result.values())
