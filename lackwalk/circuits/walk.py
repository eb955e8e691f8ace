"""The blocks of a walk as named Qiskit gates, and the whole search."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.quantum_info import SparsePauliOp

from lackwalk import __version__
from lackwalk.circuits.choosing import (
    ALL_USEFUL_ANCILLAS,
    CONSTRUCTIONS,
    encode,
    evolution_in,
    quick_cx_count,
)
from lackwalk.circuits.construction import Construction, CouplerTree, Runs, oracle_ancilla_qubits
from lackwalk.circuits.costs.sizing import thinned
from lackwalk.circuits.gates.feed_forward import place_with_feed_forward
from lackwalk.circuits.gates.ladder import LadderShape, ShapedAncillas
from lackwalk.circuits.gates.ops import MAX_STEPS, Bit, BlockGate, Op, place, taking_shortcuts
from lackwalk.circuits.observable import success_observable
from lackwalk.circuits.one_hot.construction import measured_bits
from lackwalk.circuits.schedules import InFourierBasis, Schedule, choose_schedules
from lackwalk.circuits.sequence import GateSequence
from lackwalk.circuits.standard import highest_exact_level, in_standard_gates
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import Tabular, counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem

OUTCOME, DETECTION = "outcome", "detection"
_NEAR_THE_BEST, _TYPICAL_STEPS, _MOST_ARCS_TO_TRY = 1.1, 20, 1500
_ANCILLAS_TO_PAIR = 3  # Two for a paired step's ladder, and one for the oracle that runs inside it.


class Walk(Tabular):
    """A search compiled to Qiskit gates.

    Every gate acts on all ``num_qubits`` qubits, in the order of ``empty_circuit()``: first the
    encoding's registers, and then the ancillas, which start and end in 0. Each has the right global
    phase. ``inverse()`` and ``power()`` need no matrix, and ``control()`` of the oracle, the coin,
    the shift or the step controls only the gates that need it.

    Args:
        search: The problem.
        encoding: ``auto``, ``pair``, ``edge``, ``folded``, or ``reduced`` (a model of the success
            probability, which names no vertex). For a ``GraphSearch`` it is ``auto``,
            ``direction``, ``pair`` or ``packed``. ``auto`` takes the one with the fewest two-qubit
            gates, for the ancillas that are allowed. Any walk also takes ``one-hot``, which has a
            qubit for each arc.
        ancillas: The most ancillas to add. They make the multi-controlled gates cheaper.
            ``"auto"`` takes the fewest that come within a tenth of the best gate count.
        share_ladder: Build whole searches the short way. In ``edge``, ``folded`` and ``reduced``,
            two steps then share one oracle call, and a walk with no marks may stay in the Fourier
            basis. In ``one-hot``, the shift only renames the qubits, and gates and qubits that the
            walker cannot have reached are left out. With False, a search is ``start`` and then
            ``step`` after ``step``.

    Attributes:
        start: The gate that takes all qubits from 0 to the initial state.
        oracle: Q, which negates the arcs that leave a marked vertex, or only its loop.
        coin: C, which mixes the arcs that leave each vertex.
        shift: S, which moves the walker along its arc.
        step: U = S C Q. With a :class:`ByStep` coin, it is the first step.
        encoding: The :class:`~lackwalk.encodings.Encoding`.
        num_qubits: The number of qubits, with the ancillas that are used.

    Raises:
        ValueError: If the encoding cannot hold the search, or the search is past a limit on size.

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
        ancillas: int | str = 0,
        share_ladder: bool = True,
    ) -> None:
        search = (
            Evolution.of(search).search if isinstance(search, Problem) and search.ramp else search
        )
        encoded = encode(search, encoding, ancillas=ancillas)
        self._build(encoded, ancillas_for(encoded, ancillas, None, share_ladder), share_ladder)

    @classmethod
    def encoded(
        cls,
        encoding: Encoding,
        ancillas: int = 0,
        share_ladder: bool = True,
        *,
        shape: LadderShape | None = None,
        few_swaps: bool = False,
        tree: CouplerTree | None = None,
    ) -> Walk:
        """Return the walk of a search that is already laid out on qubits.

        With a ``shape``, Toffoli ladders take more ancillas, but fit a device with few couplers.
        ``few_swaps`` chooses the shift that suits such a device, where there is a choice. A
        ``tree`` lays a cycle's Fourier shift along the couplers of one chip.
        """
        walk = cls.__new__(cls)
        walk._build(encoding, ancillas, share_ladder, shape, few_swaps, tree)
        return walk

    def built_alike(self, encoding: Encoding) -> Walk:
        """Return the walk of another problem, with the same ancillas and choices for a device."""
        walk = type(self).__new__(type(self))
        walk._build(encoding, *self._options)
        return walk

    def _build(
        self,
        encoding: Encoding,
        ancillas: int,
        share_ladder: bool,
        shape: LadderShape | None = None,
        few_swaps: bool = False,
        tree: CouplerTree | None = None,
    ) -> None:
        self.search, self.encoding, self.shape = encoding.search, encoding, shape
        self.tree, self.share_ladder = tree, share_ladder
        self._options = (ancillas, share_ladder, shape, few_swaps, tree)
        data = oracle_ancilla_qubits(encoding).stop
        ladder_qubits = range(data, data + min(inputs.whole_number("ancillas", ancillas), 1000))
        ladder = ShapedAncillas(ladder_qubits, shape) if shape else ladder_qubits
        build = partial(CONSTRUCTIONS[type(encoding)], encoding, ladder, few_swaps)
        first = build()
        start, self._prepare, shared = first.start(), first.prepare(), first.shared_steps()
        runs = shared or _step_runs(
            [first, *(build(step_in_period=t) for t in range(1, first.period))]
        )
        distinct = {id(ops): (name, ops) for step in runs for name, ops in step}
        width = max(data, _width([("start", start), *distinct.values()]))
        # Pairing widens a circuit by no more than it must, as each qubit doubles a simulation.
        pairing_ancillas = ladder_qubits[: max(width - data, _ANCILLAS_TO_PAIR)]
        paired = first.paired(pairing_ancillas) if share_ladder else None
        self.num_qubits = max([width, *map(_width, paired.links.values() if paired else ())])
        self.is_paired = paired is not None

        self.start = BlockGate("start", self.num_qubits, start)
        honours_control = first.honours_control and not shared
        self._steps = self._as_steps(runs, range(data, self.num_qubits), honours_control)
        self.step = self._steps[0]
        self._blocks = {op.gate.name: op.gate for op in self.step.ops}
        if shared:  # Within a step, the oracle and the coin share what lies around them.
            around = [self._blocks["unprepare"], self._blocks["prepare"]]
            self._blocks = {
                name: BlockGate.joining(
                    name, self.num_qubits, [around[0], self._blocks[own], around[1]]
                )
                for name, own in (("oracle", "marks"), ("coin", "split"))
            } | {"shift": self._blocks["shift"]}
        self._schedules = choose_schedules(
            first, self.start, self._steps, paired, share_ladder, tree
        )

    def _as_steps(
        self, runs: Sequence[Runs], ancillas: Sequence[int], honours_control: bool
    ) -> list[BlockGate]:
        """Return the steps of one period. Those that have the very same gates share a block."""
        blocks: dict[int, BlockGate] = {}
        for number, step in enumerate(runs):
            for at, (name, ops) in enumerate(step):
                if id(ops) not in blocks:
                    controlled = partial(_under_control, self.encoding, ancillas, at, number)
                    blocks[id(ops)] = BlockGate(
                        name, self.num_qubits, ops, controlled if honours_control else None
                    )
        steps = ([blocks[id(ops)] for _, ops in step] for step in runs)
        gates = [BlockGate.joining("step", self.num_qubits, step) for step in steps]
        for gate in gates if len(gates) > 1 else ():
            gate.refusal_to_repeat = (
                "this walk's coin changes from step to step, and a power repeats one step alone; "
                'use walk.step_after(t) for each step, or a power of walk.block("period")'
            )
        return gates

    @property
    def oracle(self) -> BlockGate:
        return self.block("oracle")

    @property
    def coin(self) -> BlockGate:
        return self.block("coin")

    @property
    def shift(self) -> BlockGate:
        return self.block("shift")

    @property
    def block_names(self) -> list[str]:
        """The names of the start, of the blocks of a step, and of the step."""
        return ["start", *self._blocks, "step"]

    def block(self, name: str) -> BlockGate:
        """Return one of the five gates by name, or a further part of the walk.

        ``period`` is the steps of one period, which is the unitary whose phases a walk with a
        :class:`ByStep` coin has. ``prepare`` makes the coin state at whichever vertex the walker
        stands, from 0 in the coin's qubits. A walk whose steps are paired also has ``paired_x`` and
        ``paired_y``, and one that can stay in the Fourier basis has ``fourier_start`` and
        ``fourier_step``.

        A :class:`ContinuousWalk` has no coin and no shift. Its step is ``hop``, with marks between
        two of ``oracle``, which is half of their phase. From a dense matrix, it is ``evolution``.

        Raises:
            ValueError: If this walk has no block of that name.
        """
        further = {gate.name: gate for schedule in self._schedules for gate in schedule.blocks}
        further_names = [*further] if self._prepare is None else [*further, "prepare"]
        name = inputs.choice("block", name, [*self.block_names, *sorted(further_names), "period"])
        if name == "period":
            return BlockGate.joining(name, self.num_qubits, self._steps)
        if name == "prepare" and self._prepare is not None:
            return BlockGate(name, self.num_qubits, self._prepare)
        return {"start": self.start, "step": self.step, **self._blocks, **further}[name]

    def step_after(self, done: int) -> BlockGate:
        """Return the step that follows so many others. It is ``step``, unless the coin changes."""
        return self._steps[inputs.whole_number("done", done) % len(self._steps)]

    @property
    def period(self) -> int:
        """After how many steps the coins repeat."""
        return len(self._steps)

    @cached_property
    def exact_level(self) -> int:
        """The highest optimisation level at which Qiskit's transpiler keeps every rotation."""
        in_fourier_basis = [s for s in self._schedules if isinstance(s, InFourierBasis)]
        others = [gate for schedule in in_fourier_basis for gate in schedule.sequence(1, True)]
        blocks = {id(op.gate): op.gate for step in self._steps for op in step.ops}
        return highest_exact_level([self.start, *blocks.values(), *others])

    def uses_fourier_basis(self, steps: int) -> bool:
        """Say whether a circuit of so many steps stays in the Fourier basis, to save CX gates."""
        return isinstance(self._schedule(steps), InFourierBasis)

    def star_qubits(self, steps: int) -> Sequence[int]:
        """Return the coin's qubit and the position's, if the shift can follow a coupler tree."""
        return self._schedule(steps).star

    def sequence(self, steps: int, measure: bool = True, like: int | None = None) -> GateSequence:
        """Return the gates of a whole search.

        With ``measure``, the final state is right but for the arcs' signs. ``like`` asks for the
        construction that a search of that many steps would have.
        """
        schedule = self._schedule(max(1, like) if steps and like is not None else steps)
        return schedule.sequence(steps, bool(measure))

    def _schedule(self, steps: int) -> Schedule:
        return next(schedule for schedule in self._schedules if schedule.suits(steps))

    def success_observable(self) -> SparsePauliOp:
        """Return the projector on the marked vertices, whose expectation value is the success.

        It is for an Estimator, with a circuit that has ``measure=False``. Its terms all commute.

        Raises:
            ValueError: If nothing is marked, or more than 16 qubits name a vertex.
        """
        return success_observable(self.encoding, self.num_qubits)

    def measured_bits(self, steps: int | None) -> list[int] | None:
        """Return the bits that a measured circuit reads, if it has qubits for only some of them."""
        return measured_bits(self.encoding, steps) if self.share_ladder else None

    def empty_circuit(self, measured_steps: int | None = None) -> QuantumCircuit:
        """Return a circuit with the walk's quantum registers and no gate.

        In ``one-hot``, that of a measured circuit of some steps may have fewer qubits.
        """
        if bits := self.measured_bits(measured_steps):
            return QuantumCircuit(QuantumRegister(len(bits), *self.encoding.registers))
        widths = {name: len(qubits) for name, qubits in self.encoding.registers.items()}
        widths["work"] = self.num_qubits - self.encoding.num_qubits
        return QuantumCircuit(*(QuantumRegister(n, name) for name, n in widths.items() if n))

    def circuit(
        self,
        steps: int,
        *,
        measure: bool = True,
        feed_forward: bool = False,
        detect_errors: bool = False,
    ) -> QuantumCircuit:
        """Return the start and ``steps`` steps. The options are those of :func:`search_circuit`.

        The gate ``step`` is fixed, so for a :class:`ContinuousWalk` this takes ``steps`` of the
        walk's own ``slices``, and covers only that share of its time. :func:`search_circuit`
        instead cuts the whole time into ``steps`` slices.
        """
        steps = inputs.whole_number("steps", steps, high=MAX_STEPS)
        if self.search.ramp and steps > self.period:
            cause = f"this ramp ends after {self.period:,}; search_circuit builds one of any length"
            raise InputError("steps", cause)
        circuit = self.empty_circuit(steps if measure else None)
        circuit.name = "lackwalk_search"
        if measure:
            self._add_registers(circuit, detect_errors)  # First, so that their bits are the lowest.
        wires = tuple(range(circuit.num_qubits))
        ops = (Op(gate, wires) for gate in self.sequence(steps, measure))
        (place_with_feed_forward if feed_forward else place)(ops, circuit)
        return (
            self.measure(circuit, detect_errors=detect_errors, steps=steps) if measure else circuit
        )

    @property
    def ancilla_qubits(self) -> list[int]:
        """The qubits that start and end in 0."""
        return self.encoding.ancilla_qubits(self.num_qubits)

    def measure(
        self, circuit: QuantumCircuit, *, detect_errors: bool = False, steps: int | None = None
    ) -> QuantumCircuit:
        """Read the qubits that name the vertex into the register ``outcome``, in place.

        With ``detect_errors``, any ancillas are read too, into the next register, ``detection``.
        ``steps`` is what ``empty_circuit`` was given.
        """
        self._add_registers(circuit, detect_errors)
        if bits := self.measured_bits(steps):
            circuit.measure(circuit.qubits, bits)
        else:
            circuit.measure(self.encoding.measured_qubits, circuit.cregs[0])
        if detect_errors and self.ancilla_qubits:
            (register,) = (register for register in circuit.cregs if register.name == DETECTION)
            circuit.measure(self.ancilla_qubits, register)
        return circuit

    def _add_registers(self, circuit: QuantumCircuit, detect_errors: bool) -> None:
        if not circuit.cregs:
            circuit.add_register(ClassicalRegister(len(self.encoding.measured_qubits), OUTCOME))
        is_missing = all(register.name != DETECTION for register in circuit.cregs)
        if detect_errors and self.ancilla_qubits and is_missing:
            circuit.add_register(ClassicalRegister(len(self.ancilla_qubits), DETECTION))

    def describe(self, steps: int, detect_errors: bool = False) -> dict[str, Any]:
        """Return what a measured circuit says of itself, in its metadata or an export's header.

        For an oracle, ``search`` is in words, and ``listed`` has the marks.
        """
        search, encoding = self.search, self.encoding
        unbound = [str(symbol) for symbol in search.unbound_parameters]
        layout, measured = encoding.bit_layout, self.measured_bits(steps)
        header: dict[str, Any] = {
            "generator": f"lackwalk {__version__}",
            "search": dict(search.rows()) if search.has_oracle or unbound else search.to_dict(),
            "encoding": encoding.name,
            "steps": steps,
            "qubits": len(measured) if measured else self.num_qubits,
            "bits": {f"{OUTCOME}[{bit}]": layout[bit] for bit in measured or range(len(layout))},
            "reading": encoding.reading,
        }
        if detect_errors:
            header[DETECTION] = {
                "qubits": self.ancilla_qubits,
                "reading": "these qubits end in 0, so a shot in which one reads 1 has met an error",
            }
        if unbound:
            header["parameters"] = unbound
        elif search.has_oracle and sum(search.counts) <= inputs.MAX_MARKS:
            with suppress(InputError):  # An oracle that is too wide to list.
                header["listed"] = search.to_dict()
                header["oracles"] = search.oracles
        return header

    def rows(self) -> list[tuple[str, str]]:
        registers = ", ".join(f"{reg.name} ({reg.size})" for reg in self.empty_circuit().qregs)
        qubits = counted(self.num_qubits, "qubit")
        return [*self.search.rows(), ("Encoding", f"{self.encoding.name}, {qubits}: {registers}")]


def search_circuit(
    search: Problem,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | str = 0,
    measure: bool = True,
    share_ladder: bool = True,
    feed_forward: bool = False,
) -> QuantumCircuit:
    """Build the whole search as a circuit: the start state, the steps, and a measurement.

    Args:
        search: The problem.
        steps: How many steps to take. As in :func:`run`, the default is the peak. For a
            :class:`ContinuousWalk`, its whole time is cut into so many slices. That differs from
            :meth:`Walk.circuit`, whose gates are built before it is told how many to take.
        encoding: As for :class:`Walk`.
        ancillas: As for :class:`Walk`.
        measure: Read the qubits that name the vertex into the register ``outcome``. Without
            it, the final state is that of the walk, phase included.
        share_ladder: As for :class:`Walk`.
        feed_forward: Clear ancillas by measuring them, for backends that can act on a
            measurement mid-circuit. It saves a third of each Toffoli ladder's CX gates.

    Returns:
        The circuit. Its ``metadata`` holds the problem and the steps, so :func:`decode` takes it.

    Raises:
        ValueError: If the steps are left out of a walk that has no peak to stop at, there are more
            than ten million, or the encoding cannot hold the search.

    Example:
        >>> circuit = search_circuit(Search(1000, 800, marked_x=[5, 321, 870]))
        >>> circuit.num_qubits, circuit.num_clbits
        (12, 11)
    """
    evolution = evolution_in(search, encoding, steps)
    steps = inputs.whole_number("steps", evolution.steps, high=MAX_STEPS)
    encoded = encode(evolution.search, encoding, ancillas=ancillas)
    walk = Walk.encoded(encoded, ancillas_for(encoded, ancillas, steps, share_ladder), share_ladder)
    circuit = walk.circuit(steps, measure=measure, feed_forward=feed_forward)
    circuit.metadata = walk.describe(steps)
    return circuit


def ancillas_for(
    encoding: Encoding, given: int | str, steps: int | None = None, share_ladder: bool = True
) -> int:
    """Read the argument ``ancillas``. ``auto`` is the fewest that come near the best gate count."""
    if (number := inputs.ancillas(given)) is not None:
        return number
    if encoding.is_one_hot:
        return 0
    if encoding.lists_arcs and encoding.search.dimension > _MOST_ARCS_TO_TRY:
        return ALL_USEFUL_ANCILLAS  # Each one saves far more than a tenth.
    if encoding.names_vertices and (thin := thinned(encoding.search)):
        encoding = type(encoding)(thin.sample)

    @cache
    def size(ancillas: int) -> tuple[int, int]:
        walk = Walk.encoded(encoding, ancillas, share_ladder)
        length = _TYPICAL_STEPS if steps is None else steps
        sequence = walk.sequence(min(length, 2) if encoding.search.ramp else length)
        return sequence.total(_cx_gates), walk.num_qubits

    least, widest = size(ALL_USEFUL_ANCILLAS)
    if size(0)[0] <= _NEAR_THE_BEST * least:
        return 0
    # A network's gates keep one more in reserve than they use.
    useful = range(widest - encoding.num_qubits + 2)
    return bisect_left(useful, True, key=lambda count: size(count)[0] <= _NEAR_THE_BEST * least)


def _cx_gates(block: BlockGate) -> int:
    """Count as an export does, unless the block is so large that transpiling it is slow."""
    roughly = quick_cx_count(block.ops, block.num_qubits)
    return roughly if roughly > 2000 else in_standard_gates([block]).num_nonlocal_gates()


def step_block_names(encoding: Encoding) -> list[str]:
    """Return the name of each different block of a step, without building any gate."""
    return [*dict.fromkeys(b.name for b in CONSTRUCTIONS[type(encoding)](encoding, ()).step_blocks)]


def _step_runs(builds: Sequence[Construction]) -> list[Runs]:
    """Return the gates of each block, for each step of a period."""
    first, *later = builds
    built = {block: block.gates() for block in dict.fromkeys(first.step_blocks)}
    shared = [built[block] for block in first.step_blocks]
    runs = [[(block.name, built[block]) for block in first.step_blocks]]
    for build in later:
        pairs = zip(build.step_blocks, shared, strict=True)
        runs.append([(block.name, block.gates() if block.changes else ops) for block, ops in pairs])
    return runs


def _under_control(
    encoding: Encoding, ancillas: Sequence[int], at: int, step: int, conditions: Sequence[Bit]
) -> list[Op]:
    """Build the block at this place in a step again, to act only where the conditions hold."""
    build = CONSTRUCTIONS[type(encoding)](
        encoding, ancillas, control=conditions, step_in_period=step
    )
    return build.step_blocks[at].gates()


def _width(parts: Runs) -> int:
    gates = (op for _, ops in parts for op in taking_shortcuts(ops))
    return 1 + max((qubit for op in gates for qubit in op.qubits), default=0)
