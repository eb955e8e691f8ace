"""The blocks of ``edge``, ``folded`` and ``reduced``."""

from __future__ import annotations

from lackwalk.circuits.construction import Construction, Parts
from lackwalk.circuits.ladder import negate, negation_cost
from lackwalk.circuits.marks import as_string, negate_strings
from lackwalk.circuits.ops import MINUS_ONE, Bit, Op, flip, reflection, rotate, sign_gate, undo
from lackwalk.circuits.preparation import (
    Preparation,
    even_superposition,
    loop_angle,
    one_qubit,
    rotate_by_side,
    side_angle,
    split_angle,
)
from lackwalk.encodings.base import SIDE_QUBIT
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.search import SIDES, X, Y

_LOOP_QUBIT = 1

# A decoy among k > 1 marks adds about this many CX gates, plus k, to the oracle's branches.
_BRANCHING_COST = 10


class ProductConstruction(Construction):
    """Each side's coin reflects about a product state, so no preparation needs a control."""

    def start(self) -> list[Op]:
        ops = rotate(SIDE_QUBIT, side_angle(self.search))
        angles = [loop_angle(self.search, side) for side in SIDES]
        ops += rotate_by_side(_LOOP_QUBIT, SIDE_QUBIT, angles)
        return ops + self._even(X).from_zero() + self._even(Y).from_zero()

    def coin(self) -> list[Op]:
        return self._coin(SIDES)

    def shift(self) -> list[Op]:
        return [flip(SIDE_QUBIT, Bit(_LOOP_QUBIT, 0) if any(self.search.weights) else None)]

    def shared_step(self) -> Parts | None:
        """Let the oracle of a set do the coin's negation on the same index register.

        The oracle reads that register on its own side, and the coin reflects it on the other.
        So the oracle is given one more string to negate, a decoy on the other side, and the coin
        steers the state that it reflects about onto the decoy and back. The oracle stays a
        closed diagonal, and nothing outside it depends on which vertices are marked.
        """
        shared = [side for side in SIDES if self._sharing_pays(side)]
        if not shared:
            return None
        parts: Parts = []
        for side in SIDES:
            if side in shared:
                loop, even = self._loop(1 - side), self._even(side)
                prepare = loop.from_home() + even.steered(Bit(SIDE_QUBIT, 1 - side))
                oracle = self._oracle_with_decoy(side)
                parts += [("unprepare", undo(prepare)), ("oracle", oracle), ("prepare", prepare)]
            elif self.search.counts[side]:
                parts.append(("oracle", self._negate_marks(side)))
        remaining = tuple(side for side in SIDES if 1 - side not in shared)
        return [*parts, ("coin", self._coin(remaining)), ("shift", self.shift())]

    def _coin(self, sides: tuple[int, ...]) -> list[Op]:
        # Order matters to the transpiler alone. A ladder merges with the oracle's last one on the
        # same register, and a reflection of the loop qubit by itself merges with the shift.
        order = sorted(sides, key=lambda side: not self.encoding.indices[1 - side].qubits)
        return [*(op for side in order for op in self._reflect(side)), MINUS_ONE]

    def _reflect(self, side: int) -> list[Op]:
        """I - 2|s><s| on one side: unprepare, negate, prepare."""
        loop, even = self._loop(side), self._even(1 - side)
        here = Bit(SIDE_QUBIT, side)
        if len(even.home) == 1:
            # CCZ ends with two CX gates between its controls, which then merge with the shift.
            core = sign_gate([here, *loop.home, *even.home], keep_order=True)
        else:
            core = negate([here, *even.home, *loop.home], self.work)
        return reflection(even.from_home() + loop.from_home(), core)

    def _loop(self, side: int) -> Preparation:
        """The loop's share of |s>. A loop of weight 0 holds no amplitude and needs no control."""
        if not self.search.weights[side]:
            return Preparation()
        return one_qubit(_LOOP_QUBIT, loop_angle(self.search, side))

    def _even(self, side: int) -> Preparation:
        """The even superposition of a set's vertices."""
        index = self.encoding.indices[side]
        if isinstance(index, FullIndex):
            return even_superposition(index.size, index.qubits)
        if isinstance(index, MarkedBit):
            return one_qubit(index.qubits[0], split_angle(index.size - index.count, index.count))
        return Preparation()

    def _oracle_with_decoy(self, side: int) -> list[Op]:
        decoy = [Bit(SIDE_QUBIT, 1 - side), *self._loop(1 - side).home, *self._even(side).home]
        strings = {string | side << SIDE_QUBIT for string in self._strings(side)}
        if self.search.weights[1 - side]:
            strings |= {string | 1 << _LOOP_QUBIT for string in strings}
        qubits = [bit.qubit for bit in decoy]
        return negate_strings(strings | {as_string(decoy)}, qubits, [], self.work)

    def _sharing_pays(self, side: int) -> bool:
        """Judged from the sizes and the number of marks alone, for marks far from the decoy."""
        index = self.encoding.indices[side]
        listed = isinstance(index, FullIndex) and isinstance(self.search.marks[side], tuple)
        if not listed or not 0 < index.count < index.size:
            return False
        width = len(index.qubits)
        saved = negation_cost(width + 1)
        if not self.search.weights[1 - side]:
            saved += negation_cost(width + 1) - negation_cost(width)
        steering = sum(2 if turn.controls else 1 for turn in self._even(side).turns)
        branching = _BRANCHING_COST + index.count if index.count > 1 else 0
        return saved > 2 * steering + 2 * width + branching
