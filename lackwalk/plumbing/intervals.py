"""The uncertainty of a share of shots."""

from __future__ import annotations

from scipy.special import betaincinv


def clopper_pearson(hits: int, shots: int, level: float = 0.95) -> tuple[float, float]:
    """Return the exact confidence interval on the chance of a hit."""
    misses, tail = shots - hits, (1 - level) / 2
    low = betaincinv(hits, misses + 1, tail) if hits else 0.0
    high = 1 - betaincinv(misses, hits + 1, tail) if misses else 1.0
    return float(low), float(high)
