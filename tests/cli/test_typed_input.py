"""What people type or paste is read as they meant it, or the report says how it was read."""

import subprocess
import sys
from pathlib import Path

import pytest

from lackwalk import Search


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("100: 905\n000: 12\n001: 83", "rightmost bit"),
        ("{'100': array(905), '000': array(12), '001': array(83, dtype=int32)}", "rightmost bit"),
        ("Counter({(0, 0, 1): 905, (0, 0, 0): 12, (1, 0, 0): 83})", "first entry"),
    ],
)
def test_printed_counts_are_read_with_a_note_on_their_order(cli, text, order):
    Path("counts.txt").write_text(text)
    line = "decode --n1 4 --n2 4 --marked-x 2 counts.txt --json"
    found = cli(line).json
    assert found["success_probability"] == 0.905 and order in found["notes"][0]
    assert cli(line, "--reverse-bits").json["success_probability"] == 0.083


def test_marks_in_a_set_may_be_bit_strings(cli):
    found = cli("run --n1 16 --n2 4 --marked-x 0011 --json").json
    assert found["marked_x"] == [3] and "0011 was read as bits: vertex 3" in found["notes"][0]
    assert Search(16, 4, "0b11, 1100, 10").marked_x == (3, 10, 12)
    assert Search(4, 4, "10").marked_x == (2,) and not Search(2000, 4, "10, 1001").notes
    assert "a decimal number" in Search(16, 4, "011").notes[0]


def test_only_solutions_are_found_and_tuning_helps(cli):
    line = ["run --n1 8 --n2 8 --oracle-x", "a | (b & c)"]
    report = cli(*line, "--json").json
    assert all(entry["marked"] for entry in report["found"])
    tuned = cli(*line, "--tune", "probability", "--json").json["success_probability"]
    assert report["success_probability"] < 0.45 and tuned > 0.98


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_the_memory_check_respects_the_limit_of_the_process():
    import resource

    line = "run --n1 6e7 --n2 6e7 --marked-x 1 --steps 2"
    done = subprocess.run(
        [sys.executable, "-m", "lackwalk", *line.split()],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4_096_000_000,) * 2),
    )
    assert done.returncode == 2 and "of memory" in done.stderr and "Traceback" not in done.stderr


def test_running_out_of_memory_is_one_line(cli, monkeypatch):
    monkeypatch.setattr("lackwalk.study.planning.best_peak", lambda _: bytearray(2**60))
    cli("plan --n1 4 --n2 4").refused("out of memory", code=1)
