"""How the walker moves along its arc."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from lackwalk.graphs.base import Graph
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.base import Part


@dataclass(frozen=True)
class Shift(Part):
    """The shift S of a coined walk.

    Attributes:
        name: What the argument ``shift`` calls it.
        only_reverses_arcs: Whether it takes each arc to its reverse, and so needs no directions.
    """

    only_reverses_arcs: ClassVar[bool] = False

    def fault_on(self, graph: Graph) -> str | None:
        """Say why it cannot serve a graph, or return None if it can."""
        return None


class FlipFlop(Shift):
    """The walker arrives facing back."""

    name, only_reverses_arcs = "flip-flop", True


class Moving(Shift):
    """The walker keeps its direction. At a wall, where it cannot, it turns round."""

    name = "moving"

    def fault_on(self, graph: Graph) -> str | None:
        if graph.opposite_directions() is not None:
            return None
        return (
            "it needs a cycle, a torus, a hypercube, a path or a grid, on which a walker can go "
            f"straight on, and this graph is {graph.name}"
        )


def read_shift(shift: object, graph: Graph) -> Shift:
    other_spellings = dict.fromkeys(("flipflop", "flip_flop", "flip flop"), FlipFlop.name)
    found = Shift.read("shift", other_spellings.get(str(shift).strip().lower(), shift))
    if fault := found.fault_on(graph):
        raise InputError("shift", fault)
    return found
