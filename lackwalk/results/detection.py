"""Error detection: the shots that show no error, by their ancillas or by their single 1."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from itertools import repeat
from typing import Any

from lackwalk.circuits.program import Program
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.intervals import clopper_pearson
from lackwalk.problems.distribution import Distribution
from lackwalk.reference.spread import distributions
from lackwalk.results.readout import Execution, Readout

NO_ANCILLA = "This circuit uses no ancilla, so it detects no error."
_NO_GAIN = (
    "Discarding shots cleans the distribution. It finds no more marks for each shot that was taken."
)


@dataclass(frozen=True, kw_only=True)
class Detection:
    """What is left of a result when only the shots with no detected error are kept.

    Those are the shots in which every ancilla read 0, or in ``one-hot`` exactly one qubit read 1.


    Attributes:
        ancillas: How many were measured.
        kept_share: The share of the shots that were kept.
        kept_success_probability: The success among those, or None if no shot was kept or nothing
            is marked.
        kept_hellinger_fidelity: For a walk with no marks, or any in ``one-hot``, their fidelity to
            the reference.
        noise_floor_fidelity: Beside that fidelity, what noise alone would score.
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
    noise_floor_fidelity: float | None = None
    kept_share_interval: tuple[float, float] | None = None
    kept_success_interval: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, Any]:
        fields = asdict(self).items()
        return {key: list(value) if isinstance(value, tuple) else value for key, value in fields}

    def rows(self, is_one_hot: bool = False) -> list[tuple[str, str]]:
        """Return the lines that follow the success over all shots in a report."""
        if not (self.ancillas or is_one_hot):
            return [("Kept", f"every shot. {NO_ANCILLA}")]
        share = _with_interval(self.kept_share, self.kept_share_interval)
        rule = "exactly one 1" if is_one_hot else f"{counted(self.ancillas, 'ancilla')} in 0"
        rows = [("Kept", f"{share} of the shots, with {rule}")]
        if self.kept_success_probability is not None:
            success = _with_interval(self.kept_success_probability, self.kept_success_interval)
            rows.append(("Among those", f"success {success}"))
        if self.kept_hellinger_fidelity is not None:
            floor = beside_floor(self.noise_floor_fidelity)
            rows.append(("Among those", f"fidelity {self.kept_hellinger_fidelity:.6f}{floor}"))
        return rows

    @property
    def notes(self) -> list[str]:
        is_search = self.kept_success_probability is not None
        return [_NO_GAIN] if is_search and round(self.kept_share, 9) < 1 else []


def beside_floor(floor: float | None) -> str:
    """Return what follows a noisy fidelity in a report."""
    return "" if floor is None else f", where noise alone scores {floor:.3f}"


def detection_in(
    readout: Readout, program: Program, ideal: Distribution | None, floor: float | None = None
) -> Detection | None:
    """Return None if errors were not to be detected."""
    if (share := readout.kept_share) is None:
        return None
    kept, has_marks = readout.kept, any(program.search.counts)
    success = kept.success if kept and has_marks else None
    is_watched = not has_marks or bool(program.encoding and program.encoding.is_one_hot)
    fidelity = kept.fidelity(ideal) if kept and ideal and is_watched else None
    total, is_sampled = round(share * readout.shots), readout.is_sampled
    return Detection(
        ancillas=program.detection_bits or 0,
        kept_share=share,
        kept_success_probability=success,
        kept_hellinger_fidelity=fidelity,
        noise_floor_fidelity=floor if is_watched else None,
        kept_share_interval=clopper_pearson(total, readout.shots) if is_sampled else None,
        kept_success_interval=clopper_pearson(round(success * total), total)
        if is_sampled and success is not None
        else None,
    )


def detections_along(execution: Execution) -> list[Detection | None]:
    """Return what detection keeps at each step of a curve, if it is known there."""
    program, history = execution.program, execution.history
    if not any(at and at.kept_share is not None for at in history):
        return []
    ideals = repeat(None) if any(program.search.counts) else distributions(program.search)
    pairs = zip(history, ideals, strict=False)
    return [detection_in(at, program, ideal) if at else None for at, ideal in pairs]


def _with_interval(share: float, interval: tuple[float, float] | None) -> str:
    if interval is None:
        return f"{share:.4f}"
    return f"{share:.4f} (95% interval {interval[0]:.4f} to {interval[1]:.4f})"
