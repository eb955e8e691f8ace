"""A vertex's number as the truth values of an oracle's variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from lackwalk.plumbing.display import escaped


def assignment(variables: Sequence[str], value: int) -> dict[str, bool]:
    """Return the variables' values in a number, whose lowest bit is the first variable."""
    return {name: bool(value >> bit & 1) for bit, name in enumerate(variables)}


def in_words(values: Mapping[str, bool]) -> str:
    """Write an assignment as in ``a = true, b = false``."""
    return ", ".join(f"{escaped(name)} = {str(truth).lower()}" for name, truth in values.items())
