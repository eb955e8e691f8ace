"""Any graph, coins, start, shift and oracle, drawn together."""

import json
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from lackwalk import GraphSearch, Walk, run
from lackwalk.encodings import applicable
from lackwalk.validate import validate
from tests.support.any_walk import draw_walk
from tests.support.simulators import QULACS


@pytest.mark.parametrize("seed", range(80))
def test_the_amplitudes_are_those_of_an_independent_walk(seed):
    random = Random(seed)
    search, after = draw_walk(random)
    steps, encoding = random.randint(0, 5), random.choice(applicable(search))
    result = run(search, steps, encoding=encoding, ancillas=random.choice([0, 1, 3]))
    assert result.agrees
    np.testing.assert_allclose(result.amplitudes, after(steps), atol=1e-10)
    if not search.has_oracle:
        assert GraphSearch(**json.loads(json.dumps(search.to_dict()))) == search == replace(search)


@pytest.mark.parametrize("seed", range(400, 460))
def test_one_hot_takes_every_walk_with_listed_marks(seed):
    search, after = draw_walk(random := Random(seed))
    if search.has_oracle:
        with pytest.raises(ValueError, match="only listed marks"):
            run(search, 1, encoding="one-hot")
        return
    steps = random.randint(0, 5)
    result = run(search, steps, encoding="one-hot", curve=bool(seed % 2))
    np.testing.assert_allclose(result.amplitudes, after(steps), atol=1e-10)
    assert seed % 5 or validate(search, 3, encoding="one-hot")


@pytest.mark.parametrize("backend", ["shots", QULACS, "mps", "depolarizing:0"])
@pytest.mark.parametrize("seed", range(200, 204))
def test_every_simulator_takes_them(seed, backend):
    search, after = draw_walk(Random(seed))
    result = run(search, 2, backend=backend, ancillas=0, seed=1)
    expected = (abs(after(2)) ** 2).sum(axis=1)
    error = 0.05 if result.readout.is_sampled else 1e-9
    assert result.vertex_probabilities() == pytest.approx(expected, abs=error)
    assert result.agrees is not False and json.dumps(result.to_dict()) and str(result)


@pytest.mark.parametrize("seed", range(300, 316))
def test_each_block_is_right_alone_and_under_a_control(seed):
    search, after = draw_walk(Random(seed))
    assert validate(search, 3, encoding="direction", ancillas=seed % 3)
    walk = Walk(search, encoding="direction", ancillas=seed % 3)
    circuit = QuantumCircuit(walk.num_qubits + 1)
    circuit.h(0)
    circuit.append(walk.start, circuit.qubits[1:])
    circuit.append(walk.step.control(1), circuit.qubits)
    halves = Statevector(circuit).data.reshape(-1, 2)[: 2**walk.encoding.num_qubits].T * 2**0.5
    for steps, half in enumerate(halves):
        found = search.by_direction(walk.encoding.embedding.T @ half)
        np.testing.assert_allclose(found, after(steps), atol=1e-9)


@pytest.mark.parametrize("encoding", ["direction", "pair"])
def test_starts_that_a_small_random_walk_seldom_has(encoding):
    """Degrees that differ beside one loop weight, and few amplitudes on many qubits."""
    stationary = run(GraphSearch("path:5", [], 2.0, "stationary"), 0, encoding=encoding)
    assert stationary.vertex_probabilities() == pytest.approx(np.array([3, 4, 4, 4, 3]) / 18)
    sparse = run(GraphSearch("cycle:128", start_at={3: 0.6, 70: 0.8j}), 0, encoding=encoding)
    np.testing.assert_allclose(sparse.amplitudes[[3, 70], 0] * 2**0.5, [0.6, 0.8j], atol=1e-12)
