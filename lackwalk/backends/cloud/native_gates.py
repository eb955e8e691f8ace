"""Native gates that Qiskit compiles to badly. It compiles to stand-ins, which are then replaced."""

from __future__ import annotations

from collections import defaultdict
from math import perm, pi
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import CZGate, RXGate, RZGate, RZZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, Target

from lackwalk.backends.cloud.braket_calibration import Calibration
from lackwalk.backends.devices.targets import DEAD_ERROR


class NativeGates:
    """A device that we can compile for in its own native gates, with no translation afterwards.

    Attributes:
        assumptions: What :meth:`target` had to assume about gates that were not measured.
    """

    def __init__(self, native: Target) -> None:
        self.native = native
        self.stand_ins: dict[str, list[Gate]] = {}
        self.assumptions: list[str] = []

    def target(self, calibration: Calibration) -> Target:
        """Return what to compile for."""
        width, shared = self.native.num_qubits, calibration.lifetimes()
        lifetimes = self.native.qubit_properties or (shared and [shared] * width)
        target = Target(num_qubits=width, qubit_properties=lifetimes)
        for name in self.native.operation_names:
            if name in ("barrier", "if_else"):
                continue
            gate = self.native.operation_from_name(name)
            places = self._places(
                name, "measure" if name == "measure" else gate.num_qubits, calibration
            )
            for each in self.stand_ins.get(name, [gate]):
                target.add_instruction(each, places)
        return target

    def _places(self, name: str, kind: int | str, calibration: Calibration) -> dict[Any, Any]:
        """Return where a gate works, with its error and its duration there."""
        shared, own = calibration.for_all(kind), calibration.by_qubit(kind)
        published = {qubits: known and known.error for qubits, known in self.native[name].items()}
        # An error of 1 comes from the placeholder fidelity 0, which is no measurement.
        errors = {
            qubits: own.get(qubits[0]) if error in (None, 1) else error
            for qubits, error in published.items()
        }
        if replaced := sum(published[at] == 1 and errors[at] is not None for at in errors):
            self.assumptions.append(
                f"One benchmark of {name} has the placeholder fidelity 0 on {replaced} of the "
                f"{len(errors)} qubits. It is taken as unmeasured, and each qubit's other "
                "benchmarks are assumed to hold, which may be optimistic."
            )
        rated = [error for error in errors.values() if error is not None]
        width = self.native.operation_from_name(name).num_qubits
        if not rated and len(errors) == perm(self.native.num_qubits, width):
            return {None: shared}  # Anywhere, which spares a long search among equal layouts.
        # A gate that was not measured is more likely to be poor than perfect.
        unknown = shared.error or max((e for e in rated if e < DEAD_ERROR), default=None)
        if unknown and not shared.error and len(rated) < len(errors):
            self.assumptions.append(
                f"The device publishes no measured error for {name} in "
                f"{len(errors) - len(rated)} of its {len(errors)} places. The worst error that was "
                f"measured elsewhere, {unknown:.2g}, is assumed there."
            )
        return {
            qubits: InstructionProperties(shared.duration, unknown if error is None else error)
            for qubits, error in errors.items()
        }

    def replaced(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Return a compiled circuit in the device's own gates."""
        return circuit


class FixedRotations(NativeGates):
    """Rigetti's gates, of which Qiskit's target gives a wrong picture in two ways.

    Its rx rotates by multiples of pi/2 only. Its rz is a change of frame, with no pulse or error.
    """

    def __init__(self, native: Target) -> None:
        super().__init__(native)
        self.stand_ins = {} if "sx" in native else {"rx": [SXGate(), XGate()]}

    def _places(self, name: str, kind: int | str, calibration: Calibration) -> dict[Any, Any]:
        if name == "rz":
            return dict.fromkeys(self.native[name], InstructionProperties(0.0, 0.0))
        return super()._places(name, kind, calibration)

    def replaced(self, circuit: QuantumCircuit) -> QuantumCircuit:
        if not self.stand_ins:
            return circuit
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

    def target(self, calibration: Calibration) -> Target:
        target = super().target(calibration)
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
    return (FixedRotations if maker == "rigetti" else NativeGates)(native)
