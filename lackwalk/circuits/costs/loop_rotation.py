"""The rotation of ``loop`` as a Clifford+T sequence: a short product of the gates H, S, T and X.

That rotation only ever surrounds a sign. So any one-qubit gate U does its job exactly, for the
weight whose share of a vertex is |<1|U|0>|^2, once the start has U's phase too. Only that one
number has to be near, and not all of U, which takes a third of the T gates or fewer.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from lackwalk.circuits.choosing import CONSTRUCTIONS
from lackwalk.circuits.costs.counting import is_arbitrary
from lackwalk.circuits.gates.multiplex import diagonal
from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.encodings import Encoding
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem, as_coined
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.exact import success_probability

_MOST_T_IN_A_SEQUENCE = 19
_ROOT = 0.5**0.5
# What H T and S H T do to a Bloch vector. Every Clifford+T gate is a product of these, between
# two Clifford gates or after one T (Matsumoto and Amano, arXiv:0806.3834).
_SYLLABLES = {
    "th": np.array([[0, 0, 1], [-_ROOT, -_ROOT, 0], [_ROOT, -_ROOT, 0]]),
    "ths": np.array([[_ROOT, _ROOT, 0], [0, 0, 1], [_ROOT, -_ROOT, 0]]),
}
_FIRST = ("h", "hs")


class CliffordT(NamedTuple):
    """Gates h, s, t and x in the order in which they act, and |<1|U|0>|^2."""

    gates: str
    share: float

    def circuit(self) -> QuantumCircuit:
        circuit = QuantumCircuit(1)
        for name in self.gates:
            getattr(circuit, name)(0)
        return circuit


@dataclass(frozen=True)
class LoopRotations:
    """The sequences with the fewest T gates that move a search's success by at most
    ``tolerance``.
    """

    encoding: Encoding
    steps: int
    tolerance: float

    @cached_property
    def sequences(self) -> dict[float, CliffordT]:
        """By the angle that it replaces. An angle with no sequence is an ordinary rotation."""
        sequences: dict[float, CliffordT] = {}
        for done, angle in enumerate(angles := sorted(set(self._loops.values())), 1):
            near = (
                sequence
                for sequence in _nearest_sequences(float(np.sin(angle / 2) ** 2))
                if self._drift({**sequences, angle: sequence})
                <= self.tolerance * done / len(angles)
            )
            if sequence := next(near, None):
                sequences[angle] = sequence
        return sequences

    def sequence_for(self, op: Op) -> CliffordT | None:
        """Return the sequence that replaces a gate of any block but the start, or that sequence's
        inverse.
        """
        if op.gate.name != "ry" or op.qubits != self.encoding.registers.get("loop"):
            return None
        return self.sequences.get(abs(op.gate.params[0]))

    @property
    def drift(self) -> float:
        """How far the sequences move the success."""
        return self._drift(self.sequences)

    def start(self) -> list[Op]:
        """Return the start for the sequences' own weights, with the loops rotated to the sequences'
        phases.
        """
        encoding = type(self.encoding)(self._reweighted(self.sequences))
        phases = np.zeros((2, len(encoding.indices)))
        for axis, angle in self._loops.items():
            if sequence := self.sequences.get(angle):
                zero, one = Statevector(sequence.circuit()).data
                phases[1, axis if len(self._loops) > 1 else slice(None)] = np.angle(one / zero)
        phased = diagonal(
            phases.ravel().tolist(), [*encoding.selector, *encoding.registers["loop"]]
        )
        return CONSTRUCTIONS[type(encoding)](encoding, ()).start() + phased

    def _reweighted(self, sequences: dict[float, CliffordT]) -> Problem:
        """Return the search whose loops have these sequences' shares."""
        search = as_coined(self.encoding.search)
        values = list(search.axes.values())
        for axis, angle in self._loops.items():
            if sequence := sequences.get(angle):
                values[axis] *= sequence.share / (1 - sequence.share) / np.tan(angle / 2) ** 2
        return search.with_axes(*values)

    @cached_property
    def _loops(self) -> dict[int, float]:
        """The angle of each axis that is one plain rotation of ``loop``, and no Clifford+T
        gate.
        """
        search = self.encoding.search
        # With no mark the whole distribution must be near, which the success cannot show.
        if not isinstance(search, CoinedProblem) or not any(search.counts):
            return {}
        if "loop" not in self.encoding.registers:
            return {}
        if not search.has_reference:  # Nothing could tell how far the success moves.
            return {}
        if not isinstance(search, GraphSearch):
            pairs = zip(search.sizes[::-1], search.axes.values(), strict=True)
        elif (
            search.ramp
            or isinstance(search.weights, tuple)
            or not self._is_one_plain_rotation(search)
        ):
            return {}
        else:
            pairs = zip([int(search.graph.degrees()[0])], [search.weights], strict=True)
        angles = enumerate(split_angle(degree, weight) for degree, weight in pairs)
        return {axis: angle for axis, angle in angles if is_arbitrary(angle)}

    @staticmethod
    def _is_one_plain_rotation(search: GraphSearch) -> bool:
        parts = search.parts
        alike = parts.coin.treats_directions_alike and parts.start.treats_directions_alike
        return alike and search.graph.has_every_direction

    def _drift(self, sequences: dict[float, CliffordT]) -> float:
        if not sequences:
            return 0.0
        return abs(success_probability(self._reweighted(sequences), self.steps) - self._exact)

    @cached_property
    def _exact(self) -> float:
        return success_probability(self.encoding.search, self.steps)


def _nearest_sequences(share: float) -> Iterator[CliffordT]:
    """Yield the sequences with the nearest shares, for 0, 1, 2, ... T gates.

    None is off by half.
    """
    for length in range(_MOST_T_IN_A_SEQUENCE + 1):
        heights, numbers = _heights(length)
        at = int(np.searchsorted(heights, abs(1 - 2 * share)))
        for place in range(max(0, at - 1), min(at + 1, len(heights))):
            flipped, number = share > 0.5, int(numbers[place])
            found = (1 + heights[place] * (1 if flipped else -1)) / 2
            if abs(found - share) < min(share, 1 - share) / 2:
                yield CliffordT(_gate_names(number, length, flipped), float(found))


def _gate_names(number: int, length: int, flipped: bool) -> str:
    names = list(_SYLLABLES)
    gates = _FIRST[number & 1] + "".join(names[number >> at & 1] for at in range(1, length + 1))
    return gates + ("x" if (_bloch(length)[number, 2] < 0) != flipped else "")


@cache
def _heights(length: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct values of |z| for U|0> with so many T gates, and a sequence's number for
    each.
    """
    heights = abs(_bloch(length)[:, 2])
    _, numbers = np.unique(heights.round(13), return_index=True)
    return heights[numbers], numbers


@cache
def _bloch(length: int) -> np.ndarray:
    """Return U|0> for each sequence.

    Bit 0 of its number picks the first gates, and bit k syllable k.
    """
    if not length:
        return np.array([[1.0, 0, 0], [0, 1.0, 0]])
    return np.concatenate([_bloch(length - 1) @ rotation.T for rotation in _SYLLABLES.values()])
