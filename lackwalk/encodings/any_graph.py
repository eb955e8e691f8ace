"""``direction`` and ``pair``: the encodings of a ``GraphSearch``."""

from __future__ import annotations

from typing import cast

import numpy as np
from scipy import sparse

from lackwalk.encodings.base import Encoding
from lackwalk.encodings.registers import FullIndex, GridIndex
from lackwalk.graphs.families import Complete, Family, Torus
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch

# The gates of ``pair`` grow with the arcs, and those of ``direction`` with the distinct weights.
MOST_LISTED = 50_000


class GraphEncoding(Encoding):
    """The lowest register, ``vertex``, says where the walker stands."""

    search: GraphSearch
    selector = ()

    @property
    def reading(self) -> str:
        return (
            "the bits, lowest first, are the vertex's number, which is its place among the labels"
        )

    @property
    def index(self) -> FullIndex:
        """The register that names the vertex."""
        return cast(FullIndex, self.indices[0])

    def _index_register(self, side: int) -> FullIndex:
        return FullIndex(self.search, side, self.registers["vertex"])


class DirectionEncoding(GraphEncoding):
    """For graphs that look the same from every vertex: ``vertex``, ``loop`` and ``direction``.

    As in ``edge``, a loop keeps ``direction`` in its uniform superposition. A torus gives each axis
    its own qubits. A complete graph whose size is no power of two has two ``carry`` qubits for
    the arithmetic of its shift, which are 0 between blocks.
    """

    name = "direction"

    @classmethod
    def applies_to(cls, search: Problem) -> bool:
        return isinstance(getattr(search, "graph", None), Family)

    @property
    def graph(self) -> Family:
        if not isinstance(self.search.graph, Family):
            raise InputError(
                "encoding", "direction is for a cycle, torus, hypercube or complete graph; use pair"
            )
        return self.search.graph

    @property
    def sides(self) -> tuple[int, ...]:
        """The lengths of the axes that share the vertex register."""
        return self.graph.sides if isinstance(self.graph, Torus) else self.search.sizes

    @property
    def reading(self) -> str:
        if self.indices[0].holds_numbers:
            return "the bits, lowest first, are the vertex's number"
        widths = ", ".join(str(FullIndex.width(side)) for side in reversed(self.sides))
        return f"the bits, lowest first, are the coordinates, last axis first, in {widths} bits"

    def _register_widths(self) -> dict[str, int]:
        vertex = sum(map(FullIndex.width, self.sides))
        is_complete = isinstance(self.graph, Complete)
        return {
            "vertex": vertex,
            "loop": int(self.search.has_loops),
            "direction": vertex if is_complete else FullIndex.width(self.graph.degree),
            "carry": 2 * (isinstance(self.graph, Complete) and not self.graph.flips_bits),
        }

    def _index_register(self, side: int) -> GridIndex:
        return GridIndex(self.search, side, self.registers["vertex"], self.sides)

    def _build_embedding(self) -> sparse.csr_array:
        tails, heads = self.search.arcs()
        values, degree = self.indices[0].groups(), self.graph.degree
        loop_bit = 1 << len(self.registers["vertex"])
        stride = loop_bit << self.search.has_loops
        edges, loops = np.flatnonzero(tails != heads), np.flatnonzero(tails == heads)
        directions = np.argsort(self.graph.heads(), axis=1).ravel()
        on_loops = np.add.outer(values[tails[loops]] + loop_bit, stride * np.arange(degree))
        rows = np.concatenate([values[tails[edges]] + stride * directions, on_loops.ravel()])
        columns = np.concatenate([edges, np.repeat(loops, degree)])
        amplitudes = np.repeat([1, degree**-0.5], [len(edges), on_loops.size])
        shape = (2**self.num_qubits, len(tails))
        return sparse.csr_array((amplitudes, (rows, columns)), shape=shape)


class GraphPairEncoding(GraphEncoding):
    """For any graph: the numbers of ``vertex`` and ``neighbour``. A loop has the same in both."""

    name = "pair"
    lists_arcs = True

    @classmethod
    def applies_to(cls, search: Problem) -> bool:
        return search.num_arcs <= MOST_LISTED and search.parts.treat_directions_alike

    @property
    def leaner(self) -> str:
        if DirectionEncoding.applies_to(self.search):
            return "try the encoding direction"
        return super().leaner

    def _register_widths(self) -> dict[str, int]:
        if not self.search.parts.treat_directions_alike:
            raise InputError(
                "encoding",
                "pair has no directions for another coin, shift or coin state; use direction",
            )
        if not self.applies_to(self.search):
            raise InputError(
                "encoding",
                f"pair takes up to {MOST_LISTED:,} arcs, and this graph has "
                f"{self.search.num_arcs:,}; {self.leaner}, or lackwalk plan (no circuit)",
            )
        width = FullIndex.width(self.search.graph.num_vertices)
        return {"vertex": width, "neighbour": width}

    def _build_embedding(self) -> sparse.csr_array:
        tails, heads = self.search.arcs()
        rows = tails + (heads << self.num_qubits // 2)
        entries = (np.ones(len(rows)), (rows, np.arange(len(rows))))
        return sparse.csr_array(entries, shape=(2**self.num_qubits, len(rows)))
