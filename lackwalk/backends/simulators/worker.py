"""Runs simulations in processes of their own.

Aer and qsim hold Python's interpreter lock while they work. In the caller's process, a long job
would freeze the progress bar, ignore Ctrl-C, and leave the other cores idle.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

from lackwalk.errors import ServiceError

T = TypeVar("T")


def call_apart(function: Callable[..., T], *arguments: Any) -> T:
    """Call the function in a child process, which an interrupt here kills."""
    (answer,) = map_apart(function, [arguments], 1)
    return answer


def map_apart(
    function: Callable[..., T], calls: Sequence[tuple[Any, ...]], processes: int
) -> Generator[T, None, None]:
    """Yield the result for each tuple of arguments, in order. The child processes take turns."""
    with ExitStack() as stack:
        shares = (calls[first::processes] for first in range(min(processes, len(calls))))
        children = [stack.enter_context(_child(function, share)) for share in shares]
        for number in range(len(calls)):
            yield children[number % processes]()


@contextmanager
def _child(function: Callable[..., T], calls: Sequence[Any]) -> Iterator[Callable[[], T]]:
    # A plain subprocess, as multiprocessing would demand a __main__ guard of the user's script.
    script = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _serve; _serve()"
    with tempfile.TemporaryFile() as request, tempfile.TemporaryFile() as log:
        pickle.dump((function, calls), request)
        request.seek(0)
        child: Any = subprocess.Popen(
            [sys.executable, "-c", script], stdin=request, stdout=subprocess.PIPE, stderr=log
        )

        def next_answer() -> T:
            with suppress(EOFError, pickle.UnpicklingError):
                if isinstance(answer := pickle.load(child.stdout), Exception):
                    raise answer
                return answer
            code, _ = child.wait(), log.seek(0)
            last_words = log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise ServiceError(f"the simulator stopped with exit code {code}. {last_words}")

        with child:
            try:
                yield next_answer
            finally:
                child.kill()


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not mix with the answers.
    function, calls = pickle.load(sys.stdin.buffer)
    for arguments in calls:
        try:
            answer = function(*arguments)
        except ValueError as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()
