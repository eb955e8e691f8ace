"""Curves, histograms and heatmaps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from lackwalk.encodings import Outcome
from lackwalk.plots.canvas import BLACK, BLUE, GREEN, GREY, ORANGE, SKY, VERMILION
from lackwalk.plots.figure import new_axes
from lackwalk.problem import Problem
from lackwalk.reference import first_peak, success_curve

_STYLES = (
    (BLACK, "-", "o"),
    (VERMILION, "--", "s"),
    (GREEN, ":", "^"),
    (BLUE, "-.", "D"),
    (ORANGE, (0, (5, 1, 1, 1, 1, 1)), "v"),
)
MOST_BARS = 32


class Series(NamedTuple):
    """One walk's success curve, from the reference and from a circuit."""

    label: str
    reference: np.ndarray
    circuit: np.ndarray


def title_of(search: Problem) -> str:
    marks = [f"{k} in {name}" for k, name in zip(search.counts, search.set_names, strict=True) if k]
    return f"{search.name}, marks: {', '.join(marks) or 'none'}, {search.start} start"


def curves(title: str, series: Sequence[Series], markers: str) -> Figure:
    """Lines from the reference, with the circuits' values as markers on them."""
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
    """The ideal walk beside the loopless one."""
    figure, axes = _curve_axes(_weights_title(search))
    _plot_ideals(axes, search, steps)
    return figure


def heatmap(
    search: Problem, l1: np.ndarray, l2: np.ndarray, values: np.ndarray, runtime: bool, source: str
) -> Figure:
    """The first peak's height, or T on a scale centred on the loopless walk's."""
    figure, axes = new_axes(6.4, 5.0)
    across, up = np.argsort(l1), np.argsort(l2)
    grid = np.ma.masked_invalid(values[np.ix_(across, up)].T)
    colours: dict = {"cmap": "viridis"}
    label = "success probability at the first peak"
    centre = first_peak(search.without_loops()).total_runtime if runtime else None
    if runtime:
        label = "total runtime T = steps / success"
    if centre and grid.count():
        low, high = min(grid.min(), 0.95 * centre), max(grid.max(), 1.05 * centre)
        colours = {"cmap": "RdBu_r", "norm": TwoSlopeNorm(centre, low, high)}
        label += " (blue beats no loops)"
    mesh = axes.pcolormesh(_edges(l1[across]), _edges(l2[up]), grid, rasterized=True, **colours)
    bar = figure.colorbar(mesh, label=label)
    if centre and grid.count():
        ticks = [low, (low + centre) / 2, centre, (centre + high) / 2, high]
        bar.set_ticks(
            ticks, labels=[f"{t:.4g}" + ("\nloopless" if t == centre else "") for t in ticks]
        )
    for axis, weights in ((axes.xaxis, l1), (axes.yaxis, l2)):
        if len(weights) < 6:
            axis.set_ticks(weights)
    axes.set(xlabel="loop weight in X, $l_1$", ylabel="loop weight in Y, $l_2$")
    axes.set_title(f"{title_of(search)}\n{source}", fontsize=10)
    return figure


def _edges(centres: np.ndarray) -> np.ndarray:
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.array([2 * centres[0] - middles[0], *middles, 2 * centres[-1] - middles[-1]])


def _curve_axes(title: str) -> tuple[Figure, Axes]:
    figure, axes = new_axes()
    axes.set(xlabel="step", ylabel="success probability", ylim=(-0.02, 1.03))
    axes.set_title(title, fontsize=11)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.margins(x=0.01)
    axes.grid(alpha=0.25)
    return figure, axes


def _weights_title(search: Problem) -> str:
    return f"{title_of(search)}, {search.describe_weights()}"


def circuit_curve(search: Problem, curve: np.ndarray, source: str) -> Figure:
    """A circuit's success curve, as markers beside the ideal walks."""
    figure, axes = _curve_axes(_weights_title(search))
    shown = np.arange(0, len(curve), len(curve) // 100 | 1)
    axes.plot(shown, curve[shown], "o", color=VERMILION, markersize=4, label=source, zorder=3)
    _plot_ideals(axes, search, len(curve) - 1)
    return figure


def _plot_ideals(axes: Axes, search: Problem, steps: int) -> None:
    shown = np.arange(0, steps + 1, steps // 2000 | 1)
    ideal, loopless = (success_curve(s, steps)[shown] for s in (search, search.without_loops()))
    axes.plot(shown, ideal, color=BLUE, label="ideal walk (reference)")
    axes.plot(shown, loopless, "--", color=GREY, lw=1, label="ideal loopless walk (reference)")
    axes.axhline(search.guess_probability, color=BLACK, linestyle=":", label="blind guess")
    axes.figure.legend(loc="outside lower center", ncols=2, frameon=False)


def histogram(
    search: Problem, shares: Sequence[tuple[Outcome, float]], invalid: float, source: str
) -> Figure:
    """The probability of each outcome, and of shots that name no vertex."""
    figure, axes = new_axes()
    ordered = sorted(shares, key=lambda entry: (entry[0].set, entry[0].index or 0))
    bars = [(str(at), share, ORANGE if at.marked else SKY) for at, share in ordered]
    bars += [("no vertex", invalid, GREY)] * (invalid > 0)
    names, heights, colours = zip(*bars, strict=True)
    axes.bar(names, heights, color=colours)
    axes.tick_params(axis="x", rotation=90 if len(bars) > 9 else 0)
    cut = f" (the {MOST_BARS} likeliest)" if len(shares) == MOST_BARS else ""
    axes.set(xlabel=f"vertex{cut}", ylabel="probability")
    axes.set_title(f"{_weights_title(search)}\n{source}", fontsize=10)
    handles = [Patch(color=ORANGE, label="marked"), Patch(color=SKY, label="unmarked")]
    figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False)
    return figure
