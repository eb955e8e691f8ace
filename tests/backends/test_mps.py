import sys

import numpy as np
import pytest

from lackwalk import Search, run


def test_a_graph_too_wide_for_a_statevector():
    result = run(Search(10**6, 10**6, [7, 999_999], [123_456], 1, 1), 9, backend="mps", curve=True)
    assert result.qubits == 42 and result.truncation_error < 1e-10
    np.testing.assert_allclose(result.curve, result.reference_curve, rtol=1e-8)
    assert [str(outcome) for outcome, _ in result.found] == ["x7", "x999999", "y123456"]


def test_the_report_states_the_truncation(cli):
    report = cli("run --n1 100 --n2 60 --marked-x 5 --marked-y 9 --backend mps --shots 2000").out
    assert "Truncation" in report and "matrix product state" in report


def test_a_cut_that_matters_is_stated_and_is_a_mismatch(monkeypatch):
    monkeypatch.setattr("lackwalk.backends.simulators.mps.CUTOFF", 0.1)
    with pytest.warns(RuntimeWarning, match="disagrees"):
        result = run(Search(100, 60, [5], [9], 1, 1), backend="mps")
    gap = abs(result.success_probability - result.reference_probability)
    assert result.agrees is False and gap < 2 * result.truncation_error


def test_what_it_cannot_do_is_named(cli, monkeypatch):
    line = "run --n1 4 --n2 4 --marked-x 1 --backend mps"
    cli(line, "--aer-option", "precision=single").refused("--aer-option", "not run on Aer")
    monkeypatch.setitem(sys.modules, "quimb.tensor", None)
    cli(line).refused("pip install", "[mps]")


def test_an_entangled_walk_is_stopped(monkeypatch):
    monkeypatch.setattr("lackwalk.backends.simulators.mps.MAX_BOND", 2)
    with pytest.raises(ValueError, match="too entangled"):
        run(Search(100, 60, [5], [9], 1, 1), backend="mps")
