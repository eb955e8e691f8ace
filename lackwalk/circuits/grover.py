"""Grover's search for a walk's marks, from the same gates as the walk."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from scipy import sparse

from lackwalk.circuits.construction import Block, Construction
from lackwalk.circuits.gates.ladder import negate
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import MINUS_ONE, ORACLE_CALL, Op, control_state, reflection
from lackwalk.circuits.gates.preparation import Preparation, uniform_superposition
from lackwalk.circuits.oracles.negation import Site, negating
from lackwalk.encodings import Encoding
from lackwalk.encodings.registers import FullIndex
from lackwalk.problems.grover import GroverSearch


class ItemEncoding(Encoding):
    """The register ``item`` has the item's number, and ``flag`` the ancillas of a user's oracle."""

    name, selector, is_control = "item", (), True
    search: GroverSearch

    def _register_widths(self) -> dict[str, int]:
        walk = self.search.walk
        needs = (marks.num_ancillas(n) for marks, n in zip(walk.marks, walk.sizes, strict=True))
        return {"item": self.search.width, "flag": max(needs)}

    def _index_register(self, side: int) -> FullIndex:
        return FullIndex(self.search, side, self.registers["item"])

    def _build_embedding(self) -> sparse.csr_array:
        return sparse.eye_array(2**self.num_qubits, self.search.dimension, format="csr")


class GroverConstruction(Construction):
    encoding: ItemEncoding
    honours_control = False

    @property
    def step_blocks(self) -> Sequence[Block]:
        return Block("oracle", self.oracle), Block("diffusion", self.diffusion)

    def start(self) -> list[Op]:
        return self._uniform.from_zero()

    def oracle(self) -> list[Op]:
        walk, registers, ops = self.encoding.search.walk, self.encoding.registers, []
        item, flags = registers["item"], registers.get("flag", ())
        for side, first in self.encoding.search.firsts.items():
            marks, width = walk.marks[side], (walk.sizes[side] - 1).bit_length()
            if marks.is_oracle:
                where, listed = control_state(first >> width, item[width:]), walk.listed_marks
                site = Site(item[:width], where, self.ancillas, flags, partial(listed, side))
                ops += [ORACLE_CALL, *negating(marks, site)]
            else:
                numbers = [first + mark for mark in walk.listed_marks(side)]
                ops += [ORACLE_CALL, *negate_strings(numbers, item, [], self.ancillas)]
        return ops

    def diffusion(self) -> list[Op]:
        sign = negate(self._uniform.initial_bits, self.ancillas)
        return [*reflection(self._uniform.from_initial_bits(), sign), MINUS_ONE]

    @property
    def _uniform(self) -> Preparation:
        return uniform_superposition(
            self.encoding.search.dimension, self.encoding.registers["item"]
        )
