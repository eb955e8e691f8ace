"""What an encoding of a ``GraphSearch`` offers to the gates of the walk's parts."""

from __future__ import annotations

from abc import abstractmethod
from typing import cast

from lackwalk.circuits.construction import CoinedConstruction, Construction
from lackwalk.circuits.gates.ops import Bit, Op, flip
from lackwalk.encodings.any_graph import GraphEncoding
from lackwalk.encodings.registers import FullIndex
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.parts.coins import Coin


class VertexConstruction(Construction):
    """A construction whose encoding has one register for the vertex."""

    @property
    def index(self) -> FullIndex:
        return cast(FullIndex, self.encoding.indices[0])

    @abstractmethod
    def uniform_vertices(self) -> list[Op]:
        """Return the gates from 0 to the uniform superposition of the vertices."""


class GraphConstruction(VertexConstruction, CoinedConstruction):
    """The coin's qubits are those that say along which arc the walker faces."""

    encoding: GraphEncoding

    @property
    def search(self) -> GraphSearch:
        return self.encoding.search

    @property
    def coin_qubits(self) -> tuple[int, ...]:
        return self.encoding.coin_qubits

    @property
    def period(self) -> int:
        return self.search.period

    @property
    def coin_of_step(self) -> Coin:
        return self.search.parts.coin.period_coins[self.step_in_period]

    @property
    @abstractmethod
    def initial_bits(self) -> list[Bit]:
        """The bit string in the coin's qubits that ``to_reflection_state`` turns into |s_u>."""

    @property
    @abstractmethod
    def to_reflection_state(self) -> list[Op]:
        """The gates that do that, at every vertex u at once."""

    @abstractmethod
    def reverse_arcs(self) -> list[Op]:
        """Return the flip-flop shift, which acts where ``control`` holds."""

    @abstractmethod
    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        """Return gates after which some conditions hold just on the loops, and those conditions."""

    def reflection_state(self, vertex: int | None = None) -> list[Op]:
        """Return the gates from 0 to |s_u>. They may be cheaper if the vertex is known."""
        return [
            flip(bit.qubit) for bit in self.initial_bits if bit.value
        ] + self.to_reflection_state
