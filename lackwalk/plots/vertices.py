"""Where a search found the walker: a heatmap, a coloured graph, or a histogram."""

from __future__ import annotations

from collections import Counter
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from lackwalk.plots.canvas import BLUE, GREY, ORANGE, SKY, VERMILION
from lackwalk.plots.charts import weights_title
from lackwalk.plots.figure import add_error_bars, add_legend, new_axes
from lackwalk.plots.network import MOST_VERTICES, draw_network
from lackwalk.plots.walker import position
from lackwalk.plumbing.display import counted
from lackwalk.problems.base import Outcome, Problem, within
from lackwalk.problems.distribution import Distribution
from lackwalk.problems.on_a_graph import GraphProblem

MOST_BARS = 32


class _Bar(NamedTuple):
    name: str
    height: float
    colour: str
    ideal: float


class Found(NamedTuple):
    """``shots`` is None for exact probabilities. The ``ideal`` ones stand beside a noisy result."""

    distribution: Distribution
    invalid: float
    shots: int | None
    steps: int | None
    ideal: Distribution | None = None


def vertex_figure(search: Problem, found: Found, source: str, ax: Axes | None) -> Figure:
    axes = _drawn(search, found, ax)
    steps = "" if found.steps is None else f", {counted(found.steps, 'step')}"
    axes.set_title(f"{weights_title(search)}\n{source}{steps}", fontsize=10)
    return new_axes(ax=axes)[0]


@singledispatch
def _drawn(search: Problem, found: Found, ax: Axes | None) -> Axes:
    return _histogram(search, found, ax)


@_drawn.register
def _on_the_graph(search: GraphProblem, found: Found, ax: Axes | None) -> Axes:
    if found.ideal:  # Colours can show no error bar.
        if any(search.counts) or not _is_long(search):
            return _histogram(search, found, ax)
        shares, ideal = found.distribution.as_array(), found.ideal.as_array()
        return position(search, shares, found.steps, ax, ideal, found.shots)
    if (grid := search.graph.grid()) is not None:
        return _heatmap(search, grid, found.distribution.as_array(), ax)
    if search.start_vertex is not None and _is_long(search):
        return position(search, found.distribution.as_array(), found.steps, ax)
    if search.graph.num_vertices > MOST_VERTICES:
        return _histogram(search, found, ax)
    figure, axes = new_axes(7.2, 5.6, ax)
    dots = draw_network(axes, search, found.distribution.as_array())
    figure.colorbar(dots, ax=axes, label="probability (a ring is a mark)")
    return axes


def _heatmap(
    search: GraphProblem, grid: np.ndarray, probabilities: np.ndarray, ax: Axes | None
) -> Axes:
    figure, axes = new_axes(6.4, 5.4, ax)
    image = axes.imshow(probabilities[grid], vmin=0, aspect="auto", interpolation="nearest")
    rows, columns = np.nonzero(np.isin(grid, search.listed_marks(0)))
    axes.scatter(columns, rows, s=260, facecolors="none", edgecolors=VERMILION, linewidths=2)
    axes.set(xlabel="column", ylabel="row")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    figure.colorbar(image, ax=axes, label="probability (a ring is a mark)")
    return axes


def _is_long(search: GraphProblem) -> bool:
    """Return whether the vertices are best shown in a row."""
    return len(search.graph.sides) == 1 or search.sizes[0] > MOST_VERTICES


def _histogram(search: Problem, found: Found, ax: Axes | None) -> Axes:
    _, axes = new_axes(ax=ax)
    bars = [bar for side in range(len(search.sizes)) for bar in _bars(search, found, side)]
    if found.invalid > 0:
        bars.append(_Bar("no vertex", found.invalid, GREY, 0.0))
    names, heights, colours, ideals = zip(*bars, strict=True)
    places = np.arange(len(bars))
    handles: list[Any] = [Patch(color=ORANGE, label="marked")] if any(search.counts) else []
    handles.append(Patch(color=SKY, label="unmarked" if any(search.counts) else "circuit"))
    if found.ideal:
        axes.bar(places - 0.2, heights, 0.4, color=colours)
        style: dict[str, Any] = {"fill": False, "edgecolor": BLUE, "hatch": "///"}
        handles.append(axes.bar(places + 0.2, ideals, 0.4, label="ideal walk (reference)", **style))
        handles += add_error_bars(axes, places - 0.2, heights, found.shots)
    else:
        axes.bar(places, heights, color=colours)
    # A label is text, even if it holds dollar signs.
    axes.set_xticks(range(len(bars)), names, rotation=90 if len(bars) > 7 else 0, parse_math=False)
    axes.set(xlabel="vertex", ylabel="probability")
    add_legend(axes, handles=handles)
    return axes


def _bars(search: Problem, found: Found, side: int) -> list[_Bar]:
    """Return a set's marks, the unmarked vertices that stand out, and one bar for all the
    others.
    """
    likeliest, total = (
        found.distribution.most_likely(MOST_BARS),
        found.distribution.sets[side].total(),
    )
    own = [(at, share) for at, share in likeliest if at.set == search.set_names[side]]
    ties = Counter(f"{share:.9e}" for at, share in own if not at.marked)
    few = sum(search.sizes) <= MOST_BARS
    unmarked = search.sizes[side] - search.counts[side]
    mean = (total - sum(s for at, s in own if at.marked)) / max(1, unmarked)
    floor = 0 if few else 3 * mean + (10 / found.shots if found.shots else 1e-12)

    def stands_out(at: Outcome, share: float) -> bool:
        tied = found.shots is None and ties[f"{share:.9e}"] > 1
        return at.marked or (at.index is not None and not tied and share > floor)

    shown = sorted((entry for entry in own if stands_out(*entry)), key=lambda e: e[0].index or 0)
    ideal = {at: found.ideal.of_outcome(at) for at, _ in shown} if found.ideal else {}
    bars = [
        _Bar(str(at)[:24], share, ORANGE if at.marked else SKY, ideal.get(at, 0.0))
        for at, share in shown
    ]
    marks_shown = sum(
        search.counts[side] if at.index is None else 1 for at, _ in shown if at.marked
    )
    others = search.sizes[side] - marks_shown - sum(not at.marked for at, _ in shown)
    if others:
        mixed = marks_shown < search.counts[side]
        name = "others" if mixed else str(Outcome(search.set_names[side], None, False))
        if len(search.sizes) == 1:
            name = name.split()[0]
        elif mixed:
            name += within(search, side)
        rest = max(0.0, total - sum(share for _, share in shown))
        whole = found.ideal.set_shares[side] if found.ideal else 0.0
        name = f"{name}\n({'sum of ' if others > 1 else ''}{others:,})"
        ideal_rest = max(0.0, whole - sum(bar.ideal for bar in bars))
        bars.append(_Bar(name, rest, GREY if mixed else SKY, ideal_rest))
    return bars
