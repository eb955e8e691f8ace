"""The reference, with the map that carries its states onto an encoding's qubits."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cache, reduce
from typing import Any, cast

import numpy as np
from qiskit.quantum_info import Operator
from scipy import sparse

from lackwalk.backends.simulators.aer import evolve, evolve_each, zero_state
from lackwalk.backends.simulators.lowering import lower
from lackwalk.backends.simulators.one_walker import apply_gates
from lackwalk.circuits.gates.ops import BlockGate, unpack
from lackwalk.circuits.one_hot.mixing import MixGate
from lackwalk.circuits.standard import in_standard_gates, restore_order
from lackwalk.encodings import Encoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.problems.arcs import CLASS_ARCS, CLASS_NAMES
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.distribution import Distribution
from lackwalk.problems.search import Search
from lackwalk.reference import invariant
from lackwalk.reference.walk import arc_walk

MOST_ARCS = 4_000_000


class Model(ABC):
    """``embedding`` has a column for each of the reference's basis states. Gates run on Aer."""

    embedding: sparse.csr_array
    space: str

    @abstractmethod
    def start(self) -> np.ndarray: ...

    @abstractmethod
    def apply(self, block: str, state: np.ndarray, done: int = 0) -> np.ndarray: ...

    @abstractmethod
    def labels(self) -> Sequence[str]: ...

    def zero(self, num_qubits: int) -> np.ndarray:
        """Return the qubit state in which all are 0."""
        return zero_state(num_qubits)

    def lowered(self, gate: BlockGate, level: int) -> Any:
        """Return a block ready to run, after transpiling it at this level unless that is 0."""
        return lower(restore_order(in_standard_gates([gate], level=level)) if level else gate)

    def evolve_each(self, gates: Any, states: Iterable[np.ndarray]) -> Iterable[np.ndarray]:
        return evolve_each(gates, states)

    def evolve(self, gates: Any, state: np.ndarray) -> np.ndarray:
        return evolve(gates, state)

    def distribution(self, encoding: Encoding, state: np.ndarray) -> Distribution:
        return encoding.distribution_in(abs(self.embedding @ state) ** 2)

    def embed(self, state: np.ndarray, num_qubits: int) -> np.ndarray:
        """Return the qubit state, with any ancillas in 0."""
        amplitudes = np.zeros_like(self.zero(num_qubits), complex)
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

    def __init__(self, encoding: Encoding, embedding: sparse.csr_array | None = None) -> None:
        self.embedding = encoding.embedding if embedding is None else embedding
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


class OneWalkerModel(ArcModel):
    """A qubit state has an amplitude for each qubit that may be the single 1.

    Each mix is multiplied out from its CX gates, so what it leaks is missing from the result.
    """

    def __init__(self, encoding: Encoding) -> None:
        super().__init__(encoding, sparse.eye_array(encoding.num_qubits, format="csr"))
        self._entries = cache(self._multiplied_out)

    def zero(self, num_qubits: int) -> np.ndarray:
        return np.zeros(num_qubits)

    def lowered(self, gate: BlockGate, level: int) -> Any:
        return unpack(gate.ops), lambda mix: self._entries(level, *mix.params)

    def evolve_each(self, gates: Any, states: Iterable[np.ndarray]) -> Iterable[np.ndarray]:
        return self.evolve(gates, np.transpose([*states])).T

    def evolve(self, gates: Any, state: np.ndarray) -> np.ndarray:
        apply_gates(gates[0], amplitudes := [*(state + 0j)], gates[1])
        return np.array(amplitudes)

    def distribution(self, encoding: Encoding, state: np.ndarray) -> Distribution:
        return cast(OneHotEncoding, encoding).distribution_of_qubits(abs(state) ** 2)

    @staticmethod
    def _multiplied_out(level: int, *angles: float) -> list[complex]:
        mix = MixGate(*angles)
        matrix = Operator(in_standard_gates([mix], level=level) if level else mix).data
        return (matrix[1:3, 1:3] / matrix[0, 0] * abs(matrix[0, 0]) ** 2).ravel().tolist()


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
    if encoding.is_one_hot:
        return OneWalkerModel(encoding)
    if (
        encoding.search.dimension > MOST_ARCS
        and (embedding := encoding.class_embedding()) is not None
    ):
        return ClassModel(encoding, embedding)
    return ArcModel(encoding)
