"""What a run found, beside what the reference says."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isnan
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from lackwalk import reference
from lackwalk.backends.results.marginal import Marginal, marked_total
from lackwalk.encodings import Encoding, Outcome
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import Tabular, circuit_label, counted, probability
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems import assignments
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MOST_LISTED = 10
_ENUMERATED = (
    "The oracle's solutions were counted by trying every input, and default weights and steps "
    "follow from that count. lackwalk solve needs no count."
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Tabular):
    """The outcome of a search circuit.

    Attributes:
        kind: ``exact``, ``shots`` (noiseless), ``noise model``, ``simulator`` (a provider's),
            ``hardware``, or ``counts`` (of unknown origin).
        paired: Whether the circuit took its steps in pairs. None where that is not known.
        simulator: For a noiseless run, the method that held the state.
        truncation_error: On ``mps``, the sum of the norms that were cut off the state.
        curve: p(0), ..., p(steps) from the circuit, if it was asked for.
        oracles: ``Problem.oracles``, for a problem that was stored with only its marks.
    """

    encoding: Encoding
    steps: int
    qubits: int
    backend: str
    kind: str
    paired: bool | None = None
    simulator: str = "Aer"
    truncation_error: float | None = None
    curve: np.ndarray | None = None
    tolerance: float = 0.0
    notes: Sequence[str] = ()
    oracles: Sequence[Mapping[str, Any] | None] | None = None

    @property
    def search(self) -> Problem:
        return self.encoding.search

    @property
    @abstractmethod
    def success_probability(self) -> float:
        """The probability of a marked vertex, or with shots their share."""

    @abstractmethod
    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        """Return the likeliest outcomes, with their probabilities or shares of the shots."""

    def vertex_probabilities(self, name: str | None = None) -> np.ndarray:
        """Return the probability of each vertex by its number, or with shots its share of them.

        On a complete bipartite graph, X comes before Y, and ``name`` picks one of the two.
        """
        names = [each.lower() for each in self.search.set_names]
        wanted = names if name is None else [inputs.choice("name", name, names)]
        parts = []
        for side in map(names.index, wanted):
            if self.search.sizes[side] > 2**30:
                raise InputError("name", "there are too many vertices to list; use most_likely")
            groups = self.encoding.indices[side].groups()
            parts.append(self._shares(side, groups) / np.bincount(groups)[groups])
        return np.concatenate(parts)

    @abstractmethod
    def _shares(self, side: int, values: np.ndarray) -> np.ndarray:
        """Return how likely these values of a set's index register are."""

    @abstractmethod
    def _set_share(self, side: int) -> float:
        """Return how likely a whole set is."""

    @abstractmethod
    def _final_agrees(self) -> bool: ...

    def _spread_agrees(self) -> bool:
        """Compare the whole distribution with the reference's.

        With no mark the success is 0 in any case, so every vertex is compared.
        """
        return self._close(self.vertex_probabilities(), self._reference_spread)

    @cached_property
    def _reference_spread(self) -> np.ndarray:
        walk = reference.GraphWalk(cast(GraphSearch, self.search))
        state = walk.start()
        for _ in range(self.steps):
            state = walk.step(state)
        return walk.vertex_probabilities(state)

    @abstractmethod
    def _success_rows(self) -> list[tuple[str, str]]: ...

    @cached_property
    def reference_probability(self) -> float:
        """The ideal walk's exact success probability, from the classical reference."""
        return reference.success_probability(self.search, self.steps)

    @cached_property
    def reference_curve(self) -> np.ndarray:
        return reference.success_curve(self.search, self.steps)

    @property
    def noiseless(self) -> bool:
        return self.kind in ("exact", "shots")

    @property
    def agrees(self) -> bool | None:
        """Whether a noiseless run matches the reference. None for any other."""
        if not self.noiseless:
            return None
        if self.curve is not None and not self._close(self.curve, self.reference_curve):
            return False
        return self._spread_agrees() if self.search.is_spreading else self._final_agrees()

    @property
    def mismatch(self) -> str:
        """How far the circuit is from the reference, in a line."""
        gap = abs(self.success_probability - self.reference_probability)
        if self.search.is_spreading:
            gap = float(abs(self.vertex_probabilities() - self._reference_spread).max())
        if self.curve is not None:
            gap = max(gap, float(abs(self.curve - self.reference_curve).max()))
        allowed = f"; rounding explains {self.tolerance:.1e}" if self.kind == "exact" else ""
        return f"the circuit disagrees with the reference by {gap:.1e}{allowed}"

    @property
    def found(self) -> list[tuple[Outcome, float]]:
        """Up to ten marked vertices that beat a blind guess, each with its probability."""
        return [entry for entry in self._standing_out() if entry[0].marked]

    def _standing_out(self) -> list[tuple[Outcome, float]]:
        """Return the likeliest vertices that beat a guess, marked or not."""
        wanted = min(sum(self.search.counts), _MOST_LISTED)
        likeliest = self.most_likely(2 * _MOST_LISTED + 1)
        named = [
            (at, p) for at, p in likeliest if at.index is not None and self._beats_chance(at, p)
        ]
        marked = [entry for entry in named if entry[0].marked][:wanted]
        return sorted({*marked, *named[:wanted]}, key=lambda entry: entry[0][:2])

    def _beats_chance(self, outcome: Outcome, share: float) -> bool:
        return share * sum(self.search.sizes) > 1 + 1e-6

    @property
    def invalid_share(self) -> float:
        """The share of shots that name no vertex."""
        return 0.0

    def assignment(self, outcome: Outcome) -> dict[str, bool] | None:
        """Return the truth value of each variable at a vertex, if its set has an oracle."""
        about = self._oracles[self.search.set_names.index(outcome.set)]
        if about is None or outcome.index is None:
            return None
        return assignments.assignment(about["variables"], outcome.index)

    @property
    def _oracles(self) -> Sequence[Mapping[str, Any] | None]:
        return self.oracles or self.search.oracles

    def figure(self) -> Figure:
        """Return the curve beside the ideal ones, or with no curve a picture of the vertices."""
        from lackwalk.plots import charts, vertices

        # Without noise the curve is exact, also beside shots.
        as_curve = self.curve is not None and not self.search.is_spreading
        kind = "exact" if self.noiseless and as_curve else self.kind
        where = self.simulator if self.noiseless else self.backend
        origin = "counts from elsewhere" if kind == "counts" else f"{where} ({kind})"
        source = circuit_label(self.encoding.name, origin)
        if self.curve is not None and as_curve:
            return charts.circuit_curve(self.search, self.curve, source)
        caption = f"{source}, {counted(self.steps, 'step')}"
        found = vertices.Found(
            likeliest=self.most_likely(vertices.MOST_BARS),
            set_shares=[self._set_share(side) for side in range(len(self.search.sizes))],
            invalid=self.invalid_share,
            shots=getattr(self, "shots", None),
            every_vertex=self.vertex_probabilities,
        )
        return vertices.vertex_figure(self.search, found, caption)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON values."""
        fields = {
            **self.search.to_dict(),
            "steps": self.steps,
            "encoding": self.encoding.name,
            "qubits": self.qubits,
            "paired": self.paired,
            "backend": self.backend,
            "kind": self.kind,
            "success_probability": self.success_probability,
            "reference_probability": self.reference_probability,
            "agrees": self.agrees,
            "found": [
                {**at.to_dict(), "probability": p}
                | ({"assignment": values} if (values := self.assignment(at)) else {})
                for at, p in self.found
            ],
            "notes": self._all_notes(),
        }
        if self.search.is_spreading:
            fields["vertex_probabilities"] = self.vertex_probabilities().tolist()
        if self.truncation_error is not None:
            fields["truncation_error"] = self.truncation_error
        if self.curve is not None:
            fields |= {
                "curve": [None if isnan(p) else p for p in self.curve.tolist()],
                "reference_curve": self.reference_curve.tolist(),
            }
        return fields

    def rows(self) -> list[tuple[str, str]]:
        size = f"{counted(self.qubits, 'qubit')}, {counted(self.steps, 'step')}"
        size += {True: " in pairs", False: " one by one", None: ""}[self.paired] * (self.steps > 1)
        rows = [*self.search.rows(), ("Circuit", f"{self.encoding.name} encoding, {size}")]
        # With no mark, there is nothing to succeed at.
        kept = ("Backend", "Compiled", "No vertex")
        rows += [
            row for row in self._success_rows() if row[0] in kept or not self.search.is_spreading
        ]
        if self.truncation_error is not None:
            rows.append(("Truncation", f"error at most {self.truncation_error:.1e}"))
        if self.search.is_spreading:
            rows += self._spread_rows()
        elif self.encoding.names_vertices:
            found = [
                f"vertex {outcome} ({probability(p)})"
                + (
                    f": {assignments.in_words(values)}"
                    if (values := self.assignment(outcome))
                    else ""
                )
                for outcome, p in self.found
            ] or ["no marked vertex stands out"]
            rows += [("" if place else "Found", text) for place, text in enumerate(found)]
            if others := [
                f"{at} ({probability(p)})" for at, p in self._standing_out() if not at.marked
            ]:
                rows.append(("Unmarked", f"likelier than by a guess: {', '.join(others)}"))
        if self.agrees is False:
            rows.append(("MISMATCH", self.mismatch))
        return rows + [("Note", note) for note in self._all_notes()]

    def __repr__(self) -> str:
        return (
            f"<Result ({self.kind}): {probability(self.success_probability)} at step {self.steps}>"
        )

    def _spread_rows(self) -> list[tuple[str, str]]:
        likeliest = [entry for entry in self.most_likely(_MOST_LISTED) if entry[1] > 1e-12]
        expected = self._reference_spread.tolist()
        lines = [
            f"vertex {at}: {probability(p)}, reference {probability(expected[at.index])}"
            for at, p in likeliest
        ]
        if (rest := 1 - self.invalid_share - sum(p for _, p in likeliest)) > 1e-9:
            lines.append(f"elsewhere: {probability(rest)}")
        return [("" if place else "Walker", line) for place, line in enumerate(lines)]

    def _all_notes(self) -> list[str]:
        model = [] if self.encoding.names_vertices else [NO_SEARCH]
        enumerated = any(about and about.get("enumerated") for about in self._oracles)
        return [*self.search.notes, *self.notes, *model, *[_ENUMERATED] * enumerated]

    def _close(self, circuit: np.ndarray | float, expected: np.ndarray | float) -> bool:
        return bool(np.all(abs(circuit - expected) <= self.tolerance))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ExactResult(Result):
    """Probabilities read from the final state."""

    marginals: Sequence[Marginal]

    @cached_property
    def success_probability(self) -> float:
        return marked_total(self.encoding, self.marginals)

    def _shares(self, side: int, values: np.ndarray) -> np.ndarray:
        return self.marginals[side].at(values)

    def _set_share(self, side: int) -> float:
        return self.marginals[side].total()

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        entries = []
        for side, marginal in enumerate(self.marginals):
            values = np.sort(marginal.likeliest(count))
            for value, share in zip(values.tolist(), marginal.at(values).tolist(), strict=True):
                if outcome := self.encoding.outcome(side, value):
                    entries.append((outcome, share))
        return sorted(entries, key=lambda entry: -round(entry[1], 14))[:count]

    def _final_agrees(self) -> bool:
        return self._close(self.success_probability, self.reference_probability)

    def _success_rows(self) -> list[tuple[str, str]]:
        cut = "matrix product" in self.simulator  # Such a state is right only up to its cuts.
        circuit, ideal = self.success_probability, self.reference_probability
        return [
            ("Backend", f"{self.simulator} ({'' if cut else 'exact, '}noiseless)"),
            ("Success", f"circuit {probability(circuit)}, reference {probability(ideal)}"),
        ]
