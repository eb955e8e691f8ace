"""Applies a run of table gates to a statevector at once, in SciPy.

Each table becomes a sparse matrix, from its own angles alone. Flips and signs have one entry in
each row, so any number of them multiply into one signed permutation.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.gates.tables import PhaseTable, SharedRotationTable

_SECONDS_PER_AMPLITUDE = 4e-9
_BYTES_PER_AMPLITUDE = 28
_FEWEST_QUBITS_AT_ONCE = 14  # With fewer, Python's loop over the rest would take most of the time.


class TableRun:
    """Consecutive ``TableGate``s of a circuit with so many qubits, whose state is in that order."""

    def __init__(self, ops: Sequence[Op], num_qubits: int) -> None:
        self.ops, self._width = ops, num_qubits
        # Qubits above all that the tables touch are bystanders, and need no entries.
        highest = max(qubit for op in ops for qubit in op.qubits)
        self._used = min(num_qubits, max(highest + 1, _FEWEST_QUBITS_AT_ONCE))

    @cached_property
    def _passes(self) -> int:
        """At most how many matrices are left after multiplying."""
        return 1 + sum(not _is_monomial(op) for op in self.ops)

    @property
    def seconds(self) -> float:
        return (3 + self._passes / 2) * 2.0**self._width * _SECONDS_PER_AMPLITUDE

    @property
    def bytes(self) -> float:
        return 0 if self._is_used_once else self._passes * 2.0**self._used * _BYTES_PER_AMPLITUDE

    @property
    def _is_used_once(self) -> bool:
        """Such a table belongs to one step of very many, so no matrix is made for it."""
        return all(isinstance(op.gate, SharedRotationTable) for op in self.ops)

    def apply(self, state: np.ndarray) -> None:
        """Act on a statevector in place."""
        if self._is_used_once:
            for op in self.ops:
                _rotate(state, op, self._width)
            return
        for part in state.reshape(-1, 2**self._used):
            if not part.any():  # Ancillas are in 0 between blocks.
                continue
            for matrix in self._matrices:
                # A real matrix takes the real and the imaginary parts as two columns.
                touched = part[: matrix.shape[0]]
                if not np.iscomplexobj(matrix):
                    touched = touched.view(float).reshape(-1, 2)
                touched[:] = matrix @ touched

    @cached_property
    def _matrices(self) -> list[Any]:
        matrices: list[Any] = []
        for op in self.ops:
            matrix = _matrix(op, self._used)
            if matrices and min(matrix.nnz, matrices[-1].nnz) == matrix.shape[0]:
                matrices[-1] = matrix @ matrices[-1]
                continue
            if matrices:
                matrices[-1] = _without_identity_at_the_end(matrices[-1])
            matrices.append(matrix)
        return matrices


def _rotate(state: np.ndarray, op: Op, width: int) -> None:
    *controls, target = op.qubits
    others = [qubit - (qubit > target) for qubit in controls]
    kinds = _for_each_state(op.gate.kinds, others, width - 1).reshape(-1, 2**target)
    cosines, sines = (each[kinds] for each in _exact_at_half_turns(op.gate.by_kind, 2))
    zero, one = state.reshape(-1, 2, 2**target).swapaxes(0, 1)
    zero[:], one[:] = cosines * zero - sines * one, sines * zero + cosines * one


def _is_monomial(op: Op) -> bool:
    if isinstance(op.gate, SharedRotationTable):
        return False
    return isinstance(op.gate, PhaseTable) or bool(np.isin(abs(op.gate.angles), (0, np.pi)).all())


def _matrix(op: Op, width: int) -> Any:
    states, size = np.arange(2**width, dtype=np.int32), 2**width
    if isinstance(op.gate, PhaseTable):
        cosines, sines = _exact_at_half_turns(op.gate.angles, 1)
        factors = cosines + 1j * sines if sines.any() else cosines
        return sparse.diags_array(_for_each_state(factors, op.qubits, width), format="csr")
    *controls, target = op.qubits
    cosines, sines = (
        _for_each_state(each, controls, width) for each in _exact_at_half_turns(op.gate.angles, 2)
    )
    entries = np.column_stack([cosines, np.where(states >> target & 1, sines, -sines)])
    columns = np.column_stack([states, states ^ 1 << target])
    rows = np.arange(0, 2 * size + 1, 2, dtype=np.int32)
    matrix = sparse.csr_array((entries.ravel(), columns.ravel(), rows), shape=(size, size))
    matrix.eliminate_zeros()
    return matrix


def _exact_at_half_turns(angles: np.ndarray, divisor: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the cosine and the sine of the angles over a divisor. For pi, one of them is 0."""
    cosines, sines = np.cos(angles / divisor), np.sin(angles / divisor)
    (sines if divisor == 1 else cosines)[abs(angles) == np.pi] = 0
    return cosines, sines


def _for_each_state(table: np.ndarray, qubits: Sequence[int], width: int) -> np.ndarray:
    """Look a table up by the value of some qubits, in each basis state."""
    by_qubit = table.reshape([2] * len(qubits)).transpose(np.argsort(np.negative(qubits[::-1])))
    shape = [2 if qubit in qubits else 1 for qubit in reversed(range(width))]
    return np.broadcast_to(by_qubit.reshape(shape), [2] * width).ravel()


def _without_identity_at_the_end(matrix: Any) -> Any:
    """A rotation within the blocks of ``packed`` leaves the smaller ones alone, which come last."""
    size = 1 + int(np.flatnonzero(matrix.diagonal() != 1).max(initial=0))
    size = max(size, 1 + int(np.flatnonzero(np.diff(matrix.indptr) > 1).max(initial=0)))
    return matrix[:size, :size] if size < matrix.shape[0] else matrix
