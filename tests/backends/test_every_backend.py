"""What every backend must do. One that is added to ``BACKENDS`` is tested here by itself."""

import json
from dataclasses import fields

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

from lackwalk import ContinuousWalk, GraphSearch, Result, Search, run
from lackwalk.backends.registry import BACKENDS
from lackwalk.backends.request import Backend
from lackwalk.circuits.program import Program
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.extras import is_installed
from lackwalk.results.findings import Findings
from lackwalk.results.readout import Execution, Readout

WALKS = [
    Search(4, 2, [1]),
    GraphSearch("path:4", [1]),
    GraphSearch("cycle:5", coin="hadamard", start_at=0),
    ContinuousWalk("hypercube:2", [1]),
]


class QiskitsOwn(Backend):
    """Written by the recipe in the manual."""

    name = "quantum_info"

    def prepare(self, request):
        walk = Walk.encoded(request.encoding, request.ancillas)
        return Program.of(walk, request.evolution, request.detect_errors)

    def execute(self, program, request, progress):
        def readout(steps):
            state = Statevector(program.walk.circuit(steps, measure=False))
            return Readout(program.encoding.distribution_in(state.probabilities()))

        history = [*map(readout, range(program.steps + 1))] if request.curve else ()
        last = readout(program.steps).with_drawn_shots(request.shots, request.seed, False)
        return Execution(program, self.name, "exact", last, history, tolerance=1e-10)


@pytest.fixture(params=[*BACKENDS, QiskitsOwn.name])
def backend(request, monkeypatch):
    if request.param == "qulacs" and not is_installed("qulacs"):
        pytest.skip("Qulacs is not installed")
    monkeypatch.setitem(BACKENDS, QiskitsOwn.name, QiskitsOwn)
    return request.param.replace(":P", ":0")


@pytest.mark.parametrize("walk", WALKS, ids=lambda walk: walk.name)
def test_it_gives_the_walk_as_the_one_kind_of_result(backend, walk, monkeypatch):
    result = run(walk, 3, backend=backend, curve=True, shots=4000, seed=1)
    expected = run(walk, 3, backend="reference", curve=True)
    assert type(result) is Result and result.agrees is not False and result.counts.total() == 4000
    error = 0.03 if result.readout.is_sampled else 1e-9
    np.testing.assert_allclose(
        result.vertex_probabilities(), expected.vertex_probabilities(), atol=error
    )
    np.testing.assert_allclose(result.curve, expected.curve, atol=1e-9)
    assert result.counts == run(walk, 3, backend=backend, curve=True, shots=4000, seed=1).counts

    # Nothing that is read from it may run the backend again.
    for kind in {Backend, *(each for each in BACKENDS.values())}:
        monkeypatch.setattr(kind, "execute", None)
    names = {name for name in dir(Findings) if name[0] != "_"} | {f.name for f in fields(Findings)}
    for name in names - {"amplitudes", "entanglement"}:
        getattr(result, name)
    assert json.dumps(result.to_dict(), allow_nan=False) and str(result)
