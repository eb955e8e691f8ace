"""A lesson on one instance, as a single HTML file that needs no network."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from lackwalk import reference
from lackwalk.circuits.bipartite.two_steps import LINKS
from lackwalk.circuits.costs.estimating import cost
from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.gates.preparation import uniform_superposition
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import encode
from lackwalk.encodings.registers import FullIndex
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import circuit_label, counted, probability
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.problems.arcs import BLOCKS
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search
from lackwalk.reference.peak import steps_or_peak
from lackwalk.teach import angles, evidence
from lackwalk.teach.diagram import Column, Diagram, diagram
from lackwalk.teach.drawing import MOST_GATES, drawn_ops, search_boxes
from lackwalk.teach.logical import logical_ops, wire_names
from lackwalk.teach.on_a_device import stopping_table
from lackwalk.teach.script import movable_mark
from lackwalk.teach.script import script as plain_script
from lackwalk.teach.slider import animation
from lackwalk.teach.snippets import snippet
from lackwalk.teach.stepper import ALONE, SEARCH, stepper
from lackwalk.validate.models import ArcModel, ClassModel, Model

_MOST_IN_A_SET, _MOST_VERTICES, _MOST_ARCS = 10, 36, 200
_MOST_QUBITS, _MOST_GATES_DRAWN = 14, 150
_MOST_MATRIX_AMPLITUDES = 2**18
_MOST_STEPS_ANIMATED = 150
_OTHER_FORMATS = ("pdf", "png", "svg", "jpg", "jpeg", "docx", "pptx", "odt", "tex", "md", "ipynb")


def explain(
    search: Problem,
    path: files.PathLike | None = None,
    steps: int | None = None,
    *,
    encoding: str | None = None,
    script: files.PathLike | None = None,
    progress: Progress = silent,
) -> str:
    """Build an interactive lesson on a search, as one HTML page that works offline.

    Args:
        search: The problem whose gates the lesson explains.
        path: A file to write the page to.
        steps: The step count. By default, the peak.
        encoding: The default is ``auto``, but on a small complete bipartite graph it is ``edge``,
            which holds every arc.
        script: A file for the program in plain Qiskit that the lesson ends on.
        progress: Is called with the parts done and the parts in all.

    Returns:
        The page's HTML.

    Example:
        >>> explain(Search(2, 2, marked_x=[1]), "lesson.html").startswith("<!DOCTYPE html>")
        True
    """
    encode(search).search.check_reference()
    if isinstance(search, GraphSearch) and (
        search.edge_weights or not search.parts.treat_directions_alike
    ):
        raise InputError(
            "search",
            "a lesson explains Grover's coin and the flip-flop shift, from the usual start and on "
            "edges with no weights; lackwalk draw shows the gates of any other walk",
        )
    if path is not None:
        if Path(path).suffix.lower()[1:] in _OTHER_FORMATS:
            raise InputError(
                "output",
                f"a lesson is an interactive HTML page, so name it {Path(path).stem}.html; "
                "a browser can print it to PDF",
            )
        files.check_writable("output", path)
    walk = Walk(search, encoding=lesson_encoding(search) if encoding is None else encoding)
    steps, notes = steps_or_peak(search, steps)
    inputs.whole_number("steps", steps, high=reference.peak.MAX_STEPS)
    program = None if script is None else _program(walk, steps, script, path)
    content = _Lesson(walk, steps).content(progress)
    templates = Environment(
        loader=PackageLoader("lackwalk.teach"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    templates.filters |= {"probability": probability, "counted": counted, "short": "{:.4g}".format}
    templates.filters["grouped"] = "{:,}".format
    html = templates.get_template("lesson.html").render(content, notes=[*search.notes, *notes])
    if path is not None:
        files.write(path, html)
    if script is not None and program is not None:
        files.write(script, program)
    return html


def _program(walk: Walk, steps: int, path: files.PathLike, lesson: files.PathLike | None) -> str:
    files.check_writable("script", path)
    if lesson is not None and Path(lesson).resolve() == Path(path).resolve():
        raise InputError("script", "it would overwrite the lesson's own file")
    if (program := plain_script(walk, steps, MOST_GATES)) is None:
        raise InputError(
            "script", f"a block has over {MOST_GATES:,} gates; take a smaller graph, or use export"
        )
    return program


def lesson_encoding(search: Problem) -> str:
    """Return the encoding that a lesson uses unless it is told another."""
    return "edge" if isinstance(search, Search) and _is_small(search) else encode(search).name


def _is_small(search: Problem) -> bool:
    most = _MOST_IN_A_SET if isinstance(search, Search) else _MOST_VERTICES
    return max(search.sizes) <= most and search.num_arcs <= _MOST_ARCS


@dataclass
class _Lesson:
    walk: Walk
    steps: int
    left_out: list[str] = field(default_factory=list)

    def content(self, progress: Progress) -> dict[str, Any]:
        walk, search = self.walk, self.walk.search
        small, bipartite, model = _is_small(search), isinstance(search, Search), self._model()
        if not small:
            self.left_out += ["the picture of every arc", "the list of arcs"]
        gates = {name: self._gates(walk, name) for name in ("prepare", *BLOCKS)}
        comparable = self._comparable(model)
        blocks = {}
        for done, (name, ops) in enumerate(gates.items(), 1):
            blocks[name] = {
                "diagram": ops is not None and diagram(wire_names(walk), ops),
                "snippet": ops is not None and snippet(walk, ops),
                "matrix": comparable and name in BLOCKS and self._matrix(comparable, name),
            }
            progress(done, len(gates) + 1)
        slider = self._slider(model)
        return {
            "search": search,
            "bipartite": bipartite,
            "walk": walk,
            "encoding": walk.encoding,
            "usual_encoding": encode(search).name,
            "usual_weights": self._has_usual_weights(),
            "steps": self.steps,
            "small": small,
            "arc_bits": small and model and evidence.arc_bits(walk, model),
            "loop_splits": angles.loop_splits(walk.encoding),
            "side_split": isinstance(search, Search) and angles.side_split(search),
            "spread_sizes": angles.spread_sizes(walk.encoding),
            "spreads": self._spreads(),
            "blocks": blocks,
            "stepper": self._stepper(gates, ALONE, "the stepper"),
            "search_stepper": self._stepper(gates, SEARCH, "the search's stepper"),
            "neighbour_splits": gates["prepare"] and angles.neighbour_splits(walk.encoding),
            "family": type(getattr(search, "graph", None)).__name__,
            "powers_of_two": [2**power for power in range(26)],
            "stopping": stopping_table(search, self.steps),
            "script": self._script(gates),
            "has_mark_constant": movable_mark(walk) is not None,
            "links": self._links() if bipartite else None,
            "search_diagram": self._search_diagram(),
            "ideal": reference.success_probability(search, self.steps),
            "loopless": reference.best_peak(search.without_loops()),
            "slider": slider,
            "curve": None if slider else self._curve(),
            "cost": cost(search, self.steps),
            "left_out": self.left_out,
        }

    def _has_usual_weights(self) -> bool:
        search = self.walk.search
        if isinstance(search, GraphSearch):
            return search.weights == GraphSearch(search.graph, search.marked).weights
        return tuple(search.parameters.values()) == search.usual_parameters

    def _model(self) -> Model | None:
        if self.walk.num_qubits > _MOST_QUBITS:
            return None
        return ArcModel(self.walk.encoding) if _is_small(self.walk.search) else _classes(self.walk)

    def _comparable(self, model: Model | None) -> Model | None:
        if (
            model
            and len(model.representatives()) << self.walk.num_qubits <= _MOST_MATRIX_AMPLITUDES
        ):
            return model
        self.left_out.append("the matrices")
        return None

    def _gates(self, walk: Walk, block: str) -> list[Op] | None:
        narrow = walk.num_qubits <= _MOST_QUBITS
        ops = drawn_ops(walk, walk.block(block), most=_MOST_GATES_DRAWN) if narrow else None
        if ops is None:
            self.left_out.append(f"the {block} circuit")
        return ops

    def _matrix(self, model: Model, block: str) -> dict[str, Any]:
        found = evidence.compare(self.walk, model, block)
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
        uneven = [n for n in angles.spread_sizes(self.walk.encoding) if n.bit_count() > 1]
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
                    "diagram": len(wires) <= _MOST_QUBITS and diagram(wires, ops),
                }
            )
        return spreads

    def _stepper(
        self, gates: dict[str, list[Op] | None], stages: Sequence[str], name: str
    ) -> dict[str, Any] | None:
        drawn = {block: ops for block, ops in gates.items() if ops is not None}
        if set(stages) <= set(drawn):
            return stepper(self.walk, drawn, stages)
        self.left_out.append(name)
        return None

    def _script(self, gates: dict[str, list[Op] | None]) -> str | None:
        """Return the closing program, which may hold a coin that is too long to draw."""
        program = (
            plain_script(self.walk, self.steps, 3 * _MOST_GATES_DRAWN)
            if gates["prepare"] is not None
            else None
        )
        if program is None:
            self.left_out.append("the program")
        return program

    def _links(self) -> dict[str, Any]:
        walk = self.walk if self.walk.is_paired else Walk(self.walk.search)
        gates = {name: self._gates(walk, name) for name in LINKS}
        drawn = {name: diagram(wire_names(walk), ops) for name, ops in gates.items() if ops}
        return {"encoding": walk.encoding.name, "diagrams": drawn}

    def _search_diagram(self) -> Diagram | None:
        if self.walk.num_qubits > _MOST_QUBITS:
            return None
        wires = wire_names(self.walk)
        labels = [label for label, _ in search_boxes(self.walk, self.steps)]
        boxes = [Column("", label, "box", range(len(wires))) for label in labels]
        meters = Column("", "measure", "meter", self.walk.encoding.measured_qubits)
        return Diagram(wires, [*boxes, meters])

    def _slider(self, model: Model | None) -> dict[str, Any] | None:
        walk = self.walk
        if model is None and isinstance(walk.search, Search):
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
