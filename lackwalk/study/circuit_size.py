"""The size of a planned circuit."""

from __future__ import annotations

from typing import NamedTuple

from lackwalk.plumbing.display import counted
from lackwalk.problems.base import Problem


class CircuitSize(NamedTuple):
    """The measured circuit as ``cost`` counts it, before any routing."""

    encoding: str
    qubits: int
    two_qubit_gates: int

    def __str__(self) -> str:
        size = counted(self.qubits, "qubit"), counted(self.two_qubit_gates, "two-qubit gate")
        return f"In {self.encoding}, the circuit has {' and '.join(size)} before routing."


def circuit_size(search: Problem, steps: int | None, encoding: str | None) -> CircuitSize | None:
    if encoding is None:
        return None
    from lackwalk.circuits.costs.estimating import cost  # Other plans start without Qiskit.

    ((name, counts),) = cost(search, steps, encoding=encoding).encodings.items()
    return CircuitSize(name, counts.qubits, counts.blocks["measured_search"].two_qubit_gates)
