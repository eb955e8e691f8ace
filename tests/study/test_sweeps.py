import csv
import errno
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from lackwalk import Search, run
from lackwalk.errors import ServiceError
from lackwalk.reference import best_peak, first_peak
from lackwalk.study import executors, sweep
from tests.support import commands
from tests.support.problems import DATA

SEARCH = Search(20, 12, [3])
LINE = "sweep --n1 20 --n2 12 --marked-x 3 --l1 0:1:3 --l2 0,2 -o grid.csv"
SHOTS = {"l1": "0:1:3", "l2": [0, 2], "backend": "shots", "shots": 500, "seed": 5}


def rows():
    with open("grid.csv", newline="") as file:
        return list(csv.DictReader(file))


def test_the_file_holds_each_points_first_peak(cli):
    assert cli(LINE, "--plot", "grid.png").code == 0 and Path("grid.png").stat().st_size > 5000
    assert [(row["l1"], row["l2"]) for row in rows()][:3] == [
        ("0.0", "0.0"),
        ("0.0", "2.0"),
        ("0.5", "0.0"),
    ]
    for row in rows():
        peak = first_peak(SEARCH.with_weights(row["l1"], row["l2"]))
        assert int(row["steps"]) == peak.steps
        assert float(row["total_runtime"]) == pytest.approx(peak.total_runtime, rel=1e-12)


def test_circuit_runs_agree_with_the_reference():
    with ThreadPoolExecutor(1) as pool:
        circuits = sweep(SEARCH, "0:1:3", [0, 2], backend="statevector", executor=pool)
    expected = sweep(SEARCH, "0:1:3", [0, 2])
    np.testing.assert_allclose(circuits.total_runtime, expected.total_runtime, rtol=1e-10)


def test_a_seeded_sweep_is_the_same_on_threads_processes_and_dask(cli, monkeypatch):
    import distributed

    # Dask would look for this machine's public address, to name its in-process channels.
    monkeypatch.setattr("distributed.utils._get_ip", lambda *_, **__: "127.0.0.1")
    with ThreadPoolExecutor(3) as pool:
        threads = sweep(SEARCH, executor=pool, **SHOTS).success_probability
    assert sweep(SEARCH, **SHOTS).success_probability.tolist() == threads.tolist()
    local = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": "127.0.0.1:0",
        "processes": False,
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        assert (
            cli(LINE, "--shots", 500, "--seed", 5, "--scheduler", cluster.scheduler_address).code
            == 0
        )
    assert [float(row["success_probability"]) for row in rows()] == threads.ravel().tolist()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_carries_on(how):
    line = (
        "sweep --n1 300 --n2 200 --marked-x 3 --l1 0:2:8 --l2 0:2:6 -o grid.csv --shots 99 --seed 1"
    )
    process = commands.start(line)
    commands.wait_until(lambda: Path("grid.csv").exists() and len(rows()) >= 2)
    (os.killpg if how == signal.SIGINT else os.kill)(process.pid, how)
    stopped = commands.finish(process)  # It returns only once the workers have let go of the pipes.
    if how == signal.SIGINT:
        stopped.refused("Interrupted", code=130)
    saved = rows()
    with ThreadPoolExecutor(1) as pool:
        settings = {"backend": "shots", "shots": 99, "seed": 1, "executor": pool}
        resumed = sweep(Search(300, 200, [3]), "0:2:8", "0:2:6", path="grid.csv", **settings)
    assert 2 <= resumed.resumed == len(saved) < 48 == len(rows())
    assert all(row in rows() for row in saved)


def test_a_file_cut_anywhere_is_completed(cli):
    cli(LINE)
    whole = Path("grid.csv").read_text()
    for length in range(0, len(whole), 7):
        Path("grid.csv").write_text(whole[:length])
        assert (
            sweep(SEARCH, "0:1:3", "0,2", path="grid.csv").resumed >= whole[:length].count("\n") - 1
        )
        assert Path("grid.csv").read_text() == whole


@pytest.mark.parametrize(
    "change", ["--n2 13", "--marked-x 4", "--start stationary", "--l2 0,3", "--backend statevector"]
)
def test_the_file_of_a_different_sweep_is_refused(cli, change):
    cli(LINE)
    before = Path("grid.csv").read_bytes()
    cli(f"{LINE} {change}").refused("--output", "different sweep")
    assert Path("grid.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: "my notes", "not a sweep file"),
        (lambda text: text.replace(",v1-", ",v2-"), "newer"),
        (lambda text: text.replace("\n0.5,0.0,", "\n0.5,oops,"), "damaged in row 4"),
    ],
)
def test_other_files_are_refused(cli, edit, cause):
    text = edit((DATA / "sweep-v1.csv").read_text())
    Path("grid.csv").write_text(text)
    cli(LINE).refused(cause)
    assert Path("grid.csv").read_text() == text


def test_a_version_1_file_opens_whole():
    shutil.copy(DATA / "sweep-v1.csv", "grid.csv")
    assert sweep(SEARCH, "0:1:3", "0,2", path="grid.csv").resumed == 6
    assert Path("grid.csv").read_bytes() == (DATA / "sweep-v1.csv").read_bytes()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("--l1 0:1", "first:last:count"),
        ("--l1 0:1:0", "at least 1"),
        ("--l2 -1", "at least 0"),
        ("--scheduler x", "--backend"),
    ],
)
def test_bad_grids(cli, change, words):
    cli(f"{LINE} {change}").refused(words)
    assert not Path("grid.csv").exists()


@pytest.fixture
def cluster(monkeypatch):
    import dask
    import distributed

    monkeypatch.setattr("distributed.utils._get_ip", lambda *_, **__: "127.0.0.1")
    monkeypatch.setattr("lackwalk.study.executors._CHECK_SECONDS", 0.1)
    monkeypatch.setattr("lackwalk.study.executors._WORKER_GRACE_SECONDS", 0.3)
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as up,
    ):
        yield up


@pytest.mark.parametrize(("victim", "cause"), [("scheduler", "lost the"), ("worker", "has died")])
def test_a_cluster_that_dies_is_one_line_and_keeps_the_finished_points(cluster, victim, cause):
    def kill(done, total):
        if done == 2:
            node = cluster.scheduler if victim == "scheduler" else cluster.workers[0]
            cluster.sync(node.close)

    settings = {"path": "grid.csv", "backend": "statevector", "progress": kill}
    with pytest.raises(ServiceError, match=cause):
        sweep(SEARCH, "0:2:200", executor=cluster.scheduler_address, **settings)
    assert 2 <= len(rows()) < 200


def test_a_worker_without_lackwalk_is_named(cluster, cli, monkeypatch):
    monkeypatch.setattr("lackwalk.study.executors._PACKAGE", "not_installed")
    refusal = cli(LINE, "--shots", 5, "--scheduler", cluster.scheduler_address)
    refusal.refused("has no lackwalk", code=1)


@pytest.mark.parametrize("installed", [True, False])
def test_a_cluster_with_no_worker_says_so_and_checks_one_that_joins(
    cluster, cli, monkeypatch, installed
):
    cluster.scale(0)
    commands.wait_until(lambda: not cluster.scheduler.workers)
    notes = []
    monkeypatch.setattr(
        "lackwalk.study.executors.say", lambda note: (notes.append(note), cluster.scale(1))
    )
    if not installed:
        monkeypatch.setattr("lackwalk.study.executors._PACKAGE", "not_installed")
        # A worker that cannot load a task never answers.
        monkeypatch.setattr(executors._Cluster, "submit", lambda *_: Future())
    done = cli(LINE, "--shots", 5, "--scheduler", cluster.scheduler_address)
    assert "waiting for a first worker" in notes[0]
    assert done.code == (not installed) and ("has no lackwalk" in done.err) != installed


def test_an_adaptive_cluster_gets_the_tasks_that_make_it_start_a_worker(cluster, cli):
    cluster.adapt(minimum=0, maximum=1, interval="50ms")
    commands.wait_until(lambda: not cluster.scheduler.workers)
    assert cli(LINE, "--shots", 5, "--scheduler", cluster.scheduler_address).code == 0
    assert len(rows()) > 1


def test_a_sweep_waits_while_an_adaptive_cluster_replaces_its_worker(cluster, monkeypatch):
    adaptive, notes = cluster.adapt(minimum=1, maximum=1, interval="50ms"), []

    def say(note):
        notes.append(note)
        cluster.scale(1)

    def stall(done, total):
        if done == 2:
            time.sleep(0.2)
            adaptive.stop()  # Dask asks nothing more while a slow worker starts.
            time.sleep(0.2)  # A question that is under way would bring the worker back.
            cluster.scale(0)

    def slowly(search):
        time.sleep(0 if notes else 0.1)  # Some points must be left when the worker goes.
        return best_peak(search)

    monkeypatch.setattr("lackwalk.study.sweep_runs.best_peak", slowly)
    monkeypatch.setattr("lackwalk.study.executors.say", say)
    settings = {"backend": "statevector", "executor": cluster.scheduler_address, "progress": stall}
    assert sweep(SEARCH, "0:2:80", **settings).steps.size == 80 and "to replace" in notes[-1]


def test_a_scheduler_of_another_version_is_named_with_ours(cluster, cli, monkeypatch):
    import distributed

    scheduler = cluster.scheduler
    monkeypatch.setitem(
        scheduler.handlers, "versions", lambda packages: {"packages": {"distributed": "2099.1.0"}}
    )
    line = [LINE, "--shots", 5, "--scheduler", cluster.scheduler_address]
    assert cli(*line).code == 0  # Versions that do work together are no error.
    Path("grid.csv").unlink()

    def drop_the_connection(**message):
        raise TypeError("update_graph() is missing an argument")

    monkeypatch.setitem(scheduler.stream_handlers, "update-graph", drop_the_connection)
    cli(*line).refused("2099.1.0", distributed.__version__, code=1)


def test_a_script_needs_no_main_guard():
    Path("script.py").write_text(
        "import lackwalk\n"
        "from lackwalk.study import sweep\n"
        "sweep(lackwalk.Search(4, 4, [1]), '0:1:4', backend='statevector')\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("delimiter", [";", "\t", ","])
def test_a_file_that_a_spreadsheet_saved_again_carries_on(delimiter):
    whole = sweep(SEARCH, "0:1:4", "0:2:3", path="grid.csv")
    original = [list(rows()[0]), *(list(row.values()) for row in rows()[:7])]

    def shown(cell):
        return f"{float(cell):.9G}".replace(".", ",") if cell[:1].isdigit() else cell

    with open("grid.csv", "w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=delimiter).writerows(map(shown, row[::-1]) for row in original)
    again = sweep(SEARCH, "0:1:4", "0:2:3", path="grid.csv")
    assert again.resumed == 7 and len(rows()) == 12
    np.testing.assert_allclose(again.success_probability, whole.success_probability, rtol=1e-8)


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_a_file_system_with_no_locks_gets_a_note(cli, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", flock)
    assert "has no locks" in cli(LINE).err and len(rows()) == 6


def test_a_daemonic_worker_runs_what_would_take_a_child_process():
    """Dask's own worker processes are daemonic. Aer's matrix product state always runs apart."""
    import distributed

    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    search, options = SEARCH, {"aer_options": {"method": "matrix_product_state"}}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as processes,
        distributed.Client(processes, set_as_default=False) as client,
    ):
        assert client.submit(lambda: multiprocessing.current_process().daemon).result()
        assert client.submit(lambda: run(search, 2, **options).agrees).result()
        inner = client.submit(lambda: sweep(search, "0:1:2", backend="statevector").steps.size)
        assert inner.result() == 2
        found = sweep(SEARCH, "0:1:2", backend="statevector", executor=processes.scheduler_address)
    assert found.steps.size == 2
