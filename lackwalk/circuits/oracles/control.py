"""Puts an oracle under a condition, with as few controlled gates as will do.

An oracle usually computes, adds a phase, and uncomputes. Without the phase the two halves cancel,
so only the phase needs the condition::

    condition ------*------
    a         --*---|---*--
    b         --*---|---*--
    scratch   --X---*---X--
    c         ------Z------
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np
from qiskit.circuit.library import (
    GlobalPhaseGate,
    HGate,
    MCPhaseGate,
    PhaseGate,
    RCCXGate,
    UGate,
)
from qiskit.synthesis import OneQubitEulerDecomposer
from scipy.linalg import schur

from lackwalk.circuits.gates.elementary import Elementary
from lackwalk.circuits.gates.ladder import Ancillas, conjoin, negate
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, flip
from lackwalk.plumbing.symbols import is_symbolic


def controlled(
    gates: Sequence[Elementary], phase: float, where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Return a diagonal oracle that acts only where the conditions hold."""
    cheap: set[int] = set()
    if is_classical(gates):
        # The whole is diagonal, so its flips undo one another, however they are arranged.
        free = {place for place, gate in enumerate(gates) if gate.is_flip}
        cheap = free if _cancelling(gates, sorted(free)) == free else set()
    else:
        free = _outer_shell(gates)
        inner = [at for at, gate in enumerate(gates) if at not in free and not gate.is_diagonal]
        free |= _cancelling(gates, inner)
    ops = []
    for place, gate in enumerate(gates):
        if place in cheap and len(gate.controls) == 2:
            # Its twin undoes the relative phases, as in a ladder.
            opened = [flip(bit.qubit) for bit in gate.controls if not bit.value]
            ops += conjugate(opened, [Op(RCCXGate(), (*_qubits(gate)[1:], gate.target))])
        else:
            extra = () if place in free else where
            ops += _as_ops(gate._replace(controls=(*extra, *gate.controls)), ancillas)
    return ops + (phase_where(phase, where, ancillas) if phase else [])


def with_every_gate_controlled(
    gates: Sequence[Elementary], phase: float, where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Return any unitary under conditions, for one that has no outer gates to leave alone."""
    added = (gate._replace(controls=(*where, *gate.controls)) for gate in gates)
    ops = [op for gate in added for op in _as_ops(gate, ancillas)]
    return ops + (phase_where(phase, where, ancillas) if phase else [])


def is_classical(gates: Sequence[Elementary]) -> bool:
    """Return whether the gates only flip bits and add phases."""
    return all(gate.is_flip or gate.is_diagonal for gate in gates)


def _qubits(gate: Elementary) -> list[int]:
    return [gate.target, *(bit.qubit for bit in gate.controls)]


def _undoes(one: Elementary, other: Elementary) -> bool:
    product = one.matrix @ other.matrix
    return one[1:] == other[1:] and bool(abs(product - np.eye(2)).max() < 1e-15)


def _outer_shell(gates: Sequence[Elementary]) -> set[int]:
    """Return the places of the gates that come first on their qubits and are undone last, and so
    on.
    """
    wires: defaultdict[int, deque[int]] = defaultdict(deque)
    for place, gate in enumerate(gates):
        for qubit in _qubits(gate):
            wires[qubit].append(place)
    shell: set[int] = set()
    for first, gate in enumerate(gates):
        own = [wires[qubit] for qubit in _qubits(gate)]
        last = own[0][-1] if own[0] else first
        outermost = last > first and all((wire[0], wire[-1]) == (first, last) for wire in own)
        if first not in shell and outermost and _undoes(gate, gates[last]):
            shell |= {first, last}
            for wire in own:
                wire.popleft()
                wire.pop()
    return shell


def _cancelling(gates: Sequence[Elementary], places: Sequence[int]) -> set[int]:
    """Return those of some gates that cancel like brackets once all the others are gone."""
    wires: defaultdict[int, list[int]] = defaultdict(list)
    cancelled = set()
    for place in places:
        own = [wires[qubit] for qubit in _qubits(gates[place])]
        last = max((wire[-1] for wire in own if wire), default=None)
        if last is not None and _undoes(gates[last], gates[place]):
            cancelled |= {last, place}
            for wire in own:
                wire.pop()
        else:
            for wire in own:
                wire.append(place)
    return cancelled


def _as_ops(gate: Elementary, ancillas: Ancillas) -> list[Op]:
    sign = [*gate.controls, Bit(gate.target)]
    if gate.is_sign:
        return negate(sign, ancillas)
    if gate.is_flip and len(gate.controls) < 2:
        return [flip(gate.target, *gate.controls)]
    if gate.is_flip:
        return conjugate([Op(HGate(), (gate.target,))], negate(sign, ancillas))
    if not gate.controls and not gate.is_diagonal:
        *angles, phase = OneQubitEulerDecomposer("U").angles_and_phase(gate.matrix)
        return [Op(UGate(*angles), (gate.target,)), Op(GlobalPhaseGate(phase), ())]
    # A controlled unitary is a controlled diagonal in the unitary's own eigenbasis.
    diagonal, basis = schur(gate.matrix, output="complex")
    phases = [
        op
        for value, angle in enumerate(np.angle(np.diag(diagonal)))
        if angle
        for op in phase_where(angle, [*gate.controls, Bit(gate.target, value)], ancillas)
    ]
    if gate.is_diagonal:
        return phases
    return conjugate(
        [Op(UGate(*OneQubitEulerDecomposer("U").angles(basis.conj().T)), (gate.target,))], phases
    )


def phase_where(angle: float, bits: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
    """Return a factor exp(i angle) on the states where all of ``bits`` hold."""
    if not is_symbolic(angle) and abs(abs(angle) - np.pi) < 1e-15:
        return negate(bits, ancillas)
    if not bits:
        return [Op(GlobalPhaseGate(angle), ())]
    if len(bits) > 3 and ancillas:
        ladder, rest = conjoin(bits, ancillas, down_to=2)
        return conjugate(ladder, phase_where(angle, rest, ()))
    gate = MCPhaseGate(angle, len(bits) - 1) if len(bits) > 1 else PhaseGate(angle)
    flips = [flip(bit.qubit) for bit in bits if not bit.value]
    return conjugate(flips, [Op(gate, tuple(bit.qubit for bit in bits))])
