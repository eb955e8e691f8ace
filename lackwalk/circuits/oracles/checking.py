"""Runs an oracle on every input at once, to check it and to find what it marks.

Qubits from ``width`` up are scratch: they start in 0, and must end in 0.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lackwalk.circuits.gates.elementary import Elementary
from lackwalk.circuits.oracles.control import is_classical
from lackwalk.plumbing.inputs import InputError

MAX_ENUMERATED_QUBITS = 20
_WIDEST_STATE = 22
_TOLERANCE = 1e-10


class GlobalPhaseError(InputError):
    """The oracle is right but for its global phase."""


def can_check(gates: Sequence[Elementary], width: int, own_ancillas: int) -> bool:
    narrow = width + own_ancillas <= _WIDEST_STATE or is_classical(gates)
    return width <= MAX_ENUMERATED_QUBITS and narrow


def negated_values(
    gates: Sequence[Elementary], phase: float, width: int, own_ancillas: int
) -> np.ndarray:
    """Return the inputs that come back negated. Anything but a diagonal of +1 and -1 is refused."""
    run = _by_bits if is_classical(gates) else _by_amplitudes
    factors = np.exp(1j * phase) * run(gates, width, own_ancillas)
    if _are_signs(factors):
        return np.flatnonzero(factors.real < 0)
    if abs(abs(factors[0]) - 1) > _TOLERANCE or not _are_signs(relative := factors / factors[0]):
        raise _not_diagonal()
    # Two phases would mend it. Offer the one that leaves the fewer vertices marked.
    unmarked = factors[0] * (1 if relative.real.sum() >= 0 else -1)
    raise GlobalPhaseError(
        "oracle",
        "it is a diagonal of +1 and -1 only up to a global phase, which OpenQASM drops: "
        f"add {-np.angle(unmarked):.15g} to its global_phase (--oracle-phase)",
    )


def negates(
    gates: Sequence[Elementary], phase: float, width: int, own_ancillas: int, value: int
) -> bool:
    """Return whether one input comes back negated. That is one call of the oracle."""
    if is_classical(gates):
        (factor,) = _by_bits(gates, width, own_ancillas, np.array([value]))
    else:
        state = np.eye(1, 2 ** (width + own_ancillas), value, complex)[0]
        for gate in gates:
            gate.apply(state)
        factor = state[value]
    return bool((np.exp(1j * phase) * factor).real < 0)


def _by_bits(
    gates: Sequence[Elementary], width: int, own_ancillas: int, values: np.ndarray | None = None
) -> np.ndarray:
    """Follow each input as plain bits, eight inputs to a byte, so that ancillas cost little."""
    values = np.arange(2**width) if values is None else values

    def unpacked(packed: np.ndarray) -> np.ndarray:
        return np.unpackbits(packed, count=len(values)).view(bool)

    start = [np.packbits((values >> qubit & 1).astype(bool)) for qubit in range(width)]
    nowhere = np.packbits(np.zeros(len(values), bool))
    bits, factors = start + [nowhere] * own_ancillas, np.ones(len(values), complex)
    for gate in gates:
        active = ~nowhere
        for qubit, value in gate.controls:
            active &= bits[qubit] if value else ~bits[qubit]
        target = bits[gate.target]
        if gate.is_flip:
            bits[gate.target] = target ^ active
            continue
        for holding, factor in zip((~target, target), np.diag(gate.matrix), strict=True):
            if factor != 1:
                factors[unpacked(active & holding)] *= factor
    dirty = unpacked(np.bitwise_or.reduce([nowhere, *bits[width:]]))
    if dirty.any():
        raise _not_clean(f" for the input {values[dirty.argmax()]}")
    if any(unpacked(before ^ after).any() for before, after in zip(start, bits, strict=False)):
        raise _not_diagonal()
    return factors


def _by_amplitudes(gates: Sequence[Elementary], width: int, own_ancillas: int) -> np.ndarray:
    """Find the factor on each input by one statevector simulation.

    Only a diagonal takes a state with random phases to itself, factor by factor.
    """
    probe = np.exp(2j * np.pi * np.random.default_rng(0).random(2**width))
    state = np.zeros(2 ** (width + own_ancillas), complex)
    state[: len(probe)] = probe
    for gate in gates:
        gate.apply(state)
    if abs(state[len(probe) :]).max(initial=0) > _TOLERANCE:
        raise _not_clean("")
    return state[: len(probe)] / probe


def _are_signs(factors: np.ndarray) -> bool:
    return bool(np.all(np.minimum(abs(factors - 1), abs(factors + 1)) < _TOLERANCE))


def _not_diagonal() -> InputError:
    return InputError("oracle", "not a diagonal of +1 and -1")


def _not_clean(when: str) -> InputError:
    return InputError("oracle", f"an ancilla does not come back clean (0){when}; uncompute it")
