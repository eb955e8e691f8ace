"""A result whose probabilities are read from the final state."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lackwalk.encodings import Outcome
from lackwalk.plumbing.display import counted, probability
from lackwalk.results.marginal import Marginal, marked_total, merged
from lackwalk.results.result import Result


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ExactResult(Result):
    """A :class:`~lackwalk.Result` whose probabilities have no sampling error.

    They are read from a statevector, or under noise from a density matrix. If the run was given
    ``shots``, ``counts`` holds that many samples of the same state.

    Example:
        >>> result = run(Search(16, 16, marked_x=[5]), shots=100, seed=1)
        >>> result.kind, result.counts.total()
        ('exact', 100)
    """

    marginals: Sequence[Marginal]
    two_qubit_gates: int | None = None

    @cached_property
    def success_probability(self) -> float:
        return marked_total(self.encoding, self.marginals)

    @property
    def invalid_share(self) -> float:
        if self.noiseless:
            return 0.0
        valid = (
            marginal.at(np.array([*filter(index.holds, range(2 ** len(index.qubits)))])).sum()
            for index, marginal in zip(self.encoding.indices, self.marginals, strict=True)
        )
        return max(0.0, round(1 - float(sum(valid)), 12))

    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        entries = []
        for side, marginal in enumerate(self.marginals):
            marginal = merged(self.encoding, side, marginal)
            values = np.sort(marginal.likeliest(count))
            if (standing_for := self.encoding.indices[side].standing_for()) is not None:
                values = values[standing_for[values] == values]
            for value, share in zip(values.tolist(), marginal.at(values).tolist(), strict=True):
                if outcome := self.encoding.outcome(side, value):
                    entries.append((outcome, share))
        return sorted(entries, key=lambda entry: -round(entry[1], 14))[:count]

    def to_dict(self) -> dict[str, Any]:
        gates = {} if self.two_qubit_gates is None else {"two_qubit_gates": self.two_qubit_gates}
        lost = {} if self.noiseless else {"invalid_share": self.invalid_share}
        return super().to_dict() | gates | lost

    @property
    def _marginals(self) -> Sequence[Marginal]:
        return self.marginals

    def _success_agrees(self) -> bool:
        return abs(self.success_probability - self.reference_probability) <= self.tolerance

    def _success_rows(self) -> list[tuple[str, str]]:
        circuit, ideal = map(probability, (self.success_probability, self.reference_probability))
        # A matrix product state is right only up to its cuts, and slices up to their distance.
        exact = "" if "matrix product" in self.simulator or self._evolution.is_sliced else "exact, "
        if self.noiseless:
            rows = [
                ("Backend", f"{self.simulator} ({exact}noiseless)"),
                ("Success", f"circuit {circuit}, reference {ideal}"),
            ]
        else:
            rows = [
                (
                    "Backend",
                    f"{self.backend} (noise model on {self.simulator}, {exact}not hardware)",
                ),
                ("Compiled", counted(self.two_qubit_gates or 0, "two-qubit gate")),
                ("Success", f"circuit {circuit}, ideal walk {ideal} (reference)"),
            ]
        return [*rows, *self._detection_rows(), *self._invalid_rows(), *self._shots_rows()]

    def _shots_rows(self) -> list[tuple[str, str]]:
        if not (shots := sum(self.bit_counts.values())):
            return []
        commonest = ", ".join(f"{n:,} on {at}" for at, n in self.counts.most_common(3))
        return [("Shots", f"{shots:,} from that state, seed {self.seed}: {commonest}")]

    def _invalid_rows(self) -> list[tuple[str, str]]:
        if not (lost := self.invalid_share):
            return []
        return [("No vertex", f"{probability(lost)} is on bit strings that name no vertex")]
