"""The gates of each kind of shift, on each kind of graph.

In the encoding ``direction``, a graph whose edges follow a rule registers arithmetic for them. Any
other gets a permutation of the values of ``vertex`` and ``direction``, which is right on every
graph but takes a gate for each value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, singledispatch
from typing import cast

import numpy as np
from qiskit.circuit.library import HGate, RCCXGate

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.gates.arithmetic import exchange_with_zero, flip_if_greater, increment
from lackwalk.circuits.gates.branching import conjunction, flip_where, select, swap_where
from lackwalk.circuits.gates.ladder import Ancillas, negate
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, control_state, flip, undo
from lackwalk.circuits.gates.permutation import permute
from lackwalk.encodings.any_graph import MOST_TABLE_QUBITS, DirectionEncoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.base import Graph
from lackwalk.graphs.families import Complete, Hypercube, Torus
from lackwalk.graphs.grids import Grid
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.shifts import FlipFlop, Moving, Shift

# Gives the gates that move the walker where some conditions hold, with some ancillas.
Move = Callable[[Sequence[Bit], Ancillas], list[Op]]


@singledispatch
def shift_gates(shift: Shift, build: GraphConstruction) -> list[Op]:
    """Return the gates of a shift, which act where ``build.control`` holds."""
    raise NotImplementedError(f"the shift {shift.name} has registered no shift_gates")


@shift_gates.register
def _flip_flop(shift: FlipFlop, build: GraphConstruction) -> list[Op]:
    return build.reverse_arcs()


@shift_gates.register
def _moving(shift: Moving, build: GraphConstruction) -> list[Op]:
    return moving_gates(build.search.graph, build)


@singledispatch
def faces_back_on_a_torus(shift: Shift) -> bool | None:
    """Say whether a shift that moves along its axis then turns round. For any other, return None.

    Only such a shift is diagonal in the Fourier basis.
    """
    return None


faces_back_on_a_torus.register(FlipFlop, lambda shift: True)
faces_back_on_a_torus.register(Moving, lambda shift: False)


@singledispatch
def flip_flop_gates(graph: Graph, build: GraphConstruction) -> list[Op]:
    """Return the gates that take each arc to its reverse, and leave a loop as it is."""
    vertex, direction = build.index.qubits, _direction(build)
    if len(vertex) + len(direction) > MOST_TABLE_QUBITS:
        raise InputError("graph", f"a table of its shift takes up to {MOST_TABLE_QUBITS} qubits")
    tails, heads = graph.tails(), graph.neighbours()
    values = build.index.groups()[tails] + (graph.directions() << len(vertex))
    images = np.arange(2 ** (len(vertex) + len(direction)))
    # The arcs are in the order of (tail, head), so in that of (head, tail) each meets its reverse.
    images[values] = values[np.lexsort((tails, heads))]
    return permute(images, (*vertex, *direction), _on_edge(build))


@singledispatch
def moving_gates(graph: Graph, build: GraphConstruction) -> list[Op]:
    """Return the flip-flop shift, and then a turn to the opposite direction."""
    opposites, direction = cast(np.ndarray, graph.opposite_directions()), _direction(build)
    images = np.append(opposites, np.arange(len(opposites), 2 ** len(direction)))
    is_own_opposite = (images == np.arange(len(images))).all()
    turn = [] if is_own_opposite else permute(images, direction, _on_edge(build))
    return build.reverse_arcs() + turn


@flip_flop_gates.register
def _flip_one_bit(graph: Hypercube, build: GraphConstruction) -> list[Op]:
    if build.few_swaps:
        return _flip_through_tree(build)
    bodies = {j: partial(flip_where, qubit) for j, qubit in enumerate(build.index.qubits)}
    return _moved(
        build, lambda where, free: select(where, _direction(build), bodies, free, graph.d)
    )


def _flip_through_tree(build: GraphConstruction) -> list[Op]:
    """Build a hypercube's shift for a device: fetch the chosen bit, flip it, and put it back.

    Each bit of ``direction`` keeps one of every two vertex bits that are left. Between Hadamards a
    flip is a sign, so the Toffolis' phases cancel. No qubit interacts with all the others, so
    routing adds fewer SWAP gates. It simulates more slowly, because its gates have no controls
    that would let a simulator skip amplitudes.
    """
    vertex = build.index.qubits
    fetch, left = [Op(HGate(), (qubit,)) for qubit in vertex], vertex
    for chooser in _direction(build):
        for kept, other in zip(left[::2], left[1::2], strict=False):
            fetch += [flip(other, Bit(kept)), Op(RCCXGate(), (chooser, other, kept))]
        left = left[::2]
    return conjugate(fetch, negate([*_on_edge(build), Bit(vertex[0])], ()))


@moving_gates.register(Torus)
def _along_an_axis(graph: Graph, build: GraphConstruction) -> list[Op]:
    """Add 1 to one coordinate, or subtract 1.

    The lowest qubit of ``direction`` is 1 for going back, and its others choose the axis.
    """
    back, *axis_qubits = _direction(build)

    def move(side: int, qubits: Sequence[int], where: Sequence[Bit], free: Ancillas) -> list[Op]:
        # Adding 1 to the complement subtracts 1. The top bit decides nothing, so it can stay.
        complement = [flip(qubit, Bit(back)) for qubit in qubits[:-1]]
        ops = conjugate(complement, increment(qubits, where, free))
        if side == 2 ** len(qubits):
            return ops
        # The coordinate's qubits wrap around at a power of two, and the axis at ``side``. So before
        # going back from 0, we write ``side`` in its place. After going forward to it, we write 0.
        before, after = (
            exchange_with_zero(qubits, side, [*where, Bit(back, v)], free) for v in (1, 0)
        )
        return before + ops + after

    axes = zip(graph.sides, cast(GridIndex, build.index).axes, strict=True)
    bodies = {axis: partial(move, *own) for axis, own in enumerate(axes)}
    return _moved(build, lambda where, free: select(where, axis_qubits, bodies, free, len(bodies)))


@flip_flop_gates.register
def _along_an_axis_and_back(graph: Torus, build: GraphConstruction) -> list[Op]:
    # On a loop, the qubit for going back is in |+>, which a flip leaves alone.
    turn = flip_where(_direction(build)[0], build.control, build.ancillas)
    return _along_an_axis(graph, build) + turn


@flip_flop_gates.register
def _along_a_grid_and_back(graph: Grid, build: GraphConstruction) -> list[Op]:
    """A grid moves as a torus does, and has no amplitude on the arcs that would wrap around."""
    turn = flip_where(_direction(build)[0], _on_edge(build), build.ancillas)
    return _along_an_axis(graph, build) + turn


@moving_gates.register
def _along_a_grid(graph: Grid, build: GraphConstruction) -> list[Op]:
    """Move, and turn round if the coordinate has then reached either wall."""
    (back, *axis_qubits), signs = _direction(build), []
    axes = zip(graph.sides, cast(GridIndex, build.index).axes, strict=True)
    for axis, (side, qubits) in enumerate(axes):
        along = [*_on_edge(build), *control_state(axis, axis_qubits), Bit(back)]
        signs += negate_strings([0, side - 1 << qubits[0]], qubits, along, build.ancillas)
    return _along_an_axis(graph, build) + conjugate([Op(HGate(), (back,))], signs)


@flip_flop_gates.register
def _jump(graph: Complete, build: GraphConstruction) -> list[Op]:
    encoding = cast(DirectionEncoding, build.encoding)
    vertex, direction = build.index.qubits, _direction(build)
    wires = list(zip(vertex, direction, strict=True))

    def by_flipping_bits(where: Sequence[Bit], free: Ancillas) -> list[Op]:
        return [op for u, j in wires for op in flip_where(u, [*where, Bit(j, 0)], free)]

    def by_comparing(where: Sequence[Bit], free: Ancillas) -> list[Op]:
        # A direction j counts the other vertices, so it skips the vertex u. Hence (u, j) becomes
        # (j + 1, u) if j >= u, or else (j, u - 1). A flag says which case holds. Afterwards the
        # first case is the one in which the vertex is the greater, and that clears the flag.
        flag, carry = encoding.registers["carry"]
        before, after = (
            flip_if_greater(flag, vertex, direction, carry, where, or_equal)
            for or_equal in (True, False)
        )
        up = increment(vertex, [Bit(flag)], free)
        down = conjugate(
            flip_where(flag, where, free), undo(increment(direction, [Bit(flag)], free))
        )
        return swap_where(wires, where, free) + before + up + down + after

    return _moved(build, by_flipping_bits if encoding.flips_bits else by_comparing)


def _moved(build: GraphConstruction, move: Move) -> list[Op]:
    """Apply a move on the edges. Two conditions are merged first, so that it asks one qubit."""
    where, ancillas = _on_edge(build), build.ancillas
    if len(where) != 2 or len(ancillas) < 2:
        return move(where, ancillas)
    merge = conjunction(where[0], where[1], ancillas[0])
    return conjugate(merge, move([Bit(ancillas[0])], ancillas[1:]))


def _on_edge(build: GraphConstruction) -> list[Bit]:
    """Return the conditions under which the walker moves: any control, and not being on a loop."""
    return [*build.control, *(Bit(qubit, 0) for qubit in build.encoding.registers.get("loop", ()))]


def _direction(build: GraphConstruction) -> Sequence[int]:
    return build.encoding.registers.get("direction", ())
