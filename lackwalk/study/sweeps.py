"""The first peak over a grid of weights, from the reference or from real circuit runs."""

from __future__ import annotations

import hashlib
import json
import numbers
import re
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from itertools import islice, product
from math import sqrt
from typing import TYPE_CHECKING

import numpy as np

from lackwalk import files, inputs, limits
from lackwalk.display import Tabular, probability
from lackwalk.inputs import InputError
from lackwalk.progress import Progress, silent
from lackwalk.reference.peak import first_peaks
from lackwalk.search import Search
from lackwalk.study.sweep_file import Point, Points, SweepFile
from lackwalk.study.sweep_runs import CircuitRuns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_POINTS = 1_100_000

Weights = str | float | Iterable[float] | None


@dataclass(frozen=True, eq=False)
class Sweep(Tabular):
    """Row i and column j of each array belong to ``l1[i]`` and ``l2[j]``."""

    search: Search
    l1: np.ndarray
    l2: np.ndarray
    steps: np.ndarray
    success_probability: np.ndarray
    source: str
    resumed: int = 0

    @property
    def total_runtime(self) -> np.ndarray:
        """T, and NaN where the walk has no peak or no shot succeeded."""
        valid = (self.steps > 0) & (self.success_probability > 0)
        return self.steps / np.where(valid, self.success_probability, np.nan)

    def figure(self) -> Figure:
        """A heatmap as in the paper: the peak for marks in one set, and T for marks in both."""
        from lackwalk.plots.charts import heatmap

        runtime = all(self.search.counts)
        values = self.total_runtime if runtime else self.success_probability
        return heatmap(self.search, self.l1, self.l2, values, runtime, self.source)

    def rows(self) -> list[tuple[str, str]]:
        def at(values: np.ndarray) -> str:
            i, j = np.unravel_index(np.nanargmax(values), values.shape)
            return (
                f"l1 = {self.l1[i]:.6g}, l2 = {self.l2[j]:.6g}: success "
                f"{probability(self.success_probability[i, j])} at step {self.steps[i, j]}"
            )

        resumed = f", {self.resumed:,} of them done before" if self.resumed else ""
        rows = [
            *self.search.rows()[:2],
            ("Points", f"{len(self.l1)} x {len(self.l2)}{resumed}"),
            ("Source", self.source),
            ("Highest peak", at(self.success_probability)),
        ]
        if np.isfinite(self.total_runtime).any():
            rows.append(
                ("Lowest T", f"{at(-self.total_runtime)}, T = {np.nanmin(self.total_runtime):.2f}")
            )
        return rows


def sweep(
    search: Search,
    l1: Weights = None,
    l2: Weights = None,
    *,
    path: files.PathLike | None = None,
    backend: str | None = None,
    encoding: str = "auto",
    ancillas: int | None = None,
    shots: int | None = None,
    seed: int | None = None,
    executor: Executor | str | None = None,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Sweep:
    """Find the first peak at every pair of weights.

    Args:
        l1, l2: Numbers, or text such as ``"0:10:101"`` (first:last:count) or ``"0, 0.5, 2"``.
            Left out, the search's own weight.
        path: A CSV file that gets each point as it finishes. The same call carries on from it.
        backend: Run a circuit for each point on this backend of :func:`lackwalk.run`, which also
            explains ``encoding``, ``ancillas``, ``shots`` and ``max_gates``.
        seed: Each point draws its own seed from this, whatever order they run in.
        executor: Where circuits run: any ``Executor``, or the address of a Dask scheduler. By
            default local processes, so a script needs the usual ``__main__`` guard.
    """
    axes = [_axis("l1", l1, search.l1), _axis("l2", l2, search.l2)]
    if len(axes[0]) * len(axes[1]) > MAX_POINTS:
        raise InputError("l2", f"the grid has more than {MAX_POINTS:,} points")
    if backend is None and executor is not None:
        raise InputError("backend", "only circuit runs go to a scheduler or executor; give one")
    grid = {weights: index for index, weights in enumerate(product(axes[0], axes[1]))}
    runs = (
        None
        if backend is None
        else CircuitRuns.checked(search, axes, backend, encoding, ancillas, shots, seed, max_gates)
    )
    source = runs.source if runs else "reference (exact)"

    points: Points = {}
    file = None
    if path is not None:
        context = dict(zip(("n1", "n2", "k1", "k2"), (*search.sizes, *search.counts), strict=True))
        identity = [search.with_weights(0, 0).to_dict(), axes, runs and runs.identity]
        digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]
        file = SweepFile(path, {**context, "start": search.start, "source": source}, digest)
        points = file.load(grid)
    resumed = len(points)
    missing = {weights: index for weights, index in grid.items() if weights not in points}
    batches = runs.batches(missing, executor) if runs else _reference_batches(search, list(missing))
    with closing(batches):
        for batch in batches:
            if file and len(points) == resumed:
                file.rewrite(points.values())  # It drops a row that a kill cut short.
            if file:
                file.append(batch)
            points.update((point[:2], point) for point in batch)
            progress(len(points), len(grid))
    ordered = [points[weights] for weights in grid]
    if file and list(points) != list(grid):
        file.rewrite(ordered)
    table = np.array(ordered).reshape(len(axes[0]), len(axes[1]), -1)
    l1_axis, l2_axis = map(np.array, axes)
    return Sweep(
        search, l1_axis, l2_axis, table[..., 2].astype(int), table[..., 3], source, resumed
    )


def _axis(name: str, given: Weights, default: float) -> list[float]:
    """Distinct weights, in the order given."""
    values: Iterable[object]
    if isinstance(given, str) and ":" in given:
        if given.count(":") != 2:
            raise InputError(name, f"a range is first:last:count, not {given!r}")
        first, last, count = given.split(":")
        ends = inputs.weight(name, first), inputs.weight(name, last)
        spaced = np.linspace(*ends, inputs.whole_number(name, count, 1, MAX_POINTS))
        values = [f"{value:.14g}" for value in spaced]  # 0.3, not 0.30000000000000004.
    elif isinstance(given, str):
        values = re.findall(r"[^\s,;\[\]]+", given)
    elif given is None or isinstance(given, numbers.Number):
        values = [default if given is None else given]
    else:
        values = islice(given, MAX_POINTS + 1)  # type: ignore[arg-type]
    if weights := list(dict.fromkeys(inputs.weight(name, value) for value in values)):
        return weights
    raise InputError(name, "no weights were given")


def _reference_batches(
    search: Search, weights: Sequence[tuple[float, float]]
) -> Generator[list[Point], None, None]:
    """Batches of about a second each at most, however long the walks are."""
    slowest = max(search.sizes) / max(1, sum(search.counts))
    size = int(np.clip(3e6 / sqrt(slowest), 1, 4096))
    for first in range(0, len(weights), size):
        l1, l2 = zip(*weights[first : first + size], strict=True)
        steps, heights = first_peaks(search, l1, l2)
        yield list(map(Point, l1, l2, steps.tolist(), heights.tolist()))
