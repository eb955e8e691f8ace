"""The projector on the marked vertices, as a sum of Pauli operators."""

from __future__ import annotations

import numpy as np
from qiskit.quantum_info import PauliList, SparsePauliOp

from lackwalk.encodings import Encoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.plumbing.inputs import InputError

MOST_OBSERVED_QUBITS = 16


def success_observable(encoding: Encoding, num_qubits: int) -> SparsePauliOp:
    """Return the projector on ``num_qubits`` qubits. Its terms are products of Z."""
    parts = []
    if isinstance(encoding, OneHotEncoding) and len(marked := encoding.marked_qubits.tolist()):
        terms = [("", [], len(marked) / 2), *(("Z", [qubit], -0.5) for qubit in marked)]
        return SparsePauliOp.from_sparse_list(terms, num_qubits)
    for side, index in enumerate(encoding.indices):
        if not index.count:
            continue
        if len(qubits := encoding.naming_qubits(side)) > MOST_OBSERVED_QUBITS:
            raise InputError(
                "search",
                f"its vertices take {len(qubits)} qubits, and the observable's limit is "
                f"{MOST_OBSERVED_QUBITS}, because each one doubles its terms; use a Sampler",
            )
        shares = np.zeros(2 ** len(qubits))
        shares[[side + value * len(encoding.indices) for value in index.marked_values]] = 1
        for place in range(len(qubits)):  # The Walsh transform gives each term's coefficient.
            zero, one = shares.reshape(-1, 2, 2**place).swapaxes(0, 1)
            shares = np.stack([zero + one, zero - one], axis=1).ravel() / 2
        kept = np.flatnonzero(shares)
        has_z = np.zeros((len(kept), num_qubits), bool)
        has_z[:, qubits] = kept[:, None] >> np.arange(len(qubits)) & 1
        paulis = PauliList.from_symplectic(has_z, np.zeros_like(has_z))
        parts.append(SparsePauliOp(paulis, shares[kept]))
    if not parts:
        raise InputError("search", "it has no mark, so there is no success to observe")
    return SparsePauliOp.sum(parts).simplify(atol=0)
