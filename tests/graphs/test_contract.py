"""What every coin, start, shift, oracle and family of graphs must do. It finds them by itself.

Every combination of graph, coin, shift and oracle is tried, unless it is refused. The start is a
block of its own, so the starts take turns: each meets every graph and every other part, but not
every combination of them.
"""

import json
from inspect import isabstract
from itertools import product

import networkx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from scipy.stats import unitary_group

from lackwalk import ByStep, ByVertex, GraphSearch, Walk, run
from lackwalk.circuits.gates.elementary import elementary_gates
from lackwalk.exchange.stored import problem_from_dict
from lackwalk.graphs.converting import as_graph
from lackwalk.graphs.families import Family
from lackwalk.problems.parts import coins, ramp, starts
from lackwalk.problems.parts.coins import Coin
from lackwalk.problems.parts.oracles import Negation
from lackwalk.problems.parts.shifts import Shift
from lackwalk.problems.parts.starts import Start
from lackwalk.reference import GraphWalk
from tests.support import new_parts
from tests.support.encodings import binary

GRAPHS = ["cycle:4", "torus:3x3", "hypercube:2", "complete:5", "honeycomb:2x2"]
GRAPHS += ["straight-honeycomb:2x2", "path:4", networkx.star_graph(3)]


def rotation(graph):
    circuit = QuantumCircuit((graph.num_directions - 1).bit_length())
    circuit.rz(Parameter("angle"), 0)
    return circuit


def on_the_arcs(graph):
    table = np.zeros((graph.num_vertices, graph.num_directions), complex)
    table[graph.tails(), graph.directions()] = np.exp(1j * np.arange(2 * graph.num_edges))
    return table


def coin_arguments(graph):
    """One for each kind. Those that have no name need an example here."""
    matrix = unitary_group.rvs(graph.num_directions, random_state=0)
    varying = [ByVertex({1: "odd-one-out"}, "grover"), ByStep(["fourier", "grover"])]
    return [*Coin.kinds, matrix, rotation(graph), *varying]


def start_arguments(graph):
    others = [{"start_at": 1}, {"start_at": {0: 1j, 2: -2}}, {"start": on_the_arcs(graph)}]
    return [*({"start": name} for name in Start.kinds), *others]


def concrete(root):
    found = {root}.union(*map(concrete, root.__subclasses__()))
    return {kind for kind in found if not isabstract(kind)}


def test_no_kind_is_left_out():
    graph = as_graph("cycle:4")
    tried = {type(GraphSearch(graph, coin=coin).parts.coin) for coin in coin_arguments(graph)}
    tried |= {type(GraphSearch(graph, **start).parts.start) for start in start_arguments(graph)}
    tried |= {*Shift.kinds.values(), *Negation.kinds.values(), *(type(as_graph(g)) for g in GRAPHS)}
    roots = {Coin, Start, Shift, Negation, Family}
    only_bases = {*roots, coins.StandardCoin, starts.StartOnVertices}
    only_bases |= {ramp.Ramp, ramp.RampStep, ramp.RampStart}  # They come together: see below.
    assert set().union(*map(concrete, roots)) - only_bases <= tried
    assert new_parts.OddOneOut in tried


def applied(gate, state):
    gates, phase = elementary_gates(gate)
    state = state * np.exp(1j * phase)
    for each in gates:
        each.apply(state)
    return state


def check(search, encoding):
    bound = search.assign_parameters([0.4] * len(search.unbound_parameters))
    walk, reference = Walk(bound, encoding=encoding, ancillas=2), GraphWalk(bound)

    def assert_is(found, arcs):
        assert abs(found - embedded(arcs)).max() < 1e-10, search

    def embedded(arcs):
        state = walk.encoding.embed(arcs)
        return np.pad(state + 0j, (0, 2**walk.num_qubits - len(state)))

    zero, states = np.eye(1, 2**walk.num_qubits, dtype=complex)[0], reference.states()
    after_three = [next(states) for _ in range(4)][-1]
    assert_is(applied(walk.circuit(3, measure=False), zero), after_three)
    if search.unbound_parameters:
        unbound = Walk(search, encoding=encoding, ancillas=2).circuit(3, measure=False)
        found = applied(unbound.assign_parameters([0.4]), np.eye(1, 2**unbound.num_qubits)[0] + 0j)
        assert (
            abs(found[: 2**walk.encoding.num_qubits] - walk.encoding.embed(after_three)).max()
            < 1e-10
        )

    before = np.exp(1j * np.arange(bound.num_arcs) ** 2) / bound.num_arcs**0.5
    after = reference.step(before, 0)
    assert_is(applied(walk.step.inverse(), embedded(after)), before)
    halves = applied(walk.step.control(1).definition, embedded(before).repeat(2)).reshape(-1, 2).T
    assert_is(halves[0], before)
    assert_is(halves[1], after)
    assert problem_from_dict(json.loads(json.dumps(bound.to_dict()))) == bound


def check_one_hot(search):
    found, expected = run(search, 3, encoding="one-hot"), run(search, 3, backend="reference")
    assert abs(found.amplitudes - expected.amplitudes).max() < 1e-10, search


@pytest.mark.parametrize("graph", GRAPHS, ids=lambda graph: str(graph).split()[0])
def test_a_ramp_on_every_graph(graph):
    search = run(GraphSearch(graph, [2], "ramp"), 3, backend="reference").search
    for encoding in binary(search):
        check(search, encoding)
    check_one_hot(search)


@pytest.mark.parametrize("shift", Shift.kinds)
@pytest.mark.parametrize("graph", GRAPHS, ids=lambda graph: str(graph).split()[0])
def test_every_combination_that_is_not_refused(graph, shift):
    graph, passed = as_graph(graph), 0
    ways_to_start = start_arguments(graph)
    for (row, coin), (column, negate) in product(
        *map(enumerate, (coin_arguments(graph), Negation.kinds))
    ):
        start = ways_to_start[(row + 2 * column) % len(ways_to_start)]
        try:
            search = GraphSearch(graph, [2], coin=coin, shift=shift, negate=negate, **start)
            if search.unbound_parameters:
                Walk(search)  # Only the gates can tell where a parameter is possible.
        except ValueError as refusal:
            assert refusal.name in ("coin", "shift", "negate")
            continue
        for encoding in binary(search):
            check(search, encoding)
        check_one_hot(search.assign_parameters([0.4] * len(search.unbound_parameters)))
        passed += 1
    assert (passed >= 15) == (Shift.read("shift", shift).fault_on(graph) is None)
