"""The first things that someone who knows Qiskit types."""

import csv
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from qiskit import transpile
from qiskit.primitives import StatevectorSampler
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.primitives import SamplerV2

from lackwalk import GraphSearch, Search, plan, run, search_circuit, solve
from lackwalk.backends import ExactResult, SampledResult, decode
from lackwalk.study import sweep, tune_for_backend
from tests.support.problems import DATA

SEARCH = Search(8, 8, [5])


def test_an_exact_run_has_the_shots_that_were_asked_for():
    exact, result = run(SEARCH), run(SEARCH, shots=4000, seed=1)
    assert result.kind == "exact" and result.success_probability == pytest.approx(
        exact.success_probability, abs=1e-14
    )
    (best, shots), total = result.counts.most_common(1)[0], result.counts.total()
    assert (str(best), total) == ("x5", 4000) and shots / total == pytest.approx(
        exact.success_probability, abs=0.02
    )
    assert result.to_dict()["counts"]["x5"] == shots and "counts" not in exact.to_dict()
    assert run(SEARCH, shots=4000, seed=1).counts == result.counts and not exact.counts


def test_a_result_has_its_circuit_and_builds_it_late(monkeypatch):
    result = run(SEARCH, ancillas=1)
    assert "circuit" not in vars(result) and result.circuit == search_circuit(SEARCH, ancillas=1)
    assert run(SEARCH, 2, curve=True).circuit.count_ops()["step"] == 2
    assert decode(SEARCH, {"1010": 1}).circuit is None


@pytest.mark.parametrize(
    "make",
    [
        lambda: run(SEARCH),
        lambda: run(SEARCH, curve=True),
        lambda: run(GraphSearch("torus:3x3", [1])),
        lambda: run(GraphSearch("hypercube:2", [1])),
        lambda: run(GraphSearch("cycle:8", start_at=0), 2),
        lambda: run(GraphSearch("cycle:8", start_at=0), 2, curve=True),
        lambda: plan(SEARCH),
        lambda: sweep(SEARCH, [0, 1]),
        lambda: sweep(SEARCH, [0, 1], [0, 1]),
    ],
)
def test_every_figure_draws_on_the_users_axes_alone(make):
    figure = Figure()
    untouched, mine = figure.subplots(1, 2)
    assert make().figure(ax=mine) is figure and mine.has_data() and mine.get_title()
    assert not (untouched.has_data() or untouched.get_title() or figure.legends)


def test_a_drawing_as_latex(cli):
    assert cli("draw --block paired_x -o circuit.tex").code == 0
    assert r"\Qcircuit" in Path("circuit.tex").read_text()
    cli("draw -o circuit.doc").refused("--output", ".tex")


@pytest.mark.parametrize("sampler", [StatevectorSampler(seed=1), SamplerV2(seed=1)])
def test_a_samplers_result_goes_straight_into_decode(sampler):
    result = sampler.run(
        [transpile(search_circuit(SEARCH), AerSimulator(), optimization_level=1)]
    ).result()
    for part in (result, result[0], result[0].data, result[0].data.outcome, result[0].join_data()):
        assert decode(SEARCH, part).success_probability == pytest.approx(
            run(SEARCH).success_probability, abs=0.03
        )


def model_of(error):
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(error, 2), "cx")
    model.add_all_qubit_quantum_error(depolarizing_error(error / 10, 1), "u")
    return model


@pytest.mark.parametrize("encoding", ["folded", "pair"])
def test_narrow_depolarizing_runs_are_those_of_their_circuit(encoding):
    search, options = Search(4, 3, [1]), {"backend": "depolarizing:0.02", "encoding": encoding}
    result = run(search, 4, curve=True, **options)
    assert (
        isinstance(result, ExactResult) and result.kind == "noise model" and result.agrees is None
    )
    for steps in (0, 1, 3, 4):
        alone = run(search, steps, **options)
        circuit = alone.circuit.remove_final_measurements(inplace=False)
        circuit.save_probabilities(alone.encoding.measured_qubits)
        simulator = AerSimulator(method="density_matrix", noise_model=model_of(0.02))
        chances = simulator.run(circuit).result().data()["probabilities"]
        success = sum(
            p for bits, p in enumerate(chances) if getattr(alone.encoding.decode(bits), "marked", 0)
        )
        assert result.curve[steps] == pytest.approx(success, abs=1e-12)
        assert alone.success_probability == pytest.approx(success, abs=1e-12)
    assert result.vertex_curve.shape == (5, 7) and "not hardware" in str(result)


def test_no_error_is_the_ideal_walk_and_much_error_stops_it_early():
    assert run(SEARCH, backend="depolarizing:0").success_probability == pytest.approx(
        run(SEARCH).success_probability
    )
    assert run(SEARCH, backend="depolarizing:0.03").steps < run(SEARCH).steps


def test_a_wide_depolarizing_run_is_sampled_under_the_same_noise(monkeypatch):
    exact = run(SEARCH, 4, backend="depolarizing:0.01", ancillas=1)
    monkeypatch.setattr("lackwalk.backends.devices.depolarizing.WIDEST_EXACT", 0)
    sampled = run(SEARCH, 4, backend="depolarizing:0.01", ancillas=1, shots=20_000, seed=1)
    assert isinstance(sampled, SampledResult) and not sampled.notes
    assert sampled.success_probability == pytest.approx(exact.success_probability, abs=0.03)


def test_depolarizing_noise_in_solve_tuning_and_sweeps(cli):
    assert solve("a & ~b & c", backend="depolarizing:0.001", seed=1).noisy
    assert tune_for_backend(Search(4, 4, [1]), "depolarizing:0.01").l1 > 0
    with ThreadPoolExecutor(1) as pool:
        grid = sweep(SEARCH, [0.5], backend="depolarizing:0.01", executor=pool)
        assert (
            grid.success_probability[0, 0]
            == run(SEARCH, backend="depolarizing:0.01").success_probability
        )
        assert "exact" in grid.source and "shots" not in grid.source
        for resumed in (0, 1):
            options = {"path": "grid.csv", "executor": pool, "seed": 1, "shots": 200}
            assert sweep(SEARCH, [0.5], backend=model_of(0.01), **options).resumed == resumed
        with pytest.raises(ValueError, match="different sweep"):
            sweep(SEARCH, [0.5], backend=model_of(0.02), **options)
    for text in ("depolarizing", "depolarizing:2", "depolarizing:-1"):
        cli("run --n1 4 --n2 4 --backend", text).refused("--backend")


def test_a_noise_model_in_the_wrong_place_or_on_the_wrong_gates():
    for backend in ("statevector", "depolarizing:0.01", "fake_manila"):
        with pytest.raises(ValueError, match="backend="):
            run(SEARCH, backend=backend, aer_options={"noise_model": model_of(0.01)})
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.1, 3), "ccx")
    with pytest.raises(ValueError, match="errors are on ccx, and the circuit has only cx"):
        run(SEARCH, 2, backend=model, shots=10)


def test_a_sweep_file_says_what_was_run_and_a_released_one_resumes():
    search = GraphSearch("cycle:6", [1], negate="loops", start_at=3)
    shutil.copy(DATA / "sweep-v1-variants.csv", "old.csv")
    assert sweep(search, factor=[1, 2], path="old.csv").resumed == 2
    sweep(search, factor=[1, 2], path="new.csv")
    for name in ("old.csv", "new.csv"):
        rows = list(csv.DictReader(Path(name).read_text().splitlines()))
        assert [(row["start"], row["negate"]) for row in rows] == [("vertex 3", "loops")] * 2


def test_an_exact_result_shows_its_shots_when_printed():
    result = run(SEARCH, shots=200, seed=1)
    assert f"200 from that state, seed 1: {max(result.counts.values())} on x5" in str(result)
    assert f"at step {result.steps}" in repr(result)
