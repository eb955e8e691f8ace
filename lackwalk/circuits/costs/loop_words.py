"""The rotation of ``loop`` as a *word*: a short product of the gates H, S, T and X.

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

from lackwalk.circuits.costs.counting import is_arbitrary
from lackwalk.circuits.gates.multiplex import diagonal
from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.circuits.walk import CONSTRUCTIONS
from lackwalk.encodings import Encoding
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.exact import success_probability

_MOST_T_IN_A_WORD = 19
_ROOT = 0.5**0.5
# What H T and S H T do to a Bloch vector. Every Clifford+T gate is a product of these, between
# two Clifford gates or after one T (Matsumoto and Amano, arXiv:0806.3834).
_SYLLABLES = {
    "th": np.array([[0, 0, 1], [-_ROOT, -_ROOT, 0], [_ROOT, -_ROOT, 0]]),
    "ths": np.array([[_ROOT, _ROOT, 0], [0, 0, 1], [_ROOT, -_ROOT, 0]]),
}
_FIRST = ("h", "hs")


class Word(NamedTuple):
    """Gates h, s, t and x in the order in which they act, and |<1|U|0>|^2."""

    gates: str
    share: float

    def circuit(self) -> QuantumCircuit:
        circuit = QuantumCircuit(1)
        for name in self.gates:
            getattr(circuit, name)(0)
        return circuit


@dataclass(frozen=True)
class LoopWords:
    """The words with the fewest T gates that move a search's success by at most ``tolerance``."""

    layout: Encoding
    steps: int
    tolerance: float

    @cached_property
    def words(self) -> dict[float, Word]:
        """By the angle that it replaces. An angle with no word is an ordinary rotation."""
        words: dict[float, Word] = {}
        for done, angle in enumerate(angles := sorted(set(self._loops.values())), 1):
            near = (
                word
                for word in _nearest_words(float(np.sin(angle / 2) ** 2))
                if self._drift({**words, angle: word}) <= self.tolerance * done / len(angles)
            )
            if word := next(near, None):
                words[angle] = word
        return words

    def word_for(self, op: Op) -> Word | None:
        """The word that replaces a gate of any block but the start, or that word's inverse."""
        if op.gate.name != "ry" or op.qubits != self.layout.registers.get("loop"):
            return None
        return self.words.get(abs(op.gate.params[0]))

    @property
    def drift(self) -> float:
        """How far the words move the success."""
        return self._drift(self.words)

    def start(self) -> list[Op]:
        """The start for the words' own weights, with the loops turned to the words' phases."""
        layout = type(self.layout)(self._reweighted(self.words))
        phases = np.zeros((2, len(layout.indices)))
        for dial, angle in self._loops.items():
            if word := self.words.get(angle):
                zero, one = Statevector(word.circuit()).data
                phases[1, dial if len(self._loops) > 1 else slice(None)] = np.angle(one / zero)
        turned = diagonal(phases.ravel().tolist(), [*layout.selector, *layout.registers["loop"]])
        return CONSTRUCTIONS[type(layout)](layout, ()).start() + turned

    def _reweighted(self, words: dict[float, Word]) -> Problem:
        """The search whose loops have these words' shares."""
        search = self.layout.search
        dials = list(search.dials.values())
        for dial, angle in self._loops.items():
            if word := words.get(angle):
                dials[dial] *= word.share / (1 - word.share) / np.tan(angle / 2) ** 2
        return search.with_dials(*dials)

    @cached_property
    def _loops(self) -> dict[int, float]:
        """The angle of each dial that is one plain rotation of ``loop``, and no Clifford+T gate."""
        search = self.layout.search
        if "loop" not in self.layout.registers:
            return {}
        if not isinstance(search, GraphSearch):
            pairs = zip(search.sizes[::-1], search.dials.values(), strict=True)
        elif isinstance(search.weights, tuple):
            return {}
        else:
            pairs = zip([int(search.graph.degrees()[0])], [search.weights], strict=True)
        angles = enumerate(split_angle(degree, weight) for degree, weight in pairs)
        return {dial: angle for dial, angle in angles if is_arbitrary(angle)}

    def _drift(self, words: dict[float, Word]) -> float:
        if not words:
            return 0.0
        return abs(success_probability(self._reweighted(words), self.steps) - self._exact)

    @cached_property
    def _exact(self) -> float:
        return success_probability(self.layout.search, self.steps)


def _nearest_words(share: float) -> Iterator[Word]:
    """For 0, 1, 2, ... T gates, the words with the nearest shares. None is off by half."""
    for length in range(_MOST_T_IN_A_WORD + 1):
        heights, numbers = _heights(length)
        at = int(np.searchsorted(heights, abs(1 - 2 * share)))
        for place in range(max(0, at - 1), min(at + 1, len(heights))):
            flipped, number = share > 0.5, int(numbers[place])
            found = (1 + heights[place] * (1 if flipped else -1)) / 2
            if abs(found - share) < min(share, 1 - share) / 2:
                yield Word(_spelt(number, length, flipped), float(found))


def _spelt(number: int, length: int, flipped: bool) -> str:
    names = list(_SYLLABLES)
    gates = _FIRST[number & 1] + "".join(names[number >> at & 1] for at in range(1, length + 1))
    return gates + "x" * bool((_bloch(length)[number, 2] < 0) != flipped)


@cache
def _heights(length: int) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values of |z| for U|0> with so many T gates, and a word's number for each."""
    heights = abs(_bloch(length)[:, 2])
    _, numbers = np.unique(heights.round(13), return_index=True)
    return heights[numbers], numbers


@cache
def _bloch(length: int) -> np.ndarray:
    """U|0> for each word. Bit 0 of its number picks the first gates, and bit k syllable k."""
    if not length:
        return np.array([[1.0, 0, 0], [0, 1.0, 0]])
    return np.concatenate([_bloch(length - 1) @ turn.T for turn in _SYLLABLES.values()])
