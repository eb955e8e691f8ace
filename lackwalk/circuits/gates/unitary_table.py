"""A unitary that depends on the value of some control qubits, which is called a multiplexer.

The cosine-sine decomposition splits it into multiplexers of one qubit each. With k controls, such a
one takes 2**k - 1 CZ gates up to a diagonal (Bergholm et al., quant-ph/0410066). The next one takes
that diagonal in, so only the last has to be built. Qiskit's ``UCGate`` has the same one-qubit
multiplexer, but gives the diagonal that it leaves only through a private method.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from qiskit.circuit.library import CZGate, UGate, ZGate
from qiskit.synthesis import OneQubitEulerDecomposer
from scipy.linalg import cossin

from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.gates.tables import phases_by_table, rotations_by_table

_EULER = OneQubitEulerDecomposer("U")


def multiplexer(matrices: np.ndarray, controls: Sequence[int], targets: Sequence[int]) -> list[Op]:
    """Apply ``matrices[v]`` to the targets, where the controls hold v."""
    if (determinant := _common_real_determinant(matrices)) is not None:
        angles = 2 * np.arctan2(matrices[:, 1, 0].real, matrices[:, 0, 0].real)
        mirror = [Op(ZGate(), (targets[0],))] if determinant < 0 else []
        return mirror + rotations_by_table(angles, controls, targets[0])
    if not targets:
        return phases_by_table(np.angle(matrices.ravel()), controls)
    ops: list[Op] = []
    left = np.ones(matrices.size // matrices.shape[1], complex)
    for at, table in _one_qubit_tables(matrices.astype(complex)):
        others = [*targets[:at], *targets[at + 1 :], *controls]
        taken_in = left.reshape(-1, 2, 2**at).swapaxes(1, 2).reshape(-1, 1, 2)
        left = _up_to_diagonal(table * taken_in, others, targets[at], ops)
        left = left.reshape(-1, 2**at, 2).swapaxes(1, 2).ravel()
    return ops + phases_by_table(np.angle(left), [*targets, *controls])


def multiplexer_cost(matrices: np.ndarray, entries: int) -> int:
    """Return the most CX gates that ``multiplexer`` takes for so many entries like these."""
    size = matrices.shape[1]
    if _common_real_determinant(matrices) is not None:
        return entries
    return (size - 1) * (entries * size // 2 - 1) + entries * size - 2


def _common_real_determinant(matrices: np.ndarray) -> int | None:
    """Return 1 if all are real rotations of one qubit, and -1 if all are real reflections."""
    if matrices.shape[1] != 2 or matrices.imag.any():
        return None
    signs = np.sign(np.linalg.det(matrices.real))
    return int(signs[0]) if signs.min() == signs.max() else None


def _one_qubit_tables(blocks: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Yield each factor's target, and its 2x2 matrix for each value of all the other qubits."""
    if (half := blocks.shape[1] // 2) == 1:
        yield 0, blocks
        return
    after, angles, before = zip(
        *(cossin(b, half, half, separate=True) for b in blocks), strict=True
    )
    yield from _one_qubit_tables(np.reshape(before, (-1, half, half)))
    cosines, sines = np.cos(angles).ravel(), np.sin(angles).ravel()
    yield half.bit_length() - 1, np.transpose([[cosines, -sines], [sines, cosines]], (2, 0, 1))
    yield from _one_qubit_tables(np.reshape(after, (-1, half, half)))


def _up_to_diagonal(
    table: np.ndarray, controls: Sequence[int], target: int, ops: list[Op]
) -> np.ndarray:
    """Add the gates to ``ops``, and return the diagonal that must follow, as a row for each value.

    For the top control's two values, write a = u v and b = D u Z v with a diagonal D. Then v, a CZ
    and u do the job, and both depend on one control less.
    """
    if not controls:
        *angles, phase = _EULER.angles_and_phase(np.ascontiguousarray(table[0], complex))
        ops.append(Op(UGate(*angles), (target,)))
        return np.full((1, 2), np.exp(1j * phase))
    a, b = np.split(table, 2)
    ratio = a @ b.conj().swapaxes(1, 2)
    # This choice makes ratio times D Hermitian with the eigenvalues 1 and -1, and so u Z u^-1.
    first = np.exp(-1j * np.angle(ratio[:, 0, 0]))
    diagonal = np.column_stack([first, -first.conj() / np.linalg.det(ratio)])
    u = np.linalg.eigh(ratio * diagonal[:, None, :])[1][:, :, ::-1]
    left = _up_to_diagonal(u.conj().swapaxes(1, 2) @ a, controls[:-1], target, ops)
    ops.append(Op(CZGate(), (controls[-1], target)))
    left = _up_to_diagonal(u * left[:, None, :], controls[:-1], target, ops)
    return np.concatenate([left, diagonal * left])
