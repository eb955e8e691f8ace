"""The blocks of ``edge``, ``folded`` and ``reduced``."""

from __future__ import annotations

from lackwalk.circuits.bipartite.angles import loop_angle, rotate_by_side, side_angle
from lackwalk.circuits.construction import CoinedConstruction
from lackwalk.circuits.gates.branching import flip_where
from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.ops import (
    Bit,
    Op,
    heading,
    reflection,
    rotate,
    shortcut,
    sign_gate,
)
from lackwalk.circuits.gates.preparation import (
    Preparation,
    one_qubit,
    split_angle,
    uniform_superposition,
)
from lackwalk.encodings.base import SIDE_QUBIT
from lackwalk.encodings.product import LOOP_QUBIT, ProductEncoding
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.problems.search import SET_NAMES, SIDES, Search, X, Y


class ProductConstruction(CoinedConstruction):
    """Each side's coin reflects about a product state, so no preparation needs a control."""

    encoding: ProductEncoding

    @property
    def search(self) -> Search:
        return self.encoding.search

    def start(self) -> list[Op]:
        ops = rotate(SIDE_QUBIT, side_angle(self.search))
        angles = [loop_angle(self.search, side) for side in SIDES]
        ops += rotate_by_side(LOOP_QUBIT, SIDE_QUBIT, angles)
        return ops + self.uniform(X).from_zero() + self.uniform(Y).from_zero()

    def prepare(self) -> list[Op]:
        """Prepare, on each side, the loop's share and the uniform superposition of the
        other set.
        """
        ops = []
        for side in SIDES:
            here = [Bit(SIDE_QUBIT, side)]
            own = self.loop_share(side).from_zero(here) + self.uniform(1 - side).from_zero(here)
            ops += [heading(f"in {SET_NAMES[side]}"), *own] if own else []
        return ops

    def coin(self) -> list[Op]:
        # Order matters to the transpiler alone. A ladder merges with the oracle's last one on the
        # same register, and a reflection of the loop qubit by itself merges with the shift.
        order = sorted(SIDES, key=lambda side: not self.encoding.indices[1 - side].qubits)
        halves = [self.reflect(side) for side in SIDES]
        return [
            *shortcut(halves[X] + halves[Y], halves[order[0]] + halves[order[1]]),
            *sign_gate(self.control),
        ]

    def shift(self) -> list[Op]:
        return flip_where(SIDE_QUBIT, [*self.control, *self.on_edge], self.ancillas)

    @property
    def on_edge(self) -> list[Bit]:
        """The condition for an arc to be no loop. A graph without loops needs none."""
        return [Bit(LOOP_QUBIT, 0)] if self.search.has_loops else []

    def reflect(self, side: int) -> list[Op]:
        """Apply I - 2|s><s| on one side, by undoing the preparation, negating, and
        preparing again.
        """
        loop, uniform = self.loop_share(side), self.uniform(1 - side)
        here = Bit(SIDE_QUBIT, side)
        if len(uniform.initial_bits) == 1 and not self.control:
            # CCZ ends with two CX gates between its controls, which then merge with the shift.
            core = sign_gate([here, *loop.initial_bits, *uniform.initial_bits], keep_order=True)
        else:
            core = negate(
                [*self.control, here, *uniform.initial_bits, *loop.initial_bits], self.ancillas
            )
        return reflection(
            uniform.from_initial_bits() + loop.from_initial_bits(), core, f"{SET_NAMES[side]}: "
        )

    def loop_share(self, side: int) -> Preparation:
        """Return the loop's share of |s>. A loop of weight 0 holds no amplitude and needs
        no control.
        """
        if not self.search.weights[side]:
            return Preparation()
        return one_qubit(LOOP_QUBIT, loop_angle(self.search, side))

    def uniform(self, side: int) -> Preparation:
        """Return the uniform superposition of a set's vertices."""
        index = self.encoding.indices[side]
        if isinstance(index, FullIndex):
            return uniform_superposition(index.size, index.qubits)
        if isinstance(index, MarkedBit):
            return one_qubit(index.qubits[0], split_angle(index.size - index.count, index.count))
        return Preparation()
