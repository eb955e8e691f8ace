"""Error detection: ancillas end in 0, so a shot in which one reads 1 has met an error."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from lackwalk.encodings import Encoding
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.intervals import clopper_pearson
from lackwalk.results.fidelity import hellinger_fidelity
from lackwalk.results.marginal import Marginal, marked_total, shares_of_shots

NO_ANCILLA = "This circuit uses no ancilla, so it detects no error."
ALLOW_ANCILLAS = "Allow some with --ancillas."
_NO_GAIN = (
    "Discarding shots cleans the distribution. It finds no more marks for each shot that was taken."
)


@dataclass(frozen=True, kw_only=True)
class Detection:
    """What is left of a result when only the shots in which every ancilla read 0 are kept.

    Attributes:
        ancillas: How many were measured.
        kept_share: The share of the shots that were kept.
        kept_success_probability: The success among those, or None if no shot was kept or nothing
            is marked.
        kept_hellinger_fidelity: For a walk with no marks, their fidelity to the reference.
        kept_share_interval: The 95% interval on ``kept_share``, or None for an exact result.
        kept_success_interval: The same for ``kept_success_probability``.

    Example:
        >>> search = Search(8, 8, marked_x=[5])
        >>> result = run(search, 3, backend="depolarizing:0.01", ancillas=2, detect_errors=True)
        >>> result.detection.kept_success_probability > result.success_probability
        True
    """

    ancillas: int
    kept_share: float
    kept_success_probability: float | None = None
    kept_hellinger_fidelity: float | None = None
    kept_share_interval: tuple[float, float] | None = None
    kept_success_interval: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, Any]:
        fields = asdict(self).items()
        return {key: list(value) if isinstance(value, tuple) else value for key, value in fields}

    def rows(self) -> list[tuple[str, str]]:
        """Return the lines that follow the success over all shots in a report."""
        if not self.ancillas:
            return [("Kept", f"every shot. {NO_ANCILLA}")]
        share = _with_interval(self.kept_share, self.kept_share_interval)
        rows = [("Kept", f"{share} of the shots, with {counted(self.ancillas, 'ancilla')} in 0")]
        if self.kept_success_probability is not None:
            success = _with_interval(self.kept_success_probability, self.kept_success_interval)
            rows.append(("Among those", f"success {success}"))
        if self.kept_hellinger_fidelity is not None:
            rows.append(("Among those", f"fidelity {self.kept_hellinger_fidelity:.6f}"))
        return rows

    @property
    def notes(self) -> list[str]:
        is_search = self.kept_success_probability is not None
        return [_NO_GAIN] if is_search and round(self.kept_share, 9) < 1 else []


def exact_detection(
    encoding: Encoding, steps: int, ancillas: int, share: float, kept: Sequence[Marginal]
) -> Detection:
    """``kept`` has the probabilities of the vertices, given that every ancilla reads 0."""
    detection = Detection(ancillas=ancillas, kept_share=share)
    if not any(encoding.search.counts):
        return replace(detection, kept_hellinger_fidelity=hellinger_fidelity(encoding, kept, steps))
    return replace(detection, kept_success_probability=marked_total(encoding, kept))


def detection_in_shots(
    encoding: Encoding, steps: int, ancillas: int | None, counts: Mapping[int, int]
) -> Detection | None:
    """Return None if the ancillas were not to be measured, and so have no number.

    ``counts`` has the shots by the value of all measured bits, of which the ancillas' are highest.
    """
    if ancillas is None:
        return None
    width = len(encoding.measured_qubits)
    kept = Counter({bits: shots for bits, shots in counts.items() if bits >> width == 0})
    total, shots = kept.total(), sum(counts.values())
    detection = Detection(ancillas=ancillas, kept_share=0.0)
    if total:
        valid = {bits: number for bits, number in kept.items() if encoding.decode(bits)}
        marginals = shares_of_shots(encoding, valid, total)
        detection = exact_detection(encoding, steps, ancillas, total / shots, marginals)
    if (success := detection.kept_success_probability) is not None:
        interval = clopper_pearson(round(success * total), total)
        detection = replace(detection, kept_success_interval=interval)
    return replace(detection, kept_share_interval=clopper_pearson(total, shots))


def without_ancillas(encoding: Encoding, counts: Mapping[int, int]) -> Counter[int]:
    """Return every shot by the value of its register ``outcome`` alone."""
    outcomes: Counter[int] = Counter()
    for bits, shots in counts.items():
        outcomes[bits % 2 ** len(encoding.measured_qubits)] += shots
    return outcomes


def _with_interval(share: float, interval: tuple[float, float] | None) -> str:
    if interval is None:
        return f"{share:.4f}"
    return f"{share:.4f} (95% interval {interval[0]:.4f} to {interval[1]:.4f})"
