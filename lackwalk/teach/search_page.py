"""What the lesson on a search shows."""

from __future__ import annotations

from base64 import b64encode
from typing import Any

import numpy as np

from lackwalk import reference
from lackwalk.circuits.bipartite.two_steps import LINKS
from lackwalk.circuits.choosing import encode
from lackwalk.circuits.costs.estimating import cost
from lackwalk.circuits.gates.preparation import uniform_superposition
from lackwalk.circuits.walk import Walk
from lackwalk.encodings.registers import FullIndex
from lackwalk.plumbing.display import circuit_label
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.arcs import BLOCKS
from lackwalk.problems.coined import as_coined
from lackwalk.reference import Peak
from lackwalk.teach import angles, claims, evidence
from lackwalk.teach.diagram import Column, Diagram, diagram
from lackwalk.teach.drawing import search_boxes
from lackwalk.teach.logical import logical_ops, wire_names
from lackwalk.teach.on_a_device import stopping_table
from lackwalk.teach.page import MOST_QUBITS, Gates, Page
from lackwalk.teach.script import movable_mark
from lackwalk.teach.slider import animation
from lackwalk.teach.stepper import ALONE, SEARCH
from lackwalk.validate.models import ArcModel, ClassModel, Model

_MOST_MATRIX_AMPLITUDES = 2**18
_MOST_STEPS_ANIMATED = 150


class SearchPage(Page):
    template = "lesson.html"

    def content(self, progress: Progress) -> dict[str, Any]:
        walk, search, subject = self.walk, self.walk.search, self.subject
        small, model = subject.is_small, self._model()
        if not small:
            self.left_out += ["the picture of every arc"]
        names = ("prepare", *(SEARCH[:4] if self.short else BLOCKS))
        gates = {name: self.gates(walk, name) for name in names}
        comparable = None if self.short else self._comparable(model)
        blocks = {}
        for done, (name, ops) in enumerate(gates.items(), 1):
            matrix = comparable and name in BLOCKS and self._matrix(comparable, name)
            blocks[name] = self.shown_block(ops) | {"matrix": matrix}
            progress(done, len(gates) + 1)
        slider = self._slider(model)
        charted = len(slider["loopless"]) - 1 if slider else self.steps
        peak = reference.best_peak(search)
        content = {
            "bipartite": subject.is_bipartite,
            "default_encoding": encode(search).name,
            "small": small,
            "vertices_are_alike": subject.vertices_are_alike,
            "loop_splits": subject.loop_splits(),
            "spread_sizes": subject.spread_sizes(walk.encoding),
            "powers_of_two": [2**power for power in range(26)],
            "blocks": blocks,
            "gates": {name: claims.gates_in(ops) for name, ops in gates.items()},
            "search_stepper": self.stepper(gates, SEARCH, "the search's stepper"),
            "script": (program := self.program()),
            "angles": [
                s
                for s in subject.all_splits(walk.encoding)
                if f"\n{s.variable} = " in (program or "")
            ],
            "has_mark_constant": movable_mark(walk) is not None,
            "ideal": reference.success_probability(search, self.steps),
            "peak": peak,
            "loopless": claims.loopless_walk(as_coined(search), charted),
            "trap": claims.trap(search, charted) if small and slider else None,
            "slider": slider,
            "curve": None if slider else self._curve(),
        }
        return content if self.short else content | self._details(gates, model, peak)

    def _details(self, gates: Gates, model: Model | None, peak: Peak) -> dict[str, Any]:
        """Return what only the whole lesson shows."""
        walk, search, subject = self.walk, as_coined(self.walk.search), self.subject
        small = subject.is_small
        return {
            "usual_weights": subject.has_default_weights,
            "arc_bits": small and model and evidence.arc_bits(walk, model, subject.arc_names()),
            "side_split": subject.side_split(),
            "spreads": self._spreads(),
            "stepper": self.stepper(gates, ALONE, "the stepper"),
            "neighbour_splits": gates["prepare"] and subject.neighbour_splits(walk.encoding),
            "stopping": stopping_table(search, self.steps),
            "links": self._links() if subject.is_bipartite else None,
            "search_diagram": self._search_diagram(),
            "tuned": (small or subject.is_bipartite)
            and claims.tuned_walk(search, self.steps, peak),
            "cost": cost(search, self.steps),
        }

    def _model(self) -> Model | None:
        if self.walk.num_qubits > MOST_QUBITS:
            return None
        return ArcModel(self.walk.encoding) if self.subject.is_small else _classes(self.walk)

    def _comparable(self, model: Model | None) -> Model | None:
        if (
            model
            and len(model.representatives()) << self.walk.num_qubits <= _MOST_MATRIX_AMPLITUDES
        ):
            return model
        self.left_out.append("the matrices")
        return None

    def _matrix(self, model: Model, block: str) -> dict[str, Any]:
        found = evidence.compare(self.walk, model, block, self.subject.arc_labels(model))
        limit = float(np.abs(found.reference).max())

        def cells(matrix: np.ndarray) -> list[tuple[int, int, float]]:
            return [(r, c, matrix[r, c]) for r, c in np.argwhere(abs(matrix) > 1e-4 * limit)]

        return {
            "pictures": {
                "circuit, on Aer": cells(found.circuit),
                "reference": cells(found.reference),
            },
            "labels": [label[1:-1] for label in found.labels],
            "is_state": block == "start",
            "limit": limit,
            "error": found.error,
            "space": model.space,
        }

    def _spreads(self) -> list[dict[str, Any]]:
        """Return each |+n> whose n is no power of two, or else that of 3 as an example."""
        uneven = [n for n in self.subject.spread_sizes(self.walk.encoding) if n.bit_count() > 1]
        spreads = []
        for size in uneven or [3]:
            wires = [f"bit {place}" for place in range(FullIndex.width(size))]
            ops = logical_ops(False, uniform_superposition(size, range(len(wires))).from_zero())
            spreads.append(
                {
                    "size": size,
                    "is_example": not uneven,
                    "first": size & size - 1,
                    "splits": angles.spread_splits(size),
                    "diagram": len(wires) <= MOST_QUBITS and diagram(wires, ops),
                }
            )
        return spreads

    def _links(self) -> dict[str, Any]:
        walk = self.walk if self.walk.is_paired else Walk(self.walk.search)
        gates = {name: self.gates(walk, name) for name in LINKS}
        drawn = {name: diagram(wire_names(walk), ops) for name, ops in gates.items() if ops}
        return {"encoding": walk.encoding, "diagrams": drawn}

    def _search_diagram(self) -> Diagram | None:
        if self.walk.num_qubits > MOST_QUBITS:
            return None
        wires = wire_names(self.walk)
        labels = [label for label, _ in search_boxes(self.walk, self.steps)]
        boxes = [Column("", label, "box", range(len(wires))) for label in labels]
        meters = Column("", "measure", "meter", self.walk.encoding.measured_qubits)
        return Diagram(wires, [*boxes, meters])

    def _slider(self, model: Model | None) -> dict[str, Any] | None:
        walk = self.walk
        if model is None and self.subject.is_bipartite:
            walk = Walk(walk.search, encoding="reduced")
            model = _classes(walk)
        if model is None or self.steps > _MOST_STEPS_ANIMATED:
            self.left_out.append("the slider")
            return None
        shown = min(max(2 * self.steps, 6), _MOST_STEPS_ANIMATED)
        source = circuit_label(walk.encoding.name, "run on Aer")
        return {**animation(walk, model, shown), "stop": self.steps, "source": source}

    def _curve(self) -> str:
        from lackwalk.plots import canvas, charts

        picture = canvas.render(charts.reference_curves(self.walk.search, self.steps), "svg")
        return f"data:image/svg+xml;base64,{b64encode(picture).decode()}"


def _classes(walk: Walk) -> Model | None:
    embedding = walk.encoding.class_embedding()
    return None if embedding is None else ClassModel(walk.encoding, embedding)
