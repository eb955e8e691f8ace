"""``backend="reference"``, and the other results that need no circuit."""

import json
from random import Random

import numpy as np
import pytest

from lackwalk import ByStep, ByVertex, ContinuousWalk, GraphSearch, Search, Walk, run
from lackwalk.circuits.standard import cx_count
from lackwalk.reference import arc_matrices, success_probability
from tests.support.any_walk import draw_walk

OTHER_KINDS = [
    Search(5, 3, [1], [0, 2], 0.4),
    ContinuousWalk("bipartite:3x5", [1, 4], time=2, gamma=0.3),
    ContinuousWalk("path:6", time=1.5, start_at=2),
]


@pytest.mark.parametrize("seed", range(-3, 25))
def test_it_gives_what_the_circuit_does_and_speaks_of_no_circuit(seed):
    search = OTHER_KINDS[seed] if seed < 0 else draw_walk(Random(seed)).search
    alone = run(search, 3, backend="reference", curve=seed % 3 != 1, shots=3000, seed=1)
    circuit = run(search, 3, curve=True)
    assert (alone.kind, alone.agrees, alone.circuit) == ("reference", None, None)
    for name in (
        "success_probability",
        "amplitudes",
        *(("curve", "vertex_curve") if seed % 3 != 1 else ()),
    ):
        np.testing.assert_allclose(getattr(alone, name), getattr(circuit, name), atol=1e-9)
    shots = [n for at, n in alone.counts.items() if at.marked]
    assert sum(shots) / 3000 == pytest.approx(circuit.success_probability, abs=0.04)
    words = [line for line in f"{alone}\n{alone.curve_table()}".splitlines() if "Note" not in line]
    assert not any(word in "".join(words).lower() for word in ("circuit", "agree", "qubit"))
    assert json.loads(json.dumps(alone.to_dict()))["encoding"] is None


@pytest.mark.parametrize(
    "search", [Search(10**12, 10**11, [7]), ContinuousWalk("complete:1000000000", [7])]
)
def test_it_reaches_graphs_that_no_list_could_hold(search):
    result = run(search, backend="reference", shots=50, seed=1)
    assert result.found[0][0].index == 7 and result.counts.total() == 50 and result.figure()
    assert result.success_probability == pytest.approx(success_probability(search, result.steps))


def test_refusals_and_empty_plans_point_to_it(cli):
    for line in ("--n1 1e11 --n2 1e11 --marked-x 1", "--graph path:5000 --continuous --time 1"):
        cli(f"run {line}").refused("--backend reference")
    planned = cli("plan --graph cycle:8 --coin hadamard --start-at 0").out
    assert planned.count("--backend reference") == 1 and "0.000" not in planned
    cli("run --graph cycle:4 --steps 1 --backend reference --detect-errors").refused(
        "--detect-errors", "runs none"
    )


def test_no_circuit_runs_in_its_name(cli):
    cli("solve a&b --backend reference").refused("--backend", "no circuit")
    line = "--n1 8 --n2 8 --marked-x 2 --tune probability --json"
    tuned = cli(f"run {line} --backend reference").json
    assert (tuned["kind"], tuned["l1"]) == ("reference", cli(f"plan {line}").json["l1"])


@pytest.mark.parametrize("backend", ["reference", "statevector"])
def test_the_moments_of_a_spread(backend):
    walker = GraphSearch("cycle:16", coin="hadamard", coin_state=(1, 0), start_at=15)
    result = run(walker, 3, backend=backend, curve=True)  # 1/8, 5/8, 1/8, 1/8 at 3, 1, -1, -3.
    assert (result.mean_position, result.standard_deviation**2) == pytest.approx((0.5, 2.75))
    assert result.standard_deviation_curve**2 == pytest.approx([0, 1, 2, 2.75], abs=1e-12)
    flat = run(
        GraphSearch("torus:8x8", coin="identity", coin_state=(0, 0, 1, 0), start_at=0),
        2,
        backend=backend,
    )
    assert flat.to_dict()["mean_position"] == pytest.approx([0, 2])
    assert run(GraphSearch("complete:4", start_at=0), 1, backend=backend).mean_position is None


@pytest.mark.parametrize("seed", range(15))
def test_the_matrices_of_any_coined_walk(seed):
    search, after = draw_walk(Random(seed))
    matrices = arc_matrices(search)
    for matrix, steps in ((matrices.step, 1), (matrices.period, search.period)):
        found = search.by_direction(matrix @ matrices.start)
        np.testing.assert_allclose(found, after(steps), atol=1e-12)


@pytest.mark.parametrize("encoding", ["pair", "direction", "packed"])
def test_a_directed_graph_starts_from_its_one_stationary_distribution(encoding):
    chain = np.array([[0, 1, 0, 0], [0, 0.5, 0.5, 0], [0, 0, 0, 1], [0, 1, 0, 0]])
    result = run(GraphSearch(chain, start="stationary", directed=True), 0, encoding=encoding)
    assert result.agrees and result.vertex_probabilities() == pytest.approx([0, 0.5, 0.25, 0.25])
    with pytest.raises(ValueError, match="2 parts that it never leaves"):
        GraphSearch([[1, 0, 0], [1, 0, 1], [0, 0, 1]], start="stationary", directed=True)


@pytest.mark.parametrize(("size", "both_ways", "most"), [(128, 1, 0), (100, 1, 0), (128, -1, 14)])
def test_phases_that_are_linear_in_the_vertex_are_cheap(size, both_ways, most):
    hadamard = np.array([[1, 1], [1, -1]]) / 2**0.5
    coins = [np.exp(0.7j * x * np.array([[1], [both_ways]])) * hadamard for x in range(size)]
    search = GraphSearch(f"cycle:{size}", coin=ByStep([ByVertex(coins)]), start_at=size - 2)
    assert cx_count(Walk(search).coin) <= most and run(search, 5).agrees
