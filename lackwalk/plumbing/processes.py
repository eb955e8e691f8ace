"""Runs work in processes of its own.

Aer and qsim hold Python's interpreter lock while they work. In the caller's process, a long job
would freeze the progress bar, ignore Ctrl-C, and leave the other cores idle. loky's workers do not
import the user's script, which therefore needs no ``__main__`` guard.
"""

from __future__ import annotations

import multiprocessing
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from lackwalk.errors import ServiceError

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.2


@contextmanager
def worker_pool(workers: int, environment: Mapping[str, str] | None = None) -> Iterator[Executor]:
    """Open a pool whose workers stop at once when the work does, however it ends.

    A daemonic process, such as a worker of Dask or of ``multiprocessing.Pool``, may have no
    children. It gets one thread.
    """
    if multiprocessing.current_process().daemon:
        threads = ThreadPoolExecutor(1)
        try:
            yield threads
        finally:
            threads.shutdown(cancel_futures=True)
        return
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        workers, initializer=_prepare_worker, initargs=(os.getpid(),), env=dict(environment or {})
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def call_apart(function: Callable[..., T], *arguments: Any) -> T:
    """Call the function in a child process, which an interrupt here kills."""
    (answer,) = map_apart(function, [arguments], 1)
    return answer


def map_apart(
    function: Callable[..., T], calls: Sequence[tuple[Any, ...]], processes: int
) -> Generator[T, None, None]:
    """Yield the result for each tuple of arguments, in order."""
    with worker_pool(min(processes, len(calls))) as pool:
        try:
            for future in [pool.submit(function, *arguments) for arguments in calls]:
                yield future.result()
        except BrokenExecutor as error:
            raise ServiceError(f"the simulator stopped ({cause_of_death(error)})") from None


def cause_of_death(error: BrokenExecutor) -> str:
    """Return the exit codes from the end of loky's long message, or else the whole message."""
    codes = re.search(r"exit codes of the workers are \{(.*?)\}", str(error))
    return f"exit code {codes[1]}" if codes else " ".join(str(error).split())[:200]


def _prepare_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent takes Ctrl-C, and kills its workers.
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)
