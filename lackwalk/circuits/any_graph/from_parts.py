"""Builds the start, the oracle and the coin by asking each part for its gates."""

from __future__ import annotations

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.coins import coin_gates
from lackwalk.circuits.any_graph.oracles import coin_with_oracle, oracle_gates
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
        return coin_gates(self.coin_of_turn, self)

    def coin_with_oracle(self) -> list[Op] | None:
        return coin_with_oracle(self.search.parts.oracle, self)

    @property
    def changing_blocks(self) -> tuple[str, ...]:
        return ("oracle", "coin") if self.search.parts.oracle.depends_on_coin else ("coin",)
