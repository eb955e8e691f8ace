"""Any permutation of the values of m qubits, with no ancilla.

It is 2m - 1 *flips*, of the qubits 0, 1, ..., m - 1, ..., 1, 0, each of which depends on the other
qubits. That is a Benes network. A flip is a multiplexed Ry(pi), in 2**(m - 1) CX gates, and one
diagonal at the end mends the signs that those rotations leave.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lackwalk.circuits.gates.ops import Bit, Op
from lackwalk.circuits.gates.tables import half_turns, rotations_by_table, signs_by_table


def permute(images: np.ndarray, qubits: Sequence[int], where: Sequence[Bit] = ()) -> list[Op]:
    """Take each value v of the qubits to ``images[v]``, where the conditions hold."""
    values, is_negated = np.arange(len(images)), np.zeros(len(images), bool)
    ops, places, further = [], values, [bit.qubit for bit in where]

    for bit, flips in _flips(images):
        others = [*qubits[:bit], *qubits[bit + 1 :], *further]
        ops += rotations_by_table(
            half_turns(flips[values >> bit & 1 == 0], where), others, qubits[bit]
        )
        is_negated ^= flips[places] & (places >> bit & 1 == 1)  # Ry(pi) takes |1> to -|0>.
        places = places ^ flips[places].astype(int) << bit
    return ops + signs_by_table(is_negated[np.argsort(places)], qubits, where)


def _flips(images: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """Return each flip's bit, and for each value whether that bit is flipped."""
    values, top = np.arange(len(images)), len(images).bit_length() - 2
    inward, outward = [], []
    for bit in range(top):
        # Between the two flips of this bit, it holds a colour. Two values that differ only in it
        # need different colours, both before the permutation and after it.
        sources = np.argsort(images)
        same_colour = sources[images[values ^ 1 << bit] ^ 1 << bit]
        joined = sparse.csr_array((np.ones(len(values)), (values, same_colour)))
        ring = connected_components(joined, directed=False)[1]
        colours = (ring > ring[values ^ 1 << bit]).astype(int)
        inward.append((bit, colours != values >> bit & 1))
        outward.append((bit, colours[sources] != values >> bit & 1))
        inner = np.empty_like(images)
        inner[values & ~(1 << bit) | colours << bit] = images & ~(1 << bit) | colours << bit
        images = inner
    return [*inward, (top, images != values), *reversed(outward)]
