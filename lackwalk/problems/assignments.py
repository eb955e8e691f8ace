"""A vertex's number as the truth values of an oracle's variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence


def assignment(variables: Sequence[str], value: int) -> dict[str, bool]:
    """The first variable is the lowest bit."""
    return {name: bool(value >> bit & 1) for bit, name in enumerate(variables)}


def in_words(values: Mapping[str, bool]) -> str:
    """Such as ``a = true, b = false``."""
    names = (name if name.isprintable() else repr(name) for name in values)
    return ", ".join(
        f"{name} = {str(truth).lower()}" for name, truth in zip(names, values.values(), strict=True)
    )
