"""How long work reports on itself."""

from collections.abc import Callable

# Called with the units done and the units in all.
Progress = Callable[[int, int], None]


def silent(done: int, total: int) -> None:
    """Report nothing."""
