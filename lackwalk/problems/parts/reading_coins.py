"""Reads the argument ``coin``, and checks that it serves every vertex."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from itertools import islice
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.vertices import Weights, compact, one_vertex
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.symbols import symbols_in
from lackwalk.problems.parts import numbers
from lackwalk.problems.parts.coins import Coin, MatrixCoin, ParametricCoin
from lackwalk.problems.parts.varying_coins import ByStep, ByVertex, CoinByStep, CoinByVertex

MOST_COINS = 2**15  # In all, at single vertices and steps.
LONGEST_PERIOD = 1024


def read_coin(given: Any, graph: Graph) -> Coin:
    given = _untagged(given)
    if not isinstance(given, ByStep):
        return _one_step(given, graph, MOST_COINS)
    listed = _listed(
        given.coins, LONGEST_PERIOD, f"ByStep takes from 1 to {LONGEST_PERIOD:,} coins"
    )
    coins = [_one_step(_untagged(each), graph, MOST_COINS // len(listed)) for each in listed]
    return coins[0] if len(set(coins)) == 1 else CoinByStep(tuple(coins))


def loops_for(coin: Coin, graph: Graph) -> Weights:
    """Return the weight 1 for each vertex whose matrix has a row for a loop, and else 0.

    A matrix that fits some of its vertices without a loop gives none to those with an edge less.
    """
    looped = np.zeros(graph.num_vertices if _varies(coin, graph) else 1)
    for own, vertices, degrees in _served(coin, graph):
        if (most := int(degrees.max())) > 1 and own.acts_on_loop_at(most):
            looped[vertices[degrees == most]] = 1
    return compact(looped)


def acts_on_loops(coin: Coin, graph: Graph, loops: Weights) -> bool:
    """Return whether the coin of any vertex with a loop has a row for that loop."""
    return any(
        has_loop and own.acts_on_loop_at(degree)
        for own, _, degree, has_loop in _cases(coin, graph, loops)
    )


def check_fits(coin: Coin, graph: Graph, loops: Weights) -> None:
    """Refuse a coin that cannot serve some vertex, whose loop has one of these weights."""
    for own, vertex, degree, has_loop in _cases(coin, graph, loops):
        if fault := own.fault_at(degree, has_loop):
            raise InputError("coin", f"vertex {graph.text(vertex)} has degree {degree}: {fault}")


def _cases(coin: Coin, graph: Graph, loops: Weights) -> Iterator[tuple[Coin, int, int, bool]]:
    """Yield each coin with a vertex of each kind, its degree, and whether it has a loop."""
    has_loop = np.asarray(loops) > 0
    for own, vertices, degrees in _served(coin, graph, isinstance(loops, tuple)):
        looped = has_loop[vertices] if has_loop.ndim else np.full(len(vertices), has_loop)
        for at in np.unique(2 * degrees + looped, return_index=True)[1]:
            yield own, int(vertices[at]), int(degrees[at]), bool(looped[at])


def _served(
    coin: Coin, graph: Graph, every_vertex: bool = False
) -> Iterator[tuple[Coin, np.ndarray, np.ndarray]]:
    """Yield each coin with its vertices and their degrees. One stands for all that are alike."""
    size, degrees = (
        graph.num_vertices if every_vertex or _varies(coin, graph) else 1,
        graph.degrees(),
    )
    for of_a_step in coin.period_coins:
        for own, vertices in of_a_step.by_shape(size):
            if len(vertices):
                yield own, vertices, degrees[vertices]


def _varies(coin: Coin, graph: Graph) -> bool:
    return not (coin.is_same_everywhere and graph.common_degree)


def _untagged(given: Any) -> Any:
    """Read the JSON objects in which files hold a coin that varies."""
    if isinstance(given, Mapping) and set(given) == {"by_step"}:
        return ByStep(given["by_step"])
    if isinstance(given, Mapping) and set(given) - {"default"} == {"by_vertex"}:
        return ByVertex(given["by_vertex"], given.get("default", ByVertex.default))
    return given


def _one_step(given: Any, graph: Graph, most: int) -> Coin:
    if not isinstance(given, ByVertex):
        return _one_coin(given, graph.common_degree or int(graph.degrees().max()))
    graph.check_listable()
    too_many = f"a walk takes up to {MOST_COINS:,} coins at single vertices, over all its steps"
    size, degrees = graph.num_vertices, graph.degrees()
    if isinstance(given.coins, Mapping):
        if len(given.coins) > most:
            raise InputError("coin", too_many)
        listed = {one_vertex(graph, "coin", label): each for label, each in given.coins.items()}
        if len(listed) < len(given.coins):
            raise InputError("coin", "two of the labels in ByVertex name the same vertex")
    else:
        listed = dict(enumerate(_listed(given.coins, most, too_many)))
        if len(listed) != size:
            coins = counted(len(listed), "coin")
            raise InputError("coin", f"the graph has {size:,} vertices, but ByVertex has {coins}")
    vertices = sorted(listed)
    if matrices := numbers.exact_unitaries([listed[vertex] for vertex in vertices]):
        own: dict[int, Coin] = dict(zip(vertices, map(MatrixCoin, matrices), strict=True))
    else:
        own = {vertex: _at_vertex(listed[vertex], graph, vertex) for vertex in vertices}
    if isinstance(given.coins, Mapping):
        default = _one_coin(given.default, int(np.delete(degrees, [*own]).max(initial=1)))
    else:
        default = own[0]
    exceptions = tuple((vertex, coin) for vertex, coin in own.items() if coin != default)
    return CoinByVertex(default, exceptions) if exceptions else default


def _at_vertex(given: Any, graph: Graph, vertex: int) -> Coin:
    try:
        return _one_coin(given, int(graph.degrees()[vertex]))
    except InputError as error:
        raise InputError("coin", f"at vertex {graph.text(vertex)}, {error.cause}") from None


def _listed(coins: Any, most: int, limit: str) -> list[Any]:
    if isinstance(coins, str | Mapping) or not isinstance(coins, Iterable):
        raise TypeError(f"coin: expected a sequence of coins, not {type(coins).__name__}")
    if not 0 < len(listed := list(islice(coins, most + 1))) <= most:
        raise InputError("coin", limit if listed else "there is no coin in the sequence")
    return listed


def _one_coin(given: Any, most_edges: int) -> Coin:
    """Read a name, a circuit or a matrix, for vertices with up to so many edges."""
    if Coin.is_named_by(given):
        return Coin.read("coin", given)
    if numbers.is_circuit(given):
        size = max(most_edges, 2) if given.num_qubits else 1
        return _from_circuit(given, size)
    if isinstance(given, ByVertex | ByStep):
        raise InputError("coin", "ByStep may hold a ByVertex, and no other nesting is taken")
    if _holds_coins(given):
        raise InputError(
            "coin",
            "this holds several coins; wrap it in lackwalk.ByVertex to vary the coin in space, or "
            'in lackwalk.ByStep to vary it in time (in a file, use "by_vertex" or "by_step")',
        )
    matrix = numbers.read_matrix(given)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError("coin", f"the matrix is {matrix.shape[0]}x{matrix.shape[1]}, not square")
    return MatrixCoin(numbers.unitary(matrix))


def _from_circuit(given: Any, size: int) -> Coin:
    from qiskit import QuantumCircuit

    if not (unbound := symbols_in(given)):
        return MatrixCoin(numbers.unitary(numbers.matrix_of_circuit(given, size)), deepcopy(given))
    circuit = QuantumCircuit(given.num_qubits, given.num_clbits).compose(given)
    sample = circuit.assign_parameters(np.random.default_rng(0).uniform(0.1, 0.9, len(unbound)))
    rows = numbers.unitary(numbers.matrix_of_circuit(sample, size))
    return ParametricCoin(rows, circuit, frozenset(unbound))


def assigned_coin(given: Any, values: Mapping[Any, Any]) -> Any:
    """Return a walk's attribute ``coin``, with values in place of the parameters of its gates."""
    if isinstance(given, ByStep):
        return ByStep([assigned_coin(each, values) for each in given.coins])
    if isinstance(given, ByVertex):
        coins = {label: assigned_coin(each, values) for label, each in dict(given.coins).items()}
        return ByVertex(coins, assigned_coin(given.default, values))
    return given.assign_parameters(values, strict=False) if numbers.is_circuit(given) else given


def _holds_coins(given: Any) -> bool:
    if isinstance(given, Mapping) or getattr(given, "ndim", 0) > 2:
        return True

    def is_coin(item: Any) -> bool:
        if isinstance(item, str):
            return item.strip().lower() in Coin.kinds
        if isinstance(item, list | tuple):
            return any(isinstance(entry, list | tuple | np.ndarray) for entry in item)
        return isinstance(item, ByVertex | Coin) or numbers.is_circuit(item) or np.ndim(item) > 1

    return isinstance(given, list | tuple) and any(map(is_coin, given))
