"""Options that clash, are missing, or name a bad file get one line that gives the cause."""

from pathlib import Path

import pytest

SEARCH = "--n1 4 --n2 4 --marked-x 1"
WALK = "run --graph cycle:8 --start-at 0 --steps 3"
QASM = b'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\n'


@pytest.mark.parametrize(
    ("line", "option", "cause"),
    [
        (f"run {SEARCH} --oracle-x a&b", "--oracle-x", "not both"),
        ("run --graph cycle:4 --marked 1 --oracle a&b", "--oracle", "not both"),
        (f"run {SEARCH} --backend aer", "--backend", "must be statevector"),
        (f"{WALK} --start stationary", "--start-at", "not both"),
        (f"{WALK} --coin-state 1,x", "--coin-state", "'x' is no number"),
        (f"submit {SEARCH}", "--backend", "required"),
        (f"submit {SEARCH} --backend ibm:least-busy", "--record", "required"),
        (f"export {SEARCH}", "--output", "required"),
        (f"draw {SEARCH} --block paired_x --encoding pair", "--block", "not in pairs"),
        ("sweep --graph cycle:8 --marked 1 --weights 0:1:3", "--weights", "--factor"),
        (f"sweep {SEARCH} --l1 0:1:3000 --l2 0:1:3000", "--l2", "more than"),
        (f"sweep {SEARCH} --l1 0:1:3 -o grid.png --plot grid.png", "--plot", "overwrite"),
    ],
)
def test_options_that_clash_or_are_missing(cli, line, option, cause):
    cli(line).refused(option, cause)
    assert not any(Path().iterdir())


@pytest.mark.parametrize(
    ("line", "content", "cause"),
    [
        (f"{WALK} --coin", b"1 0\n0", "differ in length"),
        (f"{WALK} --coin", b"1 x\n0 1", "'x' is no number"),
        (f"{WALK} --coin", b"\x93NUMPY", "cannot read"),
        (f"{WALK} --coin", QASM + b"reset q[0];", "not unitary"),
        (f"{WALK} --coin", QASM + b"flip q[0];", "'flip' is not defined"),
        ("run --n1 2 --n2 2 --oracle-x", QASM + b"flip q[0];", "'flip' is not defined"),
        ("run --graph cycle:4 --marked 1 --weights", b"vertex,weight\n", "'weight' is no number"),
    ],
)
def test_a_file_that_cannot_serve(cli, line, content, cause):
    Path("input").write_bytes(content)
    cli(line, "input").refused(line.split()[-1], cause)


def test_a_folder_is_not_written_over(cli):
    Path("search.qasm").mkdir()
    cli(f"export {SEARCH} -o search.qasm").refused("directory")
