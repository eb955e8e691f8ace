"""Refuses work that is too big before any of it is done."""

from __future__ import annotations

import os
from pathlib import Path

from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError

NO_CIRCUIT = "lackwalk plan, and run with --backend reference, need no circuit"
MAX_GATES = 10_000_000

# The widths up to which ``auto`` takes an encoding for a statevector, and for a noise model.
MOST_SIMULATED_QUBITS, MOST_NOISY_QUBITS = 26, 19
MOST_NOISY_GATES = 100_000  # In one step.
# The reference's steps times its amplitudes, which is about a quarter of an hour.
MAX_REFERENCE_WORK = 2 * 10**11
_AMPLITUDES_TO_START_A_STEP = 3000
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class TooLargeError(InputError):
    """The work would pass the limit on memory or on gates."""


def available_memory() -> int:
    """Return the bytes that a run may take: what is free, within the container's and our own
    limits.
    """
    import psutil

    limits = [psutil.virtual_memory().available]
    for path in map(Path, _CONTAINER_LIMITS):
        if path.is_file() and (text := path.read_text().strip()).isdigit():
            limits.append(int(text))
    if hasattr(psutil, "RLIMIT_AS"):  # Only Linux and FreeBSD enforce ulimit -v and ulimit -d.
        process = psutil.Process()
        used = process.memory_info()
        for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (most := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                limits.append(max(0, most - taken))
    return min(limits)


def available_cores() -> int:
    """Return the cores that a run may use. ``OMP_NUM_THREADS`` lowers that, as it does for Aer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    wanted = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores or 1, int(wanted) if wanted.isdecimal() else 2**20))


def check_memory(name: str, what: str, needed: float, advice: str) -> None:
    if needed > (free := available_memory()):
        raise TooLargeError(
            name,
            f"{what} needs about {_bytes(needed)} of memory and {_bytes(free)} is free; {advice}",
        )


def check_gates(
    gates: int, max_gates: int, advice: str = "take fewer steps", roughly: str = "about"
) -> None:
    if gates > (limit := inputs.whole_number("max_gates", max_gates, low=1)):
        raise TooLargeError(
            "max_gates",
            f"this takes {roughly} {gates:,} gates, over the limit of {limit:,}; {advice}, "
            "or raise the limit",
        )


def check_reference_work(steps: int, amplitudes: int) -> None:
    """Refuse a walk that the reference would have to follow for too long."""
    if steps > (most := MAX_REFERENCE_WORK // (amplitudes + _AMPLITUDES_TO_START_A_STEP)):
        raise InputError(
            "steps",
            f"the reference follows a walk of this size for up to {most:,} steps, and this takes "
            f"{steps:,}; take fewer steps or a smaller graph",
        )


def _bytes(size: float) -> str:
    for unit in ("KiB", "MiB", "GiB", "TiB"):
        size /= 1024
        if size < 1000:
            return f"{size:.3g} {unit}"
    return f"{size:.1e} TiB"
