"""The gates of each kind of oracle."""

from __future__ import annotations

from copy import copy
from functools import singledispatch
from typing import cast

import numpy as np
from qiskit.circuit.library import HGate

from lackwalk.circuits.any_graph.base import GraphConstruction, TwoRegisterConstruction
from lackwalk.circuits.any_graph.by_vertex import apply_by_vertex
from lackwalk.circuits.any_graph.coin_matrices import matrices_by_vertex
from lackwalk.circuits.any_graph.coins import coin_gates, grover_coin
from lackwalk.circuits.any_graph.parametric_coins import parametric_coin_gates
from lackwalk.circuits.gates.branching import flip_where
from lackwalk.circuits.gates.ops import ORACLE_CALL, Bit, Op, conjugate, sign_gate, undo
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.coins import Grover
from lackwalk.problems.parts.oracles import (
    Interpolated,
    MinusIdentityCoin,
    NegateArcs,
    NegateLoops,
    Negation,
)


@singledispatch
def oracle_gates(oracle: Negation, build: GraphConstruction) -> list[Op]:
    """Return the gates of an oracle, which act where ``build.control`` holds."""
    raise NotImplementedError


@oracle_gates.register
def _negate_arcs(oracle: NegateArcs, build: GraphConstruction) -> list[Op]:
    return build.negate_marks(0, build.control, build.ancillas)


@oracle_gates.register
def _negate_loops(oracle: NegateLoops, build: GraphConstruction) -> list[Op]:
    return build.negate_marked_loops() if build.search.has_loops else []


@oracle_gates.register
def _undo_coin(oracle: MinusIdentityCoin, build: GraphConstruction) -> list[Op]:
    search = build.search
    if not (search.has_oracle or search.counts[0]):
        return []
    if isinstance(build.coin_of_step, Grover):
        return conjugate(undo(build.to_reflection_state), build.negate_unprepared(marks_only=True))
    if search.has_oracle and build.coin_of_step.symbols():
        raise InputError(
            "negate",
            "skw must undo the coin at the marks, which for a coin with a Parameter needs listed "
            "marks and no oracle; list them, or give the parameter a value",
        )
    if not search.has_oracle:
        is_marked = np.isin(np.arange(search.sizes[0]), search.listed_marks(0))
        if build.coin_of_step.symbols():
            at_marks = parametric_coin_gates(build.coin_of_step, build, is_marked)
            return undo(at_marks) + build.negate_marks(0, (), build.ancillas)
        matrices, kinds = matrices_by_vertex(build.coin_of_step, build.encoding, is_marked)
        undone = np.concatenate([matrices[:1], -matrices.conj().swapaxes(1, 2)])
        return [ORACLE_CALL, *apply_by_vertex(undone, kinds + is_marked, build)]
    # A sign cannot undo another coin. So one call writes into a flag, and a second clears it.
    (qubit,) = build.encoding.registers["flag"]
    sign = build.negate_marks(0, [*build.control, Bit(qubit)], build.ancillas)
    flagged = copy(build)
    flagged.control = [Bit(qubit)]
    undone_coin = [*undo(coin_gates(build.coin_of_step, flagged)), *sign_gate(flagged.control)]
    flagging = conjugate([Op(HGate(), (qubit,))], sign)
    return [*flagging, *undone_coin, *flagging]


@oracle_gates.register
def _interpolate(oracle: Interpolated, build: GraphConstruction) -> list[Op]:
    search = build.search
    if not (search.has_oracle or search.counts[0]):
        return []
    if (inside := _both_states_unprepared(build)) is not None:
        return conjugate(undo(build.to_reflection_state), inside)
    tails, heads = search.arcs()
    on_edges = np.sqrt(search.arc_weights()) * (tails != heads)
    if search.has_oracle:
        return _through_a_flag(build.prepare_arcs(on_edges), cast(TwoRegisterConstruction, build))
    # Listed marks are built into the gates, so only their own edges have to be prepared.
    prepare = build.prepare_arcs(on_edges * np.isin(tails, search.listed_marks(0)))
    sign = [op for op in build.negate_unprepared(marks_only=True) if op is not ORACLE_CALL]
    return build.negate_marked_loops() + conjugate(undo(prepare), sign)


def _both_states_unprepared(build: GraphConstruction) -> list[Op] | None:
    """Negate the marks' loops and edges while |s_u> is unprepared, if one call can do that."""
    if not build.search.has_loops:
        return build.negate_unprepared(marks_only=True)
    if (bits := build.bits_of_loop_and_edges) is None:
        return None
    return build.negate_marks(0, [*build.control, *bits], build.ancillas)


def _through_a_flag(prepare_edges: list[Op], build: TwoRegisterConstruction) -> list[Op]:
    """Raise a flag on the loop and on the superposition of the edges, so that one call does both.

    The loop is orthogonal to that superposition. So it is not 0 once the edges are unprepared.
    """
    (flag,), (compare, on_loop) = build.encoding.registers["flag"], build.on_loop()
    flagging = conjugate(compare, flip_where(flag, on_loop, build.ancillas))
    flagging += undo(prepare_edges) + flip_where(flag, build.initial_bits, build.ancillas)
    return conjugate(flagging, build.negate_marks(0, [*build.control, Bit(flag)], build.ancillas))


@singledispatch
def coin_with_oracle(oracle: Negation, build: GraphConstruction) -> list[Op] | None:
    """Return the oracle and the coin together, if that takes fewer gates than the two apart."""
    return None


@coin_with_oracle.register
def _inside_the_reflection(oracle: MinusIdentityCoin, build: GraphConstruction) -> list[Op] | None:
    if not isinstance(build.search.parts.coin, Grover):
        return None
    return grover_coin(build, build.negate_unprepared(marks_only=True))


@coin_with_oracle.register
def _both_inside_the_reflection(oracle: Interpolated, build: GraphConstruction) -> list[Op] | None:
    inside = _both_states_unprepared(build)
    return None if inside is None else grover_coin(build, inside)
