"""Success under the noise models of IBM's fake devices. Nothing here runs on hardware."""

from __future__ import annotations

from collections.abc import Sequence

from benchmarks.gate_counts import Tables
from lackwalk import Search, plan, run
from lackwalk.backends import compile_for
from lackwalk.backends.devices.noise import fake_device
from lackwalk.study import tune_for_backend

REHEARSALS = [
    ("fake_marrakesh", 4, 0.80),
    ("fake_marrakesh", 8, 0.77),
    ("fake_boston", 16, 0.72),
    ("fake_boston", 32, 0.52),
]


def tables() -> Tables:
    rows: list[Sequence[object]] = [
        [
            "noise model",
            "graph",
            "target",
            "worst mark",
            "best mark",
            "ideal loopless",
            "worst / loopless",
        ]
    ]
    for device, size, least in REHEARSALS:
        searches = [Search(size, size, [mark]) for mark in range(size)]
        rates = [run(s, backend=device, shots=8000, seed=1).success_probability for s in searches]
        loopless = plan(searches[0]).loopless.probability
        figures = (min(rates), max(rates), loopless, min(rates) / loopless)
        rows.append([device, f"K({size},{size})", least, *(f"{value:.3f}" for value in figures)])
    yield "Noise models on Aer, not hardware: every position of one mark, 8,000 shots", rows

    rows = [["graph", "l1", "steps", "walk's gates", "routing", "success"]]
    for size in (16, 32, 64):
        search = Search(size, size, [size - 1])
        for tried in (search, tune_for_backend(search, "fake_boston")):
            result = run(tried, backend="fake_boston", shots=8000, seed=1).to_dict()
            routing = result["routing_gates"]
            sizes = (result["steps"], result["two_qubit_gates"] - routing, routing)
            rows.append(
                [tried.name, f"{tried.l1:g}", *sizes, f"{result['success_probability']:.3f}"]
            )
    yield "fake_boston, the last vertex marked: the paper's weight, then a tuned one", rows

    device, search = fake_device("fake_boston"), Search(64, 64, [63])
    compiled = compile_for(tune_for_backend(search, device, ancillas=64), device)
    sizes = (compiled.walk.num_qubits, compiled.steps, compiled.two_qubit_gates)
    yield (
        "K(64,64) on fake_boston with any number of work qubits: a prediction from the error rates",
        [
            ["l1", "qubits", "steps", "two-qubit gates", "routing", "predicted success"],
            [
                compiled.walk.search.dials["l1"],
                *sizes,
                compiled.routing_gates,
                f"{compiled.predicted_success:.3f}",
            ],
        ],
    )
