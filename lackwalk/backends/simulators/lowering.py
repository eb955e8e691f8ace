"""Lowers a circuit to Aer's native multi-controlled gates, exactly and with no fusion.

A gate costs Aer time in proportion to the amplitudes it touches, and each control halves those.
In ``A B A^-1``, where B acts only if some conditions hold, A may be given the same conditions as
controls. So unpreparing a register gets cheaper with every qubit it finishes.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.synthesis import OneQubitEulerDecomposer

from lackwalk.circuits.elementary import PAULI_X, Elementary, elementary_gates
from lackwalk.circuits.ops import Bit, Op, place

# Past this many controls, Aer spends more on indexing than it saves.
_MOST_GUARDS = 9
_EULER = OneQubitEulerDecomposer("U")


class Native(NamedTuple):
    """One of Aer's ``mcx``, ``mcz`` and ``mcu``. All its controls are closed."""

    name: str
    controls: list[int]
    target: int
    params: tuple[float, ...] = ()


@dataclass(frozen=True)
class Lowered:
    num_qubits: int
    gates: list[Native]
    phase: float

    @cached_property
    def circuit(self) -> QuantumCircuit:
        ops = (
            Op(Gate(name, len(controls) + 1, list(params)), (*controls, target))
            for name, controls, target, params in self.gates
        )
        return place(ops, QuantumCircuit(self.num_qubits, global_phase=self.phase))


def lower(block: QuantumCircuit | Gate) -> Lowered:
    """The same unitary, global phase included, in native gates."""
    gates, phase = elementary_gates(block)
    guarded = _add_guards(_nest(_absorb_conjugations(gates)))
    closed = _merge_neighbours(part for gate in guarded for part in _close_controls(gate))
    return Lowered(block.num_qubits, [_native(gate) for gate in closed], phase)


@dataclass
class _Nest:
    """``gate`` alone, or ``gate``, ``inner``, ``closer``. It acts only where ``guards`` hold."""

    gate: Elementary
    guards: frozenset[Bit]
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
        if same_target and not gate.controls and _cancel(result[-2], gate):
            middle, first = result.pop(), result.pop()
            matrix = gate.matrix @ middle.matrix @ first.matrix
            if np.array_equal(middle.matrix, middle.matrix.conj().T):
                matrix = (matrix + matrix.conj().T) / 2  # Still its own inverse, to the last bit.
            gate = middle._replace(matrix=matrix)
        result.append(gate)
    return result


def _nest(gates: Iterable[Elementary]) -> list[_Nest]:
    """Pair each gate with its inverse, like brackets, around the diagonal gates between them."""
    nests: list[_Nest] = []
    unpaired: list[int] = []
    for gate in gates:
        if gate.is_diagonal:
            moved = [value for value in (0, 1) if gate.matrix[value, value] != 1]
            on_target = [Bit(gate.target, *moved)] if len(moved) == 1 else []
            nests.append(_Nest(gate, frozenset([*gate.controls, *on_target])))
        elif unpaired and _cancel(nests[unpaired[-1]].gate, gate):
            first = unpaired.pop()
            opener, *inner = nests[first:]
            del nests[first:]
            if inner:
                common = frozenset.intersection(*(nest.guards for nest in inner))
                guards = frozenset(bit for bit in common if bit.qubit != gate.target)
                nests.append(_Nest(opener.gate, guards, inner, gate))
        else:
            unpaired.append(len(nests))
            nests.append(_Nest(gate, frozenset(gate.controls)))
    return nests


def _add_guards(nests: Sequence[_Nest]) -> Iterator[Elementary]:
    """Flatten, giving each gate its guards as controls, outermost first."""
    pending: list[tuple[_Nest | Elementary, list[Bit]]] = [(nest, []) for nest in reversed(nests)]
    while pending:
        item, guards = pending.pop()
        if isinstance(item, Elementary):
            yield from reversed(_guard(item, guards))
            continue
        new = (bit for bit in item.guards.difference(guards) if bit.qubit != item.gate.target)
        guards = [*guards, *sorted(new, key=lambda bit: (-bit.value, bit.qubit))][:_MOST_GUARDS]
        if item.closer:
            pending.append((item.closer, guards))
        pending += [(nest, guards) for nest in reversed(item.inner)]
        yield from _guard(item.gate, guards)


def _guard(gate: Elementary, guards: Sequence[Bit]) -> list[Elementary]:
    if any(Bit(qubit, 1 - value) in guards for qubit, value in gate.controls):
        return []
    usable = tuple(bit for bit in guards if bit.qubit != gate.target)
    own = tuple(bit for bit in gate.controls if bit not in usable)
    if len(own) != 1 or own[0].value:
        return [gate._replace(controls=usable + own)]
    # An open control costs two flips. Acting everywhere and undoing it on 1 costs one gate more,
    # and that one merges with the flip that closes the target as the next guard.
    undone = Elementary(gate.matrix.conj().T, gate.target, (*usable, Bit(own[0].qubit)))
    return [undone, gate._replace(controls=usable)]


def _close_controls(gate: Elementary) -> list[Elementary]:
    """Flip each open control, but only where the controls before it hold."""
    closed = tuple(Bit(bit.qubit) for bit in gate.controls)
    flips = [
        Elementary(PAULI_X, bit.qubit, closed[: min(place, _MOST_GUARDS)])
        for place, bit in enumerate(gate.controls)
        if not bit.value
    ]
    return [*flips, gate._replace(controls=closed), *reversed(flips)]


def _merge_neighbours(gates: Iterable[Elementary]) -> list[Elementary]:
    result: list[Elementary] = []
    for gate in gates:
        if result and _cancel(result[-1], gate):
            result.pop()
        elif result and result[-1][1:] == gate[1:]:
            result[-1] = gate._replace(matrix=gate.matrix @ result[-1].matrix)
        else:
            result.append(gate)
    return result


def _native(gate: Elementary) -> Native:
    controls = [bit.qubit for bit in gate.controls]
    if gate.is_flip:
        return Native("mcx", controls, gate.target)
    if gate.is_sign:
        return Native("mcz", controls, gate.target)
    return Native("mcu", controls, gate.target, tuple(_EULER.angles_and_phase(gate.matrix)))
