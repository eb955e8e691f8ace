"""Any graph, as a list of its edges."""

from __future__ import annotations

import numbers
import re
import reprlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import ArrayLike

from lackwalk.graphs.base import Graph
from lackwalk.graphs.listed_weights import ListedWeights
from lackwalk.plumbing.display import counted, escaped
from lackwalk.plumbing.inputs import InputError

MAX_EDGES = 1_000_000
_SPACES = {0xA0: " ", 0x202F: " ", 0x200B: None}
_TUPLE = re.compile(r"\([-\d, ]{1,200}\)")


class Network(Graph):
    """Vertices are numbered in the order of ``labels``, but labels 0 to N-1 are their own numbers.

    Args:
        edges: Pairs of places in ``labels``. An edge may be listed twice, or both ways.
        weights: The weight of each of those pairs, if they have any.
        directed: Whether each pair is an arc from its first vertex, which may be a self-loop.
    """

    def __init__(
        self,
        labels: Iterable[Hashable],
        edges: ArrayLike,
        notes: Sequence[str] = (),
        names: Sequence[str] | None = None,
        weights: ListedWeights | None = None,
        directed: bool = False,
    ):
        self.is_directed = directed
        self._labels = [
            label.item() if isinstance(label, np.generic) else label for label in labels
        ]
        self.notes, size = tuple(notes), len(self._labels)
        pairs = np.asarray(edges, np.int64).reshape(-1, 2)
        if not len(pairs):
            raise InputError("graph", "it has no edge")
        if pairs.min() < 0 or pairs.max() >= size or len(set(self._labels)) < size:
            raise InputError("graph", "its edges do not match its labels")
        whole = all(type(label) is int for label in self._labels)
        self._numbered = whole and set(self._labels) == set(range(size))
        if names is not None and [*names] != [*map(str, self._labels)]:
            if len(names) != size or not all(isinstance(name, str) for name in names):
                raise InputError("graph", "its names do not match its labels")
            places = np.argsort(np.array(self._labels)).tolist() if self._numbered else range(size)
            self.names = tuple(names[place] for place in places)
        if self._numbered:
            pairs, self._labels = np.array(self._labels)[pairs], list(range(size))
        is_loop = pairs[:, 0] == pairs[:, 1]
        if not directed and len(loops := pairs[is_loop]):
            raise InputError(
                "graph",
                f"vertex {self._shown(loops[0, 0])} has a self-loop; the walk's loops are set by "
                "its weights, so leave it out, or walk with directed=True",
            )
        arcs = np.unique(pairs[~is_loop] @ [[size, 1], [1, size]])
        check_size(len(arcs) // 2)
        self._pairs, self._weights = pairs, weights or ListedWeights()
        self._degrees, self._neighbours = np.bincount(arcs // size, minlength=size), arcs % size
        if not self._degrees.all():
            lonely = self._shown(self._degrees.argmin())
            raise InputError("graph", f"vertex {lonely} has no edge, and so no arc to walk on")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"<Graph of {self.name}>"

    @property
    def name(self) -> str:
        return f"{self.num_vertices:,} vertices and {counted(self.num_edges, 'edge')}"

    @property
    def num_vertices(self) -> int:
        return len(self._labels)

    @property
    def num_edges(self) -> int:
        return len(self._neighbours) // 2

    @property
    def is_numbered(self) -> bool:
        return self._numbered

    def degrees(self) -> np.ndarray:
        return self._degrees

    def neighbours(self) -> np.ndarray:
        return self._neighbours

    @property
    def states_weights(self) -> bool:
        return self._weights.are_stated

    def without_weights(self) -> Graph:
        other = copy(self)
        other._weights = replace(self._weights, values=1.0, refusal="", are_stated=False)
        return other

    def without_weightless_edges(self) -> Graph:
        kept = np.broadcast_to(self._weights.values, len(self._pairs)) != 0
        if kept.all():
            return self
        pairs, weights = self._pairs[kept], self._weights.of_edges(kept)
        other = Network(self._labels, pairs, self.notes, self.names, weights, self.is_directed)
        other.origin, other.file_name = self.origin, self.file_name
        return other

    def edge_weights(self) -> np.ndarray:
        return self._weights.by_arc(self._pairs, self.num_vertices, self._shown)

    def hermitian_weights(self) -> tuple[np.ndarray, np.ndarray]:
        if not self.is_directed:
            with suppress(InputError):  # They may be negative or complex.
                return super().hermitian_weights()
        matrix = self._weights.as_hermitian(self._pairs, self.num_vertices, self._shown)
        return np.real_if_close(
            np.ravel(matrix[self.tails(), self._neighbours])
        ), matrix.diagonal().real

    def directed_weights(self) -> tuple[np.ndarray, np.ndarray]:
        matrix = self._weights.as_directed(self._pairs, self.num_vertices, self._shown)
        return np.ravel(matrix[self.tails(), self._neighbours]), matrix.diagonal()

    def label(self, vertex: int) -> Hashable:
        return self._labels[vertex]

    def stored_label(self, vertex: int) -> Any:
        return _as_json(self._labels[vertex]) if self._fits_json else self._texts[vertex]

    def label_text(self, vertex: int) -> str:
        return self._texts[vertex]

    def text(self, vertex: int) -> str:
        """Return its name, with its label too where the name alone would not find it."""
        if self.names is None:
            return self._texts[vertex]
        name = self.names[vertex]
        alone = self._by_name[name] == [vertex] and self._by_label(name) in (None, vertex)
        return escaped(name) if alone else f"{escaped(name)} ({self._texts[vertex]})"

    def number(self, label: object) -> int | None:
        """Find a vertex by its label, or failing that by its name."""
        if (vertex := self._by_label(label)) is not None or not isinstance(label, str):
            return vertex
        found = self._by_name.get(plain_text(label), [None])
        if len(found) > 1:
            ids = ", ".join(self._texts[vertex] for vertex in found[:5])
            raise InputError(
                "marked",
                f"{len(found):,} vertices are called {reprlib.repr(label)}; give an id: {ids}",
            )
        return found[0]

    def _by_label(self, label: object) -> int | None:
        label = from_json(label)
        if not isinstance(label, Hashable):
            return None
        if isinstance(label, str | tuple) and label not in self._numbers:
            label = plain_text(str(label))
        return self._numbers.get(label, super().number(label) if self._numbered else None)

    def grid(self) -> np.ndarray | None:
        """Arrange the vertices in a grid if their labels are (row, column), as NetworkX's are."""
        cells: Any = self._labels
        if not all(isinstance(c, tuple) and [*map(type, c)] == [int, int] for c in cells):
            return None
        shape = np.max(cells, axis=0) + 1
        if np.min(cells) < 0 or shape.prod() != len(cells):
            return None
        return np.lexsort(np.transpose(cells)[::-1]).reshape(shape)

    def to_json(self) -> Any:
        labels = [self.stored_label(vertex) for vertex in range(self.num_vertices)]
        names = {"names": list(self.names)} if self.names else {}
        return {"labels": labels, "edges": self.edges().tolist(), **names}

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return tuple(self._labels), self._degrees.tobytes(), self._neighbours.tobytes()

    @cached_property
    def _texts(self) -> list[str]:
        """Distinct, and with nothing in them that a terminal would act on."""
        texts = [escaped(str(label)) for label in self._labels]
        if len(set(texts)) < len(texts):
            return [f"{text} (number {vertex})" for vertex, text in enumerate(texts)]
        return texts

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        by_text = {plain_text(text): vertex for vertex, text in enumerate(self._texts)}
        return {**by_text, **{label: vertex for vertex, label in enumerate(self._labels)}}  # type: ignore[dict-item]

    @cached_property
    def _by_name(self) -> dict[str, list[Any]]:
        vertices = defaultdict(list)
        for vertex, name in enumerate(self.names or ()):
            vertices[name].append(vertex)
        return dict(vertices)

    @cached_property
    def _fits_json(self) -> bool:
        return all(_as_json(label) is not None for label in self._labels)

    def _shown(self, vertex: Any) -> str:
        return reprlib.repr(self._labels[vertex])


def plain_text(text: str) -> str:
    """Return one spelling for a name: composed accents, plain spaces, and a tuple as Python
    prints it.
    """
    text = normalize("NFC", text).translate(_SPACES).strip()
    if _TUPLE.fullmatch(text):
        return text.replace(" ", "").replace(",", ", ").replace(", )", ",)")
    return text


def check_size(edges: int) -> None:
    if edges > MAX_EDGES:
        raise InputError("graph", f"it has more than the limit of {MAX_EDGES:,} edges")


def from_json(label: Any) -> Any:
    """Restore a label, in which JSON has made a list of each tuple."""
    return tuple(map(from_json, label)) if isinstance(label, list) else label


def _as_json(label: object) -> Any:
    """Return None for a label that JSON cannot hold."""
    if isinstance(label, tuple):
        parts = [_as_json(part) for part in label]
        return None if None in parts else parts
    if isinstance(label, numbers.Integral):
        return int(label)
    finite = isinstance(label, float) and np.isfinite(label)
    return label if isinstance(label, str) or finite else None
