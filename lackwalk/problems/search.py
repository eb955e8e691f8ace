"""A search on a complete bipartite graph, as one frozen and checked value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from dataclasses import fields as declared
from typing import Any

from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import list_arcs
from lackwalk.problems.base import STARTS, CheckedMarks, HiddenMarks, Marks, Problem

X, Y = SIDES = (0, 1)
SET_NAMES = ("X", "Y")
_MARK_ARGUMENTS = ("marked_x", "marked_y")


@dataclass(frozen=True, init=False)
class Search(Problem):
    """A search on the complete bipartite graph K(n1, n2), with a loop at every vertex.

    Args:
        n1, n2: The sizes of the sets X and Y, from 1 to 2**40.
        marked_x, marked_y: The marked vertices of each set, counted from 0, or an ``Oracle``.
        l1, l2: The loop weights in X and Y. With k marks in one set only, the default is
            k * (size of the other set) / (2 * size of the marked set) there. Otherwise it is 0.
        start: ``"uniform"`` over the vertices, or ``"stationary"`` under the unmarked walk.
    """

    n1: int
    n2: int
    marked_x: CheckedMarks
    marked_y: CheckedMarks
    l1: float
    l2: float
    start: str

    def __init__(
        self,
        n1: int,
        n2: int,
        marked_x: Marks = (),
        marked_y: Marks = (),
        l1: float | None = None,
        l2: float | None = None,
        start: str = "uniform",
    ) -> None:
        fields = vars(self)
        fields["n1"] = inputs.whole_number("n1", n1, 1, inputs.MAX_SIZE)
        fields["n2"] = inputs.whole_number("n2", n2, 1, inputs.MAX_SIZE)
        fields["input_notes"] = ()
        for name, given, size in zip(
            _MARK_ARGUMENTS, (marked_x, marked_y), self.sizes, strict=True
        ):
            # 1,001 may be one number with grouped digits, which is refused as ambiguous below.
            if not re.search(r"\b[1-9]\d*,0\d\d\b", given if isinstance(given, str) else ""):
                given, notes = inputs.read_bit_strings(given, size, full_width=False)
                fields["input_notes"] += tuple(notes)
            hidden = isinstance(given, HiddenMarks)
            fields[name] = given if hidden else inputs.vertices(name, given, size)
        if sum(len(marks) for marks in self.marks if isinstance(marks, tuple)) > inputs.MAX_MARKS:
            raise InputError("marked_y", f"more than {inputs.MAX_MARKS:,} marks in the two sets")
        default_l1, default_l2 = self.paper_weights
        fields["l1"] = default_l1 if l1 is None else inputs.weight("l1", l1)
        fields["l2"] = default_l2 if l2 is None else inputs.weight("l2", l2)
        fields["start"] = inputs.choice("start", start, STARTS)

    @property
    def sizes(self) -> tuple[int, int]:
        """(n1, n2)."""
        return self.n1, self.n2

    @property
    def weights(self) -> tuple[float, float]:
        """(l1, l2)."""
        return self.l1, self.l2

    @property
    def marks(self) -> tuple[CheckedMarks, ...]:
        """(marked_x, marked_y)."""
        return self.marked_x, self.marked_y

    @property
    def name(self) -> str:
        return f"K({self.n1},{self.n2})"

    @property
    def notes(self) -> tuple[str, ...]:
        return (*vars(self)["input_notes"], *super().notes)

    @property
    def set_names(self) -> tuple[str, str]:
        return SET_NAMES

    @property
    def num_arcs(self) -> int:
        return 2 * self.n1 * self.n2 + self.n1 * (self.l1 > 0) + self.n2 * (self.l2 > 0)

    @property
    def has_loops(self) -> bool:
        return any(self.weights)

    @property
    def dials(self) -> dict[str, float]:
        return {"l1": self.l1, "l2": self.l2}

    @property
    def paper_weights(self) -> tuple[float, float]:
        """The weights that the paper would choose for these sizes and marks."""
        k1, k2 = self.counts
        if k1 and k2:
            return 0.0, 0.0
        return k1 * self.n2 / (2 * self.n1), k2 * self.n1 / (2 * self.n2)

    @property
    def usual_dials(self) -> tuple[float, float]:
        return self.paper_weights

    def marked(self, side: int) -> tuple[int, ...]:
        """The marked vertices of X (0) or of Y (1), enumerating an oracle if need be."""
        return self.listed_marks(side)

    def summary(self) -> dict[str, object]:
        return dict(zip(("n1", "n2", "k1", "k2"), (*self.sizes, *self.counts), strict=True))

    def with_dials(self, *values: float) -> Search:
        return self.with_weights(*values)

    def with_marks(self, marks: Sequence[CheckedMarks]) -> Search:
        return replace(self, marked_x=marks[X], marked_y=marks[Y])

    def describe_weights(self) -> str:
        return f"l1 = {self.l1:.6g}, l2 = {self.l2:.6g}"

    def arc_names(self) -> list[str]:

        return [str(arc) for arc in list_arcs(self)]

    def with_weights(self, l1: float, l2: float) -> Search:
        """The same problem with other loop weights."""
        return replace(self, l1=l1, l2=l2)

    def to_dict(self) -> dict[str, Any]:
        """The arguments that rebuild this problem, as JSON values."""
        marks = {name: list(self.marked(side)) for side, name in enumerate(_MARK_ARGUMENTS)}
        return {entry.name: getattr(self, entry.name) for entry in declared(self)} | marks

    def rows(self) -> list[tuple[str, str]]:
        return [
            ("Graph", f"K({self.n1}, {self.n2}), {self.start} start"),
            ("Marked", self.describe_marks()),
            ("Weights", self.describe_weights()),
        ]
