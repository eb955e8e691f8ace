import gc
import os
import runpy
import signal
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from tests.support.commands import Completed

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")

# A shell starts background jobs with Ctrl-C ignored, and the tests' processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No test may see the developer's accounts, or reach past this machine.
SCRATCH = tempfile.TemporaryDirectory(prefix="lackwalk-tests-")
OFFLINE = Path(__file__).parent / "support" / "offline"
REFUSED = Path(SCRATCH.name, "refused")
for name in list(os.environ):
    if name.upper().startswith(("QISKIT_IBM", "AWS_")) or name.upper().endswith("_PROXY"):
        del os.environ[name]
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Each child process would compile lackwalk anew.
os.environ.setdefault("MPLCONFIGDIR", str(Path.home() / ".cache" / "matplotlib"))
os.environ.update(
    HOME=SCRATCH.name,
    AWS_EC2_METADATA_DISABLED="true",
    LACKWALK_TEST_REFUSED=str(REFUSED),
    PYTHONPATH=str(OFFLINE),
    NUMBA_DISABLE_JIT="1",  # Compiling quimb's kernels takes far longer than its tests.
    OMP_NUM_THREADS="1",
    RAYON_NUM_THREADS="1",
    OPENBLAS_NUM_THREADS="1",
)
GUARD = runpy.run_path(str(OFFLINE / "sitecustomize.py"))


def pytest_collection_finish():
    """The imported libraries are millions of objects, which every collection would visit again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


@pytest.fixture(autouse=True)
def offline_in_a_scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    REFUSED.write_text("")
    yield
    assert REFUSED.read_text() == ""


@pytest.fixture
def cli(capsys):
    """Run a command line in this process."""
    from lackwalk.cli.main import execute

    def run(line, *more):
        capsys.readouterr()
        code = execute([*line.split(), *map(str, more)])
        return Completed(code, *capsys.readouterr())

    return run


def serving(stand_in, monkeypatch):
    """Point a provider's client at its stand-in, and take the pauses out of its retries."""
    monkeypatch.setattr("lackwalk.backends.cloud.jobs._LONGEST_POLL_SECONDS", 0.01)
    with stand_in:
        for name, value in stand_in.environment.items():
            monkeypatch.setenv(name, value)
        yield stand_in
        stand_in.shutdown()


@pytest.fixture
def ibm(monkeypatch):
    from tests.support.ibm_stand_in import IBMStandIn

    monkeypatch.setattr("urllib3.Retry.get_backoff_time", lambda self: 0)
    # For a header that names its caller, the client reads the source of the whole stack each time.
    monkeypatch.setattr("qiskit_ibm_runtime.api.session.inspect", SimpleNamespace(stack=list))
    yield from serving(IBMStandIn(), monkeypatch)


@pytest.fixture
def braket(monkeypatch):
    from tests.support.braket_stand_in import BraketStandIn

    monkeypatch.setattr("botocore.retryhandler.delay_exponential", lambda *_, **__: 0)
    yield from serving(BraketStandIn(), monkeypatch)


@pytest.fixture(params=["ibm", "braket"])
def server(request):
    """Each provider's stand-in in turn. A provider added here inherits the tests of job faults."""
    return request.getfixturevalue(request.param)
