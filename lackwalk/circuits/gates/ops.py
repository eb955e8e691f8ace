"""Gates placed on numbered qubits: the material that every block is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from math import pi
from numbers import Integral
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, Gate, Operation
from qiskit.circuit.library import (
    CCZGate,
    CXGate,
    CZGate,
    GlobalPhaseGate,
    RCCXGate,
    RYGate,
    XGate,
    ZGate,
)

from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.plumbing.symbols import assigned, is_symbolic, symbols_in

T = TypeVar("T")

MAX_STEPS = 10_000_000
_WIDEST_FRACTIONAL_POWER = 12
_SECONDS_PER_CUBED_DIMENSION = 8e-9  # Of the Schur decomposition that such a power takes.

# A Toffoli into a clean ancilla, and its undoing. The labels let feed-forward find them.
AND = RCCXGate(label="and")
UNAND = RCCXGate(label="unand")


_OWN_INVERSES = ("rccx", "x", "cx", "cz", "ccz", "mcz")


class Marker:
    """A place among the gates that means something to a reader of them. No circuit holds it."""

    name, params, label = "", (), None

    def inverse(self) -> Self:
        return self


@dataclass(frozen=True)
class Heading(Marker):
    """A title for the gates that follow, which only drawings show."""

    text: str


class OracleCall(Marker):
    """Stands before each use of a set's oracle, so that the uses can be counted."""


class Op(NamedTuple):
    """A gate on numbered qubits, or a ``Marker`` on none."""

    gate: Gate
    qubits: tuple[int, ...]


class Bit(NamedTuple):
    """The condition that a qubit holds a value."""

    qubit: int
    value: int = 1


class MCZGate(ControlledGate):
    """Z under many controls. Aer runs it natively, and it draws as a column of dots."""

    def __init__(self, num_ctrl_qubits: int, ctrl_state: int | None = None) -> None:
        super().__init__(
            "mcz",
            num_ctrl_qubits + 1,
            [],
            num_ctrl_qubits=num_ctrl_qubits,
            ctrl_state=ctrl_state,
            base_gate=ZGate(),
            definition=_closed_mcz(num_ctrl_qubits),  # QPY cannot save a lazy one.
        )

    def inverse(self, annotated: bool = False) -> MCZGate:
        return self.copy()

    def reverse_ops(self) -> MCZGate:
        return self.copy()


class Shortcut(Gate):
    """Textbook gates, and the cheaper ones that do their job on the states that they meet.

    A block runs the ``gates``. A teaching drawing shows their ``meaning``.
    """

    def __init__(self, meaning: Sequence[Op], gates: Sequence[Op]) -> None:
        super().__init__("shortcut", 0, [])
        self.meaning, self.gates = meaning, gates

    def inverse(self, annotated: bool = False) -> Shortcut:
        return Shortcut(undo(self.meaning), undo(self.gates))


class Conjugation(Shortcut):
    """A shortcut whose gates are ``outer``, ``core``, and ``outer`` undone.

    Where the core does nothing, the outer gates cancel. A simulator may skip them there.
    """

    def __init__(self, meaning: Sequence[Op], outer: Sequence[Op], core: Sequence[Op]) -> None:
        super().__init__(meaning, conjugate(outer, core))
        self.outer, self.core = outer, core

    def inverse(self, annotated: bool = False) -> Conjugation:
        return Conjugation(undo(self.meaning), self.outer, undo(self.core))


class SignsGate(Gate):
    """One diagonal gate that negates the listed basis states. Only simulators take it."""

    def __init__(self, num_qubits: int, negated: np.ndarray) -> None:
        super().__init__("signs", num_qubits, [])
        self.negated = negated

    def diagonal(self) -> np.ndarray:
        signs = np.ones(2**self.num_qubits, complex)
        signs[self.negated] = -1
        return signs

    def inverse(self, annotated: bool = False) -> SignsGate:
        return self


def _check_repeat(refusal: str | None, times: float) -> None:
    if refusal and times not in (-1, 0, 1):
        raise InputError("exponent", refusal)


class _Unrepeatable(Operation):
    """Keeps a block's ``refusal_to_repeat`` through Qiskit's controlled and annotated forms."""

    refusal_to_repeat: str

    def power(self, exponent: float, annotated: bool = False) -> Operation:
        _check_repeat(self.refusal_to_repeat, exponent)
        return _refusing(super().power(exponent, annotated), self.refusal_to_repeat)

    def repeat(self, n: int) -> Operation:
        _check_repeat(self.refusal_to_repeat, n)
        return super().repeat(n)

    def inverse(self, annotated: bool = False) -> Operation:
        return _refusing(super().inverse(annotated), self.refusal_to_repeat)

    def control(self, *arguments: Any, **keywords: Any) -> Operation:
        return _refusing(super().control(*arguments, **keywords), self.refusal_to_repeat)


class _UnrepeatableControlled(_Unrepeatable, ControlledGate):
    pass


class _UnrepeatableAnnotated(_Unrepeatable, AnnotatedOperation):
    pass


def _refusing(gate: Any, refusal: str | None) -> Any:
    """Return a gate that was just made from a block, which refuses a power if the block does."""
    kinds = {ControlledGate: _UnrepeatableControlled, AnnotatedOperation: _UnrepeatableAnnotated}
    if refusal:
        gate.__class__, gate.refusal_to_repeat = kinds.get(type(gate), type(gate)), refusal
    return gate


class BlockGate(Gate):
    """A named block. It decomposes lazily, global phase included, and knows its inverse.

    Its ``params`` are the Qiskit parameters of its gates, if they have any.

    Attributes:
        ops: The block's gates.
        written: The same gates, with each ``Shortcut`` still in place.
        under_control: If the block has a cheap controlled form, a function that takes conditions
            on further qubits, and gives the gates that act as the block does only where they hold.
        refusal_to_repeat: Why a power of it would not be the walk, if that is so.
    """

    refusal_to_repeat: str | None = None

    def __init__(
        self,
        name: str,
        num_qubits: int,
        ops: Sequence[Op],
        under_control: Callable[[Sequence[Bit]], Sequence[Op]] | None = None,
    ) -> None:
        self._written, self._ops = tuple(ops), tuple(taking_shortcuts(ops))
        found = {s for gate, _ in self._ops for value in gate.params for s in symbols_in(value)}
        self._symbols = sorted(found, key=str)
        super().__init__(name, num_qubits, list(self._symbols))
        self.under_control = None if found else under_control

    @property
    def ops(self) -> tuple[Op, ...]:
        if not self._has_assigned_values:
            return self._ops
        values = dict(zip(self._symbols, self.params, strict=True))
        bind = once_for_each(partial(_with_values, values))
        return tuple(Op(bind(gate), qubits) for gate, qubits in self._ops)

    @property
    def written(self) -> tuple[Op, ...]:
        return self.ops if self._has_assigned_values else self._written

    @property
    def _has_assigned_values(self) -> bool:
        """Qiskit assigns to a gate by replacing its ``params``, and knows nothing of its ops."""
        return self.params != self._symbols

    @classmethod
    def joining(cls, name: str, num_qubits: int, blocks: Sequence[BlockGate]) -> BlockGate:
        """Return the block that applies other blocks of this width, one after the other."""
        wires, cheap = tuple(range(num_qubits)), all(block.under_control for block in blocks)
        under_control = partial(_each_under_control, blocks) if cheap else None
        as_op = once_for_each(lambda block: Op(block, wires))  # A power repeats a single block.
        return cls(name, num_qubits, [*map(as_op, blocks)], under_control)

    def _define(self) -> None:
        self.definition = place(self.ops, QuantumCircuit(self.num_qubits))

    def inverse(self, annotated: bool = False) -> BlockGate:
        name = self.name.removesuffix("_dg") if self.name.endswith("_dg") else f"{self.name}_dg"
        under_control = self.under_control and partial(_undone, self.under_control)
        undone = BlockGate(name, self.num_qubits, undo(self.ops), under_control)
        return _refusing(undone, self.refusal_to_repeat)

    def power(self, exponent: float, annotated: bool = False) -> Operation:
        """Repeat the block. Only a fractional power needs its matrix, which Qiskit then builds.

        Raises:
            ValueError: For more than ten million repeats, a fraction on more than 12 qubits, or one
                step of a walk whose coin changes from step to step.
        """
        _check_repeat(self.refusal_to_repeat, exponent)
        if not (isinstance(exponent, Integral) or float(exponent).is_integer()):
            if not annotated:
                self._check_matrix_is_affordable()
            return super().power(exponent, annotated=annotated)
        base, times = (self.inverse() if exponent < 0 else self), abs(int(exponent))
        if times > MAX_STEPS:
            raise InputError("exponent", f"must be at most {MAX_STEPS:,}, not {times:,}")
        whole = BlockGate.joining(f"{base.name}_pow{times}", self.num_qubits, [base] * times)
        return _refusing(whole, self.refusal_to_repeat)

    def repeat(self, n: int) -> Operation:
        _check_repeat(self.refusal_to_repeat, n)
        return super().repeat(n)

    def _check_matrix_is_affordable(self) -> None:
        work = f"a fractional power on {self.num_qubits} qubits"
        if self.num_qubits > _WIDEST_FRACTIONAL_POWER:
            raise InputError(
                "exponent",
                f"{work} needs the block's whole matrix, and the limit for that is "
                f"{_WIDEST_FRACTIONAL_POWER} qubits; take a whole power",
            )
        seconds = _SECONDS_PER_CUBED_DIMENSION * 8**self.num_qubits
        warn_if_long(seconds, work, lambda: "take a whole power")

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Operation:
        """Control only the gates that need it. As in the block itself, ancillas must start in 0.

        With ``annotated=True``, the controls are left to Qiskit's transpiler, at a higher cost.
        """
        if annotated or self.under_control is None or num_ctrl_qubits < 1:
            gate = super().control(num_ctrl_qubits, label, ctrl_state, annotated=bool(annotated))
            return _refusing(gate, self.refusal_to_repeat)
        name, width = "c" * num_ctrl_qubits + f"_{self.name}", self.num_qubits + num_ctrl_qubits
        ops = self.under_control([*map(Bit, range(self.num_qubits, width))])
        # Qiskit puts the controls first.
        order = (*range(num_ctrl_qubits, width), *range(num_ctrl_qubits))
        inside = Op(BlockGate(f"{name}_gates", width, ops), order)
        gate = ControlledGate(
            name,
            width,
            [],
            label=label,
            num_ctrl_qubits=num_ctrl_qubits,
            definition=place([inside], QuantumCircuit(width)),
            ctrl_state=ctrl_state,
            base_gate=self,
        )
        return _refusing(gate, self.refusal_to_repeat)

    def reverse_ops(self) -> BlockGate:
        """Return the same gates in reverse order.

        Qiskit's own method would reverse the definition, but not ``ops``.
        """
        ops = [Op(_reversed(gate), qubits) for gate, qubits in reversed(self.ops)]
        return BlockGate(f"{self.name}_reverse", self.num_qubits, ops)


def _with_values(values: Mapping[Any, Any], gate: Gate) -> Gate:
    if not is_symbolic(gate):
        return gate
    bound = gate.copy()
    bound.params = [assigned(value, values) for value in gate.params]
    bound._definition = None
    return bound


def _each_under_control(blocks: Sequence[BlockGate], conditions: Sequence[Bit]) -> list[Op]:
    def build(block: Any) -> Op:
        width = block.num_qubits + len(conditions)
        gate = BlockGate(f"c_{block.name}", width, block.under_control(conditions))
        return Op(gate, tuple(range(width)))

    return [*map(once_for_each(build), blocks)]


def _undone(build: Callable[[Sequence[Bit]], Sequence[Op]], conditions: Sequence[Bit]) -> list[Op]:
    return undo(build(conditions))


MINUS_ONE = Op(GlobalPhaseGate(pi), ())
ORACLE_CALL = Op(OracleCall(), ())


def control_state(value: int, qubits: Sequence[int]) -> list[Bit]:
    """Return the conditions for a little-endian register to hold ``value``."""
    return [Bit(qubit, value >> place & 1) for place, qubit in enumerate(qubits)]


def heading(text: str) -> Op:
    return Op(Heading(text), ())


def reflection(prepare: Sequence[Op], core: Sequence[Op], prefix: str = "") -> list[Op]:
    """Unprepare, apply the sign ``core``, and prepare again. The headings get the ``prefix``."""
    before, middle, after = (heading(prefix + part) for part in ("unprepare", "reflect", "prepare"))
    if not prepare:
        return [middle, *core]
    return [before, *undo(prepare), middle, *core, after, *prepare]


def shortcut(meaning: Sequence[Op], gates: Sequence[Op]) -> list[Op]:
    return [Op(Shortcut(meaning, gates), ())]


def taking_shortcuts(ops: Iterable[Op]) -> Iterator[Op]:
    for op in ops:
        if isinstance(op.gate, Shortcut):
            yield from taking_shortcuts(op.gate.gates)
        else:
            yield op


def controlled(gate: Gate, target: int, where: Sequence[Bit]) -> Op:
    """Return a one-qubit gate under conditions, as a shortcut's meaning.

    It is never synthesised.
    """
    if where:
        state = sum(bit.value << place for place, bit in enumerate(where))
        gate = AnnotatedOperation(gate, ControlModifier(len(where), state))
    return Op(gate, (*(bit.qubit for bit in where), target))


def flip(target: int, control: Bit | None = None) -> Op:
    """Return an X gate, or with a control a CX gate."""
    if control is None:
        return Op(XGate(), (target,))
    return Op(_cx(control.value), (control.qubit, target))


def rotate(target: int, angle: float) -> list[Op]:
    """Return Ry, or nothing for the angle 0."""
    return [Op(RYGate(angle), (target,))] if angle else []


def sign_gate(bits: Sequence[Bit], keep_order: bool = False) -> list[Op]:
    """Negate the states where all of ``bits`` hold, with one controlled Z."""
    if not bits:
        return [MINUS_ONE]
    # Z acts on a 1, so prefer a target that needs no flip.
    *controls, target = bits if keep_order else sorted(bits, key=lambda bit: bit.value)
    state = sum(bit.value << place for place, bit in enumerate(controls))
    core = Op(_controlled_z(len(controls), state), tuple(bit.qubit for bit in (*controls, target)))
    return conjugate([] if target.value else [flip(target.qubit)], [core])


def undo(ops: Sequence[Op]) -> list[Op]:
    """Return the inverse of a sequence."""
    return [Op(_inverse(gate), qubits) for gate, qubits in reversed(ops)]


def conjugate(outer: Sequence[Op], inner: Sequence[Op]) -> list[Op]:
    """Apply ``outer``, then ``inner``, and then the inverse of ``outer``."""
    return [*outer, *inner, *undo(outer)]


def unpack(ops: Iterable[Op]) -> list[Op]:
    """Return the same sequence with every block opened. Blocks span all the qubits, in order."""
    return [
        inner
        for op in ops
        for inner in (unpack(op.gate.ops) if isinstance(op.gate, BlockGate) else [op])
    ]


def place(ops: Iterable[Op], circuit: QuantumCircuit) -> QuantumCircuit:
    """Append ops to a circuit, and return it."""
    for gate, qubits in taking_shortcuts(ops):
        if isinstance(gate, GlobalPhaseGate):
            circuit.global_phase += gate.params[0]
        elif qubits:
            circuit.append(gate, qubits, copy=False)
    return circuit


def _reversed(gate: Gate) -> Gate:
    return gate.reverse_ops() if isinstance(gate, BlockGate) else gate


def _inverse(gate: Gate) -> Gate:
    if isinstance(gate, AnnotatedOperation):
        return AnnotatedOperation(gate.base_op.inverse(), gate.modifiers)
    if gate.name == AND.name and gate.label:
        return UNAND if gate.label == AND.label else AND
    return gate if gate.name.partition("_o")[0] in _OWN_INVERSES else gate.inverse()


@lru_cache
def _cx(state: int) -> Gate:
    return CXGate(ctrl_state=state)


@lru_cache(maxsize=2**16)
def _controlled_z(controls: int, state: int) -> Gate:
    if controls > 2:
        return MCZGate(controls, state)
    return (CZGate, CCZGate)[controls - 1](ctrl_state=state) if controls else ZGate()


@lru_cache
def _closed_mcz(controls: int) -> QuantumCircuit:
    circuit = QuantumCircuit(controls + 1)
    circuit.h(controls)
    circuit.mcx(list(range(controls)), controls)
    circuit.h(controls)
    return circuit


def once_for_each(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """Remember a function of blocks. Qiskit's gates have no hash, so this goes by identity."""
    known: dict[int, tuple[Any, T]] = {}

    def remembered(gate: Any) -> T:
        if id(gate) not in known:
            known[id(gate)] = gate, function(gate)
        return known[id(gate)][1]

    return remembered
