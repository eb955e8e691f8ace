"""The points of a sweep as real circuit runs."""

from __future__ import annotations

import json
from collections.abc import Generator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.errors import MismatchError
from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.display import circuit_label
from lackwalk.plumbing.progress import silent
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.tunable import Tunable
from lackwalk.reference import best_peak, first_peak
from lackwalk.study import executors
from lackwalk.study.sweep_file import Point

if TYPE_CHECKING:
    from lackwalk.backends.settings import Settings


@dataclass(frozen=True)
class CircuitRuns:
    """One circuit run for each point. Qiskit loads only here, so other sweeps start quickly.

    Attributes:
        kind: ``exact``, ``noiseless`` or ``noise model``.
        state_bytes: Roughly the memory that the state of one run takes.
        first_peaks: Whether each run stops at the first peak, and not at the best one.
    """

    search: Tunable
    backend: Any
    encoding: str
    settings: Settings
    seed: int | None
    kind: str
    state_bytes: int
    first_peaks: bool = False

    @classmethod
    def checked(
        cls,
        search: Tunable,
        axes: Sequence[Sequence[float]],
        backend: Any,
        encoding: str,
        **options: Any,
    ) -> CircuitRuns:
        """Check the backend and the ``options``, which are those of ``Settings``."""
        from qiskit_aer.noise import NoiseModel

        from lackwalk.backends.devices.depolarizing import Depolarizing, narrow_walk
        from lackwalk.backends.run import NOISELESS, check_runnable, is_exact, resolve_backend
        from lackwalk.backends.settings import Settings
        from lackwalk.circuits.choosing import encode

        if not isinstance(backend, str | NoiseModel):
            raise TypeError(
                f"backend: a sweep takes a name or a NoiseModel, not a {type(backend).__name__}"
            )
        resolved, settings = resolve_backend(backend), Settings.checked(**options)
        encoded = encode(search.with_axes(*map(max, axes)), encoding)
        check_runnable(encoded, resolved, {})
        seed = None if options["seed"] is None else inputs.seed(options["seed"])
        kind, state_bytes = "noise model", 64 * 2**encoded.num_qubits
        if isinstance(resolved, str):
            kind = "exact" if NOISELESS[resolved].samples == "never" else "noiseless"
            if not NOISELESS[resolved].holds_statevector:
                state_bytes = 0
        elif isinstance(resolved, Depolarizing) and narrow_walk(encoded, settings):
            kind = "noise model; exact"
        if is_exact(resolved, options["shots"]) or kind.endswith("exact"):
            settings, seed = replace(settings, shots=0), None
        backend = backend.strip().lower() if isinstance(backend, str) else backend
        return cls(search, backend, encoded.name, settings, seed, kind, state_bytes)

    @property
    def identity(self) -> list[object]:
        """All that the numbers depend on."""
        shots = self.settings.shots or None
        backend = self.backend if isinstance(self.backend, str) else _errors_of(self.backend)
        return [backend, self.encoding, self.settings.ancillas, shots, self.seed]

    @property
    def source(self) -> str:
        shots = f"; {self.settings.shots} shots" if self.settings.shots else ""
        name = self.backend if isinstance(self.backend, str) else "NoiseModel"
        return circuit_label(self.encoding, f"{name} ({self.kind}{shots})")

    def batches(
        self, missing: dict[tuple[float, ...], int], executor: Executor | str | None
    ) -> Generator[list[Point], None, None]:
        if not missing:
            return
        with self._open(executor, len(missing)) as pool:
            for point in executors.as_finished(pool, self.run_point, missing.items()):
                yield [point]

    def run_point(self, weights: tuple[float, ...], index: int) -> Point:
        from lackwalk.backends.run import resolve_backend, run_encoded
        from lackwalk.circuits.choosing import encode

        search = self.search.with_axes(*weights)
        seed = int(np.random.SeedSequence(self.seed, spawn_key=[index]).generate_state(1)[0])
        peak = (first_peak if self.first_peaks else best_peak)(search)
        settings = replace(self.settings, seed=seed, peak=peak)
        if isinstance(search, ContinuousProblem):  # Noise must not cut its time short.
            settings = replace(settings, steps=search.slices)
        encoding = encode(search, self.encoding)
        result = run_encoded(encoding, resolve_backend(self.backend), settings, silent)
        if result.agrees is False:
            raise MismatchError(f"at the weights {weights}, {result.mismatch}")
        time = search.time if isinstance(search, ContinuousProblem) else None
        return Point(weights, result.steps, result.success_probability, time)

    def _open(
        self, executor: Executor | str | None, points: int
    ) -> AbstractContextManager[Executor]:
        if isinstance(executor, str):
            return executors.dask_cluster(executor)
        if executor is not None:
            return nullcontext(executor)
        fitting = limits.available_memory() // (2**29 + self.state_bytes)
        return executors.local_processes(max(1, min(limits.available_cores(), points, fitting)))


def _errors_of(model: Any) -> list[str]:
    """Describe a noise model in a way that is the same in every process, unlike its errors' ids."""
    errors = [
        {key: value for key, value in error.items() if key != "id"}
        for error in model.to_dict()["errors"]
    ]
    return [
        *sorted(model.basis_gates),
        *(json.dumps(error, sort_keys=True, default=_entries) for error in errors),
    ]


def _entries(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else repr(value)
