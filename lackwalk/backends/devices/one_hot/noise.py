"""Noisy shots of a compiled ``one-hot`` circuit, at a cost that grows only with its gates.

The native gates between two barriers are multiplied out, with their noise and without. That gives
one mix, and the Pauli errors that follow it. An error that flips a qubit makes a further 1, or
takes one away. Each 1 is followed as a *walker*, which has an amplitude on each qubit, so a shot
whose second 1 decays comes back. Idle qubits decay and dephase, and readout has its errors.

It leaves out what the gates' noise has besides Pauli errors, and any interference between two
walkers. A shot that would have more than four is never kept.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, partial, reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, SuperOp
from qiskit.transpiler import Target

from lackwalk.backends.devices.noise_model import DeviceNoise, decay, idle_noise
from lackwalk.backends.devices.targets import BARRIER, active_qubits, placed_gates
from lackwalk.plumbing.bits import gather

METHOD = "lackwalk's simulator for one-hot"
LEFT_OUT = (
    "The noisy simulation gives each gate only Pauli errors, and leaves out interference between "
    "the walker and a stray 1."
)
_MOST_WALKERS, _AMPLITUDES_AT_ONCE = 4, 2**22
# The Pauli errors on two qubits. The first qubit's is the last letter.
_PAULIS = [Pauli("".join(letters)) for letters in product("IXYZ", repeat=2)]


_FLIPS = np.array([pauli.x @ [1, 2] for pauli in _PAULIS])


class _Mix(NamedTuple):
    qubits: tuple[int, ...]
    matrix: np.ndarray
    chances: np.ndarray  # Of each of the Pauli errors.


class _Idle(NamedTuple):
    qubit: int
    damping: float
    dephasing: float


class _Flip(NamedTuple):
    qubit: int
    chance: float


def noisy_shots(
    circuit: QuantumCircuit, device: Target, noise: DeviceNoise, shots: int, seed: int
) -> Iterator[Counter[int]]:
    """Yield counts by the value of the bits, a batch of shots at a time."""
    rows = {qubit: row for row, qubit in enumerate(sorted(active_qubits(placed_gates(circuit))))}
    events, random = [*_events(circuit, device, noise, rows)], np.random.default_rng(seed)
    reads = {
        circuit.find_bit(gate.clbits[0]).index: circuit.find_bit(gate.qubits[0]).index
        for gate in circuit.data
        if gate.clbits
    }
    misread = np.array([noise.misread[qubit] for qubit in reads.values()])
    batch = max(1, _AMPLITUDES_AT_ONCE // (_MOST_WALKERS * len(rows)))
    for first in range(0, shots, batch):
        walkers = _Walkers(len(rows), min(batch, shots - first), random)
        for event in events:
            walkers.undergo(event)
        ones = walkers.measured()[:, [rows[qubit] for qubit in reads.values()]]
        bits = np.zeros((len(ones), circuit.num_clbits), bool)
        bits[:, [*reads]] = ones ^ (random.random(ones.shape) < np.where(ones, *misread.T[::-1]))
        strings = np.packbits(bits, axis=1, bitorder="little")
        yield Counter(int.from_bytes(string.tobytes(), "little") for string in strings)


def _events(
    circuit: QuantumCircuit, device: Target, noise: DeviceNoise, rows: dict[int, int]
) -> Iterator[_Mix | _Idle | _Flip]:
    errors = {gate: SuperOp(error).data for gate, error in noise.gates.items()}
    idle_times = idle_noise(circuit, device)
    # For each qubit within a mix: the mix's qubits, and its ideal gates and noisy channels so far.
    within: dict[int, tuple[tuple[int, ...], list[np.ndarray], list[np.ndarray]]] = {}
    alone = defaultdict[int, np.ndarray](partial(np.eye, 4))
    for place, (name, qubits) in enumerate(placed_gates(circuit)):
        is_edge = name in (BARRIER, "measure")
        for qubit in qubits if is_edge else ():
            if qubit in alone:  # The first X gate, on a qubit that was 0.
                yield _Flip(rows[qubit], alone.pop(qubit)[3, 0].real)
        for qubit, idle in idle_times[place]:
            _, flip, decayed = operators = decay(*idle)
            if qubit in within:
                pair, _, channels = within[qubit]
                channels.append(
                    _on_pair(np.sum([*map(_as_channel, operators)], axis=0), (qubit,), pair)
                )
            else:
                yield _Idle(rows[qubit], decayed[0, 1] ** 2, flip[0, 0] ** 2)
        if name == BARRIER and qubits[0] in within:
            (pair, gates, channels), _ = map(within.pop, qubits)
            yield _as_mix(tuple(rows[qubit] for qubit in pair), gates, channels)
        elif name == BARRIER:
            within.update(dict.fromkeys(qubits, (qubits, [np.eye(4)], [np.eye(16)])))
        elif not is_edge:
            gate = circuit.data[place].operation.to_matrix()
            channel = _as_channel(gate)
            channel = errors[name, qubits] @ channel if (name, qubits) in errors else channel
            if qubits[0] in within:
                pair, gates, channels = within[qubits[0]]
                gates.append(_on_pair(gate, qubits, pair))
                channels.append(_on_pair(channel, qubits, pair))
            else:
                alone[qubits[0]] = channel @ alone[qubits[0]]


def _as_channel(operator: np.ndarray) -> np.ndarray:
    return np.einsum("ik,jl->ijkl", operator.conj(), operator).reshape(len(operator) ** 2, -1)


def _on_pair(matrix: np.ndarray, qubits: tuple[int, ...], pair: tuple[int, ...]) -> np.ndarray:
    """Widen a gate, or a channel in the order of Qiskit's ``SuperOp``, to the qubits of a mix."""
    copies = (len(matrix).bit_length() - 1) // len(qubits)
    own, others = _indices(tuple(map(pair.index, qubits)), copies)
    return matrix[own[:, None], own] * others


@cache
def _indices(places: tuple[int, ...], copies: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each wide index's narrow one, and which two wide ones agree on the other bits."""
    wide, bits = np.arange(4**copies), [2 * copy + at for copy in range(copies) for at in places]
    others = wide & ~sum(1 << bit for bit in bits)
    return np.array([gather(index, bits) for index in wide.tolist()]), others[:, None] == others


@cache
def _pauli_channels() -> np.ndarray:
    return np.array([_as_channel(pauli.to_matrix()).conj().ravel() for pauli in _PAULIS])


def _as_mix(rows: tuple[int, ...], gates: list[np.ndarray], channels: list[np.ndarray]) -> _Mix:
    gate, channel = (reduce(np.matmul, factors[::-1]) for factors in (gates, channels))
    error = channel @ _as_channel(gate.conj().T)
    chances = (_pauli_channels() @ error.ravel()).real.clip(0)
    # Most mixes meet no walker, so the flips get the very chances that they have from 00.
    of_flips = error[::5, 0].real.clip(0) / np.bincount(_FLIPS, chances).clip(1e-30)
    chances *= of_flips[_FLIPS]
    return _Mix(rows, (gate[1:3, 1:3] / gate[0, 0]).astype(np.complex64), chances / chances.sum())


class _Walkers:
    """The amplitudes by [qubit, walker, shot]. They are normalised only when they are read."""

    def __init__(self, qubits: int, shots: int, random: np.random.Generator) -> None:
        self._amplitudes = np.zeros((qubits, _MOST_WALKERS, shots), np.complex64)
        self._is_lost, self._shots, self._random = np.zeros(shots, bool), shots, random

    def undergo(self, event: _Mix | _Idle | _Flip) -> None:
        amplitudes = self._amplitudes
        if isinstance(event, _Flip):
            self._flip(event.qubit, self._some(event.chance))
        elif isinstance(event, _Idle):
            shots = self._some(event.damping)
            walkers, places = np.nonzero(self._found_on(event.qubit, shots))
            amplitudes[:, walkers, shots[places]] = 0
            amplitudes[event.qubit] *= np.float32(np.sqrt(1 - event.damping))
            amplitudes[event.qubit][:, self._some(event.dephasing)] *= -1
        else:
            (one, other), ((stay, back), (over, rest)) = (
                (amplitudes[q] for q in event.qubits),
                event.matrix,
            )
            one[:], other[:] = stay * one + back * other, over * one + rest * other
            self._pauli_errors(event)

    def _pauli_errors(self, mix: _Mix) -> None:
        if not len(shots := self._some(chance := mix.chances[1:].sum())):
            return
        drawn = 1 + self._random.choice(15, len(shots), p=mix.chances[1:] / chance)
        for qubit, letters in zip(mix.qubits, (drawn % 4, drawn // 4), strict=True):
            self._amplitudes[qubit][:, shots[letters == 3]] *= -1
            self._flip(qubit, shots[(letters == 1) | (letters == 2)])

    def _some(self, chance: float) -> np.ndarray:
        """Draw the shots in which something happens."""
        count = self._random.binomial(self._shots, min(1.0, max(0.0, chance)))
        return self._random.choice(self._shots, count, replace=False, shuffle=False)

    def _shares(self, shots: Any) -> np.ndarray:
        squares = abs(self._amplitudes[:, :, shots]) ** 2
        return squares / squares.sum(axis=0).clip(1e-30)

    def _found_on(self, qubit: int, shots: np.ndarray) -> np.ndarray:
        """Draw, by [walker, shot], which walker is on a qubit. At most one can be."""
        is_here = self._random.random((_MOST_WALKERS, len(shots))) < self._shares(shots)[qubit]
        return is_here & (is_here.cumsum(axis=0) == 1)

    def _flip(self, qubit: int, shots: np.ndarray) -> None:
        amplitudes, is_here = self._amplitudes, self._found_on(qubit, shots)
        amplitudes[qubit][:, shots] = 0
        walkers, places = np.nonzero(is_here)
        amplitudes[:, walkers, shots[places]] = 0
        shots = shots[~is_here.any(axis=0)]
        is_free = ~amplitudes[:, :, shots].any(axis=0)
        has_room = is_free.any(axis=0)
        self._is_lost[shots[~has_room]] = True
        amplitudes[qubit, is_free.argmax(axis=0)[has_room], shots[has_room]] = 1

    def measured(self) -> np.ndarray:
        """Return which qubits hold a 1, by [shot, qubit]. No two walkers end on the same one."""
        ones = np.zeros((self._shots, len(self._amplitudes)), bool)
        for shares in self._shares(slice(None)).transpose(1, 2, 0):
            shots = np.flatnonzero(shares.any(axis=1))
            sums = ((shares[shots] + 1e-9) * ~ones[shots]).cumsum(axis=1)
            ones[
                shots, (sums > self._random.random((len(shots), 1)) * sums[:, -1:]).argmax(axis=1)
            ] = True
        ones[self._is_lost] = True
        return ones
