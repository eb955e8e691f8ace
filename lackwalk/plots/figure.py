"""A figure that needs no pyplot."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from lackwalk.plots.canvas import BLACK, GREEN, render
from lackwalk.plumbing.intervals import clopper_pearson


class StandaloneFigure(Figure):
    """Jupyter shows a plain ``Figure`` only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=100)


def new_axes(
    width: float = 7.2, height: float = 4.6, ax: Axes | None = None
) -> tuple[Figure, Axes]:
    """Return a new figure with its axes, or else the user's axes ``ax`` and their figure."""
    if ax is not None:
        return ax.figure.figure, ax
    figure = StandaloneFigure(figsize=(width, height), layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def add_legend(axes: Axes, **options: Any) -> None:
    """Put a legend below a figure of our own. On a user's figure, keep it within the axes."""
    if isinstance(axes.figure, StandaloneFigure):
        axes.figure.legend(loc="outside lower center", ncols=2, frameon=False, **options)
    else:
        axes.legend(fontsize="small", **options)


def add_level(axes: Axes, height: float, interval: tuple[float, float] | None, label: str) -> None:
    """Draw a line across a finished chart, and add it to the legend."""
    line = axes.axhline(height, color=GREEN, linestyle="-.", label=label)
    if interval:
        axes.axhspan(*interval, color=GREEN, alpha=0.15)
    axes.set_ylim(top=max(axes.get_ylim()[1], 1.05 * height))
    is_ours = isinstance(axes.figure, StandaloneFigure)
    handles: list[Any] = []
    labels: list[str] = []
    for legend in filter(None, [*axes.figure.legends] if is_ours else [axes.get_legend()]):
        handles += legend.legend_handles
        labels += [text.get_text() for text in legend.get_texts()]
        legend.remove()
    known = {text: handle for handle, text in zip(*axes.get_legend_handles_labels(), strict=True)}
    handles = [known.get(text, handle) for handle, text in zip(handles, labels, strict=False)]
    add_legend(axes, handles=[*handles, line], labels=[*labels, label])


def add_error_bars(
    axes: Axes, places: ArrayLike, shares: ArrayLike, shots: int | None
) -> list[Any]:
    """Draw the 95% interval on shares of so many shots, and return its entry for a legend.

    Exact probabilities, which have no shots, get none.
    """
    if shots is None:
        return []
    is_known = ~np.isnan(shares := np.asarray(shares))
    places, shares = np.asarray(places)[is_known], shares[is_known]
    ends = np.array([clopper_pearson(round(share * shots), shots) for share in shares]).T
    style = {
        "fmt": "none",
        "ecolor": BLACK,
        "elinewidth": 1,
        "capsize": 2 if len(shares) < 70 else 0,
    }
    return [axes.errorbar(places, shares, abs(ends - shares), label="95% interval", **style)]  # type: ignore[arg-type]
