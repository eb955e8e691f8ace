"""The blocks of a walk as named Qiskit gates, and the whole search."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from lackwalk.circuits.any_graph.direction_encoding import DirectionConstruction
from lackwalk.circuits.any_graph.pair_encoding import GraphPairConstruction
from lackwalk.circuits.bipartite.pair_encoding import PairConstruction
from lackwalk.circuits.bipartite.two_steps import TwoStepConstruction
from lackwalk.circuits.construction import Construction, Parts, oracle_ancilla_qubits
from lackwalk.circuits.gates.feed_forward import place_with_feed_forward
from lackwalk.circuits.gates.ladder import LadderShape, ShapedAncillas
from lackwalk.circuits.gates.ops import MAX_STEPS, Bit, BlockGate, Op, place, taking_shortcuts
from lackwalk.circuits.sequence import GateSequence
from lackwalk.circuits.standard import cx_count, highest_exact_level
from lackwalk.encodings import Encoding, encode
from lackwalk.encodings.any_graph import DirectionEncoding, GraphPairEncoding
from lackwalk.encodings.pair import PairEncoding
from lackwalk.encodings.product import EdgeEncoding, FoldedEncoding, ReducedEncoding
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import Tabular, counted
from lackwalk.problems.arcs import BLOCKS
from lackwalk.problems.base import Problem
from lackwalk.reference.peak import steps_or_peak

CONSTRUCTIONS: dict[type[Encoding], type[Construction]] = {
    PairEncoding: PairConstruction,
    EdgeEncoding: TwoStepConstruction,
    FoldedEncoding: TwoStepConstruction,
    ReducedEncoding: TwoStepConstruction,
    DirectionEncoding: DirectionConstruction,
    GraphPairEncoding: GraphPairConstruction,
}

OUTCOME = "outcome"
ALL_USEFUL_ANCILLAS = 64
_ANCILLAS_TO_PAIR = 3  # Two for a link's ladder, and one for the oracle that runs inside it.


class Walk(Tabular):
    """A search compiled to Qiskit gates.

    Every gate acts on all ``num_qubits`` qubits, in the order of ``empty_circuit()``: first the
    encoding's registers, and then the ancillas, which start and end in 0. Each has the right global
    phase. ``inverse()`` and ``power()`` need no matrix, and ``control()`` of the oracle, the coin,
    the shift or the step controls only the gates that need it.

    Args:
        search: The problem.
        encoding: ``auto``, ``pair``, ``edge``, ``folded``, or ``reduced`` (a model of the success
            probability, which names no vertex). For a ``GraphSearch`` it is ``auto``, ``direction``
            or ``pair``.
        ancillas: The most ancillas to add. They make the multi-controlled gates cheaper.
        share_ladder: Build whole searches the short way. In ``edge``, ``folded`` and ``reduced``,
            two steps then share one oracle call, and a walk with no marks may stay in the Fourier
            basis. With False, a search is ``start`` and then ``step`` after ``step``.

    Attributes:
        start: The gate that takes all qubits from 0 to the initial state.
        oracle: Q, which negates the arcs that leave a marked vertex, or only its loop.
        coin: C, which mixes the arcs that leave each vertex.
        shift: S, which moves the walker along its arc.
        step: U = S C Q.
        encoding: The :class:`~lackwalk.encodings.Encoding`.
        num_qubits: The number of qubits, with the ancillas that are used.

    Example:
        >>> walk = Walk(Search(8, 8, marked_x=[5]))
        >>> circuit = walk.empty_circuit()
        >>> for gate in (walk.start, walk.step.power(3)):
        ...     _ = circuit.append(gate, circuit.qubits)
        >>> circuit.num_qubits, walk.step.control(1).num_qubits
        (5, 6)
    """

    def __init__(
        self,
        search: Problem,
        *,
        encoding: str = "auto",
        ancillas: int = 0,
        share_ladder: bool = True,
    ) -> None:
        self._build(encode(search, encoding), ancillas, share_ladder)

    @classmethod
    def encoded(
        cls,
        encoding: Encoding,
        ancillas: int = 0,
        share_ladder: bool = True,
        *,
        shape: LadderShape | None = None,
        few_swaps: bool = False,
    ) -> Walk:
        """Return the walk of a search that is already laid out on qubits.

        With a ``shape``, Toffoli ladders take more ancillas, but fit a device with few couplers.
        ``few_swaps`` chooses the shift that suits such a device, where there is a choice.
        """
        walk = cls.__new__(cls)
        walk._build(encoding, ancillas, share_ladder, shape, few_swaps)
        return walk

    def _build(
        self,
        encoding: Encoding,
        ancillas: int,
        share_ladder: bool,
        shape: LadderShape | None = None,
        few_swaps: bool = False,
    ) -> None:
        self.search, self.encoding, self.shape = encoding.search, encoding, shape
        data = oracle_ancilla_qubits(encoding).stop
        ladder_qubits = range(data, data + min(inputs.whole_number("ancillas", ancillas), 1000))
        build = CONSTRUCTIONS[type(encoding)](
            encoding, ShapedAncillas(ladder_qubits, shape) if shape else ladder_qubits, few_swaps
        )
        start, self._prepare = build.start(), build.prepare()
        unmerged = [("oracle", build.oracle()), ("coin", build.coin()), ("shift", build.shift())]
        width = max(data, _width([("start", start), *unmerged]))
        # Pairing widens a circuit by no more than it must, as each qubit doubles a simulation.
        paired = (
            build.paired(ladder_qubits[: max(width - data, _ANCILLAS_TO_PAIR)])
            if share_ladder
            else None
        )
        self.num_qubits = max([width, *map(_width, paired.links.values() if paired else ())])
        self.is_paired = paired is not None
        self._is_unmerged = not (share_ladder and self.search.has_short_ends)

        self.start = BlockGate("start", self.num_qubits, start)
        self.oracle, self.coin, self.shift = (
            BlockGate(
                name,
                self.num_qubits,
                ops,
                partial(_under_control, encoding, range(data, self.num_qubits), name),
            )
            for name, ops in unmerged
        )
        self.step = self._joined("step", [self.oracle, self.coin, self.shift])
        self._fourier: dict[str, BlockGate] = {}
        if share_ladder and (diagonal := build.in_fourier_basis()):
            coin, shift, back = (
                self.coin,
                BlockGate("fourier_shift", self.num_qubits, diagonal.shift),
                BlockGate("inverse_qft", self.num_qubits, diagonal.transform),
            )
            gates = (
                BlockGate("fourier_start", self.num_qubits, diagonal.start),
                self._joined("fourier_step", [coin, shift]),
                self._joined("closing", [coin, shift, back]),
            )
            self._fourier = {gate.name: gate for gate in gates}
        # The first coin does nothing. The last oracle changes no probability of an arc, so each
        # ending comes in two forms, of which the second is for a measured circuit.
        self._only_step = self._endings("opening", [self.oracle, self.shift])
        if paired is None:
            self._opening, self._links = self._only_step[0], [self.step]
            self._closings = [self._endings("closing", [self.oracle, self.coin, self.shift])]
            return
        self._opening = self._joined("opening", self._blocks(paired.opening))
        self._links = [
            self._joined(name, self._blocks(link)) for name, link in paired.links.items()
        ]
        self._closings = [self._endings("closing", self._blocks(end)) for end in paired.closings]

    def _blocks(self, parts: Parts) -> list[BlockGate]:
        return [BlockGate(name, self.num_qubits, ops) for name, ops in parts if ops]

    def _joined(self, name: str, blocks: Sequence[BlockGate]) -> BlockGate:
        return BlockGate.joining(name, self.num_qubits, blocks)

    def _endings(self, name: str, blocks: Sequence[BlockGate]) -> tuple[BlockGate, BlockGate]:
        measured = [block for block in blocks if block.name != "oracle"]
        return self._joined(name, blocks), self._joined(name, measured)

    def block(self, name: str) -> BlockGate:
        """Return one of the five gates by name, or a further part of the walk.

        ``prepare`` makes the coin state at whichever vertex the walker stands, from 0 in the coin's
        qubits. A walk whose steps are paired also has ``paired_x`` and ``paired_y``, and one that
        can stay in the Fourier basis has ``fourier_start`` and ``fourier_step``.
        """
        parts = {link.name: link for link in self._links if self.is_paired}
        parts |= {name: gate for name, gate in self._fourier.items() if name != "closing"}
        name = inputs.choice("block", name, ["prepare", *BLOCKS, *sorted(parts)])
        if name == "prepare":
            return BlockGate(name, self.num_qubits, self._prepare)
        return parts[name] if name in parts else getattr(self, name)

    @cached_property
    def exact_level(self) -> int:
        """The highest optimisation level at which Qiskit's transpiler keeps every rotation."""
        return highest_exact_level([self.start, self.step, *self._fourier.values()])

    def uses_fourier_basis(self, steps: int) -> bool:
        """Say whether a circuit of so many steps stays in the Fourier basis, to save CX gates."""
        return bool(self._fourier) and steps > 0 and steps * self._saving[0] > self._saving[1]

    @cached_property
    def _saving(self) -> tuple[int, int]:
        """The CX gates that the Fourier basis saves in a step, and those of the way back."""
        _, shift, back = (op.gate for op in self._fourier["closing"].ops)
        return cx_count(self.shift) - cx_count(shift), cx_count(back)

    def sequence(self, steps: int, measure: bool = True, like: int | None = None) -> GateSequence:
        """Return the gates of a whole search.

        With ``measure``, the final state is right but for the arcs' signs. ``like`` asks for the
        construction that a search of that many steps would have.
        """
        if steps and self.uses_fourier_basis(steps if like is None else like):
            start, step, closing = self._fourier.values()
            return GateSequence([start], [step], steps - 1, [closing])
        if self._is_unmerged or not steps:
            return GateSequence([self.start], [self.step], steps)
        if steps == 1:
            return GateSequence([self.start, self._only_step[bool(measure)]])
        closing = self._closings[(steps - 2) % len(self._links)][bool(measure)]
        return GateSequence([self.start, self._opening], self._links, steps - 2, [closing])

    def empty_circuit(self) -> QuantumCircuit:
        """Return a circuit with the walk's quantum registers and no gate."""
        widths = {name: len(qubits) for name, qubits in self.encoding.registers.items()}
        widths["work"] = self.num_qubits - self.encoding.num_qubits
        return QuantumCircuit(*(QuantumRegister(n, name) for name, n in widths.items() if n))

    def circuit(
        self, steps: int, *, measure: bool = True, feed_forward: bool = False
    ) -> QuantumCircuit:
        """Return the start and ``steps`` steps. See :func:`search_circuit`."""
        steps = inputs.whole_number("steps", steps, high=MAX_STEPS)
        circuit = self.empty_circuit()
        circuit.name = "lackwalk_search"
        if measure:
            circuit.add_register(self._outcome())  # First, so that its bits are the lowest.
        wires = tuple(range(self.num_qubits))
        ops = (Op(gate, wires) for gate in self.sequence(steps, measure))
        (place_with_feed_forward if feed_forward else place)(ops, circuit)
        return self.measure(circuit) if measure else circuit

    def measure(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Read the qubits that name the vertex into the register ``outcome``, in place."""
        if not circuit.cregs:
            circuit.add_register(self._outcome())
        circuit.measure(self.encoding.measured_qubits, circuit.cregs[0])
        return circuit

    def _outcome(self) -> ClassicalRegister:
        return ClassicalRegister(len(self.encoding.measured_qubits), OUTCOME)

    def rows(self) -> list[tuple[str, str]]:
        registers = ", ".join(f"{reg.name} ({reg.size})" for reg in self.empty_circuit().qregs)
        qubits = counted(self.num_qubits, "qubit")
        return [*self.search.rows(), ("Encoding", f"{self.encoding.name}, {qubits}: {registers}")]


def search_circuit(
    search: Problem,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int = 0,
    measure: bool = True,
    share_ladder: bool = True,
    feed_forward: bool = False,
) -> QuantumCircuit:
    """Build the whole search as a circuit: the start state, the steps, and a measurement.

    Args:
        search: The problem.
        steps: How many steps to take. As in :func:`run`, the default is the peak.
        encoding: As for :class:`Walk`.
        ancillas: As for :class:`Walk`.
        measure: Read the qubits that name the vertex into the register ``outcome``. Without
            it, the final state is that of the walk, phase included.
        share_ladder: As for :class:`Walk`.
        feed_forward: Clear ancillas by measuring them, for backends that can act on a
            measurement mid-circuit. It saves a third of each Toffoli ladder's CX gates.

    Returns:
        The circuit.

    Example:
        >>> circuit = search_circuit(Search(1000, 800, marked_x=[5, 321, 870]))
        >>> circuit.num_qubits, circuit.num_clbits
        (12, 11)
    """
    steps = inputs.whole_number("steps", steps_or_peak(search, steps)[0], high=MAX_STEPS)
    walk = Walk(search, encoding=encoding, ancillas=ancillas, share_ladder=share_ladder)
    return walk.circuit(steps, measure=measure, feed_forward=feed_forward)


def _under_control(
    encoding: Encoding, ancillas: Sequence[int], block: str, conditions: Sequence[Bit]
) -> list[Op]:
    """Build the oracle, the coin or the shift again, to act only where the conditions hold."""
    return getattr(CONSTRUCTIONS[type(encoding)](encoding, ancillas, control=conditions), block)()


def _width(parts: Parts) -> int:
    gates = (op for _, ops in parts for op in taking_shortcuts(ops))
    return 1 + max((qubit for op in gates for qubit in op.qubits), default=0)
