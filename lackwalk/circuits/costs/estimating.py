"""What a search costs in gates, in each encoding and beside Grover's search."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lackwalk.circuits.choosing import ALL_USEFUL_ANCILLAS, encode, evolution_in
from lackwalk.circuits.construction import oracle_ancilla_qubits
from lackwalk.circuits.costs.counting import Counts, GateCounter, count, is_huge
from lackwalk.circuits.costs.loop_rotation import LoopRotations
from lackwalk.circuits.costs.report import (
    WHOLES,
    Cost,
    DefaultCircuit,
    EncodingCost,
    GroverCost,
    PaddedWalk,
)
from lackwalk.circuits.costs.sizing import Thinned, thinned
from lackwalk.circuits.costs.t_gates import FOR_LOOPS, TCount
from lackwalk.circuits.gate_limit import announce_build
from lackwalk.circuits.gates.ops import BlockGate, unpack
from lackwalk.circuits.grover import ItemEncoding
from lackwalk.circuits.walk import Walk, ancillas_for, step_block_names
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding, applicable
from lackwalk.problems.base import Problem
from lackwalk.problems.grover import GroverSearch
from lackwalk.problems.search import Search
from lackwalk.reference.exact import success_probability
from lackwalk.reference.grover import GroverSolver

_SECONDS_TO_COUNT_AN_ARC = 0.027
_MOST_ONE_HOT_TO_COMPARE = 2600  # Arcs times steps. Every one of its steps must be counted.


def cost(
    search: Problem,
    steps: int | None = None,
    *,
    encoding: str | None = None,
    ancillas: int | str = ALL_USEFUL_ANCILLAS,
    share_ladder: bool = True,
) -> Cost:
    """Count the gates of a search, beside those of Grover's search over the same vertices.

    A step's figures are what one more step adds to a search, so they include what pairing and the
    transpiler save between blocks.

    Args:
        search: The problem.
        steps: How many steps the search takes. The default is the peak.
        encoding: One encoding, as for :class:`Walk`. By default all that apply are counted.
        ancillas: The most ancillas that the walk may add. By default it has all that help.
        share_ladder: As for :class:`Walk`.

    Returns:
        A report that prints as a table, and whose ``to_dict()`` has the same shape as its
        attributes. ``encodings[name]`` has ``qubits``, ``work_qubits`` (the ancillas),
        ``optimization_level`` and ``blocks[name]``. Each block has ``depth``, ``two_qubit_gates``,
        ``toffolis``, ``rotations``, ``t_gates`` and ``oracle_calls``. ``grover`` has
        ``iterations``, and the same counts in ``search``. ``default`` has the ``qubits`` and
        ``two_qubit_gates`` of the circuit with no ancillas, and ``padded`` the ``search`` on sets
        whose sizes are powers of two. Each of the last three is None where it does not apply.

    Raises:
        ValueError: If the steps are left out of a walk that has no peak to stop at, a parameter has
            no value, or the encoding cannot hold the search.

    Example:
        >>> report = cost(Search(64, 64, marked_x=[5]), encoding="folded")
        >>> report.encodings["folded"].blocks["step"].two_qubit_gates
        29
    """
    evolution = evolution_in(search, encoding or "auto", steps)
    search = evolution.search
    # In continuous time, the encodings differ in their slices and blocks, so only one is counted.
    takes_all = encoding is None and evolution.step_time is None
    names = applicable(search) if takes_all else [encoding or "auto"]
    encodings = [encode(search, name, ancillas=ancillas) for name in names or ["auto"]]
    usual = encode(search)
    if len(encodings) > 1:
        automatic = usual.name, encode(search, ancillas=ancillas).name
        encodings = [each for each in encodings if each.is_quick_to_count or each.name in automatic]
        is_long = evolution.steps * search.dimension > _MOST_ONE_HOT_TO_COMPARE
        encodings = [each for each in encodings if not (each.is_one_hot and is_long)]
    search.check_bound()
    steps = evolution.steps
    allowed = {each.name: ancillas_for(each, ancillas, steps, share_ladder) for each in encodings}
    thin = thinned(search)
    entries = {
        encoded.name: _walk_cost(encoded, thin, steps, allowed[encoded.name], share_ladder)
        for encoded in encodings
    }
    chosen = usual if usual.name in entries else encodings[0]
    ancillas = allowed[chosen.name]
    default = _default_circuit(chosen, entries[chosen.name], thin, steps, ancillas, share_ladder)
    if not any(search.counts):
        return Cost(search, steps, entries, default=default)
    padded = _padded_walk(chosen, thin, ancillas, share_ladder)
    return Cost(search, steps, entries, _grover_cost(search, thin), default, padded)


def _counter(walk: Walk, steps: int, thin: Thinned | None) -> GateCounter:
    is_slow = (
        thin or walk.period > 4 or any(is_huge(walk.step_after(t)) for t in range(walk.period))
    )
    level = None if is_slow else walk.exact_level
    return GateCounter(partial(walk.sequence, like=steps), level, walk.period)


def measured_cx_by_step(encoding: Encoding, steps: int) -> np.ndarray | None:
    """Return what ``cost`` counts for the measured search of 0 to ``steps`` steps.

    Return None if there are so many marks that it only estimates them.
    """
    if thinned(encoding.search):
        return None
    counter = _counter(Walk.encoded(encoding, ALL_USEFUL_ANCILLAS, True), steps, None)
    return np.array([Counts(*counter.search(t, True)).two_qubit_gates for t in range(steps + 1)])


def _default_circuit(
    encoding: Encoding,
    entry: EncodingCost,
    thin: Thinned | None,
    steps: int,
    allowed: int,
    share_ladder: bool,
) -> DefaultCircuit | None:
    """Count the CX gates with no ancillas, if the table's circuit has some."""
    if (used := entry.qubits - oracle_ancilla_qubits(encoding).stop) <= 0:
        return None

    def measure(search: Problem) -> tuple[int, int | None, np.ndarray]:
        walk = Walk.encoded(type(encoding)(search), 0, share_ladder)
        counter = _counter(walk, steps, thin)
        level = counter.level
        return walk.num_qubits, level, counter.search(steps, True)

    qubits, _, counts = _whole_or_scaled(
        measure, encoding.search, thin if encoding.names_vertices else None
    )
    sample = type(encoding)(thin.sample) if thin and encoding.names_vertices else encoding
    needed = _ancillas_to_allow(sample, used, allowed, steps, share_ladder)
    return DefaultCircuit(encoding.name, qubits, Counts(*counts).two_qubit_gates, needed)


def _ancillas_to_allow(
    encoding: Encoding, used: int, allowed: int, steps: int, share_ladder: bool
) -> int:
    """Return the least ``ancillas`` that gives the very gates that ``allowed`` does.

    That can be more than are used, because a construction may keep some in reserve.
    """

    def gates(ancillas: int) -> list[tuple[str, tuple[int, ...]]]:
        uses = Walk.encoded(encoding, ancillas, share_ladder).sequence(steps).uses()
        return [(op.gate.name, op.qubits) for gate, _ in uses for op in unpack(gate.ops)]

    wanted = gates(allowed)
    return next((n for n in range(used, min(allowed, 2 * used + 3)) if gates(n) == wanted), allowed)


def _padded_walk(
    encoding: Encoding, thin: Thinned | None, ancillas: int, share_ladder: bool
) -> PaddedWalk | None:
    """Count the same search on sets that are padded as Grover's search is, up to its own peak."""
    search = encoding.search
    if not isinstance(search, Search) or search.has_oracle or thin or encoding.is_one_hot:
        return None
    n1, n2 = (2 ** (size - 1).bit_length() for size in search.sizes)
    if (n1, n2) == search.sizes:
        return None
    padded = replace(search, n1=n1, n2=n2)
    if search.weights == search.paper_weights:
        padded = padded.with_weights(*padded.paper_weights)
    steps = Evolution(padded).steps
    counts = _walk_cost(type(encoding)(padded), None, steps, ancillas, share_ladder).blocks
    return PaddedWalk(n1, n2, steps, success_probability(padded, steps), counts["measured_search"])


def _walk_cost(
    encoding: Encoding, thin: Thinned | None, steps: int, ancillas: int, share_ladder: bool
) -> EncodingCost:
    if encoding.is_one_hot:
        return _one_hot_cost(Walk.encoded(encoding, 0, share_ladder), steps)
    thin = thin if encoding.names_vertices else None
    announce_build(encoding, "counting", _SECONDS_TO_COUNT_AN_ARC)
    loops = LoopRotations(encoding, steps, FOR_LOOPS)
    names = ["start", *step_block_names(encoding)]

    def measure(search: Problem) -> tuple[int, int | None, np.ndarray]:
        walk = Walk.encoded(type(encoding)(search), ancillas, share_ladder)
        counter = _counter(walk, steps, thin)
        level = counter.level
        blocks = [counter.block(walk.block(name)) for name in names]
        searches = [counter.search(steps, measured) for measured in (False, True)]
        t_count = TCount(walk.sequence(steps, False), loops)
        stride = counter.stride
        lengths = [(stride, False), (2 * stride, False), (steps, False), (steps, True)]
        shorter, longer, *whole = (
            walk.sequence(*length, like=steps).total(t_count) for length in lengths
        )
        t_gates = [
            *(t_count(walk.block(name)) for name in names),
            -((shorter - longer) // stride),
            *whole,
        ]
        return (
            walk.num_qubits,
            level,
            np.column_stack([[*blocks, counter.step(), *searches], t_gates]),
        )

    qubits, level, table = _whole_or_scaled(measure, encoding.search, thin)
    blocks = {name: Counts(*row) for name, row in zip([*names, *WHOLES], table, strict=True)}
    return EncodingCost(qubits, qubits - encoding.num_qubits, level or 1, blocks, thin is not None)


def _one_hot_cost(walk: Walk, steps: int) -> EncodingCost:
    """Its steps differ, so the whole search is counted. One more step is the last one."""
    whole = walk.sequence(steps)
    t_count, names = TCount(whole), ["start", *step_block_names(walk.encoding)]
    blocks = {name: [walk.block(name)] for name in names} | {
        "step": [[*walk.sequence(max(1, steps))][-1]],
        "search": [*whole],
    }
    if "shift" in blocks and walk.share_ladder:  # It only renames the qubits.
        blocks["shift"] = [BlockGate("shift", 1, [])]
    counts = {
        name: Counts(*np.append(count(gates, 1), sum(map(t_count, gates))))
        for name, gates in blocks.items()
    }
    qubits = blocks["search"][0].num_qubits
    return EncodingCost(qubits, 0, 1, counts | {"measured_search": counts["search"]})


def _grover_cost(search: Problem, thin: Thinned | None) -> GroverCost:
    width, marks = GroverSearch(search).width, sum(search.counts)
    iterations = (solver := GroverSolver(marks, 2**width)).horizon()
    success = solver.probability(iterations)

    def measure(search: Problem) -> tuple[int, int | None, np.ndarray]:
        rival = Walk.encoded(ItemEncoding(GroverSearch(search)), ALL_USEFUL_ANCILLAS)
        level = None if thin or is_huge(rival.step) else 3
        counter, whole = GateCounter(rival.sequence, level), rival.sequence(iterations)
        t_gates = whole.total(TCount(whole))
        return rival.num_qubits, level, np.append(counter.search(iterations, False), t_gates)

    qubits, _, counts = _whole_or_scaled(measure, search, thin)
    alone = None
    if len(search.sizes) > 1 and marks in search.counts:
        alone = GroverSolver(marks, search.sizes[search.counts.index(marks)]).horizon()
    return GroverCost(2**width, iterations, success, qubits, qubits - width, Counts(*counts), alone)


def _whole_or_scaled(
    measure: Callable[[Problem], tuple[int, int | None, np.ndarray]],
    search: Problem,
    thin: Thinned | None,
) -> tuple[int, int | None, np.ndarray]:
    if thin is None:
        return measure(search)
    qubits, level, sampled = measure(thin.sample)
    return qubits, level, thin.scaled(measure(thin.bare)[2], sampled)
