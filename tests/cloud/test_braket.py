import sys
from pathlib import Path

import pytest
import qiskit_braket_provider
from braket.devices import LocalSimulator
from braket.program_sets import ProgramSet

from lackwalk import Search
from lackwalk.reference import success_curve
from tests.support import commands

PROBLEM = "--n1 5 --n2 3 --marked-x 1 --marked-y 2 --l1 1 --l2 1 --steps 2"
SUBMIT = f"submit {PROBLEM} --shots 3000 --record job.json --yes --backend"
IDEAL = success_curve(Search(5, 3, [1], [2], 1, 1), 2)


def test_the_local_simulator_gives_the_ideal_curve_to_a_new_process(cli):
    assert cli(SUBMIT, "Braket:Local", "--curve").code == 0
    result = commands.finish(commands.start("fetch job.json --json")).json
    assert result["kind"] == "simulator" and result["invalid_shots"] == 0
    assert result["curve"] == pytest.approx(IDEAL, abs=0.05)
    assert {(found["set"], found["index"]) for found in result["found"]} == {("X", 1), ("Y", 2)}


@pytest.mark.parametrize("program_set", [False, True])
def test_cloud_tasks_are_found_again_by_their_ids(cli, monkeypatch, program_set):
    """Tasks of the local simulator stand in for the service's."""
    tasks = {}

    class Device(qiskit_braket_provider.BraketLocalBackend):
        def run(self, circuits, shots):
            if program_set:
                programs = ProgramSet(qiskit_braket_provider.to_braket(circuits), shots)
                task = LocalSimulator().run(programs, shots=programs.total_shots)
                job, made = qiskit_braket_provider.BraketQuantumTask(task.id, self, task), [task]
            else:
                job = super().run(circuits, shots=shots)
                made = job._tasks
            tasks.update({task.id: task for task in made})
            return job

    for name in ("ACCESS_KEY_ID", "SECRET_ACCESS_KEY", "DEFAULT_REGION"):
        monkeypatch.setenv(f"AWS_{name}", "made-up")
    monkeypatch.setattr(qiskit_braket_provider.BraketProvider, "get_backend", lambda *_: Device())
    monkeypatch.setattr("braket.aws.AwsQuantumTask", tasks.__getitem__)
    assert cli(SUBMIT, "braket:SV1", "--curve").code == 0
    assert '"counts": null' in Path("job.json").read_text()
    assert cli("fetch job.json --json").json["curve"] == pytest.approx(IDEAL, abs=0.05)


def test_what_is_missing_is_named(cli, monkeypatch):
    cli(SUBMIT, "braket:SV1").refused("AWS_ACCESS_KEY_ID")
    cli(SUBMIT, "braket:local", "--twirling").refused("--twirling", "does not offer")
    monkeypatch.setitem(sys.modules, "qiskit_braket_provider", None)
    cli(SUBMIT, "braket:local").refused("pip install", "braket")
    assert not Path("job.json").exists()
