"""Runs a search circuit on this machine, exactly, with shots, or under noise."""

from __future__ import annotations

import warnings

from qiskit.providers import BackendV2
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.registry import backend_for
from lackwalk.backends.request import Backend, Options, Request
from lackwalk.errors import MismatchWarning
from lackwalk.plumbing import limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.problems.base import Problem
from lackwalk.results.result import Result, result_of


def run(
    search: Problem,
    steps: int | None = None,
    *,
    backend: str | BackendV2 | NoiseModel = "statevector",
    encoding: str = "auto",
    ancillas: int | str | None = None,
    share_ladder: bool = True,
    shots: int | None = None,
    seed: int | None = None,
    curve: bool = False,
    detect_errors: bool = False,
    with_grover: bool = False,
    keep_all: bool = False,
    aer_options: Options | None = None,
    max_gates: int = limits.MAX_GATES,
    force: bool = False,
    progress: Progress = silent,
) -> Result:
    """Simulate the circuit of a search on this machine. Nothing is sent anywhere.

    Args:
        search: The problem.
        steps: How many steps to take. The default is the peak, or under noise the count that should
            do best. For a :class:`ContinuousWalk`, it is the number of slices.
        backend: ``"statevector"`` gives exact probabilities, and ``"shots"`` samples them, both on
            Aer. ``"qulacs"`` is a quicker statevector, and ``"mps"`` a matrix product state for
            graphs that are too wide for one. Those two sample if ``shots`` is given. For a noisy
            simulation, give ``"depolarizing:P"``, the name of one of IBM's fake devices such as
            ``"fake_marrakesh"``, any ``BackendV2``, or any Aer ``NoiseModel``.
            ``"reference"`` runs no circuit, and gives the classical reference's own numbers.
        encoding: As for :class:`Walk`. On a device's model, ``auto`` takes ``one-hot`` if the
            others are too deep, it fits the chip, and at least 1% of its shots should be kept.
        ancillas: As for :class:`Walk`. By default none, or under noise as many as do best.
        share_ladder: As for :class:`Walk`.
        shots: How many shots to take. A backend that samples takes 4096 by default. An exact result
            keeps its exact probabilities, and has these shots in ``counts``.
        seed: Makes the shots repeatable. By default one is drawn, and kept in the result.
        curve: Also give the result after every step, in ``curve`` and ``vertex_curve``. Without
            noise that is exact, and comes from one pass over steps that are not paired.
        detect_errors: Measure the ancillas too. ``detection`` then has the share of the shots in
            which they all read 0, and the success among those.
        with_grover: Under noise, also run Grover's search for the same marks, as a control. It is
            compiled in the same way, and stops at its own best count. ``grover`` has its result.
        keep_all: Keep ``amplitudes`` and ``vertex_curve`` however large they are. By default a
            result has them only if they take little memory.
        aer_options: Options for ``AerSimulator``, such as ``method``, ``device`` or ``precision``.
        max_gates: Refuse a run that would simulate more gates than this.
        force: Take a long noisy run even though noise is forecast to leave next to nothing of it.
        progress: A function that is called with the work done and the work in all.

    Returns:
        A :class:`Result`. A noiseless one has been checked against the reference, and a mismatch
        gives a ``RuntimeWarning``.

    Raises:
        ValueError: If the steps are left out of a walk that has no peak to stop at, the backend is
            unknown, or the run would pass the limit on memory or on gates.
        RuntimeError: If the backend needs an extra that is not installed.

    Example:
        >>> search = Search(8, 8, marked_x=[5])
        >>> round(run(search).success_probability, 4)
        0.9625
        >>> run(search, backend="depolarizing:0.01").success_probability < 0.7
        True
    """
    chosen = backend_for(backend)
    try:
        request = Request.of(
            search,
            chosen,
            steps,
            encoding=encoding,
            ancillas=ancillas,
            share_ladder=bool(share_ladder),
            shots=shots,
            seed=seed,
            curve=bool(curve),
            detect_errors=bool(detect_errors),
            with_grover=bool(with_grover),
            keep_all=bool(keep_all) or None,
            aer_options=dict(aer_options or {}),
            max_gates=max_gates,
            force=bool(force),
        )
        result = fulfil(request, chosen, progress)
    except limits.TooLargeError as error:
        raise InputError(error.name, f"{error.cause}. {limits.NO_CIRCUIT}") from None
    if result.agrees is False:
        warnings.warn(result.mismatch, MismatchWarning, stacklevel=2)
    return result


def fulfil(request: Request, backend: Backend, progress: Progress = silent) -> Result:
    """Take a request through its program and its readout to its result."""
    program = backend.prepare(request)
    grover = fulfil(request.for_grover(), backend) if request.with_grover else None
    return result_of(backend.execute(program, request, progress), grover)
