"""``pair``: the paper's own |vertex>|neighbour>, each a side bit and an index."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from lackwalk.encodings.base import Encoding
from lackwalk.encodings.registers import FullIndex
from lackwalk.problems.search import SIDES, Search


class PairEncoding(Encoding):
    """The registers ``side``, ``index``, ``neighbour_side`` and ``neighbour_index``."""

    name, may_be_chosen = "pair", False
    search: Search

    @property
    def leaner(self) -> str:
        return "try the encoding edge"

    def _register_widths(self) -> dict[str, int]:
        width = FullIndex.width(max(self.search.sizes))
        return {"index": width, "neighbour_side": 1, "neighbour_index": width}

    def _index_register(self, side: int) -> FullIndex:
        return FullIndex(self.search, side, self.registers.get("index", ()))

    def _build_embedding(self) -> sparse.csr_array:
        names = [side + 2 * np.arange(self.search.sizes[side]) for side in SIDES]
        blocks = []
        for side in SIDES:
            tails = names[side][:, None]
            heads = np.tile(names[1 - side], (len(tails), 1))
            if self.search.weights[side] > 0:
                heads = np.hstack([heads, tails])
            blocks.append((tails + (heads << self.num_qubits // 2)).ravel())
        rows = np.concatenate(blocks)
        entries = (np.ones(len(rows)), (rows, np.arange(len(rows))))
        return sparse.csr_array(entries, shape=(2**self.num_qubits, len(rows)))
