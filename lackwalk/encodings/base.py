"""What every encoding provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import sparse

from lackwalk.encodings.registers import FullIndex, IndexRegister
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Outcome, Problem
from lackwalk.problems.distribution import Distribution, Marginal, MostlyAlike, Table

SIDE_QUBIT = 0


class Encoding(ABC):
    """A search laid out on qubits. Every register is little-endian.

    Attributes:
        name: What the encoding is called, such as ``"edge"``.
        num_qubits: The number of qubits in all of its registers.
        registers: The qubits of each register, by name. Empty registers are left out.
        selector: The lowest qubits, which say in which set the walker stands. None are needed
            for a single set.
        indices: For each set, the register that names the walker's vertex there.
        may_be_chosen: Whether ``auto`` considers it.
        lists_arcs: Whether its circuit has gates for each arc, and so is slow to build.
        barely_entangled: Whether a search's state is a matrix product state with short bonds.
        is_one_hot: Whether the walker is the one qubit that reads 1. Then there are no ``indices``.
        is_control: Whether it holds Grover's search, which only stands beside a walk.

    Example:
        >>> edge = encode(Search(6, 3, marked_x=[5]), "edge")
        >>> list(edge.registers), edge.num_qubits
        (['side', 'loop', 'index_x', 'index_y'], 7)
        >>> print(edge.decode("00 101 0"))
        x5
    """

    name: ClassVar[str]
    names_vertices: ClassVar[bool] = True
    may_be_chosen: ClassVar[bool] = True
    lists_arcs: ClassVar[bool] = False
    barely_entangled: ClassVar[bool] = False
    is_one_hot: ClassVar[bool] = False
    is_control: ClassVar[bool] = False
    selector: tuple[int, ...] = (SIDE_QUBIT,)

    def __init__(self, search: Problem) -> None:
        self.search = search
        self.registers: dict[str, tuple[int, ...]] = {}
        self.num_qubits = 0
        for name, width in {"side": len(self.selector), **self._register_widths()}.items():
            if width:
                self.registers[name] = tuple(range(self.num_qubits, self.num_qubits + width))
                self.num_qubits += width
        self.indices = tuple(map(self._index_register, range(len(search.sizes))))

    @classmethod
    def applies_to(cls, search: Problem) -> bool:
        """Return whether this encoding can hold a search on its kind of graph."""
        return True

    def rough_step_gates(self, ancillas: int) -> float:
        """Estimate a step's CX gates, with no gate built. 0 says that it is surely the cheapest."""
        return 0

    @property
    def is_quick_to_count(self) -> bool:
        """Whether ``cost`` can afford to count its gates only for comparison."""
        return True

    @property
    def calls_oracles(self) -> bool:
        """Whether its circuit uses the gates of a user's oracle, and not just its list of marks."""
        return True

    @property
    def calls_per_oracle(self) -> int:
        """How often one oracle block calls a user's oracle. A flag that it sets takes two calls."""
        return 1

    @property
    def reading(self) -> str:
        """How to read the measured bits, for someone who has only an exported file."""
        return (
            "side is 0 in X and 1 in Y; that side's index bits, lowest first, are the vertex; "
            "a side with none is unmarked"
        )

    @property
    def leaner(self) -> str:
        """What to try if these qubits are too many."""
        return "try a smaller graph"

    def _register_widths(self) -> Mapping[str, int]:
        """Return the registers after the selector, in order."""
        raise NotImplementedError

    def _index_register(self, side: int) -> IndexRegister:
        raise NotImplementedError

    @abstractmethod
    def _build_embedding(self) -> sparse.csr_array:
        """Return the matrix that takes a vector over the arcs to one over the qubits."""

    def class_embedding(self) -> sparse.csr_array | None:
        """Return the same for a vector over ``CLASS_ARCS``, if that is cheaper than listing the
        arcs.
        """
        return None

    @cached_property
    def embedding(self) -> sparse.csr_array:
        """The embedding as a matrix. Its transpose reads a qubit state back as arcs."""
        if self.num_qubits > 28 or self.search.dimension > 2**28:
            raise InputError("search", "too large to embed arc by arc")
        return self._build_embedding()

    def embed(self, state: np.ndarray) -> np.ndarray:
        """Return the qubit amplitudes of an arc state. What the encoding cannot hold is dropped."""
        return self.embedding @ state

    def arcs_of(self, state: np.ndarray) -> np.ndarray:
        """Return the amplitudes of the arcs in a state of the encoding's qubits."""
        return self.embedding.T @ state

    @cached_property
    def measured_qubits(self) -> tuple[int, ...]:
        """The qubits that name the vertex. Classical bit i reads the i-th of them."""
        return tuple(sorted(set(self.selector).union(*(index.qubits for index in self.indices))))

    def ancilla_qubits(self, width: int) -> list[int]:
        """Return the qubits that start and end in 0, in a circuit of this width."""
        own = (qubit for name in ("carry", "flag") for qubit in self.registers.get(name, ()))
        return [*own, *range(self.num_qubits, width)]

    @property
    def bit_layout(self) -> list[str]:
        """What each classical bit holds, from bit 0 (rightmost in Qiskit's strings) up."""
        names = {
            qubit: f"{name}[{place}]"
            for name, qubits in self.registers.items()
            for place, qubit in enumerate(qubits)
        }
        return [names[qubit] for qubit in self.measured_qubits]

    def decode(self, bits: int | str) -> Outcome | None:
        """Return the vertex that measured bits name, or None if they name no vertex."""
        width = len(self.measured_qubits)
        if isinstance(bits, str):
            digits = bits.replace(" ", "")
            if len(digits) != width or digits.strip("01"):
                raise InputError("bits", f"expected {width} binary digits, not {bits!r}")
            bits = int(digits, 2)
        if not 0 <= bits < 2**width:
            raise InputError("bits", f"{bits} does not fit in {width} bits")
        return self._vertex_at(bits)

    def _vertex_at(self, bits: int) -> Outcome | None:
        return self.outcome(*self.split(bits))

    def accepts(self, bits: int) -> bool:
        """Say whether a shot shows no error. Any ancillas' bits are its highest, and end in 0."""
        return bits >> len(self.measured_qubits) == 0

    def distribution(self, marginals: Sequence[Marginal]) -> Distribution:
        """Turn the probabilities of each index register's values into those of the vertices."""
        sets = [index.by_vertex(own) for index, own in zip(self.indices, marginals, strict=True)]
        return Distribution(self.search, sets, [not isinstance(i, FullIndex) for i in self.indices])

    def distribution_in(self, weights: np.ndarray) -> Distribution:
        """Do the same with the probability of every basis state."""
        sides = range(len(self.indices))
        return self.distribution([Table(self.marginal(weights, side)) for side in sides])

    def noise_alone(self, measured_bits: Sequence[int] | None = None) -> Distribution:
        """Return what is left when noise has taken all of the walk: uniformly random bits."""
        sizes = (2 ** len(index.qubits) for index in self.indices)
        shares = ({range(size): 0.5 ** len(self.selector) / size} for size in sizes)
        return self.distribution([MostlyAlike({}, own) for own in shares])

    def by_noise(self, outcome: Outcome) -> float:
        """Return how often noise alone gives an outcome."""
        side = self.search.set_names.index(outcome.set)
        return self.indices[side].values_for(outcome.index) / 2 ** len(self.naming_qubits(side))

    def split(self, bits: int) -> tuple[int, int]:
        """Return the set that measured bits name, and the value of its index register."""
        side = bits % 2 ** len(self.selector)
        return side, bits >> self._place(side) & 2 ** len(self.indices[side].qubits) - 1

    def bits_of(self, side: int, value: int) -> int:
        """Return measured bits that put the walker in a set, with ``value`` in its register."""
        return side | value << self._place(side)

    def _place(self, side: int) -> int:
        qubits = self.indices[side].qubits
        return self.measured_qubits.index(qubits[0]) if qubits else 0

    def outcome(self, side: int, value: int) -> Outcome | None:
        """Return what it means to find ``value`` in the index register of ``side``."""
        index = self.indices[side]
        if not index.holds(value):
            return None
        return self.search.outcome(side, index.vertex(value), value in index.marked_values)

    def marginal(self, weights: np.ndarray, side: int) -> np.ndarray:
        """Add up weights on the basis states by the value of one side's index register."""
        qubits = self.indices[side].qubits
        sides = 2 ** len(self.selector)
        below = 2 ** qubits[0] // sides if qubits else 1
        return weights.reshape(-1, 2 ** len(qubits), below, sides)[..., side].sum(axis=(0, 2))

    def naming_qubits(self, side: int) -> list[int]:
        """Return the selector, then the index register of one set."""
        return [*self.selector, *self.indices[side].qubits]

    @property
    def random_bits_success(self) -> float:
        """How often uniformly random bits decode to a marked vertex."""
        return sum(
            len(index.marked_values) / 2 ** (len(self.selector) + len(index.qubits))
            for index in self.indices
        )
