"""The gates of each kind of oracle."""

from __future__ import annotations

from functools import singledispatch

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.gates.ops import Op, conjugate
from lackwalk.problems.parts.oracles import NegateArcs, NegateLoops, Negation


@singledispatch
def oracle_gates(oracle: Negation, build: GraphConstruction) -> list[Op]:
    """Return the gates of an oracle, which act where ``build.control`` holds."""
    raise NotImplementedError


@oracle_gates.register
def _negate_arcs(oracle: NegateArcs, build: GraphConstruction) -> list[Op]:
    return build.negate_marks(0, build.control, build.ancillas)


@oracle_gates.register
def _negate_loops(oracle: NegateLoops, build: GraphConstruction) -> list[Op]:
    if not build.search.has_loops:
        return []
    compare, conditions = build.on_loop()
    marks = build.negate_marks(0, [*build.control, *conditions], build.ancillas)
    return conjugate(compare, marks) if marks else []
