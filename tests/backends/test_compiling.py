"""Ladders, routing and placement on a device, and the verdict on a search that is too deep."""

from random import Random

import networkx
import numpy as np
import pytest
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector, random_unitary
from qiskit.transpiler import CouplingMap, InstructionProperties, Target
from qiskit_aer import AerSimulator

from benchmarks import error_factors
from lackwalk import ByStep, GraphSearch, Search, Walk, cost, run
from lackwalk.backends import compile_for, decode
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.coupler_trees import walks_along_trees
from lackwalk.backends.devices.error_budget import FITTED, Factors
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.placement import transpiled
from lackwalk.backends.devices.targets import healthy
from lackwalk.circuits.costs.oracle_calls import classical_success, oracle_calls
from lackwalk.circuits.gates.ladder import LadderShape
from lackwalk.circuits.gates.ops import unpack
from lackwalk.encodings import encode


@pytest.mark.parametrize("spaced", [True, False])
@pytest.mark.parametrize(("size", "forked"), [(8, False), (12, False), (64, True)])
def test_a_ladder_from_both_ends_is_the_same_walk(size, spaced, forked):
    search = Search(size, size, [5])
    shaped, plain = (
        Walk.encoded(encode(search), 64, shape=LadderShape(spaced, forked)),
        Walk(search),
    )
    state, expected = (Statevector(w.circuit(3, measure=False)).data for w in (shaped, plain))
    np.testing.assert_allclose(state[: len(expected)], expected, atol=1e-12)


@pytest.mark.parametrize("weight", [0, 0.4])
@pytest.mark.parametrize("dimensions", [1, 2, 3, 4, 5, 6])
def test_a_hypercubes_shift_for_devices_is_the_same_walk(dimensions, weight):
    search = GraphSearch(f"hypercube:{dimensions}", [1], weight)
    shaped, plain = Walk.encoded(encode(search), 0, few_swaps=True), Walk(search)
    state, expected = (Statevector(w.circuit(3, measure=False)).data for w in (shaped, plain))
    np.testing.assert_allclose(state, expected, atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_a_shift_along_any_chips_couplers_is_the_same_walk_and_uses_no_others(seed):
    choose = Random(seed).choice
    chips = [CouplingMap.from_line(9), CouplingMap.from_grid(3, 3), CouplingMap.from_heavy_hex(3)]
    chip = choose(chips)
    target = Target.from_configuration(["cx", "u", "measure"], coupling_map=chip)
    search = GraphSearch(
        f"cycle:{choose([8, 16, 64])}",
        coin=choose(["hadamard", ByStep(["hadamard", random_unitary(2, seed).data])]),
        shift=choose(["moving", "flip-flop"]),
        coin_state=(1, 2j),
        start_at=choose([None, 0, 5]),
    )
    walks = walks_along_trees(Walk(search), 40, target)
    expected = Statevector(Walk(search, share_ladder=False).circuit(41, measure=False)).data
    assert walks
    for walk in walks:
        np.testing.assert_allclose(
            Statevector(walk.circuit(41, measure=False)), expected, atol=1e-11
        )
        pairs = [op.qubits for op in unpack(walk.block("fourier_step").ops) if op.qubits[1:]]
        assert pairs and {tuple(walk.tree.layout[q] for q in pair) for pair in pairs} <= {*chip}


@pytest.mark.parametrize("options", [{"marked": [1]}, {"coin": "grover", "weights": 1}])
def test_other_walks_follow_no_tree(options):
    walk = Walk(GraphSearch("cycle:16", **{"coin": "hadamard", **options}))
    assert walks_along_trees(walk, 40, fake_device("fake_boston").target) == []


def test_the_hadamard_walk_needs_next_to_no_routing():
    search = GraphSearch("cycle:64", coin="hadamard", coin_state=(1, 0), start_at=0)
    compiled = compile_for(search, "fake_boston", 32)
    assert compiled.two_qubit_gates <= 380
    counts = AerSimulator().run(compiled.circuit, shots=20_000, seed_simulator=1).result()
    assert decode(compiled, counts).hellinger_fidelity > 0.995


def test_decode_takes_the_steps_that_the_compiler_chose():
    compiled = compile_for(Search(8, 8, [5]), "fake_boston", detect_errors=True)
    counts = AerSimulator().run(compiled.circuit, seed_simulator=1).result().get_counts()
    result = decode(compiled, counts)
    assert (result.steps, result.detection.kept_share) == (5, 1)
    assert result.predicted_success == compiled.predicted_success
    with pytest.raises(ValueError, match="leave them out"):
        decode(compiled, counts, 6)


def test_routing_is_under_half_of_a_hypercubes_gates():
    compiled = compile_for(GraphSearch("hypercube:4", [15]), fake_device("fake_boston"), 4)
    assert compiled.routing_gates < compiled.two_qubit_gates / 2 < 140


def test_such_a_ladder_needs_no_routing():
    compiled = compile_for(Search(32, 32, [5]), fake_device("fake_boston"), 9)
    assert compiled.routing_gates == 0 and compiled.walk.num_qubits == 14


@pytest.mark.parametrize("graph", ["hypercube:3", "torus:4x4"])
def test_every_routing_measures_the_same_and_the_beam_is_the_cheapest(graph):
    walk = Walk(GraphSearch(graph, [5]), ancillas=2)
    device = GenericBackendV2(10, coupling_map=CouplingMap.from_line(10), seed=1)
    first, *others, beam = transpiled(walk.circuit(3), healthy(device.target), 3, 6)
    measured = walk.encoding.measured_qubits
    expected = Statevector(walk.circuit(3, measure=False)).probabilities(measured)
    for circuit in (first, beam):
        read = {gate.clbits[0]: gate.qubits[0] for gate in circuit.data if gate.clbits}
        places = [circuit.find_bit(read[bit]).index for bit in circuit.clbits]
        state = Statevector(circuit.remove_final_measurements(inplace=False))
        np.testing.assert_allclose(state.probabilities(places), expected, atol=1e-9)
        assert places == [circuit.layout.final_index_layout()[qubit] for qubit in measured]
    assert beam.num_nonlocal_gates() < min(c.num_nonlocal_gates() for c in (first, *others))


def test_a_qubit_that_decays_fast_is_avoided():
    target = GenericBackendV2(8, coupling_map=CouplingMap.from_ring(8), seed=1).target
    for name in ("cx", "sx", "x", "measure"):
        for qubits in list(target[name]):
            target.update_instruction_properties(name, qubits, InstructionProperties(1e-7, 1e-2))
    frail, lifetimes = min(compile_for(Search(4, 4, [1]), target, 3).active_qubits), []
    for qubit, properties in enumerate(target.qubit_properties):
        properties.t1 = properties.t2 = 2e-5 if qubit == frail else 1e-3
        lifetimes.append(properties)
    target.qubit_properties = lifetimes
    assert frail not in compile_for(Search(4, 4, [1]), target, 3).active_qubits


def test_a_search_that_is_too_deep_is_called_so_and_finds_nothing(capsys):
    result = run(GraphSearch("cycle:200", [5]), backend="fake_marrakesh", shots=500, seed=1)
    assert "too deep" in capsys.readouterr().err and "would beat it" in result.notes[0]
    assert result.steps == 0 and result.found == []


def test_a_hopeless_network_is_refused_before_it_is_compiled(cli, monkeypatch):
    networkx.write_edgelist(networkx.gnm_random_graph(300, 3000, seed=1), "big.txt", data=False)

    monkeypatch.setattr("lackwalk.backends.devices.feasibility.widest_walk", None)
    refusal = cli("run --graph big.txt --marked 5 --backend fake_marrakesh")
    assert refusal.code == 2 and "too deep" in refusal.err and "--force" in refusal.err


def test_a_refusal_that_can_be_foreseen_compiles_nothing(cli, monkeypatch):
    monkeypatch.setattr("lackwalk.backends.devices.compiled.transpiled", None)
    refusal = cli("run --graph complete:300 --marked 1 --backend fake_marrakesh")
    assert refusal.code == 2 and "too deep" in refusal.err and "--force" in refusal.err


def test_a_vertex_is_found_only_with_more_shots_than_chance_explains():
    even = {f"{vertex:04b}": 100 for vertex in range(16)}
    search = GraphSearch("cycle:16", [5])
    assert decode(search, even | {"0101": 125}, 1).found == []
    assert [vertex.index for vertex, _ in decode(search, even | {"0101": 150}, 1).found] == [5]


@pytest.mark.parametrize("share_ladder", [True, False])
@pytest.mark.parametrize(
    "search",
    [Search(4, 4, [1]), Search(4, 2, [], [1]), Search(2, 3, [1], [0]), GraphSearch("cycle:4", [1])],
)
def test_oracle_calls_are_those_of_the_gates(search, share_ladder):
    encoding = encode(search)
    for steps in (1, 2, 5):
        report = cost(search, steps, encoding=encoding.name, share_ladder=share_ladder)
        counted = report.encodings[encoding.name].blocks["measured_search"].oracle_calls
        assert oracle_calls(encoding, steps, share_ladder) == counted


def test_classical_guesses_do_not_repeat():
    assert classical_success(Search(2, 2, [0, 1]), 1) == pytest.approx(5 / 6)
    assert classical_success(Search(2, 2, [0, 1]), 2) == 1


def test_the_fit_recovers_the_factors_that_made_its_data():
    target, hidden = GenericBackendV2(12, seed=1).target, Factors(0.7, 0.4, 0.9, 0.6)
    shape, runs = LadderShape(spaced=False, forked=False), []
    for search in (Search(4, 4, [1]), Search(8, 8, [1]), Search(4, 4, [1], [2])):
        for walk in (Walk(search), Walk.encoded(encode(search), 8, shape=shape)):
            compiled = Compiled.best_of(walk, 3, target, 1)
            assert error_factors.predicted(compiled, FITTED) == pytest.approx(
                compiled.predicted_success
            )
            runs.append(error_factors.Run(compiled, error_factors.predicted(compiled, hidden)))
    assert error_factors.fit(runs) == pytest.approx(hidden, abs=0.02)
