"""The options that describe a search, declared once for every command that takes one."""

import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lackwalk.cli import options as o
from lackwalk.cli.coin import read_coin, read_start, read_start_at
from lackwalk.cli.groups import Group
from lackwalk.cli.oracle import blaming, read_oracle
from lackwalk.graphs import CompleteBipartite, read_graph, read_weights
from lackwalk.graphs.base import Graph
from lackwalk.graphs.named import named_graph
from lackwalk.graphs.reading import hamiltonian, is_file
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.marks import GivenMarks
from lackwalk.problems.parts.whole import ARGUMENTS
from lackwalk.problems.search import Search

_BIPARTITE = ("n1", "n2", "marked_x", "marked_y", "oracle_x", "oracle_y", "l1", "l2")
_FOR_ORACLES = ("solutions", "oracle_ancillas", "oracle_phase")
_FOR_A_FILE = ("ends", "graph_format", "simplify", "weight_column")
_GRAPH = ("marked", "oracle", "weights", *ARGUMENTS, *_FOR_A_FILE)
_CONTINUOUS = ("time", "gamma", "laplacian", "tolerance")
_COINED = ("l1", "l2", "weights", "negate", "coin", "shift", "coin_state", "directed")


_NETWORK_WITH_A_HUB = str(Path(__file__).with_name("hub.edges"))


@dataclass(frozen=True)
class ProblemOptions(Group):
    """The options as typed."""

    n1: o.N1 = None
    n2: o.N2 = None
    marked_x: o.MarkedX = None
    marked_y: o.MarkedY = None
    oracle_x: o.OracleX = None
    oracle_y: o.OracleY = None
    oracle_ancillas: o.OracleAncillas = None
    oracle_phase: o.OraclePhase = None
    solutions: o.Solutions = None
    l1: o.L1 = None
    l2: o.L2 = None
    graph: o.Graph = None
    ends: o.Ends = None
    graph_format: o.GraphFormat = None
    simplify: o.Simplify = None
    marked: o.Marked = None
    oracle: o.Oracle = None
    weights: o.Weights = None
    start: o.Start = None
    negate: o.Negate = None
    start_at: o.StartAt = None
    coin: o.Coin = None
    shift: o.Shift = None
    coin_state: o.CoinState = None
    edge_weights: o.EdgeWeights = None
    directed: o.Directed = None
    weight_column: o.WeightColumn = None
    continuous: o.Continuous = None
    time: o.Time = None
    gamma: o.Gamma = None
    laplacian: o.Laplacian = None
    tolerance: o.Tolerance = None

    @property
    def given_weights(self) -> list[str]:
        return list(o.given(l1=self.l1, l2=self.l2))

    def tuned(self, search: Any, tune: o.Text, backend: o.Text, **circuit: Any) -> Problem:
        """Return the search as ``--tune`` changes it. Weights that were typed stay."""
        from lackwalk.study import plan, tune_for_backend

        if backend is not None and str(tune).strip().lower() == "probability":
            return tune_for_backend(search, backend, hold=self.given_weights, **circuit)
        return search if tune is None else plan(search, tune=tune, hold=self.given_weights).search

    def search(self, *, quiet: bool = False) -> Problem:
        """Return the problem. Unless ``quiet``, notes on how it was read go to standard error."""
        self._check_kind_of_walk()
        foreign: tuple[str, ...] = _BIPARTITE if self.graph is not None else _GRAPH
        if self.continuous:  # Its bipartite graph is a graph like any other.
            foreign = tuple(name for name in foreign if name != "start_at")
        if mixed := [name for name in foreign if getattr(self, name) is not None]:
            cause = "it goes with --graph"
            if self.graph is not None:
                cause = "it is for a complete bipartite graph, and does not go with --graph"
            elif mixed[0] in _GRAPH[:3]:
                cause += "; with --n1 and --n2, use --marked-x, --oracle-x or --l1"
            raise InputError(mixed[0], cause)
        if not o.given(x=self.oracle_x, y=self.oracle_y, graph=self.oracle):
            for name in _FOR_ORACLES:
                if getattr(self, name) is not None:
                    raise InputError(name, "it goes with --oracle-x, --oracle-y or --oracle")
        search: Problem
        if self.continuous:
            search = self._continuous_walk()
        else:
            search = self._bipartite_search() if self.graph is None else self._graph_search()
        for note in () if quiet else search.notes:
            print(f"note: {note}", file=sys.stderr)
        return search

    def _check_kind_of_walk(self) -> None:
        for name in _COINED if self.continuous else _CONTINUOUS:
            if name in self.given:
                cause = "it is for a coined walk, and does not go" if self.continuous else "it goes"
                raise InputError(name, f"{cause} with --continuous")
        if self.continuous and (self.start or "uniform").strip().lower() != "uniform":
            raise InputError("start", "with --continuous, the start is uniform or --start-at")

    def _continuous_walk(self) -> Problem:
        from lackwalk.defaults.continuous import ContinuousWalk

        if self.graph is not None:
            graph = (
                self._graph()
                if self.edge_weights is False
                else hamiltonian(lambda directed: replace(self, directed=directed)._graph())
            )
            marks = self._graph_marks(graph)
        elif oracles := o.given(oracle_x=self.oracle_x, oracle_y=self.oracle_y):
            raise InputError(
                min(oracles), "with --continuous, give --graph bipartite:N1xN2 and one --oracle"
            )
        else:
            sets = self._bipartite_search()
            graph = CompleteBipartite(sets.n1, sets.n2)
            marks = [*sets.listed_marks(0), *(sets.n1 + mark for mark in sets.listed_marks(1))]
        keywords = {name: value for name, value in self.given.items() if name in _CONTINUOUS}
        if self.start_at is not None:
            keywords["start_at"] = read_start_at(self.start_at, graph)
        return ContinuousWalk(graph, marks, edge_weights=self.edge_weights, **keywords)

    def _graph(self) -> Graph:
        if self.weight_column is not None and self.edge_weights is False:
            raise InputError("weight_column", "it does not go with --no-edge-weights")
        if is_file(self.graph):
            return self._graph_file()
        if needless := self.given.keys() & _FOR_A_FILE:
            raise InputError(min(needless), "it is for a graph in a file")
        return named_graph(self.graph)

    def _graph_marks(self, graph: Graph) -> Any:
        if self.oracle is None:
            return self.marked or []
        if self.marked:
            raise InputError("oracle", "give the marks or an oracle, not both")
        return self._oracle("oracle", self.oracle, graph.num_vertices)

    def _graph_search(self) -> GraphSearch:
        graph = self._graph()
        weights = self.weights
        if weights is not None and not re.fullmatch(
            r"[-+\d.,_eE ]+|\d+/\d+|nan|inf|(?i: *ramp *)", weights
        ):
            weights = read_weights(weights)
        marks = self._graph_marks(graph)
        keywords = {
            name: value for name, value in self.given.items() if name in ("start", *ARGUMENTS)
        }
        if self.weight_column is not None:
            keywords["edge_weights"] = True
        if self.coin is not None:
            keywords["coin"] = read_coin(self.coin)
        if self.start is not None:
            keywords["start"] = read_start(self.start, graph)
        if self.start_at is not None:
            keywords["start_at"] = read_start_at(self.start_at, graph)
        try:
            return GraphSearch(graph, marks, weights, **keywords)
        except TypeError as error:  # A file of weights or of a coin can hold anything.
            name, _, cause = str(error).partition(": ")
            raise InputError(name, cause) from None

    def _graph_file(self) -> Graph:
        try:
            return read_graph(
                self.graph,
                ends=self.ends,
                format=self.graph_format,
                simplify=bool(self.simplify),
                weight_column=self.weight_column,
                directed=bool(self.directed),
            )
        except InputError as error:
            raise InputError(error.name.replace("format", "graph_format"), error.cause) from None

    def _bipartite_search(self) -> Search:
        for name, size in (("n1", self.n1), ("n2", self.n2)):
            if size is None:
                raise InputError(
                    name, "required: give both sizes, as in --n1 8 --n2 8, or a --graph"
                )
        in_x, in_y = self._marks("_x", "n1"), self._marks("_y", "n2")
        return Search(self.n1, self.n2, in_x, in_y, self.l1, self.l2, **o.given(start=self.start))

    def search_or_example(self) -> Problem:
        """Return the problem.

        With no sizes it is K(4,2), and with no marks either, x1 is marked. The interpolated search
        has an example of its own.
        """
        if o.given(n1=self.n1, n2=self.n2, graph=self.graph):
            return self.search()
        if str(self.negate).strip().lower() == "interpolated":
            marked = self.marked or (None if self.oracle else ["hub"])
            return replace(self, graph=_NETWORK_WITH_A_HUB, marked=marked).search(quiet=True)
        marked_x = (
            self.marked_x
            if self.marked_x or self.marked_y or self.oracle_x or self.oracle_y
            else ["1"]
        )
        return replace(self, n1=4, n2=2, marked_x=marked_x).search()

    def _marks(self, which: str, size_name: str) -> GivenMarks:
        listed, source = getattr(self, f"marked{which}"), getattr(self, f"oracle{which}")
        if source is None:
            # Reports write vertex 5 of X as x5, so that may be typed back in.
            return re.sub(rf"(?i)\b{which[1]}(?=\d)", "", " ".join(listed or ()))
        if listed:
            raise InputError(f"oracle{which}", "give a set's marks or its oracle, not both")
        size = inputs.whole_number(size_name, getattr(self, size_name), 1, inputs.MAX_SIZE)
        return self._oracle(f"oracle{which}", source, size)

    def _oracle(self, option: str, source: str, size: int) -> GivenMarks:
        with blaming(option):
            return read_oracle(
                source, size, self.solutions, self.oracle_ancillas, self.oracle_phase
            )
