"""The blocks of ``pair``."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit.circuit.library import RCCXGate, SdgGate, XGate

from lackwalk.circuits.bipartite.angles import loop_angle, rotate_by_side, side_angle
from lackwalk.circuits.construction import CoinedConstruction
from lackwalk.circuits.gates.ladder import conjoin, negate
from lackwalk.circuits.gates.ops import (
    Bit,
    Op,
    conjugate,
    control_state,
    controlled,
    flip,
    reflection,
    rotate,
    shortcut,
    sign_gate,
)
from lackwalk.circuits.gates.preparation import uniform_superposition
from lackwalk.encodings.base import SIDE_QUBIT
from lackwalk.encodings.pair import PairEncoding
from lackwalk.problems.search import SIDES, Search


class PairConstruction(CoinedConstruction):
    """One reflection serves every vertex, because |s_u> is prepared from u by structure."""

    encoding: PairEncoding

    @property
    def search(self) -> Search:
        return self.encoding.search

    def start(self) -> list[Op]:
        _, *index = self._vertex
        spread = self._spread(index, self.search.sizes, [])
        return rotate(SIDE_QUBIT, side_angle(self.search)) + spread + self._prepare_neighbours()

    def prepare(self) -> list[Op]:
        return self._prepare_neighbours()

    def coin(self) -> list[Op]:
        core = negate([*self.control, *control_state(0, self._neighbour)], self.ancillas)
        return [*reflection(self._prepare_neighbours(), core), *sign_gate(self.control)]

    def shift(self) -> list[Op]:
        return self.swaps(self._vertex, self._neighbour)

    @property
    def _vertex(self) -> range:
        return range(self.encoding.num_qubits // 2)

    @property
    def _neighbour(self) -> range:
        return range(self.encoding.num_qubits // 2, self.encoding.num_qubits)

    @property
    def _common_bits(self) -> int:
        """How many low bits are |+> in the uniform superposition of either set."""
        both = self.search.n1 | self.search.n2
        return (both & -both).bit_length() - 1

    def _prepare_neighbours(self) -> list[Op]:
        """Take |u>|0> to |u>|s_u>. The neighbour's side bit first says whether the arc is
        the loop.
        """
        (_, *index), (on_loop, *far_index) = self._vertex, self._neighbour
        far_sizes = self.search.sizes[::-1]
        name_side = flip(on_loop, Bit(SIDE_QUBIT, 0))
        if not any(self.search.weights):
            return [*self._spread(far_index, far_sizes, []), name_side]
        ops = rotate_by_side(on_loop, SIDE_QUBIT, [loop_angle(self.search, s) for s in SIDES])
        wires = list(zip(index, far_index, strict=True))
        for source, copy in wires[self._common_bits :]:
            gates = [Op(RCCXGate(), (on_loop, source, copy)), Op(SdgGate(), (copy,))]
            ops += shortcut([controlled(XGate(), copy, [Bit(on_loop), Bit(source)])], gates)
        ops += self._spread(far_index, far_sizes, [Bit(on_loop, 0)])
        # X leaves |+> alone, so these copies need no control on the loop.
        ops += [flip(copy, Bit(source)) for source, copy in wires[: self._common_bits]]
        return [*ops, name_side]

    def _spread(self, qubits: Sequence[int], sizes: Sequence[int], where: list[Bit]) -> list[Op]:
        """Take |0> to |+n> where the conditions hold, with n = sizes[side]."""
        if sizes[0] == sizes[1]:
            return uniform_superposition(sizes[0], qubits).from_zero(where)
        low = self._common_bits
        ops = uniform_superposition(2**low, qubits[:low]).from_zero(where)
        for side in SIDES:
            rest = uniform_superposition(sizes[side] >> low, qubits[low:])
            conditions = [*where, Bit(SIDE_QUBIT, side)]
            if self.ancillas and len(rest.rotations) > 1:
                ladder, flag = conjoin(conditions, self.ancillas[:1], down_to=1)
                ops += conjugate(ladder, rest.from_zero(flag))
            else:
                ops += rest.from_zero(conditions)
        return ops
