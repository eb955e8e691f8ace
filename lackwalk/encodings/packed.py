"""``packed``: each vertex has a block of values that is as large as its degree needs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
from scipy import sparse

from lackwalk.encodings.any_graph import (
    GraphEncoding,
    block_widths,
    is_structured,
    packed_fault,
    packed_qubits,
    table_step_gates,
)
from lackwalk.encodings.registers import FullIndex
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.distribution import Marginal, Table
from lackwalk.problems.graph_search import GraphSearch


@dataclass(frozen=True)
class BlockIndex(FullIndex):
    """Every value of a vertex's block names that vertex, and the first stands for them all.

    The blocks lie from the largest to the smallest, so each begins at a multiple of its size.
    """

    search: GraphSearch

    @cached_property
    def widths(self) -> np.ndarray:
        """How many low bits each vertex's block spans."""
        return block_widths(self.search)

    @cached_property
    def firsts(self) -> np.ndarray:
        """The first value of each vertex's block."""
        sizes = 2 ** self.widths[self._order]
        return (np.cumsum(sizes) - sizes)[np.argsort(self._order)]

    @cached_property
    def vertices(self) -> np.ndarray:
        """The vertex that each value names. Past the last block, it is the number of vertices."""
        named = np.repeat(self._order, 2 ** self.widths[self._order])
        return np.pad(named, (0, 2 ** len(self.qubits) - len(named)), constant_values=self.size)

    @cached_property
    def _order(self) -> np.ndarray:
        return np.argsort(-self.widths, kind="stable")

    @property
    def holds_numbers(self) -> bool:
        return False

    def groups(self) -> np.ndarray:
        return self.firsts

    def value_of(self, vertex: int) -> int:
        return int(self.firsts[vertex])

    def group_size(self, value: int) -> int:
        return int(self.vertices[value] < self.size)

    def vertex(self, value: int) -> int:
        return int(self.vertices[value])

    def by_vertex(self, marginal: Marginal) -> Marginal:
        shares = marginal.at(np.arange(len(self.vertices)))
        return Table(np.bincount(self.vertices, shares)[: self.size])

    def values_for(self, vertex: int | None) -> int:
        return 2 ** int(self.widths[vertex])

    def _list_marked_values(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(np.isin(self.vertices, self.search.listed_marks(0))).tolist())


class PackedEncoding(GraphEncoding):
    """The one register ``arc``. A block holds a vertex's edges, and then its loop."""

    name = "packed"

    @classmethod
    def applies_to(cls, search: Any) -> bool:
        return packed_fault(search) is None

    def rough_step_gates(self, ancillas: int) -> float:
        return table_step_gates(len(self.registers["arc"]))

    @property
    def index(self) -> BlockIndex:
        return cast(BlockIndex, self.indices[0])

    @property
    def is_quick_to_count(self) -> bool:
        return self.num_qubits <= 11 and not is_structured(self.search.graph)

    @property
    def leaner(self) -> str:
        return "try a smaller graph"

    @property
    def reading(self) -> str:
        return (
            "the bits, lowest first, are a value in the vertex's block, whose size is the least "
            "power of two that holds its edges and its loop; the blocks lie from 0 up, the largest "
            "first, and those of one size in the order of the vertices"
        )

    @cached_property
    def arc_values(self) -> np.ndarray:
        """The value that holds each arc."""
        tails = self.search.arcs()[0]
        return self.index.firsts[tails] + np.arange(len(tails)) - np.searchsorted(tails, tails)

    def basis_states(self, by_arc: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.arc_values[by_arc != 0], by_arc[by_arc != 0]

    def _register_widths(self) -> dict[str, int]:
        if fault := packed_fault(self.search):
            raise InputError("encoding", f"packed {fault}")
        return {"arc": packed_qubits(self.search), "flag": int(bool(self.search.ramp))}

    def _index_register(self, side: int) -> BlockIndex:
        return BlockIndex(self.search, side, self.registers["arc"])

    def _build_embedding(self) -> sparse.csr_array:
        arcs = np.arange(len(self.arc_values))
        shape = (2**self.num_qubits, len(arcs))
        return sparse.csr_array((np.ones(len(arcs)), (self.arc_values, arcs)), shape=shape)
