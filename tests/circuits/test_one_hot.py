"""``one-hot`` without noise: its gates, its limits, and shots of any width."""

import networkx
import numpy as np
import pytest
from qiskit import qasm2, transpile
from qiskit.quantum_info import Operator, Statevector
from qiskit_aer import AerSimulator
from scipy.stats import unitary_group

from lackwalk import (
    ContinuousWalk,
    GraphSearch,
    Search,
    Walk,
    cost,
    decode,
    export,
    plan,
    run,
    search_circuit,
)
from lackwalk.backends import decode_export
from lackwalk.circuits.one_hot.mixing import MixGate
from lackwalk.validate import validate

FAMILIES = GraphSearch(networkx.florentine_families_graph(), start_at="Medici")
SMALL = [
    (Search(3, 2, [1]), 4),
    (GraphSearch("path:4", [1], "ramp"), 5),
    (GraphSearch(networkx.star_graph(4), coin="fourier", start_at=2), 3),
    (GraphSearch("cycle:64", coin="hadamard", coin_state=(1, 1j), start_at=5), 6),
    (ContinuousWalk(networkx.lollipop_graph(3, 3), [1], time=2, gamma=0.5, laplacian=True), 7),
]


@pytest.mark.parametrize("seed", range(5))
def test_any_mix_takes_two_cx_gates(seed):
    matrix = [np.eye(2)[::-1], *unitary_group.rvs(2, 4, random_state=0)][seed]
    gate = MixGate.of(matrix)
    assert gate.definition.count_ops()["cx"] == 2
    np.testing.assert_allclose(Operator(gate).data[:3, :3][1:, 1:], matrix, atol=1e-14)
    assert Operator(gate).data[0, 0] == pytest.approx(1)
    np.testing.assert_allclose(Operator(gate.inverse()).data[1:3, 1:3], matrix.conj().T, atol=1e-14)


@pytest.mark.parametrize(("search", "steps"), SMALL)
def test_its_simulator_gives_what_aer_does_on_plain_gates(search, steps):
    result = run(search, steps, encoding="one-hot")
    circuit = transpile(result.circuit, basis_gates=["cx", "u"], optimization_level=0)
    bits = [circuit.find_bit(gate.clbits[0]).index for gate in circuit.data if gate.clbits]
    circuit.remove_final_measurements()
    circuit.save_statevector()
    state = np.asarray(AerSimulator(fusion_enable=False).run(circuit).result().get_statevector())
    by_qubit = np.zeros(search.dimension, complex)
    by_qubit[bits] = state[2 ** np.arange(len(bits))]
    np.testing.assert_allclose(search.by_direction(by_qubit), result.amplitudes, atol=1e-12)
    assert result.agrees and result.qubits == len(bits) and "no faster way" in str(result)


def test_a_network_of_60_vertices_matches_the_reference_at_every_step():
    search = GraphSearch(networkx.barabasi_albert_graph(60, 2, seed=1), [50])
    result = run(search, encoding="one-hot", curve=True)
    assert result.qubits == search.num_arcs and result.success_probability > 0.9
    expected = run(search, backend="reference", curve=True).vertex_curve
    np.testing.assert_allclose(result.vertex_curve, expected, atol=1e-12)
    assert validate(search, 3, encoding="one-hot")


def test_a_sparse_graph_has_a_circuit_in_continuous_time():
    walk = ContinuousWalk(networkx.random_regular_graph(3, 250, seed=1), time=2, start_at=0)
    result, exact = run(walk), run(walk, backend="reference").vertex_probabilities()
    assert (result.encoding.name, result.kind, result.agrees) == ("one-hot", "sliced", True)
    distance = abs(result.vertex_probabilities() - exact).sum() / 2
    assert 0 < distance == pytest.approx(result.to_dict()["slicing_distance"]) and distance < 1e-3


def test_the_gates_are_those_that_the_design_counts():
    def cx_gates(search, steps):
        report = cost(search, steps, encoding="one-hot").encodings["one-hot"]
        return {name: counts.two_qubit_gates for name, counts in report.blocks.items()}

    star = networkx.star_graph(6)
    assert cx_gates(GraphSearch(star, start_at=1), 2)["coin"] == 2 * (2 * 6 - 3)
    assert cx_gates(GraphSearch(star, coin="fourier", start_at=1), 2)["coin"] <= 6 * 5
    assert cx_gates(GraphSearch("cycle:9", start_at=0), 4)["search"] == 2  # Only the start's.
    families = cx_gates(FAMILIES, 7)
    assert families["shift"] == 0 and families["search"] <= 346
    assert plan(Search(2, 2, [1]), encoding="one-hot").circuit.qubits == 10


def test_the_success_is_an_observable():
    walk = Walk(search := Search(2, 2, [1]), encoding="one-hot")
    found = Statevector(walk.circuit(2, measure=False)).expectation_value(walk.success_observable())
    assert found == pytest.approx(run(search, 2).success_probability)


def test_what_it_cannot_take_is_refused(cli):
    cli("run --graph cycle:8 --encoding one-hot --oracle", "a & b & c").refused("listed marks")
    cli("run --graph torus:64x64 --marked 1 --encoding one-hot").refused("4,096 qubits")
    cli("run --graph torus:9x9 --start-at 0 --steps 1e6 --encoding one-hot").refused("2,000,000")
    cli("explain --n1 2 --n2 2 --marked-x 1 --encoding one-hot").refused("no lesson")


@pytest.mark.parametrize("form", ["bits", "hex", "decimal", "only the measured"])
def test_wide_shots_are_read_whole_and_those_without_one_1_are_set_aside(form):
    search, steps = GraphSearch("cycle:100", coin="hadamard", start_at=95), 2
    circuit = export(search, "walk.qasm", steps, encoding="one-hot")
    assert qasm2.load("walk.qasm").num_qubits == circuit.num_qubits == 4
    bits = [circuit.find_bit(gate.clbits[0]).index for gate in circuit.data if gate.clbits]
    shots = {1 << bits[-1]: 60, 0: 30, 1 << bits[0] | 1 << bits[1]: 10}
    spell = {
        "bits": "{:0200b}".format,
        "hex": hex,
        "decimal": str,
        "only the measured": lambda key: "".join(str(key >> bit & 1) for bit in bits[::-1]),
    }[form]
    counts = {spell(key): number for key, number in shots.items()}
    for result in (
        decode_export("walk.qasm", counts),
        decode(search, counts, steps, encoding="one-hot"),
        decode(search_circuit(search, steps, encoding="one-hot"), counts),
    ):
        assert {at.index: n for at, n in result.counts.items()} == {97: 60}
        assert result.detection.kept_share == 0.6
        assert result.detection.kept_hellinger_fidelity == pytest.approx(0.5)
        # Noise would put a quarter on vertex 97, and half on 95. The walk has half on each.
        assert result.noise_floor_fidelity == pytest.approx((0.125**0.5 + 0.25**0.5) ** 2)
