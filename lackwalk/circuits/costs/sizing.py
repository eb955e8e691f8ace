"""The size of a walk with very many marks, worked out from a sample of them.

An oracle for 100,000 scattered marks takes a minute to build. It is a tree with a branch for each
mark, so its size is close to that of a few branches, scaled up.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from lackwalk.circuits.gates.marks import is_scattered
from lackwalk.problems.base import Problem
from lackwalk.problems.marks import ListedMarks

_MOST_PIECES = 400
_SAMPLE = 128


class Thinned(NamedTuple):
    """A problem with its scattered marks cut down to one a set, and to a sample."""

    bare: Problem
    sample: Problem
    scale: float

    def scaled(self, bare: Any, sample: Any) -> Any:
        """Return the whole problem's size, from those of these two.

        They may be numbers or arrays.
        """
        return bare + (sample - bare) * round(1000 * self.scale) // 1000


def thinned(search: Problem) -> Thinned | None:
    """Return None if the whole oracle is quick to build."""
    scattered = {
        side: marks.listed(size)
        for side, (marks, size) in enumerate(zip(search.marks, search.sizes, strict=True))
        if not marks.is_oracle
        and is_scattered(marks.listed(size), (size - 1).bit_length(), _MOST_PIECES)
    }
    if not scattered:
        return None
    total = sum(map(len, scattered.values()))
    bare, sample, added = list(search.marks), list(search.marks), 0
    for side, marks in scattered.items():
        # Neighbours in order, so that the sample shares as much of the tree as the whole does.
        run = max(1, _SAMPLE * len(marks) // total // 2)
        early, late = len(marks) // 4, 3 * len(marks) // 4
        bare[side] = ListedMarks(marks[early : early + 1])
        sample[side] = ListedMarks(marks[early : early + run] + marks[late : late + run])
        added += 2 * run - 1
    scale = (total - len(scattered)) / added
    return Thinned(search.with_marks(bare), search.with_marks(sample), scale)
