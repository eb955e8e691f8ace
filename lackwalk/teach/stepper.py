"""A walker that sets out from one vertex, followed through the circuit gate by gate."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from qiskit.quantum_info import Statevector

from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing.bits import gather
from lackwalk.teach.diagram import titled_gates
from lackwalk.teach.logical import wire_names
from lackwalk.teach.narration import NEGLIGIBLE, narrate, purpose

# The first coin meets |s_u> and changes nothing, so a second step follows.
STAGES = ("prepare", *("oracle", "coin", "shift") * 2)
_MOST_ROWS, _MOST_ARCS_NAMED = 16, 5000


def stepper(walk: Walk, blocks: Mapping[str, Sequence[Op]]) -> dict[str, Any]:
    """A frame for the first state and one after each gate, and what each basis state is called."""
    encoding, wires = walk.encoding, wire_names(walk)
    side = next((side for side, count in enumerate(walk.search.counts) if count), 0)
    index = encoding.indices[side]
    value = min(index.marked_values, default=0)
    vertex = str(encoding.outcome(side, value))
    state = Statevector.from_int(side | value << min(index.qubits, default=0), 2**walk.num_qubits)
    frames = [_frame(0, -1, f"The walker stands on {vertex}, and every other qubit is 0.", state)]
    for stage, block in enumerate(STAGES):
        ops = [op for _, op in titled_gates(blocks[block])]
        for place, op in enumerate(ops):
            before = state
            if op.qubits:
                state = state.evolve(op.gate, list(op.qubits))
            else:
                state = state * np.exp(1j * op.gate.params[0])
            sentence = narrate(
                op, wires, before.data, state.data, purpose(block, ops, place, wires)
            )
            frames.append(_frame(stage, place, sentence, state))
    shown = sorted({basis for frame in frames for basis in frame["amplitudes"]})
    registers = walk.empty_circuit().qregs[::-1]
    ends = np.cumsum([0, *(register.size for register in registers)])
    labels = {}
    for basis, name in zip(shown, _names(encoding, shown), strict=True):
        bits = f"{basis:0{walk.num_qubits}b}"
        labels[basis] = [*(bits[first:last] for first, last in pairwise(ends)), name]
    return {
        "vertex": vertex,
        "stages": STAGES,
        "registers": [register.name for register in registers],
        "labels": labels,
        "frames": frames,
    }


def _frame(stage: int, gate: int, sentence: str, state: Statevector) -> dict[str, Any]:
    """The largest amplitudes, as their real and imaginary parts."""
    sizes = abs(state.data)
    present = np.count_nonzero(sizes > NEGLIGIBLE)
    largest = np.argsort(-sizes.round(12), kind="stable")[: min(present, _MOST_ROWS)].tolist()
    values = {basis: state.data[basis].round(6) for basis in largest}
    return {
        "stage": stage,
        "gate": gate,
        "sentence": sentence,
        "amplitudes": {basis: [value.real, value.imag] for basis, value in values.items()},
        "hidden": int(present) - len(largest),
    }


def _names(encoding: Encoding, states: Sequence[int]) -> list[str]:
    """The arc that each basis state belongs to, or where it stands for several, their vertex."""
    listed = encoding.search.num_arcs <= _MOST_ARCS_NAMED
    arc_names = encoding.search.arc_names() if listed else []
    names = []
    for basis in states:
        bits = gather(basis, encoding.measured_qubits)
        vertex = None if basis >> encoding.num_qubits else encoding.decode(bits)
        arcs = encoding.embedding[[basis]].nonzero()[1] if listed and vertex else None
        if vertex is None or (arcs is not None and not len(arcs)):
            names.append("no arc")
        elif arcs is not None and len(arcs) == 1:
            names.append(arc_names[arcs[0]])
        else:
            on_loop = any(basis >> qubit & 1 for qubit in encoding.registers.get("loop", ()))
            names.append(f"{'loop' if on_loop else 'arcs'} at {vertex}")
    return names
