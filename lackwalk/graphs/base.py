"""An undirected graph, as a value. Its vertices are numbered from 0, and may have labels too."""

from __future__ import annotations

import numbers
import re
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.plumbing.inputs import InputError

if TYPE_CHECKING:
    from scipy import sparse

MAX_ARCS = 2**25


class Graph(ABC):
    """No edge is doubled or joins a vertex to itself, and every vertex has at least one.

    Attributes:
        notes: What was set aside in making it, for the user to know.
        origin: For a graph from a file, a sentence on what was read.
        file_name: That file's name, without its folder.
        names: What a file calls each vertex besides its label, if anything. Names may repeat.
        is_directed: Whether it was read as a directed graph. Its edges are then the pairs of
            vertices that an arc joins either way, and ``directed_weights`` has the arcs.
        sides: The length of each axis of a torus or a grid, whose vertices have coordinates.
        wraps_around: Whether the last vertex on each axis is joined to the first.
        has_every_direction: Whether each vertex has an edge in each direction, all of weight 1.
        labels_are_bits: Whether each vertex is a bit string, and direction j flips bit j.
    """

    notes: tuple[str, ...] = ()
    origin: str | None = None
    file_name: str | None = None
    names: tuple[str, ...] | None = None
    is_directed = False
    sides: tuple[int, ...] = ()
    wraps_around = False
    has_every_direction = False
    labels_are_bits = False

    @property
    @abstractmethod
    def name(self) -> str:
        """The graph in a few words, none of which come from a user."""

    @property
    @abstractmethod
    def num_vertices(self) -> int: ...

    @property
    @abstractmethod
    def num_edges(self) -> int: ...

    @abstractmethod
    def degrees(self) -> np.ndarray:
        """Return the number of edges at each vertex."""

    @abstractmethod
    def neighbours(self) -> np.ndarray:
        """Return those of vertex 0 in ascending order, then those of vertex 1, and so on."""

    def tails(self) -> np.ndarray:
        """Return the vertex from which each of ``neighbours()`` is reached."""
        return np.repeat(np.arange(self.num_vertices), self.degrees())

    @property
    def has_arcs_all_alike(self) -> bool:
        """Whether a symmetry of the graph is known to take any arc to any other."""
        return False

    @property
    def common_degree(self) -> int | None:
        """The degree that every vertex has, or None if they differ."""
        degrees = self.degrees()
        return int(degrees[0]) if degrees.min() == degrees.max() else None

    @property
    def num_directions(self) -> int:
        """How many numbered directions lead away from the vertices. A vertex may lack some."""
        return int(self.degrees().max())

    def directions(self) -> np.ndarray:
        """Return the direction of each of ``neighbours()``. By default, j leads to the j-th."""
        degrees = self.degrees()
        return np.arange(2 * self.num_edges) - np.repeat(np.cumsum(degrees) - degrees, degrees)

    def opposite_directions(self) -> np.ndarray | None:
        """Return the direction that leads back from each, if that is the same at every vertex.

        Only then can a walker keep its direction, as the moving shift has it.
        """
        return None

    @property
    def complete_sets(self) -> tuple[int, ...]:
        """The size of a complete graph, or the two of a complete bipartite one. Otherwise none."""
        return ()

    def of_its_kind(self, bits: int) -> Graph | None:
        """Return a graph of the same kind with 2**bits vertices, if there is one."""
        return None

    @property
    def is_listable(self) -> bool:
        """Whether an array with an entry for each arc is affordable."""
        return 2 * self.num_edges + self.num_vertices <= MAX_ARCS

    def check_listable(self) -> None:
        """Refuse work that needs such an array, unless it is affordable."""
        if not self.is_listable:
            raise InputError(
                "graph",
                f"this needs a list of the arcs, and {self.name} has more than the limit of "
                f"{MAX_ARCS:,}; with given steps, its circuit can still be built, drawn, costed "
                "and exported",
            )

    @property
    def states_weights(self) -> bool:
        """Whether its source says that its edges have weights, so that they count by default."""
        return False

    def without_weights(self) -> Graph:
        """Return the same edges, each with the weight 1."""
        return self

    def without_weightless_edges(self) -> Graph:
        """Return the graph without its edges of weight 0."""
        return self

    def edge_weights(self) -> np.ndarray:
        """Return the weight of the edge to each of ``neighbours()``, or refuse a bad one."""
        raise InputError("edge_weights", f"the edges of {self.name} have no weights")

    def hermitian_weights(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the entry of a Hermitian matrix for each of ``neighbours()``, and its diagonal."""
        return self.edge_weights(), np.zeros(self.num_vertices)

    def directed_weights(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the weight of the arc to each of ``neighbours()``, and that of each self-loop.

        An arc that the graph lacks has the weight 0. In a graph with no weights, the others have 1.
        """
        return np.ones(len(self.neighbours())), np.zeros(self.num_vertices)

    @abstractmethod
    def to_json(self) -> Any:
        """Return a JSON value from which ``GraphSearch`` rebuilds the graph."""

    @property
    def is_numbered(self) -> bool:
        """Whether each vertex's label is its number."""
        return True

    def label(self, vertex: int) -> Hashable:
        return vertex

    def stored_label(self, vertex: int) -> Any:
        """Return the label as a JSON value."""
        return vertex

    def label_text(self, vertex: int) -> str:
        """Return the label as text, even where reports print a name."""
        return self.text(vertex)

    def text(self, vertex: int) -> str:
        """Return the vertex as reports print it."""
        return str(vertex)

    def number(self, label: object) -> int | None:
        """Return the vertex with this label, or whose label prints like this text."""
        if isinstance(label, str) and re.fullmatch(r"[0-9]{1,19}(\.0+)?", label):
            label = int(label.partition(".")[0])
        if isinstance(label, bool) or not isinstance(label, numbers.Integral):
            return None
        return int(label) if 0 <= int(label) < self.num_vertices else None

    def grid(self) -> np.ndarray | None:
        """Return the vertex at each row and column, if the graph is a two-dimensional grid."""
        return np.arange(self.num_vertices).reshape(self.sides) if len(self.sides) == 2 else None

    def adjacency(self, weights: np.ndarray | None = None) -> sparse.csr_array:
        """Return the adjacency matrix, with these weights in the order of ``neighbours()``."""
        from scipy import sparse  # Planning must start quickly, and seldom comes here.

        heads, ends = self.neighbours(), np.concatenate([[0], np.cumsum(self.degrees())])
        entries = np.ones(len(heads)) if weights is None else weights
        matrix = sparse.csr_array((entries, heads, ends), shape=(self.num_vertices,) * 2, copy=True)
        matrix.eliminate_zeros()
        return matrix

    def components(self, weights: np.ndarray | None = None) -> np.ndarray:
        """Return the number of the connected component in which each vertex lies."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self.adjacency(weights), directed=False)[1]

    def edge_colours(self) -> np.ndarray:
        """Colour each of ``neighbours()`` greedily, so that no two edges of one colour meet."""
        taken = [0] * self.num_vertices  # Each vertex's colours, as bits.
        colours: dict[tuple[int, int], int] = {}
        for one, other in self.edges().tolist():
            used = taken[one] | taken[other]
            free = ~used & (used + 1)
            taken[one], taken[other] = taken[one] | free, taken[other] | free
            colours[one, other] = colours[other, one] = free.bit_length() - 1
        arcs = zip(self.tails().tolist(), self.neighbours().tolist(), strict=True)
        return np.array([colours[arc] for arc in arcs])

    def edges(self) -> np.ndarray:
        """Return a row for each edge, with the lower number first."""
        pairs = np.column_stack([self.tails(), self.neighbours()])
        return pairs[pairs[:, 0] < pairs[:, 1]]
