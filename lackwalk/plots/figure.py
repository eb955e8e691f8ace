"""A figure that needs no pyplot."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lackwalk.plots.canvas import render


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
