"""Runs a search circuit on this machine, exactly, with shots, or under noise."""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.devices.depolarizing import Depolarizing
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.noisy_simulation import NoisyBackend, simulate_with_noise
from lackwalk.backends.settings import Options, Settings
from lackwalk.backends.simulators.base import Readout, Simulation
from lackwalk.backends.simulators.mps import MpsSimulation
from lackwalk.backends.simulators.no_circuit import run_reference
from lackwalk.backends.simulators.on_qulacs import QulacsSimulation
from lackwalk.backends.simulators.statevector import AerShots, AerSimulation
from lackwalk.circuits.choosing import encode
from lackwalk.circuits.construction import oracle_ancilla_qubits
from lackwalk.circuits.gate_limit import walk_within_limit
from lackwalk.circuits.oracles.signs import KnownSigns
from lackwalk.circuits.walk import Walk
from lackwalk.defaults.advice import advice_on
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.errors import MismatchWarning
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted, duration
from lackwalk.plumbing.inputs import InputError, is_reference
from lackwalk.plumbing.progress import Progress, silent, warn_if_long
from lackwalk.problems.base import Problem
from lackwalk.reference.peak import default_peak
from lackwalk.results.detection import (
    ALLOW_ANCILLAS,
    Detection,
    detection_in_shots,
    exact_detection,
    without_ancillas,
)
from lackwalk.results.exact import ExactResult
from lackwalk.results.result import History, MethodNote, Result
from lackwalk.results.sampled import SampledResult

NOISELESS: dict[str, type[Simulation]] = {
    "statevector": AerSimulation,
    "shots": AerShots,
    "qulacs": QulacsSimulation,
    "mps": MpsSimulation,
}
SIGNS_APPLIED = MethodNote(
    "The oracle's gates were simulated once, on every input. The signs that they gave were then "
    "applied as one diagonal gate, which needs no ancilla."
)
TABLES_APPLIED = MethodNote(
    "Each large multiplexer, such as a flip of the shift, was applied whole, as a sparse matrix "
    "in SciPy. It is the same unitary as its CX gates and rotations."
)
FOURIER_BASIS = MethodNote(
    "The walk stayed in the Fourier basis, where its shift takes fewer gates."
)
_WIDEST_WITH_ORACLE_ANCILLAS = 16
_STEPS_OF_AN_EXACT_CURVE = 40
# A curve stands beside the reference's and the classical walk's, and is copied to compare them.
_BYTES_PER_KEPT_PROBABILITY = 48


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
        encoding: As for :class:`Walk`.
        ancillas: As for :class:`Walk`. By default none, or under noise as many as do best.
        share_ladder: As for :class:`Walk`.
        shots: How many shots to take. A backend that samples takes 4096 by default. An exact result
            keeps its exact probabilities, and has these shots in ``counts``.
        seed: Makes the shots repeatable. By default one is drawn, and kept in the result.
        curve: Also give the result after every step, in ``curve`` and ``vertex_curve``. Without
            noise that is exact, and comes from one pass over steps that are not paired.
        detect_errors: Measure the ancillas too. ``detection`` then has the share of the shots in
            which they all read 0, and the success among those.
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
    evolution = Evolution.of(search, steps)
    if curve and steps is None and evolution.step_time is not None and not evolution.is_sliced:
        # One step would be exact, but a curve needs points.
        evolution = Evolution.of(search, _STEPS_OF_AN_EXACT_CURVE)
    settings = Settings.checked(
        steps=evolution.given_steps,
        ancillas=ancillas,
        share_ladder=share_ladder,
        shots=shots,
        seed=seed,
        curve=curve,
        detect_errors=detect_errors,
        aer_options=aer_options,
        max_gates=max_gates,
    )
    settings = replace(settings, force=bool(force))
    evolution.search.check_reference(evolution.given_steps or 0)
    if is_reference(backend):
        of_circuits = {
            "encoding": encoding != "auto",
            "ancillas": ancillas,
            "detect_errors": detect_errors,
            "aer_options": aer_options,
        }
        if needless := [name for name, is_given in of_circuits.items() if is_given]:
            raise InputError(needless[0], "it is for a circuit, and the reference runs none")
        steps, notes = _steps_and_notes(evolution.search, settings)
        settings = replace(settings, shots=0) if shots is None else settings
        return run_reference(evolution.search, steps, settings, notes)
    backend = resolve_backend(backend)
    encoded = encoding_for(backend, evolution.search, encoding, settings)
    if shots is None and (is_exact(backend, None) or isinstance(backend, Depolarizing)):
        settings = replace(settings, shots=0)
    try:
        result = run_encoded(encoded, backend, settings, progress)
    except limits.TooLargeError as error:
        raise InputError(error.name, f"{error.cause}. {limits.NO_CIRCUIT}") from None
    if result.agrees is False:
        warnings.warn(result.mismatch, MismatchWarning, stacklevel=2)
    return result


def encoding_for(backend: object, search: Problem, name: str, settings: Settings) -> Encoding:
    """Return the encoding of this name, or for ``auto`` the cheapest that the backend can hold."""
    if not isinstance(backend, str):
        width = min(getattr(backend, "num_qubits", 99), limits.MOST_NOISY_QUBITS)
        return settings.encode_for_a_device(search, name, width)
    widest = limits.MOST_SIMULATED_QUBITS if NOISELESS[backend].holds_statevector else None
    ancillas = "auto" if settings.has_auto_ancillas else settings.ancillas or 0
    return encode(search, name, ancillas=ancillas, most_qubits=widest)


def run_encoded(
    encoding: Encoding, backend: str | NoisyBackend, settings: Settings, progress: Progress
) -> Result:
    """Do what :func:`run` does, for arguments that are already checked."""
    settings = settings.with_ancillas_for(encoding)
    check_runnable(encoding, backend, settings.aer_options)
    encoding.search.check_reference()
    if isinstance(backend, str):
        return _simulate(encoding, backend, settings, progress)
    return simulate_with_noise(encoding, backend, settings, progress)


def check_runnable(encoding: Encoding, backend: object, aer_options: Options) -> None:
    """Refuse at once what this machine or this backend cannot do. Noisy runs need Aer."""
    if isinstance(backend, str | Depolarizing) and aer_options.get("noise_model") is not None:
        raise InputError(
            "aer_options",
            "give a noise model as backend=, so that the circuit is compiled to its gates",
        )
    kind = NOISELESS[backend] if isinstance(backend, str) else AerSimulation
    kind.check_runnable(encoding, aer_options)


def is_exact(backend: object, shots: int | None) -> bool:
    """Say whether a run gives probabilities, and not shots."""
    samples = NOISELESS[backend].samples if isinstance(backend, str) else "always"
    return samples == "never" or (samples == "on request" and shots is None)


def _steps_and_notes(search: Problem, settings: Settings) -> tuple[int, list[str]]:
    """Return the steps that were given, or else those of the peak, with any advice on it."""
    if settings.steps is not None:
        return settings.steps, []
    if settings.peak:
        return settings.peak.steps, settings.peak.notes
    peak = default_peak(search)
    return peak.steps, peak.notes + advice_on(search, peak)


def _simulate(encoding: Encoding, backend: str, settings: Settings, progress: Progress) -> Result:
    """Run the circuit on a noiseless simulator."""
    steps, notes = _steps_and_notes(encoding.search, settings)
    evolution = Evolution(encoding.search, steps)
    settings = replace(
        settings, steps=steps, every_vertex=settings.curve and encoding.search.is_spreading
    )
    if settings.every_vertex:
        _check_history_fits(encoding, steps)
    # Halfway through a pair of merged steps, the state is not that of the walk.
    share_ladder = settings.share_ladder and not settings.curve
    # Counting a simulation's gates lowers them, so the one that was counted is the one to run.
    simulate = cache(lambda walk: NOISELESS[backend](walk, settings))
    applies_signs = NOISELESS[backend].holds_statevector and not settings.aer_options
    simulated = _without_oracle_ancillas(encoding) if applies_signs else encoding
    if simulated is not encoding:
        notes.append(SIGNS_APPLIED)
    walk = walk_within_limit(
        simulated,
        lambda walk: simulate(walk).gates,
        settings.max_gates,
        settings.ancillas or 0,
        share_ladder,
    )
    simulation = simulate(walk)
    if simulation.table_runs:
        notes.append(TABLES_APPLIED)
    if walk.uses_fourier_basis(steps):
        notes.append(FOURIER_BASIS)
    work = f"{counted(steps, 'step')} on {counted(walk.num_qubits, 'qubit')}"
    if settings.warn_if_long:
        warn_if_long(simulation.seconds, work, lambda: _quicker(simulation, encoding, settings))
    readout = simulation.run(progress)
    if settings.shots and settings.curve:
        notes.append(MethodNote("The curve is read from the state that the shots were drawn from."))
    common: dict[str, Any] = {
        "encoding": encoding,
        "steps": steps,
        "qubits": walk.num_qubits,
        "paired": walk.is_paired,
        "backend": backend,
        "simulator": readout.simulator,
        "truncation_error": readout.truncation_error,
        "curve": readout.curve,
        "tolerance": max(simulation.tolerance, evolution.rounding),
        "notes": notes,
        "bit_counts": without_ancillas(encoding, readout.counts),
        "seed": settings.seed if settings.shots else None,
        "build_circuit": partial(_measured_circuit, encoding, settings, share_ladder),
    }
    if settings.detect_errors:
        common["detection"] = _noiseless_detection(walk, readout, backend, settings)
        if not (walk.ancilla_qubits or settings.ancillas):
            notes.append(f"No error can be detected without ancillas. {ALLOW_ANCILLAS}")
    if settings.every_vertex:
        common["get_history"] = partial(list, simulation.history)
    elif settings.curve:
        common["get_history"] = partial(_history, simulated, backend, settings)
    if is_exact(backend, settings.shots or None):
        get_state = partial(_final_state, simulated, settings, share_ladder)
        kind = "sliced" if evolution.is_sliced else "exact"
        return ExactResult(kind=kind, marginals=readout.marginals, get_state=get_state, **common)
    return SampledResult(kind="shots", share_ladder=share_ladder, **common)


def _measured_circuit(encoding: Encoding, settings: Settings, share_ladder: bool) -> QuantumCircuit:
    walk = Walk.encoded(encoding, settings.ancillas or 0, share_ladder)
    return walk.circuit(settings.steps or 0, detect_errors=settings.detect_errors)


def _noiseless_detection(
    walk: Walk, readout: Readout, backend: str, settings: Settings
) -> Detection | None:
    """Report on the ancillas of the final state. One that is not in 0 makes a mismatch."""
    about = walk.encoding, settings.steps or 0, len(walk.ancilla_qubits)
    clear = min(1.0, readout.ancillas_clear)
    if is_exact(backend, settings.shots or None):
        return exact_detection(*about, clear, readout.marginals)
    return detection_in_shots(*about, readout.counts)


def _final_state(encoding: Encoding, settings: Settings, share_ladder: bool) -> np.ndarray:
    """Run the circuit again on Aer, with the last oracle and the phase that a measurement hides."""
    walk = Walk.encoded(encoding, settings.ancillas or 0, share_ladder)
    state = AerSimulation(walk, Settings(steps=settings.steps)).final_state()
    return encoding.embedding.T @ state[: 2**encoding.num_qubits]


def _history(encoding: Encoding, backend: str, settings: Settings) -> History:
    """Run a curve again for every vertex, which can take far more memory than the run itself."""
    _check_history_fits(encoding, settings.steps or 0)
    walk = Walk.encoded(encoding, settings.ancillas or 0, share_ladder=False)
    simulation = NOISELESS[backend](walk, replace(settings, shots=0, every_vertex=True))
    simulation.run(silent)
    return simulation.history


def _check_history_fits(encoding: Encoding, steps: int) -> None:
    needed = _BYTES_PER_KEPT_PROBABILITY * (steps + 1) * sum(encoding.search.sizes)
    limits.check_memory("curve", "every vertex at every step", needed, "take fewer steps")


def _without_oracle_ancillas(encoding: Encoding) -> Encoding:
    """Put an oracle's known signs in place of its gates, if its ancillas would make a run slow."""
    ancillas = oracle_ancilla_qubits(encoding)
    if not ancillas or ancillas.stop <= _WIDEST_WITH_ORACLE_ANCILLAS:
        return encoding
    marks = [KnownSigns(m) if m.is_oracle else m for m in encoding.search.marks]
    return type(encoding)(encoding.search.with_marks(marks))


def _quicker(simulation: Simulation, encoding: Encoding, settings: Settings) -> str:
    """List the ways in which a long run could be made shorter."""
    ways = simulation.quicker_ways()
    if encoding.barely_entangled and simulation.walk.encoding is encoding:
        seconds = MpsSimulation(simulation.walk, settings).seconds
        if seconds < simulation.seconds / 2:
            ways.append(f"use the backend mps (roughly {duration(seconds)})")
    if simulation.walk.num_qubits > encoding.num_qubits and settings.ancillas:
        ways.append("allow fewer ancillas")
    if encoding.names_vertices:
        ways.append(encoding.leaner)
    return "; ".join([*ways, "or get the numbers from the backend reference"]).removeprefix("or ")


def resolve_backend(backend: str | BackendV2 | NoiseModel) -> str | NoisyBackend:
    """Return one of ``NOISELESS``, a device or a noise model."""
    if isinstance(backend, BackendV2 | NoiseModel):
        return backend
    if not isinstance(backend, str):
        kind = type(backend).__name__
        raise TypeError(f"backend: must be a name, a BackendV2 or a NoiseModel, not {kind}")
    name = backend.strip().lower()
    if name in NOISELESS:
        return name
    if is_reference(name):
        raise InputError("backend", "this needs a simulator, and the reference runs no circuit")
    if name.startswith("fake"):
        return fake_device(name)
    if (parts := name.partition(":"))[0].strip() in ("depolarizing", "depolarising"):
        return Depolarizing.from_text(parts[2])
    if parts[1] and parts[0].strip() in ("ibm", "braket"):
        raise InputError("backend", f"{backend!r} is a provider's; use lackwalk submit for it")
    raise InputError(
        "backend",
        f"must be {', '.join(NOISELESS)}, reference, depolarizing:P or a fake device, "
        f"not {backend!r}; for other noise, pass one of Aer's NoiseModels in Python",
    )
