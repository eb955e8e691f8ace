"""Graphs to search: some by name, and any other from a library or a file."""

from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.graphs.families import Complete, Cycle, Hypercube, Torus
from lackwalk.graphs.grids import Grid, Path
from lackwalk.graphs.reading import read_graph
from lackwalk.graphs.weights_file import read_weights

__all__ = [
    "Complete",
    "CompleteBipartite",
    "Cycle",
    "Grid",
    "Hypercube",
    "Path",
    "Torus",
    "read_graph",
    "read_weights",
]
