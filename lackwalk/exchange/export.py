"""A search in standard gates, as a file that loads without lackwalk."""

from __future__ import annotations

import io
import re
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3, qpy

from lackwalk.circuits.choosing import encode, evolution_in
from lackwalk.circuits.gate_limit import walk_within_limit
from lackwalk.circuits.gates.ops import once_for_each
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.circuits.walk import ancillas_for
from lackwalk.exchange.header import as_comments
from lackwalk.exchange.shapes import EVERY_QUBIT
from lackwalk.plumbing import files, inputs, limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem

FORMATS = ("qasm2", "qasm3", "qpy", "braket")
_SUFFIXES = {".qasm": "qasm2", ".qasm2": "qasm2", ".qasm3": "qasm3", ".qpy": "qpy"}

# The gates that every reader of OpenQASM 2 and 3 defines alike.
_BASIS = ("cx", "h", "ry", "rz", "x")


def export(
    search: Problem,
    path: files.PathLike,
    steps: int | None = None,
    *,
    format: str | None = None,
    encoding: str = "auto",
    ancillas: int | str = "auto",
    share_ladder: bool = True,
    detect_errors: bool = False,
    max_gates: int = limits.MAX_GATES,
) -> QuantumCircuit:
    """Write the measured search to a file, with a header that explains its bits.

    Args:
        search: The problem.
        path: The file to write.
        steps: The step count. By default, the peak.
        format: ``"qasm2"``, ``"qasm3"``, ``"qpy"``, or ``"braket"`` for Braket's dialect of
            OpenQASM 3. By default, what the file's ending suggests.
        encoding: As for :func:`~lackwalk.run`.
        ancillas: As for :class:`~lackwalk.Walk`. By default it has the fewest that come within a
            tenth of the best gate count.
        share_ladder: As for :func:`~lackwalk.search_circuit`.
        detect_errors: Measure the ancillas too, as in :func:`~lackwalk.run`.
        max_gates: Refuse a circuit with more gates than this.

    Returns:
        The circuit that was written.

    Raises:
        ValueError: If the format is unknown or cannot hold the circuit's parameters, the file
            cannot be written, or the circuit would pass the limit on gates.

    Example:
        >>> export(Search(4, 4, marked_x=[2]), "search.qasm").num_qubits
        4
    """
    path = files.check_writable("output", path)
    format = _choose_format(path, format)
    if format not in ("qpy", "qasm3"):  # The others have no parameters.
        search.check_bound()
    evolution = evolution_in(search, encoding, steps)
    search, steps = evolution.search, evolution.steps
    standard = once_for_each(lambda gate: in_standard_gates([gate], _BASIS))
    encoded = encode(search, encoding, ancillas=ancillas)
    walk = walk_within_limit(
        encoded,
        lambda walk: walk.sequence(steps).total(lambda gate: standard(gate).size()),
        max_gates,
        ancillas_for(encoded, ancillas, steps, share_ladder),
        share_ladder,
    )
    circuit = walk.empty_circuit(steps)
    for gate in walk.sequence(steps):
        circuit.compose(standard(gate), inplace=True)
    walk.measure(circuit, detect_errors=bool(detect_errors), steps=steps)
    circuit.name = "lackwalk_search"
    circuit.metadata = walk.describe(steps, bool(detect_errors))
    if format == "qpy":
        buffer = io.BytesIO()
        qpy.dump(circuit, buffer)
        files.write(path, buffer.getvalue())
        return circuit
    writers = {
        "qasm2": qasm2.dumps,
        "qasm3": _qasm3_source,
        "braket": _braket_source,
    }
    version, body = writers[format](circuit).split("\n", 1)
    header = dict(circuit.metadata)
    if "parameters" in header:  # Qiskit renames those that OpenQASM reserves or cannot spell.
        written = re.findall(r"^input float\[64\] (\S+);", body, re.M)
        renamed = dict(zip(map(str, circuit.parameters), written, strict=True))
        header["parameters"] = [renamed.get(name, name) for name in header["parameters"]]
    if format == "braket":
        named = zip(walk.encoding.measured_qubits, circuit.metadata["bits"].values(), strict=False)
        header["bits"] = {f"{EVERY_QUBIT}[{qubit}]": name for qubit, name in named}
    files.write(path, "\n".join([version, *as_comments(header), body.rstrip(), ""]))
    return circuit


def _qasm3_source(circuit: QuantumCircuit) -> str:
    # Rounding an angle to a nearby fraction of pi would lose the small ones.
    source = qasm3.dumps(circuit, disable_constants=True)
    if lacking := re.search(r"\b(abs|sign|conj\w*)\(", source):
        raise InputError(
            "format",
            f"a parameter's expression uses {lacking[1]}, which OpenQASM 3 lacks; give it a value, "
            "or export as qpy",
        )
    return re.sub(r"\ba(sin|cos|tan)\(", r"arc\1(", source)  # Qiskit keeps its own names for these.


def _braket_source(circuit: QuantumCircuit) -> str:
    """Write a circuit in Braket's dialect of OpenQASM 3.

    Braket has no stdgates.inc, calls cx cnot, and takes one register of each kind.

    Its simulator SV1 refuses a program that leaves a qubit unmeasured.
    """
    lines = [
        "OPENQASM 3.0;",
        f"bit[{circuit.num_qubits}] {EVERY_QUBIT};",
        f"qubit[{circuit.num_qubits}] q;",
    ]
    # Some of its devices refuse a qubit that no gate touches.
    busy = {qubit for gate in circuit.data if not gate.clbits for qubit in gate.qubits}
    lines += [f"rz(0) q[{at}];" for at, qubit in enumerate(circuit.qubits) if qubit not in busy]
    for gate in circuit.data:
        qubits = ", ".join(f"q[{circuit.find_bit(qubit).index}]" for qubit in gate.qubits)
        if not gate.clbits:
            angle = f"({float(gate.params[0])!r})" if gate.params else ""
            lines.append(f"{gate.name.replace('cx', 'cnot')}{angle} {qubits};")
    lines += [f"{EVERY_QUBIT}[{at}] = measure q[{at}];" for at in range(circuit.num_qubits)]
    return "\n".join(lines)


def _choose_format(path: Path, format: str | None) -> str:
    if format is not None:
        return inputs.choice("format", format, FORMATS)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError("format", f"cannot tell it from {path.name}; give {', '.join(FORMATS)}")
    return _SUFFIXES[path.suffix.lower()]
