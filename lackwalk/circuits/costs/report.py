"""The figures that ``cost`` gives, and the table and notes that show them."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from lackwalk.circuits.costs.counting import Counts
from lackwalk.circuits.costs.t_gates import TOLERANCE
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.plumbing.display import Tabular, counted
from lackwalk.problems.base import Problem

WHOLES = ("step", "search", "measured_search")  # They follow the start and the blocks of a step.
_ROW_NAMES = {"step": "one more step", "measured_search": "measured search"}
_T_GATES_OF_A_SEARCH = (
    f"T gates keep the success within {TOLERANCE}. A Toffoli takes 7, or 4 in a ladder. The loop's "
    "rotation is the shortest Clifford+T gate with a near enough weight. Other rotations share the "
    "rest of the error, and are synthesised after Ross and Selinger."
)
_T_GATES_OF_A_WALK = (
    f"T gates keep the whole distribution within {TOLERANCE}, in total variation distance. A "
    "Toffoli takes 7, or 4 in a ladder. The rotations share that error, and are synthesised after "
    "Ross and Selinger."
)
_MEASURES = {
    "two-qubit gates": "two_qubit_gates",
    "depth": "depth",
    "Toffolis": "toffolis",
    "arbitrary rotations": "rotations",
    "T gates": "t_gates",
    "oracle calls": "oracle_calls",
}


@dataclass(frozen=True)
class EncodingCost:
    """The counts of ``start``, each block of a step, ``step`` and the whole search.

    ``search`` ends in the walk's exact state, and ``measured_search`` leaves out the last oracle.
    ``estimated`` says that the counts were scaled up from a sample of the marks.
    """

    qubits: int
    work_qubits: int
    optimization_level: int
    blocks: dict[str, Counts]
    estimated: bool = False


@dataclass(frozen=True)
class GroverCost:
    """Grover's search over ``items``, which is the vertices rounded up to a power of two."""

    items: int
    iterations: int
    success_probability: float
    qubits: int
    work_qubits: int
    search: Counts
    iterations_on_marked_set: int | None


@dataclass(frozen=True)
class DefaultCircuit:
    """The measured search as it is built by default, with no ancillas.

    ``ancillas`` is the argument that gives the counts of the table instead.
    """

    encoding: str
    qubits: int
    two_qubit_gates: int
    ancillas: int


@dataclass(frozen=True)
class PaddedWalk:
    """The measured search with unmarked vertices added, until each set has a power of two."""

    n1: int
    n2: int
    steps: int
    success_probability: float
    search: Counts


@dataclass(frozen=True)
class Cost(Tabular):
    """The cost of a search in each encoding, by name. ``grover`` is None if nothing is marked."""

    search: Problem
    steps: int
    encodings: dict[str, EncodingCost]
    grover: GroverCost | None = None
    default: DefaultCircuit | None = None
    padded: PaddedWalk | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.search.to_dict(),
            "steps": self.steps,
            "encodings": {name: asdict(entry) for name, entry in self.encodings.items()},
            "grover": self.grover and asdict(self.grover),
            "default": self.default and asdict(self.default),
            "padded": self.padded and asdict(self.padded),
        }

    @property
    def notes(self) -> list[str]:
        """How to read the table."""
        notes = [
            f"Transpiled to cx and u. The search is the start and {counted(self.steps, 'step')}. "
            "Measured, it leaves out a last oracle that only changes signs.",
            "One more step is what a search of t + 1 steps has beyond one of t. That can be less "
            "than the sum of a step's blocks, because gates cancel between them.",
        ]
        if {"edge", "folded", "reduced"} & set(self.encodings):
            notes[-1] += " Where two steps share their gates, it is as little as half."
        if Evolution(self.search).is_sliced:
            notes[-1] += (
                " A step is one slice: the hop between two oracles, each with half of the marks' "
                "phase. Neighbouring halves merge."
            )
        if "pair" in self.encodings:
            notes[-1] += " In pair, the transpiler relabels the qubits in place of the shift."
        if "one-hot" in self.encodings:
            notes.append(
                "In one-hot, the shift only renames the qubits, and what the walker cannot have "
                "reached is left out. Its steps thus differ, and the table has the last one."
            )
        if default := self.default:
            cheap = self.encodings[default.encoding]
            notes.append(
                f"By default, run adds no ancillas. In {default.encoding}, the measured search "
                f"then takes {default.two_qubit_gates:,} two-qubit gates on {default.qubits} "
                f"qubits. With --ancillas {default.ancillas} it takes the table's "
                f"{cheap.blocks['measured_search'].two_qubit_gates:,} on {cheap.qubits}."
            )
        notes.append(_T_GATES_OF_A_SEARCH if any(self.search.counts) else _T_GATES_OF_A_WALK)
        if rival := self.grover:
            alone = rival.iterations_on_marked_set
            notes.append(
                f"Grover's search over the same vertices ({rival.items:,} items), from the same "
                f"gates, takes {counted(rival.iterations, 'iteration')} and succeeds with "
                f"probability {rival.success_probability:.4f}."
                + ("" if alone is None else f" On the marked set alone it needs {alone:,}.")
                + " It always has the ancillas that it can use, whatever the walk has."
            )
            notes += self._on_padding(rival)
        if any(entry.estimated for entry in self.encodings.values()):
            notes.append("With so many marks, the counts are estimates from a sample of them.")
        return notes + ([NO_SEARCH] if "reduced" in self.encodings else [])

    def _on_padding(self, rival: GroverCost) -> list[str]:
        if rival.items == sum(self.search.sizes):
            return []
        note = (
            "Grover's search is padded to a power of two, and the walk is not. Other sizes cost "
            "rotations, and so many T gates."
        )
        if padded := self.padded:
            note += (
                f" Padded to K({padded.n1},{padded.n2}), the walk succeeds with probability "
                f"{padded.success_probability:.4f} in {counted(padded.steps, 'step')}, which take "
                f"{padded.search.two_qubit_gates:,} two-qubit gates and {padded.search.t_gates:,} "
                "T gates."
            )
        return [note]

    def header(self) -> list[str]:
        return ["", "", *self.encodings, *(["Grover"] if self.grover else [])]

    def rows(self) -> list[list[str]]:
        columns: list[Any] = [*self.encodings.values(), *filter(None, [self.grover])]
        blocks = [entry.blocks for entry in self.encodings.values()]
        blocks += [dict.fromkeys(WHOLES[1:], self.grover.search)] if self.grover else []
        rows = [
            ["qubits", "all", *(str(entry.qubits) for entry in columns)],
            ["", "ancillas", *(str(entry.work_qubits) for entry in columns)],
        ]
        for title, measure in _MEASURES.items():
            for place, name in enumerate(WHOLES[1:] if measure == "oracle_calls" else blocks[0]):
                cells = (f"{getattr(of[name], measure):,}" if name in of else "" for of in blocks)
                rows.append(["" if place else title, _ROW_NAMES.get(name, name), *cells])
        return rows
