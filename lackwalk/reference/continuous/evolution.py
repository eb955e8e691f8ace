"""The true evolution under H = -gamma M - P, and the product of second-order slices."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial, reduce
from itertools import islice

import numpy as np

from lackwalk.plumbing import limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import warn_if_long
from lackwalk.reference.continuous.space import Space

# A sparse evolution takes a few products with the matrix for each radian.
_MOST_SPARSE_RADIANS = 200_000
_SECONDS_PER_RADIAN, _SECONDS_PER_ENTRY, _SECONDS_PER_SLICE = 1e-4, 2e-8, 1e-3
_MOST_AMPLITUDES_AT_ONCE = 2**22


class ExactEvolution:
    """With ``has_marks=False`` it leaves out P, and is the hop alone."""

    def __init__(self, space: Space, gamma: float, has_marks: bool = True) -> None:
        from scipy import sparse  # Planning must start quickly, and seldom comes here.

        self.space, self.gamma = space, gamma
        marks = space.is_marked.astype(float) if has_marks else np.zeros(len(space.start))
        projector = np.diag(marks) if space.is_dense else sparse.diags_array(marks, format="csr")
        self.hamiltonian = -gamma * space.matrix - projector

    def propagator(self, time: float) -> Callable[[np.ndarray], np.ndarray]:
        """Return the function that applies exp(-i H time) to a state."""
        from scipy.sparse.linalg import expm_multiply

        if self.space.is_dense:
            return self._matrix(time).__matmul__
        self._check_work(time)
        exponent = -1j * time * self.hamiltonian
        return lambda state: expm_multiply(exponent, state)

    def state(self, time: float) -> np.ndarray:
        return self.propagator(time)(self.space.start)

    def success_curve(self, first: float, last: float, points: int) -> np.ndarray:
        """Return the probability of the marks at evenly spaced times, both ends included."""
        from scipy.sparse.linalg import expm_multiply

        space, times = self.space, np.linspace(first, last, points)
        if space.is_dense:
            energies, vectors = self._eigensystem
            turned = np.exp(-1j * np.outer(times, energies)) * (vectors.conj().T @ space.start)
            return (abs(turned @ vectors[space.is_marked].T) ** 2).sum(axis=1)
        self._check_work(last)
        state = self.state(first)
        curve, gap = [space.success(state)], (last - first) / max(1, points - 1)
        while count := min(points - len(curve), 1 + _MOST_AMPLITUDES_AT_ONCE // len(state)):
            states = expm_multiply(-1j * self.hamiltonian, state, 0, count * gap, count + 1)
            state = states[-1]
            curve.extend(space.success(states[1:]))
        return np.array(curve)

    def sliced_states(self, step_time: float) -> Iterator[np.ndarray]:
        """Yield the state after 0, 1, 2, ... slices: half a phase on the marks, a hop, and half."""
        hop, half = self.sliced_hop(step_time), self.half_phases(step_time)
        state = self.space.start
        while True:
            yield state
            state = half * hop(half * state)

    def sliced_hop(self, step_time: float) -> Callable[[np.ndarray], np.ndarray]:
        """Return the function that applies one slice's hop to a state."""
        from scipy import sparse

        if not self.space.terms:
            return self.hop.propagator(step_time)
        # A term's square is diagonal, so its exponential has a closed form.
        angle, factors = self.gamma * step_time / 2, []
        for term in self.space.terms:
            turns = angle * abs(term).sum(axis=1)
            odd = sparse.diags_array(1j * angle * np.sinc(turns / np.pi)) @ term
            factors.append(sparse.csr_array(sparse.diags_array(np.cos(turns)) + odd))
        return partial(reduce, lambda state, factor: factor @ state, factors + factors[::-1])

    def sliced_state(self, step_time: float, slices: int) -> np.ndarray:
        if self.space.terms:
            limits.check_reference_work(slices, 4000 * len(self.space.terms))
            return next(islice(self.sliced_states(step_time), slices, None))
        if self.space.is_dense:
            half = self.half_phases(step_time)
            step = half[:, None] * self.hop._matrix(step_time) * half
            return np.linalg.matrix_power(step, slices) @ self.space.start
        seconds = slices * (_SECONDS_PER_SLICE + 4 * self.hamiltonian.nnz * _SECONDS_PER_ENTRY)
        # Starting a product with the exponential takes as long as this many amplitudes would.
        limits.check_reference_work(slices, 16 * self.hamiltonian.nnz + 200_000)
        warn_if_long(seconds, f"the reference for {slices:,} slices", lambda: "take fewer steps")
        return next(islice(self.sliced_states(step_time), slices, None))

    def half_phases(self, step_time: float) -> np.ndarray:
        return np.exp(0.5j * step_time * self.space.is_marked)

    @cached_property
    def hop(self) -> ExactEvolution:
        return ExactEvolution(self.space, self.gamma, has_marks=False)

    def _matrix(self, time: float) -> np.ndarray:
        energies, vectors = self._eigensystem
        return (vectors * np.exp(-1j * time * energies)) @ vectors.conj().T

    @cached_property
    def _eigensystem(self) -> tuple[np.ndarray, np.ndarray]:
        from scipy.linalg import eigh

        return eigh(self.hamiltonian)

    def _check_work(self, time: float) -> None:
        radians = time * abs(self.hamiltonian).sum(axis=1).max()
        if radians > _MOST_SPARSE_RADIANS:
            raise InputError(
                "time",
                f"on this graph the reference follows up to {_MOST_SPARSE_RADIANS:,} radians of "
                f"phase, and this takes {radians:.3g}; take a shorter time or a lower gamma",
            )
        seconds = radians * (_SECONDS_PER_RADIAN + self.hamiltonian.nnz * _SECONDS_PER_ENTRY)
        warn_if_long(seconds, "the reference's evolution", lambda: "take a shorter time")


def total_variation(one: np.ndarray, other: np.ndarray) -> float:
    """Return the distance between the distributions of two states."""
    return float(abs(abs(one) ** 2 - abs(other) ** 2).sum() / 2)
