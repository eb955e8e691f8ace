"""What a search costs in T gates, which is what counts under error correction.

Only Clifford gates and T can be had there. A Toffoli takes a few T gates exactly. Any other
rotation is approximated, in about 3 log2(1 / error) of them (Ross and Selinger, arXiv:1403.2975).
Errors add up, and move a probability by at most twice their sum, so each rotation gets an equal
part of ``TOLERANCE``. The rotation of ``loop`` has a cheaper way, in ``loop_rotation``.
"""

from __future__ import annotations

from collections import Counter
from math import pi
from statistics import mean

from qiskit.synthesis import gridsynth_rz

from lackwalk.circuits.costs.counting import LOGICAL_BASIS, ROTATIONS, is_arbitrary
from lackwalk.circuits.costs.loop_rotation import LoopRotations
from lackwalk.circuits.gates.ops import BlockGate, once_for_each, unpack
from lackwalk.circuits.sequence import GateSequence
from lackwalk.circuits.standard import in_standard_gates

TOLERANCE = 1e-3
FOR_LOOPS = 0.8 * TOLERANCE
_T_GATES = {"ccx": 7, "ccz": 7, "rccx": 4, "t": 1, "tdg": 1}
_MOST_SYNTHESISED = 200  # Further angles count as the mean of these.


class TCount:
    """Call it on a block for its T gates, at the precision that suits the ``whole`` search."""

    def __init__(self, whole: GateSequence, loops: LoopRotations | None = None) -> None:
        self._loops = loops if loops and loops.sequences else None
        self._parts, self._known = once_for_each(self._split), dict[float, int]()
        rotations = whole.total(lambda gate: self._parts(gate)[1].total())
        left = TOLERANCE - (self._loops.drift if self._loops else 0)
        self.precision = left / (2 * max(1, rotations))

    def __call__(self, block: BlockGate) -> int:
        exact, angles = self._parts(block)
        return exact + sum(times * self._synthesised(angle) for angle, times in angles.items())

    def _split(self, block: BlockGate) -> tuple[int, Counter[float]]:
        """Return the T gates that need no approximating, and the angles that do."""
        if block.ops and all(isinstance(op.gate, BlockGate) for op in block.ops):
            counts, angles = zip(*(self._parts(op.gate) for op in block.ops), strict=True)
            return sum(counts), sum(angles, Counter())
        ops, exact = unpack(block.ops), 0
        if self._loops and block.name == "start":
            ops = self._loops.start()
        elif self._loops:
            sequences = [*map(self._loops.sequence_for, ops)]
            exact = sum(sequence.gates.count("t") for sequence in sequences if sequence)
            ops = [op for op, sequence in zip(ops, sequences, strict=True) if not sequence]
        circuit = in_standard_gates([BlockGate("rest", block.num_qubits, ops)], LOGICAL_BASIS, 0)
        rotations = [gate.params[0] for gate in circuit.data if gate.name in ROTATIONS]
        exact += sum(_T_GATES.get(name, 0) * times for name, times in circuit.count_ops().items())
        exact += sum(
            round(rotation / (pi / 4)) % 2 for rotation in rotations if not is_arbitrary(rotation)
        )
        return exact, Counter(filter(is_arbitrary, rotations))

    def _synthesised(self, angle: float) -> int:
        if angle not in self._known:
            if len(self._known) >= _MOST_SYNTHESISED:
                return round(mean(self._known.values()))
            gates = gridsynth_rz(angle, self.precision).count_ops()
            self._known[angle] = gates.get("t", 0) + gates.get("tdg", 0)
        return self._known[angle]
