"""What the lesson on a walk with no marks shows."""

from __future__ import annotations

import io
from base64 import b64encode
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import cos, radians, sin
from typing import Any, cast

import numpy as np

from lackwalk.backends.run import run
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference import spread
from lackwalk.teach.page import MOST_QUBITS, Page
from lackwalk.teach.stepper import SPREADING

_MOST_STEPS_SHOWN, _MOST_VERTICES_SHOWN = 150, 1024
_DEGREES = range(0, 91, 5)
# Most of the probability is soon spread thin, so the shading goes by this power of it.
_SHADING = 0.4


def default_steps(vertices: int) -> int:
    """Return steps that show a spread, and on a cycle end before its two fronts meet."""
    return min(max(3, (vertices - 1) // 2), 40)


class SpreadingPage(Page):
    template = "spreading.html"

    def __init__(self, walk: Walk, steps: int, short: bool) -> None:
        super().__init__(walk, steps, short)
        self.search = cast(GraphSearch, walk.search)
        self.offsets = spread.displacements(self.search)

    def content(self, progress: Progress) -> dict[str, Any]:
        gates = {name: self.gates(self.walk, name) for name in ("start", "coin", "shift")}
        is_small = self.search.sizes[0] <= _MOST_VERTICES_SHOWN
        is_shown = (
            is_small and self.walk.num_qubits <= MOST_QUBITS and self.steps <= _MOST_STEPS_SHOWN
        )
        if not is_shown:
            self.left_out.append("position against time")
        return {
            "blocks": {name: self.shown_block(ops) for name, ops in gates.items()},
            "stepper": not self.short and self.stepper(gates, SPREADING, "the stepper"),
            "script": self.program(),
            "spread": self._spread() if is_shown else None,
            "angles": self._angles(progress) if is_shown and not self.short else None,
        }

    def _spread(self) -> dict[str, Any]:
        quantum = self._curve(self.search, self.walk.encoding.name)
        classical = np.array([*islice(spread.classical_spread(self.search), self.steps + 1)])
        size = len(self._order)
        # The ticks are a quarter of the vertices apart, and one of them is at the start.
        start = 0 if self.offsets is None else -int(self.offsets.min())
        places = np.arange(start % (gap := max(1, size // 4)), size, gap)
        return {
            "quantum": self._figures(quantum),
            "classical": self._figures(classical),
            "ticks": [(place, int(self._order[place])) for place in places.tolist()],
            "size": size,
            "has_gone_round": spread.has_gone_round(self.search, self.steps),
            "stays_still": bool(np.ptp(quantum, axis=0).max() < 1e-9),
        }

    def _angles(self, progress: Progress) -> list[dict[str, Any]] | None:
        """Run the same walk with each coin of one family, if its vertices have two directions."""
        search = self.search
        is_line = len(search.graph.sides) == 1 and search.graph.num_directions == 2
        if not is_line or search.has_loops or search.directed:
            return None
        angles = []
        for done, degrees in enumerate(_DEGREES, 1):
            stay, turn = cos(radians(degrees)), sin(radians(degrees))
            other = replace(search, coin=np.array([[stay, turn], [turn, -stay]]))
            angles.append({"degrees": degrees, **self._figures(self._curve(other, "direction"))})
            progress(done, len(_DEGREES))
        return angles

    def _curve(self, search: GraphSearch, encoding: str) -> np.ndarray:
        return np.asarray(run(search, self.steps, encoding=encoding, curve=True).vertex_curve)

    @cached_property
    def _order(self) -> np.ndarray:
        return spread.left_to_right(self.search)

    def _figures(self, curve: np.ndarray) -> dict[str, Any]:
        has_centre = self.offsets is not None
        return {
            "picture": _picture(curve[:, self._order]),
            "final": curve[-1, self._order].round(5).tolist(),
            "deviation": float(spread.standard_deviation(self.search, curve[-1]))
            if has_centre
            else None,
        }


def _picture(curve: np.ndarray) -> str:
    """Return a PNG as an address, with a row for each step and the start at the bottom."""
    from matplotlib.image import imsave

    # Whole blocks of pixels stay sharp in a PDF viewer, which would smooth single ones.
    block = np.ones([max(1, 240 // length) for length in curve.shape])
    shades, png = np.kron(curve.clip(0) ** _SHADING, block), io.BytesIO()
    imsave(png, shades, 0, shades.max(), "Blues", "png", "lower")
    return f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"
