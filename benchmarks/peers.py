"""Other ways to do the same job."""

from __future__ import annotations

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import UCRYGate, UnitaryGate, grover_operator
from scipy import sparse

from lackwalk import GraphSearch, Search, Walk
from lackwalk.encodings import encode
from lackwalk.reference import MatrixFreeWalk, arc_matrices


def grover_iteration(vertices: int, marks: tuple[int, ...], ancillas: int) -> QuantumCircuit:
    """Qiskit's Grover operator over the next power of two, with idle qubits to use as work."""
    *controls, top = range((vertices - 1).bit_length())
    oracle = QuantumCircuit(top + 1)
    for mark in marks:
        zeros = [qubit for qubit in range(top + 1) if not mark >> qubit & 1]
        for qubit in zeros:
            oracle.x(qubit)
        oracle.h(top)
        oracle.mcx(controls, top)
        oracle.h(top)
        for qubit in zeros:
            oracle.x(qubit)
    return QuantumCircuit(top + 1 + ancillas).compose(grover_operator(oracle))


def dense_step(search: Search) -> QuantumCircuit:
    """The step as one matrix on two vertex registers, for Qiskit to synthesise."""
    encoding = encode(search, "pair")
    embedding = encoding.embedding.toarray()
    unused = np.eye(len(embedding)) - embedding @ embedding.T
    circuit = QuantumCircuit(encoding.num_qubits)
    circuit.append(
        UnitaryGate(embedding @ arc_matrices(search).step @ embedding.T + unused), circuit.qubits
    )
    return circuit


def multiplexed_step(search: Search, ancillas: int) -> QuantumCircuit:
    """Two vertex registers, with |s_u> prepared by rotations multiplexed over every vertex u.

    It is the ``pair`` encoding, with the library's own oracle and shift around a generic coin.
    """
    walk = Walk(search, encoding="pair", ancillas=ancillas)
    width = walk.encoding.num_qubits // 2
    # Any state with the same weight at every vertex holds all the |s_u>. The start is one.
    weights = walk.encoding.embed(MatrixFreeWalk(search).start()) ** 2
    prepare = QuantumCircuit(2 * width)
    for target in range(width, 2 * width):
        zero, one = np.sqrt(weights.reshape(-1, 2, 2**target).sum(axis=0))
        prepare.append(UCRYGate(list(2 * np.arctan2(one, zero))), [target, *range(target)])
    *controls, top = neighbour = range(width, 2 * width)
    circuit = QuantumCircuit(2 * width + ancillas, global_phase=np.pi)
    circuit.append(walk.oracle, range(walk.num_qubits))
    circuit.compose(prepare.decompose().inverse(), inplace=True)
    circuit.x(neighbour)
    circuit.h(top)
    circuit.mcx(controls, top)
    circuit.h(top)
    circuit.x(neighbour)
    circuit.compose(prepare, inplace=True)
    circuit.append(walk.shift, range(walk.num_qubits))
    return circuit


def hiperwalk_curve(search: Search, steps: int) -> np.ndarray:
    """The success curve from Hiperwalk, for the stationary start and weights of 0 or 1."""
    n1, n2 = search.sizes
    edges = np.ones((n1, n2))
    adjacency = np.block([[search.l1 * np.eye(n1), edges], [edges.T, search.l2 * np.eye(n2)]])
    marked = [*search.marked(0), *(n1 + vertex for vertex in search.marked(1))]
    return _hiperwalk(sparse.csr_array(adjacency.astype(np.int8)), marked, steps)


def hiperwalk_graph_curve(search: GraphSearch, steps: int) -> np.ndarray:
    """The same on any graph."""
    adjacency = sparse.csr_array((np.ones(search.num_arcs, np.int8), search.arcs()))
    return _hiperwalk(adjacency, list(search.listed_marks(0)), steps)


def _hiperwalk(adjacency: sparse.csr_array, marked: list[int], steps: int) -> np.ndarray:
    import hiperwalk

    graph = hiperwalk.Graph(adjacency)
    walk = hiperwalk.Coined(graph, shift="flipflop", coin="grover", marked={"-G": marked})
    return walk.success_probability(walk.simulate(range=steps + 1, state=walk.uniform_state()))


def hiperwalk_disorder(samples: np.ndarray, steps: int) -> np.ndarray:
    """The mean spread from the middle of a cycle, over samples that have a coin for each vertex."""
    import hiperwalk

    size = samples.shape[1]
    graph, spreads = hiperwalk.Cycle(size), []
    for coins in samples:
        coin = sparse.csr_array(sparse.block_diag(coins))
        walk = hiperwalk.Coined(graph, shift="persistent", coin=coin)
        start = walk.ket((size // 2, size // 2 + 1))
        state = walk.simulate(range=(steps, steps + 1), state=start)
        spreads.append(walk.probability_distribution(state)[0])
    return np.mean(spreads, axis=0)
