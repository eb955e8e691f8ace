"""Builds each block by asking each part for its gates."""

from __future__ import annotations

from collections.abc import Sequence

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.coins import coin_gates
from lackwalk.circuits.any_graph.oracles import coin_with_oracle, oracle_gates
from lackwalk.circuits.any_graph.ramp import ramp_steps
from lackwalk.circuits.any_graph.shifts import shift_gates
from lackwalk.circuits.any_graph.starts import coin_state, start_gates
from lackwalk.circuits.construction import Block, Runs
from lackwalk.circuits.gates.ops import Op


class BuiltFromParts(GraphConstruction):
    def start(self) -> list[Op]:
        return start_gates(self.search.parts.start, self)

    def prepare(self) -> list[Op]:
        return coin_state(self.search.parts.start, self)

    def oracle(self) -> list[Op]:
        return oracle_gates(self.search.parts.oracle, self)

    def coin(self) -> list[Op]:
        return coin_gates(self.coin_of_step, self)

    def shift(self) -> list[Op]:
        return shift_gates(self.search.parts.shift, self)

    def coin_with_oracle(self) -> list[Op] | None:
        if self.search.ramp:
            return [op for _, ops in next(ramp_steps(self))[:-1] for op in ops]
        return coin_with_oracle(self.search.parts.oracle, self)

    def shared_steps(self) -> list[Runs] | None:
        return [*ramp_steps(self)] if self.search.ramp else None

    @property
    def step_blocks(self) -> Sequence[Block]:
        oracle, *others = super().step_blocks
        return oracle._replace(changes=self.search.parts.oracle.depends_on_coin), *others
