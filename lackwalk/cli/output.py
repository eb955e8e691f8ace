"""What the commands print: plain lines that survive a pipe, and progress in a terminal."""

from __future__ import annotations

import json
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from lackwalk.cli.groups import (
    ReportOptions,
    ResultOptions,
)
from lackwalk.plumbing.display import Tabular
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, silent

if TYPE_CHECKING:
    from lackwalk.results.result import Result

_QUIET_SECONDS = 0.7

_ASCII_DRAWING = {
    ord(character): plain
    for plain, characters in {
        "-": "─",
        "=": "═",
        "|": "│║├┤╫╡╞",
        "+": "┌┐└┘┬┴┼╥╨╩╬╪",
        "*": "■",
        "#": "░",
        "<": "«",
        ">": "»",
        "p": "π",
    }.items()
    for character in characters
}


def print_json(fields: Mapping[str, Any]) -> None:
    print(json.dumps(fields, allow_nan=False))


def print_result(
    result: Result, report: ResultOptions, extra: Mapping[str, Any] | None = None
) -> None:
    """Print the report, and only then save the picture, so that a failure there loses nothing."""
    if report.as_json:
        print_json({**result.to_dict(), **(extra or {})})
    else:
        print(result)
        if table := result.curve_table():
            print("\n" + table)
    save_picture(result.figure, report)
    if report.path is not None:
        result.to_csv(report.path)
    if report.ranking is not None:
        if not hasattr(result, "ranking_to_csv"):
            raise InputError("ranking", "a scan has none")
        result.ranking_to_csv(report.ranking)
    for path in filter(None, [report.path, report.ranking]) if not report.as_json else ():
        print(f"Wrote {path}")


def save_picture(draw: Callable[[], Any], report: ReportOptions) -> None:
    if report.plot is not None:
        from lackwalk.plots.canvas import save

        save(draw(), report.plot)
        if not report.as_json:
            print(f"Wrote {report.plot}")


def print_wrapped(table: Tabular) -> None:
    """Wrap long cells to fit a terminal. In a pipe, each row stays one line."""
    if not sys.stdout.isatty():
        print(table)
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table

    wrapped = Table(*table.header(), box=box.SIMPLE_HEAD, leading=1, pad_edge=False)
    for column in wrapped.columns:
        column.overflow = "fold"
    for row in table.rows():
        wrapped.add_row(*row)
    Console(markup=False, highlight=False).print(wrapped)


def print_drawing(drawing: str) -> None:
    try:
        drawing.encode(sys.stdout.encoding or "ascii")
    except UnicodeEncodeError:
        # A label is padded for one character, so pi has to be one letter.
        note = "\n(p stands for pi)" if "π" in drawing else ""
        drawing = drawing.translate(_ASCII_DRAWING) + note
    print(drawing)


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """Show a bar on a terminal's standard error, once the work has taken a moment."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn(description, markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("left:"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        speed_estimate_period=3600,  # A single step can outlast the default.
        redirect_stdout=False,
    )
    task = bar.add_task(description, total=None)
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield lambda done, total: bar.update(task, completed=done, total=total or None)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
