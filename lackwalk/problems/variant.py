"""The ways in which a walk on a graph may differ from the usual lackadaisical search."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lackwalk.graphs.base import Graph

# The keyword arguments of ``GraphSearch`` that make a variant. Stored files may lack them.
ARGUMENTS = ("negate", "start_at")


@dataclass(frozen=True)
class Variant:
    """The defaults are the usual search. ``GraphSearch`` explains the fields.

    Attributes:
        start_vertex: The number of the vertex ``start_at``.
    """

    negate: str = "arcs"
    start_vertex: int | None = None

    def to_dict(self, graph: Graph) -> dict[str, Any]:
        """Return the arguments that are not at their defaults, as JSON values."""
        stored: dict[str, Any] = {"negate": self.negate} if self.negate != "arcs" else {}
        if self.start_vertex is not None:
            stored["start_at"] = graph.stored_label(self.start_vertex)
        return stored
