"""A result made of shots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import bdtr, bdtrc

from lackwalk import reference
from lackwalk.circuits.costs.oracle_calls import (
    classical_success,
    informed_classical_success,
    oracle_calls,
)
from lackwalk.encodings import Outcome
from lackwalk.plumbing.display import (
    classical_baseline,
    compiled_size,
    counted,
    probability,
    split_loss,
)
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.intervals import clopper_pearson
from lackwalk.problems.coined import loopless_baseline
from lackwalk.results.marginal import Marginal, shares_of_shots
from lackwalk.results.result import Result

# How often the shots of a correct noiseless run are said to disagree with the reference.
_FALSE_ALARM = 1e-9
# How often shots that are mere guesses are said to have found a vertex.
_FALSE_FIND = 1e-3


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SampledResult(Result):
    """A :class:`~lackwalk.Result` that is made of shots, from a simulator or from a device.

    Shots that name no vertex count as failures.

    Attributes:
        two_qubit_gates: How many the compiled circuit has, or None for a noiseless run.
        predicted_success: What the device's published noise predicts, or None.

    Example:
        >>> result = run(Search(16, 16, marked_x=[5]), backend="shots", shots=1000, seed=1)
        >>> low, high = result.confidence_interval()
        >>> result.shots, result.invalid_shots, low < result.reference_probability < high
        (1000, 0, True)
    """

    two_qubit_gates: int | None = None
    routing_gates: int | None = None
    predicted_success: float | None = None
    losses: Mapping[str, float] | None = None
    duration: float | None = None
    share_ladder: bool = True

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
    def loopless(self) -> reference.Peak | None:
        """The peak of the ideal walk without loops, or None for a walk that needs its loops."""
        baseline = loopless_baseline(self.search)
        return reference.best_peak(baseline) if baseline else None

    @property
    def oracle_calls(self) -> int:
        """In one shot."""
        return oracle_calls(self.encoding, self.steps, self.share_ladder)

    @property
    def classical_probability(self) -> float:
        """The success of as many guesses as the circuit has oracle calls, and one more."""
        return classical_success(self.search, self.oracle_calls)

    @property
    def informed_classical_probability(self) -> float:
        """The same for a guesser who knows, as the circuit does, which set holds the marks."""
        return informed_classical_success(self.search, self.oracle_calls)

    def confidence_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the exact (Clopper-Pearson) interval on the success rate."""
        if not 0 < level < 1:
            raise InputError("level", f"must lie between 0 and 1, not {level}")
        return clopper_pearson(self.successes, self.shots, level)

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        return [(outcome, shots / self.shots) for outcome, shots in self.counts.most_common(count)]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "invalid_shots": self.invalid_shots,
            "confidence_interval": list(self.confidence_interval()),
            "loopless_probability": self.loopless and self.loopless.probability,
            "guess_probability": self.search.guess_probability,
            "two_qubit_gates": self.two_qubit_gates,
            "routing_gates": self.routing_gates,
            "predicted_success": self.predicted_success if any(self.search.counts) else None,
            "losses": self.losses if any(self.search.counts) else None,
            "duration": self.duration,
            "oracle_calls": self.oracle_calls,
            "classical_probability": self.classical_probability,
            "informed_classical_probability": self.informed_classical_probability,
        }

    @cached_property
    def _marginals(self) -> Sequence[Marginal]:
        valid = {
            bits: shots for bits, shots in self.bit_counts.items() if self.encoding.decode(bits)
        }
        return shares_of_shots(self.encoding, valid, self.shots)

    def _beats_chance(self, outcome: Outcome, share: float) -> bool:
        """Return whether guessing would seldom give any vertex this many shots, and nor would
        noise.
        """
        size = sum(self.search.sizes)
        index = self.encoding.indices[self.search.set_names.index(outcome.set)]
        by_noise = 0.5 ** (len(self.encoding.selector) + len(index.qubits))
        if not self.noiseless and (standing_for := index.standing_for()) is not None:
            by_noise *= np.count_nonzero(standing_for == index.groups()[outcome.index])
        chance = max(1 / size, 0 if self.noiseless else by_noise)
        return bool(size * bdtrc(self.counts[outcome] - 1, self.shots, chance) < _FALSE_FIND)

    def _vertices_agree(self, expected: np.ndarray) -> bool:
        expected = expected.clip(0, 1)
        seen = np.rint(self.vertex_probabilities() * self.shots).astype(int)
        at_least = np.where(seen > 0, bdtrc(np.maximum(seen - 1, 0), self.shots, expected), 1)
        tails = np.minimum(bdtr(seen, self.shots, expected), at_least)
        return bool(2 * len(seen) * tails.min() > _FALSE_ALARM) and not self.invalid_shots

    def _success_agrees(self) -> bool:
        low, high = self.confidence_interval(1 - _FALSE_ALARM)
        inside = low - self.tolerance <= self.reference_probability <= high + self.tolerance
        return inside and not self.invalid_shots

    def _success_rows(self) -> list[tuple[str, str]]:
        origin = {
            "shots": f"shots from the {self.simulator} (noiseless)",
            "noise model": f"{self.backend} (noise model on {self.simulator}, not hardware)",
            "counts": "counts from elsewhere",
        }.get(self.kind, f"{self.backend} ({self.kind})")
        details = [origin, counted(self.shots, "shot")]
        details += [] if self.seed is None else [f"seed {self.seed}"]
        low, high = self.confidence_interval()
        loopless = []
        if peak := self.loopless:
            height = f"{peak.probability:.6f} at step {peak.steps}"
            loopless.append(("Loopless", f"{height} (ideal, reference)"))
        rows = [("Backend", ", ".join(details))]
        if self.two_qubit_gates is not None:
            size = compiled_size(self.two_qubit_gates, self.routing_gates, self.duration)
            rows.append(("Compiled", size))
        if self.predicted_success is not None and self.kind != "simulator":
            rows.append(("Predicted", f"{self.predicted_success:.3g}{split_loss(self.losses)}"))
        return [
            *rows,
            ("Success", f"{self.success_probability:.4f} (95% interval {low:.4f} to {high:.4f})"),
            *self._detection_rows(),
            ("Ideal walk", f"{probability(self.reference_probability)} (reference)"),
            *loopless,
            ("Blind guess", probability(self.search.guess_probability)),
            (
                "Classical",
                classical_baseline(
                    self.informed_classical_probability,
                    self.oracle_calls,
                    len(self.search.sizes) > 1,
                ),
            ),
            ("No vertex", f"{counted(self.invalid_shots, 'shot')}, counted as failures"),
        ]
