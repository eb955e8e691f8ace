"""Coins that vary, starts of one's own, the coin -I, and directed graphs."""

import json
from pathlib import Path

import hiperwalk
import networkx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Operator, Statevector
from scipy import sparse
from scipy.linalg import dft
from scipy.stats import unitary_group

from lackwalk import ByStep, ByVertex, GraphSearch, Oracle, Search, Walk, cost, plan, run
from lackwalk.circuits.gates.ops import BlockGate
from lackwalk.circuits.gates.permutation import permute
from lackwalk.circuits.standard import cx_count
from lackwalk.graphs import read_graph
from lackwalk.reference import GraphWalk, MatrixFreeWalk
from lackwalk.validate import check_block
from tests.support.problems import DATA
from tests.support.simulators import QULACS

VALUES = json.loads((DATA / "walk-values.json").read_text())["varied"]
X = [[0, 1], [1, 0]]
LINKS = [(0, 1), (0, 4), (0, 5), (0, 6), (2, 0), (2, 1), (2, 6), (3, 2), (3, 4), (3, 5)]
LINKS += [(4, 6), (5, 2), (6, 4)]
COINS = {
    "cycle:256": ByVertex({0: np.array([[1, -1], [-1, -1]]) / 2**0.5}),
    "cycle:16": ByStep(["hadamard", "hadamard", X]),
}


@pytest.mark.parametrize("entry", VALUES[:4], ids=lambda entry: entry["graph"])
def test_the_known_distributions(entry):
    options = {key: value for key, value in entry.items() if key not in ("steps", "p")}
    options["coin"] = COINS.get(entry["graph"], entry.get("coin", "grover"))
    found = run(GraphSearch(**options), entry["steps"]).vertex_probabilities()
    assert {v: found[int(v)] for v in entry["p"]} == pytest.approx(entry["p"], abs=1e-10)


@pytest.mark.parametrize("backend", [QULACS])
def test_quantum_pagerank(backend):
    google = networkx.google_matrix(networkx.DiGraph(LINKS), nodelist=range(7))
    curve = run(GraphSearch(google, directed=True), 1999, curve=True, backend=backend).vertex_curve
    assert curve[1::2].mean(axis=0) == pytest.approx([*VALUES[4]["p"].values()], abs=1e-10)


def test_a_line_with_walls_and_a_coin_at_each_vertex_agrees_with_hiperwalk():
    coins = [np.eye(1), *unitary_group.rvs(2, 5, random_state=1), np.eye(1)]
    blocks = sparse.csr_array(sparse.block_diag(coins))
    walk = hiperwalk.Coined(hiperwalk.Line(7), shift="persistent", coin=blocks)
    start = walk.state([(1, (3, 4)), (1j, (3, 2))])
    expected = walk.probability_distribution(walk.simulate(range=10, state=start))
    search = GraphSearch("path:7", coin=ByVertex(coins), coin_state=(1, 1j), start_at=3)
    np.testing.assert_allclose(run(search, 9, curve=True).vertex_curve, expected, atol=1e-12)


@pytest.mark.parametrize("coin", ["grover", "fourier"])
def test_the_coin_minus_one_on_a_network_agrees_with_hiperwalk(coin):
    matrix = networkx.to_scipy_sparse_array(networkx.krackhardt_kite_graph())
    graph = hiperwalk.Graph(matrix.copy())
    named = hiperwalk.Coined(graph, coin=coin).get_coin()
    blocks = sparse.csr_array(named.conj())  # Its Fourier coin has the other sign.
    walk = hiperwalk.Coined(graph, shift="flipflop", coin=blocks, marked={"-I": [3]})
    expected = walk.probability_distribution(walk.simulate(range=7, state=walk.uniform_state()))
    search = GraphSearch(matrix, [3], 0, "stationary", coin=coin, negate="skw")
    curve = run(search, 6, curve=True, encoding="direction").vertex_curve
    np.testing.assert_allclose(curve, expected, atol=1e-12)


@pytest.mark.parametrize("marks", [[5], Oracle.from_formula("a & ~b & c & ~d")])
def test_the_coin_minus_one_takes_one_oracle_call_inside_the_reflection(marks):
    search = GraphSearch("hypercube:4", marks, negate="skw")
    assert (
        cost(search, 3, encoding="direction").encodings["direction"].blocks["step"].oracle_calls
        == 1
    )
    assert run(search, 3, backend="shots").oracle_calls == 3 and plan(search).peak.probability > 0.3


@pytest.mark.parametrize("bits", range(1, 6))
def test_any_permutation_is_exact_in_a_benes_network(bits):
    images = np.random.default_rng(bits).permutation(2**bits)
    gate = BlockGate("shift", bits, permute(images, range(bits)))
    np.testing.assert_allclose(Operator(gate).data, np.eye(2**bits)[:, images], atol=1e-12)
    assert cx_count(gate) <= (2 * bits - 1) * 2 ** (bits - 1) + 2**bits - 2


def test_multiplexers_taken_whole_give_the_state_of_their_gates():
    search = GraphSearch(networkx.connected_watts_strogatz_graph(40, 4, 0.3, seed=1), [3])
    whole = run(search, 2, encoding="direction")
    by_gates = run(search, 2, encoding="direction", aer_options={"method": "statevector"})
    assert "applied whole" in " ".join(whole.notes)
    assert "applied whole" not in " ".join(by_gates.notes)
    assert whole.agrees and by_gates.agrees
    assert whole.amplitudes == pytest.approx(run(search, 2, encoding="pair").amplitudes, abs=1e-12)


@pytest.mark.parametrize("backend", [QULACS])
def test_qulacs_takes_them_whole_too(backend):
    search = GraphSearch(networkx.random_regular_graph(3, 300, seed=0), [3])
    result = run(search, 5, encoding="direction", backend=backend)
    assert result.agrees and result.qubits == 11 and "applied whole" in " ".join(result.notes)


def test_few_exceptions_are_corrections_and_a_full_table_is_a_multiplexer():
    def coin_gates(coin):
        return cx_count(Walk(GraphSearch("cycle:256", coin=coin), ancillas=16).coin)

    assert coin_gates(ByVertex({7: X})) < 50
    assert coin_gates(ByVertex(unitary_group.rvs(2, 256, random_state=0))) == 765
    turns = [[[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]] for a in range(256)]
    assert coin_gates(ByVertex(turns)) == 256


def test_coins_in_turn_are_counted_and_may_stay_in_the_fourier_basis():
    search = GraphSearch("cycle:16", coin=ByStep(["hadamard", X, "fourier"]), start_at=3)
    assert Walk(search).uses_fourier_basis(20) and run(search, 20).agrees
    varied = GraphSearch("cycle:8", coin=ByStep(["hadamard", "hadamard", ByVertex({1: X})]))
    walk, counted = Walk(varied), cost(varied, 31, ancillas=0).encodings["direction"]
    exact = walk.sequence(31).total(cx_count)
    assert 0.8 * exact < counted.blocks["search"].two_qubit_gates <= exact
    assert not walk.uses_fourier_basis(100)


def test_a_matrix_with_one_more_row_brings_its_loops_and_has_no_loopless_baseline():
    search = GraphSearch("cycle:6", [1], coin=unitary_group.rvs(3, random_state=0))
    assert search.weights == 1 and "Loopless" not in str(run(search, 2, backend="shots"))
    assert plan(search).to_dict()["loopless"] is None and plan(search).figure()
    assert run(search, 2, curve=True).figure()


@pytest.mark.parametrize("encoding", ["pair", "edge", "folded"])
def test_the_papers_search_has_amplitudes_in_every_encoding(encoding):
    search = Search(3, 2, [1])
    walk, result = MatrixFreeWalk(search), run(search, 2, encoding=encoding)
    state = walk.step(walk.step(walk.start()))
    assert result.amplitudes[:3, [0, 1, 3]].ravel() == pytest.approx(state[:9])
    assert result.amplitudes[3:, :3].ravel() == pytest.approx(state[9:])


def test_the_entanglement_of_the_hadamard_walk():
    search = GraphSearch("cycle:16", coin="hadamard", coin_state=(1, 0), start_at=0)
    entropies = [run(search, steps).entanglement for steps in range(3)]
    assert entropies == pytest.approx([0, 1, 2 - 0.75 * np.log2(3)])
    assert run(search, 1, backend="shots").amplitudes is None


def test_a_directed_file_keeps_its_arcs_and_self_loops(cli):
    Path("chain.csv").write_text("from,to,p\na,a,0.5\na,b,0.5\nb,c,1\nc,a,1")
    cli("run --graph chain.csv --steps 1").refused("--directed")
    fields = cli("run --graph chain.csv --directed --steps 1 --json").json
    assert fields["weights"] == [0.5, 0, 0] and fields["directed"] and fields["agrees"]
    assert fields["vertex_probabilities"] == pytest.approx([1 / 2, 1 / 6, 1 / 3])
    Path("chain.csv").write_text("0.5,0.5,0\n0,0,1\n1,0,0")
    stored = GraphSearch(read_graph("chain.csv", directed=True)).to_dict()
    assert stored["graph"]["weights"] == fields["graph"]["weights"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"coin": {0: "hadamard"}}, "ByVertex.*ByStep"),
        ({"coin": ["hadamard", "grover"]}, "ByVertex.*ByStep"),
        ({"coin": [X, X]}, "ByVertex.*ByStep"),
        ({"coin": ByVertex([X, X])}, "4 vertices, but ByVertex has 2"),
        ({"coin": ByVertex({9: X})}, "no vertex 9"),
        ({"coin": ByVertex({2: [[1, 1], [1, 1]]})}, "at vertex 2.*not unitary"),
        ({"coin": ByStep([])}, "no coin"),
        ({"coin": ByStep(iter(lambda: X, None))}, "1,024 coins"),
        ({"coin": ByStep([ByStep([X])])}, "nesting"),
        ({"graph": "cycle:99999", "coin": ByVertex([X] * 99999)}, "up to 32,768"),
        ({"graph": "cycle:99999", "start": np.ones((99999, 2))}, "up to 131,072"),
        ({"graph": "path:4", "start": np.ones((4, 2))}, "vertex 3 has no direction 0"),
        ({"start": np.ones((4, 3))}, "no loop"),
        ({"start": np.ones(8)}, "a row for each"),
        ({"start": np.ones((4, 2)), "start_at": 1}, "not both"),
        ({"start_at": {1: 0}}, "every amplitude is 0"),
        ({"graph": networkx.DiGraph([(0, 1)]), "directed": True}, "vertex 1 has no way out"),
        ({"graph": networkx.DiGraph([(0, 1)])}, "directed=True"),
    ],
)
def test_what_cannot_be_walked_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        GraphSearch(**{"graph": "cycle:4", **options})


def test_every_command_takes_coins_and_starts_from_files(cli):
    coins = {"by_step": ["hadamard", {"by_vertex": {"2": [[0, "i"], ["i", 0]]}}]}
    Path("coins.json").write_text(json.dumps(coins))
    np.savetxt("start.txt", [[0, 0], [1, 1], [0, 1], [0, 0]])
    for start in ("--start start.txt", "--start-at 1=1,2=i"):
        line = f"--graph path:4 --coin coins.json {start} --steps 3"
        exact = cli(f"run {line} --json --plot walk.png").json
        for command in ("cost", "draw", "validate", "export -o w.qasm"):
            assert cli(f"{command} {line}").code == 0
        Path("job.json").unlink(missing_ok=True)
        assert cli(f"submit {line} --backend braket:local --record job.json --yes").code == 0
        fetched = cli("fetch job.json --json").json
        assert fetched["coin"] == exact["coin"] and fetched["hellinger_fidelity"] > 0.99
    Path("coins.json").write_text('["hadamard", "grover"]')
    cli(f"run {line}").refused("--coin", "by_step")
    cli("run --graph cycle:4 --marked 1 --backend dephasing:0.1").refused("NoiseModel")


def test_repeating_one_step_of_a_period_is_refused_and_the_period_is_a_block():
    search = GraphSearch("cycle:4", coin=ByStep(["hadamard", "identity"]), start_at=0)
    walk, classical = Walk(search), GraphWalk(search)
    for step in (walk.step, walk.step.control(1), walk.step.inverse()):
        with pytest.raises(ValueError, match="period"):
            step.power(4)
    with pytest.raises(ValueError, match="done"):
        classical.step(classical.start())
    state = Statevector(walk.start).evolve(walk.block("period").power(2))
    assert state == Statevector(walk.circuit(4, measure=False))
    assert check_block(walk.block("period"), search, "period")


def test_a_gate_may_act_on_the_loop_as_its_matrix_does():
    gate, matrix = (GraphSearch("complete:4", [1], coin=c) for c in (QFTGate(2), dft(4).conj() / 2))
    assert gate.weights == 1
    np.testing.assert_allclose(run(gate, 3).amplitudes, run(matrix, 3).amplitudes, atol=1e-12)


def test_skw_undoes_a_coin_with_a_parameter():
    coin = QuantumCircuit(1)
    coin.u(Parameter("a"), 0.3, 1, 0)
    search = GraphSearch("cycle:8", [2, 5], coin=coin, negate="skw")
    circuit = Walk(search).circuit(3, measure=False).assign_parameters([0.7])
    bound = Walk(search.assign_parameters([0.7])).circuit(3, measure=False)
    assert Statevector(circuit) == Statevector(bound)
    with pytest.raises(ValueError, match="listed marks"):
        Walk(GraphSearch("cycle:8", Oracle.from_formula("a & b & c"), coin=coin, negate="skw"))


def test_a_split_steps_second_coin_is_at_the_vertex_before_its_site():
    first, seconds = unitary_group.rvs(2, random_state=0), unitary_group.rvs(2, 8, random_state=1)
    state = np.outer(np.eye(8)[3], [1, 0])
    for _ in range(5):
        right, left = first @ state.T
        right, left = np.einsum("xij,jx->ix", seconds, [np.roll(right, 1), left])
        state = np.column_stack([right, np.roll(left, -1)])
    second = ByVertex({(2 * site - 1) % 16: coin for site, coin in enumerate(seconds)})
    walk = GraphSearch("cycle:16", coin=ByStep([first, second]), coin_state=(1, 0), start_at=6)
    assert run(walk, 10).amplitudes[::2, :2] == pytest.approx(state, abs=1e-10)
