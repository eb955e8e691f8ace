"""How long work reports on itself."""

import sys
import time
from collections.abc import Callable

from lackwalk.plumbing.display import duration

LONG_SECONDS = 30
SECONDS_BETWEEN_NOTES = 10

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
        say(f"{work} will take roughly {duration(seconds)}. Quicker: {quicker()}.")


def announcing(progress: Progress, describe: Callable[[int, int], str]) -> Progress:
    """Return ``progress``, with a note every few seconds where no terminal can show a
    progress bar.
    """
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        progress(done, total)
        if time.monotonic() - last > SECONDS_BETWEEN_NOTES and not sys.stderr.isatty():
            last = time.monotonic()
            say(describe(done, total))

    return report
