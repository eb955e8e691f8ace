"""The blocks of ``pair`` on any graph. Each vertex prepares its own neighbours, and no others."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property, partial

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.branching import select
from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.gates.ops import Bit, Op, control_state, flip
from lackwalk.circuits.gates.preparation import uniform_superposition


class GraphPairConstruction(GraphConstruction):
    @property
    def home(self) -> list[Bit]:
        return control_state(0, self.encoding.registers["neighbour"])

    @cached_property
    def from_home(self) -> list[Op]:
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

    def start(self) -> list[Op]:
        if (first := self.search.start_vertex) is None:
            return super().start()
        neighbour = self.encoding.registers["neighbour"]
        return self._vertices() + prepare_sparse(self._shares[first], neighbour, (), self.ancillas)

    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        wires = zip(*self.encoding.registers.values(), strict=True)
        return [flip(neighbour, Bit(vertex)) for vertex, neighbour in wires], self.home

    def uniform_vertices(self) -> list[Op]:
        return uniform_superposition(
            self.search.sizes[0], self.encoding.registers["vertex"]
        ).from_zero()

    def shift(self) -> list[Op]:
        return self.swaps(*self.encoding.registers.values())
