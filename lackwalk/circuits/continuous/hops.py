"""The hop exp(i t M), exactly and with no dense matrix, where t is gamma times the time.

Each function gives the hop by the adjacency matrix A. Where all vertices have one degree d, the
Laplacian A - d only adds a global phase.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch
from itertools import pairwise
from math import atan2, pi, sqrt

import numpy as np
from qiskit.circuit.library import GlobalPhaseGate, HGate, RXGate, RYGate, RZGate, SdgGate, UGate
from qiskit.synthesis import OneQubitEulerDecomposer
from scipy.linalg import schur

from lackwalk.circuits.any_graph.fourier import Axes, to_position_basis
from lackwalk.circuits.gates.ladder import Ancillas, conjoin
from lackwalk.circuits.gates.multiplex import diagonal, multiplexed
from lackwalk.circuits.gates.ops import Bit, Op, conjugate, control_state, heading, undo
from lackwalk.circuits.gates.preparation import uniform_superposition
from lackwalk.circuits.gates.tables import rotations_by_table
from lackwalk.circuits.oracles.control import phase_where
from lackwalk.graphs.base import Graph
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.graphs.families import Complete, Hypercube, Torus
from lackwalk.plumbing.symbols import is_symbolic


@singledispatch
def adjacency_hop(graph: Graph, t: float, qubits: Sequence[int], ancillas: Ancillas) -> list[Op]:
    """Return the gates of exp(i t A)."""
    raise NotImplementedError


@adjacency_hop.register
def _on_a_hypercube(
    graph: Hypercube, t: float, qubits: Sequence[int], ancillas: Ancillas
) -> list[Op]:
    """A is the sum of an X on each qubit."""
    return [Op(RXGate(-2 * t), (qubit,)) for qubit in qubits]


@adjacency_hop.register
def _on_a_complete_graph(
    graph: Complete, t: float, qubits: Sequence[int], ancillas: Ancillas
) -> list[Op]:
    """A is n |s><s| - 1, for the uniform state |s>."""
    uniform = uniform_superposition(graph.n, qubits)
    phase = phase_where(t * graph.n, uniform.initial_bits, ancillas)
    return [*_in_basis(uniform.from_initial_bits(), "phase", phase), Op(GlobalPhaseGate(-t), ())]


@adjacency_hop.register
def _on_a_torus(graph: Torus, t: float, qubits: Sequence[int], ancillas: Ancillas) -> list[Op]:
    axes = axes_of(graph, qubits)
    phases = [heading("phases"), *fourier_phases(axes, t)]
    transform = to_position_basis(axes)
    return [heading("QFT"), *undo(transform), *phases, heading("inverse QFT"), *transform]


def axes_of(graph: Torus, qubits: Sequence[int]) -> Axes:
    """Return the qubits of each axis. The last axis has the lowest."""
    ends = np.cumsum([0, *(side.bit_length() - 1 for side in reversed(graph.sides))])
    return [qubits[low:high] for low, high in pairwise(ends)][::-1]


def fourier_phases(axes: Axes, t: float) -> list[Op]:
    """Return a torus's hop in the Fourier basis, where A is 2 cos(2 pi k / n) on each axis.

    The top bit of k only changes the sign of the cosine. So the hop is an Rz on that bit, with an
    angle for each value of the others, which takes half the gates of a diagonal.
    """
    ops = []
    for top, *others in axes:  # In this basis, the first qubit has the highest bit of k.
        half = 2 ** len(others)
        angles = -4 * np.cos(pi * np.arange(half) / half)
        y_to_z = undo([Op(SdgGate(), (top,)), Op(HGate(), (top,))])
        if is_symbolic(t):  # No table can hold a parameter.
            turns = multiplexed(lambda angle: RYGate(angle * t), angles.tolist(), others[::-1], top)
        else:
            turns = rotations_by_table(t * angles, others[::-1], top)
        ops += conjugate(y_to_z, turns)
    return ops


@adjacency_hop.register
def _between_two_sets(
    graph: CompleteBipartite, t: float, qubits: Sequence[int], ancillas: Ancillas
) -> list[Op]:
    """A only swaps the uniform states of X and Y, with the factor sqrt(n1 n2)."""
    angle = -2 * t * sqrt(graph.n1 * graph.n2)
    return _on_uniform_states(graph, [Op(HGate(), (qubits[-1],))], angle, qubits, ancillas)


def laplacian_hop_between_two_sets(
    graph: CompleteBipartite, t: float, qubits: Sequence[int], ancillas: Ancillas
) -> list[Op]:
    """Return the gates of exp(i t (A - D)) for two sets of different sizes.

    The degrees give each set a phase. On the two uniform states, which A mixes, a rotation corrects
    that. There the Laplacian is 0 but for one eigenvector, whose eigenvalue is -(n1 + n2).
    """
    n1, n2, side = graph.n1, graph.n2, qubits[-1]
    if is_symbolic(t):
        return _laplacian_hop_by_parameter(graph, t, qubits, ancillas)
    phases = -t * np.array([n2, n1])
    vector = np.array([sqrt(n2), -sqrt(n1)]) / sqrt(n1 + n2)
    mixing = np.eye(2) + (np.exp(-1j * t * (n1 + n2)) - 1) * np.outer(vector, vector)
    eigenvalues, basis = schur(np.exp(-1j * phases)[:, None] * mixing, output="complex")
    to_eigenbasis = [Op(UGate(*OneQubitEulerDecomposer("U").angles(basis.conj().T)), (side,))]
    angle = 2 * float(np.angle(eigenvalues[1, 1]))  # The correction's determinant is 1.
    rotation = _on_uniform_states(graph, to_eigenbasis, angle, qubits, ancillas)
    return [*rotation, heading("degrees"), *diagonal(phases.tolist(), [side])]


def _laplacian_hop_by_parameter(
    graph: CompleteBipartite, t: float, qubits: Sequence[int], ancillas: Ancillas
) -> list[Op]:
    """Do the same with angles that are linear in t, which takes three phases in place of one."""
    (*index, side), n1, n2 = qubits, graph.n1, graph.n2

    def on_uniform_state(angle: float, value: int) -> list[Op]:
        return phase_where(angle, [*control_state(0, index), Bit(side, value)], ancillas)

    from_eigenvector = [Op(RYGate(2 * atan2(sqrt(n1), sqrt(n2))), (side,))]
    core = conjugate(from_eigenvector, on_uniform_state(-t * (n1 + n2), 0))
    core += on_uniform_state(t * n2, 0) + on_uniform_state(t * n1, 1)
    degrees = [Op(GlobalPhaseGate(-t * n2), ()), *phase_where(t * (n2 - n1), [Bit(side)], ())]
    return _in_basis(uniform_within_sets(graph, qubits), "phases", core) + degrees


def uniform_within_sets(graph: CompleteBipartite, qubits: Sequence[int]) -> list[Op]:
    """Take the lower qubits from 0 to the uniform state of the set that the top qubit names."""
    *index, side = qubits
    if graph.n1 == graph.n2:
        return uniform_superposition(graph.n1, index).from_zero()
    # The factors of 2 that the sizes share need no control.
    shared = min((size & -size).bit_length() - 1 for size in (graph.n1, graph.n2))
    ops = uniform_superposition(2**shared, index[:shared]).from_zero()
    for value, size in enumerate((graph.n1 >> shared, graph.n2 >> shared)):
        ops += uniform_superposition(size, index[shared:]).from_zero([Bit(side, value)])
    return ops


def _on_uniform_states(
    graph: CompleteBipartite,
    to_eigenbasis: Sequence[Op],
    angle: float,
    qubits: Sequence[int],
    ancillas: Ancillas,
) -> list[Op]:
    """Rotate the top qubit where the others hold their set's uniform state."""
    *index, side = qubits
    ladder: list[Op] = []
    conditions = control_state(0, index)
    if ancillas:
        ladder, conditions = conjoin(conditions, ancillas, down_to=1 if ancillas[1:] else 2)
    if is_symbolic(angle):  # Qiskit cannot control a symbolic Rz more than once.
        core = phase_where(angle, [*conditions, Bit(side)], ())
        core += phase_where(-angle / 2, conditions, ())
    else:
        gate = RZGate(angle)
        if conditions:
            state = sum(bit.value << place for place, bit in enumerate(conditions))
            gate = gate.control(len(conditions), ctrl_state=state, annotated=False)
        core = [Op(gate, (*(bit.qubit for bit in conditions), side))]
    rotation = conjugate(to_eigenbasis, core)
    return _in_basis(uniform_within_sets(graph, qubits), "rotate", conjugate(ladder, rotation))


def _in_basis(prepare: Sequence[Op], title: str, core: Sequence[Op]) -> list[Op]:
    return [
        heading("unprepare"),
        *undo(prepare),
        heading(title),
        *core,
        heading("prepare"),
        *prepare,
    ]
