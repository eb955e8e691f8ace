"""What it takes to build the walk in an encoding."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import ClassVar, NamedTuple, cast

from qiskit.circuit.library import SwapGate

from lackwalk.circuits.gates.arithmetic import add_constant
from lackwalk.circuits.gates.branching import swap_where
from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.ops import ORACLE_CALL, Bit, Op, conjugate, control_state, sign_gate
from lackwalk.circuits.oracles.negation import Site, negating
from lackwalk.encodings.base import Encoding
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.problems.coined import as_coined

# Named runs of gates, in the order in which they act.
Runs = list[tuple[str, list[Op]]]


class Block(NamedTuple):
    """One block of a step. ``changes`` says whether it differs between the steps of a period."""

    name: str
    gates: Callable[[], list[Op]]
    changes: bool = False


class Closing(NamedTuple):
    """The end of a search. A measured circuit leaves out ``oracle``, which only changes phases."""

    before: Runs
    oracle: list[Op]
    after: Runs


class PairedSearch(NamedTuple):
    """A search of t >= 2 steps: ``opening``, t - 2 of the ``links``, and a closing.

    A *link* is the second half of one step and the first half of the next, and holds one shift.
    The links repeat in their order. Each has a closing, which ends the search in place of it.
    """

    opening: Runs
    links: dict[str, Runs]
    closings: list[Closing]


class CouplerTree(NamedTuple):
    """Couplers of a chip that join a cycle's position qubits to its coin, which is the root.

    Attributes:
        parents: The parent of each qubit of the walk, with parents before their children. The
            lowest bit of the position needs no coupler until the end, and is left out.
        layout: The chip's qubit for each qubit of the walk.
    """

    parents: dict[int, int]
    layout: list[int]


class FourierWalk(NamedTuple):
    """A walk that keeps its position in the Fourier basis, until ``transform`` takes it back.

    ``star`` has the coin's one qubit and then the position's, lowest first, if the shift only joins
    the first to each of the others. Such a shift can follow a ``CouplerTree``.
    """

    start: list[Op]
    shift: list[Op]
    transform: list[Op]
    star: Sequence[int] = ()


class RearrangedWalk(NamedTuple):
    """A walk of t >= 1 steps as ``opening``, t - 1 times ``link``, and ``closing``."""

    opening: Runs
    link: Runs
    closing: Closing


class UnrolledWalk(NamedTuple):
    """A walk whose every step has gates of its own, on so many qubits."""

    start: list[Op]
    steps: list[list[Op]]
    num_qubits: int


def oracle_ancilla_qubits(encoding: Encoding) -> range:
    """Return the qubits that the oracles of all the sets share."""
    needs = [
        # Where the register holds coordinates, the vertex's number needs room too.
        marks.num_ancillas(index.size) + (0 if index.holds_numbers else index.width(index.size))
        for marks, index in zip(encoding.search.marks, encoding.indices, strict=False)
        if marks.reads_number and encoding.calls_oracles and isinstance(index, FullIndex)
    ]
    return range(encoding.num_qubits, encoding.num_qubits + max(needs, default=0))


class Construction(ABC):
    """The gates of each block.

    After the encoding's qubits come the ancillas of a user's oracle, and then the walk's own.
    With ``few_swaps``, a construction that has the choice takes gates that are quicker to route
    on a device, even if they are slower to simulate. The oracle, the coin and the shift act only
    where the conditions ``control`` hold. If the coin changes from step to step, they are those of
    the step with the number ``step_in_period``.

    Attributes:
        honours_control: False for a construction that cannot build its blocks under ``control``.
    """

    honours_control: ClassVar[bool] = True

    def __init__(
        self,
        encoding: Encoding,
        ancillas: Ancillas,
        few_swaps: bool = False,
        control: Sequence[Bit] = (),
        step_in_period: int = 0,
    ) -> None:
        self.step_in_period = step_in_period
        self.encoding, self.few_swaps, self.control = encoding, few_swaps, control
        self.oracle_ancillas, self.ancillas = oracle_ancilla_qubits(encoding), ancillas

    @property
    @abstractmethod
    def step_blocks(self) -> Sequence[Block]:
        """The blocks of a step, in the order in which they act."""

    @property
    def period(self) -> int:
        """After how many steps the blocks repeat."""
        return 1

    @property
    def may_skip_first_coin_and_last_oracle(self) -> bool:
        return False

    @abstractmethod
    def start(self) -> list[Op]: ...

    def prepare(self) -> list[Op] | None:
        """Return the gates that take the coin's qubits from 0 to |s_u>, if the walk has a coin."""
        return None

    def oracle(self) -> list[Op]:
        return [op for ops in self.set_oracles for op in ops]

    def paired(self, ancillas: Ancillas) -> PairedSearch | None:
        """Return the search with two steps to an oracle call, if this encoding allows it."""
        return None

    def rearranged(self) -> RearrangedWalk | None:
        """Return the walk with gates merged across its steps, if that saves any."""
        return None

    def unrolled(self) -> Callable[[int, bool], UnrolledWalk] | None:
        """Return what builds a walk of some steps, measured or not, if no two steps are alike."""
        return None

    def shared_steps(self) -> list[Runs] | None:
        """Return the steps of a ramp, if they share their gates as ``any_graph.ramp`` tells."""
        return None

    def coin_with_oracle(self) -> list[Op] | None:
        """Return the oracle and the coin together, if that takes fewer gates than the two apart."""
        return None

    def swaps(self, one: Sequence[int], other: Sequence[int]) -> list[Op]:
        """Swap two registers, where ``control`` holds."""
        pairs = zip(one, other, strict=True)
        if not self.control:
            return [Op(SwapGate(), pair) for pair in pairs]
        return swap_where(pairs, self.control, self.ancillas)

    def in_fourier_basis(self, tree: CouplerTree | None = None) -> FourierWalk | None:
        """Return the walk in a basis that makes its shift diagonal, if it can stay in one."""
        return None

    @cached_property
    def set_oracles(self) -> list[list[Op]]:
        """For each set, the gates that negate the arcs which leave its marks."""
        return [
            self.negate_marks(
                side, [*self.control, *control_state(side, self.encoding.selector)], self.ancillas
            )
            for side in range(len(self.encoding.indices))
        ]

    def negate_marks(self, side: int, where: Sequence[Bit], ancillas: Ancillas) -> list[Op]:
        """Call a set's oracle once, to negate its marks where the conditions hold."""
        index, marks = self.encoding.indices[side], self.encoding.search.marks[side]
        if not index.count and not (marks.is_oracle and isinstance(index, FullIndex)):
            return []
        if isinstance(index, MarkedBit):
            return [ORACLE_CALL, *sign_gate([*where, Bit(index.qubits[0])])]
        qubits = cast(FullIndex, index).used_qubits
        if index.count == index.size and not marks.is_oracle:
            return [ORACLE_CALL, *sign_gate(where)]
        if marks.reads_number and not index.holds_numbers:
            return [ORACLE_CALL, *self._negate_by_number(cast(FullIndex, index), where, ancillas)]
        site = Site(qubits, where, ancillas, self.oracle_ancillas, lambda: index.marked_values)
        return [ORACLE_CALL, *negating(marks, site)]

    def _negate_by_number(
        self, index: FullIndex, where: Sequence[Bit], ancillas: Ancillas
    ) -> list[Op]:
        """A user's oracle takes the vertex's number, so work that out from the register."""
        oracle, width = self.encoding.search.marks[index.side], index.width(index.size)
        number, oracle_ancillas = self.oracle_ancillas[:width], self.oracle_ancillas[width:]
        numbering = [
            op
            for qubit, value in index.place_values().items()
            for op in add_constant(number, value, [Bit(qubit)], ancillas)
        ]
        site = Site(number, where, ancillas, oracle_ancillas, partial(oracle.listed, index.size))
        return conjugate(numbering, negating(oracle, site))


class CoinedConstruction(Construction):
    """A step is the oracle, the coin and the shift."""

    @abstractmethod
    def coin(self) -> list[Op]: ...

    @abstractmethod
    def shift(self) -> list[Op]: ...

    @property
    def step_blocks(self) -> Sequence[Block]:
        coin = Block("coin", self.coin, changes=True)
        return Block("oracle", self.oracle), coin, Block("shift", self.shift)

    @property
    def may_skip_first_coin_and_last_oracle(self) -> bool:
        return as_coined(self.encoding.search).parts.may_skip_first_coin_and_last_oracle
