"""What a search costs in gates, in each encoding and beside Grover's search."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from lackwalk.circuits.costs import grover
from lackwalk.circuits.costs.counting import Counts, GateCounter, is_huge
from lackwalk.circuits.costs.loop_rotation import LoopRotations
from lackwalk.circuits.costs.sizing import Thinned, thinned
from lackwalk.circuits.costs.t_gates import FOR_LOOPS, TOLERANCE, TCount
from lackwalk.circuits.gate_limit import announce_build
from lackwalk.circuits.sequence import GateSequence
from lackwalk.circuits.walk import ALL_USEFUL_ANCILLAS, Walk
from lackwalk.encodings import Encoding, applicable, encode
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import Tabular, counted
from lackwalk.problems.base import Problem
from lackwalk.reference.peak import steps_or_peak

_BLOCKS = ("start", "oracle", "coin", "shift", "step", "search", "measured_search")
_ROW_NAMES = {"step": "one more step", "measured_search": "measured search"}
_MOST_ARCS_TO_COMPARE = 500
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
    """The counts of ``start``, ``oracle``, ``coin``, ``shift``, ``step`` and the whole search.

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
class Cost(Tabular):
    """The cost of a search in each encoding, by name. ``grover`` is None if nothing is marked."""

    search: Problem
    steps: int
    encodings: dict[str, EncodingCost]
    grover: GroverCost | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.search.to_dict(),
            "steps": self.steps,
            "encodings": {name: asdict(entry) for name, entry in self.encodings.items()},
            "grover": self.grover and asdict(self.grover),
        }

    @property
    def notes(self) -> list[str]:
        """How to read the table."""
        notes = [
            f"Transpiled to cx and u. The search is the start and {counted(self.steps, 'step')}. "
            "Measured, it needs no last oracle.",
            "One more step is what a step adds to the search. That can be less than oracle + coin "
            "+ shift, because gates cancel between the blocks.",
        ]
        if {"edge", "folded", "reduced"} & set(self.encodings):
            notes[-1] += " Where two steps share their gates, it is as little as half."
        if "pair" in self.encodings:
            notes[-1] += " In pair, the transpiler relabels the qubits in place of the shift."
        notes.append(
            f"T gates keep the success within {TOLERANCE}. A Toffoli takes 7, or 4 in a ladder. "
            "The loop's rotation is the shortest Clifford+T gate with a near enough weight. Other "
            "rotations share the rest of the error, and are synthesised after Ross and Selinger."
        )
        if rival := self.grover:
            alone = rival.iterations_on_marked_set
            notes.append(
                f"Grover's search over the same vertices ({rival.items:,} items), from the same "
                f"gates, takes {counted(rival.iterations, 'iteration')} and succeeds with "
                f"probability {rival.success_probability:.4f}."
                + ("" if alone is None else f" On the marked set alone it needs {alone:,}.")
            )
        if any(entry.estimated for entry in self.encodings.values()):
            notes.append("With so many marks, the counts are estimates from a sample of them.")
        return notes + [NO_SEARCH] * ("reduced" in self.encodings)

    def header(self) -> list[str]:
        return ["", "", *self.encodings, *["Grover"] * bool(self.grover)]

    def rows(self) -> list[list[str]]:
        columns: list[Any] = [*self.encodings.values(), *filter(None, [self.grover])]
        blocks = [entry.blocks for entry in self.encodings.values()]
        blocks += [dict.fromkeys(_BLOCKS[-2:], self.grover.search)] if self.grover else []
        rows = [
            ["qubits", "all", *(str(entry.qubits) for entry in columns)],
            ["", "ancillas", *(str(entry.work_qubits) for entry in columns)],
        ]
        for title, measure in _MEASURES.items():
            for place, name in enumerate(_BLOCKS[-2:] if measure == "oracle_calls" else _BLOCKS):
                cells = (f"{getattr(of[name], measure):,}" if name in of else "" for of in blocks)
                rows.append(["" if place else title, _ROW_NAMES.get(name, name), *cells])
        return rows


def cost(
    search: Problem,
    steps: int | None = None,
    *,
    encoding: str | None = None,
    ancillas: int = ALL_USEFUL_ANCILLAS,
    share_ladder: bool = True,
) -> Cost:
    """Count the gates of a search, in one encoding or in all that apply.

    ``steps`` defaults to the peak. A step's figures are what one more step adds to a
    search, so they include what pairing and the transpiler save between blocks.
    """
    names = applicable(search) if encoding is None else [encoding]
    layouts = [encode(search, name) for name in names or ["auto"]]
    if len(layouts) > 1 and search.num_arcs > _MOST_ARCS_TO_COMPARE:
        layouts = [layout for layout in layouts if not layout.lists_arcs]
    ancillas = inputs.whole_number("ancillas", ancillas)
    steps, _ = steps_or_peak(search, steps)
    thin = thinned(search)
    entries = {
        layout.name: _walk_cost(layout, thin, steps, ancillas, share_ladder) for layout in layouts
    }
    rival = _grover_cost(search, thin, ancillas) if any(search.counts) else None
    return Cost(search, steps, entries, rival)


def _walk_cost(
    layout: Encoding, thin: Thinned | None, steps: int, ancillas: int, share_ladder: bool
) -> EncodingCost:
    thin = thin if layout.names_vertices else None
    announce_build(layout)
    loops = LoopRotations(layout, steps, FOR_LOOPS)

    def measure(search: Problem) -> tuple[int, int | None, np.ndarray]:
        walk = Walk.encoded(type(layout)(search), ancillas, share_ladder)
        level = None if thin or is_huge(walk.step) else walk.exact_level
        counter = GateCounter(partial(walk.sequence, like=steps), level)
        blocks = [counter.block(walk.block(name)) for name in _BLOCKS[:4]]
        searches = [counter.search(steps, measured) for measured in (False, True)]
        t_count = TCount(walk.sequence(steps, False), loops)
        lengths = [(4, False), (8, False), (steps, False), (steps, True)]
        four, eight, *whole = (
            walk.sequence(*length, like=steps).total(t_count) for length in lengths
        )
        t_gates = [
            *(t_count(walk.block(name)) for name in _BLOCKS[:4]),
            -((four - eight) // 4),
            *whole,
        ]
        return (
            walk.num_qubits,
            level,
            np.column_stack([[*blocks, counter.step(), *searches], t_gates]),
        )

    qubits, level, table = _whole_or_scaled(measure, layout.search, thin)
    blocks = {name: Counts(*row) for name, row in zip(_BLOCKS, table, strict=True)}
    return EncodingCost(qubits, qubits - layout.num_qubits, level or 1, blocks, thin is not None)


def _grover_cost(search: Problem, thin: Thinned | None, ancillas: int) -> GroverCost:
    width, marks = grover.index_width(search), sum(search.counts)
    iterations, success = grover.best_iterations(marks, 2**width)

    def measure(search: Problem) -> tuple[int, int | None, np.ndarray]:
        start, iteration = grover.grover_gates(search, ancillas)
        level = None if thin or is_huge(iteration) else 3
        counter = GateCounter(lambda times, _: GateSequence([start], [iteration], times), level)
        whole = GateSequence([start], [iteration], iterations)
        t_gates = whole.total(TCount(whole))
        return start.num_qubits, level, np.append(counter.search(iterations, False), t_gates)

    qubits, _, counts = _whole_or_scaled(measure, search, thin)
    alone = None
    if len(search.sizes) > 1 and marks in search.counts:
        alone, _ = grover.best_iterations(marks, search.sizes[search.counts.index(marks)])
    return GroverCost(2**width, iterations, success, qubits, qubits - width, Counts(*counts), alone)


def _whole_or_scaled(
    measure: Callable[[Problem], tuple[int, int | None, np.ndarray]],
    search: Problem,
    thin: Thinned | None,
) -> tuple[int, int | None, np.ndarray]:
    if thin is None:
        return measure(search)
    qubits, level, sampled = measure(thin.sample)
    return qubits, level, thin.scaled(measure(thin.bare)[2], sampled)
