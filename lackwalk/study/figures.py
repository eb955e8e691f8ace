"""Redraws the paper's figures, each as a PNG with its data as CSV."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from lackwalk.backends.run import run
from lackwalk.errors import MismatchError
from lackwalk.plots import canvas, charts
from lackwalk.plots.graph import graph_figure
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import circuit_label
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.problems.arcs import list_arcs
from lackwalk.problems.parts.starts import STARTS
from lackwalk.problems.search import Search
from lackwalk.study.sweeps import sweep

Table = Iterable[Sequence[object]]


@dataclass(frozen=True)
class _Diagram:
    search: Search
    classes: tuple[str, str]

    def draw(self, encoding: str) -> tuple[Figure, Table]:
        rows: list[Sequence[object]] = [("set", "vertex", "marked", "neighbour")]
        for side, tail, head in list_arcs(self.search):
            rows.append(
                (
                    "XY"[side],
                    tail,
                    tail in self.search.marked(side),
                    "loop" if head is None else head,
                )
            )
        return graph_figure(self.search, self.classes), rows


@dataclass(frozen=True)
class _Curves:
    search: Search
    weights: Sequence[tuple[float, float]]
    steps: int = 100

    def draw(self, encoding: str) -> tuple[Figure, Table]:
        if encoding == "auto":
            encoding = "reduced" if all(self.search.counts) else "folded"
        rows: list[Sequence[object]] = [("l1", "l2", "step", "reference", "circuit", "encoding")]
        varies = [len(set(column)) > 1 for column in zip(*self.weights, strict=True)]
        series = []
        for weights in self.weights:
            reference, circuit = _run_curve(
                self.search.with_weights(*weights), self.steps, encoding
            )
            series.append(charts.Series(_name_weights(weights, varies), reference, circuit))
            rows += [
                (*weights, t, reference[t], circuit[t], encoding) for t in range(self.steps + 1)
            ]
        fixed = _name_weights(self.weights[0], [not each for each in varies])
        title = ", ".join(filter(None, [charts.title_of(self.search), fixed]))
        return charts.curves(title, series, circuit_label(encoding, "run on Aer")), rows


@dataclass(frozen=True)
class _Heatmap:
    search: Search
    most: float

    def draw(self, encoding: str) -> tuple[Figure, Table]:
        grid = sweep(self.search, f"0:{self.most}:101", f"0:{self.most}:101")
        columns = [
            *np.meshgrid(grid.l1, grid.l2, indexing="ij"),
            grid.steps,
            grid.success_probability,
            grid.total_runtime,
        ]
        header = ("l1", "l2", "steps", "success_probability", "total_runtime")
        return grid.figure(), [header, *zip(*(column.ravel() for column in columns), strict=True)]


_Panel = _Diagram | _Curves | _Heatmap


def figures(
    directory: files.PathLike,
    *,
    encoding: str = "auto",
    only: Collection[int] = (),
    progress: Progress = silent,
) -> list[Path]:
    """Redraw the paper's figures, each panel as a PNG file with its data as CSV.

    Args:
        directory: The folder to draw them into.
        encoding: For the markers. ``auto`` is ``folded`` at full size for marks in one set and
            ``reduced`` for marks in both. ``edge`` takes up to 22 qubits, and far longer.
        only: Figure numbers, from 1 to 12. By default all.
        progress: Is called with the panels done and the panels in all.

    Returns:
        The paths of the pictures.

    Raises:
        ValueError: If a figure's number or the encoding is unknown, or the folder cannot be
            written.
        RuntimeError: If a circuit disagrees with the reference.

    Example:
        >>> [path.suffix for path in figures("figures", only=[1])]
        ['.png']
    """
    encoding = inputs.choice("encoding", encoding, ("auto", "edge", "reduced"))
    paper = _paper_figures()
    numbers = sorted(
        {inputs.whole_number("figure", number, 1, len(paper)) for number in only} or paper
    )
    try:
        Path(directory).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            "output", f"cannot make the directory {directory}: {error.strerror}"
        ) from None
    panels = {
        Path(directory, f"figure-{number:02}{letter if len(paper[number]) > 1 else ''}.png"): panel
        for number in numbers
        for letter, panel in zip("abcd", paper[number], strict=False)
    }
    for done, (path, panel) in enumerate(panels.items(), 1):
        canvas.check_picture_path("output", path)
        files.check_writable("output", path.with_suffix(".csv"))
        figure, rows = panel.draw(encoding)
        canvas.save(figure, path)
        files.write_csv("output", path.with_suffix(".csv"), rows)
        progress(done, len(panels))
    return list(panels)


def _paper_figures() -> dict[int, list[_Panel]]:
    def problems(n1: int, n2: int, k1: int, k2: int = 0) -> list[Search]:
        return [Search(n1, n2, range(k1), range(k2), start=start) for start in STARTS]

    def four_panels(search: Search) -> list[_Panel]:
        return [
            _Curves(search, [(l1, 0) for l1 in (0, 0.3, 0.6, 0.9, 1.2)]),
            _Curves(search, [(l1, 0) for l1 in (2, 4, 6, 8, 10)]),
            _Curves(search, [(1.2, l2) for l2 in (0, 100, 1000, 2000)]),
            _Heatmap(search, 10),
        ]

    def heatmaps(searches: list[Search], most: float) -> list[_Panel]:
        return [_Heatmap(search, most) for search in searches]

    even, lopsided = problems(1000, 800, 3), problems(1000, 100, 3)
    dense, equal = problems(500, 1500, 5, 2), problems(500, 1500, 3, 3)
    return {
        1: [_Diagram(Search(5, 4, l1=1, l2=1), ("  ", "  "))],
        2: [_Diagram(Search(5, 4, [0, 1], l1=1, l2=1), ("ca", "b "))],
        3: four_panels(even[0]),
        4: [
            _Curves(lopsided[0], [(l1, 0) for l1 in (0, 0.05, 0.15, 0.25)]),
            _Curves(lopsided[0], [(0.15, 0), (0.15, 3.137)]),
        ],
        5: four_panels(even[1]),
        6: [_Curves(lopsided[1], [(0, 0), (0.15, 0)])],
        7: [_Diagram(Search(5, 4, [0, 1], [0], l1=1, l2=1), ("ca", "db"))],
        8: [_Curves(problems(1000, 1000, 5, 5)[0], [(0, 0), (5, 5), (10, 10)], 60)],
        9: [*heatmaps(dense, 100), _Curves(dense[1], [(0, 0), (15, 5), (15, 100), (80, 80)], 60)],
        10: [*heatmaps(equal, 30), _Curves(equal[1], [(0, 0), (10, 1), (30, 30)], 60)],
        11: heatmaps(problems(500, 1500, 2, 5), 30),
        12: heatmaps(problems(1000, 1000, 3, 3) + problems(1000, 1000, 5, 2), 30),
    }


@cache
def _run_curve(search: Search, steps: int, encoding: str) -> tuple[np.ndarray, np.ndarray]:
    result = run(search, steps, encoding=encoding, curve=True)
    if not result.agrees or result.curve is None or result.reference_curve is None:
        raise MismatchError(f"the circuit disagrees with the reference for {search!r}")
    return result.reference_curve, result.curve


def _name_weights(weights: Sequence[float], shown: Sequence[bool]) -> str:
    return ", ".join(f"$l_{side + 1}$ = {weights[side]:g}" for side in (0, 1) if shown[side])
