"""States and unitaries of the coin's qubits that differ from vertex to vertex.

There are two ways to build one. Where most vertices are alike, all get their gates, and each
exception gets a correction under a Toffoli ladder. Otherwise a multiplexer looks every vertex up.
Whichever takes fewer CX gates is used. Vertices that differ only by phases may need neither.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit.circuit.library import HGate, RYGate
from scipy.linalg import schur

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.synthesis import matrix_gates
from lackwalk.circuits.gates.elementary import elementary_gates
from lackwalk.circuits.gates.ladder import Ancillas, conjoin
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import (
    Bit,
    BlockGate,
    Op,
    conjugate,
    control_state,
    rotate,
    taking_shortcuts,
    undo,
)
from lackwalk.circuits.gates.tables import (
    phases_by_polynomial,
    phases_by_table,
    rotations_by_table,
    without_idle_controls,
)
from lackwalk.circuits.gates.unitary_table import multiplexer, multiplexer_cost
from lackwalk.circuits.oracles.control import phase_where, with_every_gate_controlled
from lackwalk.circuits.standard import cx_count
from lackwalk.plumbing.bits import scatter
from lackwalk.plumbing.inputs import InputError

MOST_MULTIPLEXER_GATES = 2**18
_MOST_EXCEPTIONS, _MOST_KINDS = 20_000, 32
_WIDEST_POLYNOMIAL, _MOST_TERMS = 18, 500
_DIGITS = 13  # Angles that agree to so many digits differ only by rounding.


def prepare_by_value(
    shares: np.ndarray,
    values: np.ndarray,
    register: Sequence[int],
    targets: Sequence[int],
    ancillas: Ancillas,
) -> list[Op]:
    """Prepare the probabilities in row u on the targets, where the register holds ``values[u]``.

    Each target is rotated in turn, from the top, by an angle that depends on all that came before.
    """
    ops = []
    for place in reversed(range(len(targets))):
        halves = shares.reshape(len(shares), -1, 2, 2**place).sum(axis=3)
        rows, higher = np.nonzero(halves.sum(axis=2))
        zero, one = np.sqrt(halves[rows, higher]).T
        keys, controls = values[rows] | higher << len(register), [*register, *targets[place + 1 :]]
        ops += _rotate_from_zero(
            targets[place], 2 * np.arctan2(one, zero), keys, controls, ancillas
        )
    return ops


def without_needless_controls(
    keys: np.ndarray, entries: np.ndarray, controls: list[int]
) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Drop each control that tells nothing about the entry, if they only ever hold these keys."""
    for place in reversed(range(len(controls))):
        merged = keys >> place + 1 << place | keys & 2**place - 1
        fewer, where, back = np.unique(merged, return_index=True, return_inverse=True)
        if (entries[where][back] == entries).all():
            keys, entries = fewer, entries[where]
            controls = [*controls[:place], *controls[place + 1 :]]
    return keys, entries, controls


def _rotate_from_zero(
    target: int, angles: np.ndarray, keys: np.ndarray, controls: list[int], ancillas: Ancillas
) -> list[Op]:
    """Rotate by each angle where the controls hold its key. They never hold any other value."""
    _, firsts, kinds = np.unique(angles.round(_DIGITS), return_index=True, return_inverse=True)
    distinct = angles[firsts]
    keys, kinds, controls = without_needless_controls(keys, kinds, controls)
    commonest = int(np.bincount(kinds).argmax())
    exceptions = np.count_nonzero(kinds != commonest)
    if exceptions <= min(2 ** len(controls) / 4, _MOST_EXCEPTIONS) and len(distinct) <= _MOST_KINDS:
        ops = []
        for kind in set(range(len(distinct))) - {commonest}:
            # Half the rotation undone, a Z, and half the rotation. Only the Z needs the ladder.
            half = [Op(RYGate(float(distinct[commonest] - distinct[kind]) / 2), (target,))]
            strings = _strings(keys[kinds == kind], controls)
            ops += conjugate(
                half, negate_strings(strings, sorted(controls), [Bit(target)], ancillas)
            )
        if _cx_gates(ops) < 2 ** len(controls):
            return ops + rotate(target, float(distinct[commonest]))
    table = np.full(2 ** len(controls), distinct[commonest])
    table[keys] = distinct[kinds]
    return rotations_by_table(table, controls, target)


def apply_by_vertex(matrices: np.ndarray, kinds: np.ndarray, build: GraphConstruction) -> list[Op]:
    """Apply ``matrices[kinds[u]]`` to the coin's qubits at each vertex u."""
    index, targets = build.encoding.index, build.coin_qubits
    commonest, values = int(np.bincount(kinds).argmax()), index.groups()
    others = np.setdiff1d(kinds, [commonest])
    by_value = np.full(2 ** len(index.qubits), commonest)
    by_value[values] = kinds
    by_value, controls = without_idle_controls(by_value, index.qubits)
    table_cost = multiplexer_cost(matrices[np.unique(by_value)], len(by_value))
    exceptions = int(np.count_nonzero(kinds != commonest))
    if exceptions and (
        ops := _with_phases(matrices, kinds, min(table_cost, 6 * exceptions), build)
    ):
        return under_control(ops, build)
    least_cost = max(exceptions, len(others) * (len(index.qubits) + len(matrices[0])))
    if not exceptions or (least_cost < table_cost and exceptions <= _MOST_EXCEPTIONS):
        ops = under_control(matrix_gates(matrices[commonest], targets), build)
        for kind in others:
            correction = matrices[kind] @ matrices[commonest].conj().T
            ops += _at_vertices(correction, values[kinds == kind], build)
        if not exceptions or _cx_gates(ops) <= table_cost or table_cost > MOST_MULTIPLEXER_GATES:
            return ops
    if table_cost > MOST_MULTIPLEXER_GATES:
        raise InputError(
            "coin",
            f"a table of these coins takes {table_cost:,} CX gates a step, and the limit is "
            f"{MOST_MULTIPLEXER_GATES:,}; let fewer vertices differ",
        )
    return under_control(multiplexer(matrices[by_value], controls, targets), build)


def _with_phases(
    matrices: np.ndarray, kinds: np.ndarray, most_gates: int, build: GraphConstruction
) -> list[Op] | None:
    """Return one matrix and a few phase gates, if the vertices differ only by phases after it."""
    index, first, size = build.index, matrices[kinds[0]], matrices.shape[1]
    qubits = (*index.qubits, *build.coin_qubits)
    if len(qubits) > _WIDEST_POLYNOMIAL:
        return None
    distinct, places = np.unique(kinds, return_inverse=True)
    ratios = matrices[distinct] @ first.conj().T
    if abs(ratios * (1 - np.eye(size))).max() > 10.0**-_DIGITS:
        return None
    angles, is_used = np.zeros((2, size, 2 ** len(index.qubits)))
    angles[:, index.groups()] = np.angle(ratios.diagonal(axis1=1, axis2=2))[places].T
    is_used[:, index.groups()] = 1
    terms = phases_by_polynomial(angles.ravel(), is_used.ravel() > 0, min(most_gates, _MOST_TERMS))
    if terms is None:
        return None
    ops = matrix_gates(first, build.coin_qubits)
    for angle, bits in terms:
        ops += phase_where(angle, [Bit(q) for at, q in enumerate(qubits) if bits >> at & 1], ())
    return ops if _cx_gates(ops) < most_gates else None


def under_control(ops: list[Op], build: GraphConstruction) -> list[Op]:
    """Make gates that use no ancilla act only where ``build.control`` holds."""
    if not build.control:
        return ops
    gates, phase = elementary_gates(BlockGate("coin", build.encoding.num_qubits, ops))
    return with_every_gate_controlled(gates, phase, build.control, build.ancillas)


def _at_vertices(matrix: np.ndarray, values: np.ndarray, build: GraphConstruction) -> list[Op]:
    """Apply a matrix at some vertices. In its eigenbasis, only the phases need the conditions."""
    triangle, basis = schur(matrix, output="complex")
    phases, targets = np.angle(triangle.diagonal()), build.coin_qubits
    phases[abs(phases) < 10.0**-_DIGITS] = 0
    qubits, ancillas = build.encoding.index.qubits, build.ancillas
    each = [[*build.control, *control_state(value, qubits)] for value in values.tolist()]
    if len(each) == 1 and len(ancillas) > 1:
        flagging, (flag,) = conjoin(each[0], ancillas, down_to=1)
    elif ancillas:
        flag, strings = Bit(ancillas[0]), _strings(values, qubits)
        sign = negate_strings(strings, qubits, [*build.control, flag], ancillas[1:])
        flagging = conjugate([Op(HGate(), (flag.qubit,))], sign)
    else:
        ops = [
            op
            for where in each
            for value in np.flatnonzero(phases).tolist()
            for op in phase_where(phases[value], [*where, *control_state(value, targets)], ())
        ]
        return conjugate(undo(matrix_gates(basis, targets)), ops)
    table = np.outer([1 - flag.value, flag.value], phases).ravel()
    ops = conjugate(flagging, phases_by_table(table, [*targets, flag.qubit]))
    return conjugate(undo(matrix_gates(basis, targets)), ops)


def _strings(values: np.ndarray, qubits: Sequence[int]) -> list[int]:
    """Return a register's values as strings, in which bit q is the value of qubit q."""
    return [scatter(value, qubits) for value in values.tolist()]


def _cx_gates(ops: list[Op]) -> int:
    width = 1 + max((qubit for op in taking_shortcuts(ops) for qubit in op.qubits), default=0)
    return cx_count(BlockGate("trial", width, ops)) if ops else 0
