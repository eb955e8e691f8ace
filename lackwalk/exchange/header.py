"""What an exported file says about itself: QASM comments, or QPY metadata, with the same keys."""

from __future__ import annotations

import io
import json
import re
from contextlib import suppress
from typing import Any, NamedTuple

from qiskit import qpy

from lackwalk.circuits.choosing import encode
from lackwalk.circuits.walk import DETECTION
from lackwalk.exchange.stored import checked_oracles, problem_from_dict
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem


class Header(NamedTuple):
    search: Problem
    encoding: str
    steps: int
    qubits: int
    oracles: list[dict[str, Any] | None] | None
    detection_bits: int | None
    measured_bits: list[int] | None


def as_comments(header: dict[str, object]) -> list[str]:
    """Return one line for each key. JSON escapes whatever in a user's text could end a comment."""
    return [f"// {key}: {json.dumps(value)}" for key, value in header.items()]


def read_header(path: files.PathLike) -> Header:
    """Return the header of a file from any release of :func:`export`."""
    data = files.read_bytes("circuit", path)
    read = _from_qpy if data.startswith(b"QISKIT") else _from_qasm
    return checked_header(*read(data, path), str(path))


def checked_header(header: dict[str, Any], qubits: int, path: str) -> Header:
    """Read a header, or a circuit's metadata. ``path`` names it in a message."""
    if not str(header.get("generator")).startswith("lackwalk "):
        raise InputError("circuit", f"{path} lacks the header that export and search_circuit write")
    if unbound := header.get("parameters"):
        raise InputError(
            "circuit",
            f"{path} has the parameters {unbound!r:.200}; give decode the problem that "
            "search.assign_parameters makes of their values",
        )
    problem = header.get("listed", header.get("search"))
    if isinstance(problem, dict) and "Marked" in problem:
        raise InputError(
            "circuit",
            f"{path} was made with an oracle and does not list its marks; give the problem instead",
        )
    try:
        search = problem_from_dict(problem or {})
        encoding = encode(search, header["encoding"])
        names, layout = list(header["bits"].values()), encoding.bit_layout
        measured = [bit for bit, name in enumerate(layout) if name in names]
        if names != ([layout[bit] for bit in measured] if encoding.is_one_hot else layout):
            raise ValueError("its bits do not belong to its problem and encoding")
        steps = inputs.whole_number("steps", header["steps"])
        oracles = checked_oracles(header.get("oracles"), search)
        ancillas = len(header[DETECTION]["qubits"]) if DETECTION in header else None
        qubits = inputs.whole_number("qubits", header.get("qubits", qubits))
        some_bits = measured if encoding.is_one_hot else None
        return Header(encoding.search, encoding.name, steps, qubits, oracles, ancillas, some_bits)
    except (KeyError, ValueError, TypeError, AttributeError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError("circuit", f"the header of {path} is damaged: {cause}") from None


def _from_qpy(data: bytes, path: files.PathLike) -> tuple[dict[str, Any], int]:
    try:
        circuit = qpy.load(io.BytesIO(data))[0]
    except Exception as error:  # A damaged file fails in whichever reader meets the damage.
        raise InputError("circuit", f"cannot load {path} as QPY: {error}") from None
    return circuit.metadata, circuit.num_qubits


def _from_qasm(data: bytes, path: files.PathLike) -> tuple[dict[str, Any], int]:
    text, header = files.as_text("circuit", path, data), {}
    for key, value in re.findall(r"^[ \t]*// (\w+): (.*)", text, re.M):
        with suppress(ValueError, RecursionError):  # A comment of the user's own.
            header[key] = json.loads(value)
    widths = re.findall(r"^[ \t]*(?:qreg \w+|qubit)\[(\d{1,9})\]", text, re.M)
    return header, sum(map(int, widths))
