"""A result made of shots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import betaincinv

from lackwalk import reference
from lackwalk.backends.results.result import Result
from lackwalk.display import compiled_size, counted, probability
from lackwalk.encodings import Outcome
from lackwalk.inputs import InputError

# How often the shots of a correct noiseless run are said to disagree with the reference.
_FALSE_ALARM = 1e-9


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SampledResult(Result):
    """Shots. ``bit_counts`` holds them as measured, by the integer value of the bits."""

    bit_counts: Mapping[int, int] = field(default_factory=dict)
    seed: int | None = None
    two_qubit_gates: int | None = None
    routing_gates: int | None = None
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
        return reference.first_peak(self.search.without_loops())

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
            "routing_gates": self.routing_gates,
            "predicted_success": self.predicted_success,
        }

    def _shares(self, side: int, values: np.ndarray) -> np.ndarray:
        shots = np.zeros(2 ** len(self.encoding.indices[side].qubits))
        for bits, number in self.bit_counts.items():
            found_side, value = self.encoding.split(bits)
            if found_side == side:
                shots[value] += number
        return shots[values] / self.shots

    def _set_share(self, side: int) -> float:
        name = self.search.set_names[side]
        return sum(n for outcome, n in self.counts.items() if outcome.set == name) / self.shots

    def _final_agrees(self) -> bool:
        low, high = self.confidence_interval(1 - _FALSE_ALARM)
        inside = low - self.tolerance <= self.reference_probability <= high + self.tolerance
        return inside and not self.invalid_shots

    def _success_rows(self) -> list[tuple[str, str]]:
        origin = {
            "shots": f"shots from the {self.simulator} (noiseless)",
            "noise model": f"{self.backend} (noise model on Aer, not hardware)",
            "counts": "counts from elsewhere",
        }.get(self.kind, f"{self.backend} ({self.kind})")
        details = [origin, counted(self.shots, "shot")]
        details += [] if self.seed is None else [f"seed {self.seed}"]
        low, high = self.confidence_interval()
        loopless = f"{self.loopless.probability:.6f} at step {self.loopless.steps}"
        rows = [("Backend", ", ".join(details))]
        if self.two_qubit_gates is not None:
            rows.append(("Compiled", compiled_size(self.two_qubit_gates, self.routing_gates)))
        return [
            *rows,
            ("Success", f"{self.success_probability:.4f} (95% interval {low:.4f} to {high:.4f})"),
            ("Ideal walk", f"{probability(self.reference_probability)} (reference)"),
            ("Loopless", f"{loopless} (ideal, reference)"),
            ("Blind guess", probability(self.search.guess_probability)),
            ("No vertex", f"{counted(self.invalid_shots, 'shot')}, counted as failures"),
        ]
