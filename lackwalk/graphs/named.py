"""Graphs by a name such as ``torus:16x16``."""

from __future__ import annotations

import inspect
import reprlib

from lackwalk.graphs.base import Graph
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.graphs.families import KINDS
from lackwalk.graphs.grids import Grid, Path
from lackwalk.plumbing.inputs import InputError

KINDS.update(grid=Grid, path=Path, bipartite=CompleteBipartite)
EXAMPLE_NAMES = (
    "cycle:200, torus:16x16, hypercube:10, complete:1024, bipartite:8x4, grid:10x10 or path:32"
)


def named_graph(name: str) -> Graph:
    kind, _, size = (part.strip() for part in name.lower().partition(":"))
    sizes = size.replace("\N{MULTIPLICATION SIGN}", "x").split("x")
    try:
        inspect.signature(KINDS[kind]).bind(*sizes)
    except (KeyError, TypeError):
        sizes = [""]
    if not all(sizes) or ("," in size and kind in ("torus", "grid", "bipartite")):
        raise InputError(
            "graph", f"expected a name such as {EXAMPLE_NAMES}, not {reprlib.repr(name)}"
        )
    return KINDS[kind](*sizes)
