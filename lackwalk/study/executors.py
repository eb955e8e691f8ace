"""Where the points of a sweep run: local processes, or a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from lackwalk.errors import ServiceError
from lackwalk.extras import require

T = TypeVar("T")

_MOST_IN_FLIGHT = 1024


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """A pool whose workers stop at once when the sweep does, however it ends."""
    earlier = set(multiprocessing.active_children())
    # Aer's OpenMP threads do not survive a fork.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _prepare_worker)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - earlier:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """An existing cluster, whose workers must have lackwalk installed."""
    distributed = require("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ServiceError(f"could not reach the scheduler {address!r}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def as_finished(
    executor: Executor, task: Callable[..., T], arguments: Iterable[tuple[Any, ...]]
) -> Iterator[T]:
    """The results in the order they finish, without queueing a huge grid all at once."""
    waiting = iter(arguments)
    running: set[Future[T]] = set()
    try:
        while True:
            room = _MOST_IN_FLIGHT - len(running)
            running |= {executor.submit(task, *each) for each in islice(waiting, room)}
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            # Successes first, so that a failure loses no finished point.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield future.result()
    except BrokenExecutor as error:
        raise ServiceError(f"a worker died; finished points are kept ({error})") from None
    finally:
        # A process pool cancels its own: cancelling here would race with its shutdown.
        if not isinstance(executor, ProcessPoolExecutor):
            for future in running:
                future.cancel()


def _prepare_worker() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
