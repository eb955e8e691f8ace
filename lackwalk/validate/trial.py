"""A small block run on a whole basis, with the reference's answers beside the results."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lackwalk.backends.simulators.aer import evolve_each, zero_state
from lackwalk.backends.simulators.lowering import Lowered
from lackwalk.validate.models import Model

FROM_ZERO = ("start", "search")


class Trial(NamedTuple):
    """The results are qubit states: one for each row of ``basis``, or just one from all 0."""

    basis: np.ndarray
    got: np.ndarray
    expected: np.ndarray


def try_block(gates: Lowered, model: Model, block: str, steps: int = 0) -> Trial:
    """``steps`` is for the block ``search``."""
    width = gates.num_qubits
    basis = np.array([model.basis_state(column) for column in model.representatives()])
    if block in FROM_ZERO:
        given, wanted = [zero_state(width)], [model.start()]
        for done in range(steps):
            wanted = [model.apply("step", wanted[0], done)]
    else:
        given = [model.embed(state, width) for state in basis]
        wanted = [model.apply(block, state) for state in basis]
    got = np.array(list(evolve_each(gates, given)))
    return Trial(basis, got, np.array([model.embed(state, width) for state in wanted]))
