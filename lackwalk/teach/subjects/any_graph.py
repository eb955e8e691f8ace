"""A lesson's view of any other graph."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from textwrap import wrap
from typing import Any

import numpy as np

from lackwalk.circuits.any_graph.sparse_state import prepare_sparse
from lackwalk.circuits.choosing import CONSTRUCTIONS
from lackwalk.circuits.gates.ops import Op, flip, undo
from lackwalk.circuits.gates.preparation import split_angle
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.encodings.any_graph import is_structured
from lackwalk.encodings.registers import GridIndex
from lackwalk.graphs.network import Network
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.teach.angles import Split
from lackwalk.teach.logical import logical_ops, taken_apart
from lackwalk.teach.subjects.base import MarkConstant, Picture, Subject
from lackwalk.validate.models import Model

_LONGEST_NAME = 12


class GraphSubject(Subject):
    search: GraphSearch
    most_vertices = 36

    @property
    def gets_spreading_lesson(self) -> bool:
        return not (self.search.counts[0] or self.search.has_oracle)

    @property
    def default_encoding(self) -> str:
        """It is ``pair`` where a table would hide what the gates do, and that can hold the walk."""
        search = self.search
        is_plain = (
            is_structured(search.graph)
            if self.gets_spreading_lesson
            else search.graph.has_every_direction
        )
        return "direction" if is_plain or not search.parts.treat_directions_alike else "pair"

    @property
    def graph_name(self) -> str:
        graph = self.search.graph
        return graph.file_name or ("your network" if isinstance(graph, Network) else graph.name)

    def weighted_edges(self) -> list[tuple[str, str, float]]:
        search, graph = self.search, self.search.graph
        if search.own_edge_weights is None:
            return []
        arcs = zip(
            graph.tails().tolist(),
            graph.neighbours().tolist(),
            search.own_edge_weights,
            strict=True,
        )
        shown = (arc for arc in arcs if (arc[2] if search.directed else arc[0] < arc[1]))
        return [(graph.text(tail), graph.text(head), weight) for tail, head, weight in shown]

    @property
    def vertices_are_alike(self) -> bool:
        search = self.search
        is_even = search.graph.has_every_direction and not isinstance(search.weights, tuple)
        return is_even and search.parts.start.covers_the_graph

    def check_has_lesson(self, encoding: Encoding) -> None:
        super().check_has_lesson(encoding)
        search, parts = self.search, self.search.parts
        lacking = [("encoding", f"a walk in {encoding.name}", "vertex" not in encoding.registers)]
        if self.gets_spreading_lesson:
            lacking += [("coin", "a coin that changes from step to step", search.period > 1)]
        else:
            has_phases = np.iscomplex(
                [value for _, value in getattr(parts.start, "amplitudes", ())]
            )
            own_start = "start" if search.coin_state is None else "coin_state"
            is_table = not (encoding.lists_arcs or search.graph.has_every_direction)
            lacking += [
                ("coin", "a search with another coin", not parts.coin.treats_directions_alike),
                ("shift", "a search with another shift", not parts.shift.only_reverses_arcs),
                (own_start, "a search from such a state", not parts.start.treats_directions_alike),
                ("start_at", "a search from complex amplitudes", bool(has_phases.any())),
                ("negate", "the coin -I at the marks", parts.oracle.depends_on_coin),
                (
                    "weights",
                    "the interpolated search without loops",
                    parts.oracle.negates_two_states and not search.has_loops,
                ),
                ("weights", "the ramp", bool(search.ramp)),
                ("directed", "a search on a directed graph", search.directed),
                ("encoding", f"a search in direction on {search.name}", is_table),
            ]
        for argument, what, applies in lacking:
            if applies:
                raise InputError(argument, f"{what} has no lesson; lackwalk draw shows its gates")

    @property
    def has_default_weights(self) -> bool:
        search = self.search
        default = GraphSearch(
            search.graph, search.marked, negate=search.negate, edge_weights=search.edge_weights
        )
        return search.weights == default.weights

    @property
    def _first_mark(self) -> int:
        return min(self.search.listed_marks(0), default=0)

    def loop_splits(self) -> list[Split]:
        search, vertex = self.search, self._first_mark
        strength = np.broadcast_to(search.strengths(), search.sizes[0])[vertex].item()
        weight = float(search.weight_array()[vertex])
        return [Split("loop_angle", f"vertex {search.graph.text(vertex)}", strength, weight)]

    def spread_sizes(self, encoding: Encoding) -> list[int]:
        return [] if encoding.lists_arcs else [self.search.graph.num_directions]

    def neighbour_splits(self, encoding: Encoding) -> dict[str, Any] | None:
        if not encoding.lists_arcs:
            return None
        search, vertex, width = self.search, self._first_mark, len(encoding.registers["neighbour"])
        tails, heads = search.arcs()
        weights = search.arc_weights()[tails == vertex].tolist()
        shares = dict(zip(heads[tails == vertex].tolist(), weights, strict=True))
        names = {head: "the loop" if head == vertex else search.graph.text(head) for head in shares}
        rows = []
        for op in logical_ops(False, prepare_sparse(shares, range(width), (), ())):
            _, (target,), controls = taken_apart(op)
            met = [head for head in shares if all(head >> q & 1 == value for q, value in controls)]
            halves = [[head for head in met if head >> target & 1 == value] for value in (0, 1)]
            zero, one = (sum(shares[head] for head in half) for half in halves)
            where = ", ".join(f"bit {qubit} is {value}" for qubit, value in controls) or "always"
            angle = f"2 atan √({one:.4g} / {zero:.4g}) = {split_angle(zero, one):.3g}"
            listed = (", ".join(names[head] for head in half) or "none" for half in halves)
            rows.append([target, where, *listed, angle if zero else "π: an X"])
        arcs = [
            [names[head], f"{head:0{width}b}", f"{share:.4g}"] for head, share in shares.items()
        ]
        return {"vertex": search.graph.text(vertex), "arcs": arcs, "rows": rows}

    def picture(self, model: Model) -> Picture:
        from lackwalk.plots.network import positions

        graph, marks = self.search.graph, self.search.listed_marks(0)
        tails, heads = self.search.arcs()
        towards = {}
        if graph.wraps_around and len(graph.sides) == 2:
            sides = np.array(graph.sides[::-1])
            cells = np.column_stack(np.divmod(np.arange(graph.num_vertices), sides[0])[::-1])
            places, bearings = (cells + 0.5) / sides, np.full(len(cells), -np.pi / 4)
            # An arc that wraps around leaves the picture, and does not cross it.
            moves = cells[heads] - cells[tails]
            for arc in np.flatnonzero(abs(moves).max(axis=1) > 1).tolist():
                towards[arc] = (places[tails[arc]] - np.sign(moves[arc]) / sides).round(4).tolist()
        else:
            places = positions(graph) * [1, -1]
            places = (places - places.min(axis=0) + 5e-4) / (np.ptp(places, axis=0) + 1e-3)
            bearings = np.arctan2(*(places - 0.5).T[::-1])
        vertices = [
            {
                "name": graph.text(vertex),
                "short": self._short_names[vertex],
                "marked": vertex in marks,
                "at": place.round(4).tolist(),
                "outward": np.round([np.cos(bearing), np.sin(bearing)], 3).tolist(),
            }
            for vertex, (place, bearing) in enumerate(zip(places, bearings, strict=True))
        ]
        weights = self.search.arc_weights().tolist() if self.search.edge_weights else ()
        return Picture(
            vertices, [*zip(tails.tolist(), heads.tolist(), strict=True)], towards, weights
        )

    def arc_labels(self, model: Model) -> list[str]:
        return self.arc_names()

    def arc_names(self) -> list[str]:
        names = self._short_names
        return [f"|{names[tail]},{names[head]}>" for tail, head in np.transpose(self.search.arcs())]

    @cached_property
    def _short_names(self) -> list[str]:
        graph = self.search.graph
        return short_names([graph.text(vertex) for vertex in range(graph.num_vertices)])

    def reading(self, encoding: Encoding) -> list[str]:
        graph, (index,) = self.search.graph, encoding.indices
        if isinstance(index, GridIndex) and not index.holds_numbers:
            lines = ["number = 0  # Each axis has its own bits, the last axis the lowest."]
            for side, qubits in zip(index.sides, index.axes, strict=True):
                lines.append(
                    f"number = number * {side} + (bits >> {qubits[0]}) % {2 ** len(qubits)}"
                )
            return [*lines, 'return f"vertex {number}"']
        if graph.is_numbered and not graph.names:
            return ['return f"vertex {bits}"']
        names = map(graph.text, range(graph.num_vertices))
        return [*_list_literal("names", names), "return names[bits]"]

    def mark_constant(self, vertex: int, size: int) -> MarkConstant:
        graph = self.search.graph
        if graph.is_numbered:
            return self._numbered_mark(vertex, size)
        labels = [graph.label(each) for each in range(size)]
        if not all(map(_has_a_literal, labels)):
            labels = [graph.label_text(each) for each in range(size)]
        return MarkConstant(
            [*_list_literal("LABELS", labels), f"MARKED = {labels[vertex]!a}  # Any of LABELS."],
            ['assert MARKED in LABELS, "there is no such vertex"', "number = LABELS.index(MARKED)"],
        )

    def _numbered_mark(self, vertex: int, size: int) -> MarkConstant:
        graph, other_form, lines = self.search.graph, "", ["number = MARKED"]
        if graph.labels_are_bits:
            other_form = f', or its bits, such as "{1:0{(size - 1).bit_length()}b}"'
            lines = ["number = int(MARKED, 2) if isinstance(MARKED, str) else MARKED"]
        elif len(graph.sides) > 1:
            other_form = f", or its coordinates, such as {(0,) * (len(graph.sides) - 1) + (1,)}"
            lines += [
                f"if isinstance(MARKED, tuple) and len(MARKED) == {len(graph.sides)}:",
                "    number = 0",
                f"    for coordinate, side in zip(MARKED, {tuple(graph.sides)}):",
                '        assert 0 <= coordinate < side, "there is no such vertex"',
                "        number = number * side + coordinate",
            ]
        return MarkConstant(
            [f"MARKED = {vertex}  # Any vertex from 0 to {size - 1}{other_form}."],
            [*lines, f'assert number in range({size}), "there is no such vertex"'],
        )

    def onto_negated_state(self, walk: Walk) -> list[Op]:
        oracle, encoding = self.search.parts.oracle, walk.encoding
        if oracle.negates_two_states:  # |s_u> is a sum of those two.
            return [*logical_ops(False, walk.block("prepare").written)]
        if oracle.is_a_sign_on_the_vertex or not self.search.has_loops:
            return []
        build: Any = CONSTRUCTIONS[type(encoding)](encoding, ())
        compare, conditions = build.on_loop()
        return [*(flip(bit.qubit) for bit in conditions if bit.value), *undo(compare)]


def short_names(names: Sequence[str]) -> list[str]:
    """Cut long names at whichever end keeps them all apart, or else end them on their numbers."""
    room = _LONGEST_NAME - 1
    ways = (
        lambda name, _: f"{name[:room]}…",
        lambda name, _: f"…{name[-room:]}",
        lambda name, number: f"{name[: room - 4]}… #{number}",
    )
    for way in ways:
        short = [
            name if len(name) <= _LONGEST_NAME else way(name, n) for n, name in enumerate(names)
        ]
        if len(set(short)) == len(set(names)):
            break
    return short


def _has_a_literal(label: object) -> bool:
    if type(label) is tuple:
        return all(map(_has_a_literal, label))
    return type(label) in (int, str)


def _list_literal(variable: str, values: Iterable[object]) -> list[str]:
    """Write each value as a literal, so that a name stays text."""
    # The no-break spaces keep each on one line.
    items = ", ".join(ascii(value).replace(" ", "\xa0") for value in values)
    rows = wrap(items, 88, break_long_words=False, break_on_hyphens=False)
    return [f"{variable} = [", *("    " + row.replace("\xa0", " ") for row in rows), "]"]
