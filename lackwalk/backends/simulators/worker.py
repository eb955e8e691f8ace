"""Runs one Aer job in a process of its own.

Aer holds Python's interpreter lock for a whole job, so in the caller's process a long one would
freeze the progress bar and ignore Ctrl-C.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from lackwalk.errors import ServiceError

T = TypeVar("T")


def call_apart(function: Callable[..., T], *arguments: Any) -> T:
    """``function(*arguments)`` in a child process, which an interrupt here kills."""
    # A plain subprocess, as multiprocessing would demand a __main__ guard of the user's script.
    script = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _serve; _serve()"
    request = pickle.dumps((function, arguments))
    child = subprocess.run([sys.executable, "-c", script], input=request, capture_output=True)
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ServiceError(f"the simulator stopped with exit code {child.returncode}. {last_words}")
    answer = pickle.loads(child.stdout)
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve() -> None:
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        answer = function(*arguments)
    except ValueError as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)
