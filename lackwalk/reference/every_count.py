"""The success of one search on K(n, n), for every possible number of marks at once.

With marks and loops in X only, the walk stays in six classes of arcs. There, a step has the
eigenvalues 1, -1 and +-exp(+-i phi). So two steps have only the eigenvalues 1 and exp(+-2i phi),
and three states that lie two steps apart determine all the later ones.
"""

from __future__ import annotations

import numpy as np


def success_by_count(size: int, weight: float, steps: int, counts: np.ndarray) -> np.ndarray:
    """Return the exact success of ``Search(size, size, marks, l1=weight, l2=0)`` for each number of
    marks.

    The weight must be above 0.
    """
    marked, unmarked = np.sqrt(counts / size), np.sqrt(1 - counts / size)
    edge, loop = np.sqrt(np.array([size, weight]) / (size + weight))

    def step(state: np.ndarray) -> np.ndarray:
        at_mark, mark_loop, elsewhere, other_loop, to_mark, to_other = state
        mean_at_mark = 2 * (edge * at_mark + loop * mark_loop)
        mean_elsewhere = 2 * (edge * elsewhere + loop * other_loop)
        mean_in_y = 2 * (marked * to_mark + unmarked * to_other)
        return np.array(
            [
                marked * mean_in_y - to_mark,
                mark_loop - loop * mean_at_mark,
                unmarked * mean_in_y - to_other,
                loop * mean_elsewhere - other_loop,
                at_mark - edge * mean_at_mark,
                edge * mean_elsewhere - elsewhere,
            ]
        )

    in_x = [share * part for share in (marked, unmarked) for part in (edge, loop)]
    start = np.array([*in_x, marked, unmarked]) / np.sqrt(2)
    pairs, odd = divmod(steps, 2)
    first = step(start) if odd else start
    second = step(step(first))
    third = step(step(second))
    # The differences between states two steps apart oscillate at the angle 2 phi. Sum them.
    phi = np.arccos(np.hypot(loop**2 * marked, edge**2 * unmarked))
    early, late = (second - first)[:2], (third - second)[:2]
    middle = late * np.sin((pairs - 1) * phi) - early * np.sin((pairs - 3) * phi)
    final = first[:2] + middle * (np.sin(pairs * phi) / (np.sin(phi) * np.sin(2 * phi)))
    return (final**2).sum(axis=0)
