"""Where the points of a sweep run: local processes, or a Dask cluster."""

from __future__ import annotations

import asyncio
import importlib.util
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import AbstractContextManager, contextmanager, suppress
from itertools import islice
from math import inf
from typing import Any, TypeVar

from lackwalk.errors import MismatchError, ServiceError, SetupError
from lackwalk.plumbing.extras import require
from lackwalk.plumbing.processes import cause_of_death, worker_pool
from lackwalk.plumbing.progress import say

T = TypeVar("T")

_PACKAGE = __name__.partition(".")[0]
_MOST_IN_FLIGHT = 1024
_CHECK_SECONDS, _WORKER_GRACE_SECONDS = 2.0, 10.0
_KEPT = "finished points are kept in the output file, and the same command carries on"


def local_processes(workers: int) -> AbstractContextManager[Executor]:
    """Open a pool of workers that each take one core."""
    return worker_pool(workers, {"OMP_NUM_THREADS": "1"})


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """Connect to an existing cluster, whose workers must have lackwalk installed."""
    distributed = require("distributed", "cluster")
    mismatch = None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ServiceError(f"could not reach the scheduler {address!r}: {error}") from None
    try:
        mismatch = _version_mismatch(client)
        cluster = _Cluster(client)
        # The tasks are sent at once, because an adaptive cluster starts no worker without them.
        if not cluster.checked_workers():
            say(f"waiting for a first worker to join the scheduler {address!r}.")
        yield cluster
    except distributed.KilledWorker:
        raise ServiceError(f"workers keep dying on one point; {_KEPT}") from None
    except (CancelledError, distributed.comm.CommClosedError, OSError, RuntimeError) as error:
        if isinstance(error, ServiceError | MismatchError | SetupError):
            raise
        if mismatch:
            raise ServiceError(f"{mismatch}; {_KEPT}") from None
        if client.status != "running" or isinstance(error, CancelledError):
            raise ServiceError(f"lost the scheduler {address!r}; {_KEPT}") from None
        cause = " ".join(str(error.__cause__ or error).split())[:200]
        raise ServiceError(f"the cluster failed ({cause}); {_KEPT}") from None
    except ImportError as error:
        raise ServiceError(f"a worker cannot run lackwalk ({error}); {_KEPT}") from None
    finally:
        with suppress(OSError):
            client.close(timeout=5)


def _version_mismatch(client: Any) -> str | None:
    """Say how the two sides' versions of Dask differ. Return None if they are the same."""
    versions = client.get_versions()
    ours, theirs = (versions[side]["packages"]["distributed"] for side in ("client", "scheduler"))
    if ours == theirs:
        return None
    return (
        f"the scheduler runs Dask {theirs} and this client runs Dask {ours}, which did not work "
        "together; install the same version on both (the braket extra holds Dask back, so it may "
        "need an environment of its own)"
    )


class _Cluster(Executor):
    """A Dask client as an executor.

    Dask's own waits for ever once the last worker has gone, and takes a result for an exception if
    its worker dies just after sending it.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self._last_worker_seen = inf
        self._checked: set[str] = set()
        self._questions_before = self._adaptive_questions()

    def submit(self, task: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        remote = self._client.submit(task, *arguments, pure=False, **options)

        async def result() -> T:
            answer = await remote
            self._last_worker_seen = time.monotonic()
            return answer

        return asyncio.run_coroutine_threadsafe(result(), self._client.loop.asyncio_loop)

    def check_alive(self) -> None:
        """Raise if the scheduler or all of its workers have gone.

        A cluster that has had no worker since the tasks were sent may still be starting one. An
        adaptive cluster replaces its workers, which in a batch queue can take minutes.
        """
        if self.checked_workers():
            self._last_worker_seen = time.monotonic()
            return
        if time.monotonic() - self._last_worker_seen > _WORKER_GRACE_SECONDS:
            if not (self._is_adaptive() or self.checked_workers()):
                raise ServiceError(f"every worker has died; {_KEPT}")
            say(f"waiting for the adaptive cluster to replace a worker. After Ctrl-C, {_KEPT}.")
            self._last_worker_seen = inf

    def _is_adaptive(self) -> bool:
        return self._adaptive_questions() > self._questions_before

    def _adaptive_questions(self) -> int:
        """Count how often the scheduler was asked how many workers it wants, from the first call.

        Dask has no other sign of an adaptive cluster. Such a cluster stops asking while it waits
        for a new worker, so the count has to begin before any worker dies.
        """

        def count(dask_scheduler: Any) -> int:
            answer = dask_scheduler.handlers["adaptive_target"]
            if hasattr(answer, "questions"):
                return answer.questions

            def counting(target_duration: Any = None) -> Any:
                vars(counting)["questions"] += 1
                return answer(target_duration=target_duration)

            vars(counting)["questions"] = 0
            dask_scheduler.handlers["adaptive_target"] = counting
            return 0

        return self._client.run_on_scheduler(count)

    def checked_workers(self) -> set[str]:
        """Return the workers' addresses, once each is known to have lackwalk."""
        if self._client.status != "running":
            raise CancelledError
        workers = set(self._client.nthreads())
        self._check_installed(workers - self._checked)
        return workers

    def _check_installed(self, workers: set[str]) -> None:
        """Refuse workers that lack lackwalk.

        A worker that cannot load a task never answers. Any may join at any time.
        """
        if not workers:
            return
        find = importlib.util.find_spec
        found = self._client.run(find, _PACKAGE, workers=sorted(workers), on_error="ignore")
        if lacking := [worker for worker, spec in found.items() if spec is None]:
            raise ServiceError(f"the worker {lacking[0]} has no lackwalk; install it on each")
        self._checked.update(found)


def as_finished(
    executor: Executor, task: Callable[..., T], arguments: Iterable[tuple[Any, ...]]
) -> Iterator[T]:
    """Yield the results in the order they finish, without queueing a huge grid all at once."""
    waiting = iter(arguments)
    running: set[Future[T]] = set()
    try:
        while True:
            room = _MOST_IN_FLIGHT - len(running)
            running |= {executor.submit(task, *each) for each in islice(waiting, room)}
            if not running:
                return
            done, running = wait(running, _CHECK_SECONDS, FIRST_COMPLETED)
            if not done and isinstance(executor, _Cluster):
                executor.check_alive()
            # Successes first, so that a failure loses no finished point.
            for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
                yield future.result()
    except BrokenExecutor as error:
        raise ServiceError(f"a worker died ({cause_of_death(error)}); {_KEPT}") from None
    finally:
        # Our own pool cancels its own: cancelling here would race with its shutdown.
        if not type(executor).__module__.startswith("loky"):
            for future in running:
                future.cancel()
