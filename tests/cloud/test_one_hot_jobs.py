"""Jobs in ``one-hot``, jobs with Grover's search, and their tables."""

import csv
from pathlib import Path

import pytest

from lackwalk import GraphSearch, Search, run
from tests.support.jobs import preview, record, submit

WALK = "--graph cycle:40 --coin hadamard --start-at 38 --steps 2 --encoding one-hot --shots 2000"


def table(path):
    return [*csv.DictReader(Path(path).read_text().splitlines())]


@pytest.mark.parametrize("backend", ["ibm:least-busy", "braket:local", "braket:SV1", "braket:Line"])
def test_a_curve_has_only_the_qubits_that_are_reached(backend, cli, ibm, braket):
    sent = cli(f"submit {WALK} --curve --backend {backend} --record job.json --yes --force")
    assert sent.code == 0 and "no faster way" in sent.out
    assert not record()["options"]["dynamical_decoupling"] and record()["qubits"] <= 5
    result = cli("fetch job.json --wait --json -o curve.csv").json
    ideal = run(GraphSearch("cycle:40", coin="hadamard", start_at=38), 2, curve=True).vertex_curve
    assert result["detection"]["kept_share"] == 1
    for row, found, expected in zip(table("curve.csv"), result["vertex_curve"], ideal, strict=True):
        assert found == pytest.approx(expected, abs=0.05)
        assert float(row["vertex 38"]) == found[38]


@pytest.mark.parametrize("backend", ["braket:local", "fake_guadalupe"])
def test_a_scan_may_have_a_point_without_loops_and_a_control(backend, cli):
    problem = "--n1 2 --n2 2 --marked-x 1 --l1 0,1 --steps 2 --encoding one-hot --with-grover"
    assert cli(f"submit {problem} --backend {backend} --record job.json --yes").code == 0
    found = cli("fetch job.json --json -o scan.csv --plot scan.svg").json
    for point, row, weight in zip(found["scan"], table("scan.csv"), (0, 1), strict=True):
        ideal = run(Search(2, 2, [1], l1=weight), 2).success_probability
        assert point["detection"]["kept_success_probability"] == pytest.approx(ideal, abs=0.1)
        assert float(row["success_probability"]) == point["success_probability"]
        assert float(row["reference"]) == pytest.approx(ideal)
    assert found["grover"]["success_probability"] > 0.85
    assert all(word in Path("scan.svg").read_text() for word in ("predicted", "guess", "Grover"))


def test_grovers_search_is_in_the_same_job(server, cli):
    assert cli(submit(server.backend), "--with-grover").code == 0
    found = cli("fetch job.json --wait --json").json
    assert len(record()["circuits"]) == len(record()["counts"]) == 2 and found["steps"] == 3
    assert found["grover"]["two_qubit_gates"] == record()["grover"]["two_qubit_gates"] > 0
    ideal = found["grover"]["reference_probability"]
    assert found["grover"]["success_probability"] == pytest.approx(ideal, abs=0.05) and ideal > 0.7
    cli("fetch job.json -o curve.csv").refused("--output", "neither")


def test_the_price_covers_grovers_search(braket, cli):
    alone, both = (
        cli(preview("braket:ion-trap"), "--json", *o).json for o in ([], ["--with-grover"])
    )
    assert both["cost"] == pytest.approx(2 * alone["cost"])
