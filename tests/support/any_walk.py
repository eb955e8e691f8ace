"""A walk with every part drawn at random, and the same walk written out with dense matrices."""

from typing import NamedTuple

import networkx
import numpy as np
from scipy.linalg import dft, hadamard
from scipy.stats import ortho_group, unitary_group

from lackwalk import ByStep, ByVertex, GraphSearch, Oracle

NAMES = ["cycle:5", "cycle:8", "torus:3x3", "hypercube:3", "complete:4", "complete:5", "path:2"]
NAMES += ["path:6", "grid:2x3", "grid:3x3", "network", "network", "weighted", "directed"]


class Drawn(NamedTuple):
    search: GraphSearch
    amplitudes: object  # A function from a number of steps to a table by [vertex, direction].


def draw_graph(random):
    """Return the argument ``graph``, further arguments, and each vertex's arcs by direction."""
    name = random.choice(NAMES)
    kind, _, size = name.partition(":")
    if kind in ("cycle", "torus", "path", "grid"):
        sides, arcs = [*map(int, size.split("x"))], []
        for at in np.ndindex(*sides):
            arcs.append({})
            for direction in range(2 * len(sides)):
                moved = np.array(at)
                moved[direction // 2] += (-1) ** direction
                if kind in ("cycle", "torus") or 0 <= moved[direction // 2] < sides[direction // 2]:
                    arcs[-1][direction] = int(np.ravel_multi_index(moved, sides, "wrap")), 1
        return name, {}, arcs
    if kind == "hypercube":
        return name, {}, [{j: (v ^ 1 << j, 1) for j in range(3)} for v in range(8)]
    if kind == "complete":
        matrix, options = 1 - np.eye(int(size)), {}
    else:
        count = random.randint(3, 7)
        graph = networkx.random_labeled_tree(count, seed=random)
        graph.add_edges_from(networkx.gnp_random_graph(count, 0.3, seed=random).edges)
        matrix = networkx.to_numpy_array(graph, range(count))
        weights = np.reshape([random.uniform(0.1, 5) for _ in matrix.flat], matrix.shape)
        options = {"weighted": {"edge_weights": True}, "directed": {"directed": True}}.get(kind, {})
        if options:
            matrix *= weights if kind == "directed" else weights + weights.T
        if kind == "directed" and len(heads := np.flatnonzero(matrix[0])) > 1:
            matrix[0, heads[0]] = 0
    joined = matrix + matrix.T
    arcs = [
        {j: (int(head), row[head]) for j, head in enumerate(np.flatnonzero(either))}
        for row, either in zip(matrix, joined, strict=True)
    ]
    return name if kind == "complete" else matrix, options, arcs


def draw_coin(random, degrees, loops):
    """Return one step's argument ``coin``, and the coin of each vertex."""

    def one(own, has_loop):
        names = ["grover", "fourier", "identity"]
        names += ["hadamard"] if all(degree.bit_count() == 1 for degree in own) else []
        if len({*own} - {1}) != 1 or random.random() < 0.5:
            return random.choice(names)
        size = max(own) + int(has_loop and random.random() < 0.5)
        return random.choice([unitary_group, ortho_group]).rvs(
            size, random_state=random.randrange(9)
        )

    style, default = random.choice(["one", "one", "few", "all"]), one(degrees, all(loops))
    if style == "one":
        return default, [default] * len(degrees)
    own = [one([degree], loop > 0) for degree, loop in zip(degrees, loops, strict=True)]
    if style == "all":
        return ByVertex(own), own
    few = {vertex: own[vertex] for vertex in random.sample(range(len(own)), random.randint(1, 2))}
    return ByVertex(few, default), [few.get(vertex, default) for vertex in range(len(own))]


def matrix_at(coin, weights, degree):
    full = np.eye(len(weights), dtype=complex)
    if not isinstance(coin, str):
        if degree <= len(coin) <= len(weights):
            full[: len(coin), : len(coin)] = coin
    elif coin == "grover":
        full = 2 * np.outer(weights, weights) ** 0.5 / sum(weights) - full
    elif coin != "identity":
        named = hadamard(degree) if coin == "hadamard" else dft(degree).conj()
        full[:degree, :degree] = named / degree**0.5
    return full


def draw_walk(random):
    graph, options, arcs = draw_graph(random)
    size, degrees = len(arcs), [*map(len, arcs)]
    loop = 1 + max(max(own) for own in arcs)
    loops = random.choice([[0] * size, [0.7] * size, [random.choice([0, 1, 2.5]) for _ in arcs]])
    turns = [draw_coin(random, degrees, loops) for _ in range(random.choice([1, 1, 2, 3]))]
    if is_grovers := random.random() < 0.35:
        turns = [("grover", ["grover"] * size)]
    takes_loops = any(
        own == "grover" if isinstance(own, str) else len(own) == degree + 1 and weight > 0
        for _, coins in turns
        for own, degree, weight in zip(coins, degrees, loops, strict=True)
    )
    loops = loops if takes_loops else [0] * size
    for vertex, weight in enumerate(loops):
        arcs[vertex] |= {loop: (vertex, weight)} if weight else {}
    places = [[*own] for own in arcs]
    weights = [[weight for _, weight in own.values()] for own in arcs]

    def some_amplitude():
        return random.choice([0, 1, -2, 1j, 0.3 - 1j])

    state = np.zeros((size, loop + 1), complex)
    for vertex in range(size):
        state[vertex, places[vertex]] = np.sqrt(np.divide(weights[vertex], sum(weights[vertex])))
    start = random.choice(["uniform", "stationary", "vertex", "vertices", "array"])
    if start == "stationary" and "directed" in options:
        start = "uniform"  # Its chain may have several stationary distributions.
    if start == "stationary":
        options["start"] = start
        state *= np.sqrt([[sum(own)] for own in weights])
    elif start == "array":
        state = np.where(state != 0, [[some_amplitude() for _ in row] for row in state], 0)
        state[0, places[0][0]] = 1j
        options["start"] = state.copy()
    else:
        chosen = random.sample(range(size), {"uniform": size, "vertex": 1, "vertices": 2}[start])
        amplitudes = {v: some_amplitude() or 1 if start == "vertices" else 1 for v in chosen}
        if start != "uniform":
            options["start_at"] = amplitudes if start == "vertices" else chosen[0]
        shared = set.intersection(*({*places[vertex]} for vertex in chosen))
        if shared and random.random() < 0.5:
            state[:] = [some_amplitude() or 1 if at in shared else 0 for at in range(loop + 1)]
            options["coin_state"] = state[0, : loop + any(loops)].copy()
        state *= np.array([[amplitudes.get(vertex, 0)] for vertex in range(size)])
    state /= np.linalg.norm(state)

    is_straight = isinstance(graph, str) and "complete" not in graph
    shift = random.choice(["flip-flop", "moving"]) if is_straight else "flip-flop"
    negate = random.choice(["arcs", "skw", "loops" if any(loops) else "skw"])
    if is_grovers and "directed" not in options and random.random() < 0.6:
        negate = "interpolated"
        options.setdefault("start", "uniform")
    marks = given_marks = random.sample(range(size), random.randint(0, 2))
    if marks and random.random() < 0.3:
        bits = range((size - 1).bit_length())
        terms = (" & ".join(f"{'' if v >> b & 1 else '~'}v{b}" for b in bits) for v in marks)
        given_marks = Oracle.from_formula(" | ".join(terms))

    def after(steps):
        now = state.copy()
        for done in range(steps):
            moved = np.zeros_like(now)
            for vertex, coin in enumerate(turns[done % len(turns)][1]):
                matrix = matrix_at(coin, weights[vertex], degrees[vertex])
                own = now[vertex, places[vertex]]
                if vertex in marks and negate == "skw":
                    matrix = -np.eye(len(own))
                elif vertex in marks and negate == "interpolated":
                    is_edge = np.not_equal(places[vertex], loop)
                    edges = np.sqrt(weights[vertex]) * is_edge
                    own = np.where(is_edge, own - 2 * edges * (edges @ own) / (edges @ edges), -own)
                elif vertex in marks:
                    own = own * [
                        -1 if negate == "arcs" or at == loop else 1 for at in places[vertex]
                    ]
                for direction, value in zip(places[vertex], matrix @ own, strict=True):
                    head = arcs[vertex][direction][0]
                    back = next(at for at, (to, _) in arcs[head].items() if to == vertex)
                    goes_on = shift == "moving" and direction in arcs[head]
                    moved[head, direction if goes_on else back] = value
            now = moved
        return now[:, : loop + any(loops)]

    coin = turns[0][0] if len(turns) == 1 else ByStep([given for given, _ in turns])
    search = GraphSearch(
        graph, given_marks, loops, coin=coin, shift=shift, negate=negate, **options
    )
    return Drawn(search, after)
