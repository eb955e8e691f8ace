"""The ways in which a walk on a graph may differ from the usual lackadaisical search."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.families import Hypercube, Torus
from lackwalk.graphs.vertices import one_vertex
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems import coins

# The keyword arguments of ``GraphSearch`` that make a variant. Stored files may lack them.
ARGUMENTS = ("negate", "start_at", "coin", "shift", "coin_state", "edge_weights")
FLIP_FLOP, MOVING = "flip-flop", "moving"


@dataclass(frozen=True)
class Variant:
    """The defaults are the usual search. ``GraphSearch`` explains the fields.

    Attributes:
        start_vertex: The number of the vertex ``start_at``.
        edge_weights: The weight of the edge to each of the graph's ``neighbours()``, if they count.
        coin_circuit: The user's own gates, where the coin's matrix came from any.
    """

    negate: str = "arcs"
    start_vertex: int | None = None
    coin: coins.Coin = "grover"
    shift: str = FLIP_FLOP
    coin_state: coins.Amplitudes | None = None
    edge_weights: tuple[float, ...] | None = None
    coin_circuit: Any = field(default=None, compare=False)

    @classmethod
    def checked(
        cls, graph: Graph, *, negate: str, start_at: Any, coin: Any, shift: Any, edge_weights: bool
    ) -> Variant:
        """Read the arguments, all but the coin state, which depends on the loops."""
        is_grover = isinstance(coin, str) and coin.strip().lower() == "grover"
        read = "grover" if is_grover else coins.read_coin(coin, directions(graph, "coin"))
        shift = _usual_shift(read) if shift is None else _read_shift(shift)
        if shift == MOVING:
            directions(graph, "shift")
        return cls(
            negate=inputs.choice("negate", negate, ("arcs", "loops")),
            start_vertex=None if start_at is None else one_vertex(graph, "start_at", start_at),
            coin=read,
            shift=shift,
            edge_weights=tuple(graph.edge_weights().tolist()) if edge_weights else None,
            coin_circuit=deepcopy(coin) if coins.is_circuit(coin) else None,
        )

    @property
    def uses_directions(self) -> bool:
        """Whether the walk has another coin, shift or coin state, and so needs directions."""
        return (self.coin, self.shift, self.coin_state) != ("grover", FLIP_FLOP, None)

    def describe_coin(self) -> str:
        """Describe the coin, the shift and the coin state in a line."""
        coin = f"{self.coin.title()} coin" if isinstance(self.coin, str) else "your own coin"
        amplitudes = map(_as_text, self.coin_state or ())
        state = f", coin state ({', '.join(amplitudes)})" if self.coin_state else ""
        return f"{coin}, {self.shift} shift{state}"

    def to_dict(self, graph: Graph) -> dict[str, Any]:
        """Return the arguments that are not at their defaults, as JSON values."""
        stored: dict[str, Any] = {"negate": self.negate} if self.negate != "arcs" else {}
        if self.start_vertex is not None:
            stored["start_at"] = graph.stored_label(self.start_vertex)
        if self.coin != "grover":
            coin = self.coin
            stored["coin"] = coin if isinstance(coin, str) else [*map(coins.as_json, coin)]
        if self.coin != "grover" or self.shift != FLIP_FLOP:
            stored["shift"] = self.shift
        if self.coin_state:
            stored["coin_state"] = coins.as_json(self.coin_state)
        if self.edge_weights:
            tails = np.repeat(np.arange(graph.num_vertices), graph.degrees())
            weights = np.array(self.edge_weights)[tails < graph.neighbours()].tolist()
            stored |= {"graph": graph.to_json() | {"weights": weights}, "edge_weights": True}
        return stored


def directions(graph: Graph, argument: str) -> int:
    """Return how many directions a graph has, or refuse the argument that needs them."""
    if not isinstance(graph, Torus | Hypercube):
        raise InputError(
            argument,
            "it needs a cycle, a torus or a hypercube, whose edges go in the same directions at "
            f"every vertex, and this graph is {graph.name}",
        )
    return graph.degree


def _usual_shift(coin: coins.Coin) -> str:
    return FLIP_FLOP if coin == "grover" else MOVING


def _read_shift(shift: Any) -> str:
    other_spellings = dict.fromkeys(("flipflop", "flip_flop", "flip flop"), FLIP_FLOP)
    spelled = other_spellings.get(str(shift).strip().lower(), shift)
    return inputs.choice("shift", spelled, (FLIP_FLOP, MOVING))


def _as_text(amplitude: complex) -> str:
    if not amplitude.imag:
        return f"{amplitude.real:.4g}"
    return f"{amplitude:.4g}".replace("j", "i") if amplitude.real else f"{amplitude.imag:.4g}i"
