"""The model of waiting, and the two simulators that sample it."""

import sys

import numpy as np
import pytest
from qiskit import transpile
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from scipy.stats import chisquare

from lackwalk import Search, run
from lackwalk.backends import compile_for
from lackwalk.backends.devices import sampling
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.noise_model import device_noise, with_idle_noise
from lackwalk.backends.devices.trajectories import Trajectories
from tests.support.simulators import needs_qsim

SEARCH = Search(4, 4, [3])


@pytest.fixture(scope="module")
def manila():
    device = fake_device("fake_manila")
    return device, compile_for(SEARCH, device, 3)


def before_readout(circuit, model):
    """The exact probabilities of the bits."""
    read = {gate.clbits[0]: gate.qubits[0] for gate in circuit.data if gate.clbits}
    unmeasured = circuit.copy_empty_like()
    for gate in circuit.data:
        if not gate.clbits:
            unmeasured.append(gate)
    unmeasured.save_probabilities([read[bit] for bit in circuit.clbits])
    aer = AerSimulator(method="density_matrix", noise_model=model)
    return aer.run(unmeasured).result().data()["probabilities"]


def test_the_model_is_aers_own_on_a_scheduled_circuit(manila):
    device, compiled = manila
    circuit, whole = compiled.circuit, NoiseModel.from_backend(device)
    trimmed = device_noise(compiled.target, [circuit]).for_aer()
    keep = {"optimization_level": 0, "initial_layout": list(range(5)), "scheduling_method": "alap"}
    mine = before_readout(with_idle_noise(circuit, compiled.target), trimmed)
    np.testing.assert_allclose(
        mine, before_readout(transpile(circuit, device, **keep), whole), atol=1e-9
    )
    unscheduled = before_readout(circuit, whole)
    np.testing.assert_allclose(before_readout(circuit, trimmed), unscheduled, atol=1e-12)
    assert mine[6] < unscheduled[6] - 0.02
    reading = max(each.duration for each in device.target["measure"].values())
    assert compiled.duration + reading == pytest.approx(circuit.estimate_duration(device.target))


@needs_qsim
def test_qsim_samples_the_same_distribution(manila):
    _, compiled = manila
    circuit, target = compiled.circuit, compiled.target
    noise = device_noise(target, [circuit])
    noisy = Trajectories.of(circuit, target, noise)
    exact = before_readout(with_idle_noise(circuit, target), noise.for_aer())
    for bit, chance in enumerate(noisy.misread):
        exact = (1 - chance) * exact + chance * exact[np.arange(8) ^ 1 << bit]
    counts = noisy(20_000, 1)
    assert chisquare([counts[bits] for bits in range(8)], 20_000 * exact).pvalue > 1e-3
    assert sys.float_info.min / 2 > 0, "qsim changed the process's floating-point mode"


@needs_qsim
def test_a_seed_gives_the_same_counts_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(sampling, "_WIDEST_DENSITY_MATRIX", 0)
    monkeypatch.setattr(sampling, "_BATCH_SECONDS", 0.01)
    monkeypatch.setattr(sampling, "_QSIM_START_SECONDS", 0)
    seen, results = [], []
    for cores in (1, 2):
        monkeypatch.setattr("lackwalk.plumbing.limits.available_cores", lambda cores=cores: cores)
        settings = {"shots": 500, "seed": 3, "progress": lambda *done: seen.append(done)}
        results.append(run(SEARCH, 3, backend="fake_manila", **settings))
    assert results[0].counts == results[1].counts and "on qsim" in str(results[0])
    assert len(seen) > 4 and seen[-1] == (500, 500)


def test_aer_serves_without_qsim_and_with_its_own_options(monkeypatch, cli):
    monkeypatch.setattr(sampling, "_WIDEST_DENSITY_MATRIX", 0)
    monkeypatch.setattr(sampling, "_QSIM_START_SECONDS", 0)
    line = "run --n1 4 --n2 4 --marked-x 3 --backend fake_manila --shots 50"
    assert "on Aer" in cli(line, "--aer-option", "precision=single").out
    monkeypatch.setitem(sys.modules, "qsimcirq", None)
    assert "on Aer" in cli(line).out
    cli(line, "--shots", "1e5", "--max-gates", "1e4").refused("--max-gates", "lackwalk[noise]")


def test_the_report_splits_the_loss_and_has_a_fair_baseline():
    result = run(Search(8, 8, [3]), 5, backend="fake_marrakesh", seed=1)
    fields, lost = result.to_dict(), result.reference_probability - result.predicted_success
    assert list(fields["losses"]) == ["gates", "waiting", "readout"]
    assert min(fields["losses"].values()) > 0
    assert sum(fields["losses"].values()) == pytest.approx(lost)
    assert fields["oracle_calls"] == 2 and fields["classical_probability"] == pytest.approx(3 / 16)
    assert all(word in str(result) for word in ("microseconds", "to idle time", "Classical"))
