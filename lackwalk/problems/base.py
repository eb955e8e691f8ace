"""What the rest of the library may ask of a search, whatever its graph."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from lackwalk.plumbing import symbols
from lackwalk.plumbing.display import Tabular, counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.marks import Marks
from lackwalk.problems.parts.whole import Parts

P = TypeVar("P", bound="Problem")


class Outcome(NamedTuple):
    """Where a shot found the walker.

    Attributes:
        set: ``"X"`` or ``"Y"`` on a complete bipartite graph.
        index: The vertex's number. It is None where the encoding keeps only a group of vertices,
            each equally likely.
        marked: Whether the vertex is marked.

    Example:
        >>> vertex, probability = run(Search(4, 4, marked_x=[2])).found[0]
        >>> vertex.set, vertex.index, vertex.marked
        ('X', 2, True)
    """

    set: str
    index: int | None  # type: ignore[assignment]
    marked: bool

    def __str__(self) -> str:
        if self.index is None:
            return f"{'marked' if self.marked else 'unmarked'} {self.set}"
        return f"{self.set.lower()}{self.index}"

    @property
    def key(self) -> str:
        """What stands for it in JSON's counts."""
        return str(self)

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()


class Problem(Tabular):
    """A graph with weighted loops, marked vertices and a start.

    The vertices come in one or more *sets*, each numbered from 0. A complete bipartite graph has
    two. The tunable *parameters* are the numbers that tuning and sweeps vary to change the loop
    weights.

    Attributes:
        marks: The marks of each set.
        parts: The start, the coin, the shift and the oracle.
        input_notes: What the user should know about how the arguments were read.
    """

    start: Any
    parts: Parts
    marks: tuple[Marks, ...]
    input_notes: tuple[str, ...]

    @property
    @abstractmethod
    def name(self) -> str:
        """The graph in a few characters, such as ``K(8,8)``."""

    @property
    @abstractmethod
    def set_names(self) -> tuple[str, ...]:
        """What each set is called."""

    @property
    @abstractmethod
    def sizes(self) -> tuple[int, ...]:
        """How many vertices each set has."""

    @property
    @abstractmethod
    def num_arcs(self) -> int:
        """The dimension of the walk: two for each edge, and one for each loop."""

    @property
    @abstractmethod
    def has_loops(self) -> bool:
        """Whether any loop has a weight above 0."""

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """The value of each parameter, by name."""

    @property
    @abstractmethod
    def usual_parameters(self) -> tuple[float, ...]:
        """The values that tuning must do at least as well as."""

    @abstractmethod
    def summary(self) -> dict[str, object]:
        """Return the sizes, the numbers of marks and the start, as the columns of a sweep's
        file.
        """

    @abstractmethod
    def with_parameters(self, *values: float) -> Self:
        """Return the same problem with other loop weights."""

    @abstractmethod
    def with_marks(self, marks: Sequence[Marks]) -> Self:
        """Return the same graph and weights, with other marks in each set."""

    @abstractmethod
    def describe_weights(self) -> str:
        """Return the loop weights, in a line."""

    @abstractmethod
    def arc_names(self, form: str = "|{},{}>") -> list[str]:
        """Return each arc's tail and head in a form, in the order of the reference's vectors."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the arguments that rebuild this problem, as JSON values."""

    @abstractmethod
    def rows(self) -> list[tuple[str, str]]:
        """Return the lines ``Graph``, ``Marked`` and ``Weights`` of a report."""

    @property
    def counts(self) -> tuple[int, ...]:
        """How many vertices are marked in each set."""
        return tuple(marks.count(size) for marks, size in zip(self.marks, self.sizes, strict=True))

    @property
    def has_oracle(self) -> bool:
        """Whether any set's marks are recognised by an oracle, and not listed."""
        return any(marks.is_oracle for marks in self.marks)

    @property
    def oracles(self) -> list[dict[str, Any] | None]:
        """For each set, ``Marks.about``, or None where the marks are listed."""
        return [marks.about(size) for marks, size in zip(self.marks, self.sizes, strict=True)]

    @property
    def why_no_default_steps(self) -> str | None:
        """Why the user has to give the steps, or None if the walk stops at its peak."""
        return None

    @property
    def is_spreading(self) -> bool:
        """Whether this is no search at all, but a walker with no marks whose spread is watched."""
        return False

    @property
    def unbound_parameters(self) -> list[Any]:
        """The Qiskit parameters that have no value yet, in the order that a circuit gives them."""

        def order(symbol: Any) -> tuple[str, int]:
            return (
                (symbol.vector.name, symbol.index)
                if hasattr(symbol, "vector")
                else (symbol.name, 0)
            )

        return sorted(self._symbols(), key=order)

    def assign_parameters(self, values: Any) -> Self:
        """Return the problem with values in place of some or all of its Qiskit parameters.

        Args:
            values: A mapping from the parameters or their names to numbers or expressions, or a
                sequence in the order of ``unbound_parameters``.

        Raises:
            ValueError: If a key is no parameter of the problem, or a weight comes out negative.
        """
        return self._assigned(symbols.by_symbol(values, self.unbound_parameters))

    def _symbols(self) -> set[Any]:
        return set()

    def _assigned(self, values: dict[Any, Any]) -> Self:
        return self

    def check_bound(self) -> None:
        """Refuse work that needs numbers, while a Qiskit parameter has no value."""
        if unbound := self.unbound_parameters:
            raise InputError(
                "search",
                f"this needs numbers, but the parameter {', '.join(map(str, unbound[:5]))} has no "
                "value; give it one with search.assign_parameters",
            )

    def settled(self, steps: Any) -> tuple[Self, Any]:
        """Return the problem and the steps that a circuit is built for, given the user's steps.

        Both stay as they are, unless the length of a step depends on how many there are.
        """
        return self, steps

    @property
    def step_time(self) -> float | None:
        """How much of the evolution's time one step covers, or None for a coined walk."""
        return None

    @property
    def is_sliced(self) -> bool:
        """Whether its steps only approximate the walk, so that no result may be called exact."""
        return False

    @property
    def rounding(self) -> float:
        """How far the rounding of the problem's own angles can move a probability."""
        return 0.0

    @property
    def how_to_shorten(self) -> str | None:
        """Advice for a circuit that is too deep, if a smaller coined search is not the answer."""
        return None

    @property
    def period(self) -> int:
        """After how many steps they repeat."""
        return len(self.parts.coin.turns)

    def describe_step(self) -> str | None:
        """Describe a step in a line, unless it is that of the lackadaisical search."""
        return self.parts.describe_step()

    @property
    def has_reference(self) -> bool:
        """Whether the classical reference can follow this walk."""
        return True

    @property
    def has_loopless_twin(self) -> bool:
        """Whether the same walk exists without loops, to serve as a baseline."""
        return True

    @abstractmethod
    def by_direction(self, state: np.ndarray) -> np.ndarray:
        """Arrange a vector over the arcs by [vertex, direction], with the loop last."""

    def check_reference(self) -> None:
        """Refuse work that needs the classical reference, unless the walk has one."""
        self.check_bound()

    def describe_start(self) -> str:
        return f"{self.start} start"

    @property
    def guess_probability(self) -> float:
        """The chance that a vertex picked blindly is marked."""
        return sum(self.counts) / sum(self.sizes)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how the problem was read."""
        return (*self.input_notes, *(note for marks in self.marks for note in marks.notes))

    def describe_marks(self) -> str:
        """Return the marked vertices by name, or where they are many or hidden, how many
        there are.
        """
        parts = []
        for side, (marks, count) in enumerate(zip(self.marks, self.counts, strict=True)):
            if marks.is_oracle:
                parts.append(f"{self.count_marks(side)}, by {marks.description}")
            elif count > 8:
                parts.append(self.count_marks(side))
            elif count:
                named = (self.outcome(side, mark, True) for mark in self.listed_marks(side))
                parts.append(", ".join(map(str, named)))
        return "; ".join(parts) or "none"

    def count_marks(self, side: int) -> str:
        """Count a set's marks, as in ``3 marks in X``."""
        return counted(self.counts[side], "mark") + self.within(side)

    def within(self, side: int) -> str:
        """Return `` in X``, or nothing where there is only one set."""
        return f" in {self.set_names[side]}" if len(self.sizes) > 1 else ""

    def listed_marks(self, side: int) -> tuple[int, ...]:
        """Return the marked vertices of the set at this place, enumerating an oracle if need be."""
        return self.marks[side].listed(self.sizes[side])

    def without_loops(self) -> Self:
        """Return the same problem with every weight 0."""
        return self.with_parameters(*[0.0] * len(self.parameters))

    def check_tunable(self, argument: str) -> None:
        """Refuse an argument that would vary the loop weights of a walk that can have none."""
        return None

    def outcome(self, side: int, vertex: int | None, marked: bool) -> Outcome:
        """Return a vertex of a set as reports name it, or with None a group of its vertices."""
        return Outcome(self.set_names[side], vertex, marked)

    def _set(self, **fields: Any) -> None:
        """Fill in fields of this frozen value, while it is being made."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _changed(self, **fields: Any) -> Self:
        """Return a copy with other fields, which must be checked already."""
        other = copy(self)
        other._set(**fields)
        return other


def settled(search: P, steps: Any) -> tuple[P, Any]:
    """Return ``search.settled(steps)``, or refuse an argument that is no problem."""
    if not isinstance(search, Problem):
        raise not_a_problem(search)
    return search.settled(steps)


def not_a_problem(value: object) -> TypeError:
    """Return the error for an argument ``search`` of the wrong type."""
    return TypeError(
        "search: must be a lackwalk.Search, GraphSearch or ContinuousWalk, not "
        + type(value).__name__
    )
