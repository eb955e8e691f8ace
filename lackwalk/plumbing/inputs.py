"""Reads what people type, or pass, into checked values."""

from __future__ import annotations

import math
import numbers
import re
import reprlib
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import Any

MAX_SIZE = 2**40
MAX_MARKS = 100_000
MAX_SHOTS = 10_000_000
DEFAULT_SHOTS = 4096
_BITS = re.compile(r"(?<![\w.+])(?:0[bB])?([01]{1,64})(?![\w.])")


class InputError(ValueError):
    """An argument that cannot be used. ``name`` is the argument and ``cause`` says why."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name = name
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"


def whole_number(name: str, value: object, low: int = 0, high: int = 2**63 - 1) -> int:
    """Read an integer in ``low..high``, written as ``1000``, ``1e3`` or ``1_000``."""
    number = _decimal(name, value, "a whole number")
    if not number.is_finite() or number != number.to_integral_value():
        raise InputError(name, f"must be a whole number, not {_shown(value)}")
    if number < low:
        raise InputError(name, f"must be at least {low:,}, not {_shown(value)}")
    if number > high:
        limit = "2**40" if high == MAX_SIZE else f"{high:,}"
        raise InputError(name, f"must be at most {limit}, not {_shown(value)}")
    return int(number)


def weight(name: str, value: object) -> float:
    """Read a finite real number that is not negative."""
    number = _decimal(name, value, "a number")
    if not number.is_finite() or math.isinf(float(number)) or number < 0:
        raise InputError(name, f"must be finite and at least 0, not {_shown(value)}")
    return abs(float(number))


def angle(name: str, value: object) -> float:
    """Read radians, as a number, ``pi`` or ``-pi``."""
    if isinstance(value, str) and value.strip().lower() in ("pi", "-pi"):
        return math.pi
    if not math.isfinite(number := float(_decimal(name, value, "a number or pi"))):
        raise InputError(name, f"must be finite, not {_shown(value)}")
    return number


def dollars(name: str, value: object) -> float:
    """Read a sum of money, with or without its dollar sign."""
    return weight(name, value.strip().removeprefix("$") if isinstance(value, str) else value)


def shots(value: object) -> int:
    """Read a number of shots. None stands for the default."""
    return DEFAULT_SHOTS if value is None else whole_number("shots", value, 1, MAX_SHOTS)


def ancillas(value: object) -> int | None:
    """Read the most ancillas that a circuit may have. None stands for ``auto``."""
    is_auto = isinstance(value, str) and value.strip().lower() == "auto"
    return None if is_auto else whole_number("ancillas", value)


def seed(value: object) -> int:
    """Read a random seed."""
    return whole_number("seed", value, high=2**128)


def choice(name: str, value: object, choices: Collection[str]) -> str:
    """Read one of ``choices``, in any letter case."""
    if not isinstance(value, str):
        raise TypeError(f"{name}: must be a string, not {type(value).__name__}")
    word = value.strip().lower()
    if word not in choices:
        raise InputError(name, f"must be one of {', '.join(choices)}, not {_shown(value)}")
    return word


def vertices(name: str, value: object, size: int) -> tuple[int, ...]:
    """Read distinct, sorted vertices from a number, an iterable, or text such as ``"5, 7-9"``."""
    if isinstance(value, str):
        items: Iterable[object] = _listed_vertices(name, value, size)
    elif isinstance(value, numbers.Number):
        items = [value]
    elif isinstance(value, Iterable) and not isinstance(value, bytes):
        items = value
    else:
        raise TypeError(
            f"{name}: must be vertex numbers or a lackwalk.Oracle, not {type(value).__name__}"
        )
    found: set[int] = set()
    stream = iter(items)
    # Repeats are welcome, but an endless iterator of them must not hang.
    for item in islice(stream, 10 * MAX_MARKS):
        found.add(_vertex(name, item, size))
        if len(found) > MAX_MARKS:
            break
    if len(found) > MAX_MARKS or next(stream, None) is not None:
        raise InputError(name, f"more than {MAX_MARKS:,} marks")
    return tuple(sorted(found))


def read_bit_strings(given: Any, size: int, full_width: bool = True) -> tuple[Any, list[str]]:
    """Turn the bit strings among typed vertices into numbers, with notes on the doubtful ones.

    A bit string begins with ``0b``, or has as many digits as a vertex's number has bits. Unless
    ``full_width``, those digits must also begin with 0, which no decimal number does.
    """
    if not isinstance(given, str | list | tuple | set):
        return given, []
    width, notes = (size - 1).bit_length(), dict[str, None]()

    def as_number(found: re.Match[str]) -> str:
        word, digits = found[0], found[1]
        bits, decimal = int(digits, 2), int(digits)
        is_plain_decimal = not full_width and digits[0] != "0" and decimal < size
        as_bits = word != digits or (len(digits) == width and not is_plain_decimal)
        if word == digits and bits != decimal < size and not is_plain_decimal:
            way, vertex = ("bits", bits) if as_bits else ("a decimal number", decimal)
            other = f"{decimal} for vertex {decimal}" if as_bits else f"0b{digits} for bits"
            notes[f"{word} was read as {way}: vertex {vertex}. Write {other}."] = None
        elif word == digits and as_bits and not full_width and bits != decimal:
            notes[f"{word} was read as bits: vertex {bits}."] = None
        return str(bits) if as_bits else word

    def read(item: Any) -> Any:
        return _BITS.sub(as_number, item) if isinstance(item, str) else item

    return read(given) if isinstance(given, str) else [*map(read, given)], [*notes][:3]


def _listed_vertices(name: str, text: str, size: int) -> Iterator[object]:
    if grouped := re.search(r"\d+,0\d\d\b", text):
        raise InputError(name, f"{grouped[0]!r} is ambiguous: commas separate vertices")
    text = re.sub(r"(?<=\d)\s+-\s+(?=\d)", "-", text.strip().strip("[](){}"))
    for word in re.findall(r"[^\s,;]+", text):
        run = re.fullmatch(r"(.*\d)-(\d.*)", word)
        if run is None:
            yield word
            continue
        first, last = (_vertex(name, end, size) for end in run.groups())
        if first > last:
            raise InputError(name, f"the range {word} runs backwards")
        yield from range(first, last + 1)


def _vertex(name: str, value: object, size: int) -> int:
    vertex = value if type(value) is int else whole_number(name, value, low=-(2**63))
    if not 0 <= vertex < size:
        raise InputError(name, f"vertex {vertex} is out of range: the vertices are 0 to {size - 1}")
    return vertex


def _decimal(name: str, value: object, wanted: str) -> Decimal:
    if isinstance(value, str | Decimal):
        try:
            return Decimal(value)
        except InvalidOperation:
            hint = _hint(str(value), wanted)
            raise InputError(name, f"must be {wanted}, not {_shown(value)}{hint}") from None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name}: must be {wanted}, not {type(value).__name__}")
    return Decimal(int(value) if isinstance(value, numbers.Integral) else float(value))


def _hint(text: str, wanted: str) -> str:
    """Return how to write what was probably meant."""
    if "whole" not in wanted and (fraction := re.fullmatch(r"(\d{1,15})/([1-9]\d{0,14})", text)):
        return f" (write it as a decimal: {int(fraction[1]) / int(fraction[2])!r})"
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text.strip()):
        return f" (write it without commas: {text.strip().replace(',', '')})"
    if "whole" not in wanted and re.fullmatch(r"\d*,\d+", text.strip()):
        return f" (write it with a point: {text.strip().replace(',', '.')})"
    return " (it takes one number, not a list or a range)" if re.search("[,:]", text) else ""


def is_reference(backend: object) -> bool:
    """Say whether this is the backend ``reference``, which runs no circuit."""
    return isinstance(backend, str) and backend.strip().lower() == "reference"


def _shown(value: object) -> str:
    return reprlib.repr(value) if isinstance(value, str | int) else str(value)
