"""The continuous-time walk, against matrices that are written out here."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import hiperwalk
import networkx
import numpy as np
import pytest
from qiskit import qasm2
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator, Statevector
from qiskit_aer import AerSimulator
from scipy.linalg import expm

from lackwalk import (
    ContinuousWalk,
    GraphSearch,
    Oracle,
    Walk,
    cost,
    plan,
    run,
    search_circuit,
    teach,
)
from lackwalk.backends import compile_for, decode, decode_export, export, prepare_job
from lackwalk.circuits.costs.oracle_calls import oracle_calls
from lackwalk.circuits.gates.ops import ORACLE_CALL, unpack
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.defaults.evolution import Evolution
from lackwalk.exchange.stored import problem_from_dict
from lackwalk.graphs import CompleteBipartite
from lackwalk.study import sweep
from lackwalk.validate import validate
from tests.support.problems import DATA, ROOT

VALUES = json.loads((ROOT / "tests/data/walk-values.json").read_text())["continuous"]
GRAPHS = {
    "complete:2": networkx.complete_graph(2),
    "complete:11": networkx.complete_graph(11),
    "complete:16": networkx.complete_graph(16),
    "bipartite:1x1": networkx.complete_bipartite_graph(1, 1),
    "bipartite:1x3": networkx.complete_bipartite_graph(1, 3),
    "bipartite:8x8": networkx.complete_bipartite_graph(8, 8),
    "bipartite:8x3": networkx.complete_bipartite_graph(8, 3),
    "bipartite:2x6": networkx.complete_bipartite_graph(2, 6),
    "bipartite:5x5": networkx.complete_bipartite_graph(5, 5),
    "hypercube:4": networkx.hypercube_graph(4),
    "cycle:4": networkx.cycle_graph(4),
    "cycle:16": networkx.cycle_graph(16),
    "torus:4x8": networkx.grid_2d_graph(4, 8, periodic=True),
    "cycle:6": networkx.cycle_graph(6),
    "path:5": networkx.path_graph(5),
    "weighted": networkx.Graph(
        [(0, 1, {"weight": 2}), (1, 2, {"weight": 0.3}), (2, 0, {"weight": 1})]
    ),
}
DENSE = ("cycle:6", "path:5", "weighted")


def draw_walk(name, random):
    """Return a walk, its M times gamma, its projector on the marks, and its start."""
    matrix = networkx.to_numpy_array(GRAPHS[name], sorted(GRAPHS[name]))
    size, gamma, laplacian = len(matrix), random.uniform(0.05, 1), random.random() < 0.5
    marks = marked = random.sample(range(size), min(size, random.choice([0, 1, 1, 4])))
    if random.random() < 0.3:
        width = (size - 1).bit_length()
        marked = Oracle.from_formula(
            " & ".join(f"x{at}" if at == 0 else f"(x{at} | x0)" for at in range(width))
        )
        marks = list(range(1, size, 2))
    start_at = random.choice([None, random.randrange(size), {0: 1, size - 1: 2j}])
    start = np.ones(size, complex)
    if start_at is not None:
        given = start_at if isinstance(start_at, dict) else {start_at: 1}
        start = np.array([given.get(vertex, 0j) for vertex in range(size)])
    walk = ContinuousWalk(
        GRAPHS[name] if name == "weighted" else name,
        marked,
        time=random.uniform(0.2, 3),
        gamma=gamma,
        laplacian=laplacian,
        start_at=start_at,
        edge_weights=name == "weighted",
    )
    if laplacian:
        matrix -= np.diag(matrix.sum(axis=1))
    return (
        walk,
        gamma * matrix,
        np.diag(np.isin(range(size), marks) * 1.0),
        start / np.linalg.norm(start),
    )


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("seed", range(3))
def test_any_walk_is_the_product_of_its_slices(name, seed):
    random = Random(f"{name} {seed}")
    walk, hopping, projector, start = draw_walk(name, random)
    steps, ancillas = random.choice([1, 2, 5]), random.choice([0, 1, 4])
    true = expm(1j * walk.time * (hopping + projector)) @ start
    half, hop = expm(0.5j * walk.time / steps * projector), expm(1j * walk.time / steps * hopping)
    expected = true if name in DENSE else np.linalg.matrix_power(half @ hop @ half, steps) @ start
    options = {"ancillas": ancillas, "share_ladder": random.random() < 0.7}
    backend = random.choice(["statevector", "qulacs", "mps"])
    result = run(walk, steps, backend=backend, curve=random.random() < 0.3, **options)
    assert result.agrees
    np.testing.assert_allclose(result.amplitudes, expected, atol=1e-10)
    np.testing.assert_allclose(result.vertex_probabilities(), abs(expected) ** 2, atol=1e-10)
    distance = abs(abs(true) ** 2 - abs(expected) ** 2).sum() / 2
    assert result.to_dict()["slicing_distance"] == pytest.approx(distance, abs=1e-10)
    assert (
        walk.is_sliced == ("exact" not in f"{result} {result!r} {result.to_dict()}")
        or backend == "mps"
    )

    built = Walk(Evolution.of(walk, steps).search, **options)
    calls = [op for gate in built.sequence(steps) for op in unpack(gate.ops) if op is ORACLE_CALL]
    if options["share_ladder"]:
        assert len(calls) == oracle_calls(built.encoding, steps)
    if built.num_qubits < 12:  # Qiskit's own reading of the gates, not that of our simulators.
        state = Statevector(search_circuit(walk, steps, measure=False, **options)).data
        embedded = built.encoding.embed(expected)
        np.testing.assert_allclose(state[: len(embedded)], embedded, atol=1e-10)
    if seed == 0 and built.num_qubits < 12:
        assert validate(walk, steps, ancillas=ancillas, transpiled=True)


@pytest.mark.parametrize("case", VALUES, ids=lambda case: case["graph"])
def test_known_values(case):
    graph = case["graph"].replace("CompleteBipartite(512, 256)", "bipartite:512x256")
    keywords = {key: case[key] for key in ("gamma", "time", "laplacian", "start_at")}
    walk = ContinuousWalk(graph, case["marked"], **keywords)
    found, result = plan(walk), run(walk, backend="qulacs")
    assert found.success_probability == pytest.approx(case["success"], abs=1e-8)
    for vertex, share in case["p"].items():
        assert found.vertex_probabilities()[int(vertex)] == pytest.approx(share, abs=1e-10)
    distance = abs(result.vertex_probabilities() - found.vertex_probabilities()).sum() / 2
    assert result.agrees and distance <= (1e-3 if case["marked"] else 1e-10)


@pytest.mark.parametrize("laplacian", [False, True])
@pytest.mark.filterwarnings("ignore::FutureWarning")  # From Hiperwalk's use of SciPy.
def test_hiperwalk_gives_the_same_numbers(laplacian):
    graph = networkx.gnm_random_graph(12, 25, seed=1)
    theirs = hiperwalk.ContinuousTime(
        hiperwalk.Graph(networkx.to_numpy_array(graph, dtype=int)),
        gamma=-0.3 if laplacian else 0.3,  # Its Laplacian is D - A.
        type="laplacian" if laplacian else "adjacency",
        marked=[2, 7],
        time=0.1,
    )
    states = theirs.simulate(range=(0, 21), state=theirs.uniform_state())
    walk = ContinuousWalk(graph, [2, 7], gamma=0.3, time=2, laplacian=laplacian)
    result = run(walk, 20, curve=True)
    np.testing.assert_allclose(result.vertex_curve, abs(np.array(states)) ** 2, atol=1e-9)
    assert "no oracle" in str(result) and "dense matrix" in str(result)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5])
@pytest.mark.parametrize("graph", ["bipartite:40x9", "hypercube:5", "cycle:2048"])
def test_the_default_slices_are_about_the_fewest(graph, tolerance):
    walk = ContinuousWalk(graph, [3], gamma=0.2, time=9, tolerance=tolerance)
    fewer = walk.in_slices(max(1, int(0.9 * walk.slices)))
    assert plan(walk).slicing_distance <= tolerance < plan(fewer).slicing_distance


@pytest.mark.parametrize(
    ("graph", "marks", "laplacian", "rate", "time", "height"),
    [
        ("complete:1000000000000", [5], False, 1e-12, np.pi * 1e6 / 2, 0.999999),
        (CompleteBipartite(10**12, 10**11), [5], True, 1e-11, np.pi * 1.1e12**0.5 / 2, 0.9999),
        ("bipartite:512x256", [0, 1, 2, *range(512, 517)], False, 0.00276, 13.9, 0.975),
        ("hypercube:10", [0], False, 0.1144, 55, 0.81),
    ],
)
def test_the_defaults_find_the_critical_rate(graph, marks, laplacian, rate, time, height):
    walk = ContinuousWalk(graph, marks, laplacian=laplacian)
    assert walk.gamma == pytest.approx(rate, rel=0.02) and walk.time == pytest.approx(
        time, rel=0.06
    )
    assert plan(walk.in_slices(1)).success_probability >= height


@pytest.mark.parametrize("graph", ["hypercube:9", "grid:17x17", "path:700", "bipartite:300x9"])
def test_classes_of_vertices_and_sparse_matrices_give_the_same_evolution(graph):
    walk = ContinuousWalk(graph, [1, 144], gamma=0.3, time=4, laplacian=True, start_at=0)
    matrix = walk.graph.adjacency().toarray()
    hamiltonian = -0.3 * (matrix - np.diag(matrix.sum(axis=1)))
    hamiltonian[[1, 144], [1, 144]] -= 1
    expected = abs(expm(-4j * hamiltonian)[:, 0]) ** 2
    np.testing.assert_allclose(plan(walk).vertex_probabilities(), expected, atol=1e-12)


def test_no_rate_on_a_grid_has_a_better_first_peak():
    graph = networkx.karate_club_graph()
    best = plan(ContinuousWalk(graph, [4])).success_probability
    for gamma in np.geomspace(0.02, 1, 30):
        assert plan(ContinuousWalk(graph, [4], gamma=gamma)).success_probability <= best + 1e-6


@pytest.mark.parametrize("graph", ["complete:100", "bipartite:100x9", "hypercube:30", "torus:8x16"])
def test_with_no_marks_the_size_does_not_depend_on_the_time(graph):
    walks = (Walk(ContinuousWalk(graph, time=time, start_at=3), ancillas=9) for time in (0.3, 1e6))
    short, long = (in_standard_gates([walk.step], level=0).count_ops()["u"] for walk in walks)
    assert short == long


def test_the_headline_search_is_cheap():
    walk = ContinuousWalk(CompleteBipartite(1024, 1024), [5], laplacian=True)
    report = cost(walk)
    assert report.steps <= 130
    assert report.encodings["vertex"].blocks["step"].two_qubit_gates <= 125
    assert "hop" in str(report) and report.grover.iterations == 35


def test_a_step_can_be_controlled_and_drawn():
    walk = Walk(ContinuousWalk("bipartite:3x2", [1], laplacian=True))
    matrix = Operator(walk.step.control(1)).data[1::2, 1::2]
    np.testing.assert_allclose(matrix, Operator(walk.step).data, atol=1e-10)
    for block in ("start", "hop", "oracle", "step", "opening", "closing", "search"):
        assert teach.block_circuit(walk, block, logical=True).size()


@pytest.mark.parametrize("name", ["bipartite:1x3", "cycle:4", "weighted"])
def test_exports_jobs_and_devices_keep_the_walk(name):
    walk, *_ = draw_walk(name, Random(4))
    exact = run(walk, 3)
    export(walk, "walk.qasm", 3, detect_errors=True)
    counts = AerSimulator().run(qasm2.load("walk.qasm"), seed_simulator=1).result()
    job = prepare_job(walk, "braket:local", 3).submit("job.json", force=True)
    compiled = compile_for(walk, "fake_boston", 3)
    ideal = AerSimulator().run(compiled.circuit, seed_simulator=1).result()
    results = decode_export("walk.qasm", counts), decode(walk, counts, 3), decode(compiled, ideal)
    for result in (*results, job.result()):
        assert result.hellinger_fidelity > 0.99
        assert result.to_dict()["slicing_distance"] == pytest.approx(
            exact.to_dict()["slicing_distance"]
        )


def test_under_noise_the_walk_still_takes_its_whole_time():
    walk = ContinuousWalk("complete:4", [1], tolerance=0.02)
    for backend in ("depolarizing:0.01", "fake_boston"):
        result = run(walk, backend=backend, seed=1)
        assert (
            result.steps == walk.slices
            and 0.6 < result.success_probability < result.reference_probability
        )
        assert "exact" not in str(result) and result.figure()


def test_the_bipartite_graph_serves_the_coined_walk_too():
    ours = run(GraphSearch(CompleteBipartite(3, 2), [1]), 4)
    theirs = run(GraphSearch(networkx.complete_bipartite_graph(3, 2), [1]), 4)
    np.testing.assert_allclose(ours.amplitudes, theirs.amplitudes, atol=1e-12)


@pytest.mark.parametrize(
    "problem", ["--n1 4 --n2 3 --marked-y 1 --laplacian", "--graph cycle:8 --time 1 --start-at 0"]
)
def test_every_command_takes_it(cli, problem):
    for command in (
        "run --curve --plot curve.png",
        "run --plot vertices.png --shots 50",
        "plan --curve --plot plan.png",
        "cost",
        "draw --block hop",
        "validate",
        "export -o walk.qasm",
        "submit --backend fake_boston --dry-run --steps 2",
    ):
        assert cli(f"{command} --continuous {problem}").code == 0, command
    assert Path("curve.png").exists()
    assert cli(f"plan --json --curve --continuous {problem}").json["gamma"] > 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run --graph cycle:8", ["--time", "required"]),
        ("run --graph cycle:8 --time -1", ["--time"]),
        ("run --graph cycle:8 --time nan", ["--time"]),
        ("run --graph cycle:8 --time 1e300", ["--time", "precision"]),
        ("run --graph cycle:8 --time 1 --gamma 0", ["--gamma"]),
        ("run --graph cycle:8 --time 1 --tolerance 0", ["--tolerance"]),
        ("run --graph cycle:8 --time 1 --tolerance 1", ["--tolerance"]),
        ("run --graph cycle:8 --time 1 --steps 0", ["--steps"]),
        ("run --graph cycle:8 --time 1 --coin hadamard", ["--coin", "coined"]),
        ("run --graph cycle:8 --time 1 --start stationary", ["--start"]),
        ("run --n1 4 --n2 4 --marked-x 1 --l1 1", ["--l1", "coined"]),
        ("run --graph complete:4 --marked 0-3", ["--time", "never rises"]),
        ("run --graph path:129 --time 1 --encoding vertex", ["128"]),
        ("run --graph hypercube:4 --marked 1 --time 1e9", ["--tolerance", "slices"]),
        (
            "run --graph hypercube:10 --marked 1 --gamma 0.11 --time 50 --tolerance 1e-9",
            ["--max-gates"],
        ),
        ("run --graph cycle:2048 --marked 1 --gamma 1 --time 1e9", ["--time", "radians"]),
        ("cost --graph hypercube:30 --marked 1", ["--gamma", "too large"]),
        ("plan --graph complete:4 --marked 1 --tune runtime", ["--tune", "no loop weights"]),
        ("sweep --graph complete:4", ["mark"]),
    ],
)
def test_refusals(cli, line, words):
    cli(line, "--continuous").refused(*words)


def test_its_options_need_the_flag_and_a_large_graph_still_has_a_plan(cli):
    cli("run --graph cycle:8 --time 1").refused("--time", "--continuous")
    found = cli("plan --graph path:999 --start-at 0 --time 3 --continuous --json").json
    assert sum(found["vertex_probabilities"]) == pytest.approx(1)


def test_walks_with_other_slices_differ():
    walk = ContinuousWalk("complete:8", [1])
    assert walk.in_slices(3) != walk.in_slices(4) != walk == walk.in_slices(walk.slices)


@pytest.mark.parametrize(
    "case", json.loads((DATA / "network-values.json").read_text())["hermitian"]
)
def test_any_hermitian_matrix(cli, case):
    matrix = np.real_if_close(np.array([[*map(complex, row)] for row in case["matrix"]]))
    options = {name: case[name] for name in ("gamma", "time", "start_at")}
    walk = ContinuousWalk(matrix, edge_weights=True, **options)
    result = run(walk)
    assert result.agrees and result.vertex_probabilities() == pytest.approx(case["p"], abs=1e-8)
    assert problem_from_dict(json.loads(json.dumps(walk.to_dict()))) == walk
    assert run(ContinuousWalk(matrix, [1], edge_weights=True, laplacian=True, time=2)).agrees
    (np.savetxt if matrix.dtype == float else np.save)("m.npy", matrix)
    line = f"--graph m.npy --continuous --edge-weights --start-at 0 --time {case['time']} --json"
    assert cli(f"run {line}").json["vertex_probabilities"] == pytest.approx(case["p"], abs=1e-8)


@pytest.mark.parametrize("entry", [1j, 0, 2])
def test_a_matrix_that_is_not_hermitian_is_refused_with_the_entry(entry):
    matrix = np.array([[0, 1, 1], [1, 0, 1j if entry == 1j else 1], [1, entry, 0]])
    with pytest.raises(ValueError, match=r"not Hermitian: the entry \((1, 2|2, 1)\)"):
        ContinuousWalk(matrix, time=1, edge_weights=True)


@pytest.mark.parametrize("laplacian", [False, True])
@pytest.mark.parametrize(
    "graph", ["cycle:8", "torus:4x4", "hypercube:2", "complete:5", "bipartite:3x2"]
)
def test_the_time_may_be_a_parameter(graph, laplacian):
    walk = ContinuousWalk(graph, time=Parameter("t"), start_at=1, gamma=0.7, laplacian=laplacian)
    scanned = search_circuit(walk, measure=False).assign_parameters([1.3])
    assert Statevector(scanned) == Statevector(
        search_circuit(walk.assign_parameters([1.3]), measure=False)
    )


def test_a_sweep_of_gamma_finds_the_resonance_and_carries_on(cli):
    line = "sweep --graph complete:16 --marked 3 --continuous --gamma 0.03125,0.0625,0.125 -o g.csv"
    assert "gamma = 0.0625: success 1.0" in cli(line, "--plot", "g.png").out
    whole = Path("g.csv").read_text()
    Path("g.csv").write_text(whole[: whole.rindex("0.125,") + 9])
    assert "2 of them done before" in cli(line).out and Path("g.csv").read_text() == whole
    walk = ContinuousWalk("complete:16", [3])
    exact, circuits = (
        sweep(walk, gamma=[0.0625, 0.1], backend=b, executor=e)
        for b, e in ((None, None), ("statevector", ThreadPoolExecutor(1)))
    )
    assert exact.time[0] == pytest.approx(2 * np.pi, rel=1e-4) and exact.time[1] < 5
    assert circuits.success_probability == pytest.approx(exact.success_probability, abs=1e-3)
