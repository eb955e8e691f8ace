"""Turns keys and amounts, however they are spelled, into shots by the value of the bits."""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lackwalk.encodings import Encoding
from lackwalk.exchange.shapes import RawCounts
from lackwalk.plumbing import inputs
from lackwalk.plumbing.bits import scatter
from lackwalk.plumbing.inputs import InputError

_DECIMAL = re.compile("0|[1-9][0-9]{0,1299}")
_ROUNDING = 0.02  # How far from 1 printed probabilities may add up.


def parse_counts(
    encoding: Encoding, counts: Mapping[Any, Any], reverse_bits: bool = False, ancillas: int = 0
) -> Counter[int]:
    """Return shots by the integer value of the measured bits, with so many ancillas on top."""
    if not isinstance(counts, Mapping):
        raise TypeError(f"counts: must be a mapping, not {type(counts).__name__}")
    parsed: Counter[int] = Counter()
    values = bit_values(encoding, counts, reverse_bits, ancillas)
    for bits, (key, shots) in zip(values, counts.items(), strict=True):
        try:
            number = inputs.whole_number("counts", shots)
        except (InputError, TypeError):
            raise InputError(
                "counts",
                f"{key!r} has {reprlib.repr(shots)} shots; it must be a whole number, 0 or more, "
                "or one of probabilities that add up to 1",
            ) from None
        parsed[bits] += number
    if not parsed.total():
        raise InputError("counts", "there are no shots")
    return parsed


def bit_values(
    encoding: Encoding, counts: Mapping[Any, Any], reverse_bits: bool, ancillas: int
) -> Iterator[int]:
    """Yield the integer value of the measured bits, for each key in turn."""
    texts = [_text(key) for key in counts]
    decimal = any(re.fullmatch("[01]*+[2-9][0-9]*", text) for text in texts)
    places = _braket_places(counts, encoding, ancillas) if isinstance(counts, RawCounts) else None
    for text, key in zip(texts, counts, strict=True):
        if places and len(text) > max(places):
            text = "".join(text[place] for place in places)
        digits = _binary_digits(key, text, encoding, ancillas, decimal, reverse_bits)
        yield int(digits[::-1] if reverse_bits else digits, 2)


def in_one_spelling(
    raw: RawCounts, width: int, qubits: int, keys: str | None, reverse: bool
) -> RawCounts:
    """Settle whether keys of plain digits are bits or decimal numbers, or refuse them.

    IonQ's decimal keys are over all ``qubits``, with qubit 0 as the lowest bit. Others are over the
    ``width`` measured bits, unless one is too large for that.
    """
    keys = (
        raw.spelling if keys is None else inputs.choice("keys", keys, ("bits", "decimal", "ionq"))
    )
    texts = [str(key).strip() for key in raw]
    if raw.bit_0_left is not None or keys == "bits" or not all(map(_DECIMAL.fullmatch, texts)):
        return raw
    numbers = [*map(int, texts)]
    widest = max(numbers, default=0).bit_length()
    if keys is None and all(isinstance(key, str) and not key.strip("01 ") for key in raw):
        if 1 < widest <= qubits:
            raise InputError(
                "keys",
                f"required: keys such as {max(texts)!r} can be bits or decimal numbers here; give "
                "bits, decimal, or ionq for decimal numbers over all the qubits",
            )
        return raw
    if keys == "decimal" or (keys is None and not width < widest <= qubits):
        return raw.rekeyed(numbers)
    if widest > qubits:
        raise InputError("counts", f"the key {max(numbers)} does not fit in {qubits} qubits")
    note = (
        f"The keys were read as numbers over all {qubits} qubits, with qubit 0 as the "
        f"{'highest' if reverse else 'lowest'} bit."
    )
    digits = (f"{number:0{qubits}b}"[:: 1 if reverse else -1] for number in numbers)
    return raw.rekeyed(digits, bit_0_left=True, columns=range(qubits), notes=[*raw.notes, note])


def with_every_bit(raw: RawCounts, measured: Sequence[int], width: int, reverse: bool) -> RawCounts:
    """Fill in the bits that no qubit was measured into, if the keys have only the others.

    That is how a provider gives them that has no classical bits, but only qubits.
    """
    texts = [str(key).replace(" ", "") for key in raw]
    if raw.sources and all(len(text) == len(raw.columns) for text in texts):
        places = [*map(list(raw.columns).index, raw.sources[: len(measured)])]
        texts = ["".join(text[place] for place in places) for text in texts]
    elif len(measured) == width:
        return raw
    if any(len(text) != len(measured) or text.strip("01") for text in texts):
        return raw
    values = (scatter(int(text[::-1] if reverse else text, 2), measured) for text in texts)
    keys = (f"{bits:0{width}b}"[:: -1 if reverse else 1] for bits in values)
    return raw.rekeyed(keys, columns=(), sources=())


def are_probabilities(raw: RawCounts) -> bool:
    """Return whether the amounts add up to 1. Mitigation can make some of them negative."""
    numeric = all(isinstance(v, int | float | np.number) and v is not True for v in raw.values())
    return numeric and abs(sum(raw.values()) - 1) <= _ROUNDING


def are_quasi_probabilities(raw: RawCounts) -> bool:
    return are_probabilities(raw) and -1 < min(raw.values()) < 0


def as_shots(raw: RawCounts, shots: int | None) -> RawCounts:
    """Round probabilities to the nearest whole shots, and leave counts as they are."""
    values = list(raw.values())
    if not are_probabilities(raw) or min(values) < 0:
        return raw
    stated = None if raw.shots is None else inputs.whole_number("counts", str(raw.shots), 1)
    total = shots or stated
    if total is None and all(value % 1 == 0 for value in values):
        return raw  # A single shot.
    if total is None:
        raise InputError("shots", "required: these are probabilities, with no number of shots")
    if stated not in (None, total):
        raise InputError("shots", f"the result says {stated:,}, not {total:,}")
    exact = np.array(values, float) * total / sum(values)
    rounded = np.floor(exact).astype(int)
    rounded[np.argsort(rounded - exact, kind="stable")[: total - rounded.sum()]] += 1
    result = RawCounts(zip(raw, rounded.tolist(), strict=True))
    vars(result).update(vars(raw))
    return result


def _text(key: object) -> str:
    return hex(key) if isinstance(key, int | np.integer) else " ".join(str(key).lower().split())


def _braket_places(raw: RawCounts, encoding: Encoding, ancillas: int) -> list[int] | None:
    """Return where each bit is in a key, if Braket lists other qubits too or changes the order."""
    width = len(encoding.measured_qubits) + ancillas
    columns, wanted = list(raw.columns), raw.sources[:width]
    if not wanted and len(columns) > width:
        wanted = [*encoding.measured_qubits, *encoding.ancilla_qubits(len(columns))][:width]
    return [*map(columns.index, wanted)] if wanted and set(wanted) <= set(columns) else None


def _binary_digits(
    key: object, text: str, encoding: Encoding, ancillas: int, decimal: bool, reverse: bool
) -> str:
    width, shown = len(encoding.measured_qubits) + ancillas, reprlib.repr(key)
    groups, text = text.split(), text.replace(" ", "")
    # Qiskit sets registers apart with spaces. Ours hold bit 0, and one more may follow them.
    ours = "".join(groups[:-1] if reverse else groups[1:])
    if len(groups) == (3 if ancillas else 2) and len(ours) == width:
        text = ours
    plain = re.fullmatch("0|[1-9][0-9]*", text)
    is_number = bool(re.fullmatch("0x[0-9a-f]+|0b[01]+", text) or (decimal and plain))
    if is_number and len(text) < 4200:
        text = format(int(text, 0), f"0{width}b")
    elif not re.fullmatch("[01]+", text):
        raise InputError(
            "counts", f"the key {shown} is neither a bit string, a decimal number nor 0x hex"
        )
    elif decimal:
        raise InputError("counts", f"the key {shown} is a bit string, but others are decimal")
    if len(text) == width:
        return text
    advice = "give the problem and encoding that the circuit was made with"
    if len(text) > width and not ancillas:
        advice += ", with --detect-errors if it measured its ancillas"
    if len(text) >= encoding.num_qubits:
        advice += ", and for plain counts of an export for Braket its --circuit and --reverse-bits"
    if plain and not is_number and len(text) < width:
        advice += (
            ". If the keys are decimal, give --keys decimal; if they are binary without their "
            "leading zeros, write them in full or with 0b in front"
        )
    raise InputError(
        "counts",
        f"the key {shown} is {len(text)} bits wide, but {encoding.name} measures "
        f"{width} bits here; {advice}",
    )
