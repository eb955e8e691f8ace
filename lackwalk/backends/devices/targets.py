"""A device's gates and error rates, as Qiskit's ``Target`` holds them."""

from __future__ import annotations

from collections.abc import Iterable

from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.transpiler import InstructionProperties, Target

DEAD_ERROR = 0.5
BARRIER = "barrier"


# The name and the qubit numbers of a gate or a measurement.
Placed = tuple[str, tuple[int, ...]]
_UNKNOWN, _FREE = InstructionProperties(), InstructionProperties(duration=0.0, error=0.0)


def placed_gates(circuit: QuantumCircuit) -> list[Placed]:
    number = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    return [(gate.name, tuple(number[qubit] for qubit in gate.qubits)) for gate in circuit.data]


def distinct_gates(circuits: Iterable[QuantumCircuit]) -> set[Placed]:
    """Return each gate that any of the circuits uses, with its qubits. A barrier is no gate."""
    return {gate for circuit in circuits for gate in placed_gates(circuit) if gate[0] != BARRIER}


def active_qubits(gates: Iterable[Placed]) -> set[int]:
    return {qubit for _, qubits in gates for qubit in qubits}


def without_barriers(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a copy for a provider that has no barriers."""
    bare = circuit.copy()
    bare.data = [gate for gate in circuit.data if gate.name != BARRIER]
    return bare


def gate_properties(
    target: Target, name: str, qubits: tuple[int, ...] | None
) -> InstructionProperties:
    if name == BARRIER:
        return _FREE
    places = target[name]
    return places.get(qubits, places.get(None)) or _UNKNOWN


def gate_error(target: Target, name: str, qubits: tuple[int, ...] | None) -> float:
    return gate_properties(target, name, qubits).error or 0.0


def healthy(device: Target) -> Target:
    """Return the device's one- and two-qubit gates, less its dead qubits and couplers."""
    kept = [
        name
        for name in device.operation_names
        if name == "measure"
        or (isinstance(gate := device.operation_from_name(name), Gate) and 0 < gate.num_qubits <= 2)
    ]
    if "cx" in kept and device.build_coupling_map() is None:
        # A simulator offers every gate, and Braket's gets controlled-SX and its kin wrong.
        kept = [n for n in kept if n == "cx" or device.operation_from_name(n).num_qubits == 1]
    broken = {
        (name, qubits)
        for name in kept
        for qubits in device[name]
        if qubits and gate_error(device, name, qubits) >= DEAD_ERROR
    }
    dead_qubits = {qubits[0] for _, qubits in broken if len(qubits) == 1}
    target = Target(
        num_qubits=device.num_qubits, dt=device.dt, qubit_properties=device.qubit_properties
    )
    for name in sorted(kept):
        places = {
            qubits: properties
            for qubits, properties in device[name].items()
            if len(qubits or ()) < 2 or not ((name, qubits) in broken or dead_qubits & {*qubits})
        }
        if places:
            target.add_instruction(device.operation_from_name(name), places, name=name)
    return target


def fully_coupled(device: Target) -> Target:
    """Return the same gates, on any qubits and free of error."""
    target = Target(num_qubits=None)
    for name in device.operation_names:
        target.add_instruction(device.operation_from_name(name), name=name)
    return target


def for_transpiler(device: Target) -> Target:
    """Qiskit fails on the duration of a gate that works anywhere, so leave such durations out."""
    if not any(getattr(device[name].get(None), "duration", None) for name in device):
        return device
    target = Target(num_qubits=device.num_qubits)
    for name in device:
        errors = {
            at: InstructionProperties(error=gate_error(device, name, at)) for at in device[name]
        }
        target.add_instruction(device.operation_from_name(name), errors, name=name)
    return target


def has_error_rates(device: Target) -> bool:
    """Return whether it gives any for its two-qubit gates, which decide the fidelity."""
    return any(
        gate_error(device, name, qubits)
        for name in device.operation_names
        if getattr(device.operation_from_name(name), "num_qubits", 0) == 2
        for qubits in device[name]
    )
