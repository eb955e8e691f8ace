"""What can go wrong with a job, for every provider, through its real client."""

import io
import json
from pathlib import Path

import pytest

from tests.support import commands
from tests.support.jobs import IDEAL, record, submit
from tests.support.stand_in import DROP, Late


@pytest.fixture
def send(server, cli):
    def sent(state="done", *more):
        server.new_state = state
        return cli(submit(server.backend), *more)

    return sent


def test_a_job_is_submitted_polled_fetched_and_then_read_offline(server, cli, send):
    before_sending = []
    server.on_submit = lambda: before_sending.append(record()["status"])
    sent = send("new")
    assert sent.code == 0 and before_sending == ["SUBMITTING"]
    assert all(word in sent.out for word in ("two-qubit", "1,000", "Predicted", "Price", "job0"))
    assert cli("fetch job.json --json").json["status"] in ("INITIALIZING", "QUEUED")

    server.set_state("done")
    result = cli("fetch job.json --json").json
    assert result["success_probability"] == pytest.approx(IDEAL[3], abs=0.05)
    assert [found["index"] for found in result["found"]] == [1]
    keys = [v for k, v in server.environment.items() if k.endswith(("TOKEN", "INSTANCE", "KEY"))]
    assert keys and not any(key in Path("job.json").read_text() for key in keys)

    server.requests.clear()
    assert cli("fetch job.json --json").json == result
    assert server.requests == []


@pytest.mark.parametrize(("typed", "code", "sent"), [("y\n", 0, 1), ("\n", 1, 0), ("", 2, 0)])
def test_it_asks_before_spending(server, cli, monkeypatch, typed, code, sent):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert cli(submit(server.backend).removesuffix("--yes")).code == code
    assert len(server.jobs) == Path("job.json").exists() == sent


@pytest.mark.parametrize(
    ("state", "reason", "status", "shown"),
    [
        ("failed", "the fridge warmed up", "ERROR", "the fridge warmed up"),
        ("failed", None, "ERROR", "gave no reason"),
        ("cancelled", "the quota ran out", "CANCELLED", "the quota ran out"),
    ],
)
def test_a_bad_end_gives_the_services_reason(server, cli, send, state, reason, status, shown):
    server.reason = reason
    send(state)
    fetched = cli("fetch job.json --wait")
    assert fetched.code == 1 and status in fetched.out and shown in fetched.out


def test_missing_results_are_named_and_asked_for_again(server, cli, send):
    send()
    (job,) = server.jobs.values()
    job["lost"] = True
    fetched = cli("fetch job.json --wait")
    assert fetched.code == 1 and "has no results" in fetched.out
    job["lost"] = False
    assert cli("fetch job.json --json").json["shots"] == 1000


@pytest.mark.parametrize("state", ["new", "queued"])
def test_a_job_is_cancelled(server, cli, send, state):
    send(state, "--curve")
    assert cli("cancel job.json --json").json["status"] == "CANCELLED"
    assert {job["state"] for job in server.jobs.values()} == {"cancelled"}
    assert cli("fetch job.json --wait").code == 1


def test_a_job_that_ends_as_it_is_cancelled_keeps_its_counts(server, cli, send):
    send("queued")
    server.on_cancel = lambda: server.set_state("done")
    cli("cancel job.json").refused("already ended", code=1)
    assert sum(record()["counts"][0].values()) == 1000


def test_a_job_that_cannot_be_cancelled_can_still_be_fetched(server, cli, send):
    send("running")
    cli("cancel job.json").refused("too late to cancel", "RUNNING", code=1)
    server.set_state("done")
    assert cli("fetch job.json --json").json["shots"] == 1000


@pytest.mark.parametrize(("action", "fault"), [("poll", 503), ("poll", DROP), ("results", 503)])
def test_an_outage_keeps_the_record_and_waiting_outlasts_it(server, cli, send, action, fault):
    send()
    before = record()
    server.faults[action] = [fault] * 2 * server.attempts
    cli("fetch job.json").refused("job.json is kept", code=1)
    assert record() == before
    assert cli("fetch job.json --wait --json").json["shots"] == 1000


@pytest.mark.parametrize("status", [400, 401, 403])
def test_a_definite_refusal_frees_the_name_even_if_nothing_can_be_searched(server, send, status):
    server.faults = {"submit": [status], "search": [status] * 9}
    refusal = send()
    refusal.refused(str(status), code=1)
    assert "arrived" not in refusal.err and not Path("job.json").exists()


def test_a_submission_during_an_outage_makes_no_job_and_can_be_repeated(server, send):
    server.faults["submit"] = [503] * server.attempts
    send().refused("503", code=1)
    assert not server.jobs  # IBM's client hides which errors it met, so that record is kept.
    assert send("done", "--record", "again.json").code == 0 and len(server.jobs) == 1


@pytest.mark.parametrize("faults", [[DROP, DROP], [Late(504), 403]])
def test_a_submission_whose_answer_is_lost_is_found_by_its_tag(server, send, faults):
    server.faults["submit"] = faults.copy()
    assert send().code == 0
    assert [record()["job_id"]] == list(server.jobs)


@pytest.mark.parametrize("faults", [[DROP, DROP], [Late(504), 403]])
def test_a_later_fetch_finds_it_if_the_search_failed_too(server, cli, send, faults):
    server.faults = {"submit": faults.copy(), "search": [403] * 2}
    send().refused("may still have arrived", code=1)
    assert record()["job_id"] is None
    server.faults.clear()
    assert [cli("fetch job.json --json").json["job_id"]] == list(server.jobs)


def test_a_job_that_is_not_found_after_a_timeout_keeps_its_record(server, cli, send):
    server.faults["submit"] = [504, 403]
    send().refused("may still have arrived", code=1)
    cli("fetch job.json").refused("no job with its tag", code=1)


@pytest.mark.parametrize("state", ["queued", "done"])
@pytest.mark.parametrize("command", ["fetch", "cancel"])
def test_a_version_1_record_still_fetches_and_cancels(server, cli, send, state, command):
    send(state, "--curve")
    old = {k: v for k, v in record().items() if k not in ("tasks", "location", "routing_gates")}
    Path("job.json").write_text(json.dumps(old | {"version": 1, "mine": "kept"}))
    cli(command, "job.json")
    waiting = {"fetch": "QUEUED", "cancel": "CANCELLED"}[command]
    assert record()["status"] == ("DONE" if state == "done" else waiting)
    assert record()["mine"] == "kept" and record()["job_id"] == old["job_id"]
    if state == "done":
        assert cli("decode job.json --json").json["curve"] == pytest.approx(IDEAL, abs=0.07)


def test_a_process_killed_while_it_waits_loses_nothing(server, cli, send):
    send("running")
    waiting = commands.start("fetch job.json --wait")
    commands.wait_until(lambda: server.requests.count("poll") >= 3)
    waiting.kill()
    commands.finish(waiting)
    server.set_state("done")
    assert cli("fetch job.json --json").json["shots"] == 1000
