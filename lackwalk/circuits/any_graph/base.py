"""What the encodings of a ``GraphSearch`` share: one reflection is the coin at every vertex."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.construction import Construction
from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.ops import (
    Bit,
    Op,
    conjugate,
    control_state,
    flip,
    reflection,
    sign_gate,
)
from lackwalk.encodings.any_graph import MOST_LISTED, GraphEncoding
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.graph_search import GraphSearch


class GraphConstruction(Construction):
    encoding: GraphEncoding

    @property
    def search(self) -> GraphSearch:
        return self.encoding.search

    @property
    @abstractmethod
    def home(self) -> list[Bit]:
        """The bit string that ``from_home`` turns into |s_u>."""

    @property
    @abstractmethod
    def from_home(self) -> list[Op]:
        """The gates that do that, at every vertex u at once."""

    @abstractmethod
    def uniform_vertices(self) -> list[Op]:
        """Return the gates from 0 to the uniform superposition of the vertices."""

    @abstractmethod
    def on_loop(self) -> tuple[list[Op], list[Bit]]:
        """Return gates after which some conditions hold just on the loops, and those conditions."""

    def oracle(self) -> list[Op]:
        if not self.search.negates_loops:
            return super().oracle()
        compare, conditions = self.on_loop()
        marks = (
            self.negate_marks(0, [*self.control, *conditions], self.ancillas)
            if self.search.has_loops
            else []
        )
        return conjugate(compare, marks) if marks else []

    def start(self) -> list[Op]:
        return self._vertices() + self.prepare()

    def prepare(self) -> list[Op]:
        return self._to_home() + self.from_home

    def coin(self) -> list[Op]:
        core = negate([*self.control, *self.home], self.ancillas)
        return [*reflection(self.from_home, core), *sign_gate(self.control)]

    def _to_home(self) -> list[Op]:
        return [flip(bit.qubit) for bit in self.home if bit.value]

    def _vertices(self) -> list[Op]:
        if (first := self.search.start_vertex) is not None:
            index = self.encoding.indices[0]
            return [
                flip(q) for q, bit in control_state(int(index.groups()[first]), index.qubits) if bit
            ]
        totals = self.search.strengths() + self.search.weight_array()
        if self.search.start == "uniform" or np.ptp(totals) == 0:
            return self.uniform_vertices()
        if len(totals) > MOST_LISTED:
            raise InputError(
                "start", f"with varied weights it takes up to {MOST_LISTED:,} vertices"
            )
        index = self.encoding.indices[0]
        shares = dict(zip(index.groups().tolist(), (totals / totals.max()).tolist(), strict=True))
        return prepare_sparse(shares, index.qubits, (), self.ancillas)
