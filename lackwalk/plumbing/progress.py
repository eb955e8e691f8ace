"""How long work reports on itself."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lackwalk.plumbing.display import duration

LONG_SECONDS = 30
_advice: ContextVar[str] = ContextVar("advice", default="")

# Called with the units done and the units in all.
Progress = Callable[[int, int], None]


def silent(done: int, total: int) -> None:
    """Report nothing."""


def say(note: str) -> None:
    """Put on standard error what should not wait for the result."""
    print(f"note: {note}", file=sys.stderr, flush=True)


def warn_if_long(seconds: float, work: str, quicker: Callable[[], str]) -> None:
    """Before work that will take a while, say so on standard error, with what would be quicker."""
    if seconds > LONG_SECONDS:
        say(f"{work} will take roughly {duration(seconds)}. Quicker: {_advice.get() or quicker()}.")


@contextmanager
def advising(quicker: str) -> Iterator[None]:
    """Give this advice on long work, for a caller to which the work's own advice is of no use."""
    token = _advice.set(quicker)
    try:
        yield
    finally:
        _advice.reset(token)
