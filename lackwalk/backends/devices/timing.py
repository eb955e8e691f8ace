"""When each gate of a compiled circuit runs, and how long its qubits are idle in between.

Gates run as late as they can, so a qubit stays in 0, where idling costs nothing, until it is first
needed. A qubit's idle times are therefore the gaps between its own gates and its measurement.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from qiskit.transpiler import Target

from lackwalk.backends.devices.targets import Placed, gate_properties

NO_IDLE_NOISE = (
    "Idle noise is left out: it needs T1, T2 and the gates' durations, which are not all given."
)


class IdleTime(NamedTuple):
    """``qubit`` is idle for ``seconds``, just before the gate at the place ``before``."""

    before: int
    qubit: int
    seconds: float


class Timing(NamedTuple):
    """The seconds from the first gate to the measurements, and the idle times on the way."""

    duration: float
    idle_times: list[IdleTime]


def schedule(gates: Sequence[Placed], target: Target) -> Timing | None:
    """Return None unless the device publishes T1, T2 and how long its gates take."""
    if not any(qubit and qubit.t1 and qubit.t2 for qubit in target.qubit_properties or ()):
        return None
    idle_times: list[IdleTime] = []
    later: dict[int, tuple[int, float]] = {}  # A qubit's next gate, and its start before the end.
    for place, (name, qubits) in reversed(list(enumerate(gates))):
        seconds = 0.0 if name == "measure" else gate_properties(target, name, qubits).duration
        if seconds is None and len(qubits) > 1:
            return None
        end = max((later[qubit][1] for qubit in qubits if qubit in later), default=0.0)
        for qubit in qubits:
            if qubit in later and (gap := end - later[qubit][1]) > 1e-13:
                idle_times.append(IdleTime(later[qubit][0], qubit, round(gap, 13)))
            later[qubit] = place, end + (seconds or 0.0)
    duration = max((start for _, start in later.values()), default=0.0)
    return Timing(duration, idle_times[::-1]) if duration else None


def lifetimes(target: Target) -> defaultdict[int, tuple[float, float]]:
    """Return T1 and T2 by qubit. T2 cannot be above 2 T1, though a measured one sometimes is."""
    times = defaultdict[int, tuple[float, float]](lambda: (inf, inf))
    for qubit, known in enumerate(target.qubit_properties or ()):
        t1, t2 = (getattr(known, name, None) or inf for name in ("t1", "t2"))
        times[qubit] = t1, min(t2, 2 * t1)
    return times
