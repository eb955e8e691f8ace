import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import transpile
from qiskit_aer import AerSimulator

from benchmarks.gate_counts import cx_a_step
from benchmarks.graphs import GRAPH_TARGETS, regular_growth
from lackwalk import GraphSearch, Oracle, Walk, run, search_circuit
from lackwalk.backends import decode, export
from lackwalk.circuits.any_graph import shifts
from lackwalk.circuits.gates.ops import unpack
from lackwalk.graphs import Complete, Cycle, Hypercube, Torus
from lackwalk.validate import validate
from tests.support.problems import graph_searches

FAMILIES = [
    *map(Cycle, (3, 8, 11)),
    *(Torus(*sides) for sides in ((4, 4), (3, 5), (3, 4, 3))),
    *map(Hypercube, (1, 3, 4)),
    *map(Complete, (2, 4, 6, 7)),
]


def failures(*arguments, **options):
    return {check.name for check in validate(*arguments, **options).checks if not check}


@pytest.mark.parametrize("graph", FAMILIES, ids=lambda graph: graph.name)
@settings(max_examples=3)
@given(data=st.data(), ancillas=st.integers(0, 3))
def test_every_family_passes_the_validator(graph, data, ancillas):
    search = data.draw(graph_searches(st.just(graph)))
    assert failures(search, 2, ancillas=ancillas) == set()


@settings(max_examples=15)
@given(graph_searches(), st.integers(0, 4))
def test_any_graph_passes_the_validator(search, ancillas):
    assert failures(search, 2, ancillas=ancillas) == set()


@pytest.mark.parametrize(
    "search",
    [
        GraphSearch(networkx.petersen_graph(), [3]),
        GraphSearch(Torus(4, 4), [3, 9]),
        GraphSearch(Cycle(64), [3], {3: 0.4}, "stationary"),
    ],
)
def test_optimised_circuits_pass_too(search):
    assert failures(search, 2, ancillas=3, transpiled=True) == set()


def test_a_shift_that_goes_the_wrong_way_fails(monkeypatch):
    real = shifts.increment
    monkeypatch.setattr(shifts, "increment", lambda *arguments: real(*arguments) * 3)
    assert "shift" in failures(GraphSearch(Cycle(8), [1]), 2)


@pytest.mark.parametrize("graph", [Torus(4, 4), Torus(3, 5), networkx.wheel_graph(13)])
def test_an_oracle_takes_the_vertexs_number(graph):
    result = run(GraphSearch(graph, Oracle.from_formula("a & b & ~c & d")), 3)
    assert result.agrees and result.found[0][0].index == 11


def test_feed_forward_gives_the_same_search():
    search = GraphSearch(Cycle(8), [5])
    circuit = search_circuit(search, 3, ancillas=2, feed_forward=True)
    assert circuit.count_ops()["if_else"]
    simulator = AerSimulator(seed_simulator=1)
    counts = simulator.run(transpile(circuit, simulator), shots=1500).result().get_counts()
    result = decode(search, counts, 3)
    assert result.success_probability == pytest.approx(result.reference_probability, abs=0.04)


def test_no_gate_is_a_dense_unitary():
    walk = Walk(GraphSearch(networkx.karate_club_graph(), [9]), ancillas=8)
    gates = [op.gate for op in unpack(walk.step.ops) if op.qubits]
    assert not any(isinstance(value, np.ndarray) for gate in gates for value in gate.params)
    assert max(gate.num_qubits for gate in gates) == 3


@pytest.mark.parametrize(("name", "search", "most"), GRAPH_TARGETS)
def test_the_gate_targets(name, search, most):
    assert cx_a_step(search) <= most


def test_a_sparse_graph_pays_for_its_arcs_only():
    small, large = (per_arc_and_bit for *_, per_arc_and_bit in regular_growth())
    assert large <= small


def test_a_network_over_the_gate_limit_is_refused_from_a_sample():
    search = GraphSearch(networkx.random_regular_graph(3, 3000, seed=1), [5])
    with pytest.raises(ValueError, match=r"more than .* gates, over the limit"):
        export(search, "walk.qasm", 1000)
