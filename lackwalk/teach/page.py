"""What the lesson on a search and the lesson on a spreading walk share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.progress import Progress
from lackwalk.teach.diagram import diagram
from lackwalk.teach.drawing import drawn_ops
from lackwalk.teach.logical import wire_names
from lackwalk.teach.script import script
from lackwalk.teach.snippets import snippet
from lackwalk.teach.stepper import stepper
from lackwalk.teach.subjects import subject_of

MOST_QUBITS, _MOST_GATES_DRAWN = 14, 150

Gates = dict[str, list[Op] | None]


class Page(ABC):
    """It works out what its ``template`` shows, and notes in ``left_out`` what is too large."""

    template: ClassVar[str]

    def __init__(self, walk: Walk, steps: int, short: bool) -> None:
        self.short = short
        self.walk, self.steps, self.subject = walk, steps, subject_of(walk.search)
        self.left_out: list[str] = []

    @abstractmethod
    def content(self, progress: Progress) -> dict[str, Any]: ...

    def gates(self, walk: Walk, block: str) -> list[Op] | None:
        narrow = walk.num_qubits <= MOST_QUBITS
        ops = drawn_ops(walk, walk.block(block), most=_MOST_GATES_DRAWN) if narrow else None
        if ops is None:
            self.left_out.append(f"the {block} circuit")
        return ops

    def shown_block(self, ops: list[Op] | None) -> dict[str, Any]:
        return {
            "diagram": ops is not None and diagram(wire_names(self.walk), ops),
            "snippet": ops is not None and not self.short and snippet(self.walk, ops),
            "matrix": None,
        }

    def stepper(self, gates: Gates, stages: Sequence[str], name: str) -> dict[str, Any] | None:
        drawn = {block: ops for block, ops in gates.items() if ops is not None}
        if set(stages) <= set(drawn):
            return stepper(self.walk, drawn, stages)
        self.left_out.append(name)
        return None

    def program(self) -> str | None:
        """Return the closing program, which may hold a coin that is too long to draw."""
        narrow = self.walk.num_qubits <= MOST_QUBITS
        program = script(self.walk, self.steps, 3 * _MOST_GATES_DRAWN) if narrow else None
        if program is None:
            self.left_out.append("the program")
        return program
