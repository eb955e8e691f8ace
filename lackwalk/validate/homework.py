"""Marks circuits that students saved as files, each as ``check_block`` would."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

from lackwalk.circuits.oracles.reading import circuit_in
from lackwalk.errors import SetupError
from lackwalk.plumbing import files
from lackwalk.plumbing.display import Tabular, counted, escaped
from lackwalk.plumbing.files import PathLike
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.processes import worker_pool
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.problems.base import Problem
from lackwalk.validate.checks import TOLERANCE
from lackwalk.validate.learner import MOST_QUBITS, check_block, encodings_for

_MOST_BYTES, _MOST_GATES, _MOST_SECONDS = 2**20, 20_000, 30
_MOST_BITS = 999


class Mark(NamedTuple):
    """Whether one file passed, and what :func:`check_block` or the file's reader said."""

    file: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Marks(Tabular):
    """A table with a row for each file. It is true if all of them passed.

    Attributes:
        files: For each, its name ``file``, whether it ``passed``, and the ``detail``.

    Example:
        >>> marks = check_files(["absent.qasm"], Search(2, 2, marked_x=[1]), "shift")
        >>> marks.summary
        '0 of 1 file passed.'
    """

    files: Sequence[Mark]

    @property
    def passed(self) -> bool:
        """Whether every file passed."""
        return all(mark.passed for mark in self.files)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def summary(self) -> str:
        passed = sum(mark.passed for mark in self.files)
        return f"{passed} of {counted(len(self.files), 'file')} passed."

    def header(self) -> list[str]:
        return ["file", "result", "detail"]

    def rows(self) -> list[list[str]]:
        verdicts = {True: "ok", False: "FAILED"}
        return [[escaped(name), verdicts[ok], escaped(detail)] for name, ok, detail in self.files]

    def to_dict(self) -> dict[str, Any]:
        """Return the table as JSON values."""
        return {"passed": self.passed, "files": [mark._asdict() for mark in self.files]}

    def to_csv(self, path: PathLike) -> None:
        """Write the table as a CSV file, in which no spreadsheet takes a name for a formula."""
        files.write_csv("output", path, [Mark._fields, *self.files])


def check_files(
    paths: Iterable[PathLike],
    search: Problem,
    block: str,
    *,
    encoding: str = "auto",
    steps: int | None = None,
    tolerance: float = TOLERANCE,
    progress: Progress = silent,
) -> Marks:
    """Check a block in each of some OpenQASM or QPY files. None of their code is run.

    OpenQASM does not keep a circuit's global phase, so that counts only in QPY. A file that cannot
    be read, or is too large, fails only its own row.

    Args:
        paths: The files, in the order of the rows. A folder stands for the files in it.
        search: The problem.
        block: As for :func:`check_block`.
        encoding: As for :func:`check_block`.
        steps: As for :func:`check_block`.
        tolerance: As for :func:`check_block`.
        progress: Is called with the files done and the files in all.

    Returns:
        The :class:`Marks`.

    Raises:
        ValueError: If there is no file, or no circuit could be checked against this problem.

    Example:
        >>> with open("ada.qasm", "w") as file:
        ...     _ = file.write('include "qelib1.inc";\\nqreg q[3]; x q[0]; cx q[1], q[0];')
        >>> check_files(["ada.qasm"], Search(2, 2, marked_x=[1]), "shift").passed
        True
    """
    encodings_for(search, block, encoding, steps)  # The teacher's mistakes are nobody's mark.
    names = [*_listed([paths] if isinstance(paths, str | Path) else paths)]
    if not names:
        raise InputError("block", "give the files to check")
    options = {"encoding": encoding, "steps": steps, "tolerance": tolerance}
    marks: list[Mark] = []
    while len(marks) < len(names):
        # A file can hang or crash its reader, so that works in a process which we can replace.
        with worker_pool(1) as pool:
            pool.submit(_is_ready).result()
            for name in names[len(marks) :]:
                try:
                    marks.append(
                        pool.submit(_mark, name, search, block, options).result(_MOST_SECONDS)
                    )
                except (TimeoutError, BrokenExecutor):
                    cause = f"it is too large or too damaged to check in {_MOST_SECONDS} seconds"
                    marks.append(Mark(name, False, cause))
                    break
                finally:
                    progress(len(marks), len(names))
    return Marks(marks)


def _is_ready() -> None:
    """Calling this makes a new process import what it needs, before any clock runs."""


def _listed(paths: Iterable[PathLike]) -> Iterator[str]:
    for path in paths:
        if Path(path).is_dir():
            inside = sorted(Path(path).iterdir())
            yield from (str(each) for each in inside if each.is_file() and each.name[0] != ".")
        else:
            yield str(path)


def _mark(name: str, search: Problem, block: str, options: dict[str, Any]) -> Mark:
    try:
        data = files.read_bytes("circuit", name, _MOST_BYTES)
        circuit, is_qpy = _circuit(name, data), data.startswith(b"QISKIT")
        check = check_block(circuit, search, block, up_to_global_phase=not is_qpy, **options)
    except InputError as refusal:
        return Mark(name, False, refusal.cause)
    except SetupError as lack:
        return Mark(name, False, str(lack))
    except Exception as error:  # Whatever a damaged circuit makes Qiskit raise.
        return Mark(name, False, f"cannot check it: {files.cause(error)}")
    return Mark(name, check.passed, check.detail)


def _circuit(name: str, data: bytes) -> QuantumCircuit:
    # A reader makes every qubit that is declared, before we could count them.
    declared = re.findall(rb"\b(?:[qc]reg\s+\w+|(?:qu)?bit)\s*\[\s*(\d+)", data.replace(b"\0", b""))
    if any(len(size.lstrip(b"0")) > len(str(_MOST_BITS)) for size in declared):
        raise InputError("circuit", f"it is too large: the limit is {MOST_QUBITS} qubits")
    if (circuit := circuit_in("circuit", name, data)) is None:
        raise InputError("circuit", f"{name} is neither OpenQASM nor QPY")
    standard, waiting, gates = get_standard_gate_name_mapping(), [circuit], 0
    while waiting:
        for gate in (inner := waiting.pop()).data:
            if gate.name not in standard and getattr(gate.operation, "definition", None):
                waiting.append(gate.operation.definition)
        if (gates := gates + len(inner.data)) > _MOST_GATES:
            raise InputError("circuit", f"it is too large: the limit is {_MOST_GATES:,} gates")
    return circuit
