"""``edge``, ``folded`` and ``reduced``: one scheme over three kinds of index register.

=========  ====  ====  =======  =======
arc        side  loop  index_x  index_y
=========  ====  ====  =======  =======
x to y     0     0     x        y
y to x     1     0     x        y
loop at x  0     1     x        |+n2>
loop at y  1     1     |+n1>    y
=========  ====  ====  =======  =======

A loop keeps its unused register in the uniform superposition |+n>, which makes the state that the
coin reflects about a product state.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lackwalk.encodings.base import Encoding
from lackwalk.encodings.registers import AbsentIndex, FullIndex, IndexRegister, MarkedBit
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.search import SIDES, Search

NO_SEARCH = "reduced gives the success probability but names no vertex: it is a model, no search."

LOOP_QUBIT = 1
_INDEX_NAMES = ("index_x", "index_y")


class ProductEncoding(Encoding):
    """The registers ``side``, ``loop``, ``index_x`` and ``index_y``."""

    search: Search
    barely_entangled = True

    @property
    def leaner(self) -> str:
        if self.name == "edge" and FoldedEncoding.applies_to(self.search):
            return "try the encoding folded"
        return "try the encoding reduced (it gives the success probability, but names no vertex)"

    def _register_widths(self) -> dict[str, int]:
        kinds, sizes = self._index_kinds(self.search), self.search.sizes
        widths = {_INDEX_NAMES[side]: kinds[side].width(sizes[side]) for side in SIDES}
        return {"loop": int(any(self.search.weights)), **widths}

    def _index_register(self, side: int) -> IndexRegister:
        kind = self._index_kinds(self.search)[side]
        return kind(self.search, side, self.registers.get(_INDEX_NAMES[side], ()))

    @abstractmethod
    def _index_kinds(self, search: Search) -> Sequence[type[IndexRegister]]: ...

    def _build_embedding(self) -> sparse.csr_array:
        maps = [index.vertex_map() for index in self.indices]
        uniform = [np.full(size, size**-0.5) for size in self.search.sizes]
        return self._combine(maps, uniform, keep_empty_loops=False)

    def class_embedding(self) -> sparse.csr_array:
        maps = [sparse.csr_array(index.class_map()) for index in self.indices]
        uniform = [np.sqrt(np.array([i.count, i.size - i.count]) / i.size) for i in self.indices]
        return self._combine(maps, uniform, keep_empty_loops=True)

    def _combine(
        self,
        maps: Sequence[sparse.csr_array],
        uniform: Sequence[np.ndarray],
        keep_empty_loops: bool,
    ) -> sparse.csr_array:
        """Build the embedding from a map for each index register.

        Each arc is the product of a state of its own set's register and one of the other's.
        """
        shifts = [index.qubits[0] if index.qubits else 0 for index in self.indices]
        blocks = []
        for side in SIDES:
            other, has_loop = 1 - side, self.search.weights[side] > 0
            heads = [maps[other]]
            if has_loop or keep_empty_loops:
                heads.append(sparse.csr_array(has_loop * (maps[other] @ uniform[other])[:, None]))
            near, far = maps[side].tocoo(), sparse.hstack(heads).tocoo()
            on_loop = far.col == maps[other].shape[1]
            rows = np.add.outer(
                side + (near.row.astype(np.int64) << shifts[side]),
                2 * on_loop + (far.row.astype(np.int64) << shifts[other]),
            )
            columns = np.add.outer(near.col * far.shape[1], far.col)
            entries = (np.outer(near.data, far.data).ravel(), (rows.ravel(), columns.ravel()))
            shape = (2**self.num_qubits, near.shape[1] * far.shape[1])
            blocks.append(sparse.coo_array(entries, shape=shape))
        return sparse.hstack(blocks, format="csr")


class EdgeEncoding(ProductEncoding):
    """Both indices in full: equal to the walk on every arc state, for any marks."""

    name = "edge"

    def rough_step_gates(self, ancillas: int) -> float:
        return 1  # It has all the gates of ``folded``, and more.

    def _index_kinds(self, search: Search) -> Sequence[type[IndexRegister]]:
        return FullIndex, FullIndex


class FoldedEncoding(ProductEncoding):
    """Only the index of the marked set: still a search, for marks in one set."""

    name = "folded"

    @classmethod
    def applies_to(cls, search: Problem) -> bool:
        return not all(search.counts)

    def _index_kinds(self, search: Search) -> Sequence[type[IndexRegister]]:
        if not self.applies_to(search):
            raise InputError("encoding", "folded needs all the marks in one set; use edge")
        return (AbsentIndex, FullIndex) if search.counts[1] else (FullIndex, AbsentIndex)


class ReducedEncoding(ProductEncoding):
    """The invariant subspace. It gives p(t) at any size, but names no vertex: it is no search."""

    name = "reduced"
    names_vertices, may_be_chosen = False, False

    @property
    def reading(self) -> str:
        return (
            "side is 0 in X and 1 in Y; that side's index bit is 1 if the vertex is marked; "
            "this model is no search"
        )

    def _index_kinds(self, search: Search) -> Sequence[type[IndexRegister]]:
        return [MarkedBit if count else AbsentIndex for count in search.counts]
