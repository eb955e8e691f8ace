"""A coined walk's four parts together, and the questions that concern several of them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from lackwalk.graphs.base import Graph
from lackwalk.problems.parts.coins import Coin, Grover
from lackwalk.problems.parts.oracles import NegateArcs, Negation
from lackwalk.problems.parts.shifts import FlipFlop, Shift
from lackwalk.problems.parts.starts import Start


@dataclass(frozen=True)
class Parts:
    """The defaults are those of the lackadaisical search."""

    start: Start
    coin: Coin = field(default_factory=Grover)
    shift: Shift = field(default_factory=FlipFlop)
    oracle: Negation = field(default_factory=NegateArcs)

    @property
    def treat_directions_alike(self) -> bool:
        """Whether no part tells one arc of a vertex from another, but by its weight."""
        return (
            self.coin.treats_directions_alike
            and self.shift.only_reverses_arcs
            and self.start.treats_directions_alike
        )

    @property
    def may_skip_first_coin_and_last_oracle(self) -> bool:
        """Whether the first coin does nothing, and the last oracle changes no probability."""
        return self.oracle.is_a_sign_on_the_vertex and self.start.is_kept_by(self.coin)

    def describe_step(self) -> str | None:
        """Describe the coin, the shift and the coin state in a line, if any is no default."""
        if self.treat_directions_alike:
            return None
        return f"{self.coin.describe()}, {self.shift.name} shift{self.start.describe_coin_state()}"

    def as_given(self, graph: Graph) -> dict[str, Any]:
        """Return the arguments of ``GraphSearch`` that make these parts."""
        return {
            **{"start": "uniform", "start_at": None, "coin_state": None},
            **self.start.as_given(graph),
            "coin": self.coin.as_given(graph),
            "shift": self.shift.stored(),
            "negate": self.oracle.stored(),
        }

    def to_json(self, graph: Graph) -> dict[str, Any]:
        """Return ``start``, and the other arguments that are not at their defaults, as JSON."""
        stored, default = self.start.to_json(graph), Parts(self.start)
        if self.oracle != default.oracle:
            stored["negate"] = self.oracle.stored()
        if (coin := self.coin.to_json(graph)) != default.coin.to_json(graph):
            stored["coin"] = coin
        if "coin" in stored or self.shift != default.shift:
            stored["shift"] = self.shift.stored()
        return {key: stored[key] for key in ("start", *ARGUMENTS) if key in stored}


# The keyword arguments of ``GraphSearch``. Stored files lack those that are at their defaults.
ARGUMENTS = ("negate", "start_at", "coin", "shift", "coin_state", "edge_weights", "directed")
