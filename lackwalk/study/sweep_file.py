"""The CSV file of a sweep: rows are added as they come, and a later run carries on from them."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Collection, Iterable, Mapping
from math import isfinite
from typing import NamedTuple

from lackwalk import files
from lackwalk.inputs import InputError

VERSION = 1


class Point(NamedTuple):
    l1: float
    l2: float
    steps: int
    success_probability: float

    @property
    def total_runtime(self) -> float | None:
        return self.steps / self.success_probability if self.success_probability else None


Points = dict[tuple[float, float], Point]


class SweepFile:
    """Every row ends with ``context``, and with an id that ties it to one sweep."""

    def __init__(self, path: files.PathLike, context: Mapping[str, object], digest: str) -> None:
        self.path = files.check_writable("output", path)
        self._tail = {**context, "sweep": f"v{VERSION}-{digest}"}
        self._columns = [*Point._fields, "total_runtime", *self._tail]

    def load(self, grid: Collection[tuple[float, float]]) -> Points:
        """The finished points. A file that is anything else is refused."""
        text = files.read_text("output", self.path) if self.path.exists() else ""
        if ",".join(self._columns).startswith(text.strip()):
            return {}
        lines = [line for line in text.splitlines() if line.strip(' \t,;"')]
        rows = (
            [[cell.strip() for cell in row] for row in csv.reader(lines)]
            if "\0" not in text
            else []
        )
        ids = [row[-1] for row in rows[1:]]
        if rows and rows[0][-1] == "sweep" and ids and _version(ids[0]) > VERSION:
            raise self._refusal("was written by a newer lackwalk; upgrade it")
        if not rows or rows[0] != self._columns:
            raise self._refusal("is not a sweep file: it lacks the comma-separated header of one")
        # A kill can cut the last row short. That point is done again.
        cut_short = len(rows[-1]) < len(self._columns) or (
            rows[-1][-1] != self._tail["sweep"]
            and str(self._tail["sweep"]).startswith(rows[-1][-1])
        )
        if len(rows) > 1 and cut_short and not text.endswith(("\n", "\r")):
            rows.pop()
        points = [self._read(number, row, grid) for number, row in enumerate(rows[1:], 2)]
        return {point[:2]: point for point in points}

    def rewrite(self, points: Iterable[Point]) -> None:
        """Replace the file, atomically."""
        files.write(self.path, ",".join(self._columns) + "\n" + self._format(points))

    def append(self, points: Iterable[Point]) -> None:
        with self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(self._format(points))
            file.flush()
            os.fsync(file.fileno())

    def _format(self, points: Iterable[Point]) -> str:
        text = io.StringIO()
        rows = ([*point, point.total_runtime, *self._tail.values()] for point in points)
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def _read(self, number: int, row: list[str], grid: Collection[tuple[float, float]]) -> Point:
        if len(row) == len(self._columns) and row[-1] != self._tail["sweep"]:
            raise self._refusal("belongs to a different sweep")
        try:
            point = Point(float(row[0]), float(row[1]), int(row[2]), float(row[3]))
        except (ValueError, IndexError):
            point = None
        whole = point and len(row) == len(self._columns) and isfinite(point.success_probability)
        if point is None or not whole or point[:2] not in grid:
            raise self._refusal(f"is damaged in row {number}")
        return point

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            "output", f"{self.path} {cause}. It was left as it is; choose another name"
        )


def _version(sweep_id: str) -> int:
    version = re.match(r"v(\d{1,9})-", sweep_id)
    return int(version[1]) if version else 0
