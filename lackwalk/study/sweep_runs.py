"""The points of a sweep as real circuit runs."""

from __future__ import annotations

import json
from collections.abc import Generator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.defaults.evolution import Evolution
from lackwalk.errors import MismatchError
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import circuit_label
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.tunable import Tunable
from lackwalk.reference import best_peak, first_peak
from lackwalk.study import executors
from lackwalk.study.sweep_file import Point

if TYPE_CHECKING:
    from lackwalk.backends.request import Request


@dataclass(frozen=True)
class CircuitRuns:
    """One circuit run for each point. Qiskit loads only here, so other sweeps start quickly.

    Attributes:
        request: That of the point with the largest values, which the other points follow.
        kind: ``exact``, ``noiseless`` or ``noise model``.
        state_bytes: Roughly the memory that the state of one run takes.
        first_peaks: Whether each run stops at the first peak, and not at the best one.
    """

    search: Tunable
    backend: Any
    request: Request
    ancillas: int | None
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
        """Check the backend and the ``options``, which are those of :func:`~lackwalk.run`."""
        from qiskit_aer.noise import NoiseModel

        from lackwalk.backends.registry import backend_for
        from lackwalk.backends.request import Request

        if not isinstance(backend, str | NoiseModel):
            raise TypeError(
                f"backend: a sweep takes a name or a NoiseModel, not a {type(backend).__name__}"
            )
        chosen, widest = backend_for(backend), search.with_axes(*map(max, axes))
        request = Request.of(widest, chosen, encoding=encoding, **options)
        seed = None if options["seed"] is None else request.seed
        kind = "exact" if chosen.name == "statevector" else "noiseless"
        kind = "noise model" if chosen.is_noisy else kind
        if not chosen.samples(request):
            request, seed = replace(request, shots=None), None
            kind += "; exact" * chosen.is_noisy
        state_bytes = 64 * 2 ** min(request.encoding.num_qubits, chosen.most_qubits or 0)
        backend = backend.strip().lower() if isinstance(backend, str) else backend
        ancillas = None if options["ancillas"] is None else request.ancillas
        return cls(search, backend, request, ancillas, seed, kind, state_bytes)

    @property
    def identity(self) -> list[object]:
        """All that the numbers depend on."""
        backend = self.backend if isinstance(self.backend, str) else _errors_of(self.backend)
        return [backend, self.request.encoding.name, self.ancillas, self.request.shots, self.seed]

    @property
    def source(self) -> str:
        shots = f"; {self.request.shots} shots" if self.request.shots else ""
        name = self.backend if isinstance(self.backend, str) else "NoiseModel"
        return circuit_label(self.request.encoding.name, f"{name} ({self.kind}{shots})")

    def batches(
        self, missing: dict[tuple[float, ...], int], executor: Executor | str | None
    ) -> Generator[list[Point], None, None]:
        if not missing:
            return
        with self._open(executor, len(missing)) as pool:
            for point in executors.as_finished(pool, self.run_point, missing.items()):
                yield [point]

    def run_point(self, weights: tuple[float, ...], index: int) -> Point:
        from lackwalk.backends.registry import backend_for
        from lackwalk.backends.run import fulfil

        search = self.search.with_axes(*weights)
        seed = int(np.random.SeedSequence(self.seed, spawn_key=[index]).generate_state(1)[0])
        peak = (first_peak if self.first_peaks else best_peak)(search)
        evolution = replace(Evolution.of(search), own_peak=peak)
        layout = type(self.request.encoding)(search)
        request = replace(self.request, evolution=evolution, layout=layout, seed=seed)
        result = fulfil(request, backend_for(self.backend))
        if result.agrees is False:
            raise MismatchError(f"at the weights {weights}, {result.mismatch}")
        time = search.time if isinstance(search, ContinuousProblem) else None
        return Point(weights, result.evolution.steps, result.success_probability, time)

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
