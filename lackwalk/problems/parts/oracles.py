"""What the oracle negates at a marked vertex. Which vertices are marked is up to ``Marks``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from lackwalk.problems.parts.base import Part


@dataclass(frozen=True)
class Negation(Part):
    """The oracle Q of a coined walk.

    Attributes:
        name: What the argument ``negate`` calls it.
        negated: What it negates, in words.
        remark: What a report adds after the marks.
        is_a_sign_on_the_vertex: Whether it gives all the arcs of a mark the same sign. It then
            commutes with every coin, and changes no probability.
        needs_loops: Whether it does nothing to a walk with no loops.
        depends_on_coin: Whether it changes when the coin does.
    """

    negated: ClassVar[str]
    remark: ClassVar[str] = ""
    is_a_sign_on_the_vertex: ClassVar[bool] = False
    needs_loops: ClassVar[bool] = False
    depends_on_coin: ClassVar[bool] = False


class NegateArcs(Negation):
    name, negated = "arcs", "the arcs that leave a marked vertex"
    is_a_sign_on_the_vertex = True


class NegateLoops(Negation):
    """After Giri, arXiv:2503.04031."""

    name, negated = "loops", "the loop at a marked vertex"
    remark, needs_loops = " (only their loops are negated)", True


class MinusIdentityCoin(Negation):
    """Gives the marks the coin -I, after Shenvi, Kempe and Whaley (quant-ph/0210064).

    So at a mark it is the negated inverse of the coin. For Grover's, that negates |s_u> alone.
    """

    name, negated = "skw", "the state that the coin reflects about, at a marked vertex"
    remark, depends_on_coin = " (their coin is -I)", True
