import numpy as np
import pytest

from lackwalk import Search, plan
from lackwalk.reference import first_peak
from lackwalk.reference.peak import best_peaks
from tests.support.problems import PAPER

CASES = [
    Search(4, 4, [1]),
    Search(1000, 100, range(3)),
    Search(500, 1500, range(5), range(2), start="stationary"),
]


def test_the_papers_instance():
    found = plan(PAPER).to_dict()
    assert (found["steps"], found["loopless"]["steps"], round(found["asymptotic"]["steps"])) == (
        40,
        28,
        41,
    )
    assert found["total_runtime"] == pytest.approx(40 / 0.996114856026)
    assert found["advice"].startswith("Loops help")


@pytest.mark.parametrize(
    ("search", "words"),
    [
        (Search(1000, 10_000, range(3)), "do not help"),
        (Search(1000, 300, range(3)), "do not help the total runtime"),
        (Search(1000, 1000, range(5), range(5), 5, 5), "do not help the peak"),
        (Search(9, 9, [0], [0]), "no loops"),
        (Search(2, 2, [0], l1=0), "never rises"),
    ],
)
def test_it_says_when_loops_do_not_help(search, words):
    assert words in plan(search).advice


@pytest.mark.parametrize("search", CASES)
def test_tuning_matches_or_beats_a_fine_grid(search):
    axis = np.concatenate([np.linspace(0, 3, 61), np.linspace(3, 100, 98)])
    steps, heights = best_peaks(search, axis[:, None], axis)
    assert plan(search, tune="probability").peak.probability >= heights.max() - 1e-9
    fastest = plan(search, tune="Runtime")
    assert 0 < fastest.peak.total_runtime <= (steps / heights)[steps > 0].min()
    as_printed = fastest.search.with_weights(
        *(f"{weight:.6g}" for weight in fastest.search.weights)
    )
    assert first_peak(as_printed) == fastest.peak


def test_tuning_a_huge_graph_finds_the_papers_symmetric_optimum():
    tuned = plan(Search(2**40, 2**40, range(3), range(3)), tune="runtime")
    assert tuned.search.weights == pytest.approx((3, 3), rel=0.01)


def test_tuning_keeps_no_loops_when_nothing_beats_them():
    tuned = plan(CASES[1], tune="probability")
    assert tuned.search.weights == (0, 0) and "do not help" in tuned.advice


def test_a_given_weight_is_held(cli):
    line = "--n1 50 --n2 20 --marked-x 1 --tune probability --l2 0.25 --json"
    planned, ran = cli(f"plan {line}").json, cli(f"run {line}").json
    assert planned["l2"] == 0.25 and planned["l1"] != 0.2
    assert ran["success_probability"] == pytest.approx(planned["success_probability"], abs=1e-10)
    cli(f"plan {line} --l1 1").refused("--tune", "nothing to tune")
