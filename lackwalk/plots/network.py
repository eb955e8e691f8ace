"""Any small graph, with its vertices coloured."""

from __future__ import annotations

import networkx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection

from lackwalk.graphs.base import Graph
from lackwalk.plots.canvas import BLACK, GREY, VERMILION
from lackwalk.problems.on_a_graph import GraphProblem

MOST_VERTICES = 100
_MOST_ALL_LABELLED, _MOST_LABELS = 40, 10


def positions(graph: Graph) -> np.ndarray:
    """Return a place for each vertex, within the square from -1 to 1."""
    if (grid := graph.grid()) is not None:
        rows, columns = np.unravel_index(np.argsort(grid.ravel()), grid.shape)
        return networkx.rescale_layout(np.column_stack([columns, -rows]).astype(float))
    drawn = networkx.empty_graph(graph.num_vertices)
    drawn.add_edges_from(graph.edges().tolist())
    connected = networkx.is_connected(drawn)
    places = networkx.kamada_kawai_layout(drawn) if connected else networkx.circular_layout(drawn)
    return np.array([places[vertex] for vertex in range(graph.num_vertices)])


def draw_network(axes: Axes, search: GraphProblem, values: np.ndarray) -> PathCollection:
    """Draw the graph with darker dots for higher values, and return the dots for a colour bar."""
    graph, places = search.graph, positions(search.graph)
    size = float(np.clip(12_000 / graph.num_vertices, 130, 600))
    axes.add_collection(LineCollection(list(places[graph.edges()]), colors=GREY, lw=0.7, zorder=1))
    x, y = places.T
    dots = axes.scatter(x, y, size, values, cmap="Blues", vmin=0, edgecolors=BLACK, linewidths=0.6)
    marks = list(search.listed_marks(0))
    axes.scatter(x[marks], y[marks], 1.9 * size, facecolors="none", edgecolors=VERMILION, lw=2)
    for vertex in _labelled(values, marks):
        text, place = graph.text(vertex)[:20], places[vertex]
        inside = len(text) <= 2
        axes.annotate(
            text,
            place,
            (0, 0 if inside else -5 - size**0.5 * (0.7 if vertex in marks else 0.5)),
            textcoords="offset points",
            color="white" if inside and values[vertex] > 0.6 * values.max() else BLACK,
            ha="center",
            va="center",
            fontsize=8,
            parse_math=False,
        )
    axes.margins(0.08)
    axes.set_axis_off()
    return dots


def _labelled(values: np.ndarray, marks: list[int]) -> list[int]:
    """Return every vertex of a small graph. In a larger one, the marks and then the likeliest."""
    if len(values) <= _MOST_ALL_LABELLED:
        return list(range(len(values)))
    likeliest = [
        v for v in np.argsort(-values, kind="stable").tolist()[:5] if values[v] > values.mean()
    ]
    return list(dict.fromkeys([*marks[:_MOST_LABELS], *likeliest]))
