"""The blocks of ``one-hot``, and its whole circuits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from weakref import WeakKeyDictionary

from lackwalk.circuits.construction import Block, Construction, UnrolledWalk
from lackwalk.circuits.gates.ops import ORACLE_CALL, Op, flip
from lackwalk.circuits.one_hot.itinerary import Itinerary
from lackwalk.circuits.one_hot.mixing import GateMaker, merged
from lackwalk.circuits.one_hot.moves import Move, gates_of
from lackwalk.encodings import Encoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.problems.coined import CoinedProblem

_ITINERARIES: WeakKeyDictionary[Encoding, Itinerary] = WeakKeyDictionary()


def itinerary_of(encoding: Encoding) -> Itinerary:
    """Return the one itinerary that all the circuits of a laid out walk share."""
    assert isinstance(encoding, OneHotEncoding)
    if encoding not in _ITINERARIES:
        _ITINERARIES[encoding] = Itinerary.of(encoding)
    return _ITINERARIES[encoding]


def measured_bits(encoding: Encoding, steps: int | None) -> list[int] | None:
    """Return the bits that a circuit measures, if it leaves out any. The others stay 0."""
    if not encoding.is_one_hot or steps is None:
        return None
    return itinerary_of(encoding).reached(steps)


class OneHotConstruction(Construction):
    """By itself, the block ``shift`` swaps qubits. A whole circuit only renames them."""

    honours_control = False

    @property
    def period(self) -> int:
        search = self.encoding.search
        return search.period if isinstance(search, CoinedProblem) else 1

    @cached_property
    def step_blocks(self) -> Sequence[Block]:
        blocks = {
            name: Block(name, partial(self._block, name, moves), changes=name != "shift")
            for name, moves in itinerary_of(self.encoding).blocks(self.step_in_period).items()
        }
        if "hop" not in blocks:
            return [*blocks.values()]
        return (
            [blocks["oracle"], blocks["hop"], blocks["oracle"]] if self._calls else [blocks["hop"]]
        )

    def start(self) -> list[Op]:
        first, (moves,), _ = itinerary_of(self.encoding).start
        return [flip(first), *self._block("start", lambda: moves), *self._start_calls]

    def unrolled(self) -> Callable[[int, bool], UnrolledWalk]:
        return self._whole

    def _whole(self, steps: int, measure: bool) -> UnrolledWalk:
        """A measured circuit has only the qubits that the walker can have reached."""
        first, runs, reached = itinerary_of(self.encoding).course(steps)
        kept = reached if measure else range(self.encoding.num_qubits)
        places = {qubit: place for place, qubit in enumerate(kept)}
        start, *later = (
            [Op(gate, tuple(places[q] for q in qubits)) for gate, qubits in self._as_gates(run)]
            for run in merged(map(gates_of, runs))
        )
        steps_gates = [[*self._calls, *step] for step in later]
        return UnrolledWalk(
            [flip(places[first]), *start, *self._start_calls], steps_gates, len(kept)
        )

    def _block(self, name: str, moves: Callable[[], list[Move]]) -> list[Op]:
        return [*self._calls * (name == "oracle"), *self._as_gates(*merged([gates_of(moves())]))]

    @property
    def _calls(self) -> list[Op]:
        return [ORACLE_CALL] * any(self.encoding.search.counts)

    @property
    def _start_calls(self) -> list[Op]:
        return self._calls * itinerary_of(self.encoding).walk.initial_state.oracle_calls

    @cached_property
    def _as_gates(self) -> GateMaker:
        return GateMaker()
