"""The coins that mix the arcs of each vertex."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

from lackwalk.graphs.base import Graph
from lackwalk.problems.parts.numbers import Matrix, as_json


@dataclass(frozen=True)
class Coin(ABC):
    """The coin C of a coined walk.

    Attributes:
        treats_directions_alike: Whether it needs no numbering of a vertex's arcs.
        keeps_own_state: Whether it leaves |s_u> alone, which is the superposition of the arcs of
            vertex u by their weights.
    """

    treats_directions_alike: ClassVar[bool] = False
    keeps_own_state: ClassVar[bool] = False

    @property
    def is_same_everywhere(self) -> bool:
        """Whether it acts alike on vertices that have the same arcs and weights."""
        return False

    @property
    def follows_weights(self) -> bool:
        """Whether the weights of the arcs shape it, so that there are weights to tune."""
        return False

    @property
    def turns(self) -> tuple[Coin, ...]:
        """The coins of the successive steps, which then repeat. Their number is the period."""
        return (self,)

    @abstractmethod
    def describe(self) -> str:
        """Name the coin in a few words."""

    @abstractmethod
    def as_given(self, graph: Graph) -> Any:
        """Return the argument ``coin`` that makes it."""

    def to_json(self, graph: Graph) -> Any:
        """Return that argument as a JSON value."""
        return self.as_given(graph)


@dataclass(frozen=True)
class NamedCoin(Coin):
    """A coin that has a matrix of each size, and takes that of each vertex."""

    name: ClassVar[str]

    @property
    def is_same_everywhere(self) -> bool:
        return True

    def describe(self) -> str:
        return f"{self.name.title()} coin"

    def as_given(self, graph: Graph) -> str:
        return self.name


class Grover(NamedCoin):
    """The reflection about |s_u>."""

    name, treats_directions_alike, keeps_own_state = "grover", True, True

    @property
    def follows_weights(self) -> bool:
        return True


class Hadamard(NamedCoin):
    """A tensor power of H."""

    name = "hadamard"


class Fourier(NamedCoin):
    """Of size d, it has the entries exp(2 pi i j k / d) / sqrt(d)."""

    name = "fourier"


NAMED_COINS: dict[str, type[NamedCoin]] = {kind.name: kind for kind in (Grover, Hadamard, Fourier)}


@dataclass(frozen=True)
class MatrixCoin(Coin):
    """A unitary matrix. ``circuit`` has the user's own gates, if the matrix came from any."""

    rows: Matrix
    circuit: Any = field(default=None, compare=False)

    @property
    def is_same_everywhere(self) -> bool:
        return True

    def describe(self) -> str:
        return "your own coin"

    def as_given(self, graph: Graph) -> Matrix:
        return self.rows

    def to_json(self, graph: Graph) -> Any:
        return [*map(as_json, self.rows)]
