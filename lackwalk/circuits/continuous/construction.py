"""The blocks of a continuous-time walk: the hop, the marks' phase, and the start."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from qiskit.circuit.library import GlobalPhaseGate, HGate, PhaseGate

from lackwalk.circuits.any_graph.base import VertexConstruction
from lackwalk.circuits.any_graph.fourier import to_position_basis
from lackwalk.circuits.any_graph.starts import fourier_vertex_gates, vertex_gates
from lackwalk.circuits.any_graph.synthesis import matrix_gates
from lackwalk.circuits.construction import Block, Closing, RearrangedWalk
from lackwalk.circuits.continuous import hops
from lackwalk.circuits.gates.ops import ORACLE_CALL, Bit, Op, conjugate, control_state, rotate
from lackwalk.circuits.gates.preparation import split_angle, uniform_superposition
from lackwalk.circuits.oracles.control import phase_where
from lackwalk.encodings.continuous import VertexEncoding
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.graphs.families import Torus
from lackwalk.problems.continuous import ContinuousProblem


class ContinuousConstruction(VertexConstruction):
    encoding: VertexEncoding
    honours_control = False

    @property
    def walk(self) -> ContinuousProblem:
        return self.encoding.search

    @property
    def step_blocks(self) -> Sequence[Block]:
        if not self.walk.has_structured_hop:
            return [Block("evolution", self.evolution)]
        oracle, hop = Block("oracle", self.oracle), Block("hop", self.hop)
        return [oracle, hop, oracle] if self.walk.is_sliced else [hop]

    def start(self) -> list[Op]:
        return vertex_gates(self.walk.initial_state, self)

    def uniform_vertices(self) -> list[Op]:
        graph, qubits = self.walk.graph, self.index.qubits
        if not isinstance(graph, CompleteBipartite):
            return uniform_superposition(graph.num_vertices, qubits).from_zero()
        sets = rotate(qubits[-1], split_angle(graph.n1, graph.n2))
        return sets + hops.uniform_within_sets(graph, qubits)

    def hop(self) -> list[Op]:
        graph, qubits = self.walk.graph, self.index.qubits
        if self.walk.laplacian and isinstance(graph, CompleteBipartite) and graph.n1 != graph.n2:
            return hops.laplacian_hop_between_two_sets(graph, self._hop_time, qubits, self.ancillas)
        return (
            hops.adjacency_hop(graph, self._hop_time, qubits, self.ancillas) + self._degree_phase()
        )

    def oracle(self) -> list[Op]:
        """Return half of a slice's phase on the marks."""
        return self._phase_on_marks(self.walk.step_time / 2)

    def evolution(self) -> list[Op]:
        """Return a whole step, marks included, synthesised from its matrix."""
        walk, graph = self.walk, self.walk.graph
        entries = np.asarray(walk.own_edge_weights or 1.0)
        matrix = np.zeros((graph.num_vertices,) * 2, entries.dtype)
        matrix[graph.tails(), graph.neighbours()] = entries
        if walk.laplacian:
            matrix -= np.diag(abs(matrix).sum(axis=1))
        matrix += np.diag(walk.energies or np.zeros(len(matrix)))
        matrix *= walk.gamma
        matrix[walk.listed_marks(0), walk.listed_marks(0)] += 1
        rates, vectors = np.linalg.eigh(matrix)
        unitary = (vectors * np.exp(1j * walk.step_time * rates)) @ vectors.conj().T
        return matrix_gates(unitary, self.index.qubits)

    def rearranged(self) -> RearrangedWalk | None:
        if not self.walk.has_structured_hop:
            return None
        if not self.walk.is_sliced:
            return self._in_fourier_basis()
        # The half phases of neighbouring slices make one whole.
        hop, half = ("hop", self.hop()), self.oracle()
        whole = "oracle", self._phase_on_marks(self.walk.step_time)
        return RearrangedWalk(
            [("start", self.start()), ("oracle", half)], [hop, whole], Closing([hop], half, [])
        )

    def _in_fourier_basis(self) -> RearrangedWalk | None:
        """A start that is a product state in that basis saves a torus its first transform."""
        graph = self.walk.graph
        if not isinstance(graph, Torus):
            return None
        index = GridIndex(self.walk, 0, self.index.qubits, graph.sides)
        if (start := fourier_vertex_gates(self.walk.initial_state, index)) is None:
            return None
        hop = "fourier_hop", hops.fourier_phases(index.axes, self._hop_time) + self._degree_phase()
        back = "inverse_qft", to_position_basis(index.axes)
        return RearrangedWalk([("fourier_start", start)], [hop], Closing([hop, back], [], []))

    @cached_property
    def _hop_time(self) -> float:
        return self.walk.gamma * self.walk.step_time

    def _degree_phase(self) -> list[Op]:
        degree = self.walk.graph.common_degree or 0
        return [Op(GlobalPhaseGate(-self._hop_time * degree), ())] if self.walk.laplacian else []

    def _phase_on_marks(self, angle: float) -> list[Op]:
        if not self.walk.has_oracle:
            runs = _aligned_runs(sorted(self.index.marked_values), self.index.qubits)
            phases = (op for run in runs for op in phase_where(angle, run, self.ancillas))
            return [ORACLE_CALL, *phases]
        # An oracle gives only a sign. So one call writes into the flag, and a second clears it.
        (flag,) = self.encoding.registers["flag"]
        flagging = conjugate(
            [Op(HGate(), (flag,))], self.negate_marks(0, [Bit(flag)], self.ancillas)
        )
        return [*flagging, Op(PhaseGate(angle), (flag,)), *flagging]


def _aligned_runs(values: Sequence[int], qubits: Sequence[int]) -> Iterator[list[Bit]]:
    """Split ascending values into runs whose low bits take every value, and yield the high bits."""

    def is_whole(place: int, length: int) -> bool:
        last = place + length - 1
        is_aligned = values[place] % length == 0 and last < len(values)
        return is_aligned and values[last] == values[place] + length - 1

    place = 0
    while place < len(values):
        free = 0
        while is_whole(place, 2 ** (free + 1)):
            free += 1
        yield control_state(values[place] >> free, qubits[free:])
        place += 2**free
