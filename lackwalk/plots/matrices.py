"""Signed matrices as heatmaps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from lackwalk.plots.figure import new_axes

_MOST_LABELS = 24


def matrix_figure(matrix: np.ndarray, labels: Sequence[str], title: str, limit: float) -> Figure:
    """Blue is positive and red negative. A single row is drawn as a strip."""
    is_state = len(matrix) == 1 and len(labels) > 1
    figure, axes = new_axes(4.6, 1.9 if is_state else 4.2)
    image = axes.imshow(
        matrix, cmap="RdBu", vmin=-limit, vmax=limit, aspect="auto", interpolation="none"
    )
    stride = -(-len(labels) // _MOST_LABELS)
    ticks, names = range(0, len(labels), stride), [label.strip("|>") for label in labels[::stride]]
    axes.set_xticks(ticks, names, rotation=90, fontsize=8)
    axes.set_yticks([] if is_state else ticks, [] if is_state else names, fontsize=8)
    axes.set(
        title=title, xlabel="arc" if is_state else "from arc", ylabel="" if is_state else "to arc"
    )
    axes.spines[:].set_visible(True)
    figure.colorbar(image, label="amplitude", aspect=6 if is_state else 24)
    return figure
