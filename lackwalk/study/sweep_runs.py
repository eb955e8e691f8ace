"""The points of a sweep as real circuit runs."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np

from lackwalk.errors import MismatchError
from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.display import circuit_label
from lackwalk.problems.base import Problem
from lackwalk.study import executors
from lackwalk.study.sweep_file import Point


@dataclass(frozen=True)
class CircuitRuns:
    """One circuit run for each point. Qiskit loads only here, so other sweeps start quickly."""

    search: Problem
    options: dict[str, Any]
    seed: int | None
    qubits: int

    @classmethod
    def checked(
        cls,
        search: Problem,
        axes: Sequence[Sequence[float]],
        backend: str,
        encoding: str,
        ancillas: int | None,
        shots: int | None,
        seed: int | None,
        max_gates: int,
    ) -> CircuitRuns:
        from lackwalk.backends.run import check_runnable, is_exact, resolve_backend
        from lackwalk.encodings import encode

        if not isinstance(backend, str):
            raise TypeError(f"backend: a sweep takes its name, not a {type(backend).__name__}")
        resolved = resolve_backend(backend)
        exact = is_exact(resolved, shots)
        layout = encode(search.with_dials(*map(max, axes)), encoding)
        check_runnable(layout, resolved, {})
        shots = inputs.shots(shots)
        options = {
            "backend": backend.strip().lower(),
            "encoding": layout.name,
            "ancillas": None if ancillas is None else inputs.whole_number("ancillas", ancillas),
            "shots": None if exact else shots,
            "max_gates": inputs.whole_number("max_gates", max_gates, 1),
        }
        seed = None if seed is None else inputs.seed(seed)
        return cls(search, options, None if exact else seed, layout.num_qubits)

    @property
    def identity(self) -> list[object]:
        """All that the numbers depend on."""
        return [
            *(self.options[key] for key in ("backend", "encoding", "ancillas", "shots")),
            self.seed,
        ]

    @property
    def source(self) -> str:
        backend, encoding, shots = (self.options[key] for key in ("backend", "encoding", "shots"))
        kinds = {"statevector": "exact", **dict.fromkeys(("shots", "mps", "qulacs"), "noiseless")}
        kind = kinds.get(backend, "noise model")
        return circuit_label(encoding, f"{backend} ({kind}{f'; {shots} shots' if shots else ''})")

    def batches(
        self, missing: dict[tuple[float, ...], int], executor: Executor | str | None
    ) -> Generator[list[Point], None, None]:
        if not missing:
            return
        with self._open(executor, len(missing)) as pool:
            for point in executors.as_finished(pool, self.run_point, missing.items()):
                yield [point]

    def run_point(self, weights: tuple[float, ...], index: int) -> Point:
        from lackwalk.backends.run import run

        own_seed = np.random.SeedSequence(self.seed, spawn_key=[index]).generate_state(1)[0]
        result = run(self.search.with_dials(*weights), seed=int(own_seed), **self.options)
        if result.agrees is False:
            raise MismatchError(f"at the weights {weights}, {result.mismatch}")
        return Point(weights, result.steps, result.success_probability)

    def _open(
        self, executor: Executor | str | None, points: int
    ) -> AbstractContextManager[Executor]:
        if isinstance(executor, str):
            return executors.dask_cluster(executor)
        if executor is not None:
            return nullcontext(executor)
        state = 0 if self.options["backend"] == "mps" else 64 * 2**self.qubits
        fitting = limits.available_memory() // (2**29 + state)
        return executors.local_processes(max(1, min(limits.available_cores(), points, fitting)))
