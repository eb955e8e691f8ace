"""No command destroys a file, and none hangs in silence."""

import os
from itertools import product
from pathlib import Path

import networkx
import pytest

from lackwalk import GraphSearch, Oracle, Search, Walk, cost, reference, run
from lackwalk.study import sweep
from lackwalk.study.sweep_file import locked
from tests.support.commands import finish, start, wait_until
from tests.support.problems import DATA

FILES = {"g.png": "0 1\n1 2\n2 0", "w.png": "1\n2\n3", "f.png": "a & b", "c.png": "0 1\n1 0"}


@pytest.mark.parametrize(
    "line",
    [
        "export --graph g.png --marked 0 --format qpy -o g.png",
        "explain --graph g.png --marked 0 -o link.png",
        "explain --graph cycle:3 --marked 0 --weights w.png --script ./w.png",
        "draw --graph cycle:4 --coin c.png -o c.png",
        "run --n1 4 --n2 4 --oracle-x f.png --plot f.png",
        "decode --n1 2 --n2 2 --marked-x 1 c.png --plot c.png",
        "fetch c.png --plot c.png",
        "explain -o same.html --script same.html",
    ],
)
def test_no_output_replaces_an_input(cli, line):
    for name, text in FILES.items():
        Path(name).write_text(text)
    os.symlink("g.png", "link.png")
    cli(line).refused("would overwrite")
    assert {name: Path(name).read_text() for name in FILES} == FILES


def test_one_sweep_at_a_time_writes_a_file_and_a_killed_one_leaves_no_lock(cli):
    line = "sweep --n1 1e9 --n2 1e9 --marked-x 0 --l1 0:1:1000 --l2 0:1:{} -o grid.csv"
    first = start(line.format(1000))
    try:
        wait_until(Path("grid.csv").exists)
        cli(line.format(2)).refused("--output", "another sweep")
    finally:
        first.kill()
        finish(first)
    Path("grid.csv").unlink()
    assert sweep(Search(4, 4, [1]), [0, 1], path="grid.csv").steps.size == 2
    assert os.listdir() == ["grid.csv"]


def test_work_that_could_not_end_is_refused(monkeypatch):
    monkeypatch.setattr("lackwalk.plumbing.limits.available_memory", lambda: 4 * 2**30)
    with pytest.raises(ValueError, match="every vertex at every step"):
        run(GraphSearch("cycle:65536", coin="hadamard", start_at=0), 20_000, curve=True)
    step = Walk(Search(4096, 4096, [1])).step
    for exponent, cause in ((10**9, "at most"), (0.5, "whole matrix")):
        with pytest.raises(ValueError, match=cause):
            step.power(exponent)


@pytest.mark.parametrize(
    ("module", "work"),
    [
        (
            "backends.devices.depolarizing",
            lambda: run(Search(2, 2, [1]), 30_000, backend="depolarizing:0.01", force=True),
        ),
        ("circuits.gate_limit", lambda: cost(GraphSearch(networkx.cycle_graph(600), [0]), 5)),
    ],
)
def test_long_work_is_announced_before_it_starts(monkeypatch, module, work):
    def stop(seconds, *_):
        raise TimeoutError(seconds)

    monkeypatch.setattr(f"lackwalk.{module}.warn_if_long", stop)
    with pytest.raises(TimeoutError) as stopped:
        work()
    assert stopped.value.args[0] > 30


@pytest.mark.parametrize("pattern", ["(a=={}==c)", "(a!={}==c!=b)", "Equivalent(a, {}, c)"])
def test_nested_chains_stay_small_and_true(pattern):
    text = "b"
    for depth in range(40):
        text = pattern.format(text)
        if depth in (0, 2, 39):
            functions = {"Equivalent": lambda *parts: len({*map(bool, parts)}) == 1}
            circuit_text = f"(a | b | c | ~a) & {text}"
            oracle = Oracle.from_formula(circuit_text)
            true = [
                number
                for number, (c, b, a) in enumerate(product((0, 1), repeat=3))
                if eval(text, {"a": a, "b": b, "c": c, **functions})
            ]
            assert list(Search(8, 2, oracle).listed_marks(0)) == true


def test_a_tiny_coin_state_is_normalised():
    assert GraphSearch("cycle:4", coin_state="1e-320,0").coin_state == (1, 0)


def test_the_papers_subspace_refuses_another_graph():
    with pytest.raises(TypeError, match="GraphWalk"):
        reference.subspace(GraphSearch("cycle:4", [1]))


@pytest.mark.parametrize("command", ["export --format qasm2 -o", "explain -o", "explain --script"])
def test_no_record_sweep_or_read_only_file_is_replaced(cli, command):
    for source in ("record-v1.json", "sweep-v1.csv"):
        Path(source).write_bytes((DATA / source).read_bytes())
    Path("mine").write_text("mine")
    Path("mine").chmod(0o444)
    causes = {"record-v1.json": "record", "sweep-v1.csv": "sweep's", "mine": "read-only"}
    before = {path: Path(path).read_bytes() for path in causes}
    with locked("new.csv"):
        for path, cause in (causes | {"new.csv": "being written"}).items():
            cli(f"{command} {path} --n1 2 --n2 2 --marked-x 1").refused(cause)
    assert before == {path: Path(path).read_bytes() for path in causes}
