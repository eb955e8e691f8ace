"""A search on a complete bipartite graph, as one frozen and checked value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from lackwalk.plumbing import inputs, symbols
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import list_arcs
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.marks import GivenMarks, Marks, as_marks
from lackwalk.problems.parts.starts import STARTS, Start
from lackwalk.problems.parts.whole import Parts

X, Y = SIDES = (0, 1)
SET_NAMES = ("X", "Y")


@dataclass(frozen=True, init=False)
class Search(CoinedProblem):
    """A search on the complete bipartite graph K(n1, n2), with a loop at every vertex.

    The value is frozen. Each of the ``n1`` vertices of a set X is joined to each of the ``n2``
    vertices of a set Y.

    Args:
        n1: The number of vertices in X, from 1 to 2**40.
        n2: The number of vertices in Y, in the same range.
        marked_x: The marked vertices of X, counted from 0, or an ``Oracle`` that recognises them.
        marked_y: The same for Y.
        l1: The weight of each loop in X. With k marks in X and none in Y, the default is the
            paper's k * n2 / (2 * n1). Otherwise it is 0. It may be a Qiskit ``Parameter`` or an
            expression.
        l2: The weight of each loop in Y, with the mirrored default.
        start: ``"uniform"`` over the vertices, or ``"stationary"`` under the unmarked walk.

    Attributes:
        n1, n2, start: As given.
        marked_x, marked_y: Each set's marks in ascending order, or its oracle.
        l1, l2: The loop weights, with the defaults filled in.

    Raises:
        ValueError: If a size or a mark is out of range, or a weight is negative or not finite.

    Example:
        >>> search = Search(1000, 800, marked_x=[5, 321, 870])
        >>> search.weights
        (1.2, 0.0)
    """

    n1: int
    n2: int
    marked_x: tuple[int, ...] | Marks
    marked_y: tuple[int, ...] | Marks
    l1: float
    l2: float
    start: str
    parts: Parts = field(init=False, repr=False, compare=False)
    marks: tuple[Marks, ...] = field(init=False, repr=False, compare=False)
    _input_notes: tuple[str, ...] = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        n1: int,
        n2: int,
        marked_x: GivenMarks = (),
        marked_y: GivenMarks = (),
        l1: float | None = None,
        l2: float | None = None,
        start: str = "uniform",
    ) -> None:
        self._set(
            n1=inputs.whole_number("n1", n1, 1, inputs.MAX_SIZE),
            n2=inputs.whole_number("n2", n2, 1, inputs.MAX_SIZE),
        )
        in_x, x_notes = _read_marks("marked_x", marked_x, self.n1)
        in_y, y_notes = _read_marks("marked_y", marked_y, self.n2)
        self._set(
            marked_x=in_x.as_given(),
            marked_y=in_y.as_given(),
            marks=(in_x, in_y),
            _input_notes=(*x_notes, *y_notes),
        )
        if not self.has_oracle and sum(self.counts) > inputs.MAX_MARKS:
            raise InputError("marked_y", f"more than {inputs.MAX_MARKS:,} marks in the two sets")
        default_l1, default_l2 = self.paper_weights
        self._set(
            l1=default_l1 if l1 is None else symbols.weight_or_symbol("l1", l1),
            l2=default_l2 if l2 is None else symbols.weight_or_symbol("l2", l2),
            start=inputs.choice("start", start, STARTS),
        )
        self._set(parts=Parts(Start.read("start", self.start)))

    @property
    def sizes(self) -> tuple[int, int]:
        """The numbers of vertices in X and in Y."""
        return self.n1, self.n2

    @property
    def weights(self) -> tuple[float, float]:
        """The loop weights in X and in Y."""
        return self.l1, self.l2

    @property
    def name(self) -> str:
        return f"K({self.n1},{self.n2})"

    @property
    def set_names(self) -> tuple[str, str]:
        return SET_NAMES

    @property
    def num_arcs(self) -> int:
        return 2 * self.n1 * self.n2 + sum(
            n for n, weight in zip(self.sizes, self.weights, strict=True) if weight
        )

    @property
    def has_loops(self) -> bool:
        return any(self.weights)

    @property
    def axes(self) -> dict[str, float]:
        return {"l1": self.l1, "l2": self.l2}

    @property
    def paper_weights(self) -> tuple[float, float]:
        """The weights that the paper would choose for these sizes and marks."""
        k1, k2 = self.counts
        if k1 and k2:
            return 0.0, 0.0
        return k1 * self.n2 / (2 * self.n1), k2 * self.n1 / (2 * self.n2)

    @property
    def default_axes(self) -> tuple[float, float]:
        return self.paper_weights

    def marked(self, side: int) -> tuple[int, ...]:
        """Return the marked vertices of X (0) or of Y (1), enumerating an oracle if need be."""
        return self.listed_marks(side)

    def summary(self) -> dict[str, object]:
        values = (*self.sizes, *self.counts, self.start)
        return dict(zip(("n1", "n2", "k1", "k2", "start"), values, strict=True))

    def with_axes(self, *values: float) -> Search:
        return self.with_weights(*values)

    def with_marks(self, marks: Sequence[Marks]) -> Search:
        return replace(self, marked_x=marks[X], marked_y=marks[Y])

    def _describe_start(self) -> str:
        return f"{self.start} start"

    def describe_weights(self) -> str:
        return f"l1 = {symbols.shown(self.l1)}, l2 = {symbols.shown(self.l2)}"

    def _symbols(self) -> set[Any]:
        return symbols.symbols_in(self.l1) | symbols.symbols_in(self.l2)

    def _assigned(self, values: dict[Any, Any]) -> Search:
        return self.with_weights(*(symbols.assigned(weight, values) for weight in self.weights))

    def by_direction(self, state: np.ndarray) -> np.ndarray:
        table = np.zeros((sum(self.sizes), max(self.sizes) + int(self.has_loops)), complex)
        for arc, value in zip(list_arcs(self), state, strict=True):
            table[arc.tail + arc.side * self.n1, -1 if arc.head is None else arc.head] = value
        return table

    def arc_names(self, form: str = "|{},{}>") -> list[str]:
        return [form.format(*arc.ends) for arc in list_arcs(self)]

    def with_weights(self, l1: float, l2: float) -> Search:
        """Return the same problem with other loop weights. None stands for the paper's."""
        return replace(self, l1=l1, l2=l2)._changed(_input_notes=self._input_notes)

    def to_dict(self) -> dict[str, Any]:
        """Return the arguments that rebuild this problem, as JSON values."""
        self.check_bound()
        return {
            "n1": self.n1,
            "n2": self.n2,
            "marked_x": list(self.marked(X)),
            "marked_y": list(self.marked(Y)),
            "l1": self.l1,
            "l2": self.l2,
            "start": self.start,
        }

    def rows(self) -> list[tuple[str, str]]:
        return [
            ("Graph", f"K({self.n1}, {self.n2}), {self.start} start"),
            ("Marked", self._describe_marks()),
            ("Weights", self.describe_weights()),
        ]


def _read_marks(name: str, given: GivenMarks, size: int) -> tuple[Marks, list[str]]:
    """Read the marks of one set, with notes on any bit strings among them."""
    notes: list[str] = []
    # 1,001 may be one number with grouped digits, and must stay so to be refused as ambiguous.
    if not (isinstance(given, str) and re.search(r"\b[1-9]\d*,0\d\d\b", given)):
        given, notes = inputs.read_bit_strings(given, size, full_width=False)
    return as_marks(given, partial(inputs.vertices, name, size=size)), notes


def check_bipartite(search: object, instead: str) -> None:
    """Refuse any problem but the paper's, and say what serves for another graph."""
    if not isinstance(search, Search):
        raise TypeError(
            f"search: must be a lackwalk.Search, not {type(search).__name__}; {instead}"
        )
    search.check_bound()
