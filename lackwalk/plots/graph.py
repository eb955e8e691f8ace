"""The graph itself, with its loops and marks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch

from lackwalk.plots.canvas import BLACK, GREY, ORANGE, SKY
from lackwalk.plots.figure import new_axes
from lackwalk.problems.search import SET_NAMES, SIDES, Search


def graph_figure(search: Search, classes: Sequence[str]) -> Figure:
    """Draw a small graph, X on the left.

    ``classes`` gives, for each set, the paper's letters for its unmarked and marked vertices.
    """
    tallest = max(search.sizes)
    figure, axes = new_axes(5.2, 1.3 + 0.62 * tallest)
    places = [
        [(3.2 * side, (size - 1) / 2 - vertex) for vertex in range(size)]
        for side, size in enumerate(search.sizes)
    ]
    for one, other in product(*places):
        axes.plot(*zip(one, other, strict=True), color=GREY, linewidth=0.9, zorder=1)
    for side in SIDES:
        outward, weight = 2 * side - 1, search.weights[side]
        for vertex, (x, y) in enumerate(places[side]):
            marked = vertex in search.marked(side)
            if weight:
                axes.add_patch(Circle((x + 0.45 * outward, y), 0.26, fill=False, edgecolor=BLACK))
                text = f"$l_{side + 1}$"
                axes.text(x + 0.8 * outward, y, text, ha=("right", "left")[side], va="center")
            if marked:
                axes.add_patch(Circle((x, y), 0.39, facecolor="white", edgecolor=BLACK, zorder=2))
            axes.add_patch(
                Circle((x, y), 0.32, facecolor=ORANGE if marked else SKY, edgecolor=BLACK, zorder=3)
            )
            name = classes[side][marked].strip()
            axes.text(x, y, name, ha="center", va="center", fontsize=10, zorder=4)
        size = f"$N_{side + 1}$"
        axes.text(3.2 * side, tallest / 2 + 0.15, f"set {SET_NAMES[side]} ({size})", ha="center")
    axes.set(xlim=(-1.6, 4.8), ylim=(-tallest / 2 - 0.05, tallest / 2 + 0.6), aspect="equal")
    axes.set_axis_off()
    if any(search.counts):
        handles = [
            Patch(color=ORANGE, label="marked (double ring)"),
            Patch(color=SKY, label="unmarked"),
        ]
        figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False)
    return figure
