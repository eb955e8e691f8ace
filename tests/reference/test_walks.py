from decimal import Decimal, getcontext

import numpy as np
import pytest
from hypothesis import given

from lackwalk import Search
from lackwalk.reference import (
    MatrixFreeWalk,
    arc_matrices,
    first_peak,
    subspace,
    success_curve,
    success_probability,
)
from lackwalk.reference.peak import best_peaks
from tests.support.problems import VALUES, from_values, searches


@pytest.mark.parametrize("entry", VALUES["exact"])
def test_exact_values(entry):
    search = from_values(entry)
    assert first_peak(search).steps == entry["first_peak"]
    for curve in (success_curve(search, 41), MatrixFreeWalk(search).success_curve(41)):
        for t, expected in entry["p"].items():
            assert curve[int(t)] == pytest.approx(expected, abs=1e-11)


@given(searches())
def test_the_three_references_agree(search):
    walk, matrices, small = MatrixFreeWalk(search), arc_matrices(search), subspace(search)
    state = np.random.default_rng(0).normal(size=len(matrices.arcs))
    for name in ("oracle", "coin", "shift", "step"):
        np.testing.assert_allclose(
            getattr(matrices, name) @ state, getattr(walk, name)(state), atol=1e-13
        )
    curve = walk.success_curve(9)
    np.testing.assert_allclose(success_curve(search, 9), curve, atol=1e-13)
    final = np.linalg.matrix_power(small.step, 9) @ small.start
    assert len(small.basis) == (12 if all(search.counts) else 7)
    assert (final[small.marked] ** 2).sum() == pytest.approx(curve[9], abs=1e-13)
    assert success_probability(search, 9) == pytest.approx(curve[9], abs=1e-13)


@given(searches(largest=400))
def test_the_first_peak_meets_its_definition(search):
    peak = first_peak(search)
    curve = success_curve(search, min(peak.steps, 3000) + 2 if peak.steps else 500)

    def is_peak(t, margin):
        others = np.delete(curve[max(0, t - 2) : t + 3], min(t, 2))
        return curve[t] > curve[0] + margin and curve[t] >= others.max() + margin

    assert not any(is_peak(t, 1e-10) for t in range(1, min(peak.steps or 10**9, len(curve) - 2)))
    assert peak.steps > 3000 or is_peak(peak.steps, -1e-10) or peak.reason


@pytest.mark.parametrize("start", ["uniform", "stationary"])
@pytest.mark.parametrize("l1", [0, 0.35])
def test_ties_are_judged_right_at_a_trillion_vertices(start, l1):
    """Sixty-digit arithmetic on the paper's 7x7 matrix tells the true neighbours apart."""
    getcontext().prec = 60
    n1, n2, weight = Decimal(10**12), Decimal(7 * 10**11), Decimal(l1)
    x_axis = np.array([weight.sqrt(), n2.sqrt()]) / (n2 + weight).sqrt()
    y_axis = np.array([Decimal(1), (n1 - 1).sqrt()]) / n1.sqrt()
    x_coin, y_coin = (2 * np.outer(axis, axis) - np.eye(2, dtype=int) for axis in (x_axis, y_axis))
    coin = np.zeros((6, 6), object)  # Over aa, ab, ba, bc, cc, cb.
    coin[:2, :2], coin[2:4, 2:4], coin[4:, 4:] = -x_coin, y_coin, x_coin
    step = coin[[0, 2, 1, 5, 4, 3]]
    in_x, in_y = (1, n2.sqrt()) if start == "uniform" else ((n2 + weight).sqrt(), (n1 * n2).sqrt())
    state = np.concatenate([in_x * x_axis, in_y * y_axis, in_x * (n1 - 1).sqrt() * x_axis])
    peak = first_peak(Search(10**12, 7 * 10**11, [0], l1=l1, start=start))
    state = np.linalg.matrix_power(step, peak.steps - 2) @ state / (state @ state).sqrt()
    heights = []
    for _ in range(5):
        heights.append(round(state[0] ** 2 + state[1] ** 2, 40))
        state = step @ state
    assert max(heights) - heights[2] < 4e-15 and heights[2] > heights[0]
    assert peak.probability == pytest.approx(float(heights[2]), abs=1e-9)


@pytest.mark.parametrize(
    ("search", "reason"),
    [
        (Search(2, 2, [0], l1=0), "never rises"),
        (Search(2, 1, [0, 1], [0]), "every vertex"),
        (Search(3, 3), "no vertex"),
    ],
)
def test_a_walk_that_never_rises_takes_no_steps_and_says_why(search, reason):
    assert first_peak(search).steps == 0 and reason in first_peak(search).reason


def test_a_grid_gives_what_its_points_give_alone():
    search, weights = Search(500, 1500, range(5), range(2)), np.array([0, 0.3, 15, 4000, 1e308])
    steps, heights = best_peaks(search, weights[:, None], weights[:4])
    for i, j in np.ndindex(steps.shape):
        alone = first_peak(search.with_weights(weights[i], weights[j]))
        assert (steps[i, j], heights[i, j]) == (
            alone.steps,
            pytest.approx(alone.probability, abs=1e-12),
        )
