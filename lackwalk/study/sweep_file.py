"""The CSV file of a sweep: rows are added as they come, and a later run carries on from them."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from math import isclose
from typing import NamedTuple

import numpy as np

from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import say
from lackwalk.plumbing.tables.rows import Rows, read_rows
from lackwalk.problems.parts.whole import ARGUMENTS

VERSION = 1


class Point(NamedTuple):
    parameters: tuple[float, ...]
    steps: int
    success_probability: float
    time: float | None = None  # Only a continuous-time walk has one.

    @property
    def total_runtime(self) -> float | None:
        length = self.steps if self.time is None else self.time
        return length / self.success_probability if self.success_probability else None


Points = dict[tuple[float, ...], Point]


@contextmanager
def locked(path: files.PathLike) -> Iterator[None]:
    """Keep any other sweep from the file."""
    target = files.check_writable("output", path, is_own=True)
    with ExitStack() as stack:
        try:
            is_locked = stack.enter_context(files.locked(target))
        except TimeoutError:
            raise InputError(
                "output", f"another sweep is writing {path}; wait for it, or choose another name"
            ) from None
        if not is_locked:
            say(f"this file system has no locks, so take care that no other sweep writes {path}.")
        yield


class SweepFile:
    """Every row ends with ``context``, and with an id that ties it to one sweep."""

    def __init__(
        self,
        path: files.PathLike,
        parameters: Sequence[str],
        context: Mapping[str, object],
        digest: str,
    ) -> None:
        self.path = files.check_writable("output", path, is_own=True)
        self._id = f"v{VERSION}-{digest}"
        # Whether an older release wrote the file, and described the problem less fully.
        self.is_outdated = False
        self._tail = {**context, "sweep": self._id}
        self._figures = [
            "steps",
            "success_probability",
            *(["time"] if "gamma" in parameters else []),
        ]
        self._columns = [*parameters, *self._figures, "total_runtime", *self._tail]

    def load(self, grid: Collection[tuple[float, ...]]) -> Points:
        """Return the finished points. A file that is anything else is refused."""
        text = files.read_text("output", self.path) if self.path.exists() else ""
        if ",".join(self._columns).startswith(text.strip()):
            return {}
        try:
            rows = read_rows(text)
        except ValueError:
            rows = Rows()
        header = [cell.lower() for cell in rows[0].cells] if rows else []
        records = {row.line: dict(zip(header, row.cells, strict=False)) for row in rows[1:]}
        if any(_version(record.get("sweep", "")) > VERSION for record in records.values()):
            raise self._refusal("was written by a newer lackwalk; upgrade it")
        if not set(self._columns) <= {*header, *ARGUMENTS}:
            raise self._refusal("is not a sweep file, or not of this graph: it lacks the header")
        if len(header) > len({*header} & {*self._columns}):
            added = ", ".join(name for name in header if name not in self._columns)
            raise self._refusal(f"has columns that carrying on would drop ({added})")
        # A kill can cut the last row short. That point is done again.
        if records and not text.endswith(("\n", "\r")):
            sweep_id = records[rows[-1].line].get("sweep", "")
            if sweep_id != self._id and self._id.startswith(sweep_id):
                del records[rows[-1].line]
        starts = {record.get("start") for record in records.values()}
        self.is_outdated = len(header) < len(self._columns) or starts != {self._tail["start"]}
        axes = [np.unique(axis) for axis in zip(*grid, strict=True)]
        points = [self._read(line, record, axes) for line, record in records.items()]
        return {point.parameters: point for point in points}

    def rewrite(self, points: Iterable[Point]) -> None:
        """Replace the file, atomically."""
        self.is_outdated = False
        files.write(self.path, ",".join(self._columns) + "\n" + self._format(points))

    def append(self, points: Iterable[Point]) -> None:
        with self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(self._format(points))
            file.flush()
            os.fsync(file.fileno())

    def _format(self, points: Iterable[Point]) -> str:
        text = io.StringIO()
        rows = (
            [
                *point.parameters,
                *(getattr(point, name) for name in self._figures),
                point.total_runtime,
                *self._tail.values(),
            ]
            for point in points
        )
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def _read(self, line: int, record: Mapping[str, str], axes: Sequence[np.ndarray]) -> Point:
        if record.get("sweep", self._id) != self._id:
            raise self._refusal("belongs to a different sweep")
        try:
            columns = self._columns[: len(axes) + len(self._figures)]
            numbers = [float(record[column].replace(",", ".")) for column in columns]
            parameters, (steps, success, *time) = numbers[: len(axes)], numbers[len(axes) :]
            if not ("sweep" in record and steps.is_integer() and 0 <= success < 1.001):
                raise ValueError
            return Point(tuple(map(_on_axis, parameters, axes)), int(steps), success, *time)
        except (ValueError, KeyError):
            raise self._refusal(f"is damaged in row {line}") from None

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            "output", f"{self.path} {cause}. It was left as it is; choose another name"
        )


def _on_axis(value: float, axis: np.ndarray) -> float:
    """Return the weight that a cell stands for.

    A spreadsheet saves only the digits that it shows.
    """
    after = int(np.searchsorted(axis, value))
    near = [float(weight) for weight in axis[max(0, after - 1) : after + 1]]
    if value in near:
        return value
    (weight,) = (weight for weight in near if isclose(weight, value, rel_tol=1e-5))
    return weight


def _version(sweep_id: str) -> int:
    version = re.match(r"v(\d{1,9})-", sweep_id)
    return int(version[1]) if version else 0
