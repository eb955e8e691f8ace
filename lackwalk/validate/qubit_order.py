"""Finds out whether a wrong circuit only has its qubits in another order."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from lackwalk.backends.simulators.aer import evolve_each, zero_state
from lackwalk.backends.simulators.lowering import Lowered
from lackwalk.encodings import Encoding
from lackwalk.validate.models import Model
from lackwalk.validate.trial import FROM_ZERO, Trial


def other_order(
    gates: Lowered,
    encoding: Encoding,
    model: Model,
    trial: Trial,
    block: str,
    sizes_only: bool,
    tolerance: float,
) -> str:
    """Return a sentence, after a space, on an order under which the gates pass, if there is one.

    One random superposition of the trial's states shows an error in any of them.
    """
    width = gates.num_qubits
    mixture = np.random.default_rng(0).normal(size=len(trial.expected))
    mixture /= np.linalg.norm(mixture)
    given = zero_state(width) if block in FROM_ZERO else model.embed(mixture @ trial.basis, width)
    wanted = mixture @ trial.expected
    orders = dict(_orders(encoding))
    results = evolve_each(gates, (_reordered(given, order) for order in orders))
    for (order, words), got in zip(orders.items(), results, strict=True):
        expected = _reordered(wanted, order)
        got, expected = (abs(got), abs(expected)) if sizes_only else (got, expected)
        if np.linalg.norm(got - np.vdot(expected, got) * expected) <= tolerance:
            right = ", ".join(encoding.registers)
            return (
                f" It would be right if, from qubit 0 up, the registers were {words}. Here they "
                f"are {right}, each with its lowest bit first."
            )
    return ""


def _orders(encoding: Encoding) -> Iterator[tuple[tuple[int, ...], str]]:
    """Yield each order of the registers, either way round, with the qubit that each wire holds."""
    for way, names in product((-1, 1), permutations(encoding.registers)):
        order = tuple(qubit for name in names for qubit in encoding.registers[name][::way])
        if order != tuple(range(len(order))):
            yield order, ", ".join(names) + (", each with its highest bit first" if way < 0 else "")


def _reordered(state: np.ndarray, order: tuple[int, ...]) -> np.ndarray:
    """Move qubit ``order[w]`` to wire w. Ancillas stay where they are."""
    width = len(state).bit_length() - 1
    held = [*order, *range(len(order), width)]
    return state.reshape([2] * width).transpose([width - 1 - q for q in held[::-1]]).ravel()
