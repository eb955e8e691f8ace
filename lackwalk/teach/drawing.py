"""A block opened up to its gates, as text or as a picture."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from lackwalk.circuits.bipartite.two_steps import LINKS
from lackwalk.circuits.gates.ops import BlockGate, Heading, Op, heading, place, unpack
from lackwalk.circuits.walk import Walk
from lackwalk.defaults.evolution import Evolution
from lackwalk.plots import canvas
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import BLOCKS
from lackwalk.teach.logical import logical_ops

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FOURIER = ("fourier_start", "fourier_step")
DRAWABLE = (
    "prepare",
    *BLOCKS,
    "hop",
    "evolution",
    "opening",
    *LINKS,
    *_FOURIER,
    "closing",
    "search",
)
MOST_GATES = 1500
_MOST_STEP_BOXES = 6
_COLUMNS_IN_A_ROW = 14  # Any more would be illegible on a page.


def block_circuit(
    walk: Walk, block: str, steps: int | None = None, *, logical: bool = False
) -> QuantumCircuit:
    """Open one block up to its gates, with labelled barriers between its parts.

    Args:
        walk: The walk.
        block: ``"prepare"``, ``"start"``, ``"oracle"``, ``"coin"``, ``"shift"`` or ``"step"``.
            ``"search"`` shows the parts of the whole search as boxes, and those parts are
            ``"opening"``, ``"paired_x"``, ``"paired_y"``, ``"fourier_start"``, ``"fourier_step"``
            and ``"closing"``. A continuous-time walk has ``"hop"`` or ``"evolution"``.
        steps: The step count, on which the search and its two ends depend. By default, the peak.
        logical: Show textbook gates, such as a controlled Ry or a Toffoli, in place of the
            cheaper ones that are compiled.

    Returns:
        A circuit to draw.

    Raises:
        ValueError: If the walk has no such block, or the block has more than 1,500 gates.

    Example:
        >>> block_circuit(Walk(Search(4, 4, marked_x=[2])), "shift", logical=True).size()
        1
    """
    block = inputs.choice("block", block, DRAWABLE)
    if block == "search":
        return _search_outline(walk, Evolution.of(walk.search, steps).steps)
    if block in LINKS and not walk.is_paired:
        raise InputError("block", f"{walk.encoding.name} takes its steps one by one, not in pairs")
    if block in ("opening", "closing"):
        sequence = walk.sequence(max(2, Evolution.of(walk.search, steps).steps))
        gate = {gate.name: gate for gate, _ in sequence.uses()}.get(block, walk.step)
    else:
        gate = walk.block(block)
    if (ops := drawn_ops(walk, gate, logical)) is None:
        raise InputError("block", f"it has over {MOST_GATES:,} gates to draw; see lackwalk cost")
    circuit = walk.empty_circuit()
    for op in ops:
        if isinstance(op.gate, Heading):
            circuit.barrier(label=op.gate.text)
        else:
            place([op], circuit)
    return circuit


def drawn_ops(
    walk: Walk, gate: BlockGate, logical: bool = True, most: int = MOST_GATES
) -> list[Op] | None:
    """Return a block's gates among their headings, or None if there are more than ``most``."""

    def opened(block: BlockGate) -> Iterator[Op]:
        return (
            logical_ops(walk.search.has_oracle, block.written)
            if logical
            else iter(unpack(block.ops))
        )

    if not (gate.ops and all(isinstance(op.gate, BlockGate) for op in gate.ops)):
        ops = list(islice(opened(gate), most + 1))
    else:
        parts = (_under_its_name(part.name, islice(opened(part), most + 1)) for part, _ in gate.ops)
        ops = [op for part in parts for op in part]
    return ops if len(ops) <= most else None


def draw(
    walk: Walk,
    block: str,
    path: files.PathLike | None = None,
    *,
    steps: int | None = None,
    logical: bool = True,
) -> Figure:
    """Draw a block's circuit.

    Args:
        walk: The walk.
        block: As for :func:`block_circuit`.
        path: A file to save it in. The ending chooses PNG, SVG, PDF, or ``.tex`` for LaTeX source,
            which uses the package ``qcircuit``.
        steps: As for :func:`block_circuit`.
        logical: Show textbook gates, and not the cheaper ones that are compiled.

    Returns:
        The Matplotlib figure.

    Raises:
        ValueError: As :func:`block_circuit` does, or if the file's ending is none of those above.

    Example:
        >>> figure = draw(Walk(Search(4, 4, marked_x=[2])), "coin", "coin.svg")
    """
    target = None if path is None else files.check_writable("output", path)
    if target and target.suffix.lower()[1:] not in (*canvas.FORMATS, "tex"):
        raise InputError("output", f"{path} must end in .png, .svg, .pdf or .tex")
    circuit = block_circuit(walk, block, steps, logical=logical)
    figure = circuit_figure(circuit)
    if target and target.suffix.lower() == ".tex":
        files.write(target, latex_source(circuit))
    elif target:
        canvas.save(figure, target)
    return figure


def circuit_figure(circuit: QuantumCircuit) -> Figure:
    from matplotlib import pyplot

    figure = circuit.draw("mpl", fold=_COLUMNS_IN_A_ROW, idle_wires=True)
    pyplot.close(figure)  # Qiskit registers it with pyplot, which would keep it for ever.
    return figure


def latex_source(circuit: QuantumCircuit) -> str:
    """Return a LaTeX document of the circuit. Qiskit leaves the barriers' labels unescaped."""
    plain = circuit.copy_empty_like()
    for gate in circuit.data:
        if gate.name == "barrier":
            plain.barrier(label=(gate.label or "").replace("_", " "))
        else:
            plain.append(gate)
    return plain.draw("latex_source", idle_wires=True)


def _under_its_name(name: str, ops: Iterable[Op]) -> list[Op]:
    """Return a part's gates with its name in place of their own headings, and the set if they name
    one.
    """
    named: list[Op] = []
    title, shown = name, None
    for op in ops:
        if isinstance(op.gate, Heading):
            title = f"{name} {op.gate.text.rpartition(':')[0]}".strip()
            continue
        if op.qubits and title != shown:
            named.append(heading(shown := title))
        named.append(op)
    return named


def search_boxes(walk: Walk, steps: int) -> list[tuple[str, BlockGate]]:
    """Return the parts of a measured search with their labels. A long run of them is one."""
    sequence = walk.sequence(steps)
    period = len(sequence.links)
    if period > _MOST_STEP_BOXES < sequence.length:  # Each of them has gates of its own.
        start, *later = sequence
        run = BlockGate.joining("run", walk.num_qubits, later)
        return [(start.name, start), (f"{len(later):,} steps", run)]
    repeats = sequence.length // period if sequence.length > _MOST_STEP_BOXES else 0
    shown = replace(sequence, length=sequence.length - repeats * period)
    boxes = [(gate.name, gate) for gate in shown]
    if repeats:
        run = BlockGate("run", walk.num_qubits, unpack(op for g in sequence.links for op in g.ops))
        label = f"({', '.join(link.name for link in sequence.links)}) x {repeats:,}"
        boxes.insert(len(sequence.head), (label, run))
    return boxes


def _search_outline(walk: Walk, steps: int) -> QuantumCircuit:
    circuit = walk.empty_circuit(steps)
    for label, gate in search_boxes(walk, steps):
        box = gate.copy()
        box.label = f"  {label}  "  # Without the spaces, it runs into the numbers of the wires.
        circuit.append(box, circuit.qubits)
    return walk.measure(circuit, steps=steps)
