"""The blocks of ``pair`` on any graph. Each vertex prepares its own neighbours, and no others."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property, partial

from lackwalk.circuits.any_graph.from_parts import BuiltFromParts
from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.gates.branching import select
from lackwalk.circuits.gates.ops import Bit, Op, control_state, flip
from lackwalk.circuits.gates.preparation import uniform_superposition


class GraphPairConstruction(BuiltFromParts):
    @property
    def initial_bits(self) -> list[Bit]:
        return control_state(0, self.encoding.registers["neighbour"])

    @cached_property
    def to_reflection_state(self) -> list[Op]:
        vertex, neighbour = self.encoding.registers.values()
        bodies = {u: partial(prepare_sparse, own, neighbour) for u, own in self._shares.items()}
        return select((), vertex, bodies, self.ancillas, len(bodies))

    @cached_property
    def _shares(self) -> dict[int, dict[int, float]]:
        """For each vertex, the share of each of its arcs, by the string of its neighbour."""
        lowest, columns = (
            self.encoding.registers["neighbour"][0],
            (*self.search.arcs(), self.search.arc_weights()),
        )
        shares: defaultdict[int, dict[int, float]] = defaultdict(dict)
        for tail, head, weight in zip(*(column.tolist() for column in columns), strict=True):
            if weight:
                shares[tail][head << lowest] = weight
        return shares

    def reflection_state(self, vertex: int | None = None) -> list[Op]:
        if vertex is None:
            return super().reflection_state()
        neighbour = self.encoding.registers["neighbour"]
        return prepare_sparse(self._shares[vertex], neighbour, (), self.ancillas)

    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        wires = zip(*self.encoding.registers.values(), strict=True)
        return [flip(neighbour, Bit(vertex)) for vertex, neighbour in wires], self.initial_bits

    def uniform_vertices(self) -> list[Op]:
        return uniform_superposition(
            self.search.sizes[0], self.encoding.registers["vertex"]
        ).from_zero()

    def reverse_arcs(self) -> list[Op]:
        return self.swaps(*self.encoding.registers.values())
