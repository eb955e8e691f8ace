"""Other coins, the moving shift, coin states and weighted edges."""

import json
from pathlib import Path

import hiperwalk
import networkx
import numpy as np
import pytest
import rustworkx
from hypothesis import given, settings
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import HGate, QFTGate, RXXGate, RYGate
from qiskit.quantum_info import Operator
from scipy import sparse

from lackwalk import GraphSearch, Walk, plan, run
from lackwalk.graphs import read_graph
from lackwalk.reference import GraphWalk, success_curve
from lackwalk.reference.hitting import hitting_time
from lackwalk.validate import validate
from tests.support.problems import DATA, varied_walks
from tests.support.simulators import QULACS

VALUES = json.loads((DATA / "walk-values.json").read_text())["exact"]
KEYS = ("graph", "coin", "coin_state", "shift", "weights", "start_at", "marked")
HADAMARD = "--graph cycle:8 --coin-state 1,0 --start-at 0 --steps 3 --coin"
ANSWER = pytest.approx([0, 0.625, 0, 0.125, 0, 0.125, 0, 0.125], abs=1e-7)


@pytest.mark.parametrize("backend", ["statevector", QULACS, "mps"])
@pytest.mark.parametrize("entry", [e for e in VALUES if "p" in e], ids=lambda e: e["graph"])
def test_the_known_distributions(entry, backend):
    search = GraphSearch(**{key: entry[key] for key in KEYS})
    result = run(search, entry["steps"], backend=backend)
    found = result.vertex_probabilities()
    assert {v: found[int(v)] for v in entry["p"]} == pytest.approx(entry["p"], abs=1e-10)
    assert result.agrees and result.hellinger_fidelity == pytest.approx(1)


@pytest.mark.parametrize("entry", [e for e in VALUES if "success" in e], ids=lambda e: e["start"])
def test_the_known_curves_on_the_weighted_karate_club(entry):
    search = GraphSearch(networkx.karate_club_graph(), [5], start=entry["start"], edge_weights=True)
    curve = run(search, 16, curve=True).curve
    assert {t: curve[int(t)] for t in entry["success"]} == pytest.approx(
        entry["success"], abs=1e-10
    )
    assert success_curve(search, 16) == pytest.approx(curve, abs=1e-10) and not search.notes


@settings(max_examples=50)
@given(varied_walks())
def test_every_block_of_any_variant_is_the_references(search):
    report = validate(search, 3, ancillas=len(search.marked))
    assert report, str(report)


@pytest.mark.parametrize("shift", ["moving", "flip-flop"])
@pytest.mark.parametrize("coin", ["hadamard", "fourier", "grover"])
@pytest.mark.parametrize("name", ["cycle:7", "torus:3x4", "hypercube:4"])
def test_the_circuit_agrees_with_hiperwalk(name, coin, shift):
    search = GraphSearch(name, coin=coin, shift=shift, start_at=1)
    graphs = {
        "cycle:7": lambda: hiperwalk.Cycle(7),
        "torus:3x4": lambda: hiperwalk.IntegerLattice((3, 4)),
        "hypercube:4": lambda: hiperwalk.Hypercube(4),
    }
    graph, heads = graphs[name](), search.graph.heads()
    # Hiperwalk numbers the directions in its own order, which this permutation undoes.
    order = [int(hiperwalk.Coined(graph).ket((0, head)).argmax()) for head in heads[0].tolist()]
    named = hiperwalk.Coined(graph, coin=coin).get_coin().toarray()[: len(order), : len(order)]
    matrix = np.empty_like(named, complex)
    matrix[np.ix_(order, order)] = named.conj()  # Its Fourier coin has the opposite sign.

    moves = shift == "moving" and name != "hypercube:4"
    blocks = sparse.csr_array(sparse.block_diag([matrix] * len(heads)))
    # Hiperwalk's set_coin fails on SciPy 1.16, so the coin goes to the constructor.
    walk = hiperwalk.Coined(graph, shift="persistent" if moves else "flipflop", coin=blocks)
    amplitudes = [1, 1j, 0.5, -2][: len(order)]
    start = walk.state(
        [(a, (1, head)) for a, head in zip(amplitudes, heads[1].tolist(), strict=True)]
    )
    expected = walk.probability_distribution(walk.simulate(range=7, state=start))
    search = GraphSearch(name, coin=coin, shift=shift, start_at=1, coin_state=amplitudes)
    np.testing.assert_allclose(run(search, 6, curve=True).vertex_curve, expected, atol=1e-12)


def test_a_coin_may_be_a_gate_whose_own_gates_are_kept():
    assert (
        run(
            GraphSearch("cycle:8", coin=HGate(), coin_state=(1, 0), start_at=0), 3
        ).vertex_probabilities()
        == ANSWER
    )
    circuit = QuantumCircuit(3, global_phase=0.3)
    circuit.h(0), circuit.cx(0, 2), circuit.t(1)
    search = GraphSearch("hypercube:8", [3], coin=circuit)
    assert Walk(search).coin.definition.count_ops()["cx"] == 1 and validate(search, 2)


@pytest.mark.parametrize(
    "matrix", [RXXGate(1e-6).to_matrix(), np.kron(RYGate(1e-7).to_matrix(), np.eye(2))]
)
def test_a_coin_that_is_nearly_trivial_keeps_its_small_angle(matrix):
    assert validate(GraphSearch("torus:3x3", coin=Operator(matrix), start_at=0), 2)


@pytest.mark.parametrize(
    "content",
    [
        "0.70710678 0.70710678\n0.70710678 -0.70710678",
        "0,70710678;0,70710678\n0,70710678;-0,70710678",
        "[[0.70710678, 0.70710678], [0.70710678, -0.70710678]]",
        "[[0.+0.70710678j 0. +0.70710678j]\n [0.+0.70710678j 0. -0.70710678j]]",
        'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\nh q[0];',
        None,
    ],
)
def test_a_coin_from_a_file(cli, content):
    np.save("coin.npy", HGate().to_matrix()) if content is None else Path("coin.npy").write_text(
        content
    )
    assert cli(f"run {HADAMARD} coin.npy --json").json["vertex_probabilities"] == ANSWER


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"coin": [[1, 1], [1, -1]]}, "not unitary"),
        ({"coin": np.eye(4)}, "vertex 0 has degree 2.*is 4x4.*must be 2x2"),
        ({"coin": np.eye(3), "weights": 0}, "is 3x3.*must be 2x2, or 3x3 with a loop"),
        ({"coin": [[1, 0], [0]]}, "differ in length"),
        ({"coin": QFTGate(3)}, "3 qubits, but 2 directions take 1"),
        ({"coin": "hadamard", "weights": 1}, "only Grover's coin has loops"),
        ({"coin": "hadamard", "graph": "hypercube:3"}, "power of two"),
        ({"coin": RXXGate(1)}, "leads out"),
        ({"coin": "hadamard", "graph": "grid:3x3"}, "vertex 1 has degree 3.*power of two"),
        ({"coin": np.eye(4), "graph": "grid:3x3"}, "vertex 0 has degree 2"),
        ({"shift": "moving", "graph": "complete:4"}, "shift: it needs a cycle"),
        ({"coin_state": (0, 1), "graph": "path:4"}, "vertex 0 has no direction 1"),
        ({"coin_state": (1, 0, 1)}, "3 amplitudes.*no loops"),
        ({"coin_state": (0, 0)}, "every amplitude is 0"),
        ({"coin_state": "1,nan"}, "no number"),
        ({"edge_weights": True}, "have no weights"),
    ],
)
def test_what_cannot_be_walked_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        GraphSearch(**{"graph": "cycle:4", **options})


def test_the_commands_take_the_options_or_say_why_not(cli):
    for command in ("cost", "draw --block coin", "validate", "export -o w.qasm"):
        assert cli(f"{command} {HADAMARD} hadamard").code == 0
    assert "h" in qasm2.load("w.qasm").count_ops()
    job = cli(f"submit {HADAMARD} hadamard --backend braket:local --record job.json --yes --curve")
    assert job.code == 0 and "Hadamard coin, moving shift" in job.out
    fetched = cli("fetch job.json --json").json
    assert fetched["hellinger_fidelity"] > 0.99 and len(fetched["vertex_curve"]) == 4
    cli("run --graph cycle:8 --marked 1 --coin fourier").refused("--steps", "no theory")
    cli(f"run {HADAMARD} hadamrd").refused("--coin", "hadamard")
    cli(f"run {HADAMARD} hadamard --encoding pair").refused("--encoding", "direction")
    cli(f"explain {HADAMARD} hadamard --marked 1").refused("--coin", "lackwalk draw")
    cli("sweep --graph cycle:8 --marked 1 --coin fourier").refused("--coin", "loops")
    assert "No theory" in plan(GraphSearch("cycle:8", [1], shift="moving")).advice


def test_a_baseline_without_loops_drops_the_loops_amplitude():
    search = GraphSearch("cycle:4", [1], 1, coin_state=(3, 4j, 12))
    assert search.without_loops().coin_state == pytest.approx((0.6, 0.8j))
    assert run(search, 2, backend="shots").to_dict()["agrees"]


TRIANGLE = networkx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 0.5}), (0, 2, {"weight": 3})])


@pytest.mark.parametrize(
    "graph",
    [
        networkx.to_numpy_array(TRIANGLE),
        rustworkx.networkx_converter(TRIANGLE),
        "source,target,weight\n0,1,2\n2,1,0.5\n1,2,0.5\n0,2,3",
        "\n".join(networkx.generate_edgelist(TRIANGLE)),
        "\n".join(networkx.generate_graphml(TRIANGLE)),
        "\n".join(networkx.generate_gexf(TRIANGLE)),
        "\n".join(networkx.generate_gml(TRIANGLE)),
        "\n".join(networkx.generate_pajek(TRIANGLE)),
        json.dumps(networkx.node_link_data(TRIANGLE, edges="links")),
        json.dumps(networkx.to_dict_of_dicts(TRIANGLE)),
        "[[0, 1, 2], [1, 2, 0.5], [0, 2, 3]]",
        "0,2,3\n2,0,0.5\n3,0.5,0",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 2\n3 2 0.5\n3 1 3",
    ],
    ids=range(13),
)
def test_edge_weights_come_from_every_source(graph):
    if isinstance(graph, str):
        Path("graph").write_text(graph)
        graph = read_graph("graph", format="adjacency-matrix" if graph.startswith("0,2") else None)
    search = GraphSearch(graph, GraphSearch(graph).graph.label(0), negate="arcs")
    assert search.weights == pytest.approx((5 / 3, 2.5 / 3, 3.5 / 3))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,b,1\nb,c,", ["line 3", "'b' and 'c'", "no weight"]),
        ("a,b,heavy\nb,c,1", ["line 2", "'heavy' is no number"]),
        ("a,b,1\nb,c,-2", ["line 3", "negative"]),
        ("a,b,1\nb,a,2", ["line 3", "different weights"]),
    ],
)
def test_a_bad_edge_weight_is_refused_only_if_it_is_used(cli, rows, words):
    Path("graph.csv").write_text(f"source,target,weight\n{rows}")
    assert cli("plan --graph graph.csv --marked b --no-edge-weights").code == 0
    cli("plan --graph graph.csv --marked b").refused("--no-edge-weights", *words)


def test_an_edge_of_weight_0_is_never_taken_and_the_hitting_time_is_weighted():
    ring = networkx.cycle_graph(4)
    networkx.set_edge_attributes(ring, dict(zip(ring.edges, (1, 0, 1, 4), strict=True)), "weight")
    search = GraphSearch(ring, [0], 0, "stationary", edge_weights=True)
    assert validate(search) and not GraphWalk(search).start()[1]
    # On the path 0 - 1 - 2 - 3 with weights 1, 1, 4, the times are 11, 20 and 21.
    assert hitting_time(search, 99) == pytest.approx((2 * 11 + 5 * 20 + 4 * 21) / 12, rel=0.02)
