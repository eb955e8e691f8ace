"""Measuring the ancillas, in every place that makes or reads shots."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import DensityMatrix
from qiskit_aer import AerSimulator
from scipy.stats import binomtest

from lackwalk import GraphSearch, Search, Walk, run
from lackwalk.backends import decode, decode_export, export
from lackwalk.backends.devices.depolarizing import Depolarizing
from lackwalk.circuits.any_graph.direction_encoding import DirectionConstruction
from lackwalk.circuits.gates.ops import Bit, BlockGate, flip
from lackwalk.graphs import Complete, Cycle
from tests.support.any_walk import draw_walk
from tests.support.simulators import QULACS

SEARCH = Search(16, 16, [5])
OPTIONS = {"ancillas": 2, "detect_errors": True}
PROBLEM = "--graph cycle:4 --coin hadamard --negate skw --oracle a&b --steps 2 --detect-errors"


def noisy_result(circuit, shots=2000):
    simulator = AerSimulator(method="density_matrix", noise_model=Depolarizing(0.02).noise_model())
    return simulator.run(circuit, shots=shots, seed_simulator=1).result()


def test_the_ancillas_follow_the_outcome_and_change_none_of_its_bits():
    walk = Walk(SEARCH, ancillas=2)
    plain, detecting = walk.circuit(3), walk.circuit(3, detect_errors=True)
    assert [(r.name, r.size) for r in detecting.cregs] == [("outcome", 5), ("detection", 2)]
    assert list(detecting.data[: len(plain)]) == list(plain.data)
    assert len(Walk(GraphSearch(Complete(5), [1])).ancilla_qubits) == 2  # Those of its adder.


@pytest.mark.parametrize("seed", range(12))
def test_without_noise_every_shot_is_kept_whatever_the_options(seed):
    choose = random.Random(seed).choice
    search = choose([SEARCH, Search(5, 3, [1], [2]), draw_walk(random.Random(seed))[0]])
    backend = ["statevector", "shots", "qulacs", "mps"][seed % 4]
    options = {"shots": choose([None, 50]), "curve": choose([False, True]), "seed": 1}
    result = run(search, choose([2, 3]), backend=backend, **OPTIONS, **options)
    assert result.agrees and result.detection.kept_share == pytest.approx(1, abs=1e-10)
    assert result.detection.kept_success_probability in (
        None,
        pytest.approx(result.success_probability),
    )


@pytest.mark.parametrize("backend", ["statevector", "shots", "qulacs", "mps"])
def test_an_ancilla_that_is_left_in_1_is_a_mismatch(backend, monkeypatch):
    sequence = Walk.sequence

    def with_a_stray_flip(walk, *arguments, **options):
        gates = sequence(walk, *arguments, **options)
        last = gates.tail[-1]
        stray = BlockGate("stray", walk.num_qubits, [flip(walk.num_qubits - 1)])
        tail = [BlockGate.joining("closing", walk.num_qubits, [last, stray])]
        return type(gates)(gates.head, gates.links, gates.length, tail)

    monkeypatch.setattr(Walk, "sequence", with_a_stray_flip)
    with pytest.warns(RuntimeWarning):
        result = run(SEARCH, 3, backend=backend, **OPTIONS)
    assert result.detection.kept_share == pytest.approx(0, abs=1e-10)


def test_exact_noise_matches_the_density_matrix_of_the_circuit():
    result = run(SEARCH, 3, backend="depolarizing:0.02", **OPTIONS)
    circuit = result.circuit.remove_final_measurements(inplace=False)
    circuit.save_density_matrix()
    state = DensityMatrix(noisy_result(circuit, 1).data()["density_matrix"])
    walk = Walk(SEARCH, ancillas=2)
    kept = state.probabilities([*walk.encoding.measured_qubits, *walk.ancilla_qubits])[:32]
    found = result.detection
    assert found.kept_share == pytest.approx(kept.sum(), abs=1e-10)
    assert found.kept_success_probability == pytest.approx(kept[5 << 1] / kept.sum(), abs=1e-10)
    plain = run(SEARCH, 3, backend="depolarizing:0.02", ancillas=2)
    assert result.success_probability == plain.success_probability


def test_decode_gives_both_figures_with_their_intervals():
    counts = {"00 01010": 60, "00 00001": 20, "01 01010": 5, "10 00011": 15}
    result = decode(SEARCH, counts, 3, **OPTIONS)
    found = result.to_dict()["detection"]
    assert result.success_probability == 0.65
    assert (found["kept_share"], found["kept_success_probability"]) == (0.8, 0.75)
    for key, hits, shots in (("kept_share_interval", 80, 100), ("kept_success_interval", 60, 80)):
        assert found[key] == pytest.approx([*binomtest(hits, shots).proportion_ci()])
    labels = [label for label, _ in result.rows()]
    assert labels[labels.index("Success") :][:3] == ["Success", "Kept", "Among those"]
    mirrored = {key[::-1]: shots for key, shots in counts.items()}
    assert decode(SEARCH, mirrored, 3, reverse_bits=True, **OPTIONS).detection == result.detection
    assert "--detect-errors" in str(decode(SEARCH, counts, 3))
    nothing_kept = decode(SEARCH, {"11 01010": 5}, 3, **OPTIONS)
    assert nothing_kept.detection.kept_success_probability is None and str(nothing_kept)


def test_an_export_is_decoded_alike_from_every_shape_of_result():
    export(SEARCH, "search.qasm", 3, **OPTIONS)
    circuit = qasm2.load("search.qasm")
    result = noisy_result(circuit)
    counts = result.get_counts()
    kept = sum(shots for key, shots in counts.items() if key.startswith("00 "))
    joined = {key.replace(" ", ""): shots for key, shots in counts.items()}
    for shape in (result, counts, joined, result.data()["counts"]):
        assert decode_export("search.qasm", shape).detection.kept_share == kept / 2000 < 1
    assert decode(SEARCH, result, 3).detection.kept_share == kept / 2000
    sampled = StatevectorSampler(seed=np.random.default_rng(1)).run([circuit], shots=99).result()
    assert decode(SEARCH, sampled, 3).detection.kept_share == 1


def test_an_export_for_braket_finds_its_ancillas_among_all_qubits():
    export(SEARCH, "search.txt", 3, format="braket", **OPTIONS)
    counts = {"00101000": 3, "00101001": 1}  # Qubit 0 comes first, and the ancillas last.
    assert decode_export("search.txt", counts, reverse_bits=True).detection.kept_share == 0.75


def test_a_walk_with_no_marks_gives_the_fidelity_of_the_kept_shots():
    walk = GraphSearch(Cycle(16), coin="hadamard", start_at=0)
    result = run(walk, 2, backend="depolarizing:0.02", share_ladder=False, **OPTIONS)
    assert result.detection.kept_hellinger_fidelity > result.hellinger_fidelity
    assert "Among those" in str(result)


def test_a_circuit_with_no_ancilla_says_so(cli):
    line = "--n1 4 --n2 4 --marked-x 1 --ancillas 0 --detect-errors"
    for command in ("run", "export -o search.qasm", "submit --backend braket:local --dry-run"):
        assert "uses no ancilla" in cli(command, *line.split()).out


def check_job(cli, *backend):
    assert (
        cli(f"submit {PROBLEM} --shots 200 --record job.json -y --force --backend", *backend).code
        == 0
    )
    result = cli("fetch job.json --json").json
    stored = json.loads(Path("job.json").read_text())
    assert stored["detection_bits"] == result["detection"]["ancillas"] > 0
    assert {len(key) for key in stored["counts"][0]} == {2 + stored["detection_bits"]}
    assert result["detection"]["kept_share"] == 1
    assert result["success_probability"] == pytest.approx(result["reference_probability"], abs=0.13)


@pytest.mark.parametrize("options", [(), ("--twirling",)])
def test_a_job_on_ibm(ibm, cli, options):
    check_job(cli, ibm.backend, *options)


@pytest.mark.parametrize("device", ["local", "SV1", "ion-trap"])
def test_a_job_on_braket(braket, cli, device):
    check_job(cli, f"braket:{device}")


def test_kept_shots_that_name_no_vertex_count_as_failures():
    search = GraphSearch("complete:5", [1])
    counts = {"000001": 30, "000111": 10, "001001": 60}
    result = decode(search, counts, 1, detect_errors=True, reverse_bits=False)
    assert (result.detection.kept_share, result.detection.kept_success_probability) == (0.4, 0.75)


@pytest.mark.parametrize(
    ("backend", "shots"),
    [
        ("shots", 500),
        ("shots", 2**18),
        pytest.param("qulacs", 500, marks=QULACS.marks),
        ("mps", 500),
    ],
)
def test_the_ancillas_of_a_noiseless_shot_are_read_from_the_state(monkeypatch, backend, shots):
    """A faulty start copies a bit of the vertex into an ancilla, so only even vertices are kept."""
    right = DirectionConstruction.start

    def faulty(build):
        return [*right(build), flip(build.encoding.registers["carry"][0], Bit(0))]

    monkeypatch.setattr(DirectionConstruction, "start", faulty)
    with pytest.warns(RuntimeWarning):
        result = run(
            GraphSearch("complete:5", [1]), 0, backend=backend, shots=shots, detect_errors=True
        )
    assert result.detection.kept_share == pytest.approx(3 / 5)
    assert result.detection.kept_success_probability == (None if backend == "mps" else 0)


def test_a_run_with_no_ancillas_says_that_it_keeps_every_shot(cli):
    assert "every shot" in cli("run --graph cycle:4 --coin hadamard --steps 1 --detect-errors").out
