"""What a report says is fair, and is what its numbers support."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lackwalk import GraphSearch, Search, run, solve
from lackwalk.backends import decode, prepare_job

HADAMARD = {"coin": "hadamard", "coin_state": (1, 1j), "start_at": 0}


def test_run_warns_of_a_mismatch_by_itself(monkeypatch):
    monkeypatch.setattr("lackwalk.reference.success_probability", lambda *_: 0.5)
    with pytest.warns(RuntimeWarning, match="disagrees with the reference"):
        run(Search(4, 4, [2]))


@pytest.mark.parametrize(
    ("search", "blind", "informed"),
    [(Search(8, 8, [1]), 3 / 16, 3 / 8), (Search(16, 8, [1], [2]), 1 - 18 * 17 / 24 / 23, 6 / 8)],
)
def test_the_baseline_knows_which_set_holds_the_marks(search, blind, informed):
    result = run(search, 5, backend="shots", seed=1)
    keys = ("classical_probability", "informed_classical_probability")
    for fields in (result.to_dict(), prepare_job(search, "braket:local", 5).to_dict()):
        assert [fields[key] for key in keys] == pytest.approx([blind, informed])
    assert dict(result.rows())["Classical"].startswith(f"{informed:.6f}")


def test_the_vertex_opposite_the_start_is_on_neither_side():
    search = GraphSearch("cycle:8", **HADAMARD)
    fields = run(search, 4).to_dict()
    assert fields["standard_deviation"] == pytest.approx(5**0.5)
    assert fields["classical_standard_deviation"] == pytest.approx(2)
    assert "means little" in fields["notes"][-1] and "means little" not in str(run(search, 3))


@pytest.mark.parametrize(
    ("search", "steps"),
    [
        (GraphSearch("path:8", [4], start_at=0), 3),
        (GraphSearch("cycle:16", **HADAMARD), 5),
        (GraphSearch("torus:4x4", [1]), 4),
    ],
)
@pytest.mark.parametrize("noise", [0, 0.5])
def test_the_bit_order_is_judged_by_the_whole_distribution(search, steps, noise):
    ideal = run(search, steps).vertex_probabilities()
    shots = np.random.default_rng(0).multinomial(2000, (1 - noise) * ideal + noise / len(ideal))
    width = len(ideal).bit_length() - 1
    counts = {f"{vertex:0{width}b}": n for vertex, n in enumerate(shots.tolist())}
    assert decode(search, counts, steps).vertex_probabilities() == pytest.approx(shots / 2000)
    mirrored = {key[::-1]: n for key, n in counts.items()}
    with pytest.raises(ValueError, match="far better in the other one"):
        decode(search, mirrored, steps)
    turned = decode(search, mirrored, steps, reverse_bits=True)
    assert turned.vertex_probabilities() == pytest.approx(shots / 2000)


@pytest.mark.parametrize(
    "text", ['{"10": 0.7, "00": 0.301, "01": -0.001}', "10,0.7\n00,0.301\n01,-0.001"]
)
@pytest.mark.parametrize("options", ["", "--shots 1000 --plot found.png"])
def test_quasi_probabilities_get_no_interval(cli, text, options):
    Path("quasi").write_text(text)
    line = f"decode --n1 2 --n2 2 --marked-x 1 quasi {options}"
    fields = cli(line, "--json").json
    assert (fields["success_probability"], fields["confidence_interval"]) == (
        pytest.approx(0.7),
        None,
    )
    assert "95%" not in (report := cli(line).out) and "no interval" in report


def test_a_job_with_no_marks_predicts_no_success(cli):
    line = "--graph cycle:4 --coin hadamard --start-at 0 --steps 1 --backend braket:local"
    assert cli(f"submit {line} --record job.json --yes --json").json["predicted_success"] is None
    assert json.loads(Path("job.json").read_text())["predicted_success"] is None
    assert cli("fetch job.json --json").json["predicted_success"] is None


def test_a_noisy_walk_says_where_the_rest_of_its_probability_went():
    result = run(GraphSearch("cycle:6", **HADAMARD), 6, backend="depolarizing:0.05")
    lost = 1 - result.vertex_probabilities().sum()
    assert lost > 0.1 and result.to_dict()["invalid_share"] == pytest.approx(lost)
    assert dict(result.rows())["No vertex"].startswith(f"{lost:.6f}")


@pytest.mark.parametrize(("chance", "shown"), [(0.0111, "0.02"), (0.004, "0.004"), (0.91, "1")])
def test_the_bound_on_a_miss_is_rounded_up(chance, shown):
    unsolved = replace(solve("a & ~a & b", seed=1), miss_probability=chance)
    assert f"at most {shown}\n" in str(unsolved)
