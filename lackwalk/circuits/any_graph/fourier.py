r"""The shift of a cycle or a torus in the Fourier basis, where it is diagonal.

Take an axis of 2**n vertices. In the Fourier basis, qubit j of the coordinate x is in the state
|0> + exp(2 pi i x / 2**(j + 1)) |1>. This is the quantum Fourier transform without its swaps, as in
Draper's adder (quant-ph/0008033). Moving by m = +1, -1 or 0 is then the phase 2 pi m / 2**(j + 1)
on the 1 of each qubit, and m depends only on the coin's qubits.

The coin does not touch the position, so a walk with no oracle stays in this basis until it is
measured.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import pi

import numpy as np
from qiskit.circuit.library import HGate, PhaseGate, RZGate
from scipy.linalg import hadamard

from lackwalk.circuits.construction import CouplerTree
from lackwalk.circuits.gates.multiplex import diagonal
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, flip, sign_gate

Axes = Sequence[Sequence[int]]


def fourier_vertex(coordinates: Sequence[int], axes: Axes) -> list[Op]:
    """Prepare one vertex, which is a product state in this basis. All qubits in 0 are uniform."""
    ops = []
    for coordinate, qubits in zip(coordinates, axes, strict=True):
        for place, qubit in enumerate(qubits):
            angle = pi * (coordinate % 2 ** (place + 1)) / 2**place
            ops += [Op(HGate(), (qubit,)), *([Op(PhaseGate(angle), (qubit,))] if angle else [])]
    return ops


def to_position_basis(axes: Axes) -> list[Op]:
    """Apply the inverse Fourier transform to each axis, which reads it from the lowest bit up."""
    ops = []
    for qubits in axes:
        for place, qubit in enumerate(qubits):
            for lower in range(place):
                ops += diagonal([0, 0, 0, -pi / 2 ** (place - lower)], [qubit, qubits[lower]])
            ops.append(Op(HGate(), (qubit,)))
    return ops


def fourier_move(axes: Axes, back: int, conditions: Sequence[Sequence[Bit]]) -> list[Op]:
    """Move along the axis whose ``conditions`` hold: by +1, or by -1 where ``back`` is 1.

    With z = +1 or -1 for ``back``, m is z times a sum of parities of the conditions' qubits. The
    phase on a qubit is thus one Rz at each such parity, which CX gates visit in Gray-code order.
    The last parity is computed once, so that one CX takes it off each qubit again.
    """
    choosers = [bit.qubit for bit in conditions[0]]
    size = 2 ** len(choosers)
    order = [place ^ place >> 1 for place in range(size)]
    changing = [back, *(choosers[(a ^ b).bit_length() - 1] for a, b in pairwise(order))]
    ops: list[Op] = []
    rotated: list[int] = []
    on_coin = np.zeros((size, 2))
    for qubits, holding in zip(axes, conditions, strict=True):
        value = sum(bit.value << place for place, bit in enumerate(holding))
        shares = hadamard(size)[value, order] / size
        for place, qubit in enumerate(qubits):
            angle = pi / 2**place
            if place == 0 and len(choosers) < 2:  # The phase is -1 either way.
                ops += sign_gate([*holding, Bit(qubit)], keep_order=True)
            elif place == 1 and not choosers:  # The phase is i, or going back -i.
                ops += [Op(PhaseGate(angle), (qubit,)), *sign_gate([Bit(back), Bit(qubit)])]
            else:
                for control, share in zip(changing, shares, strict=True):
                    # The phase m angle on the 1 is Rz(m angle), times a phase on the coin alone.
                    ops += [flip(qubit, Bit(control)), Op(RZGate(float(angle * share)), (qubit,))]
                if choosers:
                    rotated.append(qubit)
                else:  # A router keeps two CX gates together only if they are side by side.
                    ops.append(flip(qubit, Bit(back)))
                on_coin[value] += [angle / 2, -angle / 2]
    if rotated:
        last = choosers[-1]
        ops += conjugate([flip(last, Bit(back))], [flip(qubit, Bit(last)) for qubit in rotated])
    return ops + diagonal(on_coin.ravel().tolist(), [back, *choosers])


def move_along_tree(qubits: Sequence[int], back: int, tree: CouplerTree) -> list[Op]:
    """Do what ``fourier_move`` does on a cycle with no loops, on the couplers of a tree alone.

    Each qubit needs a rotation by the parity of its bit and the coin. In the *tree basis*, a qubit
    whose parent is not the coin holds its bit XOR its parent's. So CX gates down the tree give
    every qubit that parity, and the same gates backwards undo it.
    """
    ops, parents = sign_gate([Bit(qubits[0])]), dict(tree.parents)
    if parents.get(qubits[1]) == back and qubits[1] not in parents.values():
        del parents[qubits[1]]  # Its phase is i, or going back -i, which takes one gate.
        ops += [Op(PhaseGate(pi / 2), (qubits[1],)), *sign_gate([Bit(back), Bit(qubits[1])])]
    angles = {qubit: pi / 2 ** qubits.index(qubit) for qubit in parents}
    down = [flip(qubit, Bit(parent)) for qubit, parent in parents.items()]
    ops += conjugate(down, [Op(RZGate(angle), (qubit,)) for qubit, angle in angles.items()])
    half = sum(angles.values()) / 2
    return ops + diagonal([half, -half], [back])


def from_tree_basis(back: int, tree: CouplerTree) -> list[Op]:
    """Give each qubit its own bit again."""
    return [flip(qubit, Bit(parent)) for qubit, parent in tree.parents.items() if parent != back]
