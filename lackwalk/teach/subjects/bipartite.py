"""A lesson's view of a complete bipartite graph."""

from __future__ import annotations

from typing import Any

from lackwalk.circuits.bipartite.angles import side_shares
from lackwalk.encodings import Encoding
from lackwalk.encodings.registers import FullIndex, MarkedBit
from lackwalk.problems.arcs import CLASS_ARCS, CLASS_NAMES, list_arcs
from lackwalk.problems.search import SET_NAMES, SIDES, Search
from lackwalk.teach.angles import Split
from lackwalk.teach.subjects.base import MarkConstant, Picture, Subject
from lackwalk.validate.models import ArcModel, Model


class BipartiteSubject(Subject):
    search: Search
    is_bipartite, most_vertices = True, 10

    @property
    def default_encoding(self) -> str:
        return "edge" if self.is_small else super().default_encoding

    @property
    def vertices_are_alike(self) -> bool:
        return True

    @property
    def has_default_weights(self) -> bool:
        return self.search.weights == self.search.paper_weights

    def loop_splits(self) -> list[Split]:
        search = self.search
        return [
            Split(f"loop_{name.lower()}", f"a vertex of {name}", search.sizes[1 - side], weight)
            for side, name, weight in zip(SIDES, SET_NAMES, search.weights, strict=True)
        ]

    def side_split(self) -> Split:
        return Split("side_angle", "the sets", *side_shares(self.search))

    def spread_sizes(self, encoding: Encoding) -> list[int]:
        return sorted({index.size for index in encoding.indices if isinstance(index, FullIndex)})

    def picture(self, model: Model) -> Picture:
        if not isinstance(model, ArcModel):
            return _classes()
        search, first = self.search, (0, self.search.n1)
        vertices = [
            _in_column(str(search.outcome(side, v, False)), v in search.marked(side), side, v, size)
            for side, size in zip(SIDES, search.sizes, strict=True)
            for v in range(size)
        ]
        arcs = [
            (first[side] + tail, first[side] + tail if head is None else first[1 - side] + head)
            for side, tail, head in list_arcs(search)
        ]
        return Picture(vertices, arcs, {})

    def mark_constant(self, vertex: int, size: int) -> MarkConstant:
        letter = "x" if self.search.counts[0] else "y"
        forms = f'Any vertex from 0 to {size - 1}, or a name such as "{letter}0".'
        absent = f'"there is no such vertex in {letter.upper()}"'
        return MarkConstant(
            [f"MARKED = {vertex}  # {forms}"],
            [
                f'digits = str(MARKED).removeprefix("{letter}")',
                f"assert digits.isdecimal() and int(digits) < {size}, {absent}",
                "number = int(digits)",
            ],
        )

    def reading(self, encoding: Encoding) -> list[str]:
        returns = []
        for side, (index, name) in enumerate(zip(encoding.indices, SET_NAMES, strict=True)):
            place = encoding.bits_of(side, 1).bit_length() - 1
            value = f"(bits >> {place}) % {2 ** len(index.qubits)}"
            if isinstance(index, FullIndex):
                returns.append(f'return f"{name.lower()}{{{value}}}"')
            elif isinstance(index, MarkedBit):
                returns.append(f'return "marked {name}" if {value} else "unmarked {name}"')
            else:
                returns.append(f'return "unmarked {name}"')
        return ["if bits % 2 == 0:  # The walker stands in X.", f"    {returns[0]}", returns[1]]


def _classes() -> Picture:
    letters = list(CLASS_NAMES)
    vertices = [
        _in_column(name, name.startswith("marked"), place // 2, place % 2, 2)
        for place, name in enumerate(CLASS_NAMES.values())
    ]
    return Picture(
        vertices, [(letters.index(u), letters.index(v)) for u, v in map(list, CLASS_ARCS)], {}
    )


def _in_column(name: str, marked: bool, side: int, place: int, size: int) -> dict[str, Any]:
    height = place / (size - 1) if size > 1 else 0.5
    at = [side, 0.5 + (height - 0.5) * min(1, size / 3)]
    return {"name": name, "short": name, "marked": marked, "at": at, "outward": [2 * side - 1, 0]}
