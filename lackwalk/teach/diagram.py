"""A circuit as a row of columns, one a gate, which a page can wrap and put a cursor on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from math import pi
from typing import NamedTuple

from qiskit.circuit import Gate

from lackwalk.circuits.gates.ops import Bit, Heading, Op
from lackwalk.teach.logical import taken_apart

_LETTER, _NARROWEST = 8, 38  # In pixels.
_PRINTED_WIDTH = 980  # A4 within its margins, at the scale that the print rules set.


class Column(NamedTuple):
    """``symbol`` is box, meter, dot, plus or cross. ``title`` heads a run of columns."""

    title: str
    label: str
    symbol: str
    targets: Sequence[int]
    controls: Sequence[Bit] = ()

    @property
    def box_width(self) -> int:
        return max(26, _LETTER * len(self.label) + 10) if self.symbol in ("box", "meter") else 26

    @property
    def width(self) -> int:
        return max(_NARROWEST, self.box_width + 12, 7 * len(self.title) + 12)

    @property
    def span(self) -> tuple[int, int]:
        wires = [*self.targets, *(bit.qubit for bit in self.controls)]
        return min(wires), max(wires)


class Diagram(NamedTuple):
    wires: Sequence[str]
    columns: Sequence[Column]

    @property
    def printed_rows(self) -> list[list[Column]]:
        """The columns, in rows that fit a printed page beside the wires' names."""
        rows: list[list[Column]] = []
        room = 0
        for column in self.columns:
            if column.width > room:
                rows.append([])
                room = _PRINTED_WIDTH - self.margin
            rows[-1].append(column)
            room -= column.width
        return rows

    @property
    def headings(self) -> list[str]:
        """The names of its parts, each once, and without the set that it may be for."""
        words = (re.sub(r"^[XY]: | [XY]$", "", column.title) for column in self.columns)
        return [*filter(None, dict.fromkeys(words))]

    @property
    def boxes(self) -> list[str]:
        """The names of the blocks in its boxes, of which a box for a run may hold several."""
        return re.findall(r"[a-z_]{2,}", " ".join(column.label for column in self.columns))

    @property
    def margin(self) -> int:
        """The room for the wires' names."""
        return _LETTER * max(map(len, self.wires)) + 10


def titled_gates(ops: Iterable[Op]) -> list[tuple[str, Op]]:
    """Return what is to be drawn, each with the heading that stands just before it, if one does."""
    title, gates = "", []
    for op in ops:
        if isinstance(op.gate, Heading):
            title = op.gate.text
        elif op.qubits or op.gate.name == "global_phase":
            gates.append((title or ("" if op.qubits else "phase"), op))
            title = ""
    return gates


def diagram(wires: Sequence[str], ops: Iterable[Op]) -> Diagram:
    columns = []
    for title, op in titled_gates(ops):
        gate, targets, controls = taken_apart(op)
        symbols = {"x": "plus", "z": "dot"} if controls else {}
        symbol = {**symbols, "swap": "cross"}.get(gate.name, "box")
        columns.append(
            Column(title, gate_label(gate), symbol, targets or range(len(wires)), controls)
        )
    return Diagram(wires, columns)


def gate_label(gate: Gate) -> str:
    """Label a gate, as in ``H`` or ``Ry(0.68)``."""
    if gate.name == "global_phase" and abs(gate.params[0]) == pi:
        return "\N{MINUS SIGN}1"
    if gate.name == "global_phase":
        return f"exp({gate.params[0]:.3g}i)".replace("-", "\N{MINUS SIGN}")
    values = ", ".join(f"{value:.3g}".replace("-", "\N{MINUS SIGN}") for value in gate.params)
    return gate.name.capitalize() + (f"({values})" if values else "")
