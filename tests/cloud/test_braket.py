import io
import json
import math
import re
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import pytest

from lackwalk import Search
from lackwalk.backends import prepare_job
from lackwalk.backends.cloud.braket import Braket
from lackwalk.backends.cloud.quotas import BRAKET_TASK_BYTES
from lackwalk.reference import success_curve
from tests.support import commands
from tests.support.braket_documents import DEVICES
from tests.support.braket_stand_in import arn_of, broken_rule, measure
from tests.support.jobs import IDEAL, preview, record, submit

PROBLEM = "--n1 5 --n2 3 --marked-x 1 --marked-y 2 --l1 1 --l2 1 --steps 2"
SUBMIT = f"submit {PROBLEM} --shots 3000 --record job.json --yes --backend"
LOCAL_IDEAL = success_curve(Search(5, 3, [1], [2], 1, 1), 2)


def test_the_local_simulator_gives_the_ideal_curve_to_a_new_process(cli):
    assert cli(SUBMIT, "Braket:Local", "--curve").code == 0
    result = commands.finish(commands.start("fetch job.json --json")).json
    assert result["kind"] == "simulator" and result["invalid_shots"] == 0
    assert result["curve"] == pytest.approx(LOCAL_IDEAL, abs=0.05)
    assert {(found["set"], found["index"]) for found in result["found"]} == {("X", 1), ("Y", 2)}


def fetched_curve(cli):
    fetched = cli("fetch job.json --json")
    return fetched.code, json.loads(fetched.out)


def test_the_price_is_shown_asked_about_and_capped(braket, cli, monkeypatch):
    assert cli(preview("braket:ion-trap"), "--json").json["cost"] == 327.98
    monkeypatch.setattr("sys.stdin", io.StringIO("n\n"))
    asked = cli(submit("braket:ion-trap").removesuffix("--yes"), "--curve")
    assert "$321.20" in asked.out and "4 tasks at $0.30 (AWS's fee as of 2026)" in asked.out
    assert "$321.20" in asked.err
    cli(submit("braket:ion-trap"), "--max-cost", 80.29).refused("--max-cost", "$80.30")
    assert cli(preview("braket:line"), "--curve", "--shots", 100, "--json").json["cost"] == 1.1
    cli(submit("braket:SV1"), "--max-cost", 1000).refused("--max-cost", "$0.075 a minute")
    assert not braket.jobs and not Path("job.json").exists()
    assert cli(submit("braket:ion-trap"), "--max-cost", "$80.30").code == 0


def test_the_prediction_uses_the_documents_mean_error_rates(braket):
    job = prepare_job(Search(4, 4, [1]), "braket:Ion Trap", 3)
    gates = job.circuits[0].count_ops()
    expected = 0.99 ** gates["rzz"] * 0.9999 ** (gates["gpi"] + gates["gpi2"]) * 0.995**3
    assert job.compiled.fidelity == pytest.approx(expected)


def test_waiting_counts_where_the_document_has_durations(braket, cli):
    timed = cli(preview("braket:ion-trap"), "--json").json
    assert (
        timed["losses"]["waiting"] > 0 and timed["duration"] > 6e-4 * timed["two_qubit_gates"] / 2
    )
    assert "Idle noise is left out" in cli(preview("braket:Line")).out


def test_hardware_without_error_rates_gets_no_prediction_and_needs_force(braket, cli):
    assert cli(preview("braket:Unrated"), "--json").json["predicted_success"] is None
    cli(submit("braket:Unrated")).refused("--force", "no error rates")
    assert cli(submit("braket:Unrated"), "--force").code == 0
    assert cli("fetch job.json --json").json["predicted_success"] is None


@pytest.mark.parametrize("name", ["Ion Trap", "Line", "Lattice"])
def test_hardware_runs_the_very_circuit_that_was_predicted(braket, cli, name):
    job = prepare_job(Search(4, 4, [1]), f"braket:{name}", 3, shots=2000)
    job.submit("job.json")
    (task,) = braket.jobs.values()
    box = re.search(r"#pragma braket verbatim\nbox\{\n(.*)\n\}", task["action"]["source"], re.S)[1]
    assert len(box.splitlines()) == job.circuits[0].size() - 3
    labels = {int(label) for label in re.findall(r"\$(\d+)", box)}
    assert labels == {qubit + (name != "Ion Trap") for qubit in job.compiled.active_qubits}
    assert name == "Ion Trap" or 2 not in labels  # The worn qubit.
    assert {round(float(a) / math.pi, 9) for a in re.findall(r"\brx\((.*?)\)", box)} <= {0.5, 1}
    success = cli("fetch job.json --json").json["success_probability"]
    assert success == pytest.approx(IDEAL[3], abs=0.05)


@pytest.mark.parametrize(
    ("name", "more", "words"),
    [
        ("Elder", "", ["retired", "Ion Trap"]),
        (arn_of("Elder"), "", ["retired"]),
        ("Asleep", "", ["offline"]),
        ("Analog", "", ["no gate-model"]),
        ("Absent", "", ["no device 'Absent'", "Ion Trap, Lattice, Line"]),
        ("ion-trap", "--shots 5e6", ["--shots", "100 to 5,000"]),
        ("ion-trap", "--shots 99", ["--shots", "100 to 5,000"]),
        ("ion-trap", "--steps 100", ["--steps", "takes 2,000 gates", "quotas page", "2026"]),
        ("Recompiler", "", ["verbatim"]),
        ("Line", "--curve --shots 2000", ["--shots", "6,000"]),
    ],
)
def test_a_dry_run_checks_the_device_and_its_limits(braket, cli, name, more, words):
    cli(f"{preview(f'braket:{name}')} {more}").refused(*words)


def test_force_passes_a_quota_and_the_service_has_the_last_word(braket, cli):
    line = f"{submit('braket:ion-trap')} --steps 100 --force"
    assert "too many gates" in cli(line).err and not braket.jobs
    braket.most_gates = 5000
    assert "Forced past a limit" in cli(line).out and braket.jobs


@pytest.mark.parametrize("name", ["SV1", "Line"])
def test_the_size_of_a_task_is_that_of_what_is_sent(braket, cli, monkeypatch, name):
    assert cli(submit(f"braket:{name}"), "--curve").code == 0
    size = max(len(json.dumps(job["action"])) for job in braket.jobs.values())
    quota = BRAKET_TASK_BYTES._replace(most=size - 1)
    monkeypatch.setattr("lackwalk.backends.cloud.braket.BRAKET_TASK_BYTES", quota)
    cli(preview(f"braket:{name}"), "--curve", "--shots", 1000).refused(
        "bytes in a task", f"not {size:,}"
    )


@pytest.mark.parametrize(
    "more", ["--encoding pair", "--encoding edge --steps 0 --force", "--l1 0 --ancillas 2"]
)
def test_sv1_gets_every_qubit_measured_and_the_extra_bits_are_dropped(braket, cli, more):
    assert cli(f"{submit('braket:SV1')} {more}").code == 0
    result = cli("fetch job.json --json").json
    assert result["success_probability"] == pytest.approx(result["reference_probability"], abs=0.06)
    assert {len(bits) for bits in record()["counts"][0]} == {len(record()["bit_layout"])}


def test_an_old_task_whose_result_lists_every_qubit_is_read_by_those(braket, cli):
    cli(submit("braket:SV1"))
    (job,) = braket.jobs.values()
    whole = braket.results(job)[1]
    action = whole["additionalMetadata"]["action"]
    action["source"] = action["source"].rpartition("\n")[0]  # It did not measure ``loop``.
    braket.results = lambda _: (200, whole)
    assert cli("fetch job.json --json").json["success_probability"] == pytest.approx(
        IDEAL[3], abs=0.06
    )


def test_an_export_obeys_sv1_and_decodes_in_every_shape(cli):
    assert (
        cli(
            "export --n1 4 --n2 4 --marked-x 1 --steps 3 --ancillas 1 --format braket -o s.qasm"
        ).code
        == 0
    )
    program = {"source": Path("s.qasm").read_text()}
    assert broken_rule({"deviceArn": arn_of("SV1"), "action": json.dumps(program)}, 0) is None
    shots = measure(program, 1000)
    plain = Counter("".join(map(str, row)) for row in shots["measurements"])
    for result in (shots, shots | {"additionalMetadata": {"action": program}}, plain):
        Path("counts.json").write_text(json.dumps(result))
        decoded = cli("decode --circuit s.qasm counts.json --reverse-bits --json").json
        assert decoded["success_probability"] == pytest.approx(IDEAL[3], abs=0.06)
    cli("decode --circuit s.qasm counts.json").refused("--reverse-bits")


def test_no_gate_counts_as_perfect_in_silence(braket):
    job = prepare_job(Search(4, 4, [1]), "braket:Rated Singly", 3)
    gates = job.circuits[0].count_ops()
    expected = 0.99 ** gates["rzz"] * 0.998 ** (gates["gpi"] + gates["gpi2"]) * 0.995**3
    assert job.compiled.fidelity == pytest.approx(expected) and "as perfect" not in str(job)
    assert "no error for sx" in str(prepare_job(Search(4, 4, [1]), "braket:Half Rated", 3))


@pytest.mark.parametrize(
    ("now", "shown"),
    [
        ("2026-12-21 01:00", "now, until Monday 2026-12-21 02:00 UTC"),
        ("2026-12-21 03:00", "from Sunday 2026-12-27 22:00 UTC, until Monday 2026-12-28 02:00 UTC"),
    ],
)
def test_the_next_window_is_shown(braket, cli, monkeypatch, now, shown):
    clock = SimpleNamespace(now=lambda zone: datetime.fromisoformat(now).replace(tzinfo=zone))
    monkeypatch.setattr("lackwalk.backends.cloud.braket_device.datetime", clock)
    assert shown in cli(preview("braket:Line")).out


def test_the_default_shots_fit_the_device(braket, cli):
    assert cli(preview("braket:line"), "--json").json["shots"] == 2000
    assert cli(preview("braket:line"), "--json", "--curve").json["shots"] == 1500


def test_either_region_variable_will_do_and_bad_keys_are_named(braket, cli, monkeypatch):
    monkeypatch.delenv("AWS_REGION")
    cli(preview("braket:sv1")).refused("no AWS region")
    monkeypatch.setenv("AWS_DEFAULT_REGION", "us-east-1")
    assert cli(preview("braket:sv1"), "--json").json["backend"] == "braket:SV1"
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "WRONGKEY")
    cli(preview("braket:SV1")).refused("refused the credentials", "token is invalid")


def test_each_id_of_a_long_curve_is_saved_before_the_next_task_is_made(braket, cli):
    saved, braket.new_state = [], "queued"
    braket.on_submit = lambda: saved.append(sum(bool(task["id"]) for task in record()["tasks"]))
    assert cli(submit("braket:SV1"), "--curve", "--steps", 11).code == 0
    assert saved == list(range(12)) and "poll" not in braket.requests
    assert all(record()["tag"] in job["tags"].values() for job in braket.jobs.values())


def test_a_refused_task_keeps_those_before_it(braket, cli):
    braket.faults["submit"] = [None, None, 400]
    cli(submit("braket:SV1"), "--curve").refused("2 of 4 tasks", "job.json", code=1)
    code, result = fetched_curve(cli)
    assert code == 1 and result["status"] == "PARTIAL" and len(braket.jobs) == 2
    assert result["curve"] == pytest.approx(IDEAL[:2], abs=0.06)
    assert "step 2: could not submit" in result["message"] and "step 3: not" in result["message"]


def test_an_interrupted_curve_finds_the_task_whose_id_was_not_saved(braket, cli, monkeypatch):
    real = Braket.send

    def interrupted(self, circuits, record, number):
        task_id = real(self, circuits, record, number)
        if number == 1:
            raise KeyboardInterrupt
        return task_id

    monkeypatch.setattr(Braket, "send", interrupted)
    assert cli(submit("braket:SV1"), "--curve").code == 130
    _, result = fetched_curve(cli)
    assert result["job_id"] == ";".join(braket.jobs) and len(result["curve"]) == 2


@pytest.mark.parametrize("name", ["SV1", "Line"], ids=["tasks", "program set"])
def test_one_failed_circuit_leaves_the_rest_of_the_curve(braket, cli, name):
    braket.reason, braket.broken = "a qubit drifted", [1]
    assert cli(submit(f"braket:{name}"), "--curve").code == 0
    assert len(braket.jobs) == {"SV1": 4, "Line": 1}[name]
    [*braket.jobs.values()][name == "SV1"]["state"] = "failed"
    code, result = fetched_curve(cli)
    assert code == 1 and result["message"] == "step 1: a qubit drifted"
    assert result["curve"].pop(1) is None
    assert result["curve"] == pytest.approx(IDEAL[[0, 2, 3]], abs=0.06)
    assert "a qubit drifted" in cli("fetch job.json --plot curve.png").out


def test_one_task_that_cannot_be_cancelled_does_not_shield_the_others(braket, cli):
    braket.new_state = "queued"
    cli(submit("braket:SV1"), "--curve")
    first, *others = braket.jobs.values()
    first["state"] = "running"
    cli("cancel job.json").refused("job0", "RUNNING", code=1)
    assert {job["state"] for job in others} == {"cancelled"}
    first["state"] = "done"
    assert fetched_curve(cli)[1]["curve"] == pytest.approx(IDEAL[:1], abs=0.06)


@pytest.mark.parametrize("version", [1, 2])
def test_a_task_that_completes_while_it_is_being_cancelled_keeps_its_counts(braket, cli, version):
    braket.new_state = "cancelling"
    cli(submit("braket:SV1"))
    assert cli("fetch job.json --json").json["status"] == "CANCELLING"
    if version == 1:
        old = {k: v for k, v in record().items() if k not in ("tasks", "location", "routing_gates")}
        Path("job.json").write_text(json.dumps(old | {"version": 1, "status": "CANCELLED"}))
    braket.set_state("done")
    assert cli("fetch job.json --json").json["shots"] == 1000


def test_what_is_missing_is_named(cli, monkeypatch):
    cli(SUBMIT, "braket:SV1").refused("AWS_ACCESS_KEY_ID")
    cli(SUBMIT, "braket:local", "--twirling").refused("--twirling", "does not offer")
    monkeypatch.setitem(sys.modules, "qiskit_braket_provider", None)
    cli(SUBMIT, "braket:local").refused("pip install", "braket")
    assert not Path("job.json").exists()


def test_rigettis_rz_has_no_error(braket):
    job = prepare_job(Search(4, 4, [1]), "braket:Lattice", 3)
    gates = job.circuits[0].count_ops()
    assert gates["rz"] > 0
    expected = 0.997 ** gates["cz"] * 0.9999 ** gates["rx"] * 0.99**3
    assert job.compiled.fidelity == pytest.approx(expected)


def with_placeholders(monkeypatch, qubits=(), couplers=()):
    """Give these qubits and couplers of the device Lattice the fidelity 0, as if unmeasured."""
    maker, status, document = json.loads(json.dumps(DEVICES["Lattice"]))
    figures = document["standardized"]
    for qubit in qubits:
        figures["oneQubitProperties"][str(qubit)]["oneQubitFidelity"][0]["fidelity"] = 0.0
    for first in couplers:
        coupler = figures["twoQubitProperties"][f"{first}-{first + 1}"]
        coupler["twoQubitGateFidelity"][0]["fidelity"] = 0.0
    monkeypatch.setitem(DEVICES, "Lattice", (maker, status, document))


def test_a_placeholder_fidelity_is_taken_as_unmeasured(braket, cli, monkeypatch):
    line = preview("braket:Lattice")
    measured = cli(line, "--json").json["predicted_success"]
    assert "is assumed" not in cli(line).out
    with_placeholders(monkeypatch, qubits=range(2, 8))
    assert cli(line, "--json").json["predicted_success"] == pytest.approx(measured)
    assert "no measured error for rx in 6 of its 7 places" in " ".join(cli(line).out.split())
    for qubit in DEVICES["Lattice"][2]["standardized"]["oneQubitProperties"].values():
        other = {"fidelityType": {"name": "SIMULTANEOUS_RANDOMIZED_BENCHMARKING"}}
        qubit["oneQubitFidelity"].append({**other, "fidelity": 0.9999})
    assert cli(line, "--json").json["predicted_success"] == pytest.approx(measured)
    assert "placeholder fidelity 0 on 6 of the 7 qubits" in " ".join(cli(line).out.split())
    with_placeholders(monkeypatch, couplers=range(1, 7))
    assert "nothing: the device publishes no error rates" in cli(line).out


def test_more_circuits_than_a_device_takes_are_split_and_its_own_labels_are_kept(braket, cli):
    assert cli(submit("braket:Line"), "--curve", "--steps", 5, "--force").code == 0
    assert [len(task["circuits"]) for task in record()["tasks"]] == [5, 1]
    sent = {int(label) for label in re.findall(r"\$(\d+)", "".join(record()["circuits"]))}
    assert {*record()["physical_qubits"]} == sent <= {*range(1, 8)}  # Its labels begin at 1.
    assert cli("fetch job.json --json").json["curve"][:4] == pytest.approx(IDEAL, abs=0.06)
