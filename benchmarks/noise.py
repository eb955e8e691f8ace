"""Success under the noise models of IBM's fake devices. Nothing here runs on hardware."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from benchmarks.gate_counts import Tables
from benchmarks.speed import measure
from lackwalk import GraphSearch, Search, Walk, run
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.noise_model import device_noise, with_idle_noise
from lackwalk.backends.devices.targets import healthy
from lackwalk.backends.devices.trajectories import Trajectories
from lackwalk.backends.simulators.aer import simulator
from lackwalk.circuits.gates.ladder import LadderShape
from lackwalk.encodings import encode
from lackwalk.problems.base import Problem
from lackwalk.study import tune_for_backend

# Each with the least success that it should have, once its weights are tuned.
FITTED: list[tuple[str, Problem, float | str]] = [
    ("fake_marrakesh", Search(4, 4, [3]), ""),
    ("fake_marrakesh", Search(8, 8, [7]), 0.71),
    ("fake_boston", Search(16, 16, [15]), 0.68),
    ("fake_boston", Search(32, 32, [31]), 0.50),
    ("fake_boston", Search(64, 64, [63]), 0.28),
    ("fake_boston", GraphSearch("hypercube:4", [15]), 0.45),
    ("fake_boston", GraphSearch("torus:4x4", [15]), 0.45),
    ("fake_miami", Search(16, 16, [15]), ""),
    ("fake_miami", Search(32, 32, [31]), ""),
    ("fake_miami", GraphSearch("torus:4x4", [15]), ""),
]
# No factor of the prediction was fitted to these graphs or to these devices.
UNSEEN: list[tuple[str, Problem, float | str]] = [
    ("fake_fez", Search(10, 7, [4]), ""),
    ("fake_fez", GraphSearch("cycle:4", [1]), ""),
    ("fake_kingston", Search(24, 24, [0, 17]), ""),
    ("fake_kingston", Search(16, 4, [2], [3]), ""),
    ("fake_pittsburgh", Search(32, 16, [20]), ""),
    ("fake_pittsburgh", GraphSearch("complete:16", [6]), ""),
    ("fake_brisbane", Search(8, 4, [6]), ""),
]
WIDE = Search(64, 64, [63], l1=0.9)


def noisy_runs(cases: Sequence[tuple[str, Problem, float | str]]) -> list[Sequence[object]]:
    sizes = ["weights", "steps", "qubits", "walk's gates", "routing", "microseconds"]
    rows: list[Sequence[object]] = [
        ["model", "graph", *sizes, "predicted", "success", "classical", "target"]
    ]
    for device, search, least in cases:
        tuned = tune_for_backend(search, device)
        got = run(tuned, backend=device, shots=8000, seed=1).to_dict()
        gates = got["two_qubit_gates"] - got["routing_gates"], got["routing_gates"]
        rates = ("predicted_success", "success_probability", "informed_classical_probability")
        size = [tuned.describe_weights(), got["steps"], got["qubits"], *gates]
        figures = [f"{got['duration'] * 1e6:.1f}", *(f"{got[key]:.3f}" for key in rates)]
        rows.append([device, search.name, *size, *figures, least])
    return rows


def detection_tables() -> Tables:
    rows: list[Sequence[object]] = [
        ["graph", "weights", "steps", "ancillas", "all shots", "kept", "among those", "target"]
    ]
    for size, least in ((16, 0.80), (32, 0.68), (64, 0.47)):
        tuned = tune_for_backend(Search(size, size, [size - 1]), "fake_boston")
        got = run(tuned, backend="fake_boston", detect_errors=True, shots=8000, seed=1)
        assert got.detection is not None
        kept = got.detection
        rates = got.success_probability, kept.kept_share, kept.kept_success_probability
        size_of_run = [tuned.describe_weights(), got.steps, kept.ancillas]
        rows.append([tuned.name, *size_of_run, *(f"{rate:.3f}" for rate in rates), least])
    yield "Error detection on fake_boston's noise model: tuned weights, 8,000 shots", rows


def wide_shots(on_qsim: bool, shots: int) -> None:
    walk = Walk.encoded(encode(WIDE), 64, shape=LadderShape(spaced=True, forked=False))
    compiled = Compiled.best_of(walk, 11, healthy(fake_device("fake_boston").target), 1)
    circuit, target = compiled.circuit, compiled.target
    assert len(compiled.active_qubits) == 17
    noise = device_noise(target, [circuit])
    if on_qsim:
        Trajectories.of(circuit, target, noise)(shots, 1)
    else:
        aer = simulator({"noise_model": noise.for_aer(), "max_parallel_threads": 1})
        aer.run(with_idle_noise(circuit, target), shots=shots).result()


def spreading_tables() -> Tables:
    rows: list[Sequence[object]] = [
        ["graph", "steps", "Fourier", "gates", "adder", "gates", "random bits", "target"]
    ]
    for size, steps, least in (
        (8, 8, ""),
        (16, 16, 0.96),
        (32, 16, ""),
        (64, 32, 0.88),
        (128, 64, 0.76),
    ):
        walk = GraphSearch(f"cycle:{size}", coin="hadamard", coin_state=(1, 0), start_at=0)
        figures: list[object] = []
        for short in (True, False):
            if size > 64 and not short:  # The adder's noisy shots would take an hour.
                figures += ["-", "-"]
                continue
            got = run(walk, steps, backend="fake_boston", share_ladder=short, shots=8000, seed=1)
            figures += [f"{got.hellinger_fidelity:.3f}", got.to_dict()["two_qubit_gates"]]
        blind = (run(walk, steps).vertex_probabilities() ** 0.5).sum() ** 2 / size
        rows.append([walk.name, steps, *figures, f"{blind:.2f}", least])
    yield "Hellinger fidelity of the Hadamard walk on fake_boston's noise model, 8,000 shots", rows


def tables() -> Tables:
    yield "Noise models, not hardware: tuned weights, 8,000 shots", noisy_runs(FITTED)
    yield "The same, where the prediction was not fitted", noisy_runs(UNSEEN)

    rows: list[Sequence[object]] = [["", "shots", "MiB", "ms a further shot", "times faster"]]
    first = 0.0
    for name, shots in (("Aer", (2, 12)), ("qsim", (100, 1000))):
        few, many = (measure(partial(wide_shots, name == "qsim", n)) for n in shots)
        each = (many.seconds - few.seconds) / (shots[1] - shots[0])
        first = first or each
        memory = f"{few.total_mib:.0f}, {many.total_mib:.0f}"
        rows.append([name, shots, memory, f"{1000 * each:.0f}", f"{first / each:.0f}"])
    yield "K(64,64) on fake_boston, 17 qubits, idle time included, on one thread", rows
