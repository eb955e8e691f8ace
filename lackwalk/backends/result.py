"""What a run found, beside what the reference says."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import betaincinv

from lackwalk import inputs, reference
from lackwalk.display import Tabular, circuit_label, counted, probability
from lackwalk.encodings import Encoding, Outcome
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.inputs import InputError
from lackwalk.search import SET_NAMES, Search

if TYPE_CHECKING:
    from matplotlib.figure import Figure


# How often the shots of a correct noiseless run are said to disagree with the reference.
_FALSE_ALARM = 1e-9
_MOST_LISTED = 10


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Tabular):
    """The outcome of a search circuit.

    Attributes:
        kind: ``exact``, ``shots`` (noiseless), ``noise model``, ``simulator`` (a provider's),
            ``hardware``, or ``counts`` (of unknown origin).
        curve: p(0), ..., p(steps) from the circuit, if it was asked for.
    """

    encoding: Encoding
    steps: int
    qubits: int
    backend: str
    kind: str
    curve: np.ndarray | None = None
    tolerance: float = 0.0
    notes: Sequence[str] = ()

    @property
    def search(self) -> Search:
        return self.encoding.search

    @property
    @abstractmethod
    def success_probability(self) -> float:
        """The probability of a marked vertex, or with shots their share."""

    @abstractmethod
    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        """The likeliest outcomes, with their probabilities or shares of the shots."""

    @abstractmethod
    def _final_agrees(self) -> bool: ...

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
        return self._final_agrees()

    @property
    def found(self) -> list[tuple[Outcome, float]]:
        """The likeliest vertices that beat a guess, as many as there are marks (at most ten)."""
        wanted, guess = min(sum(self.search.counts), _MOST_LISTED), 1 / sum(self.search.sizes)
        named = [entry for entry in self.most_likely(wanted + 1) if entry[0].index is not None]
        standing_out = [entry for entry in named[:wanted] if entry[1] > guess * (1 + 1e-6)]
        return sorted(standing_out, key=lambda entry: entry[0][:2])

    @property
    def invalid_share(self) -> float:
        """The share of shots that name no vertex."""
        return 0.0

    def figure(self) -> Figure:
        """The curve beside the ideal ones if there is a curve, or else the vertex histogram."""
        from lackwalk.plots import charts

        noiseless = f"Aer ({self.kind})"
        source = circuit_label(
            self.encoding.name, noiseless if self.noiseless else f"{self.backend} ({self.kind})"
        )
        if self.curve is not None:
            return charts.circuit_curve(
                self.search, self.curve, source.replace("(shots)", "(exact)")
            )
        shares, caption = (
            self.most_likely(charts.MOST_BARS),
            f"{source}, {counted(self.steps, 'step')}",
        )
        return charts.histogram(self.search, shares, self.invalid_share, caption)

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values."""
        fields = {
            **self.search.to_dict(),
            "steps": self.steps,
            "encoding": self.encoding.name,
            "qubits": self.qubits,
            "backend": self.backend,
            "kind": self.kind,
            "success_probability": self.success_probability,
            "reference_probability": self.reference_probability,
            "agrees": self.agrees,
            "found": [{**outcome._asdict(), "probability": p} for outcome, p in self.found],
            "notes": self._all_notes(),
        }
        if self.curve is not None:
            fields |= {
                "curve": self.curve.tolist(),
                "reference_curve": self.reference_curve.tolist(),
            }
        return fields

    def rows(self) -> list[tuple[str, str]]:
        size = f"{counted(self.qubits, 'qubit')}, {counted(self.steps, 'step')}"
        rows = [*self.search.rows(), ("Circuit", f"{self.encoding.name} encoding, {size}")]
        rows += self._success_rows()
        if self.encoding.names_vertices:
            found = [
                f"vertex {outcome.index} in {outcome.set} ({probability(p)})"
                + ("" if outcome.marked else ", not marked")
                for outcome, p in self.found
            ] or ["no vertex stands out"]
            rows += [("" if place else "Found", text) for place, text in enumerate(found)]
        if self.agrees is False:
            rows.append(("MISMATCH", "the circuit disagrees with the reference"))
        return rows + [("Note", note) for note in self._all_notes()]

    def __repr__(self) -> str:
        return (
            f"<Result ({self.kind}): {probability(self.success_probability)} at step {self.steps}>"
        )

    def _all_notes(self) -> list[str]:
        return [*self.notes] if self.encoding.names_vertices else [*self.notes, NO_SEARCH]

    def _close(self, circuit: np.ndarray | float, expected: np.ndarray | float) -> bool:
        return bool(np.all(abs(circuit - expected) <= self.tolerance))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ExactResult(Result):
    """Probabilities read from the statevector."""

    register_probabilities: Sequence[np.ndarray]

    @property
    def success_probability(self) -> float:
        return self.encoding.marked_total(self.register_probabilities)

    def vertex_probabilities(self, name: str) -> np.ndarray:
        """The probability of each vertex of the set ``"X"`` or ``"Y"``."""
        side = SET_NAMES.index(inputs.choice("name", name, ("x", "y")).upper())
        if self.search.sizes[side] > 2**30:
            raise InputError("name", f"{name} has too many vertices to list; use most_likely")
        groups = self.encoding.indices[side].groups()
        return self.register_probabilities[side][groups] / np.bincount(groups)[groups]

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        entries = []
        for side, probabilities in enumerate(self.register_probabilities):
            cut = max(0, len(probabilities) - count)
            for value in sorted(
                np.argpartition(probabilities, min(cut, len(probabilities) - 1))[cut:]
            ):
                if outcome := self.encoding.outcome(side, int(value)):
                    entries.append((outcome, float(probabilities[value])))
        return sorted(entries, key=lambda entry: -round(entry[1], 14))[:count]

    def _final_agrees(self) -> bool:
        return self._close(self.success_probability, self.reference_probability)

    def _success_rows(self) -> list[tuple[str, str]]:
        circuit, ideal = self.success_probability, self.reference_probability
        return [
            ("Backend", "Aer statevector (exact, noiseless)"),
            ("Success", f"circuit {probability(circuit)}, reference {probability(ideal)}"),
        ]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SampledResult(Result):
    """Shots. ``bit_counts`` holds them as measured, by the integer value of the bits."""

    bit_counts: Mapping[int, int] = field(default_factory=dict)
    seed: int | None = None
    two_qubit_gates: int | None = None
    predicted_success: float | None = None

    @cached_property
    def counts(self) -> Counter[Outcome]:
        """Shots by vertex."""
        counts: Counter[Outcome] = Counter()
        for bits, shots in sorted(self.bit_counts.items()):
            if shots and (outcome := self.encoding.decode(bits)):
                counts[outcome] += shots
        return counts

    @property
    def shots(self) -> int:
        """How many came back, which a provider may round up."""
        return sum(self.bit_counts.values())

    @property
    def invalid_shots(self) -> int:
        """Shots that name no vertex. They count as failures."""
        return self.shots - self.counts.total()

    @property
    def invalid_share(self) -> float:
        return self.invalid_shots / self.shots

    @property
    def successes(self) -> int:
        return sum(shots for outcome, shots in self.counts.items() if outcome.marked)

    @property
    def success_probability(self) -> float:
        return self.successes / self.shots

    @cached_property
    def loopless(self) -> reference.Peak:
        """The first peak of the ideal walk without loops."""
        return reference.first_peak(self.search.with_weights(0, 0))

    def confidence_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The exact (Clopper-Pearson) interval on the success rate."""
        if not 0 < level < 1:
            raise InputError("level", f"must lie between 0 and 1, not {level}")
        hits, misses, tail = self.successes, self.shots - self.successes, (1 - level) / 2
        low = betaincinv(hits, misses + 1, tail) if hits else 0.0
        high = 1 - betaincinv(misses, hits + 1, tail) if misses else 1.0
        return float(low), float(high)

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        return [(outcome, shots / self.shots) for outcome, shots in self.counts.most_common(count)]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "shots": self.shots,
            "invalid_shots": self.invalid_shots,
            "confidence_interval": list(self.confidence_interval()),
            "counts": {str(outcome): shots for outcome, shots in self.counts.most_common()},
            "seed": self.seed,
            "loopless_probability": self.loopless.probability,
            "guess_probability": self.search.guess_probability,
            "two_qubit_gates": self.two_qubit_gates,
            "predicted_success": self.predicted_success,
        }

    def _final_agrees(self) -> bool:
        low, high = self.confidence_interval(1 - _FALSE_ALARM)
        inside = low - self.tolerance <= self.reference_probability <= high + self.tolerance
        return inside and not self.invalid_shots

    def _success_rows(self) -> list[tuple[str, str]]:
        origin = {
            "shots": "Aer shots (noiseless)",
            "noise model": f"{self.backend} (noise model on Aer, not hardware)",
            "counts": "counts from elsewhere",
        }.get(self.kind, f"{self.backend} ({self.kind})")
        details = [origin, counted(self.shots, "shot")]
        details += [] if self.seed is None else [f"seed {self.seed}"]
        low, high = self.confidence_interval()
        loopless = f"{self.loopless.probability:.6f} at step {self.loopless.steps}"
        rows = [("Backend", ", ".join(details))]
        if self.two_qubit_gates is not None:
            rows.append(("Compiled", counted(self.two_qubit_gates, "two-qubit gate")))
        return [
            *rows,
            ("Success", f"{self.success_probability:.4f} (95% interval {low:.4f} to {high:.4f})"),
            ("Ideal walk", f"{probability(self.reference_probability)} (reference)"),
            ("Loopless", f"{loopless} (ideal, reference)"),
            ("Blind guess", probability(self.search.guess_probability)),
            ("No vertex", f"{counted(self.invalid_shots, 'shot')}, counted as failures"),
        ]
