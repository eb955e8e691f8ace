"""Curves, histograms and heatmaps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import cycle
from typing import NamedTuple, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from lackwalk.defaults.evolution import Evolution
from lackwalk.plots.canvas import BLACK, BLUE, GREEN, GREY, ORANGE, VERMILION
from lackwalk.plots.figure import add_error_bars, add_legend, new_axes
from lackwalk.problems.base import Problem, in_a_line
from lackwalk.problems.coined import CoinedProblem, loopless_baseline
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference import best_peak, success_curve

_STYLES = (
    (BLACK, "-", "o"),
    (VERMILION, "--", "s"),
    (GREEN, ":", "^"),
    (BLUE, "-.", "D"),
    (ORANGE, (0, (5, 1, 1, 1, 1, 1)), "v"),
)
_AXES = {
    "l1": "loop weight in X, $l_1$",
    "l2": "loop weight in Y, $l_2$",
    "factor": "factor on the loop weights",
    "gamma": "hopping rate, $\\gamma$",
}
_HEIGHT, _RUNTIME = "success probability at the peak", "total runtime T = steps / success"


class Series(NamedTuple):
    """One walk's success curve, from the reference and from a circuit."""

    label: str
    reference: np.ndarray
    circuit: np.ndarray


def title_of(search: Problem) -> str:
    return in_a_line(search).replace("$", r"\$")  # A vertex's name is text.


def curves(title: str, series: Sequence[Series], markers: str) -> Figure:
    """Draw lines from the reference, with the circuits' values as markers on them."""
    figure, axes = _curve_axes(title)
    handles = []
    for place, (label, reference, circuit) in enumerate(series):
        colour, dashes, marker = _STYLES[place]
        # An odd stride shows both the even and the odd steps of a zigzag.
        shown = np.arange(len(circuit))[2 * place % 5 :: 5]
        axes.plot(reference, color=colour, linestyle=dashes, linewidth=1.2)
        style = {"color": colour, "marker": marker, "markersize": 4.5, "markerfacecolor": "white"}
        axes.plot(shown, circuit[shown], linestyle="", **style)  # type: ignore[arg-type]
        handles.append(Line2D([], [], linestyle=dashes, label=label, **style))  # type: ignore[arg-type]
    figure.legend(
        handles=handles,
        title=f"lines: exact reference;  markers: {markers}",
        loc="outside lower center",
        ncols=len(series),
        frameon=False,
        handlelength=3,
        columnspacing=1,
    )
    return figure


def reference_curves(search: Problem, steps: int) -> Figure:
    """Return the ideal walk beside the loopless one."""
    figure, axes = _curve_axes(weights_title(search))
    _plot_ideals(axes, search, steps)
    return figure


def planned_curve(
    search: Problem, curve: np.ndarray, chosen: int, ax: Axes | None = None
) -> Figure:
    """Return the same, with the step to stop at."""
    figure, axes = _curve_axes(weights_title(search), ax)
    axes.plot(
        chosen, curve[chosen], "o", color=VERMILION, label=f"stop at step {chosen:,}", zorder=3
    )
    _plot_ideals(axes, search, len(curve) - 1)
    return figure


def heatmap(
    search: CoinedProblem,
    l1: np.ndarray,
    l2: np.ndarray,
    values: np.ndarray,
    runtime: bool,
    source: str,
    ax: Axes | None = None,
) -> Figure:
    """Return the peak's height, or T on a scale centred on the loopless walk's."""
    figure, axes = new_axes(6.4, 5.0, ax)
    across, up = np.argsort(l1), np.argsort(l2)
    grid = np.ma.masked_invalid(values[np.ix_(across, up)].T)
    colours: dict = {"cmap": "viridis"}
    label = _RUNTIME if runtime else _HEIGHT
    centre = best_peak(search.without_loops()).total_runtime if runtime else None
    if centre and grid.count():
        low, high = min(grid.min(), 0.95 * centre), max(grid.max(), 1.05 * centre)
        colours = {"cmap": "RdBu_r", "norm": TwoSlopeNorm(centre, low, high)}
        label += " (blue beats no loops)"
    mesh = axes.pcolormesh(_edges(l1[across]), _edges(l2[up]), grid, rasterized=True, **colours)
    bar = figure.colorbar(mesh, ax=axes, label=label)
    if centre and grid.count():
        ticks = [low, (low + centre) / 2, centre, (centre + high) / 2, high]
        bar.set_ticks(
            ticks, labels=[f"{t:.4g}" + ("\nloopless" if t == centre else "") for t in ticks]
        )
    for axis, weights in ((axes.xaxis, l1), (axes.yaxis, l2)):
        if len(weights) < 6:
            axis.set_ticks(weights)
    axes.set(xlabel=_AXES["l1"], ylabel=_AXES["l2"])
    axes.set_title(f"{title_of(search)}\n{source}", fontsize=10)
    return figure


def _edges(centres: np.ndarray) -> np.ndarray:
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.array([2 * centres[0] - middles[0], *middles, 2 * centres[-1] - middles[-1]])


def _curve_axes(title: str, ax: Axes | None = None) -> tuple[Figure, Axes]:
    figure, axes = new_axes(ax=ax)
    axes.set(xlabel="step", ylabel="success probability", ylim=(-0.02, 1.03))
    axes.set_title(title, fontsize=11)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.margins(x=0.01)
    axes.grid(alpha=0.25)
    return figure, axes


def weights_title(search: Problem) -> str:
    return f"{title_of(search)}, {search.describe_walk()}"


def circuit_curve(
    search: Problem,
    curve: np.ndarray,
    source: str,
    ax: Axes | None = None,
    shots: int | None = None,
    beside: Mapping[str, np.ndarray] | None = None,
) -> Figure:
    """Return a circuit's success curve, as markers beside the ideal walks and any other curves."""
    figure, axes = _curve_axes(weights_title(search), ax)
    shown = np.arange(len(curve) - 1, -1, -(len(curve) // 100 | 1))
    axes.plot(shown, curve[shown], "o", color=VERMILION, markersize=4, label=source, zorder=3)
    add_error_bars(axes, shown, curve[shown], shots)
    for (label, other), style in zip((beside or {}).items(), ("x-.", "s"), strict=False):
        colour = GREEN if style == "s" else ORANGE
        axes.plot(shown, other[shown], style, color=colour, markersize=4, lw=1, label=label)
    _plot_ideals(axes, search, len(curve) - 1)
    if step_time := Evolution(search).step_time:
        to_time, to_steps = partial(np.multiply, step_time), partial(np.multiply, 1 / step_time)
        axes.secondary_xaxis("top", functions=(to_time, to_steps)).set_xlabel("time")
    return figure


def true_evolution(
    search: Problem, times: np.ndarray, curve: np.ndarray, stop: int, ax: Axes | None = None
) -> Figure:
    """Return a continuous-time search's success against time, with the point to stop at."""
    figure, axes = _curve_axes(weights_title(search), ax)
    axes.set_xlabel("time")
    axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10]))
    axes.plot(times, curve, color=BLUE, label="true evolution (reference)")
    axes.plot(times[stop], curve[stop], "o", color=VERMILION, label=f"stop at {times[stop]:.6g}")
    axes.axhline(search.guess_probability, color=BLACK, linestyle=":", label="blind guess")
    add_legend(axes)
    return figure


def _plot_ideals(axes: Axes, search: Problem, steps: int) -> None:
    shown = np.arange(0, steps + 1, steps // 2000 | 1)
    ideal = success_curve(search, steps)[shown]
    axes.plot(
        shown,
        ideal,
        color=BLUE,
        label=f"ideal {'slices' if Evolution(search).is_sliced else 'walk'} (reference)",
    )
    if search.ramp:
        _plot_falling_weight(axes, cast(GraphSearch, search), shown[shown < steps])
    elif baseline := loopless_baseline(search):
        loopless = success_curve(baseline, steps)[shown]
        axes.plot(shown, loopless, "--", color=GREY, lw=1, label="ideal loopless walk (reference)")
    axes.axhline(search.guess_probability, color=BLACK, linestyle=":", label="blind guess")
    add_legend(axes)


def _plot_falling_weight(axes: Axes, search: GraphSearch, steps: np.ndarray) -> None:
    weights = [search.weight_array(done).mean() for done in steps.tolist()]
    twin, style = axes.twinx(), {"color": GREY, "linestyle": "--"}
    twin.semilogy(steps + 1, weights, **style)  # type: ignore[arg-type]
    twin.set_ylabel("mean loop weight")
    axes.plot([], [], label="mean loop weight (right axis)", **style)  # type: ignore[arg-type]


def peak_line(
    search: Problem,
    parameter: str,
    weights: np.ndarray,
    values: np.ndarray,
    runtime: bool,
    source: str,
    ax: Axes | None = None,
) -> Figure:
    """Return the peak's height, or T, along one weight, beside the loopless walk's."""
    figure, axes = new_axes(ax=ax)
    order, baseline = np.argsort(weights), loopless_baseline(search)
    loopless = baseline and best_peak(baseline)
    marker = "o" if len(weights) <= 60 else ""
    axes.plot(weights[order], values[order], color=BLUE, marker=marker, markersize=4, label=source)
    if level := loopless and (loopless.total_runtime if runtime else loopless.probability):
        axes.axhline(level, color=GREY, linestyle="--", label="ideal loopless walk (reference)")
    axes.set(xlabel=_AXES[parameter], ylabel=_RUNTIME if runtime else _HEIGHT)
    axes.set_ylim(0, None if runtime else 1.03)
    axes.set_title(title_of(search), fontsize=11)
    axes.grid(alpha=0.25)
    add_legend(axes)
    return figure


def peaks_by_degree(
    search: Problem, degrees: np.ndarray, peaks: np.ndarray, source: str, ax: Axes | None = None
) -> Figure:
    """Return the peak of each placement of the marks, against their degree."""
    figure, axes = new_axes(ax=ax)
    axes.plot(degrees, peaks, "o", color=BLUE, alpha=0.4, label=f"{source} (reference)")
    axes.axhline(peaks.mean(), color=GREY, linestyle="--", label=f"mean {peaks.mean():.3f}")
    xlabel = "degree of the mark" if sum(search.counts) == 1 else "mean degree of the marks"
    axes.set(xlabel=xlabel, ylabel=_HEIGHT, ylim=(0, 1.03))
    axes.set_title(title_of(search), fontsize=11)
    axes.grid(alpha=0.25)
    add_legend(axes)
    return figure


def scan(
    search: Problem,
    values: Sequence[Mapping[str, float]],
    figures: np.ndarray,
    measure: str,
    source: str,
    ax: Axes | None = None,
) -> Figure:
    """Return a scan against the parameter with the most values, with a colour for each of the rest.

    ``figures`` has a row for each point: the measure, the ends of its interval, the ideal one,
    and the predicted one.
    """
    figure, axes = new_axes(ax=ax)
    across = max(values[0], key=lambda name: len({point[name] for point in values}))
    places = np.array([point[across] for point in values])
    others = [
        "".join(f", {k} = {v:.4g}" for k, v in each.items() if k != across) for each in values
    ]
    for fixed, (colour, _, marker) in zip(dict.fromkeys(others), cycle(_STYLES[1:])):
        own = np.flatnonzero(np.equal(others, fixed) & ~np.isnan(figures[:, 0]))
        own = own[np.argsort(places[own])]
        found, low, high, ideal, predicted = figures[own].T
        label = f"{source}{fixed}".replace("$", r"\$")
        errors = np.clip([found - low, high - found], 0, None)
        axes.errorbar(places[own], found, errors, fmt=marker, color=colour, capsize=2, label=label)
        axes.plot(places[own], ideal, color=colour, lw=1, label="ideal walk (reference)")
        if not np.isnan(predicted).all():
            axes.plot(places[own], predicted, "--", color=colour, lw=1, label="predicted")
    if any(search.counts):
        axes.axhline(search.guess_probability, color=BLACK, linestyle=":", label="blind guess")
    axes.set(xlabel=_AXES.get(across, across.replace("$", r"\$")), ylabel=measure)
    axes.set_ylim(bottom=0)
    axes.set_title(title_of(search), fontsize=11)
    axes.grid(alpha=0.25)
    add_legend(axes)
    return figure
