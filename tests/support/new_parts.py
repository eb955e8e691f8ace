"""A coin, a start, a shift, an oracle and a family of graphs, by the recipes of the manual."""

from dataclasses import dataclass

import numpy as np
from qiskit.circuit.library import XGate

from lackwalk.circuits.any_graph.coin_matrices import local_matrix
from lackwalk.circuits.any_graph.oracles import oracle_gates
from lackwalk.circuits.any_graph.shifts import shift_gates
from lackwalk.circuits.any_graph.starts import start_gates
from lackwalk.circuits.gates.branching import flip_where
from lackwalk.circuits.gates.ops import Bit, Op
from lackwalk.circuits.one_hot import parts
from lackwalk.graphs.families import Family
from lackwalk.problems.parts.coins import Coin
from lackwalk.problems.parts.oracles import NegateArcs, NegateLoops, Negation
from lackwalk.problems.parts.shifts import FlipFlop, Shift
from lackwalk.problems.parts.starts import Start
from lackwalk.reference.any_graph import arc_sources, oracle_action
from lackwalk.reference.coins import coin_matrix
from lackwalk.reference.starts import start_state


class OddOneOut(Coin):
    """Fourier's coin, and then on the odd vertices a sign on the last direction."""

    name = "odd-one-out"


@local_matrix.register
def _(coin: OddOneOut, degree, weights, vertex):
    signs = np.append(np.ones(degree - 1), (-1) ** vertex)
    return signs[:, None] * np.fft.ifft(np.eye(degree), norm="ortho")


@coin_matrix.register
def _(coin: OddOneOut, degree, has_loop, vertex):
    matrix = np.exp(2j * np.pi * np.outer(range(degree), range(degree)) / degree) / degree**0.5
    matrix[-1] *= -1 if vertex % 2 else 1
    return matrix


class FirstArc(Start):
    """Vertex 1, in direction 0."""

    name = "first-arc"


@start_gates.register
def _(start: FirstArc, build):
    return [Op(XGate(), build.index.qubits[:1])]


@start_state.register
def _(start: FirstArc, arcs):
    return 1.0 * ((arcs.tails == 1) & (arcs.directions == 0))


@parts.start_amplitudes.register
def _(start: FirstArc, search):
    return 1.0 * ((search.arcs()[0] == 1) & (search.arc_directions() == 0))


class Swerving(Shift):
    """The flip-flop shift, after which the odd vertices exchange each two directions."""

    name = "swerving"

    def fault_on(self, graph):
        fits = graph.has_every_direction and graph.degree % 2 == 0 and len(graph.sides) < 2
        return None if fits else "it needs an even number of directions, on at most one axis"


@shift_gates.register
def _(shift: Swerving, build):
    on_odd = [*build.control, Bit(build.index.qubits[0])]
    lowest = build.encoding.registers["direction"][0]
    return build.reverse_arcs() + flip_where(lowest, on_odd, build.ancillas)


@arc_sources.register
def _(shift: Swerving, arcs):
    is_exchanged = (arcs.tails % 2 == 1) & ~arcs.is_loop
    return arcs.reverses[
        arcs.by_direction[arcs.firsts[arcs.tails] + (arcs.directions ^ is_exchanged)]
    ]


@parts.shift_sources.register
def _(shift: Swerving, search):
    (tails, heads), ways = search.arcs(), search.arc_directions()
    numbers = {place: arc for arc, place in enumerate(zip(tails, ways, strict=True))}
    places = zip(tails, ways ^ (tails % 2 & (tails != heads)), strict=True)
    return parts.shift_sources(FlipFlop(), search)[[numbers[place] for place in places]]


class NegateEdges(Negation):
    """Negates the arcs of a mark, but for its loop."""

    name, negated = "edges", "the edges that leave a marked vertex"


@oracle_gates.register
def _(oracle: NegateEdges, build):
    return oracle_gates(NegateArcs(), build) + oracle_gates(NegateLoops(), build)


@oracle_action.register
def _(oracle: NegateEdges, coin, arcs, marked):
    signs = np.ones(len(arcs.tails))
    signs[marked[~arcs.is_loop[marked]]] = -1
    return signs.__mul__


@parts.oracle_matrix.register
def _(oracle: NegateEdges, coin, edge_weights):
    return -parts.oracle_matrix(NegateLoops(), coin, edge_weights)


@dataclass(frozen=True, init=False)
class Honeycomb(Family):
    """Cells of two vertices on a torus. Direction 0 stays in the cell, and 1 and 2 leave it."""

    rows: int
    columns: int
    kind = "honeycomb"

    def __init__(self, rows, columns):
        vars(self).update(rows=int(rows), columns=int(columns))

    @property
    def name(self):
        return f"honeycomb:{self.rows}x{self.columns}"

    @property
    def num_vertices(self):
        return 2 * self.rows * self.columns

    @property
    def degree(self):
        return 3

    def _list_heads(self):
        shape = (self.rows, self.columns, 2)
        row, column, side = np.unravel_index(np.arange(self.num_vertices), shape)
        way = 1 - 2 * side
        cells = [(row, column), (row + way, column), (row, column + way)]
        return np.column_stack([np.ravel_multi_index((*c, 1 - side), shape, "wrap") for c in cells])


class StraightHoneycomb(Honeycomb):
    """The same graph, which says that each direction is its own opposite."""

    kind = "straight-honeycomb"

    @property
    def name(self):
        return f"straight-{super().name}"

    def opposite_directions(self):
        return np.arange(3)
