"""Reads a register's probabilities from a matrix product state, without listing them all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from lackwalk.problems.distribution import Marginal

_BATCH_ENTRIES = 2**21
_BEAM = 1024


class MpsMarginal(Marginal):
    """A value is read bit by bit from tensor to tensor, so values with the same start share the
    work.

    Args:
        tensors: The state, with the axes (left bond, qubit, right bond).
        fixed: The value of each site that says in which set the walker is.
        register: The register's sites, lowest bit first.
    """

    def __init__(
        self, tensors: Sequence[np.ndarray], fixed: Mapping[int, int], register: Sequence[int]
    ) -> None:
        self._tensors = [
            tensor[:, [fixed[site]]] if site in fixed else tensor
            for site, tensor in enumerate(tensors)
        ]
        self._bit = {site: bit for bit, site in enumerate(register)}
        # For each bond, all that lies to its right, summed over its qubits.
        self._rest = [np.ones((1, 1))]
        for tensor in reversed(self._tensors):
            half = tensor @ self._rest[0]
            self._rest.insert(0, np.tensordot(half, tensor.conj(), axes=([1, 2], [1, 2])))
        self._batch = max(1, _BATCH_ENTRIES // max(len(rest) for rest in self._rest) ** 2)

    def total(self) -> float:
        return float(self._rest[0].real.item())

    def at(self, values: np.ndarray) -> np.ndarray:
        distinct, places = np.unique(values, return_inverse=True)
        found = [self._exactly(some) for some in self._batches(distinct)]
        return np.concatenate([[], *found])[places]

    def likeliest(self, count: int) -> np.ndarray:
        """Find the likeliest values by beam search, which finds any mark that stands out."""
        beam = max(count, min(_BEAM, self._batch))
        values, weights = self._descend(lambda _, weights, __: np.argsort(-weights)[:beam])
        return values[np.argsort(-weights)[:count]]

    def sample(self, shots: int, random: np.random.Generator) -> Counter[int]:
        counts: Counter[int] = Counter()
        at_once = shots if 2 ** len(self._bit) <= self._batch else self._batch
        for done in range(0, shots, at_once):
            counts.update(self._sample(min(at_once, shots - done), random))
        return counts

    def _batches(self, values: np.ndarray) -> list[np.ndarray]:
        return [values[at : at + self._batch] for at in range(0, len(values), self._batch)]

    def _exactly(self, wanted: np.ndarray) -> np.ndarray:
        values, weights = self._descend(
            lambda values, _, read: np.flatnonzero(np.isin(values, wanted & read))
        )
        return weights[np.argsort(values)]

    def _sample(self, shots: int, random: np.random.Generator) -> dict[int, int]:
        shares = np.array([shots])

        def split(values: np.ndarray, weights: np.ndarray, read: int) -> np.ndarray:
            nonlocal shares
            zero, one = weights.reshape(2, -1)
            ones = random.binomial(shares, one / (zero + one))
            both = np.concatenate([shares - ones, ones])
            shares = both[both > 0]
            return np.flatnonzero(both)

        values, _ = self._descend(split)
        return dict(zip(values.tolist(), shares.tolist(), strict=True))

    def _descend(
        self, keep: Callable[[np.ndarray, np.ndarray, int], np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Extend each beginning by 0 and by 1 at every site of the register.

        ``keep`` picks among them, given their values, their probabilities and the bits read.
        """
        values, weights, read = np.zeros(1, int), np.array([self.total()]), 0
        left = np.ones((1, 1, 1))
        for site in range(max(self._bit, default=-1) + 1):
            tensor = self._tensors[site].swapaxes(0, 1)
            branches = [matrix.T @ left @ matrix.conj() for matrix in tensor]
            if site not in self._bit:
                left = np.sum(branches, axis=0)
                continue
            left, read = np.concatenate(branches), read | 1 << self._bit[site]
            values = np.concatenate([values, values | 1 << self._bit[site]])
            weights = np.tensordot(left, self._rest[site + 1]).real.clip(0)
            kept = keep(values, weights, read)
            left, values, weights = left[kept], values[kept], weights[kept]
        return values, weights
