"""Graphs by a name such as ``torus:16x16``."""

from __future__ import annotations

import reprlib
from collections.abc import Callable

from lackwalk.graphs.base import Graph
from lackwalk.graphs.bipartite import CompleteBipartite
from lackwalk.graphs.families import Complete, Cycle, Hypercube, Torus
from lackwalk.graphs.grids import Grid, Path
from lackwalk.plumbing.inputs import InputError

KINDS: dict[str, Callable[..., Graph]] = {
    kind.__name__.lower(): kind for kind in (Cycle, Torus, Hypercube, Complete, Grid, Path)
} | {"bipartite": CompleteBipartite}
EXAMPLE_NAMES = (
    "cycle:200, torus:16x16, hypercube:10, complete:1024, bipartite:8x4, grid:10x10 or path:32"
)


def named_graph(name: str) -> Graph:
    kind, _, size = (part.strip() for part in name.lower().partition(":"))
    has_sides = kind in ("torus", "grid", "bipartite")
    sizes = size.replace("\N{MULTIPLICATION SIGN}", "x").split("x") if has_sides else [size]
    is_malformed = (has_sides and "," in size) or (kind == "bipartite" and len(sizes) != 2)
    if kind not in KINDS or not all(sizes) or is_malformed:
        raise InputError(
            "graph", f"expected a name such as {EXAMPLE_NAMES}, not {reprlib.repr(name)}"
        )
    return KINDS[kind](*sizes)
