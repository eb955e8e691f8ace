"""The gates of each kind of start."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, eigs, splu

from lackwalk.circuits.any_graph.base import GraphConstruction, VertexConstruction
from lackwalk.circuits.any_graph.by_vertex import prepare_by_value
from lackwalk.circuits.any_graph.fourier import fourier_vertex
from lackwalk.circuits.any_graph.synthesis import coin_state_gates, prepare_amplitudes
from lackwalk.circuits.gates.ops import Op, control_state, flip
from lackwalk.circuits.gates.tables import phases_by_table
from lackwalk.encodings.registers import GridIndex
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.parts.starts import (
    AtVertex,
    OnArcs,
    OnSomeVertices,
    Start,
    StartOnVertices,
    Stationary,
    Uniform,
)

_WIDEST_TABLE, _MOST_TO_ELIMINATE = 20, 500


@singledispatch
def start_gates(start: Start, build: GraphConstruction) -> list[Op]:
    """Return the gates that take all qubits from 0 to a start."""
    raise NotImplementedError


@start_gates.register
def vertices_then_coin_state(start: StartOnVertices, build: GraphConstruction) -> list[Op]:
    return vertex_gates(start, build) + coin_state(start, build, start.vertex)


def coin_state(start: Start, build: GraphConstruction, vertex: int | None = None) -> list[Op]:
    """Return the gates that take the coin's qubits from 0 to the start's coin state, or |s_u>."""
    if not isinstance(start, StartOnVertices) or start.coin_state is None:
        return build.reflection_state(vertex)
    search, qubits = build.search, build.coin_qubits
    if build.prepares_all_vertices_alike:
        return coin_state_gates(
            start.coin_state, search.graph.num_directions, qubits, search.has_loops
        )
    by_arc = np.append(start.coin_state, 0)[search.arc_directions()]
    return build.prepare_arcs(by_arc if vertex is None else by_arc * (search.arcs()[0] == vertex))


@start_gates.register
def _any_amplitudes(start: OnArcs, build: GraphConstruction) -> list[Op]:
    search, rows = build.search, np.pad(np.array(start.rows), [(0, 0), (0, 1)])
    values, amplitudes = build.encoding.basis_states(
        rows[search.arcs()[0], search.arc_directions()]
    )
    return _prepared(values, amplitudes, [*build.index.qubits, *build.coin_qubits], build)


def _prepared(
    values: np.ndarray, amplitudes: np.ndarray, qubits: Sequence[int], build: VertexConstruction
) -> list[Op]:
    """Prepare a state of the lowest qubits: value by value if they are few, or else by a table."""
    if len(values) * len(qubits) ** 2 < 2 ** len(qubits) or len(qubits) > _WIDEST_TABLE:
        by_value = dict(zip(values.tolist(), amplitudes.tolist(), strict=True))
        return prepare_amplitudes(by_value, qubits, build.ancillas)
    state = np.zeros(2 ** len(qubits), complex)
    state[values] = amplitudes
    sizes = prepare_by_value(abs(state[None]) ** 2, np.zeros(1, int), (), qubits, build.ancillas)
    return sizes + phases_by_table(np.angle(state), qubits)


@singledispatch
def vertex_gates(start: Start, build: VertexConstruction) -> list[Op]:
    """Return the gates that give each vertex its amplitude."""
    raise NotImplementedError


@vertex_gates.register
def _uniform(start: Uniform, build: VertexConstruction) -> list[Op]:
    return build.uniform_vertices()


@vertex_gates.register
def _stationary(start: Stationary, build: GraphConstruction) -> list[Op]:
    if build.search.directed:
        return build.weighted_vertices(stationary_distribution(build.search))
    weights = build.search.loop_weights
    totals = np.add(build.search.strengths(), weights if isinstance(weights, tuple) else 0)
    if not isinstance(weights, tuple) and np.ptp(totals):
        totals = totals + weights
    if np.ptp(totals) == 0:
        return build.uniform_vertices()
    return build.weighted_vertices(totals / totals.max())


def stationary_distribution(search: GraphSearch) -> np.ndarray:
    """Solve for the shares at which as much flows into each vertex as out, and which sum to 1."""
    (tails, heads), weights = search.arcs(), search.arc_weights()
    chances, kept = weights / np.bincount(tails, weights)[tails], search.recurrent_vertices()
    flow = sparse.csr_array((chances, (heads, tails)), search.sizes * 2)[kept][:, kept]
    size, shares = flow.shape[0], np.zeros(len(kept))
    if size > _MOST_TO_ELIMINATE and (found := _by_iteration(flow)) is not None:
        shares[kept] = found
        return shares
    balance = sparse.vstack([np.ones((1, size)), (flow - sparse.eye_array(size)).tocsr()[1:]])
    # Pivots on the diagonal keep the full row of ones from filling in the others.
    factors = splu(balance.tocsc(), "MMD_AT_PLUS_A", 0.01)
    shares[kept] = factors.solve(np.eye(1, size)[0])
    return shares.clip(0)


def _by_iteration(flow: sparse.csr_array) -> np.ndarray | None:
    """Return the shares of a chain that mixes quickly, where elimination would take cubic time."""
    try:
        _, vectors = eigs(flow, 1, which="LR", v0=np.ones(flow.shape[0]), ncv=40, maxiter=60)
    except ArpackError:
        return None
    shares = abs(vectors[:, 0])
    for _ in range(200):  # Steps of the chain give the small shares their last digits too.
        shares = (shares + flow @ shares) / 2
    return shares / shares.sum() if np.allclose(flow @ shares, shares, 1e-14, 0) else None


@vertex_gates.register
def _one_vertex(start: AtVertex, build: VertexConstruction) -> list[Op]:
    index = build.index
    bits = control_state(index.value_of(start.number), index.qubits)
    return [flip(bit.qubit) for bit in bits if bit.value]


@vertex_gates.register
def _some_vertices(start: OnSomeVertices, build: VertexConstruction) -> list[Op]:
    index, (vertices, amplitudes) = build.index, zip(*start.amplitudes, strict=True)
    values = np.array([*map(index.value_of, vertices)])
    return _prepared(values, np.array(amplitudes), index.qubits, build)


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
