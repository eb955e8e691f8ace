"""Reads an oracle from a file, whose contents say which kind it is."""

from __future__ import annotations

import io
import re

from qiskit import AncillaRegister, QuantumCircuit, qasm2, qasm3, qpy

from lackwalk.errors import SetupError
from lackwalk.formulas.dimacs import is_dimacs, read_dimacs
from lackwalk.formulas.formula import Formula
from lackwalk.formulas.parsing import parse
from lackwalk.plumbing import files
from lackwalk.plumbing.extras import require
from lackwalk.plumbing.inputs import InputError

_SCRATCH_NAMES = ("anc", "scratch", "work")
_MOST_BYTES = 2**30


def read_oracle_file(path: files.PathLike) -> QuantumCircuit | Formula:
    """Return the circuit or the formula in a file, which may be under gzip."""
    data = files.read_unpacked("oracle", path, _MOST_BYTES)
    if (circuit := circuit_in("oracle", path, data)) is not None:
        return _with_ancillas(circuit)
    text = files.as_text("oracle", path, data)
    if not (is_dimacs(text) or str(path).endswith((".cnf", ".dimacs"))):
        return parse(text)
    try:
        return read_dimacs(text)
    except InputError:
        raise
    except ValueError as error:
        raise InputError("oracle", f"cannot read {path}: {error}") from None


def circuit_in(name: str, path: files.PathLike, data: bytes) -> QuantumCircuit | None:
    """Return the circuit in a file's contents, or None if they are neither QPY nor OpenQASM."""
    try:
        if data.startswith(b"QISKIT"):
            _refuse_inverted_preparation(name, path, data)
            (circuit,) = qpy.load(io.BytesIO(data))
            return circuit
        text = files.as_text(name, path, data)
        if re.search(r"^[ \t]*(OPENQASM +2|qreg )", text, re.M) and "OPENQASM 3" not in text:
            known = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
            return qasm2.loads(text, include_path=(), custom_instructions=known)
        if re.search(r"^[ \t]*(OPENQASM|qubit\b)", text, re.M):
            require("qiskit_qasm3_import", "qasm3")
            return qasm3.loads(text)
        return None
    except (InputError, SetupError):
        raise
    except Exception as error:  # Qiskit's three readers share no base class.
        cause = " ".join(str(error).strip("'\"").split())[:200] or "its syntax is wrong"
        raise InputError(name, f"cannot read {path}: {cause}") from None


def _refuse_inverted_preparation(name: str, path: files.PathLike, data: bytes) -> None:
    """Qiskit loads an inverted ``StatePreparation`` as the forward one. Only its label tells.

    The file has a gate's label right after its class. Under a control, loading drops that label.
    """
    if re.search(rb"StatePreparation[^\0]{0,200} Dg", data):
        raise InputError(
            name,
            f"{path} holds an inverted StatePreparation, which Qiskit loads from QPY as the "
            "forward one; transpile the circuit to plain gates before you save it",
        )


def _with_ancillas(circuit: QuantumCircuit) -> QuantumCircuit:
    """Make ancillas of the registers whose names say so.

    A file keeps a register's name, but not that it held ancillas.
    """
    if circuit.ancillas or [q for register in circuit.qregs for q in register] != circuit.qubits:
        return circuit
    registers = [
        AncillaRegister(each.size, each.name) if each.name.startswith(_SCRATCH_NAMES) else each
        for each in circuit.qregs
    ]
    return QuantumCircuit(*registers, circuit.clbits).compose(circuit)
