"""Routes a small circuit with fewer gates than Qiskit's router, which counts every swap alike.

A swap takes three CX gates, but only one more when it directly follows a gate on the same two
qubits. This router goes through the gates in order and keeps a *beam*: the cheapest few hundred
arrangements of the qubits. Before a gate, an arrangement may move the two qubits closer. After it,
it may swap them, cheaply. As in Qiskit, the same search run backwards gives the first arrangement.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import SwapGate
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import AnalysisPass, CouplingMap, Layout, TransformationPass

MOST_QUBITS = 15  # An arrangement must fit in one integer.
_BEAM, _LOOKAHEAD = 200, 0.75 ** np.arange(10)
_SWAP, _MERGED_SWAP = 3, 1


class Region:
    """Some connected qubits of a device. Within it they are numbered as *positions*, from 0."""

    def __init__(self, coupling: CouplingMap, qubits: Sequence[int]) -> None:
        self.qubits = list(qubits)
        self.distance = coupling.reduce(self.qubits).distance_matrix.astype(int)

    @classmethod
    def compact(cls, coupling: CouplingMap, size: int) -> Region:
        """Return the ``size`` qubits around one, for whichever one has them closest together."""
        distance = coupling.distance_matrix
        nearest = np.argsort(distance, axis=1, kind="stable")[:, :size].tolist()
        return cls(
            coupling, min(nearest, key=lambda qubits: distance[np.ix_(qubits, qubits)].sum())
        )


class BeamLayout(AnalysisPass):
    def __init__(self, region: Region) -> None:
        super().__init__()
        self.region = region

    def run(self, dag: DAGCircuit) -> None:
        positions = np.tile(np.arange(len(self.region.qubits)), (10 * _BEAM, 1))
        starts = np.random.default_rng(0).permuted(positions, axis=1)
        pairs = [pair for _, pair in _in_order(dag) if len(pair) == 2]
        last = _search(pairs[::-1], starts, self.region.distance)[-1]
        places = (self.region.qubits[position] for position in last)
        self.property_set["layout"] = Layout(dict(zip(dag.qubits, places, strict=False)))


class BeamSwap(TransformationPass):
    def __init__(self, region: Region) -> None:
        super().__init__()
        self.region = region

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        places = self.region.qubits
        gates = [(node, [*map(places.index, qubits)]) for node, qubits in _in_order(dag)]
        positions, wires = np.arange(len(places)), [dag.qubits[place] for place in places]
        pairs = [pair for _, pair in gates if len(pair) == 2]
        route = iter(_search(pairs, positions[None], self.region.distance))
        routed = dag.copy_empty_like()

        def move_on() -> None:
            nonlocal positions
            before, positions = positions, next(route)
            if len(moved := before[before != positions]):
                routed.apply_operation_back(SwapGate(), [wires[position] for position in moved])

        # Measurements go last, so that no swap passes through a qubit that was measured.
        for node, qubits in sorted(gates, key=lambda gate: gate[0].name == "measure"):
            while len(qubits) == 2 and self.region.distance[*positions[qubits]] > 1:
                move_on()
            routed.apply_operation_back(
                node.op, [wires[position] for position in positions[qubits]], node.cargs
            )
            if len(qubits) == 2:
                move_on()
        final = dict(zip(dag.qubits, range(dag.num_qubits()), strict=True))
        final.update(zip(wires, (places[position] for position in positions), strict=True))
        self.property_set["final_layout"] = Layout(final)
        return routed


class _Beam(NamedTuple):
    """For each arrangement: every qubit's position, the gates spent, and the move that led
    to it.
    """

    positions: np.ndarray
    cost: np.ndarray
    move: np.ndarray

    def take(self, rows: np.ndarray) -> _Beam:
        return _Beam(*(column[rows] for column in self))


def _search(
    pairs: Sequence[Sequence[int]], starts: np.ndarray, distance: np.ndarray
) -> list[np.ndarray]:
    """Return the arrangement after each swap before a gate, and after each gate, on the cheapest
    way.
    """
    moves: list[_Beam] = []  # Here ``move`` is the one before, and so leads back to the start.
    numbered, digits = 0, 16 ** np.arange(len(distance))

    def swapped(beam: _Beam, one: np.ndarray, other: np.ndarray, cost: int) -> _Beam:
        nonlocal numbered
        one, other = one[:, None], other[:, None]
        positions = np.where(
            beam.positions == one, other, np.where(beam.positions == other, one, beam.positions)
        )
        moves.append(_Beam(positions.astype(np.int8), beam.cost, beam.move))
        numbered += len(positions)
        return _Beam(positions, beam.cost + cost, np.arange(numbered - len(positions), numbered))

    def best(beams: Sequence[_Beam], coming: np.ndarray) -> _Beam:
        beam = _Beam(*map(np.concatenate, zip(*beams, strict=True)))
        beam = beam.take(np.argsort(beam.cost, kind="stable"))
        beam = beam.take(np.unique(beam.positions @ digits, return_index=True)[1])
        apart = distance[beam.positions[:, coming[:, 0]], beam.positions[:, coming[:, 1]]]
        promise = beam.cost + apart @ _LOOKAHEAD[: len(coming)]
        return beam.take(np.argsort(promise, kind="stable")[:_BEAM])

    beam, ahead = (
        _Beam(starts, np.zeros(len(starts), int), np.full(len(starts), -1)),
        np.array(pairs),
    )
    for place, pair in enumerate(ahead):
        coming, done = ahead[place : place + len(_LOOKAHEAD)], []
        while len(beam.cost):
            apart = distance[*beam.positions[:, pair].T]
            ready, far = beam.take(apart == 1), beam.take(apart > 1)
            one, other = ready.positions[:, pair].T
            done += [swapped(ready, one, one, 0), swapped(ready, one, other, _MERGED_SWAP)]
            closer = []
            for here, there in (far.positions[:, pair].T, far.positions[:, pair[::-1]].T):
                nearer = distance[there] < distance[here, there][:, None]
                rows, positions = np.nonzero((distance[here] == 1) & nearer)
                closer.append(swapped(far.take(rows), here[rows], positions, _SWAP))
            beam = best(closer, coming)
        beam = best(done, coming[1:])
    positions, _, before = map(np.concatenate, zip(*moves, strict=True))
    route, move = [], beam.move[0]
    while move >= 0:
        route.append(positions[move])
        move = before[move]
    return route[::-1]


def _in_order(dag: DAGCircuit) -> list[tuple[DAGOpNode, list[int]]]:
    nodes = dag.topological_op_nodes()
    return [(node, [dag.find_bit(qubit).index for qubit in node.qargs]) for node in nodes]
