"""The move along an edge, for each family of graphs in the encoding ``direction``."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, singledispatch
from typing import cast

from qiskit.circuit.library import HGate, RCCXGate

from lackwalk.circuits.any_graph.arithmetic import exchange_with_zero, flip_if_greater, increment
from lackwalk.circuits.any_graph.branching import flip_where, select, swap_where
from lackwalk.circuits.gates.ladder import Ancillas, negate
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, flip, undo
from lackwalk.encodings import Encoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.families import Complete, Family, Hypercube, Torus


@singledispatch
def family_shift(
    graph: Family, encoding: Encoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Return the shift, which acts where ``on_edge`` holds and leaves a loop as it is."""
    raise NotImplementedError


@family_shift.register(Hypercube)
def _flip_one_bit(
    graph: Hypercube, encoding: Encoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    vertex, direction = encoding.registers["vertex"], encoding.registers.get("direction", ())
    bodies = {j: partial(flip_where, qubit) for j, qubit in enumerate(vertex)}
    return select(on_edge, direction, bodies, ancillas, graph.d)


def flip_through_tree(encoding: Encoding, on_edge: Sequence[Bit]) -> list[Op]:
    """Build a hypercube's shift for a device: fetch the chosen bit, flip it, and put it back.

    Each bit of ``direction`` keeps one of every two vertex bits that are left. Between Hadamards a
    flip is a sign, so the Toffolis' phases cancel. No qubit interacts with all the others, so
    routing adds fewer SWAP gates. It simulates more slowly, because its gates have no controls
    that would let a simulator skip amplitudes.
    """
    vertex, direction = encoding.registers["vertex"], encoding.registers.get("direction", ())
    fetch, left = [Op(HGate(), (qubit,)) for qubit in vertex], vertex
    for chooser in direction:
        for kept, other in zip(left[::2], left[1::2], strict=False):
            fetch += [flip(other, Bit(kept)), Op(RCCXGate(), (chooser, other, kept))]
        left = left[::2]
    return conjugate(fetch, negate([*on_edge, Bit(vertex[0])], ()))


@family_shift.register(Torus)
def _move_on_axis(
    graph: Torus, encoding: Encoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    back, *axis_qubits = encoding.registers["direction"]

    def move(
        side: int, qubits: Sequence[int], where: Sequence[Bit], ancillas: Ancillas
    ) -> list[Op]:
        # Adding 1 to the complement subtracts 1. The top bit decides nothing, so it can stay.
        complement = [flip(qubit, Bit(back)) for qubit in qubits[:-1]]
        ops = conjugate(complement, increment(qubits, where, ancillas))
        if side == 2 ** len(qubits):
            return ops
        # Going back, 0 stands for ``side``. Going forward, ``side`` stands for 0.
        before, after = (
            exchange_with_zero(qubits, side, [*where, Bit(back, v)], ancillas) for v in (1, 0)
        )
        return before + ops + after

    axes = zip(graph.sides, cast(GridIndex, encoding.indices[0]).axes, strict=True)
    bodies = {axis: partial(move, *own) for axis, own in enumerate(axes)}
    return select(on_edge, axis_qubits, bodies, ancillas, len(bodies))


@family_shift.register(Complete)
def _jump(
    graph: Complete, encoding: Encoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    vertex, direction = encoding.registers["vertex"], encoding.registers["direction"]
    wires = list(zip(vertex, direction, strict=True))
    if graph.flips_bits:
        return [op for u, j in wires for op in flip_where(u, [*on_edge, Bit(j, 0)], ancillas)]
    # A direction counts the other vertices, so (u, j) becomes (j + 1, u) if j >= u, or else
    # (j, u - 1). Afterwards the first case is the one in which the vertex is the greater.
    flag, carry = encoding.registers["carry"]
    swaps = swap_where(wires, on_edge, ancillas)
    before, after = (
        flip_if_greater(flag, vertex, direction, carry, on_edge, or_equal)
        for or_equal in (True, False)
    )
    up = increment(vertex, [Bit(flag)], ancillas)
    down = conjugate(
        flip_where(flag, on_edge, ancillas), undo(increment(direction, [Bit(flag)], ancillas))
    )
    return swaps + before + up + down + after
