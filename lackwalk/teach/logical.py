"""A block in textbook gates, where the compiled one has cheaper gates that do the same job.

Both give the same state from the start, and the same oracle, coin and shift.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from qiskit.circuit import AnnotatedOperation, ControlledGate, Gate
from qiskit.circuit.library import CCXGate

from lackwalk.circuits.gates.ops import Bit, BlockGate, Op, Shortcut
from lackwalk.circuits.walk import Walk


def logical_ops(has_oracle: bool, ops: Iterable[Op]) -> Iterator[Op]:
    """Yield the gates, with every block opened and every shortcut replaced by what it means."""
    for gate, qubits in ops:
        if isinstance(gate, BlockGate | Shortcut):
            yield from logical_ops(
                has_oracle, gate.meaning if isinstance(gate, Shortcut) else gate.written
            )
        elif isinstance(gate, AnnotatedOperation):
            (control,) = gate.modifiers
            size, state = control.num_ctrl_qubits, control.ctrl_state
            yield Op(gate.base_op.control(size, ctrl_state=state, annotated=False), qubits)
        # A ladder undoes the phases of its Toffolis. A user's oracle may depend on them.
        elif gate.name == "rccx" and (gate.label or not has_oracle):
            yield Op(CCXGate(), qubits)
        else:
            yield Op(gate, qubits)


def taken_apart(op: Op) -> tuple[Gate, tuple[int, ...], list[Bit]]:
    """Return a gate without its controls, the qubits that it acts on, and the controls."""
    gate, qubits = op
    if not isinstance(gate, ControlledGate):
        return gate, qubits, []
    count = gate.num_ctrl_qubits
    controls = [Bit(qubits[place], gate.ctrl_state >> place & 1) for place in range(count)]
    return gate.base_gate, qubits[count:], controls


def wire_names(walk: Walk) -> list[str]:
    """Name the qubits, as in ``side`` and ``index_x[1]``."""
    return [
        f"{register.name}[{place}]" if register.size > 1 else register.name
        for register in walk.empty_circuit().qregs
        for place in range(register.size)
    ]
