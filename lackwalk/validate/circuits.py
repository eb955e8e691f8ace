"""Runs a walk's gates on Aer and compares them with the reference."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from lackwalk.backends.request import Request
from lackwalk.backends.simulators.aer import check_fits
from lackwalk.backends.simulators.lowering import lower
from lackwalk.backends.simulators.statevector import Shots
from lackwalk.circuits.choosing import encode, evolution_in
from lackwalk.circuits.gate_limit import walk_within_limit
from lackwalk.circuits.gates.ops import BlockGate, once_for_each, unpack
from lackwalk.circuits.program import Program
from lackwalk.circuits.walk import Walk
from lackwalk.defaults.continuous import ContinuousWalk
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import applicable
from lackwalk.graphs import Complete, CompleteBipartite, Cycle, Torus
from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.intervals import p_value
from lackwalk.plumbing.progress import Progress, silent
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.distribution import Distribution
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search
from lackwalk.results.readout import Readout
from lackwalk.validate.checks import Check, Report
from lackwalk.validate.models import Model, model_for

FALSE_ALARM_RATE = 1e-6

# A whole basis is tried up to this many amplitudes in all. Beyond it, random states stand in.
_BASIS_AMPLITUDES = 2**19
_RANDOM_STATES = 2
_FEWEST_STEPS, _MOST_STEPS = 4, 200

EXAMPLES = (
    Search(4, 4, [1]),
    Search(5, 3, [0, 3], [1], l1=0.7, l2=1.3, start="stationary"),
    Search(3, 6, marked_y=[2, 5], l1=0.4),
    Search(7, 1, [6], l1=0),
    GraphSearch(Torus(3, 4), [5]),
    GraphSearch(Complete(3), [1], [0, 0.5, 2], "stationary"),
    GraphSearch(Cycle(8), coin="hadamard", coin_state=(1, 1j), start_at=3),
    ContinuousWalk(CompleteBipartite(5, 3), [1, 6], laplacian=True, gamma=0.3, time=2),
)


def validate(
    search: Problem,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int = 0,
    transpiled: bool = False,
    shots: int | None = None,
    seed: int = 0,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Report:
    """Build a search's circuits, and check them against the reference.

    Args:
        search: The problem.
        steps: As for :func:`validate_walk`.
        encoding: As for :func:`~lackwalk.run`.
        ancillas: The most ancillas that the circuits may use.
        transpiled: As for :func:`validate_walk`.
        shots: As for :func:`validate_walk`.
        seed: As for :func:`validate_walk`.
        max_gates: Refuse checks that take more gates than this.
        progress: Is called with the work done and the work in all.

    Returns:
        A :class:`Report`.

    Raises:
        ValueError: If the graph is too large for the reference, a parameter has no value, or the
            checks would pass the limit on memory or on gates. A failed check raises nothing.

    Example:
        >>> validate(Search(6, 3, marked_x=[5]), encoding="edge", ancillas=2).passed
        True
    """
    search = evolution_in(search, encoding, steps).search
    encoded = encode(search, encoding, ancillas=ancillas)
    check_fits(encoded, encoded.num_qubits, {})
    search.check_reference()
    last = _last_step(search, steps)
    walk = walk_within_limit(encoded, lambda walk: _gates(walk, last), max_gates, ancillas)
    return validate_walk(
        walk,
        steps,
        transpiled=transpiled,
        shots=shots,
        seed=seed,
        max_gates=max_gates,
        progress=progress,
    )


def validate_examples(
    steps: int | None = None,
    *,
    encoding: str | None = None,
    ancillas: int = 0,
    transpiled: bool = False,
    shots: int | None = None,
    seed: int = 0,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Report:
    """Check a built-in set of small searches.

    Args:
        steps: As for :func:`validate_walk`.
        encoding: The one encoding to check. By default, every one that applies.
        ancillas: The most ancillas that the circuits may use.
        transpiled: As for :func:`validate_walk`.
        shots: As for :func:`validate_walk`.
        seed: As for :func:`validate_walk`.
        max_gates: Refuse checks that take more gates than this.
        progress: Is called with the work done and the work in all.

    Returns:
        A :class:`Report`.

    Raises:
        ValueError: If the encoding is unknown, or the checks would pass the limit on gates.

    Example:
        >>> validate_examples(steps=4, encoding="reduced").passed
        True
    """
    names = dict.fromkeys(name for search in EXAMPLES for name in applicable(search))
    wanted = encoding and inputs.choice("encoding", encoding, ["auto", *names])
    wanted = encode(EXAMPLES[0]).name if wanted == "auto" else wanted
    cases = [(s, name) for s in EXAMPLES for name in applicable(s) if wanted in (None, name)]
    checks: list[Check] = []
    for done, (search, name) in enumerate(cases, 1):
        walk = Walk(search, encoding=name, ancillas=ancillas)
        checks += validate_walk(
            walk, steps, transpiled=transpiled, shots=shots, seed=seed, max_gates=max_gates
        ).checks
        progress(done, len(cases))
    return Report(checks)


def validate_walk(
    walk: Walk,
    steps: int | None = None,
    *,
    transpiled: bool = False,
    shots: int | None = None,
    seed: int = 0,
    max_gates: int = limits.MAX_GATES,
    progress: Progress = silent,
) -> Report:
    """Check each block against its matrix, the amplitudes at every step, the search, and shots.

    Args:
        walk: The blocks to check.
        steps: How far to follow the walk. By default to the peak, but from 4 to 200 steps.
        transpiled: Check the gates after transpiling them to ``cx`` and ``u`` with optimisation.
        shots: How many to take for the test of the counts.
        seed: The seed of those shots, and of the random states.
        max_gates: Refuse checks that take more gates than this.
        progress: Is called with the work done and the work in all.

    Returns:
        A :class:`Report`.

    Raises:
        ValueError: If the graph is too large for the reference, a parameter has no value, or the
            checks would pass the limit on memory or on gates. A failed check raises nothing.

    Example:
        >>> validate_walk(Walk(GraphSearch("cycle:5", marked=[1]))).passed
        True
    """
    walk.search.check_reference()
    shots, seed = inputs.shots(shots), inputs.seed(seed)
    last = _last_step(walk.search, steps)
    check_fits(walk.encoding, walk.num_qubits, {}, extra=256 * 2.0 ** min(walk.num_qubits, 99))
    limits.check_gates(_gates(walk, last), max_gates)
    model = model_for(walk.encoding)
    lowered = once_for_each(partial(model.lowered, level=walk.exact_level if transpiled else 0))
    gates = {name: lowered(walk.block(name)) for name in walk.block_names}
    case = f"{walk.search.name} {walk.encoding.name}"
    checks = list(_check_operators(case, walk, model, gates, seed))

    errors, states = [], {}
    state, amplitudes = model.start(), model.zero(walk.num_qubits)
    for t in range(last + 1):
        state = model.apply("step", state, t - 1) if t else state
        amplitudes = model.evolve(lowered(walk.step_after(t - 1) if t else walk.start), amplitudes)
        errors.append(np.linalg.norm(amplitudes - model.embed(state, walk.num_qubits)))
        if 0 < t <= _FEWEST_STEPS or t >= max(1, last - 1):
            states[t] = state
        progress(t, last)
    checks.append(Check(case, "amplitudes", float(np.max(errors)), detail=f"steps 0 to {last}"))
    if states:
        checks += _check_searches(case, walk, model, lowered, states)

    evolution = Evolution(walk.search, last)
    request = Request(
        evolution=evolution, layout=walk.encoding, shots=shots, seed=seed, max_gates=max_gates
    )
    sampled = Shots().execute(Program.of(walk, evolution, False), request, silent).readout
    ideal = model.distribution(walk.encoding, state)
    return Report([*checks, _check_shots(case, walk, sampled, ideal)])


def _last_step(search: Problem, steps: int | None) -> int:
    if steps is None and isinstance(search, CoinedProblem) and search.why_no_default_steps:
        return max(2 * _FEWEST_STEPS, search.period)
    last = Evolution.of(search, steps).steps
    return last if steps is not None else min(max(last, _FEWEST_STEPS), _MOST_STEPS)


def _gates(walk: Walk, steps: int) -> int:
    step = unpack(walk.step.ops) if walk.encoding.is_one_hot else lower(walk.step).gates
    return 2 * steps * len(step)


def _check_searches(
    case: str,
    walk: Walk,
    model: Model,
    lowered: Callable[[BlockGate], Any],
    states: Mapping[int, np.ndarray],
) -> list[Check]:
    """Return the whole circuit of ``search_circuit``, for each number of steps in ``states``."""
    exact, measured = [], []
    done: list[BlockGate] = []
    amplitudes = model.zero(walk.num_qubits)
    for steps, state in states.items():
        expected = model.embed(state, walk.num_qubits)
        for measure in (False, True):
            *body, ending = walk.sequence(steps, measure)
            # A longer search begins with the same gates, so carry on from the shorter one.
            if len(done) > len(body) or any(a is not b for a, b in zip(done, body, strict=False)):
                done, amplitudes = [], model.zero(walk.num_qubits)
            for gate in body[len(done) :]:
                amplitudes = model.evolve(lowered(gate), amplitudes)
            done, final = body, model.evolve(lowered(ending), amplitudes)
            if measure:
                if bits := walk.measured_bits(steps):  # It has qubits for only those.
                    final = np.bincount(bits, abs(final[: len(bits)]), len(final))
                measured.append(np.linalg.norm(abs(final) - abs(expected)))
            else:
                exact.append(np.linalg.norm(final - expected))
    name = "paired" if walk.is_paired else "whole"
    detail = f"steps {', '.join(map(str, states))}"
    return [
        Check(case, f"{name} search", float(np.max(exact)), detail=detail),
        Check(case, f"{name}, measured", float(np.max(measured)), detail="the same, less signs"),
    ]


def _check_operators(
    case: str, walk: Walk, model: Model, gates: Mapping[str, Any], seed: int
) -> Iterator[Check]:
    width, data_size = walk.num_qubits, model.embedding.shape[0]
    states, coverage = _test_states(model, width, seed)
    leaks, dirt = [], []
    for name in [name for name in gates if name != "start"]:
        errors = []
        results = model.evolve_each(gates[name], (model.embed(state, width) for state in states))
        for state, result in zip(states, results, strict=True):
            arcs = model.extract(result)
            errors.append(np.linalg.norm(arcs - model.apply(name, state)))
            lost = abs(1 - np.linalg.norm(result))
            leaks.append(max(lost, np.linalg.norm(result[:data_size] - model.embedding @ arcs)))
            dirt.append(np.linalg.norm(result[data_size:]))
        yield Check(case, name, float(np.max(errors)), detail=coverage)
    yield Check(case, "leakage", float(np.max(leaks)), detail="the same")
    if ancillas := width - walk.encoding.num_qubits:
        yield Check(case, "work qubits", float(np.max(dirt)), detail=counted(ancillas, "qubit"))


def _test_states(model: Model, width: int, seed: int) -> tuple[Sequence[np.ndarray], str]:
    columns, length = model.representatives(), model.embedding.shape[1]
    if len(columns) * max(len(model.zero(width)), length) <= _BASIS_AMPLITUDES:
        return [
            model.basis_state(c) for c in columns
        ], f"{len(columns)}D {model.space}, whole basis"
    random = np.random.default_rng(seed)
    states = [model.project(random.normal(size=length)) for _ in range(_RANDOM_STATES)]
    return states, f"{len(columns)}D {model.space}, {_RANDOM_STATES} random states"


def _check_shots(case: str, walk: Walk, sampled: Readout, ideal: Distribution) -> Check:
    """Exact binomial tests of each vertex, each set and the marks, with Bonferroni's correction.

    The error is -log10 of the corrected p-value, so that a bigger one is worse, as elsewhere.
    """
    shots = sampled.shots

    def bins(found: Distribution) -> np.ndarray:
        sizes = (
            2 if grouped else n
            for n, grouped in zip(walk.search.sizes, ideal.grouped, strict=False)
        )
        by_vertex = [own.at(np.arange(size)) for own, size in zip(found.sets, sizes, strict=True)]
        return np.concatenate([*by_vertex, [found.set_shares[0], found.success]])

    seen, expected = np.rint(shots * bins(sampled.distribution)), bins(ideal).clip(0, 1)
    surprise = -np.log10(np.clip(p_value(seen.astype(int), shots, expected), 1e-300, 1)) + 0.0
    detail = f"{shots:,} shots, false alarms at most {FALSE_ALARM_RATE:g}"
    return Check(
        case, "shots (-log10 p)", float(surprise), float(-np.log10(FALSE_ALARM_RATE)), detail
    )
