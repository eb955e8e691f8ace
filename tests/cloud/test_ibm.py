"""What is IBM's alone, through its real client."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.ibm_pulses import simulated_success
from lackwalk import Search
from lackwalk.backends import compile_for
from lackwalk.backends.devices.suppression import Suppression
from tests.support import commands
from tests.support.ibm_stand_in import CRN, DEVICE, PAID_CRN, PAID_DEVICE, decode_program
from tests.support.jobs import IDEAL, preview, record, submit
from tests.support.stand_in import DROP, Late

SUBMIT = submit(f"ibm:{DEVICE}")


def test_a_curve_goes_as_one_job_with_a_time_limit(ibm, cli):
    assert cli(submit("ibm:least-busy"), "--curve").code == 0
    assert len(ibm.jobs) == 1 and record()["backend"] == f"ibm:{DEVICE}"
    assert ibm.jobs["job0"]["cost"] == 60
    curve = cli("fetch job.json --json --plot curve.png").json["curve"]
    assert curve == pytest.approx(IDEAL, abs=0.06)


def test_the_time_limit_allows_for_the_devices_delay_between_shots(ibm, cli):
    ibm.rep_delay, ibm.new_state = 0.004, "queued"
    sent = cli(SUBMIT.replace("1000", "5120"), "--curve")
    assert "roughly 84 seconds" in sent.out and ibm.jobs["job0"]["state"] == "queued"


def test_force_passes_the_limit_on_a_jobs_shots(ibm, cli):
    line = f"{preview(ibm.backend)} --shots 9e6 --curve"
    cli(line).refused("--shots", "10,000,000", "IBM's page on job limits, 2026")
    assert "Forced past a limit" in cli(line, "--force").out
    ibm.rep_delay = 0.004
    cli(line, "--shots", "1e6").refused("10,800 seconds")


def test_a_job_that_outlasts_the_instances_time_needs_force(ibm, cli):
    ibm.rep_delay, ibm.new_state = 0.004, "queued"
    line = SUBMIT.replace("1000", "140000")
    cli(line).refused("--shots", "523 more seconds", "not 56", "wait", "force")
    assert not ibm.jobs and not Path("job.json").exists()
    assert cli(line.replace("140000", "120000"), "--dry-run").code == 0
    assert "Forced past a limit" in cli(line, "--force").out and len(ibm.jobs) == 1


@pytest.mark.parametrize(
    "usage",
    [
        {"usage_limit_seconds": 600, "usage_consumed_seconds": 600},
        {"usage_limit_ru": 50, "usage_consumed_ru": 50},
        {"usage_allocation_seconds": 600, "usage_limit_reached": True},
    ],
)
@pytest.mark.parametrize(("crn", "device"), [(CRN, DEVICE), (PAID_CRN, PAID_DEVICE)])
def test_an_instance_with_nothing_left_is_at_its_limit(ibm, cli, monkeypatch, usage, crn, device):
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", crn)
    ibm.usage[crn] = usage
    refusal = cli(preview(f"ibm:{device}"))
    refusal.refused("takes 0 more seconds")
    assert ("may cancel" in refusal.err) == (crn == PAID_CRN)


@pytest.mark.parametrize(
    ("usage", "said"),
    [
        ({"usage_allocation_seconds": 60, "usage_consumed_seconds": 60}, "allocation and no limit"),
        ({"usage_limit_ru": 50, "usage_consumed_ru": 7.5}, "42.5 resource units of quota"),
        ({"usage_limit_seconds": 1, "usage_limit_ru": 0.01}, "check that the job fits"),
        ({"usage_limit_ru": None, "usage_allocation_ru": 9, "usage_consumed_ru": None}, "9 reso"),
    ],
)
def test_an_allocation_and_resource_units_refuse_nothing(ibm, cli, usage, said):
    ibm.usage[CRN] = usage
    assert said in cli(SUBMIT).out and len(ibm.jobs) == 1


def test_a_reached_limit_does_not_show_the_crn(ibm, cli, recwarn):
    ibm.usage[CRN] = {"usage_limit_reached": True}
    sent = cli(SUBMIT, "--force")
    assert len(ibm.jobs) == 1 and "made-up" not in f"{sent}{[str(w.message) for w in recwarn]}"


def test_a_free_instance_is_preferred_and_named_with_its_quota(ibm, cli, monkeypatch):
    monkeypatch.delenv("QISKIT_IBM_INSTANCE")
    shown = cli(submit("ibm:least-busy"), "--max-cost", 0).out
    assert all(word in shown for word in ("instance class, plan open", "523 seconds", "roughly"))
    assert ibm.jobs["job0"]["crn"] == CRN and CRN not in shown


def test_a_paid_instance_is_named_and_has_no_known_sum(ibm, cli, monkeypatch):
    monkeypatch.delenv("QISKIT_IBM_INSTANCE")
    shown = cli(preview(f"ibm:{PAID_DEVICE}"), "--json").json
    assert shown["payer"] == "instance grant, plan pay-as-you-go" and shown["cost"] is None
    cli(submit(f"ibm:{PAID_DEVICE}"), "--max-cost", 1000).refused("--max-cost", "not known")
    assert not ibm.jobs


@pytest.mark.parametrize("answer_lost", [False, True])
def test_a_job_is_found_in_another_instance(ibm, cli, monkeypatch, answer_lost):
    ibm.faults = {"submit": [DROP], "search": [403] * 2} if answer_lost else {}
    cli(SUBMIT)
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", PAID_CRN)
    assert cli("fetch job.json --json").json["shots"] == 1000


@pytest.mark.parametrize("fault", [404, "{}", "null"])
@pytest.mark.parametrize(("state", "shown"), [("done", "has no results"), ("failed", "no reason")])
def test_every_shape_of_missing_results(ibm, cli, fault, state, shown):
    ibm.new_state = state
    cli(SUBMIT)
    ibm.jobs["job0"]["lost"], ibm.no_results = True, fault
    ibm.faults["results"] = [404] * 3 * (fault == 404)
    assert shown in cli("fetch job.json").out


def test_twirling_is_undone_and_its_extra_shots_are_counted(ibm, cli):
    assert cli(SUBMIT, "--twirling").code == 0
    result = cli("fetch job.json --json").json
    assert result["shots"] == 1024
    assert result["success_probability"] == pytest.approx(IDEAL[3], abs=0.05)


def test_dynamical_decoupling_fills_the_idle_time(ibm, cli):
    assert cli(SUBMIT).code == 0
    assert "delay" in decode_program(ibm.jobs["job0"]["params"]).items[0].circuit.count_ops()
    result = cli("fetch job.json --json").json
    assert result["success_probability"] == pytest.approx(IDEAL[3], abs=0.05)


def test_nothing_is_sent_by_a_dry_run_or_without_a_usable_record(ibm, cli):
    assert cli(preview(ibm.backend), "--json").json["two_qubit_gates"] > 0
    cli(SUBMIT.replace("job.json", "missing/job.json")).refused("--record", "cannot write")
    cli(SUBMIT.replace("1000", "9e6"), "--curve").refused("--shots", "10,000,000")
    cli(submit("ibm:ibm_absent")).refused("--backend", "ibm_absent", DEVICE)
    ibm.online = False
    cli(SUBMIT).refused("--backend", "offline")
    Path("job.json").write_text("mine")
    cli(SUBMIT).refused("--record", "never overwritten")
    assert Path("job.json").read_text() == "mine" and not ibm.jobs


def test_a_hopeless_circuit_needs_force(ibm, cli):
    hopeless = SUBMIT.replace("--steps 3", "--steps 90")
    cli(hopeless).refused("--force", "no better than a guess")
    assert not ibm.jobs
    assert cli(hopeless, "--force").code == 0 and ibm.jobs


def test_a_bad_key_is_one_line_without_the_key(ibm):
    refusal = commands.finish(commands.start(SUBMIT, QISKIT_IBM_TOKEN="wrong-key"))
    refusal.refused("QISKIT_IBM_TOKEN")
    assert "wrong-key" not in refusal.err and not Path("job.json").exists()


def test_missing_credentials_say_what_to_set(cli):
    cli(SUBMIT).refused("no IBM credentials", "QISKIT_IBM_TOKEN")


def test_a_refusal_hides_the_account(ibm, cli):
    ibm.faults["submit"] = [403]
    refusal = cli(SUBMIT)
    refusal.refused("403", "[hidden]", code=1)
    assert CRN not in refusal.err


def test_a_whole_result_saved_by_ibms_encoder_is_decoded(ibm, cli):
    from qiskit_ibm_runtime import QiskitRuntimeService, RuntimeEncoder

    cli(SUBMIT)
    result = QiskitRuntimeService().job("job0").result()
    expected = cli("fetch job.json --json").json["success_probability"]
    for saved in (result, result[0]):
        # The encoder may raise on the metadata, after it has written every shot.
        with open("saved.json", "w") as file, suppress(TypeError):
            json.dump(saved, file, cls=RuntimeEncoder, indent=1)
        decoded = cli("decode saved.json --n1 4 --n2 4 --marked-x 1 --steps 3 --json").json
        assert decoded["success_probability"] == expected and decoded["shots"] == 1000
    whole = '{"__type__": "PrimitiveResult", "__value__": {"pub_results": ['
    Path("saved.json").write_text(whole + Path("saved.json").read_text())
    cli("decode saved.json --n1 4 --n2 4 --marked-x 1 --steps 3").refused("damaged")


def test_a_preview_counts_the_pulses_of_error_suppression(ibm, cli):
    off = "--no-dynamical-decoupling"
    options = [off, "", f"{off} --twirling", "--twirling"]
    plain, decoupled, twirled, both = (
        cli(f"{preview(ibm.backend)} --json {option}").json["predicted_success"]
        for option in options
    )
    assert both < min(decoupled, twirled) and max(decoupled, twirled) < plain
    assert "coherent errors" in cli(preview(ibm.backend), "--twirling").out
    assert "coherent errors" not in cli(preview(ibm.backend), off).out


def test_a_job_that_the_client_made_twice_is_named(ibm, cli):
    ibm.faults["submit"] = [Late(502)]
    sent = cli(SUBMIT)
    assert sent.code == 0 and [*ibm.jobs] == ["job0", "job1"] and record()["job_id"] == "job1"
    assert "also made job0" in sent.err and "console" in sent.err


def test_the_limits_go_by_the_shots_that_twirling_rounds_up_to(ibm, cli):
    line = f"{preview(ibm.backend)} --steps 2 --curve --shots 3333333"
    assert "10,000,000" not in cli(line).err
    cli(line, "--twirling").refused("10,000,000")


@pytest.mark.parametrize("options", [(True, False), (False, True), (True, True)])
def test_the_prediction_agrees_with_a_simulation_of_the_added_pulses(options):
    from qiskit_ibm_runtime.fake_provider import FakeManilaV2

    device = FakeManilaV2()
    compiled = compile_for(Search(4, 4, [1]), device, 3)
    suppressed = replace(compiled, suppression=Suppression(*options))
    simulated = simulated_success(compiled, device, *options, randomizations=2)
    assert suppressed.predicted_success == pytest.approx(simulated, abs=0.05)
