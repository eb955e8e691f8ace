"""Blocks in standard gates, without the shortcuts that would change them as operators."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import pi

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from qiskit.circuit.library import PermutationGate
from qiskit.transpiler import PassManager, generate_preset_pass_manager

from lackwalk.circuits.gates.ops import BlockGate, unpack
from lackwalk.circuits.gates.tables import TableGate
from lackwalk.circuits.one_hot.mixing import MixGate
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.symbols import is_symbolic

CX_U = ("cx", "u")
_MOST_TABLE_ENTRIES = 8_000_000
_IDLE_PASS_MANAGERS = defaultdict[tuple[tuple[str, ...], int], list[PassManager]](list)

# Qiskit's levels 2 and 3 round a controlled rotation of about 1e-4 away. Stay well clear of that.
_SMALLEST_SAFE_ANGLE = 1e-3


def in_standard_gates(
    gates: Iterable[Gate], basis: Sequence[str] = CX_U, level: int = 1
) -> QuantumCircuit:
    """Transpile blocks of one width, as a part that may sit anywhere in a circuit."""
    first, *others = gates
    _check_tables_fit([first, *others])
    circuit = QuantumCircuit(first.num_qubits)
    for gate in (first, *others):
        circuit.append(gate, circuit.qubits, copy=False)
    with _pass_manager(tuple(basis), level) as passes:
        return passes.run(circuit)


@contextmanager
def _pass_manager(basis: tuple[str, ...], level: int) -> Iterator[PassManager]:
    """Lend one that nobody is using. Making one takes longer than transpiling a small block."""
    idle = _IDLE_PASS_MANAGERS[basis, level]
    try:
        passes = idle.pop()
    except IndexError:
        passes = generate_preset_pass_manager(
            level, basis_gates=list(basis), qubits_initially_zero=False, seed_transpiler=0
        )
    yield passes
    idle.append(passes)


def _check_tables_fit(gates: Sequence[Gate]) -> None:
    ops = unpack(op for gate in gates if isinstance(gate, BlockGate) for op in gate.ops)
    entries = sum(len(op.gate.angles) for op in ops if isinstance(op.gate, TableGate))
    if entries > _MOST_TABLE_ENTRIES:
        raise InputError(
            "graph",
            f"one of its blocks takes about {entries:,} CX gates, and up to "
            f"{_MOST_TABLE_ENTRIES:,} can be written out; lackwalk run needs no single gates",
        )


def restore_order(circuit: QuantumCircuit) -> QuantumCircuit:
    """Put back the swaps that levels 2 and 3 turn into a relabelling of the qubits."""
    if circuit.layout is None:
        return circuit
    restored = circuit.copy()
    restored.append(PermutationGate(circuit.layout.final_index_layout()), restored.qubits)
    return transpile(restored, basis_gates=list(CX_U), optimization_level=0)


def highest_exact_level(blocks: Iterable[BlockGate]) -> int:
    """Choose optimisation level 3, or 1 if an angle is so small that level 3 might drop it."""
    by_qubit: defaultdict[int, set[float]] = defaultdict(lambda: {0.0})
    for gate, qubits in unpack(op for block in blocks for op in block.ops):
        if isinstance(gate, TableGate | MixGate):
            return 1  # Its rotations are many, and may be small.
        if is_symbolic(gate):
            return 1  # Its angle may turn out to be small.
        if gate.name in ("ry", "rz", "p", "mcphase", "u"):
            by_qubit[qubits[-1]].update(gate.params)
    for angles in by_qubit.values():
        around_circle = np.sort(np.array(list(angles), float) % (pi / 4))
        gaps = np.diff(around_circle, append=around_circle[0] + pi / 4)
        if np.any((gaps > 1e-14) & (gaps < _SMALLEST_SAFE_ANGLE)):
            return 1
    return 3


def cx_count(block: BlockGate) -> int:
    """Count the CX gates of a block, with no optimisation."""
    return in_standard_gates([block], level=0).num_nonlocal_gates()
