"""Prepares a real state with few non-zero amplitudes, in gates that grow with their number.

The state is split on one qubit at a time: a rotation gives each half its share, and each half is
then prepared under its own condition. Once few values are left, no more conditions are needed. A
qubit's angle then depends on just one or two of the qubits before it, which is cheaper.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import combinations
from math import isclose, pi

from qiskit.circuit.library import RYGate, XGate

from lackwalk.circuits.gates.branching import branch
from lackwalk.circuits.gates.ladder import Ancillas, negate
from lackwalk.circuits.gates.multiplex import multiplexed
from lackwalk.circuits.gates.ops import Bit, Conjugation, Op, control_state, controlled, shortcut
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.plumbing.bits import gather

_FEW = 4

# Probabilities, up to a common factor, by string. Bit q of a string is the value of qubit q.
Shares = Mapping[int, float]


def prepare_sparse(
    shares: Shares, qubits: Sequence[int], where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Take the qubits from 0 to the state with these probabilities, where the conditions hold."""
    if len(shares) <= _FEW:
        return _prepare_few(shares, qubits, where, ancillas)
    # The most even split keeps the tree shallow.
    pivot = min(qubits, key=lambda q: abs(len(shares) - 2 * sum(s >> q & 1 for s in shares)))
    halves = [{s: share for s, share in shares.items() if s >> pivot & 1 == v} for v in (0, 1)]
    angle = split_angle(*(sum(half.values()) for half in halves))
    rest = [qubit for qubit in qubits if qubit != pivot]
    bodies = [partial(prepare_sparse, half, rest) for half in halves]
    return rotate_from_zero(pivot, [angle], (), where, ancillas) + branch(
        where, pivot, bodies, ancillas
    )


def rotate_from_zero(
    target: int,
    angles: Sequence[float],
    controls: Sequence[int],
    where: Sequence[Bit],
    ancillas: Ancillas,
) -> list[Op]:
    """Take |0> to Ry(angles[v])|0> where the conditions hold and the controls hold v.

    Half the rotation undone, a Z, and half the rotation do that, and only the Z needs the
    conditions.
    """
    if not any(angles):
        return []
    meaning = [
        controlled(
            XGate() if angle == pi else RYGate(angle), target, [*where, *control_state(v, controls)]
        )
        for v, angle in enumerate(angles)
        if angle
    ]
    if not where:
        return shortcut(meaning, multiplexed(RYGate, angles, controls, target))
    # The multiplexer's last CX would only negate the upper half of the values, as 2 pi does.
    upper = len(angles) / 2
    halves = [-angle / 2 - pi * (value >= upper) for value, angle in enumerate(angles)]
    back = multiplexed(RYGate, halves, controls, target)
    sign = negate([*where, Bit(target)], ancillas)
    return [Op(Conjugation(meaning, back[:-1] if controls else back, sign), ())]


def _prepare_few(
    shares: Shares, qubits: Sequence[int], where: Sequence[Bit], ancillas: Ancillas
) -> list[Op]:
    """Rotate next whichever qubit depends on the fewest of those that are done."""
    ops: list[Op] = []
    done: list[int] = []
    left = [qubit for qubit in qubits if any(string >> qubit & 1 for string in shares)]
    while left:
        target, controls, angles = next(
            (target, controls, angles)
            for count in range(len(done) + 1)
            for target in left
            for controls in combinations(done, count)
            if (angles := _angles(shares, target, done, controls))
        )
        ops += rotate_from_zero(target, angles, controls, where, ancillas)
        left.remove(target)
        done.append(target)
    return ops


def _angles(
    shares: Shares, target: int, done: Sequence[int], controls: Sequence[int]
) -> list[float] | None:
    """Return the target's angle for each value of the controls, if they alone decide it."""
    known = sum(1 << qubit for qubit in done)
    splits: defaultdict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for string, share in shares.items():
        splits[string & known][string >> target & 1] += share
    angles: dict[int, float] = {}
    for string, split in splits.items():
        value = gather(string, controls)
        angle = split_angle(*split)
        if not isclose(angles.setdefault(value, angle), angle, rel_tol=1e-15):
            return None
    return [angles.get(value, 0.0) for value in range(2 ** len(controls))]
