"""``one-hot`` on a chip, and Grover's search as a control."""

from collections import Counter
from random import Random

import networkx
import numpy as np
import pytest
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error

from lackwalk import GraphSearch, Search, run
from lackwalk.backends import compile_for
from lackwalk.backends.devices.noise_model import DeviceNoise
from lackwalk.backends.devices.one_hot.noise import noisy_shots
from lackwalk.backends.devices.targets import fully_coupled
from lackwalk.results.readout import Readout
from tests.support.any_walk import draw_walk

FAMILIES = GraphSearch(networkx.florentine_families_graph(), start_at="Medici")
PAW = GraphSearch(networkx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)]), start_at=2)


@pytest.fixture(scope="module")
def chip():
    return GenericBackendV2(57, coupling_map=CouplingMap.from_heavy_hex(5), seed=1).target


@pytest.mark.parametrize("seed", range(500, 512))
def test_a_routed_circuit_is_the_same_walk(seed, chip):
    search, after = draw_walk(Random(seed))
    if search.has_oracle:
        search, after = draw_walk(Random(seed + 100))
    steps = seed % 3
    compiled = compile_for(search, chip, steps, encoding="one-hot")
    assert all(
        chip.instruction_supported(gate.name, tuple(q._index for q in gate.qubits))
        for gate in compiled.circuit.data
        if gate.name != "barrier"
    )
    no_noise = DeviceNoise({}, dict.fromkeys(range(57), (0, 0)))
    batches = noisy_shots(compiled.circuit, fully_coupled(chip), no_noise, 20_000, seed)
    readout = Readout.of_shots(compiled.program(), sum(batches, Counter()))
    assert readout.kept_share == 1
    expected = (abs(after(steps)) ** 2).sum(axis=1)
    assert readout.distribution.as_array() == pytest.approx(expected, abs=0.015)


def a_model():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.02, 2), "cx")
    model.add_all_qubit_readout_error(ReadoutError([[0.99, 0.01], [0.06, 0.94]]))
    return model


@pytest.mark.parametrize(
    "backend", ["fake_guadalupe", "depolarizing:0.03", a_model()], ids=range(3)
)
def test_the_noisy_simulator_agrees_with_aers_density_matrix(backend, monkeypatch):
    options = {"backend": backend, "encoding": "one-hot", "shots": 60_000, "seed": 1}
    exact = run(PAW, 5, **options, aer_options={"method": "density_matrix"})
    monkeypatch.setattr("lackwalk.backends.devices.sampling._WIDEST_EXACT_ONE_HOT", 0)
    ours = run(PAW, 5, **options)
    assert "on Aer" in str(exact) and "leaves out" in str(ours)
    assert 0.2 < exact.detection.kept_share < 0.8
    assert ours.detection.kept_share == pytest.approx(exact.detection.kept_share, abs=0.015)
    kept = [each.readout.kept.as_array() for each in (ours, exact)]
    assert kept[0] == pytest.approx(kept[1], abs=0.02)


def test_auto_takes_it_for_a_network_that_is_otherwise_too_deep(cli):
    result = run(FAMILIES, 7, backend="fake_boston", shots=8000, seed=1)
    kept = result.detection
    assert result.encoding.name == "one-hot" and result.two_qubit_gates <= 860
    assert kept.kept_share > 0.12 and kept.kept_hellinger_fidelity > 0.96
    assert result.to_dict()["noise_floor_fidelity"] == pytest.approx(0.75, abs=0.005)
    assert "noise alone scores 0.75" in str(result) and "not hardware" in str(result)
    assert "of the shots kept" in result.figure().axes[0].get_title()


def test_auto_keeps_another_encoding_if_that_will_do_or_one_hot_will_not(chip):
    assert compile_for(GraphSearch("cycle:8", start_at=0), chip, 2).walk.encoding.name != "one-hot"
    small = GenericBackendV2(9, coupling_map=CouplingMap.from_line(9), seed=1)
    assert compile_for(FAMILIES, small, 2).walk.encoding.name != "one-hot"
    with pytest.raises(ValueError, match="needs 40 qubits"):
        compile_for(FAMILIES, small, 7, encoding="one-hot")


def test_the_prediction_is_near_the_simulation():
    search = GraphSearch("path:5", [1])
    result = run(search, backend="fake_marrakesh", encoding="one-hot", shots=20_000, seed=1)
    assert result.predicted_success == pytest.approx(result.success_probability, rel=0.15)


def test_every_noisy_walk_has_its_floor():
    result = run(GraphSearch("cycle:6", coin="hadamard", start_at=0), 2, backend="depolarizing:0.1")
    ideal = run(result.search, 2).vertex_probabilities()
    assert result.noise_floor_fidelity == pytest.approx(np.sqrt(ideal / 8).sum() ** 2)
    assert "noise alone" in str(result) and run(result.search, 2).noise_floor_fidelity is None


@pytest.mark.parametrize("backend", ["depolarizing:0.004", "fake_manila"])
def test_grovers_search_runs_beside_the_walk(backend):
    result = run(Search(4, 4, marked_y=[2]), backend=backend, with_grover=True, seed=1)
    grover = result.to_dict()["grover"]
    assert grover["success_probability"] == result.grover.success_probability
    assert 0.3 < grover["success_probability"] < grover["reference_probability"]
    assert grover["two_qubit_gates"] == result.grover.circuit.num_nonlocal_gates()
    assert grover["items"] == 8 and "Grover" in str(result)
    assert "Grover" in result.figure().legends[0].get_texts()[-1].get_text()


def test_grovers_search_needs_marks_and_noise(cli):
    cli("run --n1 4 --n2 4 --marked-x 1 --with-grover").refused("--with-grover", "noisy backend")
