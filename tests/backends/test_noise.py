import sys

import pytest
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import InstructionProperties
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

from benchmarks.noise import FITTED
from lackwalk import Search, run
from lackwalk.backends import compile_for
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.targets import placed_gates
from lackwalk.study import tune_for_backend

SEARCH = Search(8, 8, [5])


def depolarizing(gate, rate):
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(rate, 2), [gate])
    return model


@pytest.mark.parametrize(("device", "search", "least"), FITTED[2:3])
def test_the_papers_gain_survives_the_noise_models(device, search, least):
    result = run(tune_for_backend(search, device), backend=device, shots=3000, seed=1)
    assert least < result.success_probability < result.reference_probability
    assert result.predicted_success == pytest.approx(result.success_probability, abs=0.05)
    assert result.kind == "noise model" and result.agrees is None
    assert "error rates" in result.notes[0]


def test_readout_errors_are_applied():
    device = GenericBackendV2(4, seed=1)
    for qubit in range(4):
        device.target.update_instruction_properties(
            "measure", (qubit,), InstructionProperties(error=0.2)
        )
    result = run(Search(3, 3, [0]), 0, backend=device, seed=1)
    assert result.invalid_shots / result.shots == pytest.approx(0.06, abs=0.015)
    assert result.shots == 4096 == result.invalid_shots + result.counts.total()
    assert result.success_probability == result.successes / 4096


def test_dead_couplers_are_avoided_and_only_the_vertex_is_measured():
    ring = [[q, (q + 1) % 5] for q in range(5)]
    device = GenericBackendV2(5, coupling_map=ring + [pair[::-1] for pair in ring], seed=1)
    for pair in ((0, 1), (1, 0)):
        device.target.update_instruction_properties("cx", pair, InstructionProperties(error=1.0))
    gates = placed_gates(compile_for(SEARCH, device, 3).circuit)
    assert {0, 1} not in [set(qubits) for _, qubits in gates]
    assert [name for name, _ in gates].count("measure") == 4
    with pytest.raises(ValueError, match="needs 12 qubits and the device has 5"):
        compile_for(Search(1000, 8, [1]), device)


@pytest.mark.parametrize(
    "backend",
    [
        depolarizing("cx", 0.06),
        depolarizing("cz", 0.06),
        AerSimulator(noise_model=depolarizing("cx", 0.06)),
    ],
)
def test_heavy_noise_stops_the_walk_early(backend):
    result = run(SEARCH, backend=backend, seed=2)
    assert 0 < result.steps < 6 and "ideal peak: 6" in result.notes[0]
    assert 0.1 < result.success_probability < result.reference_probability / 2


def test_a_device_noise_model_keeps_to_its_couplers():
    device = fake_device("fake_manila")
    by_model, by_device = (
        run(Search(4, 4, [0]), 3, backend=b, seed=1)
        for b in (NoiseModel.from_backend(device), device)
    )
    assert by_model.success_probability == pytest.approx(by_device.success_probability, abs=0.08)
    assert by_model.success_probability < 0.7 and by_model.routing_gates > 0
    assert "Idle noise is left out" in str(by_model) and "left out" not in str(by_device)


def test_a_noisy_curve_is_seeded():
    first, again, other = (
        run(Search(4, 4, [0]), 3, backend="fake_manila", curve=True, seed=s) for s in (1, 1, 2)
    )
    assert first.curve.tolist() == again.curve.tolist() != other.curve.tolist()
    assert first.curve[-1] == first.success_probability and len(first.curve) == 4


def test_unknown_devices_and_the_missing_extra(cli, monkeypatch):
    line = "run --n1 4 --n2 4 --marked-x 1 --backend"
    cli(line, "fake_marakesh").refused("--backend", "fake_marrakesh")
    monkeypatch.setitem(sys.modules, "qiskit_ibm_runtime.fake_provider", None)
    cli(line, "fake_marrakesh").refused("pip install", "[ibm]")


def test_the_compiled_count_is_split_into_the_walk_and_routing():
    line = compile_for(SEARCH, fake_device("fake_manila"), 4)
    coupled = compile_for(SEARCH, GenericBackendV2(line.walk.num_qubits, seed=1), 4)
    assert coupled.routing_gates == 0 < line.routing_gates
    assert line.two_qubit_gates - line.routing_gates == coupled.two_qubit_gates
    assert "for routing" in str(run(SEARCH, 4, backend="fake_manila"))


def test_under_noise_the_weight_is_tuned_together_with_the_steps(cli):
    line = "run --n1 8 --n2 8 --marked-x 5 --backend fake_marrakesh --shots 3e5 --seed 1 --json"
    plain, tuned = cli(line).json, cli(line, "--tune", "probability").json
    assert tuned["l1"] != plain["l1"] and tuned["steps"] <= plain["steps"]
    assert tuned["confidence_interval"][0] > plain["confidence_interval"][1]
    assert tuned["success_probability"] > 0.71
    assert tune_for_backend(SEARCH, "fake_manila", hold="l1").l1 == SEARCH.l1
