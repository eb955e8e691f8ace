"""A walker on one vertex, or the search itself, followed through the circuit gate by gate."""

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
from lackwalk.problems.coined import as_coined
from lackwalk.teach.diagram import titled_gates
from lackwalk.teach.logical import wire_names
from lackwalk.teach.narration import NEGLIGIBLE, is_idle, narrate
from lackwalk.teach.purposes import purpose
from lackwalk.teach.subjects import subject_of

# The first coin meets |s_u> and changes nothing, so a second step follows.
ALONE = ("prepare", *("oracle", "coin", "shift") * 2)
SEARCH = ("start", *ALONE[1:])
SPREADING = ("start", *("coin", "shift") * 2)
_MOST_ROWS, _MOST_ARCS_NAMED = 32, 5000


def stepper(
    walk: Walk, blocks: Mapping[str, Sequence[Op]], stages: Sequence[str]
) -> dict[str, Any]:
    """Return a frame for the first state and one after each gate, and what each basis state is
    called.

    Gates in a row that meet no amplitude share one frame.
    """
    encoding, wires = walk.encoding, wire_names(walk)
    side = next((side for side, count in enumerate(walk.search.counts) if count), 0)
    index = encoding.indices[side]
    value = min(index.marked_values, default=0)
    vertex = str(encoding.outcome(side, value))
    first, sentence = 0, "Every qubit is 0, as at the beginning of any circuit."
    if stages == ALONE:
        first = side | value << min(index.qubits, default=0)
        sentence = f"The walker stands on {vertex}, and every other qubit is 0."
    state = Statevector.from_int(first, 2**walk.num_qubits)
    in_sight = _on_marks(walk) & (stages != ALONE)
    frames = [_frame(0, range(-1, 0), sentence, state, in_sight)]
    for stage, block in enumerate(stages):
        gates, idle = titled_gates(blocks[block]), 0
        for place, (_, op) in enumerate(gates):
            before = state
            if op.qubits:
                state = state.evolve(op.gate, list(op.qubits))
            else:
                state = state * np.exp(1j * op.gate.params[0])
            idle = idle + 1 if is_idle(op, before.data) else 0
            why = purpose(walk, block, gates, place)
            sentence = narrate(op, wires, before.data, state.data, why)
            if idle > 1:
                frames.pop()
                sentence = f"These {idle} gates act only where there is no amplitude now."
            places = range(place + 1 - max(1, idle), place + 1)
            frames.append(_frame(stage, places, sentence, state, in_sight))
            frames[-1]["is_inside"] = place + 1 < len(gates)
    shown = sorted({basis for frame in frames for basis in frame["amplitudes"]})
    registers = walk.empty_circuit().qregs[::-1]
    ends = np.cumsum([0, *(register.size for register in registers)])
    labels = {}
    for basis, name in zip(shown, _names(encoding, shown), strict=True):
        bits = f"{basis:0{walk.num_qubits}b}"
        labels[basis] = [*(bits[first:last] for first, last in pairwise(ends)), name]
    return {
        "vertex": vertex,
        "stages": stages,
        "titles": [f"{name} 2" if name in stages[:at] else name for at, name in enumerate(stages)],
        "registers": [register.name for register in registers],
        "labels": labels,
        "frames": frames,
    }


def _on_marks(walk: Walk) -> np.ndarray:
    """Say for each basis state whether its bits name a marked vertex."""
    encoding = walk.encoding
    named = (
        encoding.decode(gather(b, encoding.measured_qubits)) for b in range(2**walk.num_qubits)
    )
    return np.array([bool(vertex and vertex.marked) for vertex in named])


def _frame(
    stage: int, gates: range, sentence: str, state: Statevector, in_sight: np.ndarray
) -> dict[str, Any]:
    """Return the amplitudes to keep in sight and then the largest, as real and imaginary parts."""
    sizes = abs(state.data)
    present = np.count_nonzero(sizes > NEGLIGIBLE)
    ranks = sizes.round(12) + in_sight * (sizes > NEGLIGIBLE)
    largest = np.argsort(-ranks, kind="stable")[: min(present, _MOST_ROWS)].tolist()
    values = {basis: state.data[basis].round(6) for basis in largest}
    return {
        "stage": stage,
        "gates": [gates[0], gates[-1]],
        "success": round(float(sizes**2 @ in_sight), 6) if in_sight.any() else None,
        "sentence": sentence,
        "amplitudes": {basis: [value.real, value.imag] for basis, value in values.items()},
        "hidden": int(present) - len(largest),
    }


def _names(encoding: Encoding, states: Sequence[int]) -> list[str]:
    """Return the arc that each basis state belongs to, or where it stands for several, their
    vertex.
    """
    listed = as_coined(encoding.search).num_arcs <= _MOST_ARCS_NAMED
    arc_names = subject_of(encoding.search).arc_names() if listed else []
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
