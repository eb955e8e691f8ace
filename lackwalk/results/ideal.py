"""Sets what a backend found beside the classical reference."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

import numpy as np

from lackwalk import reference
from lackwalk.plumbing.intervals import clopper_pearson, p_value
from lackwalk.problems.distribution import Distribution
from lackwalk.reference import spread
from lackwalk.reference.exact import solver_for
from lackwalk.results.readout import Execution, Readout

NOISELESS = ("exact", "sliced", "shots")
# How often the shots of a correct noiseless run are said to disagree with the reference.
_FALSE_ALARM = 1e-9


@dataclass(frozen=True, eq=False)
class Ideal:
    """The reference's side of a result.

    Attributes:
        curve: The success after each step, if the run has a curve.
        gap: How far a noiseless run is from all this, at its worst.
        agrees: Whether rounding or chance explains that, or None for a run that is not noiseless.
    """

    distribution: Distribution
    success: float
    curve: np.ndarray | None
    gap: float = 0.0
    agrees: bool | None = None


def compare(execution: Execution, curve: np.ndarray | None) -> Ideal | None:
    """Follow the reference for as many steps, if those are known."""
    search, steps, readout = execution.program.search, execution.program.steps, execution.readout
    if steps is None:
        return None
    if execution.kind == "reference":
        return Ideal(readout.distribution, readout.distribution.success, curve)
    ideal, ideal_curve, gap = _followed(execution, steps, curve)
    # A quick solver keeps the digits of a tiny probability.
    is_quick = solver_for(search).is_quick
    success = reference.success_probability(search, steps) if is_quick else ideal.success
    if execution.kind not in NOISELESS:
        return Ideal(ideal, success, ideal_curve)
    gap = max(gap, 0.0 if readout.kept_share is None else 1 - readout.kept_share)
    at_the_end, could_be_chance = _at_the_end(readout, ideal, success, execution.tolerance)
    agrees = gap <= execution.tolerance and could_be_chance
    return Ideal(ideal, success, ideal_curve, max(gap, at_the_end), agrees)


def _followed(
    execution: Execution, steps: int, curve: np.ndarray | None
) -> tuple[Distribution, np.ndarray | None, float]:
    """Return the final distribution, any curve, and the largest gap along that curve."""
    search = execution.program.search
    if curve is None:
        return next(spread.distributions(search, steps)), None, 0.0
    if search.is_spreading:
        gaps = [0.0]
        for found, ideal in zip(execution.history, spread.distributions(search), strict=False):
            gaps += [abs(found.distribution.as_array() - ideal.as_array()).max()] if found else []
        return ideal, np.zeros(steps + 1), float(np.max(gaps))
    if solver_for(search).is_quick:
        ideal_curve = reference.success_curve(search, steps)
        ideal = next(spread.distributions(search, steps))
    else:
        successes = []
        for ideal in islice(spread.distributions(search), steps + 1):
            successes.append(ideal.success)
        ideal_curve = np.array(successes)
    return ideal, ideal_curve, float(abs(curve - ideal_curve).max())


def _at_the_end(
    readout: Readout, ideal: Distribution, success: float, tolerance: float
) -> tuple[float, bool]:
    """Return the gap, and whether it is explained. With no mark, every vertex is compared."""
    found, shots = readout.distribution, readout.shots
    if ideal.search.is_spreading:
        ours, expected = found.as_array(), ideal.as_array().clip(0, 1)
    else:
        ours, expected = np.array([found.success]), np.array([success])
    gap = float(abs(ours - expected).max())
    if not readout.is_sampled:
        return gap, gap <= tolerance
    seen, has_only_vertices = np.rint(ours * shots).astype(int), readout.counts.total() == shots
    if len(seen) == 1:
        low, high = clopper_pearson(seen[0], shots, 1 - _FALSE_ALARM)
        return gap, has_only_vertices and low - tolerance <= success <= high + tolerance
    return gap, has_only_vertices and p_value(seen, shots, expected) > _FALSE_ALARM
