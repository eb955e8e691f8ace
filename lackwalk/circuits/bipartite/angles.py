"""The rotations that give each set, and each set's loops, their share of the state."""

from __future__ import annotations

from collections.abc import Sequence
from math import pi

from qiskit.circuit.library import RYGate

from lackwalk.circuits.gates.ops import Bit, Op, controlled, flip, rotate, shortcut
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.problems.search import Search


def loop_angle(search: Search, side: int) -> float:
    """Return the angle that gives a vertex's loop its share beside the edges."""
    return split_angle(search.sizes[1 - side], search.weights[side])


def side_shares(search: Search) -> tuple[float, float]:
    """Return the ratio in which X and Y share the probability of the start state."""
    if search.start == "uniform":
        return search.sizes
    # Shares are size times degree. Dividing by n1 * n2 keeps huge weights from overflowing.
    return 1 + search.l1 / search.n2, 1 + search.l2 / search.n1


def side_angle(search: Search) -> float:
    """Return the angle that gives each set its share of the start state."""
    return split_angle(*side_shares(search))


def rotate_by_side(target: int, side_qubit: int, angles: Sequence[float]) -> list[Op]:
    """Take |0> to Ry(angles[side])|0>, with at most one CX."""
    in_x, in_y = angles
    if in_x == in_y:
        return rotate(target, in_x)
    meaning = [
        controlled(RYGate(angle), target, [Bit(side_qubit, side)])
        for side, angle in enumerate(angles)
        if angle
    ]
    gates = [
        *rotate(target, (in_x - in_y + pi) / 2),
        flip(target, Bit(side_qubit)),
        *rotate(target, (in_x + in_y - pi) / 2),
    ]
    return shortcut(meaning, gates)
