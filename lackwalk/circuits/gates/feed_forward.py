"""Clears ancillas by measurement: one conditional CZ in place of three CX gates."""

from __future__ import annotations

from collections.abc import Iterable

from qiskit import ClassicalRegister, QuantumCircuit

from lackwalk.circuits.gates.ops import UNAND, Op, place, unpack


def place_with_feed_forward(ops: Iterable[Op], circuit: QuantumCircuit) -> QuantumCircuit:
    """Append ops, with the way down each ladder replaced by measurements."""
    flat = unpack(ops)
    targets = sorted({op.qubits[-1] for op in flat if op.gate.label == UNAND.label})
    erased = ClassicalRegister(len(targets), "erased")
    if targets:
        circuit.add_register(erased)
    for op in flat:
        if op.gate.label != UNAND.label:
            place([op], circuit)
            continue
        one, other, target = op.qubits
        bit = erased[targets.index(target)]
        circuit.sdg(target)  # The relative-phase Toffoli left a factor i on |1>.
        circuit.h(target)
        circuit.measure(target, bit)
        with circuit.if_test((bit, 1)):
            circuit.cz(one, other)
            circuit.x(target)
    return circuit
