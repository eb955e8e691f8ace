"""A result from the classical reference alone, which involves no circuit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from lackwalk.encodings import Encoding
from lackwalk.encodings.registers import FullIndex
from lackwalk.plumbing.display import counted, probability
from lackwalk.problems.base import Problem
from lackwalk.results.exact import ExactResult
from lackwalk.results.marginal import Marginal, Table
from lackwalk.results.reports import Report


class VertexNumbers(Encoding):
    """Each vertex by its set and its number. It stands in where there are no qubits."""

    name = "none"

    def __init__(self, search: Problem) -> None:
        self.selector = (0,) * (len(search.sizes) - 1)
        super().__init__(search)

    def _register_widths(self) -> dict[str, int]:
        return dict(
            zip(self.search.set_names, map(FullIndex.width, self.search.sizes), strict=True)
        )

    def _index_register(self, side: int) -> FullIndex:
        return FullIndex(self.search, side, self.registers.get(self.search.set_names[side], ()))

    def _build_embedding(self) -> sparse.csr_array:
        raise TypeError("encoding: a result of the reference has no qubits")


@dataclass(frozen=True, eq=False)
class MostlyAlike(Marginal):
    """The probabilities of a few ``listed`` vertices, and of each other one in some ``ranges``."""

    listed: Mapping[int, float]
    ranges: Mapping[range, float]

    def at(self, values: np.ndarray) -> np.ndarray:
        shares = np.zeros(len(values))
        for vertices, each in self.ranges.items():
            shares[(values >= vertices.start) & (values < vertices.stop)] = each
        is_listed = np.isin(values, [*self.listed])
        shares[is_listed] = [self.listed[value] for value in values[is_listed].tolist()]
        return shares

    def total(self) -> float:
        return float(self._totals.sum())

    def likeliest(self, count: int) -> np.ndarray:
        others = (v for vertices in self.ranges for v in islice(self._unlisted(vertices), count))
        values = np.array([*self.listed, *others], int)
        return values[Table(self.at(values)).likeliest(count)]

    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        groups: list[Any] = [*self.listed, *self.ranges]
        counts: Counter[int] = Counter()
        for place, number in Table(self._totals).sample(shots, random).items():
            if place < len(self.listed):
                counts[groups[place]] = number
                continue
            vertices = groups[place]
            inside = np.sort([vertex for vertex in self.listed if vertex in vertices]).astype(int)
            drawn = vertices.start + random.integers(len(vertices) - len(inside), size=number)
            # Each draw counts the unlisted vertices, so it moves up past the listed ones below it.
            drawn += np.searchsorted(inside - np.arange(len(inside)), drawn, side="right")
            counts.update(drawn.tolist())
        return counts

    @cached_property
    def _totals(self) -> np.ndarray:
        rest = (
            each * (len(vertices) - sum(vertex in vertices for vertex in self.listed))
            for vertices, each in self.ranges.items()
        )
        return np.array([*self.listed.values(), *rest])

    def _unlisted(self, vertices: range) -> Iterator[int]:
        return (vertex for vertex in vertices if vertex not in self.listed)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReferenceResult(ExactResult):
    """It has nothing to be compared with, so its report sets nothing beside it."""

    @property
    def invalid_share(self) -> float:
        return 0.0

    @cached_property
    def hellinger_fidelity(self) -> float:
        return 1.0

    @cached_property
    def reference_probability(self) -> float:
        return self.success_probability

    def to_dict(self) -> dict[str, Any]:
        fields = super().to_dict() | {"encoding": None, "qubits": None}
        for key in ("invalid_share", "hellinger_fidelity", "reference_curve"):
            fields.pop(key, None)
        return fields

    @cached_property
    def _report(self) -> Report:
        return replace(self._new_report(), is_of_a_circuit=False)

    @cached_property
    def _expected(self) -> np.ndarray:
        return self.vertex_probabilities()

    def _size_row(self) -> tuple[str, str]:
        return "Length", counted(self.steps, "step")

    def _source(self) -> str:
        return "classical reference"

    def _success_rows(self) -> list[tuple[str, str]]:
        exact = "" if self._evolution.is_sliced else "exact, "
        rows = [
            ("Backend", f"classical reference ({exact}noiseless)"),
            ("Success", probability(self.success_probability)),
        ]
        return rows + self._shots_rows()
