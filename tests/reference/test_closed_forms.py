from dataclasses import replace

import numpy as np
import pytest

from lackwalk import Search
from lackwalk.reference import first_peak, one_set, subspace, success_curve, symmetric
from tests.support.problems import VALUES, from_values


@pytest.mark.parametrize("entry", VALUES["paper"])
def test_the_papers_printed_values(entry):
    search = from_values(entry)
    formulas = symmetric if entry["k2"] else one_set
    digits = len(str(entry["p_star"])) - 2
    assert round(formulas.peak_time(search)) == entry["t_star"]
    assert round(formulas.peak_probability(search), digits) == entry["p_star"]


@pytest.mark.parametrize("start", ["uniform", "stationary"])
def test_marks_in_y_are_mirrored(start):
    search = Search(3 * 10**7, 10**8, marked_y=[1, 2], l1=1.5, l2=0.1, start=start)
    exact = success_curve(search, 30_000)
    np.testing.assert_allclose(one_set.probability(search, np.arange(30_001)), exact, atol=2e-4)


@pytest.mark.parametrize(
    ("formulas", "search"),
    [
        (one_set, Search(10**8, 10**7, [1], l1=0.2, l2=2)),
        (symmetric, Search(10**8, 10**8, [1], [1], 3, 3)),
    ],
)
def test_each_eigenvector_has_its_own_eigenvalue(formulas, search):
    values, vectors = formulas.eigensystem(search)
    quotients = np.einsum("ia,ab,ib->i", vectors.conj(), subspace(search).step, vectors)
    np.testing.assert_allclose(quotients, values, atol=formulas.theta(search) / 100)


def test_the_best_weights():
    search = Search(10**6, 10**5, range(3), start="stationary")
    assert one_set.best_l2(search) == pytest.approx(3.13725, abs=1e-5)
    assert first_peak(replace(search, l1=one_set.best_l1(search))).probability > 0.9999
    assert one_set.loops_help(search) and not one_set.loops_help(replace(search, start="uniform"))
    even = Search(10**6, 10**6, range(4), range(4))
    runtimes = [symmetric.total_runtime(even.with_weights(w, w)) for w in range(10)]
    assert np.argmin(runtimes) == symmetric.best_weight(even)


@pytest.mark.parametrize(
    ("formula", "search"),
    [
        (one_set.theta, Search(9, 9, [0], [0])),
        (one_set.theta, Search(9, 9, [0], l1=100)),
        (one_set.peak_time, Search(999, 999, [0], l1=3)),
        (one_set.eigensystem, Search(999, 999, [0], l1=0)),
        (symmetric.theta, Search(9, 8, [0], [0])),
    ],
)
def test_a_formula_refuses_what_it_does_not_cover(formula, search):
    with pytest.raises(ValueError, match=r"need|only"):
        formula(search)
