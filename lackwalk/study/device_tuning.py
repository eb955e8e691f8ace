"""The best weights under a device's noise, chosen together with the step count.

Noise grows with every step, so the weight with the highest ideal peak is seldom the best: one
that rises sooner can do better. A weight of 0 also saves gates.
"""

from __future__ import annotations

from collections.abc import Collection
from itertools import product
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from lackwalk import reference
from lackwalk.defaults.evolution import Evolution
from lackwalk.problems.coined import CoinedProblem
from lackwalk.study.planning import plan

if TYPE_CHECKING:
    from qiskit.providers import BackendV2
    from qiskit_aer.noise import NoiseModel

P = TypeVar("P", bound=CoinedProblem)


def tune_for_backend(
    search: P,
    backend: str | BackendV2 | NoiseModel,
    steps: int | None = None,
    *,
    hold: Collection[str] = (),
    encoding: str = "auto",
    ancillas: int | None = None,
) -> P:
    """Find the loop weights that should succeed most often under a backend's noise.

    Where the backend has no error rates, those are the weights of ``plan(tune="probability")``.

    Args:
        search: The problem.
        backend: As for :func:`~lackwalk.run` or :func:`~lackwalk.backends.prepare_job`.
        steps: The step count. By default it is chosen together with the weights.
        hold: As for :func:`~lackwalk.plan`.
        encoding: As for :func:`~lackwalk.run`.
        ancillas: As for :func:`~lackwalk.run`.

    Returns:
        The search with those weights.

    Raises:
        ValueError: If the backend is unknown or too small, or the walk has no weight to tune.

    Example:
        >>> search = Search(8, 8, marked_x=[2])
        >>> tune_for_backend(search, "depolarizing:0.01").l1 > search.l1
        True
    """
    from lackwalk.backends.cloud.jobs import PROVIDERS
    from lackwalk.backends.cloud.submission import device_target
    from lackwalk.backends.devices.compiling import Chip, compile_request
    from lackwalk.backends.devices.feasibility import Feasibility
    from lackwalk.backends.devices.targets import has_error_rates, healthy
    from lackwalk.backends.registry import backend_for
    from lackwalk.backends.request import Request
    from lackwalk.circuits.choosing import encode

    ideal = cast(P, plan(search, tune="probability", hold=hold).search)
    if isinstance(backend, str) and backend.strip().lower().partition(":")[0] in PROVIDERS:
        chip = Chip(device_target(backend, encode(ideal, encoding).num_qubits))
        if not has_error_rates(chip.target):
            return ideal
    elif isinstance(chosen := backend_for(backend), Chip):
        chip = chosen
    else:
        return ideal
    target = healthy(chip.target)

    def request(candidate: P) -> Request:
        return Request.of(candidate, chip, steps, encoding=encoding, ancillas=ancillas)

    # One trial circuit serves all the candidates that have loops in the same sets.
    feasibilities: dict[tuple[bool, ...], Feasibility] = {}

    def forecast(candidate: P) -> float:
        if _which_loops(candidate) not in feasibilities:
            feasibilities[_which_loops(candidate)] = Feasibility(request(candidate), target)
        last = Evolution.of(candidate, steps).steps
        curve = feasibilities[_which_loops(candidate)].forecast(
            reference.success_curve(candidate, last)
        )
        return float(curve.max() if steps is None else curve[-1])

    ranked = sorted([ideal, *_candidates(search, ideal, hold)], key=forecast, reverse=True)
    best = ranked[0]
    # The best of those with loops where the user has them. A forecast compares these most fairly.
    alike = next((each for each in ranked if _which_loops(each) == _which_loops(search)), best)
    if any(feasibilities[_which_loops(each)].is_too_deep for each in (best, alike)):
        return best
    # A forecast is rough, so the finished circuits decide, that of the given weights among them.
    return max(
        dict.fromkeys([search, alike, best]),
        key=lambda each: compile_request(request(each), target).predicted_success,
    )


def _which_loops(search: CoinedProblem) -> tuple[bool, ...]:
    """Return which weights are above 0. The gates depend on that, and hardly on their values."""
    return tuple(map(bool, search.axes.values()))


def _candidates(search: P, ideal: P, hold: Collection[str]) -> list[P]:
    """Return each free weight at 0, and from a tenth to ten times its default value."""
    held = [hold] if isinstance(hold, str) else list(hold)
    axes = []
    for name, weight in search.axes.items():
        default = weight or ideal.axes[name]
        spread = [float(f"{default * factor:.3g}") for factor in np.geomspace(0.1, 10, 25)]
        axes.append([weight] if name in held else sorted({0.0, *spread}))
    return [search.with_axes(*values) for values in product(*axes)]
