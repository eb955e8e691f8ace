"""Builds the start, the oracle and the coin by asking each part for its gates."""

from __future__ import annotations

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.coins import coin_gates
from lackwalk.circuits.any_graph.oracles import oracle_gates
from lackwalk.circuits.any_graph.starts import coin_state, start_gates
from lackwalk.circuits.gates.ops import Op


class BuiltFromParts(GraphConstruction):
    def start(self) -> list[Op]:
        return start_gates(self.search.parts.start, self)

    def prepare(self) -> list[Op]:
        return coin_state(self.search.parts.start, self)

    def oracle(self) -> list[Op]:
        return oracle_gates(self.search.parts.oracle, self)

    def coin(self) -> list[Op]:
        return coin_gates(self.search.parts.coin.turns[self.turn], self)
