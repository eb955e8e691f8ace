"""Reads marks and loop weights that are given by the labels of a graph's vertices."""

from __future__ import annotations

import numbers
import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.plumbing import inputs, symbols
from lackwalk.plumbing.display import counted, escaped
from lackwalk.plumbing.inputs import InputError

# One number if all vertices have the same, or else one for each, in the order of their numbers.
Weights = float | tuple[float, ...]


_COORDINATES = re.compile(r"\(([^()]*)\)")


def read_bit_strings(graph: Graph, given: Any) -> tuple[Any, list[str]]:
    """On a hypercube, turn bit strings into numbers. Notes name what could mean another vertex."""
    if not graph.labels_are_bits:
        return given, _doubt_labels(graph, given)
    return inputs.read_bit_strings(given, graph.num_vertices)


def one_vertex(graph: Graph, name: str, label: object) -> int:
    """Return the number of a vertex, from its label or its coordinates."""
    return _number(
        graph,
        name,
        label.strip() if isinstance(label, str) and graph.number(label) is None else label,
    )


def marked_numbers(graph: Graph, marked: Any) -> tuple[int, ...]:
    """Read the marks from one label, several, or text such as ``"Ada, Bo"`` or ``"5, 7-9"``."""
    if not isinstance(marked, list) and (single := graph.number(marked)) is not None:
        return (single,)
    if graph.sides and isinstance(marked, str):
        marked = _COORDINATES.sub(lambda at: f" {_number(graph, 'marked', at[0])} ", marked)
    if graph.is_numbered and not graph.names and isinstance(marked, str | numbers.Number):
        return inputs.vertices("marked", marked, graph.num_vertices)
    if isinstance(marked, str):
        labels: Iterable[object] = _listed(graph, marked)
    else:
        labels = marked if isinstance(marked, Iterable) else [marked]
    numbers_found = (
        number
        for label in labels
        for number in (
            marked_numbers(graph, label)
            if isinstance(label, str) and not isinstance(marked, str)
            else [_number(graph, "marked", label)]
        )
    )
    return inputs.vertices("marked", numbers_found, graph.num_vertices)


def _doubt_labels(graph: Graph, given: Any) -> list[str]:
    """Return a note on each given label that is one vertex's id and another's name."""
    if not graph.names or given is None:
        return []
    items = given if isinstance(given, list | tuple | set | Mapping) else [given]
    words = dict.fromkeys(word for item in items for word in re.split(r"[\s,;]+", str(item)))
    named = {name: vertex for vertex, name in enumerate(graph.names) if name in words}
    return [
        f"{escaped(name)} was read as an id. For the vertex of that name, give its id, "
        f"{graph.label_text(vertex)}."
        for name, vertex in named.items()
        if graph.names.count(name) == 1 and graph.number(name) != vertex
    ][:3]


def checked_weights(graph: Graph, weights: Any, default: Weights) -> Weights:
    """Read a number, a sequence, or a mapping whose absent vertices keep their ``default``."""
    size = graph.num_vertices
    if isinstance(weights, Mapping):
        graph.check_listable()
        values = np.array(np.broadcast_to(default, size))
        for label, weight in weights.items():
            values[_number(graph, "weights", label)] = inputs.weight("weights", weight)
        return compact(values)
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        return symbols.weight_or_symbol("weights", weights)
    listed = [inputs.weight("weights", weight) for weight in islice(weights, size + 1)]
    if len(listed) != size:
        given = "more" if len(listed) > size else f"{len(listed):,}"
        raise InputError(
            "weights", f"the graph has {size:,} vertices, but there are {given} weights"
        )
    return compact(np.array(listed))


def compact(values: Any) -> Weights:
    values = np.asarray(values)
    return float(values.flat[0]) if values.min() == values.max() else tuple(values.tolist())


def _listed(graph: Graph, text: str) -> Iterator[object]:
    for part in filter(None, map(str.strip, re.findall(r"(?:\([^()]*+\)|[^,;])++", text))):
        words = part.split()
        if graph.number(part) is not None:
            yield part
        elif run := re.fullmatch(r"(\d{1,18}) *- *(\d{1,18})", part):
            yield from range(int(run[1]), int(run[2]) + 1) or [part]
        else:
            yield from words if all(graph.number(word) is not None for word in words) else [part]


def _number(graph: Graph, name: str, label: object) -> int:
    if (number := graph.number(label)) is not None:
        return number
    if graph.sides and (coordinates := _as_coordinates(label)) is not None:
        if len(coordinates) != len(graph.sides):
            raise InputError(
                name, f"a vertex of {graph.name} has {counted(len(graph.sides), 'coordinate')}"
            )
        axes = zip(coordinates, graph.sides, strict=True)
        at = [inputs.whole_number(name, value, high=side - 1) for value, side in axes]
        return int(np.ravel_multi_index(at, graph.sides))
    if graph.is_numbered and not graph.names:
        known = f"its vertices are 0 to {graph.num_vertices - 1}"
    else:
        known = f"its vertices are {', '.join(graph.text(vertex)[:30] for vertex in range(2))}, ..."
    raise InputError(name, f"the graph has no vertex {reprlib.repr(label)}; {known}")


def _as_coordinates(label: object) -> Sequence[object] | None:
    if isinstance(label, str):
        inside = _COORDINATES.fullmatch(label)
        return re.findall(r"[^\s,;]+", inside[1]) if inside else None
    return [*label] if isinstance(label, tuple | list | np.ndarray) else None
