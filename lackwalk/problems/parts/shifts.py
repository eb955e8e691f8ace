"""How the walker moves along its arc."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from lackwalk.graphs.base import Graph
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError


@dataclass(frozen=True)
class Shift:
    """The shift S of a coined walk.

    Attributes:
        name: What the argument ``shift`` calls it.
        only_reverses_arcs: Whether it takes each arc to its reverse, and so needs no directions.
    """

    name: ClassVar[str]
    only_reverses_arcs: ClassVar[bool] = False


class FlipFlop(Shift):
    """The walker arrives facing back."""

    name, only_reverses_arcs = "flip-flop", True


class Moving(Shift):
    """The walker keeps its direction. At a wall, where it cannot, it turns round."""

    name = "moving"


def read_shift(shift: object, graph: Graph) -> Shift:
    other_spellings = dict.fromkeys(("flipflop", "flip_flop", "flip flop"), FlipFlop.name)
    spelled = other_spellings.get(str(shift).strip().lower(), shift)
    if inputs.choice("shift", spelled, (FlipFlop.name, Moving.name)) == FlipFlop.name:
        return FlipFlop()
    if not graph.goes_straight:
        raise InputError(
            "shift",
            "it needs a cycle, a torus, a hypercube, a path or a grid, on which a walker can go "
            f"straight on, and this graph is {graph.name}",
        )
    return Moving()
