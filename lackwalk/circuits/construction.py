"""What it takes to build the walk in an encoding."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import cast

from lackwalk.circuits.ladder import Work
from lackwalk.circuits.marks import negate_strings
from lackwalk.circuits.ops import Bit, Op, sign_gate
from lackwalk.circuits.user_oracle import Oracle
from lackwalk.encodings.base import SIDE_QUBIT, Encoding
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.search import SIDES, Search

Parts = list[tuple[str, list[Op]]]


class Construction(ABC):
    """The gates of each block, on the encoding's qubits and the ``work`` qubits after them."""

    def __init__(self, encoding: Encoding, work: Work) -> None:
        self.encoding = encoding
        self.search = cast(Search, encoding.search)
        self.work = work

    @abstractmethod
    def start(self) -> list[Op]: ...

    @abstractmethod
    def coin(self) -> list[Op]: ...

    @abstractmethod
    def shift(self) -> list[Op]: ...

    def oracle(self) -> list[Op]:
        return [op for side in SIDES for op in self._negate_marks(side)]

    def shared_step(self) -> Parts | None:
        """A step in which the coin uses the oracle's ladder, if that saves gates."""
        return None

    def _negate_marks(self, side: int) -> list[Op]:
        index, marks = self.encoding.indices[side], self.search.marks[side]
        here = Bit(SIDE_QUBIT, side)
        if isinstance(index, MarkedBit):
            return sign_gate([here, Bit(index.qubits[0])])
        if not isinstance(index, FullIndex):
            return []
        # In ``pair``, the smaller set leaves the top of the register at 0.
        qubits = index.qubits[: index.width(index.size)]
        if isinstance(marks, Oracle):
            return marks.controlled(here, qubits, self.work)
        if index.count == index.size:
            return sign_gate([here])
        return negate_strings(self._strings(side), qubits, [here], self.work)

    def _strings(self, side: int) -> list[int]:
        """The marks of a set, as strings over all the qubits."""
        qubits = self.encoding.indices[side].qubits
        return [mark << qubits[0] for mark in self.search.marked(side)]
