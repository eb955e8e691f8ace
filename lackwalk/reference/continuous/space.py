"""The matrices of a continuous-time walk, in as few dimensions as its graph allows.

Vertices that are marked alike, start alike, and have the same numbers of neighbours in each *class*
keep equal amplitudes. Such a class needs one dimension, whatever its size. The classes of a
complete or complete bipartite graph are known without listing its edges.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lackwalk.problems.continuous import ContinuousProblem

MOST_DENSE = 600
_MOST_UNREFINED = 64


@dataclass(frozen=True, eq=False)
class Space:
    """A basis state is the uniform superposition of one class.

    Attributes:
        matrix: M, as a dense array if it is small, and otherwise as a sparse one.
        is_marked: Whether each class is marked.
        start: The initial state.
        sizes: How many vertices each class has.
        classes: Gives the class of each vertex, which can take much memory.
        listed: If the classes were found without listing the graph, the vertices of the first
            ones. The others then hold the rest of each set.
        terms: If a slice takes the hop edge by edge, M's diagonal and its edges of each colour.
    """

    matrix: Any
    is_marked: np.ndarray
    start: np.ndarray
    sizes: np.ndarray
    classes: Callable[[], np.ndarray]
    listed: Sequence[Sequence[int]] | None = None
    terms: Sequence[Any] = ()

    @property
    def is_dense(self) -> bool:
        return isinstance(self.matrix, np.ndarray)

    def success(self, states: np.ndarray) -> Any:
        """Return the probability of the marks, for one state or for each row."""
        return (abs(states[..., self.is_marked]) ** 2).sum(axis=-1)

    def vertex_probabilities(self, state: np.ndarray) -> np.ndarray:
        return (abs(state) ** 2 / self.sizes.clip(1))[self.classes()]


def smallest_space(walk: ContinuousProblem) -> Space:
    if walk.is_edge_by_edge:  # The order of the edges tells all the vertices apart.
        return vertex_space(walk)
    if (sets := walk.graph.complete_sets) and (space := _by_class(walk, sets)) is not None:
        return space
    space = vertex_space(walk)
    is_small = len(space.start) <= _MOST_UNREFINED
    return space if is_small or walk.edge_weights else _refined(space) or space


def _refined(space: Space) -> Space | None:
    """Find the classes by colour refinement. Return None if they are too many."""
    from scipy import sparse

    random, size, count = np.random.default_rng(0), len(space.start), 0
    colours = 2 * np.unique(space.start, return_inverse=True)[1] + space.is_marked
    counting = sparse.csr_array(space.matrix).astype(np.int64)
    while count < len(np.unique(colours)) <= MOST_DENSE:
        count = len(np.unique(colours))
        # Sums of random whole numbers tell apart any two lists of the neighbours' colours.
        own, passed_on = random.integers(2**62, size=(2, colours.max() + 1))[:, colours]
        _, firsts, colours = np.unique(own + counting @ passed_on, True, True)
    if len(np.unique(colours)) > MOST_DENSE:
        return None
    sizes = np.bincount(colours)
    basis = sparse.csr_array((sizes[colours] ** -0.5, (np.arange(size), colours)))
    matrix = (basis.T @ sparse.csr_array(space.matrix) @ basis).toarray()
    return Space(matrix, space.is_marked[firsts], basis.T @ space.start, sizes, lambda: colours)


def vertex_space(walk: ContinuousProblem) -> Space:
    """Return the space with a dimension for each vertex, built from the graph's own edges."""
    from scipy import sparse  # Planning must start quickly, and seldom comes here.

    graph, size = walk.graph, walk.graph.num_vertices
    graph.check_listable()
    weights, diagonal = graph.hermitian_weights() if walk.edge_weights else (None, np.zeros(size))
    matrix = graph.adjacency(weights)
    if walk.laplacian:
        diagonal = diagonal - abs(matrix).sum(axis=1)
    terms = []
    if walk.is_edge_by_edge:
        colours, entries = graph.edge_colours(), 1.0 if weights is None else weights
        by_colour = (graph.adjacency(entries * (colours == each)) for each in np.unique(colours))
        terms = [sparse.diags_array(diagonal), *by_colour]
    matrix = sparse.csr_array(matrix + sparse.diags_array(diagonal))
    start = np.full(size, size**-0.5, complex)
    if amplitudes := _start_amplitudes(walk):
        start[:] = 0
        start[list(amplitudes)] = list(amplitudes.values())
    is_marked = np.isin(np.arange(size), walk.listed_marks(0))
    matrix = matrix.toarray() if size <= MOST_DENSE else matrix
    return Space(matrix, is_marked, start, np.ones(size), lambda: np.arange(size), terms=terms)


def _by_class(walk: ContinuousProblem, sets: Sequence[int]) -> Space | None:
    """Return None if the start tells too many vertices apart."""
    amplitudes, marks = _start_amplitudes(walk), set(walk.listed_marks(0))
    unlisted = 0.0 if amplitudes else sum(sets) ** -0.5
    listed = defaultdict[tuple[int, bool, complex], list[int]](list)
    for vertex in marks | set(amplitudes):
        listed[int(vertex >= sets[0]), vertex in marks, amplitudes.get(vertex, unlisted)].append(
            vertex
        )
    if len(listed) > MOST_DENSE:
        return None
    classes = [(*kind, len(vertices)) for kind, vertices in listed.items()]
    for side, size in enumerate(sets):
        rest = size - sum(len(vertices) for kind, vertices in listed.items() if kind[0] == side)
        classes.append((side, False, unlisted, rest))
    sides, is_marked, start, sizes = map(np.array, zip(*classes, strict=True))
    roots = np.sqrt(sizes)
    if len(sets) == 1:
        matrix, degrees = (
            np.outer(roots, roots) - np.eye(len(roots)),
            np.full(len(roots), sets[0] - 1),
        )
    else:
        matrix, degrees = (
            np.outer(roots, roots) * (sides[:, None] != sides),
            np.take(sets, 1 - sides),
        )
    if walk.laplacian:
        matrix = matrix - np.diag(degrees)

    def class_of_each_vertex() -> np.ndarray:
        by_vertex = np.repeat(len(listed) + np.arange(len(sets)), sets)
        for place, vertices in enumerate(listed.values()):
            by_vertex[vertices] = place
        return by_vertex

    return Space(
        matrix, is_marked, start * roots + 0j, sizes, class_of_each_vertex, [*listed.values()]
    )


def _start_amplitudes(walk: ContinuousProblem) -> dict[int, complex]:
    """Return the amplitudes by vertex, or none for the uniform start."""
    if walk.start_vertex is not None:
        return {walk.start_vertex: 1}
    return dict(getattr(walk.initial_state, "amplitudes", ()))
