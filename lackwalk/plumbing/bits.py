"""Moves bits between a register's value and a string over all the qubits."""

from collections.abc import Iterable


def gather(string: int, places: Iterable[int]) -> int:
    """Return the value that the bits at these places spell, lowest first."""
    return sum((string >> place & 1) << number for number, place in enumerate(places))


def scatter(value: int, places: Iterable[int]) -> int:
    """Return the string that has the value's bits at these places, and 0 elsewhere."""
    return sum((value >> number & 1) << place for number, place in enumerate(places))
