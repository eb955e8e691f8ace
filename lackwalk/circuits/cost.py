"""What a search costs in gates, counted on transpiled blocks without unrolling the steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass
from functools import cache
from math import pi, remainder
from typing import Any

import numpy as np
from qiskit.circuit import Gate

from lackwalk.circuits.ops import unpack
from lackwalk.circuits.standard import highest_exact_level, in_standard_gates
from lackwalk.circuits.walk import ALL_USEFUL_ANCILLAS, Walk
from lackwalk.display import Tabular, counted
from lackwalk.encodings import applicable
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.problem import Problem
from lackwalk.reference.peak import steps_or_peak

_MOST_GATES_TO_OPTIMISE = 5000
_TOFFOLIS = ("ccx", "ccz", "rccx")
_ROTATIONS = ("ry", "rz", "p")
_LOGICAL_BASIS = (*_TOFFOLIS, *_ROTATIONS, "cx", "cz", "h", "x", "z", "s", "sdg", "t", "tdg")


@dataclass(frozen=True)
class Counts:
    """The size of a circuit. ``rotations`` are those by no multiple of pi/4."""

    depth: int
    two_qubit_gates: int
    toffolis: int
    rotations: int


@dataclass(frozen=True)
class EncodingCost:
    """The counts of ``start``, ``oracle``, ``coin``, ``shift``, ``step`` and ``search``."""

    qubits: int
    work_qubits: int
    optimization_level: int
    blocks: dict[str, Counts]


@dataclass(frozen=True)
class Cost(Tabular):
    """The cost of a search in each encoding, by name."""

    search: Problem
    steps: int
    encodings: dict[str, EncodingCost]

    def to_dict(self) -> dict[str, Any]:
        encodings = {name: asdict(entry) for name, entry in self.encodings.items()}
        return {**self.search.to_dict(), "steps": self.steps, "encodings": encodings}

    @property
    def notes(self) -> list[str]:
        """How to read the table."""
        notes = [
            f"Transpiled to cx and u. The search is the start and {counted(self.steps, 'step')}."
        ]
        return notes + [NO_SEARCH] * ("reduced" in self.encodings)

    def header(self) -> list[str]:
        return ["", "", *self.encodings]

    def rows(self) -> list[list[str]]:
        entries = list(self.encodings.values())
        rows = [
            ["qubits", "all", *(str(entry.qubits) for entry in entries)],
            ["", "work", *(str(entry.work_qubits) for entry in entries)],
        ]
        measures = {
            "two-qubit gates": "two_qubit_gates",
            "depth": "depth",
            "Toffolis": "toffolis",
            "arbitrary rotations": "rotations",
        }
        for title, measure in measures.items():
            for place, block in enumerate(entries[0].blocks):
                cells = (f"{getattr(entry.blocks[block], measure):,}" for entry in entries)
                rows.append(["" if place else title, block, *cells])
        return rows


def cost(
    search: Problem,
    steps: int | None = None,
    *,
    encoding: str | None = None,
    ancillas: int = ALL_USEFUL_ANCILLAS,
) -> Cost:
    """Count the gates of a search, in one encoding or in all that apply.

    ``steps`` defaults to the first peak. A step's figures are what one more step adds to a
    search, so they include what the transpiler saves between blocks.
    """
    steps, _ = steps_or_peak(search, steps)
    names = applicable(search) if encoding is None else [encoding]
    walks = [Walk(search, encoding=name, ancillas=ancillas) for name in names]
    return Cost(search, steps, {walk.encoding.name: _measure(walk, steps) for walk in walks})


def _measure(walk: Walk, steps: int) -> EncodingCost:
    huge = len(unpack(walk.step.ops)) > _MOST_GATES_TO_OPTIMISE
    level = 1 if huge else highest_exact_level(walk)
    parts = (walk.start, walk.oracle, walk.coin, walk.shift)
    # Level 3 would relabel the qubits in place of a bare shift's swaps, and call it free.
    blocks = {gate.name: _count(walk, [gate], 1 if gate is walk.shift else level) for gate in parts}

    @cache
    def after(t: int) -> np.ndarray:
        return _count(walk, [walk.start] + [walk.step] * t, level)

    if huge:
        blocks["step"] = _count(walk, [walk.step], level)
        blocks["search"] = blocks["start"] + steps * blocks["step"]
    else:
        blocks["step"] = (after(3) - after(1)) // 2
        # Depth takes a few steps to settle into its rate, so extrapolate from a later pair.
        blocks["search"] = (
            after(steps) if steps <= 5 else after(5) + (steps - 5) * (after(5) - after(3)) // 2
        )
    counts = {name: Counts(*figures) for name, figures in blocks.items()}
    return EncodingCost(walk.num_qubits, walk.num_qubits - walk.encoding.num_qubits, level, counts)


def _count(walk: Walk, gates: Sequence[Gate], level: int) -> np.ndarray:
    """The fields of ``Counts``, as exact integers that can be added and scaled."""
    physical = in_standard_gates(walk, gates, level=level)
    logical = in_standard_gates(walk, gates, _LOGICAL_BASIS, level=0)
    angles = (gate.params[0] for gate in logical.data if gate.name in _ROTATIONS)
    counts = Counts(
        depth=physical.depth(),
        two_qubit_gates=physical.count_ops().get("cx", 0),
        toffolis=sum(logical.count_ops().get(name, 0) for name in _TOFFOLIS),
        rotations=sum(abs(remainder(angle, pi / 4)) > 1e-14 for angle in angles),
    )
    return np.array(astuple(counts), object)
