"""A scan as one job, and what a record keeps for a paper."""

import json
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm3
from qiskit.circuit import Parameter
from qiskit.primitives import StatevectorSampler

from lackwalk import GraphSearch, Search, run, search_circuit
from lackwalk.backends import Record, decode, prepare_job
from lackwalk.backends.devices.targets import placed_gates
from lackwalk.reference import success_probability
from tests.support.jobs import record, submit

SCANNED = Search(4, 4, [1], l1=Parameter("l1"))


def ideal(weight):
    return success_probability(Search(4, 4, [1], l1=weight), 3)


def test_each_provider_takes_a_scan_and_records_its_qubits(server, cli):
    assert "l1 = 0.5" in cli(submit(server.backend), "--l1", "0:1:3").out
    points = cli("fetch job.json --wait --json --plot scan.png").json["scan"]
    assert [point["values"] for point in points] == [{"l1": 0}, {"l1": 0.5}, {"l1": 1}]
    for point in points:
        assert point["success_probability"] == pytest.approx(ideal(point["l1"]), abs=0.06)
    stored = record()
    assert len(stored["circuits"]) == 3 and all("OPENQASM 3" in c for c in stored["circuits"])
    gates = stored["calibration"]["gates"]
    assert {qubit for gate in gates for qubit in gate["qubits"]} == {*stored["physical_qubits"]}
    assert Path("scan.png").exists() and "95% interval" in cli("fetch job.json").out

    stored["counts"][1], stored["status"] = {}, "PARTIAL"
    Path("job.json").write_text(json.dumps(stored))
    kept = [bool(point.result) for point in Record.load("job.json").result().points]
    assert kept == [True, False, True] and "no counts" in cli("fetch job.json --plot a.png").out


def test_all_points_share_one_routing_and_the_record_has_its_calibration():
    job = prepare_job(SCANNED, "fake_manila", 3, values=[0, 0.5, 1], shots=20, ancillas=0)
    assert len({tuple(placed_gates(circuit)) for circuit in job.circuits}) == 1
    stored = job.submit("job.json")
    assert stored.to_dict() == Record.load("job.json").to_dict()
    assert qasm3.loads(stored.circuits[1]).count_ops() == job.circuits[1].count_ops()
    target, calibration = job.compiled.target, stored.calibration
    assert calibration["date"] and all(qubit["t1"] > 0 for qubit in calibration["qubits"])
    for gate in calibration["gates"]:
        assert gate["error"] == target[gate["name"]][tuple(gate["qubits"])].error


def test_a_hopeless_point_is_refused_alone_but_not_in_a_scan():
    walk = GraphSearch("cycle:4", [1], Parameter("l"))
    with pytest.raises(ValueError, match="force"):
        prepare_job(walk.assign_parameters([0]), "fake_manila", 2, ancillas=0).submit("job.json")
    scan = prepare_job(walk, "fake_manila", 2, values=[0, 2], shots=20, ancillas=0)
    assert len(scan.submit("job.json").result().points) == 2


def test_the_price_is_that_of_the_whole_scan(braket, cli):
    line = submit("braket:ion-trap").replace("--yes", "--dry-run --json")
    one, three = (cli(line, "--l1", grid).json["cost"] for grid in ("1", "0:1:3"))
    assert three > 1.5 * one > 0
    assert cli(line, "--l1", "0:1:3", "--max-cost", 1.2 * one).code == 2


@pytest.mark.parametrize(
    "options",
    [
        "--graph cycle:4 --marked 1 --steps 2 --factor 0,1,2",
        "--graph cycle:8 --continuous --start-at 0 --time 0:1:3",
        "--graph complete:4 --marked 1 --continuous --time 3 --steps 4 --gamma 0.1:0.3:3",
        "--n1 2 --n2 2 --marked-x 1 --steps 2 --l1 0,1 --l2 0:1:2 --detect-errors",
    ],
)
def test_every_kind_of_grid(cli, options):
    assert cli(f"submit {options} --backend braket:local --record job.json -y --force").code == 0
    assert cli("fetch job.json --plot scan.png").code == 0
    points = Record.load("job.json").result().points
    assert len(points) > 2 and all(result.hellinger_fidelity > 0.99 for _, result in points)


def test_decode_takes_the_same_values():
    weights = [0, 0.5]
    result = (
        StatevectorSampler(seed=1)
        .run([(search_circuit(SCANNED, 3), np.c_[weights], 2000)])
        .result()
    )
    each = [result[0].data.outcome[at] for at in range(2)]
    for counts, values in ((result, weights), (each, {"l1": weights})):
        found = [
            point.result.success_probability
            for point in decode(SCANNED, counts, 3, values=values).points
        ]
        assert found == pytest.approx([*map(ideal, weights)], abs=0.04)
    with pytest.raises(ValueError, match="for 3 points"):
        decode(SCANNED, result, 3, values=[0, 1, 2])


def test_submit_tunes_as_run_does(cli):
    line = "--n1 8 --n2 8 --marked-x 2 --tune probability --json"
    tuned = cli(f"submit {line} --backend braket:local --dry-run").json["l1"]
    assert tuned == cli(f"run {line}").json["l1"] != 0.5


def test_a_fetched_curve_has_every_steps_interval_and_detection(cli):
    line = "--n1 16 --n2 16 --marked-x 5 --steps 2 --ancillas 2 --curve --detect-errors --force"
    cli(f"submit {line} --backend braket:local --record job.json -y")
    found = cli("fetch job.json --json").json
    for share, (low, high), kept in zip(
        found["curve"], found["confidence_interval_curve"], found["detection_curve"], strict=True
    ):
        assert low < share == kept["kept_success_probability"] < high
    labels = [line.get_label() for line in Record.load("job.json").result().figure().axes[0].lines]
    assert "among the shots that were kept" in labels and any("guessing" in each for each in labels)


def test_a_samplers_result_for_several_circuits_is_a_scan():
    values = [0, 0.5]
    searches = [SCANNED.assign_parameters([value]) for value in values]
    circuits = [search_circuit(search, 3) for search in searches]
    result = StatevectorSampler(seed=1).run(circuits, shots=2000).result()
    found = [p.result.success_probability for p in decode(SCANNED, result, 3, values=values).points]
    assert found == pytest.approx([run(s, 3).success_probability for s in searches], abs=0.04)


def test_a_scan_takes_the_steps_of_its_best_point(cli):
    line = "submit --n1 8 --n2 8 --marked-x 5 --l1 0:1.5:7 --backend fake_boston --dry-run"
    assert ", 5 steps" in cli(line).out
