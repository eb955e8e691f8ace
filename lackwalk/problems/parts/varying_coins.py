"""Coins that vary from vertex to vertex, or from step to step.

``ByVertex`` and ``ByStep`` hold what the user gives. ``CoinByVertex`` and ``CoinByStep`` are the
checked parts that a walk makes of them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.problems.parts.coins import Coin, MatrixCoin


@dataclass(frozen=True)
class ByVertex:
    """A coin that varies in space, for the argument ``coin`` of ``GraphSearch``.

    Args:
        coins: A mapping from the labels of some vertices to their coins, or a sequence with a coin
            for each vertex, in the order of their numbers. A coin is a name, a matrix, or a Qiskit
            circuit or gate.
        default: The coin of the vertices that a mapping leaves out.

    Raises:
        ValueError: When a ``GraphSearch`` reads it, if a label is no vertex, a list has not one
            coin for each vertex, or a coin does not fit its vertex.

    Example:
        >>> defect = ByVertex({4: "identity"}, default="hadamard")
        >>> walker = GraphSearch("cycle:8", coin=defect, coin_state=(1, 0), start_at=4)
        >>> print(run(walker, steps=1).most_likely(1)[0][0])
        5
    """

    coins: Mapping[Any, Any] | Iterable[Any]
    default: Any = "hadamard"


@dataclass(frozen=True)
class ByStep:
    """A coin that varies in time, for the argument ``coin`` of ``GraphSearch``.

    Args:
        coins: The coins of the first, the second and the later steps, which then repeat in turn.
            Each may be a :class:`ByVertex`.

    Raises:
        ValueError: When a ``GraphSearch`` reads it, if it has no coin or more than 1,024, or one of
            them does not fit the graph.

    Example:
        >>> Walk(GraphSearch("cycle:8", coin=ByStep(["hadamard", "identity"]))).period
        2
    """

    coins: Iterable[Any]


@dataclass(frozen=True)
class CoinByVertex(Coin):
    """``exceptions`` has the vertices whose coin is not the ``default``, in ascending order."""

    default: Coin
    exceptions: tuple[tuple[int, Coin], ...]

    @property
    def follows_weights(self) -> bool:
        return self.default.follows_weights or any(c.follows_weights for _, c in self.exceptions)

    @property
    def representative(self) -> Coin:
        return self.default

    def symbols(self) -> set[Any]:
        return self.default.symbols().union(*(coin.symbols() for _, coin in self.exceptions))

    def by_vertex(self, size: int) -> list[tuple[Coin, np.ndarray]]:
        return self._grouped(size, lambda coin: coin)

    def by_shape(self, size: int) -> list[tuple[Coin, np.ndarray]]:
        return self._grouped(size, lambda c: len(c.rows) if isinstance(c, MatrixCoin) else c)

    def _grouped(self, size: int, key: Callable[[Coin], Hashable]) -> list[tuple[Coin, np.ndarray]]:
        groups: dict[Hashable, tuple[Coin, list[int]]] = {}
        for vertex, coin in self.exceptions:
            groups.setdefault(key(coin), (coin, []))[1].append(vertex)
        others = np.delete(np.arange(size), [vertex for vertex, _ in self.exceptions])
        return [(self.default, others), *((coin, np.array(own)) for coin, own in groups.values())]

    def describe(self) -> str:
        others = f"{len(self.exceptions):,} {'vertices' if self.exceptions[1:] else 'vertex'}"
        return f"{self.default.describe()} with another at {others}"

    def as_given(self, graph: Graph) -> ByVertex:
        coins = {graph.label(vertex): coin.as_given(graph) for vertex, coin in self.exceptions}
        return ByVertex(coins, self.default.as_given(graph))

    def to_json(self, graph: Graph) -> dict[str, Any]:
        coins = {graph.label_text(vertex): coin.to_json(graph) for vertex, coin in self.exceptions}
        return {"by_vertex": coins, "default": self.default.to_json(graph)}


@dataclass(frozen=True)
class CoinByStep(Coin):
    coins: tuple[Coin, ...]

    @property
    def is_same_everywhere(self) -> bool:
        return all(coin.is_same_everywhere for coin in self.coins)

    @property
    def follows_weights(self) -> bool:
        return any(coin.follows_weights for coin in self.coins)

    @property
    def period_coins(self) -> tuple[Coin, ...]:
        return self.coins

    @property
    def representative(self) -> Coin:
        return self.coins[0].representative

    def symbols(self) -> set[Any]:
        return set().union(*(coin.symbols() for coin in self.coins))

    def describe(self) -> str:
        return f"{len(self.coins):,} coins in turn"

    def as_given(self, graph: Graph) -> ByStep:
        return ByStep(tuple(coin.as_given(graph) for coin in self.coins))

    def to_json(self, graph: Graph) -> dict[str, Any]:
        return {"by_step": [coin.to_json(graph) for coin in self.coins]}
