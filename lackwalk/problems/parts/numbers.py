"""Reads the amplitudes and matrices that users give into checked values."""

from __future__ import annotations

import numbers
import re
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError

# A deviation up to the first is taken for rounded digits. One up to the second is left as it is,
# so that a value which was stored reads back the very same.
_TOLERANCE, _ROUNDING = 1e-6, 1e-13

Amplitudes = tuple[complex, ...]
Matrix = tuple[Amplitudes, ...]


def unitary(matrix: np.ndarray) -> Matrix:
    """Return the rows of a square matrix that is unitary, but for rounded digits."""
    deviation = abs(matrix.conj().T @ matrix - np.eye(len(matrix))).max()
    if not deviation <= _TOLERANCE:
        advice = "; if its entries are rounded, give seven digits" if deviation < 0.02 else ""
        raise InputError(
            "coin",
            f"the matrix is not unitary: its product with its adjoint is {deviation:.2g} off the "
            f"identity{advice}",
        )
    if deviation > _ROUNDING:
        left, _, right = np.linalg.svd(matrix)
        matrix = left @ right
    return tuple(map(tuple, matrix.tolist()))


def exact_unitaries(coins: list[Any]) -> list[Matrix]:
    """Return the rows of arrays of one size that are all unitary, and otherwise nothing.

    Disorder has a matrix for each vertex, and checking them one by one would outlast the walk.
    """
    if not all(isinstance(coin, np.ndarray) and coin.dtype.kind in "ifc" for coin in coins):
        return []
    if len({coin.shape for coin in coins}) != 1 or coins[0].shape != coins[0].shape[:1] * 2:
        return []
    stack = np.array(coins, complex)
    if stack.ndim != 3 or not stack.size or not np.isfinite(stack).all():
        return []
    products = np.einsum("kji,kjl->kil", stack.conj(), stack)
    if not abs(products - np.eye(stack.shape[1])).max() <= _ROUNDING:
        return []
    return [tuple(map(tuple, rows)) for rows in stack.tolist()]


def is_circuit(coin: Any) -> bool:
    """Say whether a coin is a Qiskit circuit or gate, without importing Qiskit."""
    return hasattr(coin, "num_clbits")


def read_coin_state(state: Any, directions: int, has_loops: bool) -> Amplitudes:
    """Return the normalised amplitudes of the directions, and perhaps of the loop."""
    if isinstance(state, str):
        state = re.findall(r"[^\s,;()\[\]]+", re.sub(r"\s*([-+])\s+", r"\1", state))
    values = _amplitudes(
        "coin_state", getattr(state, "data", state) if hasattr(state, "dim") else state
    )
    if len(values) not in (directions, directions + has_loops):
        loop = ", or one more for the loop" if has_loops else " and no loops"
        raise InputError(
            "coin_state",
            f"it has {counted(len(values), 'amplitude')}, but the graph has "
            f"{counted(directions, 'direction')}{loop}",
        )
    if not any(values):
        raise InputError("coin_state", "every amplitude is 0")
    return normalised(values)


def normalised(values: Iterable[complex]) -> Amplitudes:
    vector = np.array([*values], complex)
    if abs(vector.view(float)).max() > 1 or abs(np.linalg.norm(vector) - 1) > _ROUNDING:
        # The largest numbers would overflow the norm, and the smallest a complex division.
        parts = vector.view(float)
        parts /= abs(parts).max()
        vector /= np.linalg.norm(vector)
    return tuple(vector.tolist())


def normalised_rows(table: np.ndarray) -> Matrix:
    """Return a table of amplitudes whose squares add up to 1 over all its rows."""
    return tuple(map(tuple, np.reshape(normalised(table.flat), table.shape).tolist()))


def amplitude(name: str, value: Any) -> complex:
    """Read a finite complex number, in which ``i`` may stand for ``j``."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Number):
        raise TypeError(f"{name}: must hold numbers, not {type(value).__name__}")
    try:
        if isinstance(value, str):
            value = value.lower().replace("\N{MINUS SIGN}", "-").replace(" ", "")
            value = re.sub(r"\*?i(?=\)?$)", "j", value)
        if np.isfinite(number := complex(value)):
            return number
    except (ValueError, OverflowError):
        pass
    raise InputError(name, f"{reprlib.repr(value)} is no number such as 1, -0.5, i or 0.6+0.8i")


def as_json(values: Amplitudes) -> list[float | str]:
    """JSON has no complex numbers, so those are stored as text that ``amplitude`` reads."""
    return [repr(value).strip("()") if value.imag else value.real for value in values]


def as_text(amplitude: complex) -> str:
    """Return an amplitude as reports print it."""
    if not amplitude.imag:
        return f"{amplitude.real:.4g}"
    return f"{amplitude:.4g}".replace("j", "i") if amplitude.real else f"{amplitude.imag:.4g}i"


def _amplitudes(name: str, values: Any) -> list[complex]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name}: expected a sequence of numbers, not {type(values).__name__}")
    return [amplitude(name, value) for value in values]


def read_matrix(given: Any, name: str = "coin") -> np.ndarray:
    """Read rows of numbers, or of their texts."""
    rows = given.toarray() if hasattr(given, "toarray") else given
    rows = np.asarray(rows) if hasattr(rows, "__array__") else rows
    if not isinstance(rows, Iterable):
        kinds = "a name, a matrix, or a circuit or gate" if name == "coin" else "a name or an array"
        raise TypeError(f"{name}: must be {kinds}, not {type(given).__name__}")
    rows = [_amplitudes(name, row) for row in rows]
    if len({*map(len, rows)}) != 1 or not rows[0]:
        raise InputError(name, "the rows of the matrix differ in length, or there are none")
    return np.array(rows)


def matrix_of_circuit(circuit: Any, directions: int) -> np.ndarray:
    """Return a circuit's matrix on the directions, and on the loop if it needs that value."""
    from qiskit.exceptions import QiskitError
    from qiskit.quantum_info import Operator

    if circuit.num_qubits not in (width := (directions - 1).bit_length(), directions.bit_length()):
        raise InputError(
            "coin",
            f"the circuit has {counted(circuit.num_qubits, 'qubit')}, but "
            f"{counted(directions, 'direction')} take {width}",
        )
    try:
        matrix = Operator(circuit).data
    except (QiskitError, TypeError) as error:
        raise InputError("coin", f"the circuit is not unitary: {error}") from None
    for size in range(directions + (circuit.num_qubits > width), directions + 2):
        if abs(matrix[size:, :size]).max(initial=0) <= 1e-12:
            return matrix[:size, :size]
    raise InputError(
        "coin",
        f"the circuit has {counted(circuit.num_qubits, 'qubit')}, and leads out of the values 0 to "
        f"{directions - 1}, which are the directions, and {directions}, which would be the loop",
    )
