"""Makes a graph for the walk out of what a file lists, and says what that took."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Hashable, Sequence
from decimal import Decimal
from itertools import chain

import numpy as np

from lackwalk.graphs.formats.listing import Listing
from lackwalk.graphs.formats.weight_column import EdgeWeights, edge_weights
from lackwalk.graphs.listed_weights import ListedWeights, by_columns, sum_to_one, without_rounding
from lackwalk.graphs.network import Network, plain_text
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables.frame import set_aside

_WHOLE = re.compile(r"-?(0|[1-9]\d{0,17})(\.\d{0,30})?([eE][-+]\d\d)?")
_SIMPLIFIED = "self-loops, directions, lone vertices and edges of weight 0"


def tidy(
    listing: Listing, simplify: bool, weight_column: str | None = None, as_directed: bool = False
) -> Network:
    """Check what a file lists, and make a graph of it.

    Vertices are numbered in the sorted order of their ids, whatever the format.
    """
    listing.take_directions_from_columns()
    edges = listing.edges
    ids = list(dict.fromkeys(chain(listing.vertices, (end for edge in edges for end in edge[:2]))))
    labels = dict(zip(ids, _one_spelling(ids), strict=True))
    order = sorted(set(labels.values()), key=lambda k: (0, k) if type(k) is int else (1, str(k)))
    place = {label: number for number, label in enumerate(order)}
    number = {each: place[label] for each, label in labels.items()}
    ends = np.array([(number[edge.one], number[edge.other]) for edge in edges], np.int64).reshape(
        -1, 2
    )
    weights = edge_weights(listing, weight_column)
    if as_directed and sum_to_one(ends[:, 0], weights.values):
        # Whatever its title, a column that sums to 1 out of each vertex is a Markov chain's.
        weights = edge_weights(listing, weight_column, is_meant=True)
    weights = weights._replace(values=without_rounding(weights.values))
    directed = np.array([edge.directed for edge in edges], bool)

    loops, weightless = ends[:, 0] == ends[:, 1], weights.values == 0
    arcs = np.concatenate([ends, ends[~directed, ::-1]]) if directed.any() else ends
    unanswered = ~np.isin(ends @ [1, len(order)], arcs @ [len(order), 1])
    if as_directed:  # Neither is a fault then.
        loops, unanswered = np.zeros((2, len(edges)), bool)
    one_way = unanswered & directed
    keep = ~(loops | weightless) if simplify else ~loops
    kept, lines = ends[keep], np.array([edge.line for edge in edges], int)[keep]
    lone = np.bincount(kept.ravel(), minlength=len(order)) == 0

    def first(of: np.ndarray, says: str) -> str:
        edge = edges[int(of.argmax())]
        return _where(edge.line, says.format(*map(reprlib.repr, edge[:2])))

    faults = []
    if loops.any():
        faults.append((counted(int(loops.sum()), "self-loop"), first(loops, "at vertex {}")))
    if one_way.any():
        faults.append(
            (counted(int(one_way.sum()), "directed edge"), first(one_way, "from {} to {}"))
        )
    if lone.any() and len(kept):
        alone = next(each for each in ids if lone[number[each]])
        where = _where(listing.vertices.get(alone, 0), f"vertex {reprlib.repr(alone)} has no edge")
        faults.append((f"{lone.sum():,} lone {'vertex' if lone.sum() == 1 else 'vertices'}", where))
    notes, zeros = list(listing.notes), f"{counted(int(weightless.sum()), 'edge')} of weight 0"
    if faults and not simplify:
        faults += [(zeros, first(weightless, "from {} to {}"))] if weightless.any() else []
        listed = ", ".join(f"{what} ({where})" for what, where in faults)
        other_way = ", and --directed walks by the first two" if (loops | one_way).any() else ""
        raise InputError("graph", f"it has {listed}; --simplify drops {_SIMPLIFIED}{other_way}")
    dropped = [what for what, _ in faults]
    if simplify and weightless.any():
        dropped.append(zeros)
    if dropped:
        listed = ", ".join(
            f"the directions of {what}" if "directed" in what else what for what in dropped
        )
        notes.append(f"Simplified: dropped {listed}.")
    refusal = weights.refusal or (by_columns(ends, weights.values, len(order)) * listing.is_matrix)

    named = {
        number[each]: plain_text(name) for each, name in listing.names.items() if each in number
    }
    staying = np.flatnonzero(~lone).tolist()
    names = [named.get(vertex) or str(order[vertex]) for vertex in staying] if named else None
    graph = Network(
        [order[vertex] for vertex in staying],
        (np.cumsum(~lone) - 1)[kept],
        notes,
        names,
        ListedWeights(
            weights.values[keep],
            lines,
            np.array([edge.directed is False for edge in edges], bool)[keep],
            listing.is_multigraph,
            adds_directions=simplify,
            refusal=refusal,
            are_stated=weights.are_stated,
            one_way=directed[keep] & as_directed,
        ),
        as_directed,
    )
    graph.origin = _origin(listing, graph, weights)
    return graph


def _where(line: int, what: str) -> str:
    return (
        f"first on line {line}: {what}"
        if line
        else f"first {what}".replace("first vertex", "vertex")
    )


def _origin(listing: Listing, graph: Network, weights: EdgeWeights) -> str:
    parts = graph.components().max() + 1
    pieces = f", in {parts:,} components" if parts > 1 else ""
    source = f" The weights are in {weights.source}." * bool(weights.source)
    aside = set_aside([*listing.set_aside, *weights.unused])
    return f"Read {listing.format} with {graph.name}{pieces}.{source}{aside}"


def _one_spelling(ids: Sequence[Hashable]) -> list[Hashable]:
    """Spell each id in one way. Ids that are all whole numbers become integers."""
    texts = [plain_text(each) if isinstance(each, str) else each for each in ids]
    if all(_WHOLE.fullmatch(str(text)) for text in texts):
        numbers = [Decimal(str(text)) for text in texts]
        if all(abs(number) < 10**18 and number % 1 == 0 for number in numbers):
            return [*map(int, numbers)]
    return texts
