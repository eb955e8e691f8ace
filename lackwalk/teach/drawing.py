"""A block opened up to its gates, as text or as a picture."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from lackwalk import files, inputs
from lackwalk.arcs import BLOCKS
from lackwalk.circuits.ops import BlockGate, Op, heading, place, unpack
from lackwalk.circuits.pairing import LINKS
from lackwalk.circuits.walk import Walk
from lackwalk.inputs import InputError
from lackwalk.plots import canvas
from lackwalk.reference.peak import steps_or_peak

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DRAWABLE = (*BLOCKS, "opening", *LINKS, "closing", "search")
MOST_GATES = 1500
_MOST_STEP_BOXES = 6


def block_circuit(walk: Walk, block: str, steps: int | None = None) -> QuantumCircuit:
    """One block's gates, with labelled barriers between its parts.

    ``search`` shows its parts as boxes, with one box for a long run of them. ``opening`` and
    ``closing`` are the first and the last of those after the start, which depend on ``steps``.
    """
    block = inputs.choice("block", block, DRAWABLE)
    if block in ("search", "opening", "closing"):
        steps, _ = steps_or_peak(walk.search, steps)
        if block == "search":
            return _search_outline(walk, steps)
        schedule = walk.schedule(max(2, steps))
        gate = {gate.name: gate for gate, _ in schedule.uses()}.get(block, walk.step)
    else:
        gate = walk.block(block)
    ops = gate.ops if block in BLOCKS[:4] else _opened(gate)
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


def _opened(whole: BlockGate) -> list[Op]:
    """The gates under the names of the parts, in place of the parts' own headings."""
    ops = []
    for part in whole.ops:
        gates = [op for op in unpack([part]) if op.gate.name != "heading"]
        ops += [heading(part.gate.name), *gates] if any(op.qubits for op in gates) else gates
    return ops


def _search_outline(walk: Walk, steps: int) -> QuantumCircuit:
    schedule = walk.schedule(steps)
    period = len(schedule.links)
    repeats = schedule.length // period if schedule.length > _MOST_STEP_BOXES else 0
    shown = replace(schedule, length=schedule.length - repeats * period)
    boxes = [(gate.name, gate) for gate in shown]
    if repeats:
        run = BlockGate("run", walk.num_qubits, unpack(op for g in schedule.links for op in g.ops))
        label = f"({', '.join(link.name for link in schedule.links)}) x {repeats:,}"
        boxes.insert(len(schedule.head), (label, run))
    circuit = walk.empty_circuit()
    for label, gate in boxes:
        box = gate.copy()
        box.label = f"  {label}  "  # Without the spaces, it runs into the numbers of the wires.
        circuit.append(box, circuit.qubits)
    return walk.measure(circuit)
