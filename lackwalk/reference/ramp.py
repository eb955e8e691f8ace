"""How many steps a ramp takes. That depends on the graph and the number of marks alone.

The ramp is followed for placements of the marks that should be the slowest, until the fewest steps
are found that serve them all. On a small graph, one mark is then tried on every vertex.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.marks import ListedMarks
from lackwalk.problems.parts.ramp import Ramp
from lackwalk.reference.hitting import hitting_time

GOAL, MOST_STEPS = 0.9, 100_000
# From so many times the default steps, the smooth schedule does better than the linear one.
_SMOOTH_FROM = 1.5
# The steps over the root of the longest hitting time: usually, and at the most that was seen.
_USUAL, _HIGHEST = 2.8, 3.9
_MARGIN = 1.12  # For the placements that were not tried.
# The most arcs times steps times placements, to try every vertex and to try any.
_WORK_FOR_ALL, _WORK_FOR_SOME = 3e8, 2e9
_ESTIMATE = "The ramp's steps are an estimate, from the {} with the longest hitting times."


class _Default(NamedTuple):
    steps: int
    remark: str = ""


def with_steps(search: GraphSearch, steps: object = None) -> GraphSearch:
    """Return a ramp of so many steps. By default it keeps its own, or takes enough for any mark."""
    own = search.ramp
    assert own is not None
    if steps is not None:
        steps = max(1, inputs.whole_number("steps", steps, high=MOST_STEPS))
    if own.steps is not None and steps in (None, own.steps):
        return search
    # Which vertices are marked must not matter, so the marks are put elsewhere.
    blind = search.with_marks([ListedMarks(tuple(range(search.counts[0])))]).with_parts(coin=Ramp())
    if (default := _default(blind)) is None and steps is None:
        raise InputError(
            "steps",
            "required: this graph is not connected, so no number of steps finds a mark wherever it "
            "is; search one of its components",
        )
    if isinstance(steps, int):
        is_long = default is not None and steps >= _SMOOTH_FROM * default.steps
        return search.with_parts(coin=Ramp(steps, "smooth" if is_long else "linear"))
    assert default is not None
    if default.steps > MOST_STEPS:
        cause = f"this ramp needs about {default.steps:,}, and the limit is {MOST_STEPS:,}"
        raise InputError("steps", cause)
    return search.with_parts(coin=Ramp(default.steps, remark=default.remark))


@lru_cache(4)
def _default(search: GraphSearch) -> _Default | None:
    search.check_reference()
    if search.graph.components(search.edge_weight_array()).any():
        return None
    walks, (size,), (marks,) = RampWalks(search), search.sizes, search.counts
    placements, plain = walks.slow_placements(), search.without_loops()
    times = (hitting_time(plain.with_marks([ListedMarks(own)]), 10_000) for own in placements)
    root = max(1.0, sqrt(max(times)))
    steps, what = ceil(_USUAL * root), "vertices" if marks == 1 else "placements of the marks"
    if steps * search.num_arcs * len(placements) > _WORK_FOR_SOME or steps > MOST_STEPS:
        return _Default(ceil(_HIGHEST * root), _ESTIMATE.format(what))
    steps = walks.fewest_steps(placements, steps)
    if marks == 1 and search.graph.has_arcs_all_alike and search.graph.common_degree:
        return _Default(steps)
    if marks > 1 or steps * search.num_arcs * size > _WORK_FOR_ALL:
        return _Default(ceil(_MARGIN * steps), _ESTIMATE.format(what))
    everywhere = [(vertex,) for vertex in range(size)]
    while (found := walks.success(everywhere, Ramp(steps))).min() < GOAL:
        placements += [everywhere[vertex] for vertex in np.argsort(found)[:8]]
        steps = walks.fewest_steps(placements, steps + 1, too_few=steps)
    return _Default(steps)


class RampWalks:
    """Follows many placements at once, with three numbers for each vertex in place of its arcs.

    With e_u the superposition of the edges that leave u, a state is always the sum over u of
    ``outward`` times e_u, ``inward`` times the reverse of e_u, and ``loops`` times the loop.
    """

    def __init__(self, search: GraphSearch) -> None:
        from scipy import sparse  # Planning must start quickly, and seldom comes here.

        self._marks, self._graph = search.counts[0], search.graph
        joined = search.graph.adjacency(
            search.edge_weight_array() / search.edge_weight_array().max()
        )
        self._strengths = joined.sum(axis=1)
        scaling = sparse.diags_array(self._strengths**-0.5)
        self._overlaps = sparse.csr_array(scaling @ joined @ scaling)

    def success(self, placements: Sequence[Sequence[int]], ramp: Ramp) -> np.ndarray:
        """Return the probability of the marks at the end of a ramp, for each placement."""
        strengths, count = self._strengths, len(placements)
        marked = np.array(placements), np.arange(count)[:, None]
        first = ramp.period_coins[0].loop_weights(self._marks, strengths)
        shares = np.array([strengths, 0 * strengths, first]) / (strengths + first).sum()
        outward, inward, loops = np.repeat(np.sqrt(shares)[..., None], count, axis=2)
        loops[marked] *= -1
        for coin in ramp.period_coins:
            weights = coin.loop_weights(self._marks, strengths)
            on_edges, on_loop = np.sqrt([strengths, weights] / (strengths + weights))[..., None]
            edges = outward + self._overlaps @ inward
            outward[marked] -= 2 * edges[marked]
            edges[marked] *= -1
            loops[marked] *= -1
            twice = 2 * on_edges * edges + 2 * on_loop * loops
            outward, inward, loops = -inward, on_edges * twice - outward, on_loop * twice - loops
        arriving = self._squares(inward)
        leaving = outward * (outward + 2 * (self._overlaps @ inward))
        return (leaving + arriving + loops**2)[marked].sum(axis=1)

    def _squares(self, inward: np.ndarray) -> np.ndarray:
        """Return the probability that the reversed edges alone put on each vertex."""
        roots = np.sqrt(self._strengths)[:, None]
        return roots * (self._overlaps @ (inward**2 / roots))

    def fewest_steps(
        self, placements: Sequence[Sequence[int]], steps: int, too_few: int = 0
    ) -> int:
        """Find, within a few percent, the fewest steps that reach the goal for every placement."""
        enough, growth = None, 1.05 if too_few else 1.3
        while enough is None or enough > 1.03 * too_few + 1:
            if steps > MOST_STEPS:
                raise InputError("steps", f"required: no ramp that was tried reaches {GOAL}")
            if self.success(placements, Ramp(steps)).min() >= GOAL:
                enough = steps
            else:
                too_few = steps
            steps = (
                ceil(growth * steps)
                if enough is None
                else (enough + max(too_few, enough // 2)) // 2
            )
            steps = max(steps, too_few + 1)
        return enough

    def slow_placements(self) -> list[tuple[int, ...]]:
        """Return marks that lie around a few vertices: weakly joined ones, far ones, and a hub."""
        from scipy.sparse.csgraph import breadth_first_order

        def around(vertex: int) -> list[int]:
            return breadth_first_order(self._overlaps, vertex, return_predecessors=False).tolist()

        # A walk that soon comes back to a vertex is slow to find it from elsewhere.
        returns = 1 / (1 - self._overlaps.power(2).sum(axis=1)).clip(0.02)
        weakest = np.argsort(-returns / self._strengths, kind="stable")[:3].tolist()
        far = around(weakest[0])[-1]
        centres = {*weakest, far, around(far)[-1], int(self._strengths.argmax())}
        if self._graph.has_arcs_all_alike and self._graph.common_degree:
            centres = {0}
        return sorted({tuple(sorted(around(vertex)[: self._marks])) for vertex in centres})
