"""A lesson on one instance, as a single HTML file that needs no network."""

from __future__ import annotations

from base64 import b64encode
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from lackwalk import files, inputs, reference
from lackwalk.arcs import BLOCKS
from lackwalk.circuits.cost import cost
from lackwalk.circuits.ops import unpack
from lackwalk.circuits.preparation import loop_angle, side_angle
from lackwalk.circuits.walk import Walk
from lackwalk.display import circuit_label, probability
from lackwalk.plots import canvas, charts
from lackwalk.plots.graph import graph_figure
from lackwalk.plots.matrices import matrix_figure
from lackwalk.progress import Progress, silent
from lackwalk.reference.peak import steps_or_peak
from lackwalk.search import SIDES, Search
from lackwalk.teach import evidence
from lackwalk.teach.drawing import block_circuit, circuit_figure
from lackwalk.validate.models import ArcModel, ClassModel, Model

_MOST_VERTICES, _MOST_ARCS = 10, 150
_MOST_QUBITS_DRAWN, _MOST_GATES_DRAWN = 14, 150
_MOST_QUBITS_RUN = 14
_MOST_STEPS_ANIMATED = 150


def explain(
    search: Search,
    path: files.PathLike | None = None,
    steps: int | None = None,
    *,
    encoding: str | None = None,
    progress: Progress = silent,
) -> str:
    """Build the lesson, write it to ``path`` if one is given, and return its HTML.

    The encoding defaults to ``edge``, which shows every arc, or for a large graph to ``auto``.
    """
    if path is not None:
        files.check_writable("output", path)
    small = max(search.sizes) <= _MOST_VERTICES and search.num_arcs <= _MOST_ARCS
    default_encoding = "edge" if small else "auto"
    walk = Walk(search, encoding=default_encoding if encoding is None else encoding)
    steps, notes = steps_or_peak(search, steps)
    inputs.whole_number("steps", steps, high=reference.peak.MAX_STEPS)
    content = _Lesson(walk, steps, small).content(progress)
    templates = Environment(
        loader=PackageLoader("lackwalk.teach"), autoescape=True, undefined=StrictUndefined
    )
    templates.filters["probability"] = probability
    html = templates.get_template("lesson.html").render(content, notes=notes)
    if path is not None:
        files.write(path, html)
    return html


@dataclass
class _Lesson:
    walk: Walk
    steps: int
    small: bool
    left_out: list[str] = field(default_factory=list)

    def content(self, progress: Progress) -> dict[str, Any]:
        walk, search, model = self.walk, cast(Search, self.walk.search), self._model()
        if not self.small:
            self.left_out += ["the picture of the graph", "the list of arcs"]
        if model is None:
            self.left_out.append("the matrices")
        blocks = {}
        for done, name in enumerate(BLOCKS, 1):
            blocks[name] = {
                "drawing": self._drawing(name),
                "matrix": model and self._matrix(model, name),
            }
            progress(done, len(BLOCKS) + 1)
        animation = self._animation(model)
        return {
            "search": search,
            "walk": walk,
            "encoding": walk.encoding,
            "steps": self.steps,
            "small": self.small,
            "arc_count": search.num_arcs,
            "graph": self.small and _picture(graph_figure(search)),
            "arc_bits": self.small and model and evidence.arc_bits(walk, model),
            "side_angle": side_angle(search),
            "loop_angles": [loop_angle(search, side) for side in SIDES],
            "blocks": blocks,
            "search_drawing": self._drawing("search"),
            "ideal": reference.success_probability(search, self.steps),
            "loopless": reference.first_peak(search.with_weights(0, 0)),
            "animation": animation,
            "curve": None if animation else _picture(charts.reference_curves(search, self.steps)),
            "cost": cost(search, self.steps),
            "left_out": self.left_out,
        }

    def _model(self) -> Model | None:
        if self.small:
            return ArcModel(self.walk.encoding)
        return _class_model(self.walk) if self.walk.num_qubits <= _MOST_QUBITS_RUN else None

    def _drawing(self, block: str) -> dict[str, Any] | None:
        gates = 0 if block == "search" else len(unpack(self.walk.block(block).ops))
        if self.walk.num_qubits > _MOST_QUBITS_DRAWN or gates > _MOST_GATES_DRAWN:
            self.left_out.append(f"the {block} circuit")
            return None
        return _picture(circuit_figure(block_circuit(self.walk, block, self.steps), fold=22))

    def _matrix(self, model: Model, block: str) -> dict[str, Any]:
        found = evidence.compare(self.walk, model, block)
        limit = float(np.abs(found.reference).max())
        pictures = [
            _picture(matrix_figure(matrix, found.labels, title, limit), "png")
            for title, matrix in (
                ("circuit, on Aer", found.circuit),
                ("reference", found.reference),
            )
        ]
        return {"pictures": pictures, "error": found.error, "space": model.space}

    def _animation(self, model: Model | None) -> dict[str, Any] | None:
        if self.steps > _MOST_STEPS_ANIMATED:
            self.left_out.append("the slider")
            return None
        walk = self.walk
        if model is None:
            walk = Walk(walk.search, encoding="reduced")
            model = _class_model(walk)
        assert model is not None
        shown = min(max(2 * self.steps, 6), _MOST_STEPS_ANIMATED)
        source = circuit_label(walk.encoding.name, "run on Aer")
        return {**evidence.animation(walk, model, shown), "stop": self.steps, "source": source}


def _class_model(walk: Walk) -> Model | None:
    embedding = walk.encoding.class_embedding()
    return None if embedding is None else ClassModel(walk.encoding, embedding)


def _picture(figure: Figure, format: str = "svg") -> dict[str, Any]:
    media = "svg+xml" if format == "svg" else format
    data = b64encode(canvas.render(figure, format, dpi=130)).decode()
    return {
        "source": f"data:image/{media};base64,{data}",
        "width": round(80 * figure.get_figwidth()),
    }
