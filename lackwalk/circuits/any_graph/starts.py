"""The gates of each kind of start."""

from __future__ import annotations

from functools import singledispatch

import numpy as np

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.fourier import fourier_vertex
from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.any_graph.synthesis import coin_state_gates
from lackwalk.circuits.gates.ops import Op, control_state, flip
from lackwalk.encodings.any_graph import MOST_LISTED
from lackwalk.encodings.registers import GridIndex
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.starts import AtVertex, Start, StartOnVertices, Stationary, Uniform


@singledispatch
def start_gates(start: Start, build: GraphConstruction) -> list[Op]:
    """Return the gates that take all qubits from 0 to a start."""
    raise NotImplementedError


@start_gates.register
def _vertices_then_coin_state(start: StartOnVertices, build: GraphConstruction) -> list[Op]:
    return vertex_gates(start, build) + coin_state(start, build, start.vertex)


def coin_state(start: Start, build: GraphConstruction, vertex: int | None = None) -> list[Op]:
    """Return the gates that take the coin's qubits from 0 to the start's coin state, or |s_u>."""
    if not isinstance(start, StartOnVertices) or start.coin_state is None:
        return build.own_state(vertex)
    registers = build.encoding.registers
    qubits = [*registers.get("loop", ()), *registers.get("direction", ())]
    return coin_state_gates(start.coin_state, build.search.graph.num_directions, qubits)


@singledispatch
def vertex_gates(start: Start, build: GraphConstruction) -> list[Op]:
    """Return the gates that give each vertex its amplitude."""
    raise NotImplementedError


@vertex_gates.register
def _uniform(start: Uniform, build: GraphConstruction) -> list[Op]:
    return build.uniform_vertices()


@vertex_gates.register
def _stationary(start: Stationary, build: GraphConstruction) -> list[Op]:
    totals = np.add(build.search.strengths(), build.search.weights)
    if np.ptp(totals) == 0:
        return build.uniform_vertices()
    if len(totals) > MOST_LISTED:
        raise InputError("start", f"with varied weights it takes up to {MOST_LISTED:,} vertices")
    index = build.encoding.index
    shares = dict(zip(index.groups().tolist(), (totals / totals.max()).tolist(), strict=True))
    return prepare_sparse(shares, index.qubits, (), build.ancillas)


@vertex_gates.register
def _one_vertex(start: AtVertex, build: GraphConstruction) -> list[Op]:
    index = build.encoding.index
    bits = control_state(index.value_of(start.number), index.qubits)
    return [flip(bit.qubit) for bit in bits if bit.value]


@singledispatch
def fourier_vertex_gates(start: Start, index: GridIndex) -> list[Op] | None:
    """Return ``vertex_gates`` in the Fourier basis, or None unless a kind of start has them."""
    return None


@fourier_vertex_gates.register
def _uniform_in_fourier_basis(start: Uniform | Stationary, index: GridIndex) -> list[Op]:
    return []  # A walk in this basis has the same weights everywhere.


@fourier_vertex_gates.register
def _one_vertex_in_fourier_basis(start: AtVertex, index: GridIndex) -> list[Op]:
    return fourier_vertex([*map(int, np.unravel_index(start.number, index.sides))], index.axes)
