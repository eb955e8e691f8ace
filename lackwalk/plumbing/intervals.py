"""The uncertainty of a share of shots."""

from __future__ import annotations

import numpy as np
from scipy.special import bdtr, bdtrc, betaincinv


def clopper_pearson(hits: int, shots: int, level: float = 0.95) -> tuple[float, float]:
    """Return the exact confidence interval on the chance of a hit."""
    misses, tail = shots - hits, (1 - level) / 2
    low = betaincinv(hits, misses + 1, tail) if hits else 0.0
    high = 1 - betaincinv(misses, hits + 1, tail) if misses else 1.0
    return float(low), float(high)


def p_value(seen: np.ndarray, shots: int, expected: np.ndarray) -> float:
    """Test several counts against their chances, exactly and with Bonferroni's correction."""
    at_least = np.where(seen > 0, bdtrc(np.maximum(seen - 1, 0), shots, expected), 1)
    tails = np.minimum(bdtr(seen, shots, expected), at_least)
    return float(2 * len(seen) * tails.min())
