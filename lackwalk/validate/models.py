"""The reference, with the map that carries its states onto an encoding's qubits."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import cast

import numpy as np
from scipy import sparse

from lackwalk.encodings import Encoding
from lackwalk.problems.arcs import CLASS_ARCS, CLASS_NAMES
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.search import Search
from lackwalk.reference import invariant
from lackwalk.reference.walk import arc_walk

MOST_ARCS = 4_000_000


class Model(ABC):
    """``embedding`` has a column for each of the reference's basis states."""

    embedding: sparse.csr_array
    space: str

    @abstractmethod
    def start(self) -> np.ndarray: ...

    @abstractmethod
    def apply(self, block: str, state: np.ndarray, done: int = 0) -> np.ndarray: ...

    @abstractmethod
    def labels(self) -> Sequence[str]: ...

    def embed(self, state: np.ndarray, num_qubits: int) -> np.ndarray:
        """Return the qubit state, with any ancillas in 0."""
        amplitudes = np.zeros(2**num_qubits, complex)
        amplitudes[: self.embedding.shape[0]] = self.embedding @ state
        return amplitudes

    def extract(self, amplitudes: np.ndarray) -> np.ndarray:
        """Return the part of a qubit state that stands for arcs."""
        return self.embedding.T @ amplitudes[: self.embedding.shape[0]]

    def project(self, state: np.ndarray) -> np.ndarray:
        """Return the nearest unit vector that the encoding can hold."""
        held = self.embedding.T @ (self.embedding @ state)
        return held / np.linalg.norm(held)

    def representatives(self) -> np.ndarray:
        """Return one column for each dimension that the encoding holds.

        Two columns are either parallel or orthogonal, so the first entry tells them apart.
        """
        columns = self.embedding.tocsc()
        columns.eliminate_zeros()
        columns.sort_indices()
        filled = np.flatnonzero(np.diff(columns.indptr))
        _, first = np.unique(columns.indices[columns.indptr[filled]], return_index=True)
        return np.sort(filled[first])

    def basis_state(self, column: int) -> np.ndarray:
        """Return an arc, spread over all the arcs that the encoding does not tell from it."""
        return self.project(np.eye(1, self.embedding.shape[1], column)[0])


class ArcModel(Model):
    """Every arc."""

    def __init__(self, encoding: Encoding) -> None:
        self.embedding = encoding.embedding
        self._search, self._walk = encoding.search, arc_walk(encoding.search)
        whole = len(self.representatives()) == self.embedding.shape[1]
        self.space = "arc space" if whole else "subspace"

    def start(self) -> np.ndarray:
        return self._walk.start()

    def apply(self, block: str, state: np.ndarray, done: int = 0) -> np.ndarray:
        if block == "period":
            period = self._search.period if isinstance(self._search, CoinedProblem) else 1
            return reduce(self._walk.step, range(period), state)
        return (
            self._walk.step(state, done) if block == "step" else getattr(self._walk, block)(state)
        )

    def labels(self, form: str = "|{},{}>") -> list[str]:
        if isinstance(self._search, CoinedProblem):
            return self._search.arc_names(form)
        return [f"|{self._search.outcome(0, v, False)}>" for v in range(self._search.dimension)]


class ClassModel(Model):
    """The invariant subspace alone, for graphs with too many arcs to list."""

    space = "invariant subspace"

    def __init__(self, encoding: Encoding, embedding: sparse.csr_array) -> None:
        self.embedding = embedding
        search = cast(Search, encoding.search)  # No other graph has a class embedding.
        coin, self._start = invariant.class_coin(search, *search.weights)
        self._blocks = {"oracle": invariant.ORACLE, "coin": coin, "shift": invariant.SHIFT}
        self._blocks["step"] = invariant.SHIFT @ coin @ invariant.ORACLE

    def start(self) -> np.ndarray:
        return self._start

    def apply(self, block: str, state: np.ndarray, done: int = 0) -> np.ndarray:
        return self._blocks[block] @ state

    def labels(self) -> list[str]:
        return [
            f"|{CLASS_NAMES[u]},{'loop' if u == v else CLASS_NAMES[v]}>"
            for u, v in map(list, CLASS_ARCS)
        ]


def model_for(encoding: Encoding) -> Model:
    """Return the most detailed model that is quick enough."""
    if (
        encoding.search.dimension > MOST_ARCS
        and (embedding := encoding.class_embedding()) is not None
    ):
        return ClassModel(encoding, embedding)
    return ArcModel(encoding)
