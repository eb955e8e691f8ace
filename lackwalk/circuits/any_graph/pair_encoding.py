"""The blocks of ``pair`` on any graph. Each vertex prepares its own neighbours, and no others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import chain

import numpy as np

from lackwalk.circuits.any_graph.base import TwoRegisterConstruction
from lackwalk.circuits.any_graph.from_parts import BuiltFromParts
from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.gates.branching import flip_where, select
from lackwalk.circuits.gates.ops import Bit, Op, control_state, flip, undo
from lackwalk.circuits.gates.preparation import uniform_superposition


class GraphPairConstruction(BuiltFromParts, TwoRegisterConstruction):
    @property
    def initial_bits(self) -> list[Bit]:
        return control_state(0, self.coin_qubits)

    @cached_property
    def to_reflection_state(self) -> list[Op]:
        return self._prepare_shares(self.search.arc_weights())

    def prepare_arcs(self, amplitudes: np.ndarray) -> list[Op]:
        """No walk that ``pair`` takes has a phase among them."""
        return self._prepare_shares(amplitudes**2)

    @cached_property
    def separate_loop(self) -> list[Op]:
        (compare, on_loop), (tails, heads) = self.on_loop(), self.search.arcs()
        on_edge = Bit(self.split_qubit, 0)
        # The comparison has cleared a loop's neighbour, and so is undone only for the edges.
        undone = (flip_where(op.qubits[1], [Bit(op.qubits[0]), on_edge], ()) for op in compare)
        flagging = compare + flip_where(self.split_qubit, on_loop, self.ancillas)
        edges = self._prepare_shares(self.search.arc_weights() * (tails != heads), [on_edge])
        return [*flagging, *chain.from_iterable(undone), *undo(edges)]

    def _prepare_shares(self, weights: np.ndarray, where: Sequence[Bit] = ()) -> list[Op]:
        neighbour, columns = self.coin_qubits, (*self.search.arcs(), weights)
        # For each vertex, the share of each of its arcs, by the string of its neighbour.
        shares: defaultdict[int, dict[int, float]] = defaultdict(dict)
        for tail, head, weight in zip(*(column.tolist() for column in columns), strict=True):
            if weight:
                shares[tail][head << neighbour[0]] = weight
        bodies = {u: partial(prepare_sparse, own, neighbour) for u, own in shares.items()}
        if len(bodies) == 1:
            return bodies.popitem()[1](where, self.ancillas)
        return select(where, self.index.qubits, bodies, self.ancillas, self.index.size)

    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        wires = zip(self.index.qubits, self.coin_qubits, strict=True)
        return [flip(neighbour, Bit(vertex)) for vertex, neighbour in wires], self.initial_bits

    def uniform_vertices(self) -> list[Op]:
        return uniform_superposition(self.index.size, self.index.qubits).from_zero()

    def reverse_arcs(self) -> list[Op]:
        return self.swaps(self.index.qubits, self.coin_qubits)
