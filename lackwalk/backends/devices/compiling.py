"""Compiles a search for a device: the ladders, the qubits and the steps that should do best on it.

One model, that of :mod:`lackwalk.backends.devices.error_budget`, makes every choice.

1. A search that is too deep for the device is called so, and one that is too large is refused,
   before anything slow.
2. A short search is compiled with each kind of ladder, and the two best kinds go on.
3. The better one forecasts every length, and the best step count and its neighbours are compiled.
4. Both kinds are routed many times at that count, and the circuit with the least error is kept.
   A cycle's walk in the Fourier basis also tries its shift along trees of the chip's couplers.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace

from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.coupler_trees import walks_along_trees
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.feasibility import Feasibility
from lackwalk.backends.devices.forecast import standard_size
from lackwalk.backends.devices.targets import healthy
from lackwalk.backends.settings import Settings
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding, encode
from lackwalk.plumbing import limits
from lackwalk.plumbing.progress import say
from lackwalk.problems.base import Problem
from lackwalk.reference.peak import default_peak

# Routings are tried until this many gates have been routed, or this many routings.
_GATES_TO_ROUTE, _MOST_TRIES = 30_000, 12


def compile_for(
    search: Problem,
    device: BackendV2 | Target | str,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | None = None,
    detect_errors: bool = False,
    max_gates: int = limits.MAX_GATES,
) -> Compiled:
    """Compile a search for a device, choosing what has the best predicted success.

    Args:
        search: The problem.
        device: A ``BackendV2`` or its ``Target``, or the name of one of IBM's fake devices such
            as ``"fake_boston"``. It is only read, and gets no job.
        steps: The step count. By default, the one up to the peak with the best prediction.
        encoding: As for :func:`~lackwalk.run`.
        ancillas: The most ancillas that may be used. By default, as many as help.
        detect_errors: Measure the ancillas too, as in :func:`~lackwalk.run`.
        max_gates: Refuse a circuit with more gates than this.

    Returns:
        The :class:`Compiled` circuit, with its prediction.

    Raises:
        ValueError: If the device is unknown or has too few qubits, a parameter has no value, or the
            circuit would pass the limit on gates.

    Example:
        >>> from qiskit.providers.fake_provider import GenericBackendV2
        >>> compiled = compile_for(Search(4, 4, marked_x=[2]), GenericBackendV2(5, seed=1), 3)
        >>> compiled.circuit.num_qubits
        5
    """
    evolution = Evolution.of(search, steps)
    search, steps = evolution.search, evolution.given_steps
    settings = Settings.checked(
        steps=steps, ancillas=ancillas, detect_errors=detect_errors, max_gates=max_gates
    )
    device = fake_device(device.strip().lower()) if isinstance(device, str) else device
    target = device if isinstance(device, Target) else device.target
    return compile_encoded(encode(search, encoding), target, settings)


def compile_encoded(
    encoding: Encoding,
    device: Target,
    settings: Settings,
    check_size: Callable[[int, int, str], None] = lambda *_: None,
) -> Compiled:
    """Do what :func:`compile_for` does, for arguments that are already checked.

    ``check_size`` may refuse a hopeless circuit by its qubits and two-qubit gates, uncompiled.
    """
    encoding.search.check_reference()
    feasibility = Feasibility(encoding, target := healthy(device), settings)
    steps, notes = settings.steps, []
    if steps is None:
        peak = settings.peak or default_peak(encoding.search)
        steps, notes = peak.steps, peak.notes
    if verdict := feasibility.verdict():
        say(verdict)
    choose = settings.steps is None and steps > 0 and feasibility.forecast.error_at(steps) > 0
    steps = feasibility.best_steps if choose else steps
    if feasibility.is_hopeless:
        gates = int(feasibility.at_best.gates_at(steps))
        check_size(encoding.num_qubits, gates, "more than")
        check_size(feasibility.widest.num_qubits, gates, "more than")
    if feasibility.is_hopeless and feasibility.widest.num_qubits <= (
        target.num_qubits or sys.maxsize
    ):
        walks = [feasibility.widest]
    else:
        walks = [trial.walk for trial in feasibility.trials[:2]]
    limits.check_gates(size := standard_size(walks[0], steps), settings.max_gates)
    if verdict:
        say(recommendation := feasibility.recommendation())
        notes.append(f"{verdict} {recommendation}")
    tries = 1 if verdict else min(_MOST_TRIES, 1 + _GATES_TO_ROUTE // max(1, size))
    if choose and tries > 2:
        near = range(max(1, steps - 1), min(feasibility.peak, steps + 1) + 1)
        steps = max(near, key=lambda t: Compiled.best_of(walks[0], t, target, 3).predicted_success)
    if choose:
        notes.append(
            f"Steps chosen from the device's error rates: {steps} (ideal peak: {feasibility.peak})."
        )
    walks += walks_along_trees(walks[0], steps, target)
    finalists = [
        Compiled.best_of(walk, steps, target, tries, settings.detect_errors) for walk in walks
    ]
    return replace(min(finalists, key=Compiled.rank), notes=tuple(notes))
