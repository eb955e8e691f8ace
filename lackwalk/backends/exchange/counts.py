"""Counts from anywhere, read into the same report."""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from lackwalk import files, inputs
from lackwalk.backends.results.sampled import SampledResult
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding, encode
from lackwalk.inputs import InputError
from lackwalk.problem import Problem
from lackwalk.reference.peak import steps_or_peak


def read_counts(path: files.PathLike) -> dict[str, Any]:
    """The counts in a JSON file: an object from outcomes to shots, alone or under ``counts``."""
    return counts_in(read_counts_file(path), path)


def read_counts_file(path: files.PathLike) -> Any:
    """The whole JSON value, for a caller that must look at it first: a pipe reads only once."""
    return files.read_json("counts", path, _refuse_repeats)


def counts_in(data: Any, path: files.PathLike) -> dict[str, Any]:
    """The counts within the JSON value that was read from ``path``."""
    if isinstance(data, dict):
        data = data.get("counts", data.get("measurementCounts", data))
    if isinstance(data, list) and len(data) == 1:
        data = data[0]
    if not isinstance(data, dict):
        raise InputError("counts", f'{path} must hold one JSON object such as {{"010": 7, ...}}')
    return data


def decode(
    search: Problem,
    counts: Mapping[Any, Any],
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int = 0,
    reverse_bits: bool = False,
) -> SampledResult:
    """Turn the counts of an exported circuit into a result.

    Args:
        search, steps, encoding, ancillas: What the circuit was exported with.
        counts: Shots by bit string (spaces are ignored), by ``0x`` hex string, or by integer.
        reverse_bits: Bit 0 is on the left, as in Braket and Cirq, not on the right as in Qiskit.
    """
    layout = encode(search, encoding)
    bit_counts = parse_counts(layout, counts, reverse_bits)
    steps, notes = steps_or_peak(search, steps)
    qubits = layout.num_qubits
    if inputs.whole_number("ancillas", ancillas):  # Only the gates can tell how many are used.
        qubits = Walk.encoded(layout, ancillas).num_qubits
    return SampledResult(
        encoding=layout,
        steps=steps,
        qubits=qubits,
        backend="counts",
        kind="counts",
        notes=notes,
        bit_counts=bit_counts,
    )


def parse_counts(
    encoding: Encoding, counts: Mapping[Any, Any], reverse_bits: bool = False
) -> Counter[int]:
    """Shots by the integer value of the measured bits."""
    if not isinstance(counts, Mapping):
        raise TypeError(f"counts: must be a mapping, not {type(counts).__name__}")
    parsed: Counter[int] = Counter()
    for key, shots in counts.items():
        digits = _binary_digits(key, encoding)
        try:
            number = inputs.whole_number("counts", shots)
        except (InputError, TypeError):
            raise InputError(
                "counts",
                f"{key!r} has {reprlib.repr(shots)} shots; it must be a whole number, 0 or more",
            ) from None
        parsed[int(digits[::-1] if reverse_bits else digits, 2)] += number
    if not parsed.total():
        raise InputError("counts", "there are no shots")
    return parsed


def success_rates(encoding: Encoding, runs: Sequence[Mapping[int, int]]) -> np.ndarray:
    """The share of each run's shots that name a marked vertex."""
    rates = []
    for counts in runs:
        hits = sum(n for bits, n in counts.items() if (at := encoding.decode(bits)) and at.marked)
        rates.append(hits / sum(counts.values()))
    return np.array(rates)


def _binary_digits(key: object, encoding: Encoding) -> str:
    width = len(encoding.measured_qubits)
    text = hex(key) if isinstance(key, int | np.integer) else "".join(str(key).lower().split())
    if re.fullmatch("0x[0-9a-f]+|0b[01]+", text):
        text = format(int(text, 0), f"0{width}b")
    if not re.fullmatch("[01]+", text):
        raise InputError(
            "counts", f"the key {reprlib.repr(key)} is neither a bit string nor 0x hex"
        )
    if len(text) != width:
        raise InputError(
            "counts",
            f"the key {reprlib.repr(key)} is {len(text)} bits wide, but {encoding.name} measures "
            f"{width} bits here; give the problem and encoding that the circuit was made with",
        )
    return text


def _refuse_repeats(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep the last of two equal keys, and lose the other's shots."""
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError("counts", f"the key {reprlib.repr(key)} appears twice")
        result[key] = value
    return result
