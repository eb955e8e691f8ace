"""Where each Ry angle of an instance comes from."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from lackwalk.circuits.gates.preparation import split_angle


class Split(NamedTuple):
    """An Ry that shares probability between two outcomes, in the ratio ``stays`` to ``moves``.

    ``variable`` names its angle in code, and ``subject`` says in words what it is for.
    """

    variable: str
    subject: str
    stays: float
    moves: float

    @property
    def angle(self) -> float:
        return split_angle(self.stays, self.moves)

    @property
    def share(self) -> float:
        """The probability that moves."""
        return self.moves / (self.stays + self.moves)

    @property
    def code(self) -> str:
        return f"2 * atan(sqrt({self.moves:.15g} / {self.stays:.15g}))"


def spread_splits(size: int) -> list[Split]:
    """Return the splits of |+size>: each block of values against all below it, from the top
    down.
    """
    ones = [place for place in range(size.bit_length()) if size >> place & 1]
    splits = []
    for lower, upper in pairwise(ones):
        below = size >> upper << upper
        block = f"{below:,}" + (f" to {below + 2**lower - 1:,}" if lower > 0 else "")
        splits.append(Split(f"split_{below + 2**lower}", block, 2**lower, below))
    return splits
