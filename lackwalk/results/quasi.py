"""A result made of quasi-probabilities, as error mitigation gives them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NoReturn

from lackwalk.plumbing.display import probability
from lackwalk.plumbing.inputs import InputError
from lackwalk.results.exact import ExactResult

NO_INTERVAL = (
    "These are quasi-probabilities, as error mitigation gives them. They do not show their own "
    "uncertainty, so no interval is given."
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class QuasiResult(ExactResult):
    """Estimates that add up to 1, of which some are negative. They are reported as they are."""

    @property
    def invalid_share(self) -> float:
        return max(0.0, round(1 - sum(marginal.total() for marginal in self.marginals), 12))

    def confidence_interval(self, level: float = 0.95) -> NoReturn:
        raise InputError("counts", "quasi-probabilities support no interval; decode the raw counts")

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"confidence_interval": None}

    def _success_rows(self) -> list[tuple[str, str]]:
        return [
            ("Backend", "quasi-probabilities from elsewhere"),
            ("Success", f"{self.success_probability:.4f}"),
            *self._detection_rows(),
            ("Ideal walk", f"{probability(self.reference_probability)} (reference)"),
            *self._invalid_rows(),
        ]
