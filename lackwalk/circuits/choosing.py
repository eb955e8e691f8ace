"""Which construction builds each encoding, and which encoding ``auto`` takes."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from math import inf

from lackwalk.circuits.any_graph.direction_encoding import DirectionConstruction
from lackwalk.circuits.any_graph.packed_encoding import PackedConstruction
from lackwalk.circuits.any_graph.pair_encoding import GraphPairConstruction
from lackwalk.circuits.bipartite.pair_encoding import PairConstruction
from lackwalk.circuits.bipartite.two_steps import TwoStepConstruction
from lackwalk.circuits.construction import Construction, oracle_ancilla_qubits
from lackwalk.circuits.continuous.construction import ContinuousConstruction
from lackwalk.circuits.gates.ops import BlockGate, MCZGate, Op, taking_shortcuts, unpack
from lackwalk.circuits.gates.tables import TableGate
from lackwalk.circuits.grover import GroverConstruction, ItemEncoding
from lackwalk.circuits.one_hot.construction import OneHotConstruction
from lackwalk.circuits.standard import cx_count
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding, kinds_for
from lackwalk.encodings.any_graph import DirectionEncoding, GraphPairEncoding
from lackwalk.encodings.continuous import VertexEncoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.encodings.packed import PackedEncoding
from lackwalk.encodings.pair import PairEncoding
from lackwalk.encodings.product import EdgeEncoding, FoldedEncoding, ReducedEncoding
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.continuous import ContinuousProblem

CONSTRUCTIONS: dict[type[Encoding], type[Construction]] = {
    PairEncoding: PairConstruction,
    EdgeEncoding: TwoStepConstruction,
    FoldedEncoding: TwoStepConstruction,
    ReducedEncoding: TwoStepConstruction,
    DirectionEncoding: DirectionConstruction,
    GraphPairEncoding: GraphPairConstruction,
    PackedEncoding: PackedConstruction,
    VertexEncoding: ContinuousConstruction,
    OneHotEncoding: OneHotConstruction,
    ItemEncoding: GroverConstruction,
}
ALL_USEFUL_ANCILLAS = 64
# An estimate is good to this factor, so only encodings that come so close to the best are counted.
_DOUBT, _MOST_GATES_TO_COUNT = 2.2, 20_000
_A_TIE = 1.05


def encode(
    search: Problem,
    encoding: str = "auto",
    *,
    ancillas: int | str = 0,
    most_qubits: int | None = None,
    most_gates: float = inf,
) -> Encoding:
    """Lay a search out on qubits.

    Args:
        search: The problem.
        encoding: For a ``Search``: ``"pair"``, ``"edge"``, ``"folded"`` or ``"reduced"``. For a
            ``GraphSearch``: ``"direction"``, ``"pair"`` or ``"packed"``. For a ``ContinuousWalk``:
            ``"vertex"``. For any of them: ``"one-hot"``. ``"auto"`` takes the one whose step has
            the fewest two-qubit gates. It never takes ``reduced``, which is no search, and takes
            ``one-hot`` here only if no other can hold the walk.
        ancillas: For ``auto``, the most ancillas that the circuit may have.
        most_qubits: For ``auto``, the most qubits that the backend can hold.
        most_gates: For ``auto``, the most gates in a step that it can take.

    Returns:
        The :class:`Encoding`.

    Raises:
        ValueError: If the encoding is unknown, or cannot hold this search.

    Example:
        >>> encode(Search(1000, 800, marked_x=[5])).name
        'folded'
    """
    kinds = kinds_for(search)
    if (name := _name(search, encoding)) != "auto":
        return kinds[name](search)
    offered = [kind for kind in kinds.values() if kind.may_be_chosen]
    # Where none applies, the first says why.
    held = [kind(search) for kind in offered if kind.applies_to(search)] or [offered[0](search)]
    most = most_qubits or inf
    held = [
        each for each in held if each.rough_step_gates(ALL_USEFUL_ANCILLAS) <= most_gates
    ] or held
    held = [each for each in held if each.num_qubits <= most] or [
        min(held, key=lambda each: each.num_qubits)
    ]
    if len(held) == 1:
        return held[0]
    allowed = inputs.ancillas(ancillas)
    allowed = ALL_USEFUL_ANCILLAS if allowed is None else allowed
    room = {each: int(min(allowed, most - each.num_qubits, ALL_USEFUL_ANCILLAS)) for each in held}
    gates = {each: each.rough_step_gates(room[each]) for each in held}
    close = [each for each in held if gates[each] <= _DOUBT * min(gates.values())]
    if len(close) > 1 and 0 < min(gates.values()) <= _MOST_GATES_TO_COUNT:
        gates = {each: _step_gates(each, room[each]) for each in close}
    return next(each for each in gates if gates[each] <= _A_TIE * min(gates.values()))


def evolution_in(search: Problem, encoding: str, steps: object = None) -> Evolution:
    """Read a problem and its steps. In continuous time, the encoding decides what a slice is."""
    if isinstance(search, ContinuousProblem):
        search = search.edge_by_edge(_name(search, encoding) == OneHotEncoding.name)
    return Evolution.of(search, steps)


def _name(search: Problem, given: str) -> str:
    kinds = kinds_for(search)
    name = inputs.choice("encoding", given, ["auto", *kinds])
    has_usual = any(kind.may_be_chosen and kind.applies_to(search) for kind in kinds.values())
    is_only_one = name == "auto" and not has_usual and OneHotEncoding.applies_to(search)
    return OneHotEncoding.name if is_only_one else name


def _step_gates(encoding: Encoding, ancillas: int) -> float:
    """Count the CX gates of one step. An encoding that cannot build it has infinitely many."""
    first = oracle_ancilla_qubits(encoding).stop
    build = CONSTRUCTIONS[type(encoding)](encoding, range(first, first + ancillas))
    try:
        blocks = [block.gates for block in build.step_blocks]
        if both := build.coin_with_oracle():
            return quick_cx_count([*both, *blocks[-1]()], encoding.num_qubits)
        return quick_cx_count([op for gates in blocks for op in gates()], encoding.num_qubits)
    except InputError:
        return inf


def quick_cx_count(ops: Iterable[Op], width: int) -> int:
    """Count CX gates by the kind of each gate, which needs no pass of the transpiler over them."""
    known: dict[tuple[str, int], int] = {}
    total = 0
    for gate, qubits in unpack(taking_shortcuts(ops)):
        if isinstance(gate, TableGate):
            total += len(gate.angles)
        elif isinstance(gate, MCZGate):
            total += _cx_in_mcz(len(qubits), max(0, min(width - len(qubits), len(qubits))))
        elif len(qubits) > 1:
            if (kind := (gate.name, len(qubits))) not in known:
                alone = Op(gate, tuple(range(len(qubits))))
                known[kind] = cx_count(BlockGate("gate", len(qubits), [alone]))
            total += known[kind]
    return total


@cache
def _cx_in_mcz(qubits: int, idle: int) -> int:
    """Qiskit borrows idle qubits for a Z with many controls."""
    return cx_count(BlockGate("mcz", qubits + idle, [Op(MCZGate(qubits - 1), (*range(qubits),))]))
