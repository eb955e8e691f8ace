"""The gates of each kind of oracle."""

from __future__ import annotations

from copy import copy
from functools import singledispatch

import numpy as np
from qiskit.circuit.library import HGate

from lackwalk.circuits.any_graph.base import GraphConstruction
from lackwalk.circuits.any_graph.by_vertex import apply_by_vertex
from lackwalk.circuits.any_graph.coin_matrices import matrices_by_vertex
from lackwalk.circuits.any_graph.coins import coin_gates, grover_coin
from lackwalk.circuits.any_graph.parametric_coins import parametric_coin_gates
from lackwalk.circuits.gates.ops import ORACLE_CALL, Bit, Op, conjugate, sign_gate, undo
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.parts.coins import Grover
from lackwalk.problems.parts.oracles import MinusIdentityCoin, NegateArcs, NegateLoops, Negation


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


@oracle_gates.register
def _undo_coin(oracle: MinusIdentityCoin, build: GraphConstruction) -> list[Op]:
    search = build.search
    if not (search.has_oracle or search.counts[0]):
        return []
    if isinstance(build.coin_of_step, Grover):
        return conjugate(undo(build.to_reflection_state), _negate_reflection_state(build))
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


def _negate_reflection_state(build: GraphConstruction) -> list[Op]:
    """Negate |s_u> at the marks, at a time when it is unprepared."""
    return build.negate_marks(0, [*build.control, *build.initial_bits], build.ancillas)


@singledispatch
def coin_with_oracle(oracle: Negation, build: GraphConstruction) -> list[Op] | None:
    """Return the oracle and the coin together, if that takes fewer gates than the two apart."""
    return None


@coin_with_oracle.register
def _inside_the_reflection(oracle: MinusIdentityCoin, build: GraphConstruction) -> list[Op] | None:
    if not isinstance(build.search.parts.coin, Grover):
        return None
    return grover_coin(build, _negate_reflection_state(build))
