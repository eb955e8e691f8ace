"""A search on any graph, as one frozen and checked value."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lackwalk.graphs.base import Graph
from lackwalk.graphs.reading import given_graph
from lackwalk.graphs.vertices import Weights, checked_weights, compact, read_bit_strings
from lackwalk.plumbing import inputs, symbols
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.marks import Marks
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.problems.parts.coins import Coin, Grover
from lackwalk.problems.parts.numbers import Amplitudes
from lackwalk.problems.parts.oracles import Interpolated, Negation
from lackwalk.problems.parts.ramp import RAMP, Ramp, RampStart
from lackwalk.problems.parts.reading_coins import (
    acts_on_loops,
    assigned_coin,
    check_fits,
    loops_for,
    read_coin,
)
from lackwalk.problems.parts.reading_starts import read_start
from lackwalk.problems.parts.shifts import FlipFlop, Moving, read_shift
from lackwalk.problems.parts.starts import Start, Stationary
from lackwalk.problems.parts.whole import Parts


@dataclass(frozen=True, init=False)
class GraphSearch(GraphProblem, CoinedProblem):
    """A coined walk on any graph. Given only a graph and its marks, it is the interpolated search.

    The value is frozen. Whatever takes a ``Search`` takes a ``GraphSearch`` too, unless it is about
    the paper's complete bipartite graphs.

    The edges of a vertex lead in numbered *directions*. On a cycle, torus, path or grid, direction
    2a is +1 along axis a and direction 2a + 1 is -1, and one that would lead off the edge does not
    exist. On a hypercube, direction j flips bit j. On any other graph, it leads to the vertex's
    j-th neighbour, in the order of their numbers. A coin acts on the directions that exist, in
    that order, and on the loop last.

    Args:
        graph: One of :mod:`lackwalk.graphs` or its name, the path of a file, a NetworkX or
            rustworkx graph, or a NumPy or SciPy adjacency matrix.
        marked: The labels of the marked vertices, or an ``Oracle`` on their numbers. A torus and a
            grid also take coordinates, as in ``[(4, 5)]``, and a hypercube bits, as in ``"0011"``.
        weights: The loop weights: one number, a sequence in the order of the vertices' numbers, or
            a mapping from labels. With k marks among N vertices, a vertex that is given none has
            k * degree / N (Rhodes and Wong, arXiv:2002.11227). With Grover's coin on a cycle,
            torus, hypercube or complete graph, the one number may be a Qiskit ``Parameter``.
            ``"ramp"`` lets the weights of the interpolated search fall from step to step, so that
            the walker stays on the marks. Its default steps do not depend on where they are.
        start: ``"uniform"`` over the vertices, ``"stationary"`` under the unmarked walk (on a
            directed graph, under its Markov chain), or an array of amplitudes by [vertex,
            direction], with the loop last, which is normalised. The default is uniform.
        negate: What the oracle negates at a mark: all its ``"arcs"``, or only its ``"loops"``
            (after Giri, arXiv:2503.04031). That is slower, but finds marks that lie side by side.
            ``"skw"`` gives the marks the coin -I (Shenvi, Kempe and Whaley, quant-ph/0210064).
            ``"interpolated"`` negates a mark's loop and the superposition of its edges. Its default
            weights are k * degree**2 over the sum of the degrees, and its default start is
            stationary. It is the default, unless you describe a walk of your own with ``weights``,
            ``coin``, ``shift``, a start or ``directed``. Such a walk has ``"arcs"``, and so has
            one mark on a graph whose symmetry makes the two the same walk, as a square torus does.
        start_at: In place of ``start``: the label of one vertex, or a mapping from labels to
            amplitudes, which is normalised for you.
        coin: ``"grover"``, ``"hadamard"``, ``"fourier"`` or ``"identity"``, which fit any
            degree; a unitary matrix, or a Qiskit circuit or gate; or a :class:`ByVertex` or
            :class:`ByStep`. A d x d matrix acts at every vertex of degree d, and a vertex of
            degree 1 is left alone. With one more row it acts on a loop too, whose weight is then 1
            by default. Otherwise only Grover's coin has loops by default. The angles of a circuit
            may be parameters.
        shift: ``"flip-flop"``, after which the walker faces back, or ``"moving"``, which keeps its
            direction and turns round at a wall. Grover's coin defaults to flip-flop, and other
            coins to moving. Networks and complete graphs have only flip-flop.
        coin_state: The amplitude of each direction at the start, which is normalised for you. With
            loops, that of the loop may follow. By default the directions are in their uniform
            superposition, beside the loop's share by its weight.
        edge_weights: Whether to walk by the weights of the edges. By default they count if the
            graph says that it has them, and an edge of weight 0 is left out. A vertex's degree
            then becomes its *strength*, which is the sum of its edges' weights.
        directed: Take Szegedy's walk on a directed graph, or on a Markov chain's matrix whose row u
            holds the weights out of u. Self-loops become the loop weights, and there are no others
            unless ``weights`` is given.

    Attributes:
        graph: The graph, as one of :mod:`lackwalk.graphs` or a network.
        marked: The labels of the marks, or the oracle.
        weights: The loop weights: one number if all are equal, and otherwise a tuple or ``"ramp"``.
        start, start_at, negate, coin, shift, coin_state, edge_weights, directed: The arguments,
            with the defaults filled in.

    Raises:
        ValueError: If a label is no vertex, a weight is negative, a coin is not unitary or does
            not fit a vertex, or the arguments do not go together.
        TypeError: If an argument is of none of the kinds above.

    Example:
        >>> GraphSearch("torus:16x16", marked=[37]).weights
        0.015625
        >>> walker = GraphSearch("cycle:8", coin="hadamard", coin_state=(1, 0), start_at=0)
        >>> run(walker, steps=3).vertex_probabilities().round(3).tolist()
        [0.0, 0.625, 0.0, 0.125, 0.0, 0.125, 0.0, 0.125]
    """

    graph: Graph
    marked: tuple[Hashable, ...] | Marks
    weights: Any
    # These show the parts as the arguments that make them, so ``parts`` is what is compared.
    start: Any = field(compare=False)
    negate: str = field(compare=False)
    start_at: Any = field(compare=False)
    coin: Any = field(compare=False)
    shift: str = field(compare=False)
    coin_state: Amplitudes | None = field(compare=False)
    edge_weights: bool = field(compare=False)
    directed: bool

    parts: Parts = field(init=False, repr=False)
    own_edge_weights: tuple[float, ...] | None = field(init=False, repr=False)
    marks: tuple[Marks] = field(init=False, repr=False, compare=False)
    _input_notes: tuple[str, ...] = field(init=False, repr=False, compare=False)
    # The one axis is a ``factor``, and ``weights`` is that times ``unscaled_weights``.
    factor: float = field(init=False, repr=False, compare=False)
    unscaled_weights: Weights = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        graph: Any,
        marked: Iterable[Hashable] | Hashable | Marks = (),
        weights: float | Iterable[float] | Mapping[Any, float] | str | None = None,
        start: Any = None,
        *,
        negate: str | Negation | None = None,
        start_at: Hashable | Mapping[Any, complex] | None = None,
        coin: Any = None,
        shift: str | None = None,
        coin_state: Iterable[complex] | str | None = None,
        edge_weights: bool | None = None,
        directed: bool = False,
    ) -> None:
        graph = given_graph(graph, bool(directed))
        walk = {"weights": weights, "start": start, "start_at": start_at, "coin": coin}
        walk |= {"shift": shift, "coin_state": coin_state}
        self._set(directed=bool(directed or graph.is_directed))
        given = {"negate": negate, "edge_weights": edge_weights, "directed": directed}
        graph, arcs, self_loops = self._set_edge_weights(whole := graph, edge_weights)
        start_at, start_read = read_bit_strings(graph, start_at)
        self._set_graph(graph, marked, arcs, getattr(weights, "note", ""), *start_read)
        self._set(_arguments={"graph": whole, "marked": self.marks[0], **walk, **given})
        if isinstance(weights, str) and weights.strip().lower() == RAMP:
            self._set_ramp(walk | {"negate": negate})
            return
        if negate is None:
            is_described = self.directed or any(each is not None for each in walk.values())
            negate = "arcs" if is_described or self._needs_no_interpolation else "interpolated"
        coin = read_coin("grover" if coin is None else coin, graph)
        oracle = Negation.read("negate", negate)
        if fault := oracle.fault_with(coin, self.directed):
            raise InputError("negate", fault)
        if start is None:
            start = oracle.default_start if start_at is None else "uniform"
        symbol = _symbolic_weight(weights, graph, coin)
        # Which arcs exist is the same for any weight above 0.
        self._set_weights(weights if symbol is None else 1.0, self_loops, coin, oracle)
        if shift is None:
            has_lines = graph.opposite_directions() is not None
            moves = has_lines and not coin.representative.treats_directions_alike
            shift = Moving.name if moves else FlipFlop.name
        first = read_start(graph, self.weights, start, start_at, coin_state)
        if self.directed and isinstance(first, Stationary):
            self.recurrent_vertices()
        self._set_parts(Parts(first, coin, read_shift(shift, graph), oracle))
        if symbol is not None:
            self._set(weights=symbol, unscaled_weights=symbol)

    def _set_ramp(self, given: dict[str, Any]) -> None:
        parts = Parts(RampStart(), Ramp(), oracle=Interpolated())
        if self.directed:
            raise InputError(
                "directed", "the ramp needs an undirected graph, whose walk is reversible"
            )
        if not self.counts[0]:
            raise InputError("weights", "the ramp is a search, and needs marks")
        for name, own in parts.as_given(self.graph).items():
            if not (
                given[name] is None
                or (isinstance(given[name], str) and given[name].strip().lower() == own)
            ):
                raise InputError(
                    name,
                    "the ramp follows the stationary state of the interpolated search, so it needs "
                    "Grover's coin, the flip-flop shift, that oracle and its own start",
                )
        self._check_ways_out(np.atleast_1d(self.strengths()))
        self._set(weights=RAMP, unscaled_weights=(), factor=1.0)
        self._set_parts(parts)

    @property
    def ramp(self) -> Ramp | None:
        return self.parts.coin if isinstance(self.parts.coin, Ramp) else None

    @property
    def loop_weights(self) -> Weights:
        """``weights``, but for a ramp those of its first step."""
        return compact(self.weight_array()) if self.ramp else self.weights

    @property
    def notes(self) -> tuple[str, ...]:
        remark = self.ramp.remark if self.ramp else ""
        return (*super().notes, remark) if remark else super().notes

    def _set_edge_weights(
        self, graph: Graph, wanted: bool | None
    ) -> tuple[Graph, np.ndarray | None, np.ndarray | None]:
        """Return the graph to walk on, and the weights of its arcs and self-loops if they count."""
        counts = graph.states_weights if wanted is None else bool(wanted)
        if self.directed:
            graph = graph if counts else graph.without_weights()
            self._set(edge_weights=counts)
            return graph, *graph.directed_weights()
        if counts and wanted is None:
            graph = graph.without_weightless_edges()
            counts = bool((graph.edge_weights() != 1).any())
        self._set(edge_weights=counts)
        return graph, graph.edge_weights() if counts else None, None

    @property
    def _needs_no_interpolation(self) -> bool:
        """Whether nothing is marked, or the ordinary oracle gives the interpolated walk.

        It does if a symmetry keeps all of the mark's edges alike, and its gates are cheaper.
        """
        return not self.counts[0] or (self.counts[0] == 1 and self.graph.has_arcs_all_alike)

    def _symbols(self) -> set[Any]:
        return symbols.symbols_in(self.weights) | self.parts.coin.symbols()

    def _assigned(self, values: dict[Any, Any]) -> GraphSearch:
        weights, coin = symbols.assigned(self.weights, values), assigned_coin(self.coin, values)
        return replace(self, weights=weights, coin=coin)._changed(_input_notes=self._input_notes)

    def _set_parts(self, parts: Parts) -> None:
        self._set(parts=parts, **parts.as_given(self.graph))

    def _set_weights(
        self, given: Any, self_loops: np.ndarray | None, coin: Coin, oracle: Negation
    ) -> None:
        graph, strengths = self.graph, np.atleast_1d(self.strengths())
        marks = self.counts[0] if coin.treats_directions_alike else 0
        for_a_search = compact(oracle.default_weights(marks, strengths, graph.num_vertices))
        default = for_a_search if self_loops is None else compact(self_loops)
        default = default or loops_for(coin, graph)
        weights = default if given is None else checked_weights(graph, given, default)
        self._check_ways_out(strengths if self_loops is None else strengths + weights)
        check_fits(coin, graph, weights)
        may_have_loops = coin.follows_weights or acts_on_loops(coin, graph, weights)
        if not may_have_loops and (weights or oracle.needs_loops):
            raise InputError(
                "weights" if weights else "negate",
                "only Grover's coin has loops, or a matrix with a further row for the loop",
            )
        # No factor on weights of 0 would give loops, so such a walk scales those of a search.
        unscaled = weights or for_a_search
        self._set(weights=weights, unscaled_weights=unscaled, factor=float(bool(weights)))

    def _check_ways_out(self, totals: np.ndarray) -> None:
        if (usable := (totals > 0) & np.isfinite(totals)).all():
            return
        vertex = self.graph.text(int(usable.argmin()))
        if self.directed and not totals.all():
            raise InputError(
                "directed",
                f"vertex {vertex} has no way out; give it a self-loop or a loop weight, or walk on "
                "the Google matrix, as networkx.google_matrix makes it",
            )
        total = totals[usable.argmin()]
        raise InputError(
            "edge_weights", f"the weights of the edges at vertex {vertex} add up to {total:g}"
        )

    @property
    def can_drop_loops(self) -> bool:
        if self.ramp:
            return True
        is_dead_end = self.directed and not np.all(self.strengths())
        return not (is_dead_end or acts_on_loops(self.parts.coin, self.graph, self.weights))

    @property
    def why_no_default_steps(self) -> str | None:
        has_theory = self.parts.treat_directions_alike and not self.directed
        if not self.counts[0] and not (has_theory and self.parts.start.covers_the_graph):
            return "with no mark there is no peak to stop at"
        if has_theory:
            return None
        what = "on a directed graph" if self.directed else "with this coin, shift or coin state"
        return (
            f"no theory says when to stop {what}; "
            "lackwalk plan --curve shows the success after each step"
        )

    @property
    def initial_state(self) -> Start:
        return self.parts.start

    @property
    def looks_the_same_everywhere(self) -> bool:
        """Whether a step does the same at all vertices that have the same directions."""
        is_unmarked = not (self.has_oracle or self.counts[0])
        has_even_weights = not (isinstance(self.weights, tuple) or self.own_edge_weights)
        return is_unmarked and has_even_weights and self.parts.coin.is_same_everywhere

    def recurrent_vertices(self) -> np.ndarray:
        """Return which vertices a directed graph's Markov chain keeps coming back to.

        Raises:
            ValueError: If they form several classes, which each have a stationary distribution.
        """
        from scipy.sparse.csgraph import connected_components

        chain = self.graph.adjacency(self.edge_weight_array())
        count, classes = connected_components(chain, connection="strong")
        tails, heads = (classes[ends] for ends in chain.nonzero())
        if len(closed := np.setdiff1d(range(count), tails[tails != heads])) > 1:
            raise InputError(
                "start",
                f"this chain has {len(closed):,} parts that it never leaves, and so no one "
                "stationary distribution; give amplitudes",
            )
        return classes == closed[0]

    def with_weight(self, weight: float) -> GraphSearch:
        """Return the same search with one weight for every loop."""
        return self._changed(weights=weight, unscaled_weights=weight, factor=1.0)

    def with_parts(self, **changes: Any) -> GraphSearch:
        """Return the same search with other parts, which are not checked."""
        other = self._changed()
        other._set_parts(replace(self.parts, **changes))
        return other

    @property
    def num_arcs(self) -> int:
        if isinstance(self.weights, tuple):
            return 2 * self.graph.num_edges + int(np.count_nonzero(self.weights))
        return 2 * self.graph.num_edges + (self.graph.num_vertices if self.has_loops else 0)

    @property
    def has_loops(self) -> bool:
        return self.weights != 0

    @property
    def axes(self) -> dict[str, float]:
        return {"factor": self.factor}

    @property
    def default_axes(self) -> tuple[float]:
        return (1.0,)

    def weight_array(self, done: int = 0) -> np.ndarray:
        """Return the weight of each vertex's loop after so many steps, with 1 for a parameter."""
        if self.ramp:
            strengths = np.broadcast_to(self.strengths(), self.graph.num_vertices)
            return self.ramp.period_coins[done].loop_weights(self.counts[0], strengths)
        if symbols.is_symbolic(self.weights):
            return np.broadcast_to(1.0, self.graph.num_vertices)
        return np.broadcast_to(self.weights, self.graph.num_vertices)

    def edge_weight_array(self) -> np.ndarray:
        """Return the weight of the edge to each of the graph's ``neighbours()``."""
        return np.broadcast_to(self.own_edge_weights or 1.0, 2 * self.graph.num_edges)

    def strengths(self) -> np.ndarray | int:
        """Return the sum of the weights of each vertex's edges, or one number for them all.

        Without weights, that is its degree.
        """
        degrees = self.graph.degrees()
        if self.own_edge_weights is None:
            return self.graph.common_degree or degrees
        return np.add.reduceat(self.edge_weight_array(), np.cumsum(degrees) - degrees)

    def arc_weights(self, done: int = 0) -> np.ndarray:
        """Return the weight of each of ``arcs()``, whether it is an edge or a loop."""
        loops = self.weight_array(done)
        ends = np.cumsum(self.graph.degrees())
        return np.insert(self.edge_weight_array(), ends[loops > 0], loops[loops > 0])

    def arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the tail and the head of each arc: by tail, then by head, but with each
        loop last.
        """
        self.graph.check_listable()
        degrees, looped = self.graph.degrees(), self.weight_array() > 0
        vertices = np.arange(self.graph.num_vertices)
        heads = np.insert(self.graph.neighbours(), np.cumsum(degrees)[looped], vertices[looped])
        return np.repeat(vertices, degrees + looped), heads

    def with_axes(self, *values: float) -> GraphSearch:
        self.check_bound()
        (factor,) = (inputs.weight("factor", value) for value in values)
        if self.ramp and factor:
            return self
        if self.ramp:
            return self.with_parts(start=Stationary(), coin=Grover()).with_weight(0.0)
        unscaled = np.asarray(self.unscaled_weights)
        inputs.weight("factor", factor * float(unscaled.max()))
        scaled = self._changed(weights=compact(factor * unscaled), factor=factor)
        if self.has_loops and not scaled.has_loops:
            return scaled.with_parts(start=self.parts.start.without_loops(self.graph))
        return scaled

    def check_tunable(self, argument: str) -> None:
        if self.ramp:
            raise InputError(argument, "a ramp's weights follow from its steps; vary those instead")
        if not self.parts.coin.follows_weights:
            raise InputError(argument, "only Grover's coin has loops whose weights could be varied")
        if not self.can_drop_loops:
            raise InputError(argument, "this walk cannot do without its loops, so they stay fixed")

    def describe_weights(self) -> str:
        if self.ramp:
            length = self.ramp.steps and counted(self.ramp.steps, "step")
            return f"a {self.ramp.schedule} ramp over {length}" if length else "a ramp"
        if isinstance(self.weights, tuple):
            return f"l from {min(self.weights):.6g} to {max(self.weights):.6g}"
        return f"l = {symbols.shown(self.weights)}"

    def arc_directions(self) -> np.ndarray:
        """Return the direction of each of ``arcs()``. That of a loop comes after all the others."""
        ends = np.cumsum(self.graph.degrees())[self.weight_array() > 0]
        return np.insert(self.graph.directions(), ends, self.graph.num_directions)

    def by_direction(self, state: np.ndarray) -> np.ndarray:
        table = np.zeros((self.sizes[0], self.graph.num_directions + int(self.has_loops)), complex)
        table[self.arcs()[0], self.arc_directions()] = state
        return table

    def arc_names(self, form: str = "|{},{}>") -> list[str]:
        text = self.graph.text
        return [form.format(*map(text, ends)) for ends in np.transpose(self.arcs()).tolist()]

    def summary(self) -> dict[str, object]:
        first, stored = self.start_vertex, self._stored_keywords()
        if self.coin_state:
            stored["coin_state"] = f"({' '.join(map(str, stored['coin_state']))})"
        if not isinstance(stored.get("coin", ""), str):
            stored["coin"] = self.parts.coin.describe()
        start = self._describe_start().removesuffix(" start")
        return {
            "graph": self.name,
            "vertices": self.sizes[0],
            "marks": self.counts[0],
            "start": start if first is None else f"vertex {self.graph.text(first)}",
            **{key: value for key, value in stored.items() if key not in ("start", "start_at")},
        }

    def to_dict(self) -> dict[str, Any]:
        self.check_bound()
        weights = list(self.weights) if isinstance(self.weights, tuple) else self.weights
        stored = {**self._stored_graph_and_marks(), "weights": weights, **self._stored_keywords()}
        return stored | ({RAMP: self.ramp.stored()} if self.ramp and self.ramp.steps else {})

    def _stored_keywords(self) -> dict[str, Any]:
        # A directed graph is stored with its weights, so there the key only repeats the argument.
        has_weights = self._arguments["edge_weights"] if self.directed else self.edge_weights
        named = {"edge_weights": has_weights, "directed": self.directed}
        flags = {name: True for name, is_set in named.items() if is_set}
        return self.parts.to_json(self.graph) | flags

    def _stored_arcs(self, arcs: np.ndarray) -> np.ndarray:
        return np.ones(len(arcs), bool) if self.directed else super()._stored_arcs(arcs)

    def rows(self) -> list[tuple[str, str]]:
        weighted = ", directed" if self.directed else ", weighted" if self.edge_weights else ""
        rows = [
            ("Graph", f"{self.name}{weighted}, {self._describe_start()}"),
            ("Marked", self._describe_marks() + self.parts.oracle.remark),
            ("Weights", self.describe_weights()),
        ]
        if step := self.parts.describe_step():
            rows.append(("Walk", step))
        return rows


def _symbolic_weight(weights: Any, graph: Graph, coin: Coin) -> Any:
    """Return the loop weight if it is a parameter expression, and otherwise None."""
    if not symbols.is_symbolic(weights):
        return None
    if not (
        graph.has_every_direction and coin.treats_directions_alike and hasattr(weights, "assign")
    ):
        raise InputError(
            "weights",
            "a Parameter can be the one weight of Grover's coin on a cycle, torus, hypercube or "
            "complete graph, and no other",
        )
    return weights
