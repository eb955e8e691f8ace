"""Runs a walk's gates on a matrix product state, with quimb.

Such a state has one small tensor for each qubit. Its size goes by the *bond dimension*
between neighbours, not by 2**qubits. A bipartite search keeps that near 5, because all unmarked
vertices of a set evolve alike.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from lackwalk.backends.request import Request
from lackwalk.backends.simulators.backend import Simulator
from lackwalk.backends.simulators.base import End, Simulation
from lackwalk.backends.simulators.mps_marginal import MpsMarginal
from lackwalk.backends.simulators.mps_operators import (
    MatrixProductOperator,
    matrix_product_operators,
)
from lackwalk.circuits.gates.elementary import elementary_gates
from lackwalk.circuits.gates.ops import once_for_each
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.extras import require
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress

CUTOFF = 1e-13  # Singular values below this share of the largest are rounding noise.
MAX_BOND = 256
_SECONDS_PER_SITE = 5e-4


class MpsSimulation(Simulation):
    """The order of the qubits is ``index_x``, ``side``, ``loop``, any ancillas, and ``index_y``."""

    method, holds_statevector = "matrix product state on quimb", False

    def __init__(self, walk: Walk, request: Request, is_sampled: bool = False) -> None:
        super().__init__(walk, request, is_sampled)
        first, last = (walk.encoding.indices[end].qubits for end in (0, -1))
        middle = [qubit for qubit in range(walk.num_qubits) if qubit not in (*first, *last)]
        order = list(dict.fromkeys([*first, *middle, *last]))
        self._site = [order.index(qubit) for qubit in range(walk.num_qubits)]
        self._lowered = once_for_each(elementary_gates)
        self._operators = once_for_each(
            lambda gate: matrix_product_operators(self._lowered(gate)[0], self._site)
        )

    @property
    def gates(self) -> int:
        return self.sequence.total(lambda gate: len(self._lowered(gate)[0]))

    @property
    def seconds(self) -> float:
        sites = self.sequence.total(
            lambda gate: sum(max(each) + 1 - min(each) for each in self._operators(gate))
        )
        return sites * _SECONDS_PER_SITE

    def run(self, progress: Progress) -> End:
        encoding, state = self.walk.encoding, _MatrixProductState(self.walk.num_qubits)
        for t, gate in enumerate(self.sequence):
            for operator in self._operators(gate):
                state.apply(operator)
            self.record(lambda: self._marginals(state))
            progress(t, self.steps)
        in_zero = {self._site[qubit]: 0 for qubit in self.measured_ancillas}
        clear = min(1.0, MpsMarginal(state.arrays(), in_zero, []).total()) if in_zero else 1.0
        kept = self._contracted(state) if self.keeps_state else None
        return End(encoding.distribution(self._marginals(state)), clear, kept, None, state.error)

    def _contracted(self, state: _MatrixProductState) -> np.ndarray:
        """Return the amplitudes of the encoding's qubits, with any ancillas in 0."""
        own = self._site[: self.walk.encoding.num_qubits]
        amplitudes = np.ones((1, 1))
        for site, tensor in enumerate(state.arrays()):
            values = tensor if site in own else tensor[:, :1]
            amplitudes = np.tensordot(amplitudes, values, 1).reshape(-1, tensor.shape[2])
        by_qubit = amplitudes.reshape([2] * len(own)).transpose(np.argsort(np.argsort(own))[::-1])
        phase = self.sequence.total(lambda gate: self._lowered(gate)[1])
        return np.exp(1j * phase) * by_qubit.ravel()

    def _marginals(self, state: _MatrixProductState) -> list[MpsMarginal]:
        encoding, tensors = self.walk.encoding, state.arrays()
        return [
            MpsMarginal(
                tensors,
                {self._site[qubit]: side for qubit in encoding.selector},
                [self._site[qubit] for qubit in index.qubits],
            )
            for side, index in enumerate(encoding.indices)
        ]


class MatrixProductStates(Simulator):
    name, most_qubits = "mps", None

    def check(self, request: Request) -> None:
        super().check(request)
        load_quimb()

    def simulation(self, request: Request) -> type[Simulation]:
        return MpsSimulation


def load_quimb() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter(
            "ignore"
        )  # It asks for optimisers that a matrix product state has no use for.
        return require("quimb.tensor", "mps")


class _MatrixProductState:
    """The state. All tensors but the ``centre`` are isometries, which makes a cut there optimal.

    ``error`` adds up the norms of all that was cut off.
    """

    def __init__(self, qubits: int) -> None:
        self._quimb = load_quimb()
        self._axes = [(f"bond{at}", f"qubit{at}", f"bond{at + 1}") for at in range(qubits)]
        self._tensors = [self._quimb.Tensor([[[1.0], [0.0]]], axes) for axes in self._axes]
        self._centre, self.error = 0, 0.0

    def arrays(self) -> list[np.ndarray]:
        """Return the normalised state, with the axes (left bond, qubit, right bond)."""
        arrays = [self._array(site) for site in range(len(self._tensors))]
        arrays[self._centre] = arrays[self._centre] / np.linalg.norm(arrays[self._centre])
        return arrays

    def apply(self, operator: MatrixProductOperator) -> None:
        first, last = min(operator), max(operator)
        self._move_centre(min(max(self._centre, first), last))
        for site, factor in operator.items():
            product = np.einsum("aoib,lir->alobr", factor, self._array(site))
            data = product.reshape(product.shape[0] * product.shape[1], 2, -1)
            self._tensors[site] = self._quimb.Tensor(data, self._axes[site])
        self._centre = first
        self._move_centre(last)
        for site in range(last, first, -1):
            self._cut(site)
        self._centre = first

    def _array(self, site: int) -> np.ndarray:
        return self._tensors[site].transpose(*self._axes[site]).data

    def _move_centre(self, site: int) -> None:
        way = 1 if site > self._centre else -1
        for here in range(self._centre, site, way):
            self._quimb.tensor_canonize_bond(self._tensors[here], self._tensors[here + way])
        self._centre = site

    def _cut(self, site: int) -> None:
        """Shorten the bond on the left of a site, and move the centre across it."""
        cut = {"error": 0.0}
        self._quimb.tensor_compress_bond(
            self._tensors[site - 1],
            self._tensors[site],
            reduced="right",
            absorb="left",
            compress_opts={"cutoff": CUTOFF, "cutoff_mode": "rel", "info": cut},
        )
        self.error += float(cut["error"])
        if self._tensors[site].ind_size(self._axes[site][0]) > MAX_BOND:
            raise InputError(
                "backend",
                f"this walk is too entangled for mps: a bond passed {MAX_BOND}; use statevector",
            )
