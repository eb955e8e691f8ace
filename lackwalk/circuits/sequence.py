"""A whole search as a few gates that repeat, so that nothing has to unroll it to count it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, cycle, islice
from typing import Any

from lackwalk.circuits.gates.ops import BlockGate


@dataclass(frozen=True)
class GateSequence:
    """``head``, then ``length`` gates that cycle through ``links``, then ``tail``.

    The first gate is the start, and each later one takes the walk one shift further.
    """

    head: Sequence[BlockGate]
    links: Sequence[BlockGate] = ()
    length: int = 0
    tail: Sequence[BlockGate] = ()

    def __iter__(self) -> Iterator[BlockGate]:
        return chain(self.head, islice(cycle(self.links), self.length), self.tail)

    def uses(self) -> list[tuple[BlockGate, int]]:
        """Return each gate that occurs, with the number of times."""
        repeated = [
            (link, len(range(place, self.length, len(self.links))))
            for place, link in enumerate(self.links[: self.length])
        ]
        return [*((gate, 1) for gate in self.head), *repeated, *((gate, 1) for gate in self.tail)]

    def total(self, size: Callable[[BlockGate], Any]) -> Any:
        """Return the sum of ``size`` over the whole search."""
        return sum(times * size(gate) for gate, times in self.uses())
