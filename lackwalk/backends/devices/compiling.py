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
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import log
from typing import Any

import numpy as np
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.coupler_trees import walks_along_trees
from lackwalk.backends.devices.error_budget import HOPELESS_ERROR
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.feasibility import Feasibility
from lackwalk.backends.devices.forecast import Forecast, standard_size
from lackwalk.backends.devices.one_hot.compiling import LEAST_KEPT, compile_one_hot, least_error
from lackwalk.backends.devices.targets import has_error_rates, healthy
from lackwalk.backends.request import Backend, Request
from lackwalk.circuits.choosing import evolution_in
from lackwalk.circuits.program import Program
from lackwalk.encodings import Encoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, say
from lackwalk.problems.base import Problem
from lackwalk.reference import success_curve
from lackwalk.reference.peak import default_peak
from lackwalk.results.readout import Execution

# Routings are tried until this many gates have been routed, or this many routings.
_GATES_TO_ROUTE, _MOST_TRIES, _TRIES_FOR_A_SCAN = 30_000, 12, 8
_ONE_HOT_TAKEN = "The other encodings are too deep for this device, so the walk is in one-hot."
_STEPS_CHOSEN = "Steps chosen from the device's error rates"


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
        encoding: As for :func:`~lackwalk.run`. ``auto`` takes ``one-hot`` if the others are too
            deep, it fits the chip, and at least 1% of its shots should be kept.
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
    device = fake_device(device.strip().lower()) if isinstance(device, str) else device
    chip = Chip(device if isinstance(device, Target) else device.target)
    options: dict[str, Any] = {
        "encoding": encoding,
        "ancillas": ancillas,
        "detect_errors": bool(detect_errors),
    }
    return chip.compile(Request.of(search, chip, steps, max_gates=max_gates, **options))


class Chip(Backend):
    """The gates and error rates of a device. It compiles here, and runs only at its provider."""

    name, is_noisy = "a device", True

    def __init__(self, target: Target) -> None:
        self.target, self.most_qubits = target, target.num_qubits

    def compile(self, request: Request) -> Compiled:
        return compile_request(request, self.target)

    def prepare(self, request: Request) -> Program:
        return self.compile(request).program(request.curve)

    def execute(self, program: Program, request: Request, progress: Progress) -> Execution:
        raise InputError("backend", "a provider's device takes a job; use prepare_job")


def compile_request(
    request: Request,
    device: Target,
    check_size: Callable[[int, int, str], None] = lambda *_: None,
    check_hopeless: Callable[[int, int, str], None] = lambda *_: None,
) -> Compiled:
    """Do what :func:`compile_for` does, for arguments that are already checked.

    The two checks may refuse a circuit by its qubits and two-qubit gates, before it is compiled.
    """
    encoding, given, target = request.encoding, request.evolution.given_steps, healthy(device)
    if encoding.is_one_hot:
        return compile_one_hot(request, target)
    try:
        feasibility = Feasibility(request, target)
    except InputError:
        if compiled := _in_one_hot(request, target, lambda: True):
            return compiled
        raise
    if compiled := _in_one_hot(request, target, lambda: feasibility.loses_the_walk):
        return compiled
    steps, notes = request.evolution.steps, request.evolution.notes
    verdict = feasibility.verdict()
    choose = given is None and steps > 0 and feasibility.forecast.error_at(steps) > 0
    steps = feasibility.best_steps if choose else steps
    if feasibility.is_hopeless:
        gates = int(feasibility.at_best.gates_at(steps))
        check_hopeless(encoding.num_qubits, gates, verdict or "")
        check_size(encoding.num_qubits, gates, "more than")
        check_size(feasibility.widest.num_qubits, gates, "more than")
    if feasibility.is_hopeless and feasibility.widest.num_qubits <= (
        target.num_qubits or sys.maxsize
    ):
        walks = [feasibility.widest]
    else:
        walks = [trial.walk for trial in feasibility.trials[:2]]
    limits.check_gates(size := standard_size(walks[0], steps), request.max_gates)
    if verdict or feasibility.forecast.error_at(steps) > HOPELESS_ERROR:
        why = verdict or f"Noise would leave next to nothing of {counted(steps, 'step')}."
        check_hopeless(walks[0].num_qubits, int(feasibility.forecast.gates_at(steps)), why)
    if verdict:
        say(verdict)
        say(recommendation := feasibility.recommendation())
        notes.append(f"{verdict} {recommendation}")
    tries = 1 if verdict else min(_MOST_TRIES, 1 + _GATES_TO_ROUTE // max(1, size))
    if choose and tries > 2:
        near = range(max(1, steps - 1), min(feasibility.peak, steps + 1) + 1)
        steps = max(near, key=lambda t: Compiled.best_of(walks[0], t, target, 3).predicted_success)
    if choose:
        notes.append(f"{_STEPS_CHOSEN}: {steps} (ideal peak: {feasibility.peak}).")
    walks += walks_along_trees(walks[0], steps, target)
    finalists = [
        Compiled.best_of(walk, steps, target, tries, request.detect_errors) for walk in walks
    ]
    return replace(min(finalists, key=Compiled.rank), notes=tuple(notes))


def _in_one_hot(request: Request, target: Target, is_needed: Callable[[], bool]) -> Compiled | None:
    """Compile in ``one-hot``, if ``auto`` is to take that for an encoding that is too deep."""
    search, evolution = request.search, request.evolution
    if not (
        request.is_layout_open and OneHotEncoding.applies_to(search) and has_error_rates(target)
    ):
        return None
    try:
        if evolution.step_time is not None:  # Its slices are others, unless they were given.
            evolution = evolution_in(search, OneHotEncoding.name)
        encoding = OneHotEncoding(evolution.search)
        if (
            least_error(encoding, evolution.given_steps or 1, target) > -log(LEAST_KEPT)
            or not is_needed()
        ):
            return None
        compiled = compile_one_hot(replace(request, evolution=evolution, layout=encoding), target)
    except InputError:
        return None
    return (
        None if compiled.why_wasted else replace(compiled, notes=(*compiled.notes, _ONE_HOT_TAKEN))
    )


def compile_scan(
    like: Compiled,
    unbound: Encoding,
    points: Sequence[tuple[dict[str, float], Problem]],
    request: Request,
) -> list[Compiled]:
    """Compile a circuit once, with its parameters, and return it with the values of each point.

    It has the ladders of ``like``. Steps that are left out are those of the best point.
    """
    if unbound.is_one_hot:  # Its gates need numbers. Points with the same arcs are routed alike.
        steps = like.steps
        each = (request.about(OneHotEncoding(own), steps) for _, own in points)
        kept: dict[str, Any] = {"notes": like.notes, "suppression": like.suppression}
        return [replace(compile_one_hot(own, like.target), **kept) for own in each]
    walk, lengths = like.walk.built_alike(unbound), [like.steps]
    if request.evolution.given_steps is None:
        forecast = Forecast.from_trial(like)
        curves = (forecast(success_curve(own, default_peak(own).steps)) for _, own in points)
        best = int(max(curves, key=np.max).argmax())
        lengths = [*range(max(1, best - 1), best + 2)] if forecast.error_per_gate else [best]

    def at_each_point(steps: int) -> list[Compiled]:
        whole = Compiled.best_of(walk, steps, like.target, _TRIES_FOR_A_SCAN, like.detect_errors)
        notes = [note for note in like.notes if not note.startswith(_STEPS_CHOSEN)]
        notes += [f"{_STEPS_CHOSEN}, for the best point: {steps}."] * (len(lengths) > 1)
        whole = replace(whole, notes=tuple(notes), suppression=like.suppression)
        bound = (whole.circuit.assign_parameters(values, strict=False) for values, _ in points)
        return [
            replace(whole, circuit=c, point=own) for c, (_, own) in zip(bound, points, strict=True)
        ]

    scans = map(at_each_point, lengths)
    return max(scans, key=lambda scan: max(point.predicted_success for point in scan))
