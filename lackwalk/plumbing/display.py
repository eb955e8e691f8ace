"""One description of a value, shown as text in a terminal and as a table in Jupyter."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from math import isnan

_CAUSES = {"waiting": "idle time"}  # The key keeps its name in JSON.


class Tabular(ABC):
    """A value that describes itself as rows of cells."""

    def header(self) -> Sequence[str]:
        """Return the titles of the columns, if they have any."""
        return ()

    @abstractmethod
    def rows(self) -> Sequence[Sequence[str]]:
        """Return the cells of the description, a row at a time."""

    def __str__(self) -> str:
        return text_table([self.header(), *self.rows()] if self.header() else self.rows())

    def _repr_html_(self) -> str:
        return html_table(self.header(), self.rows())


def html_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a table in which the first cell of each row is that row's heading."""

    def cell(text: str, tag: str) -> str:
        return f'<{tag} style="text-align:left">{escape(text)}</{tag}>'

    head = f"<tr>{''.join(cell(title, 'th') for title in header)}</tr>" if header else ""
    lines = (
        cell(first, "th") + "".join(cell(text, "td") for text in rest) for first, *rest in rows
    )
    return f"<table>{head}{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """Align cells in plain ASCII, one row a line, so that the result survives a pipe."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def counted(number: int, noun: str) -> str:
    """Put a number before a noun, as in ``1 step`` and ``2 steps``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def circuit_label(encoding: str, where: str) -> str:
    """Return where some numbers came from."""
    what = "reduced model (no search)" if encoding == "reduced" else f"{encoding} circuit"
    return f"{what}, {where}"


def escaped(name: str) -> str:
    """Return a user's name for something, quoted if it holds what a terminal would act on."""
    return name if name.isprintable() else repr(name)


def shortened(text: str, most: int = 200) -> str:
    """Return a long text cut to about ``most`` characters, with a count of those left out."""
    return (
        text
        if len(text) <= most + 30
        else f"{text[:most]} ... ({len(text) - most:,} more characters)"
    )


def compiled_size(two_qubit_gates: int, routing: int | None, seconds: float | None) -> str:
    """Return a compiled circuit's two-qubit gates, split by what they are for, and its duration."""
    text = counted(two_qubit_gates, "two-qubit gate")
    if routing:
        text += f": {two_qubit_gates - routing:,} for the walk, {routing:,} for routing"
    if seconds is not None:
        unit, length = ("milliseconds", 1e-3) if seconds >= 1e-3 else ("microseconds", 1e-6)
        text += f"; {seconds / length:,.1f} {unit}"
    return text


def split_loss(losses: Mapping[str, float] | None) -> str:
    """Return what each cause takes from the ideal success."""
    parts = [
        f"{lost:.3f} to {_CAUSES.get(cause, cause)}"
        for cause, lost in (losses or {}).items()
        if lost >= 5e-4
    ]
    return f", after losing {', '.join(parts)}" if parts else ""


def classical_baseline(success: float, calls: int, has_two_sets: bool) -> str:
    guesses = f"a guess for each of {counted(calls, 'oracle call')}, and one more"
    where = ", in a set with marks" if has_two_sets else ""
    return f"{probability(success)} ({guesses}{where})"


def probability(value: float) -> str:
    """Format six decimals, or an exponent where those would hide the value.

    NaN is a missing one.
    """
    if isnan(value):
        return "-"
    return f"{value:.6f}" if abs(value) >= 1e-4 or value < 1e-20 else f"{value:.3e}"


def duration(seconds: float) -> str:
    """Return a rough time, in the largest unit that leaves at least two of it."""
    units = {"day": 86400, "hour": 3600, "minute": 60}
    unit = next((unit for unit, length in units.items() if seconds >= 2 * length), "second")
    return counted(max(1, round(float(f"{seconds / units.get(unit, 1):.2g}"))), unit)
