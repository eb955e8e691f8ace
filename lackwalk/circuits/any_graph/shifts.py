"""The move along an edge, for each kind of graph in the encoding ``direction``."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, singledispatch
from typing import cast

import numpy as np
from qiskit.circuit.library import HGate, RCCXGate

from lackwalk.circuits.gates.arithmetic import exchange_with_zero, flip_if_greater, increment
from lackwalk.circuits.gates.branching import flip_where, select, swap_where
from lackwalk.circuits.gates.ladder import Ancillas, negate
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, flip, undo
from lackwalk.circuits.gates.permutation import permute
from lackwalk.encodings.any_graph import DirectionEncoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.base import Graph
from lackwalk.graphs.families import Complete, Hypercube, Torus
from lackwalk.graphs.grids import Grid


@singledispatch
def move_gates(
    graph: Graph, encoding: DirectionEncoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Return the shift, which acts where ``on_edge`` holds and leaves a loop as it is.

    On a network, it is a permutation of the values of ``vertex`` and ``direction``.
    """
    (tails, heads), qubits = encoding.search.arcs(), (*encoding.index.qubits, *encoding.coin_qubits)
    values = tails + (encoding.search.arc_directions() << len(encoding.index.qubits))
    images = np.arange(2 ** len(qubits))
    images[values[np.lexsort((heads, tails))]] = values[np.lexsort((tails, heads))]
    return permute(images, qubits, on_edge)


@move_gates.register(Hypercube)
def _flip_one_bit(
    graph: Hypercube, encoding: DirectionEncoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    vertex, direction = encoding.registers["vertex"], encoding.registers.get("direction", ())
    bodies = {j: partial(flip_where, qubit) for j, qubit in enumerate(vertex)}
    return select(on_edge, direction, bodies, ancillas, graph.d)


def flip_through_tree(encoding: DirectionEncoding, on_edge: Sequence[Bit]) -> list[Op]:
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


@move_gates.register(Grid)
@move_gates.register(Torus)
def _move_on_axis(
    graph: Torus | Grid, encoding: DirectionEncoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Move forward or back. A grid has no amplitude on the arcs that would wrap around."""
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


@move_gates.register(Complete)
def _jump(
    graph: Complete, encoding: DirectionEncoding, on_edge: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    vertex, direction = encoding.registers["vertex"], encoding.registers["direction"]
    wires = list(zip(vertex, direction, strict=True))
    if encoding.flips_bits:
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
