"""Submit, fetch and cancel through IBM's real client."""

import io
import json
from pathlib import Path

import pytest

from lackwalk import Search
from lackwalk.reference import success_curve
from tests.support import commands
from tests.support.ibm_stand_in import CRN, DEVICE, DROP, TOKEN, decode_program

JOB = f"submit --n1 4 --n2 4 --marked-x 1 --steps 3 --shots 1000 --backend ibm:{DEVICE}"
SUBMIT = f"{JOB} --record job.json --yes"
IDEAL = success_curve(Search(4, 4, [1]), 3)
POLL = ("GET", "/jobs/job0")


def record():
    return json.loads(Path("job.json").read_text())


def test_a_job_is_submitted_polled_fetched_and_then_read_offline(server, cli):
    server.new_status = "Queued"
    before_sending = []
    server.on_submit = lambda: before_sending.append(record()["status"])
    sent = cli(SUBMIT)
    assert sent.code == 0
    assert all(
        word in sent.out for word in (DEVICE, "qubits", "two-qubit", "1,000", "Predicted", "job0")
    )
    assert before_sending == ["SUBMITTING"]
    assert cli("fetch job.json --json").json["status"] == "QUEUED"

    server.jobs["job0"]["status"] = "Completed"
    result = cli("fetch job.json --json").json
    assert result["success_probability"] == pytest.approx(IDEAL[3], abs=0.05)
    assert [found["index"] for found in result["found"]] == [1]
    assert TOKEN not in Path("job.json").read_text() and CRN not in Path("job.json").read_text()

    server.requests.clear()
    assert cli("fetch job.json --json").json == result
    assert server.requests == []


def test_a_curve_goes_as_one_job_to_the_least_busy_device(server, cli):
    assert cli(SUBMIT.replace(DEVICE, "least-busy"), "--curve").code == 0
    assert len(server.jobs) == 1 and record()["backend"] == f"ibm:{DEVICE}"
    assert cli("fetch job.json --json --plot curve.png").json["curve"] == pytest.approx(
        IDEAL, abs=0.06
    )


def test_twirling_is_undone_and_its_extra_shots_are_counted(server, cli):
    assert cli(SUBMIT, "--twirling").code == 0
    result = cli("fetch job.json --json").json
    assert result["shots"] == 1024
    assert result["success_probability"] == pytest.approx(IDEAL[3], abs=0.05)


def test_dynamical_decoupling_fills_the_idle_time(server, cli):
    assert cli(SUBMIT, "--dynamical-decoupling").code == 0
    assert "delay" in decode_program(server.jobs["job0"]["params"]).items[0].circuit.count_ops()
    assert cli("fetch job.json --json").json["success_probability"] == pytest.approx(
        IDEAL[3], abs=0.05
    )


@pytest.mark.parametrize(
    ("typed", "code", "sent"), [("y\n", 0, 1), ("n\n", 1, 0), ("\n", 1, 0), ("", 2, 0)]
)
def test_it_asks_before_spending(server, cli, monkeypatch, typed, code, sent):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert cli(JOB, "--record", "job.json").code == code
    assert len(server.jobs) == Path("job.json").exists() == sent


def test_nothing_is_sent_by_a_dry_run_or_without_a_usable_record(server, cli):
    assert cli(JOB, "--dry-run", "--json").json["two_qubit_gates"] > 0
    cli(SUBMIT.replace("job.json", "missing/job.json")).refused("--record", "cannot write")
    cli(SUBMIT.replace("1000", "9e6"), "--curve").refused("--shots", "10,000,000")
    cli(SUBMIT.replace(DEVICE, "ibm_absent")).refused("--backend", "ibm_absent")
    Path("job.json").write_text("mine")
    cli(SUBMIT).refused("--record", "never overwritten")
    assert Path("job.json").read_text() == "mine" and not server.jobs


def test_a_hopeless_circuit_needs_force(server, cli):
    hopeless = SUBMIT.replace("--steps 3", "--steps 90")
    cli(hopeless).refused("--force", "no better than a guess")
    assert not server.jobs
    assert cli(hopeless, "--force").code == 0 and server.jobs


def test_a_failed_job_gives_its_reason(server, cli):
    server.new_status = "Failed"
    cli(SUBMIT)
    fetched = cli("fetch job.json --wait")
    assert fetched.code == 1 and "ERROR" in fetched.out and "the fridge warmed up" in fetched.out


def test_a_job_is_cancelled(server, cli):
    server.new_status = "Running"
    cli(SUBMIT)
    assert cli("cancel job.json --json").json["status"] == "CANCELLED"
    assert server.jobs["job0"]["status"] == "Cancelled"
    assert cli("fetch job.json --wait").code == 1


def test_cancelling_too_late_keeps_the_counts(server, cli):
    cli(SUBMIT)
    cli("cancel job.json").refused("already ended", code=1)
    assert sum(record()["counts"][0].values()) == 1000


def test_a_bad_key_is_one_line_without_the_key(server):
    refusal = commands.finish(commands.start(SUBMIT, QISKIT_IBM_TOKEN="wrong-key"))
    refusal.refused("QISKIT_IBM_TOKEN")
    assert "wrong-key" not in refusal.err and not Path("job.json").exists()


def test_missing_credentials_say_what_to_set(cli):
    cli(SUBMIT).refused("no IBM credentials", "QISKIT_IBM_TOKEN")


@pytest.mark.parametrize("fault", [503, DROP])
def test_an_outage_keeps_the_record_and_waiting_outlasts_it(server, cli, fault):
    cli(SUBMIT)
    before = record()
    server.faults[POLL] = [fault] * 12
    cli("fetch job.json").refused("job.json is kept", code=1)
    assert record() == before
    assert cli("fetch job.json --wait --json").json["shots"] == 1000


def test_a_submission_whose_answer_is_lost_is_found_by_its_tag(server, cli):
    server.faults["POST", "/jobs"] = [DROP]
    assert cli(SUBMIT).code == 0
    assert record()["job_id"] == "job0" and len(server.jobs) == 1


def test_a_later_fetch_finds_it_if_the_search_for_it_failed_too(server, cli):
    server.faults = {("POST", "/jobs"): [DROP], ("GET", "/jobs"): [503] * 6}
    cli(SUBMIT).refused("may still have arrived", code=1)
    assert record()["job_id"] is None
    assert cli("fetch job.json --json").json["job_id"] == "job0"


def test_a_refused_submission_frees_the_name_and_hides_the_account(server, cli):
    server.faults["POST", "/jobs"] = [403]
    refusal = cli(SUBMIT)
    refusal.refused("403", "[hidden]", code=1)
    assert CRN not in refusal.err and not Path("job.json").exists()


def test_a_submission_during_an_outage_can_simply_be_repeated(server, cli):
    server.faults["POST", "/jobs"] = [503] * 6
    cli(SUBMIT).refused("503", code=1)
    assert cli(SUBMIT).code == 0 and len(server.jobs) == 1


def test_a_process_killed_while_it_waits_loses_nothing(server, cli):
    server.new_status = "Running"
    cli(SUBMIT)
    waiting = commands.start("fetch job.json --wait")
    commands.wait_until(lambda: server.requests.count(POLL) >= 3)
    waiting.kill()
    commands.finish(waiting)
    server.jobs["job0"]["status"] = "Completed"
    assert commands.finish(commands.start("fetch job.json --json")).json["shots"] == 1000
