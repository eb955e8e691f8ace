"""Fits the four factors of the predicted success to noisy simulations of IBM's fake devices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from benchmarks.gate_counts import Tables
from lackwalk import GraphSearch, Search, Walk
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.error_budget import FITTED, Factors, noisy_success
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.sampling import Sampler
from lackwalk.backends.devices.targets import healthy
from lackwalk.circuits.gates.ladder import LadderShape
from lackwalk.encodings import encode
from lackwalk.reference import success_probability
from lackwalk.results.readout import Readout

DEVICES = ("fake_boston", "fake_marrakesh", "fake_miami", "fake_torino")
SEARCHES = [
    (Search(4, 4, [3]), 4),
    (Search(8, 8, [7]), 5),
    (Search(16, 16, [15]), 5),
    (Search(16, 16, [15]), 7),
    (Search(4, 4, [1], [2]), 2),
    (Search(8, 8, [1], [2]), 3),
    (GraphSearch("hypercube:4", [15]), 6),
    (GraphSearch("torus:4x4", [15]), 4),
    (GraphSearch("complete:8", [6]), 3),
]
LADDERS = [(0, None), (1, None), (64, LadderShape(spaced=False, forked=False))]
SHOTS = 4000


class Run(NamedTuple):
    compiled: Compiled
    success: float


def simulated_runs() -> Iterator[Run]:
    for name in DEVICES:
        target = healthy(fake_device(name).target)
        for (search, steps), (ancillas, shape) in product(SEARCHES, LADDERS):
            walk = Walk.encoded(encode(search), ancillas, shape=shape, few_swaps=True)
            if walk.num_qubits <= 12:
                compiled = Compiled.best_of(walk, steps, target, 2)
                sampler = Sampler(target, None, SHOTS, warn_if_long=False)
                counts = sampler.sample([compiled.circuit], seed=1)
                yield Run(
                    compiled, Readout.of_shots(compiled.program(), counts[0]).distribution.success
                )


def predicted(compiled: Compiled, factors: Factors) -> float:
    """Return the success that other factors would predict. Each part of the budget is linear."""
    walk, (gates, idle_time, readout) = compiled.walk, compiled.error_budget
    error = gates * factors.gates / FITTED.gates + idle_time * factors.idle_time / FITTED.idle_time
    error = error * factors.scale(walk) / FITTED.scale(walk) + readout
    ideal = success_probability(walk.search, compiled.steps)
    return float(noisy_success(ideal, error, walk.encoding.random_bits_success))


def misses(values: Sequence[float], runs: Sequence[Run]) -> np.ndarray:
    return np.array([predicted(run.compiled, Factors(*values)) - run.success for run in runs])


def fit(runs: Sequence[Run]) -> Factors:
    """Return the factors with the least squared error in the success."""
    return Factors(*least_squares(misses, np.ones(4), bounds=(0, 2), args=(runs,)).x)


def tables() -> Tables:
    runs = list(simulated_runs())
    rows: list[Sequence[object]] = [["factors", *Factors._fields, "rms error", "worst error"]]
    for name, factors in (("in use", FITTED), ("fitted now", fit(runs))):
        errors = misses(factors, runs)
        figures = (*factors, np.sqrt(np.mean(errors**2)), abs(errors).max())
        rows.append([name, *(f"{figure:.3f}" for figure in figures)])
    yield f"The prediction beside {len(runs)} noisy simulations of {SHOTS:,} shots", rows
