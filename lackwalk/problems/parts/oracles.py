"""What the oracle negates at a marked vertex. Which vertices are marked is up to ``Marks``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lackwalk.problems.parts.base import Part
from lackwalk.problems.parts.coins import Coin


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
        default_start: The name of the start that a search takes unless it is given another.
        negates_two_states: Whether it negates a mark's loop and the superposition of its edges.
    """

    negated: ClassVar[str]
    remark: ClassVar[str] = ""
    is_a_sign_on_the_vertex: ClassVar[bool] = False
    needs_loops: ClassVar[bool] = False
    depends_on_coin: ClassVar[bool] = False
    default_start: ClassVar[str] = "uniform"
    negates_two_states: ClassVar[bool] = False

    def default_weights(self, marks: int, strengths: np.ndarray, size: int) -> np.ndarray:
        """Return the loop weights of a search, given each vertex's strength or one for them all."""
        return marks * strengths / size

    def fault_with(self, coin: Coin, is_directed: bool) -> str | None:
        """Say why it cannot serve such a walk, or return None if it can."""
        return None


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


class Interpolated(Negation):
    """Negates two states at a mark: its loop, and the superposition of its edges by their weights.

    With Grover's coin, that makes the interpolated walk of Krovi, Magniez, Ozols and Roland
    (doi:10.1007/s00453-015-9979-8).
    """

    name, negated = "interpolated", "a marked vertex's loop, and the superposition of its edges"
    remark, default_start = " (interpolated search)", "stationary"
    negates_two_states = True

    def default_weights(self, marks: int, strengths: np.ndarray, size: int) -> np.ndarray:
        """The marks' loops then hold as much of a stationary state as all the edges do."""
        return marks * strengths * (strengths / strengths.mean()) / size

    def fault_with(self, coin: Coin, is_directed: bool) -> str | None:
        if is_directed:
            return "interpolated needs an undirected graph, on which the walk is reversible"
        if not coin.treats_directions_alike:
            return (
                "interpolated needs Grover's coin at every vertex and step, because it negates "
                "the state that this coin reflects about"
            )
        return None
