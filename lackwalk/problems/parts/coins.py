"""The coins that mix the arcs of each vertex."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.problems.parts.base import Part
from lackwalk.problems.parts.numbers import Matrix, as_json


@dataclass(frozen=True)
class Coin(Part):
    """The coin C of a coined walk.

    Attributes:
        treats_directions_alike: Whether it needs no numbering of a vertex's arcs.
        keeps_reflection_state: Whether it leaves |s_u> alone, which is the superposition of the
            arcs of vertex u by their weights.
    """

    treats_directions_alike: ClassVar[bool] = False
    keeps_reflection_state: ClassVar[bool] = False

    @property
    def is_same_everywhere(self) -> bool:
        """Whether it acts alike on vertices that have the same arcs and weights."""
        return False

    @property
    def follows_weights(self) -> bool:
        """Whether the weights of the arcs shape it, so that there are weights to tune."""
        return False

    @property
    def period_coins(self) -> tuple[Coin, ...]:
        """The coins of the steps of one period."""
        return (self,)

    @property
    def representative(self) -> Coin:
        """The one coin that stands for this one: itself, or else its default or its first."""
        return self

    def symbols(self) -> set[Any]:
        """Return the Qiskit parameters in its gates that have no value yet."""
        return set()

    def by_vertex(self, size: int) -> list[tuple[Coin, np.ndarray]]:
        """Return each coin of one step, with those of the ``size`` vertices at which it acts."""
        return [(self, np.arange(size))]

    def by_shape(self, size: int) -> list[tuple[Coin, np.ndarray]]:
        """Do the same, but let one matrix stand for all of its size, which fit the same degrees."""
        return self.by_vertex(size)

    def fault_at(self, degree: int, has_loop: bool) -> str | None:
        """Say why it cannot serve a vertex with so many edges, or return None if it can."""
        return None

    def acts_on_loop_at(self, degree: int) -> bool:
        """Return whether it has a row for a loop, beside those for so many edges."""
        return False

    def describe(self) -> str:
        """Name the coin in a few words."""
        return f"{self.name.title()} coin"

    def as_given(self, graph: Graph) -> Any:
        """Return the argument ``coin`` that makes it."""
        return self.stored()

    def to_json(self, graph: Graph) -> Any:
        """Return that argument as a JSON value."""
        return self.as_given(graph)


@dataclass(frozen=True)
class StandardCoin(Coin):
    """A coin that has one matrix for each degree."""

    @property
    def is_same_everywhere(self) -> bool:
        return True


class Grover(StandardCoin):
    """The reflection about |s_u>."""

    name, treats_directions_alike, keeps_reflection_state = "grover", True, True

    @property
    def follows_weights(self) -> bool:
        return True


class Hadamard(StandardCoin):
    """A tensor power of H."""

    name = "hadamard"

    def fault_at(self, degree: int, has_loop: bool) -> str | None:
        if degree.bit_count() == 1:
            return None
        return "the Hadamard coin needs a power of two of directions (fourier takes any number)"


class Identity(StandardCoin):
    """It leaves every direction as it is."""

    name = "identity"


class Fourier(StandardCoin):
    """Of size d, it has the entries exp(2 pi i j k / d) / sqrt(d)."""

    name = "fourier"


@dataclass(frozen=True)
class MatrixCoin(Coin):
    """A unitary matrix. ``circuit`` has the user's own gates, if the matrix came from any.

    It serves the vertices with as many edges as it has rows. With one more row it acts on the loop
    too, which comes last. Any other vertex must have just one edge, whose coin is then 1.
    """

    rows: Matrix
    circuit: Any = field(default=None, compare=False)

    @property
    def is_same_everywhere(self) -> bool:
        return True

    def fault_at(self, degree: int, has_loop: bool) -> str | None:
        size = len(self.rows)
        if degree in (1, size) or (has_loop and size == degree + 1):
            return None
        loop = f", or {degree + 1}x{degree + 1} with a loop"
        return f"the matrix is {size}x{size}, but must be {degree}x{degree}{loop}"

    def acts_on_loop_at(self, degree: int) -> bool:
        return len(self.rows) == degree + 1

    def describe(self) -> str:
        return "your own coin"

    def as_given(self, graph: Graph) -> Matrix:
        return self.rows

    def to_json(self, graph: Graph) -> Any:
        return [*map(as_json, self.rows)]


@dataclass(frozen=True)
class ParametricCoin(MatrixCoin):
    """A circuit with Qiskit parameters. Its ``rows``, for sample values, only tell its size."""

    parameters: frozenset[Any] = frozenset()

    def symbols(self) -> set[Any]:
        return set(self.parameters)

    def as_given(self, graph: Graph) -> Any:
        return self.circuit
