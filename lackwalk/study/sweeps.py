"""The peak over a grid of weights or rates, from the reference or from real circuit runs."""

from __future__ import annotations

import hashlib
import json
import numbers
import re
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from math import prod, sqrt
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lackwalk.plumbing import files, inputs, limits
from lackwalk.plumbing.display import Tabular, probability
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, say, silent
from lackwalk.problems.base import Problem, not_a_problem
from lackwalk.problems.coined import as_coined
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.problems.tunable import Tunable
from lackwalk.reference.exact import solver_for
from lackwalk.study.continuous_plan import ContinuousPlan
from lackwalk.study.sweep_file import Point, Points, SweepFile, locked
from lackwalk.study.sweep_runs import CircuitRuns

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from qiskit_aer.noise import NoiseModel

MAX_POINTS = 1_100_000
_DEFAULT_FACTORS = "0:4:41"

Weights = str | float | Iterable[float] | None


@dataclass(frozen=True, eq=False)
class Sweep(Tabular):
    """The peak at every point of a grid of weights.

    Row i and column j of each array belong to ``l1[i]`` and ``l2[j]``. For a ``GraphSearch`` those
    two are None, and entry i belongs to ``factor[i]``, or for a ``ContinuousWalk`` to ``gamma[i]``.

    Attributes:
        l1: The weights in X.
        l2: The weights in Y.
        factor: The factors on the weights of a ``GraphSearch``.
        gamma: The hopping rates of a ``ContinuousWalk``.
        time: For such a walk, the time at each point.
        steps: The step count at each point.
        success_probability: The success probability at each point.

    Example:
        >>> grid = sweep(Search(1000, 800, marked_x=[5, 321, 870]), l1=[0, 1.2])
        >>> grid.steps.tolist()
        [[28], [40]]
    """

    search: Tunable
    l1: Any
    l2: Any
    steps: np.ndarray
    success_probability: np.ndarray
    source: str
    resumed: int = 0
    factor: Any = None
    gamma: Any = None
    time: Any = None

    @property
    def total_runtime(self) -> np.ndarray:
        """T, and NaN where the walk has no peak or no shot succeeded."""
        length = self.steps if self.time is None else self.time
        valid = (length > 0) & (self.success_probability > 0)
        return length / np.where(valid, self.success_probability, np.nan)

    def figure(self, ax: Axes | None = None) -> Figure:
        """Draw the peak's height, or with marks in both sets the total runtime, and return the
        figure.

        One weight gives a line, and two a heatmap. ``ax`` are Matplotlib axes to draw on.
        """
        from lackwalk.plots import charts

        runtime = len(self.search.counts) > 1 and all(self.search.counts)
        values = self.total_runtime if runtime else self.success_probability
        axes = self._axes()
        if min(map(len, axes.values())) > 1 and len(axes) > 1:
            return charts.heatmap(
                as_coined(self.search), self.l1, self.l2, values, runtime, self.source, ax
            )
        parameter = max(axes, key=lambda name: len(axes[name]))
        fixed = "".join(f", {name} = {axes[name][0]:.6g}" for name in axes if name != parameter)
        source = self.source + fixed
        return charts.peak_line(
            self.search, parameter, axes[parameter], values.ravel(), runtime, source, ax
        )

    def _axes(self) -> dict[str, np.ndarray]:
        return {name: getattr(self, name) for name in self.search.axes}

    def rows(self) -> list[tuple[str, str]]:
        def at(values: np.ndarray) -> str:
            best = np.unravel_index(np.nanargmax(values), values.shape)
            parameters = zip(self._axes().items(), best, strict=True)
            where = ", ".join(f"{name} = {axis[place]:.6g}" for (name, axis), place in parameters)
            height = probability(self.success_probability[best])
            when = (
                f"step {self.steps[best]}" if self.time is None else f"time {self.time[best]:.6g}"
            )
            return f"{where}: success {height} at {when}"

        resumed = f", {self.resumed:,} of them done before" if self.resumed else ""
        rows = [
            *self.search.rows()[:2],
            ("Points", " x ".join(map(str, self.steps.shape)) + resumed),
            ("Source", self.source),
            ("Highest peak", at(self.success_probability)),
        ]
        if np.isfinite(self.total_runtime).any():
            rows.append(
                ("Lowest T", f"{at(-self.total_runtime)}, T = {np.nanmin(self.total_runtime):.2f}")
            )
        return rows


def sweep(
    search: Problem,
    l1: Weights = None,
    l2: Weights = None,
    *,
    factor: Weights = None,
    gamma: Weights = None,
    path: files.PathLike | None = None,
    backend: str | NoiseModel | None = None,
    encoding: str = "auto",
    ancillas: int | None = None,
    shots: int | None = None,
    seed: int | None = None,
    executor: Executor | str | None = None,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Sweep:
    """Find the peak at every point of a grid of weights.

    Args:
        search: The problem.
        l1: The weights in X: numbers, or text such as ``"0:10:101"`` (first:last:count) or
            ``"0, 0.5, 2"``. By default, the search's own weight.
        l2: The same for Y.
        factor: For a ``GraphSearch``, the factors on its weights; ``"0:4:41"`` by default.
        gamma: For a ``ContinuousWalk``, the hopping rates. By default, 21 of them from half of its
            own to one and a half times. Each runs to its own first peak, unless the walk has a
            given time.
        path: A CSV file that gets each point as it finishes. The same call carries on from it.
        backend: Run a circuit for each point, on a backend that :func:`~lackwalk.run` knows by
            name, or under a ``NoiseModel``. By default the numbers come from the reference.
        encoding: As for :func:`~lackwalk.run`.
        ancillas: As for :func:`~lackwalk.run`.
        shots: As for :func:`~lackwalk.run`.
        seed: Each point draws its own seed from this, whatever order they run in.
        executor: Where circuits run: any ``Executor``, or the address of a Dask scheduler. By
            default they run in processes on this machine.
        max_gates: As for :func:`~lackwalk.run`.
        progress: Is called with the points done and the points in all.

    Returns:
        A :class:`Sweep`.

    Raises:
        ValueError: If a grid is malformed or too large, the walk has no weight to vary, or the file
            belongs to another sweep or is in use.
        RuntimeError: If a circuit disagrees with the reference, or the cluster fails.

    Example:
        >>> grid = sweep(Search(1000, 800, marked_x=[5, 321, 870]), l1=[0, 1.2])
        >>> grid.success_probability.round(3).tolist()
        [[0.555], [0.996]]
    """
    if not isinstance(search, Tunable):
        raise not_a_problem(search)
    meant = search
    if gamma is not None and isinstance(search, ContinuousProblem):
        search.check_tunable("coin")
        search = search.with_axes(read_axis("gamma", gamma := _listed(gamma))[0])
    search.check_reference()
    search.check_tunable("coin")
    given = {"l1": l1, "l2": l2, "factor": factor, "gamma": gamma}
    for name in given.keys() - search.axes:
        if given[name] is not None:
            raise InputError(name, f"this kind of walk is swept by {' and '.join(search.axes)}")
    rate = search.axes.get("gamma", 0)
    defaults: dict[str, Weights] = {
        **search.axes,
        "factor": _DEFAULT_FACTORS,
        "gamma": f"{rate / 2}:{1.5 * rate}:21",
    }
    axes = [
        read_axis(name, defaults[name] if given[name] is None else given[name])
        for name in search.axes
    ]
    if prod(map(len, axes)) > MAX_POINTS:
        raise InputError([*search.axes][-1], f"the grid has more than {MAX_POINTS:,} points")
    if inputs.is_reference(backend):
        backend = None
    if backend is None and executor is not None:
        raise InputError("backend", "only circuit runs go to a scheduler or executor; give one")
    options = {"ancillas": ancillas, "shots": shots, "seed": seed, "max_gates": max_gates}

    def job(search: Tunable, encoding: str) -> _Job:
        if backend is None:
            return _Job(search, axes, None)
        return _Job(search, axes, CircuitRuns.checked(search, axes, backend, encoding, **options))

    def stored_jobs() -> Iterator[_Job]:
        """Yield what a file can hold whose walk or encoding was left to other defaults."""
        others = meant.with_stored_defaults() if isinstance(meant, GraphProblem) else ()
        for each in chain([search], others):
            for name in ["auto"] if backend is None else _encodings(each, encoding):
                with suppress(InputError):
                    yield job(each, name)

    chosen, file, points = job(search, encoding), None, Points()
    with nullcontext() if path is None else locked(path):
        if path is not None:
            chosen, file, points = _resume(path, chosen, stored_jobs())
        resumed = len(points)
        ordered = _all_points(chosen, file, points, executor, progress)
    steps, heights = np.transpose([point[1:3] for point in ordered]).reshape(2, *map(len, axes))
    named = dict.fromkeys(given) | dict(zip(search.axes, map(np.array, axes), strict=True))
    return Sweep(
        chosen.search,
        steps=steps.astype(int),
        success_probability=heights,
        source=chosen.source,
        resumed=resumed,
        time=None if ordered[0].time is None else np.array([point.time for point in ordered]),
        **named,
    )


class _Job(NamedTuple):
    """What a sweep computes. A file whose id names no rule for stopping holds ``first_peaks``."""

    search: Tunable
    axes: Sequence[Sequence[float]]
    runs: CircuitRuns | None
    first_peaks: bool = False

    @property
    def source(self) -> str:
        return self.runs.source if self.runs else "reference (exact)"

    def file(self, path: files.PathLike) -> SweepFile:
        search, axes = self.search, self.axes
        # What the id holds of the problem must not depend on the values that the sweep replaces.
        fixed = search.with_axes(*([axes[0][0]] if "gamma" in search.axes else [0] * len(axes)))
        identity: list[object] = [_nameless(fixed), axes, self.runs and self.runs.identity]
        if isinstance(search, GraphSearch):
            identity += [_nameless(search.with_axes(1)), *["best peak"] * (not self.first_peaks)]
        digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]
        context = {**search.summary(), "source": self.source}
        return SweepFile(path, list(search.axes), context, digest)


def _listed(given: Weights) -> Weights:
    return [*islice(given, MAX_POINTS + 1)] if isinstance(given, Iterator) else given


def _encodings(search: Problem, wanted: str) -> list[str]:
    from lackwalk.encodings import applicable

    return applicable(search) if wanted.strip().lower() == "auto" else [wanted]


def _resume(
    path: files.PathLike, asked: _Job, others: Iterable[_Job]
) -> tuple[_Job, SweepFile, Points]:
    """Return what a file holds, the file, and its finished points. It keeps its own meaning."""
    grid, refusals = [*product(*asked.axes)], []
    for job in chain([asked], others):
        for each in (job, job._replace(first_peaks=True)):
            try:
                points = (file := each.file(path)).load(grid)
            except InputError as refusal:
                refusals.append(refusal)
                continue
            if job is not asked:
                walk = "; ".join(text for _, text in job.search.rows()[:2])
                say(f"{path} carries on as it began: {walk}; {job.source}.")
            return each, file, points
    raise refusals[0]


def _all_points(
    job: _Job,
    file: SweepFile | None,
    points: Points,
    executor: Executor | str | None,
    progress: Progress,
) -> list[Point]:
    """Add the points that are missing, and return them all in the order of the grid."""
    search, axes, runs, first_peaks = job
    grid = {weights: index for index, weights in enumerate(product(*axes))}
    resumed = len(points)
    missing = {weights: index for weights, index in grid.items() if weights not in points}
    if runs:
        batches = replace(runs, first_peaks=first_peaks).batches(missing, executor)
    else:
        batches = _reference_batches(search, list(missing), first_peaks)
    with closing(batches):
        for batch in batches:
            if file and len(points) == resumed:
                file.rewrite(points.values())  # It drops a row that a kill cut short.
            if file:
                file.append(batch)
            points.update((point.parameters, point) for point in batch)
            progress(len(points), len(grid))
    ordered = [points[weights] for weights in grid]
    if file and (list(points) != list(grid) or file.is_outdated):
        file.rewrite(ordered)
    return ordered


def _nameless(search: Problem) -> dict[str, Any]:
    """Return the problem as it goes into a file's id. What its vertices are called changes no
    number.
    """
    stored = search.to_dict()
    if isinstance(stored.get("graph"), dict):
        stored["graph"].pop("names", None)
    return stored


def read_axis(name: str, given: Weights) -> list[float]:
    """Return distinct weights, in the order given."""
    values: Iterable[object]
    if isinstance(given, str) and ":" in given:
        if given.count(":") != 2:
            raise InputError(name, f"a range is first:last:count, not {given!r}")
        first, last, count = given.split(":")
        if not re.fullmatch(r"\s*\+?[\d_]+(\.0*)?(e\+?\d+)?\s*", count, re.I):
            raise InputError(
                name,
                f"a range is first:last:count, as in 0:2:21, and {count!r} is no count of points",
            )
        ends = inputs.weight(name, first), inputs.weight(name, last)
        spaced = np.linspace(*ends, inputs.whole_number(name, count, 1, MAX_POINTS))
        values = [f"{value:.14g}" for value in spaced]  # 0.3, not 0.30000000000000004.
    elif isinstance(given, str):
        values = re.findall(r"[^\s,;\[\]]+", given)
    elif isinstance(given, numbers.Number):
        values = [given]
    else:
        values = islice(given, MAX_POINTS + 1)  # type: ignore[arg-type]
    if weights := list(dict.fromkeys(inputs.weight(name, value) for value in values)):
        return weights
    raise InputError(name, "no weights were given")


def _reference_batches(
    search: Problem, weights: Sequence[tuple[float, ...]], first_peaks: bool
) -> Generator[list[Point], None, None]:
    """Yield batches of about a second each at most, however long the walks are."""
    if isinstance(search, ContinuousProblem):
        for values in weights:
            found = ContinuousPlan(search.with_axes(*values))
            yield [Point(values, found.steps, found.success_probability, found.search.time)]
        return
    slowest = max(search.sizes) / max(1, sum(search.counts))
    solver = solver_for(search)
    size = int(np.clip(3e6 / sqrt(slowest), 1, 4096)) if solver.is_quick else 1
    peaks = solver.first_peaks if first_peaks else solver.best_peaks
    for first in range(0, len(weights), size):
        batch = weights[first : first + size]
        steps, heights = peaks(*zip(*batch, strict=True))
        yield [Point(*each) for each in zip(batch, steps.tolist(), heights.tolist(), strict=True)]
