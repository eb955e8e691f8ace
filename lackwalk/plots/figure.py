"""A figure that needs no pyplot."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lackwalk.plots.canvas import render


class StandaloneFigure(Figure):
    """Jupyter shows a plain ``Figure`` only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=100)


def new_axes(width: float = 7.2, height: float = 4.6) -> tuple[Figure, Axes]:
    figure = StandaloneFigure(figsize=(width, height), layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes
