"""A walker that spreads: its position after some steps, or against time."""

from __future__ import annotations

from itertools import islice

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lackwalk.defaults.evolution import Evolution
from lackwalk.plots.canvas import BLACK, BLUE, GREY, ORANGE, SKY, VERMILION
from lackwalk.plots.charts import weights_title
from lackwalk.plots.figure import add_error_bars, add_legend, new_axes
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.reference import spread


def position(
    search: GraphProblem,
    probabilities: np.ndarray,
    steps: int | None,
    ax: Axes | None,
    ideal: np.ndarray | None = None,
    shots: int | None = None,
) -> Axes:
    """Draw the vertices in a row. On a cycle or a path, the classical walk stands beside them.

    A noisy result gives the ``ideal`` probabilities, and its ``shots`` for error bars.
    """
    _, axes = new_axes(ax=ax)
    offsets, label = spread.displacements(search), "quantum walk"
    order = spread.left_to_right(search)
    places = np.arange(len(order))
    if offsets is not None and steps is not None and not search.counts[0]:
        classical = spread.after(spread.classical_spread(search), steps)
        ours, theirs = spread.standard_deviation(search, np.array([probabilities, classical]))
        reached, label = classical[order] > 0, f"quantum walk, standard deviation {ours:.3g}"
        axes.plot(
            places[reached],
            classical[order][reached],
            ".--",
            color=VERMILION,
            label=f"classical random walk, standard deviation {theirs:.3g}",
        )
    axes.stairs(
        probabilities[order], np.arange(len(order) + 1) - 0.5, fill=True, color=SKY, label=label
    )
    if ideal is not None:
        edges = np.arange(len(order) + 1) - 0.5
        axes.stairs(ideal[order], edges, color=BLUE, label="ideal walk (reference)")
        add_error_bars(axes, places, probabilities[order], shots)
    if search.start_vertex is not None:
        start = int(np.argmax(order == search.start_vertex))
        axes.axvline(start, color=GREY, linestyle=":", label="start")
    if marks := list(search.listed_marks(0)):
        axes.plot(np.argsort(order)[marks], probabilities[marks], "o", color=ORANGE, label="marked")
    axes.set_ylabel("probability")
    _label_vertices(axes, order)
    add_legend(axes)
    return axes


def position_against_time(
    search: GraphProblem, curve: np.ndarray, source: str, ax: Axes | None
) -> Figure:
    """Draw a row for each step, with both walks' standard deviations on a cycle or a path."""
    figure, axes = new_axes(ax=ax)
    order, steps = spread.left_to_right(search), np.arange(len(curve))
    # The first steps have nearly all the probability on a few vertices, and would hide the rest.
    shading = PowerNorm(0.4, vmin=0)
    image = axes.imshow(
        curve[:, order].clip(0),
        "Blues",
        shading,
        aspect="auto",
        interpolation="nearest",
        origin="lower",
    )
    figure.colorbar(image, ax=axes, label="probability")
    if (offsets := spread.displacements(search)) is not None:
        classical = np.array([*islice(spread.classical_spread(search), len(curve))])
        for name, rows, colour in (("quantum", curve, BLACK), ("classical", classical, VERMILION)):
            mean, width = spread.mean_and_deviation(search, rows)
            middle = mean - offsets.min()
            label = f"{name}: mean ± standard deviation ({width[-1]:.3g})"
            axes.plot(middle - width, steps, "--", color=colour, linewidth=1.2, label=label)
            axes.plot(middle + width, steps, "--", color=colour, linewidth=1.2)
        add_legend(axes)
    axes.set(ylabel="step", xlim=(-0.5, len(order) - 0.5))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if step_time := Evolution(search).step_time:
        times = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, step_time * steps[-1])
        times = times[times <= step_time * steps[-1] * (1 + 1e-9)]
        axes.set_yticks(times / step_time, [f"{time:g}" for time in times])
        axes.set_ylabel("time")
    _label_vertices(axes, order)
    axes.set_title(f"{weights_title(search)}\n{source}", fontsize=10)
    return figure


def _label_vertices(axes: Axes, order: np.ndarray) -> None:
    ticks = MaxNLocator(8, integer=True, steps=[1, 2, 4, 5, 10]).tick_values(0, len(order) - 1)
    shown = [int(tick) for tick in ticks if 0 <= tick < len(order)]
    places = np.argsort(order)
    # On a cycle, the last round number can lie right beside vertex 0.
    if len(shown) > 2 and abs(places[shown[-1]] - places[0]) < shown[1] / 2:
        shown.pop()
    axes.set_xticks(places[shown], [*map(str, shown)])
    axes.set_xlabel("vertex number")
