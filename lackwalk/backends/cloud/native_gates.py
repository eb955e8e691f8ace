"""Native gates that Qiskit compiles to badly. It compiles to stand-ins, which are then replaced."""

from __future__ import annotations

from collections import defaultdict
from math import perm, pi
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import CZGate, RXGate, RZGate, RZZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, Target

from lackwalk.backends.cloud.braket_figures import Figures
from lackwalk.backends.devices.targets import DEAD_ERROR


class NativeGates:
    """A device whose own gates will do for compiling."""

    def __init__(self, native: Target) -> None:
        self.native = native
        self.stand_ins: dict[str, list[Gate]] = {}

    def target(self, figures: Figures) -> Target:
        """Return what to compile for."""
        width, shared = self.native.num_qubits, figures.lifetimes()
        lifetimes = self.native.qubit_properties or (shared and [shared] * width)
        target = Target(num_qubits=width, qubit_properties=lifetimes)
        for name in self.native.operation_names:
            if name in ("barrier", "if_else"):
                continue
            gate = self.native.operation_from_name(name)
            places = self._places(
                name, "measure" if name == "measure" else gate.num_qubits, figures
            )
            for each in self.stand_ins.get(name, [gate]):
                target.add_instruction(each, places)
        return target

    def _places(self, name: str, kind: int | str, figures: Figures) -> dict[Any, Any]:
        """Return where a gate works, with its error and its duration there."""
        shared, own = figures.for_all(kind), figures.by_qubit(kind)
        errors = {
            qubits: known.error if known else own.get(qubits[0])
            for qubits, known in self.native[name].items()
        }
        rated = [error for error in errors.values() if error is not None]
        width = self.native.operation_from_name(name).num_qubits
        if not rated and len(errors) == perm(self.native.num_qubits, width):
            return {None: shared}  # Anywhere, which spares a long search among equal layouts.
        # A gate that was not measured is more likely to be poor than perfect.
        unknown = shared.error or max((e for e in rated if e < DEAD_ERROR), default=None)
        return {
            qubits: InstructionProperties(shared.duration, unknown if error is None else error)
            for qubits, error in errors.items()
        }

    def replaced(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Return a compiled circuit in the device's own gates."""
        return circuit


class FixedRotations(NativeGates):
    """Rigetti's rx rotates by multiples of pi/2 only, which its target does not always say."""

    def __init__(self, native: Target) -> None:
        super().__init__(native)
        self.stand_ins = {"rx": [SXGate(), XGate()]}

    def replaced(self, circuit: QuantumCircuit) -> QuantumCircuit:
        rotations, result = {"sx": RXGate(pi / 2), "x": RXGate(pi)}, circuit.copy_empty_like()
        for gate in circuit.data:
            result.append(rotations.get(gate.name, gate.operation), gate.qubits, gate.clbits)
        return result


class IonPulses(NativeGates):
    """IonQ's gpi and gpi2 are X and its square root, about any axis in the XY plane.

    So Rz takes no gate: it rotates the axes of the pulses after it, and ZZ and a measurement do not
    notice it.
    """

    def __init__(self, native: Target) -> None:
        super().__init__(native)
        self.stand_ins = {"gpi": [XGate()], "gpi2": [SXGate()], "rzz": [CZGate()]}

    def target(self, figures: Figures) -> Target:
        target = super().target(figures)
        target.add_instruction(RZGate(Parameter("angle")))
        return target

    def replaced(self, circuit: QuantumCircuit) -> QuantumCircuit:
        pulses = {"x": "gpi", "sx": "gpi2"}
        result, owed = circuit.copy_empty_like(), defaultdict[object, float](float)
        for gate in circuit.data:
            if gate.name == "rz":
                owed[gate.qubits[0]] += gate.params[0]
            elif gate.name == "cz":
                result.append(RZZGate(pi / 2), gate.qubits)
                for qubit in gate.qubits:
                    owed[qubit] -= pi / 2
            elif gate.name in pulses:
                pulse = type(self.native.operation_from_name(pulses[gate.name]))
                result.append(pulse(-owed[gate.qubits[0]] / (2 * pi) % 1), gate.qubits)
            else:
                result.append(gate)
        return result


def native_gates(native: Target, maker: str) -> NativeGates:
    if {"gpi", "gpi2", "rzz"} <= set(native.operation_names):
        return IonPulses(native)
    return (FixedRotations if maker == "rigetti" and "sx" not in native else NativeGates)(native)
