"""What the rest of the library may ask of any problem, whatever its graph and its kind of walk."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from lackwalk.plumbing import symbols
from lackwalk.plumbing.display import Tabular, counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.marks import Marks
from lackwalk.problems.parts.ramp import Ramp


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
    """A walk on a graph, with its marked vertices and its start.

    The vertices come in one or more *sets*, each numbered from 0. A complete bipartite graph has
    two.

    Attributes:
        marks: The marks of each set.
    """

    marks: tuple[Marks, ...]
    _input_notes: tuple[str, ...]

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
    def dimension(self) -> int:
        """How many amplitudes the walk's state has."""

    @property
    def is_spreading(self) -> bool:
        """Whether this is a walker on a graph with no marks, whose every vertex is watched."""
        return len(self.sizes) == 1 and not self.counts[0]

    @property
    def ramp(self) -> Ramp | None:
        """The schedule of the loop weights, if they fall from step to step."""
        return None

    def by_direction(self, state: np.ndarray) -> np.ndarray:
        """Arrange a state by [vertex, direction], with the loop last, if the walk has a coin."""
        return state

    @abstractmethod
    def with_marks(self, marks: Sequence[Marks]) -> Self:
        """Return the same walk, with other marks in each set."""

    @abstractmethod
    def describe_walk(self) -> str:
        """Return the numbers that shape the walk, with a second line for an uncommon step."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the arguments that rebuild this problem, as JSON values."""

    @abstractmethod
    def rows(self) -> list[tuple[str, str]]:
        """Return the first lines of a report, which begin with ``Graph`` and ``Marked``."""

    @abstractmethod
    def _describe_start(self) -> str: ...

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

    @property
    def has_reference(self) -> bool:
        """Whether the classical reference can follow this walk."""
        return True

    def check_reference(self, steps: int = 0) -> None:
        """Refuse work that needs the classical reference, unless it can take so many steps."""
        self.check_bound()

    @property
    def guess_probability(self) -> float:
        """The chance that a vertex picked blindly is marked."""
        return sum(self.counts) / sum(self.sizes)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how the problem was read."""
        return (*self._input_notes, *(note for marks in self.marks for note in marks.notes))

    def _describe_marks(self) -> str:
        """Return the marked vertices by name, or where they are many or hidden, how many
        there are.
        """
        parts = []
        for side, (marks, count) in enumerate(zip(self.marks, self.counts, strict=True)):
            if marks.is_oracle:
                parts.append(f"{count_marks(self, side)}, by {marks.description}")
            elif count > 8:
                parts.append(count_marks(self, side))
            elif count:
                named = (self.outcome(side, mark, True) for mark in self.listed_marks(side))
                parts.append(", ".join(map(str, named)))
        return "; ".join(parts) or "none"

    def listed_marks(self, side: int) -> tuple[int, ...]:
        """Return the marked vertices of the set at this place, enumerating an oracle if need be."""
        return self.marks[side].listed(self.sizes[side])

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


def in_a_line(search: Problem) -> str:
    """Return the graph, the number of marks and the start, for a picture's title."""
    marks = [count_marks(search, side) for side, count in enumerate(search.counts) if count]
    return f"{search.name}, {', '.join(marks) or 'no mark'}, {search._describe_start()}"


def count_marks(search: Problem, side: int) -> str:
    """Count a set's marks, as in ``3 marks in X``."""
    return counted(search.counts[side], "mark") + within(search, side)


def within(search: Problem, side: int) -> str:
    """Return `` in X``, or nothing where there is only one set."""
    return f" in {search.set_names[side]}" if len(search.sizes) > 1 else ""


def not_a_problem(value: object) -> TypeError:
    """Return the error for an argument ``search`` of the wrong type."""
    return TypeError(
        "search: must be a lackwalk.Search, GraphSearch or ContinuousWalk, not "
        + type(value).__name__
    )
