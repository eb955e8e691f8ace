"""An oracle as one diagonal gate, for noiseless simulators.

Each ancilla doubles a statevector. But an oracle's gates are run on every input anyway, to
check them, and the signs that came out are all that they do.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lackwalk.circuits.gates.ops import Bit, Op, SignsGate
from lackwalk.problems.marks import Marks


@dataclass(frozen=True)
class KnownSigns(Marks):
    """The marks of ``oracle``, with no ancilla."""

    oracle: Marks

    def count(self, size: int) -> int:
        return self.oracle.count(size)

    def listed(self, size: int) -> tuple[int, ...]:
        return self.oracle.listed(size)


def signs(values: Sequence[int], qubits: Sequence[int], where: Sequence[Bit]) -> Op:
    """Negate these values of a register, where the conditions hold."""
    holding = sum(bit.value << place for place, bit in enumerate(where, len(qubits)))
    wires = (*qubits, *(bit.qubit for bit in where))
    return Op(SignsGate(len(wires), np.array(values, int) + holding), wires)
