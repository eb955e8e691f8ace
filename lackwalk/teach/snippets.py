"""A block as a short program in plain Qiskit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import isclose, pi

from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

from lackwalk.circuits.gates.ops import Heading, Op
from lackwalk.circuits.walk import Walk
from lackwalk.teach.logical import taken_apart, wire_names
from lackwalk.teach.subjects import subject_of

_MOST_GATES = 40


def snippet(walk: Walk, ops: Sequence[Op]) -> str | None:
    """Return a program that builds the gates as ``qc``, if they are few and all are standard."""
    if sum(bool(op.qubits) for op in ops) > _MOST_GATES or not are_standard(ops):
        return None
    writer = Writer(walk)
    body = writer.lines(ops)
    return "\n".join([*writer.imports(), "", *writer.definitions(), "", *body])


def are_standard(ops: Sequence[Op]) -> bool:
    """Return whether every gate is one of Qiskit's own, perhaps under controls."""
    standard = get_standard_gate_name_mapping()
    return all(taken_apart(op)[0].name in standard for op in ops if op.qubits)


class Writer:
    """Writes a line for each gate, and notes what those lines need."""

    def __init__(self, walk: Walk) -> None:
        self._wires, self._registers = wire_names(walk), walk.empty_circuit().qregs
        self._splits = [
            split for split in subject_of(walk.search).all_splits(walk.encoding) if split.stays
        ]
        self.angles: dict[str, str] = {}
        self.classes: set[str] = set()
        self.uses_pi = False

    def lines(self, ops: Iterable[Op]) -> list[str]:
        return [line for op in ops if (line := self._line(op))]

    def imports(self, more: str = "") -> list[str]:
        """Return the imports for the lines so far. ``more`` continues the import from Qiskit."""
        maths = sorted((["atan", "sqrt"] if self.angles else []) + (["pi"] if self.uses_pi else []))
        gates = f"from qiskit.circuit.library import {', '.join(sorted(self.classes))}"
        return [
            *([f"from math import {', '.join(maths)}"] if maths else []),
            f"from qiskit import QuantumCircuit, QuantumRegister{more}",
            *([gates] if self.classes else []),
        ]

    def definitions(self) -> list[str]:
        """Return the registers, an empty circuit on them, and the angles of the lines so far."""
        return [
            *(f'{r.name} = QuantumRegister({r.size}, "{r.name}")' for r in self._registers),
            f"qc = QuantumCircuit({', '.join(r.name for r in self._registers)})",
            *(f"{name} = {code}" for name, code in self.angles.items()),
        ]

    def _line(self, op: Op) -> str | None:
        if isinstance(op.gate, Heading):
            return f"# {op.gate.text}"
        gate, _, controls = taken_apart(op)
        values = [self._angle(value) for value in gate.params]
        if not op.qubits:
            return f"qc.global_phase += {values[0]}" if gate.name == "global_phase" else None
        wires = [self._wires[qubit] for qubit in op.qubits]
        state = "".join(str(bit.value) for bit in reversed(controls))
        opened = [f'ctrl_state="{state}"'] if "0" in state else []
        if hasattr(QuantumCircuit, method := "c" * len(controls) + gate.name):
            return f"qc.{method}({', '.join([*values, *wires, *opened])})"
        self.classes.add(kind := gate.base_class.__name__)
        control = ", ".join([str(len(controls)), *opened, "annotated=False"])
        return f"qc.append({kind}({', '.join(values)}).control({control}), [{', '.join(wires)}])"

    def _angle(self, value: float) -> str:
        sign = "-" if value < 0 else ""
        for split in self._splits:
            if isclose(abs(value), split.angle, rel_tol=1e-14):
                self.angles[split.variable] = split.code
                return sign + split.variable
        if abs(value) == pi:
            self.uses_pi = True
            return sign + "pi"
        return f"{value:.13g}"
