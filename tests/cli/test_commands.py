import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from lackwalk.cli.main import COMMANDS
from tests.support import commands
from tests.support.simulators import needs_qulacs

PAPER = "--n1 1000 --n2 800 --marked-x 5,321,870"
SMALL = "--n1 4 --n2 4 --marked-x 1"


def test_the_papers_instance(cli):
    report = cli(f"run {PAPER}")
    assert report.code == 0 and report.err == "" and report.out.isascii()
    for words in (
        "l1 = 1.2",
        "40 steps",
        "circuit 0.996115",
        "reference 0.996115",
        "vertex x5 ",
        "vertex x321",
        "vertex x870",
    ):
        assert words in report.out


def test_json_is_one_object(cli):
    result = cli(f"run {PAPER} --json --curve --plot curve.svg").json
    assert [result[key] for key in ("steps", "l1", "l2", "encoding", "qubits")] == [
        40,
        1.2,
        0,
        "folded",
        12,
    ]
    assert (
        result["curve"][40]
        == result["success_probability"]
        == pytest.approx(result["reference_probability"])
    )
    assert Path("curve.svg").exists()


def test_what_people_type(cli):
    line = "run --n1 1e1 --n2 1_0 --start STATIONARY --encoding Edge --json "
    line += "--backend SHOTS --shots 1e3 --seed 3"
    result = cli(line, "--marked-x", "x5, 3 3", "--marked-x", "0-1").json
    assert (result["marked_x"], result["shots"], result["start"]) == (
        [0, 1, 3, 5],
        1000,
        "stationary",
    )


def test_shots_alone_choose_the_shots_backend(cli):
    assert "95% interval" in cli(f"run {SMALL} --shots 100 --plot bars.png").out


@pytest.mark.parametrize(
    "command", ["run --encoding reduced", "cost", "export -o out.qasm --encoding reduced"]
)
def test_reduced_is_called_no_search(cli, command):
    assert "no search" in cli(f"{command} {SMALL}").out


@pytest.mark.parametrize("problem", ["--n1 3 --n2 3", "--n1 1 --n2 1 --marked-x 0 --marked-y 0"])
@pytest.mark.parametrize(
    "command",
    ["run --curve --plot p.png", "run --shots 9", "plan --tune runtime", "cost", "validate"],
)
def test_problems_with_no_peak(cli, command, problem):
    assert cli(f"{command} {problem} --json").json
    assert cli(f"{command} {problem}").code == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run --n1 0 --n2 4", ["--n1", "at least 1"]),
        ("run --n1 4", ["--n2", "required"]),
        (f"run {SMALL} --l1 1,2", ["--l1", "1.2"]),
        ("run --n1 1,000 --n2 4", ["--n1", "without commas: 1000"]),
        (f"sweep {SMALL} --l1 0:2:0.1", ["--l1", "first:last:count"]),
        (f"plan {SMALL} --l2 nan", ["--l2", "finite"]),
        (f"cost {SMALL} --marked-y 4", ["--marked-y", "out of range"]),
        (f"run {SMALL} --steps -1", ["--steps", "at least 0"]),
        (f"run {SMALL} --marked-y 0 --encoding folded", ["--encoding", "one set"]),
        (f"run {SMALL} --steps 1e9", ["--max-gates", "10,000,000"]),
        ("run --n1 1e12 --n2 1e12 --marked-x 1", ["--encoding", "memory", "reduced"]),
        ("validate --n1 1e12 --n2 1e12 --marked-x 1", ["--encoding", "memory"]),
        (f"run {SMALL} --plot nowhere/p.png", ["--plot", "cannot write"]),
        (f"run {SMALL} --plot p.txt", ["--plot", ".png"]),
        (f"run {SMALL} --aer-option method", ["--aer-option", "KEY=VALUE"]),
        (f"run {SMALL} --stpes 3", ["--stpes"]),
        (f"export {SMALL} -o out", ["--format"]),
        (f"draw {SMALL} --block hat", ["--block"]),
        (f"submit {SMALL} --backend qulacs --dry-run", ["--backend", "lackwalk run"]),
        ("fetch absent.json", ["absent.json", "cannot read"]),
        ("validate --paper --n1 4 --n2 4", ["--paper"]),
    ],
)
def test_bad_input_is_one_line(cli, line, words):
    result = cli(line)
    result.refused(*words)
    assert result.out == ""


@pytest.mark.parametrize("command", ["", *(command.__name__ for command in COMMANDS)])
def test_each_help_has_an_example(cli, command):
    text = cli(f"{command} --help").out
    assert f"lackwalk {command}" in text.partition("Example")[2] and text.isascii()


def test_a_closed_pipe_is_no_error():
    process = commands.start(f"run {SMALL} --steps 9000 --curve")
    process.stdout.readline()
    process.stdout.close()
    assert process.stderr.read() == "" and process.wait() == 141


@pytest.mark.parametrize(
    "more",
    [
        "",
        "--aer-option max_parallel_threads=1",
        pytest.param("--backend qulacs", marks=needs_qulacs),
    ],
)
def test_a_long_run_shows_progress_and_stops_on_ctrl_c(more):
    ours, theirs = pty.openpty()
    line = f"run {PAPER} --encoding edge --steps 100 {more}"
    environment = {**os.environ, "TERM": "xterm"}
    process = subprocess.Popen(
        [sys.executable, "-m", "lackwalk", *line.split()], stderr=theirs, env=environment
    )
    os.close(theirs)
    try:
        shown = b""
        while b"0:00:02" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"Interrupted" not in shown:
            shown += os.read(ours, 4096)
        assert process.wait(60) == 130 and b"Running" in shown and b"Traceback" not in shown
    finally:
        process.kill()
        os.close(ours)


def test_the_papers_claims_fit_a_narrow_terminal(cli, monkeypatch):
    claims = cli("validate --paper --json").json["claims"]
    monkeypatch.setenv("COLUMNS", "70")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    table = re.sub(r"\x1b\[\d+m", "", cli("validate --paper").out).splitlines()[:-1]
    assert len(table) > 2 * len(claims) > 0 and max(map(len, table)) <= 70


def test_help_has_headings_and_the_required_options_first(cli):
    sections = re.split(r"^(\w.*):\n", cli("submit --help").out, flags=re.M)[1:]
    options = [re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M) for text in sections[1::2]]
    assert sections[0] == "Required" and options[0] == ["--backend", "--record"]
    assert max(map(len, options)) <= 10 and sum(map(len, options)) > 45


def test_only_the_json_says_how_a_result_was_computed(cli):
    line = "run --graph cycle:64 --coin hadamard --start-at 0 --steps 20"
    assert "Fourier" in " ".join(cli(line, "--json").json["notes"])
    assert "Fourier" not in cli(line).out
