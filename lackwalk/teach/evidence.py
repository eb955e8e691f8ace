"""A block's matrix, from running its gates on Aer, and the bits that stand for each arc."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lackwalk.backends.simulators.lowering import lower
from lackwalk.circuits.walk import Walk
from lackwalk.validate.models import Model
from lackwalk.validate.trial import try_block


@dataclass(frozen=True, eq=False)
class Comparison:
    """A block's matrix from the circuit and from the reference. The start is a single row."""

    labels: Sequence[str]
    circuit: np.ndarray
    reference: np.ndarray
    error: float


def compare(walk: Walk, model: Model, block: str, labels: Sequence[str]) -> Comparison:
    basis, got, expected = try_block(lower(walk.block(block)), model, block)

    def matrix(results: np.ndarray) -> np.ndarray:
        rows = np.array([model.extract(result).real for result in results]) @ basis.T
        return rows if block == "start" else rows.T

    names = [labels[column] for column in model.representatives()]
    return Comparison(names, matrix(got), matrix(expected), float(abs(got - expected).max()))


def arc_bits(walk: Walk, model: Model, labels: Sequence[str]) -> list[list[str]]:
    """List what each register holds for each arc, highest qubit first as Qiskit writes it."""
    columns, rows = model.embedding.tocsc(), []
    for column, label in enumerate(labels):
        states = columns.indices[columns.indptr[column] : columns.indptr[column + 1]]
        cells = []
        for qubits in reversed(walk.encoding.registers.values()):
            values = {state >> qubits[0] & (1 << len(qubits)) - 1 for state in states.tolist()}
            cells.append(
                f"|+{len(values)}>" if len(values) > 1 else f"{values.pop():0{len(qubits)}b}"
            )
        rows.append([label, *cells])
    return rows
