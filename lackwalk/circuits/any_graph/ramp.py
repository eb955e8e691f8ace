"""The steps of a ramp, which share all their gates but one small table.

The shared gates *unprepare* each vertex: they turn the superposition of its edges and its loop into
two basis states, which differ only in the *split* qubit. The oracle is then one sign. The coin is a
reflection of that qubit, and only its angle changes from step to step.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.coins import coin_gates
from lackwalk.circuits.any_graph.starts import start_gates, vertices_then_coin_state
from lackwalk.circuits.construction import Runs
from lackwalk.circuits.gates.ops import Op, conjugate, undo
from lackwalk.problems.parts.ramp import RampStart, RampStep


def ramp_steps(build: GraphConstruction) -> Iterator[Runs]:
    """Yield the runs of gates of each step. A run that they share is the very same list."""
    unprepare, marks, shift = (
        build.separate_loop,
        build.negate_separated_marks(),
        build.reverse_arcs(),
    )
    prepare = undo(unprepare)
    for coin in build.search.parts.coin.period_coins:
        split = build.reflect_split(_angles(coin, build))
        runs = {"unprepare": unprepare, "marks": marks, "split": split, "prepare": prepare}
        yield [*runs.items(), ("shift", shift)]


def _angles(coin: object, build: GraphConstruction) -> np.ndarray:
    """Return the Ry angle that gives the loop its share, for each of ``build.strength_kinds``."""
    assert isinstance(coin, RampStep)
    strengths = np.broadcast_to(build.search.strengths(), build.search.sizes[0])
    ratios = coin.loop_weights(build.search.counts[0], strengths) / strengths
    return 2 * np.arctan(np.sqrt(ratios[build.strength_kinds[0]]))


@coin_gates.register
def _one_step(coin: RampStep, build: GraphConstruction) -> list[Op]:
    return conjugate(build.separate_loop, build.reflect_split(_angles(coin, build)))


@start_gates.register
def _with_marked_loops_negated(start: RampStart, build: GraphConstruction) -> list[Op]:
    return vertices_then_coin_state(start, build) + build.negate_marked_loops()
