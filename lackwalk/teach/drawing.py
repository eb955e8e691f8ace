"""A block opened up to its gates, as text or as a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from lackwalk import files, inputs
from lackwalk.arcs import BLOCKS
from lackwalk.circuits.ops import Op, heading, place, unpack
from lackwalk.circuits.walk import Walk
from lackwalk.inputs import InputError
from lackwalk.plots import canvas
from lackwalk.reference.peak import steps_or_peak

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DRAWABLE = (*BLOCKS, "search")
MOST_GATES = 1500
_MOST_STEP_BOXES = 6


def block_circuit(walk: Walk, block: str, steps: int | None = None) -> QuantumCircuit:
    """One block's gates, with labelled barriers between its parts.

    ``search`` shows the start and the steps as boxes, one box for them all if there are many.
    """
    block = inputs.choice("block", block, DRAWABLE)
    if block == "search":
        return _search_outline(walk, steps_or_peak(walk.search, steps)[0])
    ops = _opened_step(walk) if block == "step" else walk.block(block).ops
    if len(ops) > MOST_GATES:
        raise InputError("block", f"{len(ops):,} gates are too many to draw; see lackwalk cost")
    circuit = walk.empty_circuit()
    for op in ops:
        if op.gate.name == "heading":
            circuit.barrier(label=op.gate.label)
        else:
            place([op], circuit)
    return circuit


def draw(
    walk: Walk, block: str, path: files.PathLike | None = None, *, steps: int | None = None
) -> Figure:
    """A picture of a block, saved as PNG, SVG or PDF if a path is given."""
    figure = circuit_figure(block_circuit(walk, block, steps))
    if path is not None:
        canvas.save(figure, path)
    return figure


def circuit_figure(circuit: QuantumCircuit, fold: int = 24) -> Figure:
    from matplotlib import pyplot

    figure = circuit.draw("mpl", fold=fold, idle_wires=True)
    pyplot.close(figure)  # Qiskit registers it with pyplot, which would keep it for ever.
    return figure


def _opened_step(walk: Walk) -> list[Op]:
    """The step's gates under the names of its parts, in place of the parts' own headings."""
    ops = []
    for part in walk.step.ops:
        gates = [op for op in unpack([part]) if op.gate.name != "heading"]
        ops += [heading(part.gate.name), *gates] if any(op.qubits for op in gates) else gates
    return ops


def _search_outline(walk: Walk, steps: int) -> QuantumCircuit:
    each = steps <= _MOST_STEP_BOXES
    circuit = walk.circuit(steps if each else 1)
    for index, name in enumerate(["start", *(["step"] * steps if each else [f"step x {steps:,}"])]):
        box = circuit.data[index].operation.copy()
        box.label = f"  {name}  "  # Without the spaces, it runs into the numbers of the wires.
        circuit.data[index] = circuit.data[index].replace(operation=box)
    return circuit
