"""The count of T gates, against a circuit that is really synthesised."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from qiskit.synthesis import gridsynth_rz

from lackwalk import GraphSearch, Search, Walk, cost, run
from lackwalk.circuits.costs.counting import LOGICAL_BASIS, is_arbitrary
from lackwalk.circuits.costs.loop_rotation import LoopRotations
from lackwalk.circuits.costs.t_gates import FOR_LOOPS, TCount
from lackwalk.circuits.gates.ops import BlockGate, unpack
from lackwalk.circuits.standard import in_standard_gates
from lackwalk.encodings import encode
from lackwalk.reference import success_probability

CLIFFORD_T = ["cx", "cz", "h", "x", "z", "s", "sdg", "t", "tdg"]


def approximated(op, width, precision):
    """A gate in Clifford+T, with each arbitrary rotation synthesised by itself."""
    result = QuantumCircuit(width)
    for gate in in_standard_gates([BlockGate("op", width, [op])], LOGICAL_BASIS, 0).data:
        qubits = [qubit._index for qubit in gate.qubits]
        if gate.name not in ("ry", "rz", "p"):
            result.append(gate.operation, qubits)
            continue
        (angle,), turn = gate.params, QuantumCircuit(1)
        if is_arbitrary(angle):
            turn = gridsynth_rz(angle, precision)
        else:
            for _ in range(round(angle / (np.pi / 4)) % 8 // 2):
                turn.s(0)
            if round(angle / (np.pi / 4)) % 2:
                turn.t(0)
        frame = QuantumCircuit(1)
        if gate.name == "ry":
            frame.sdg(0), frame.h(0)
        result.compose(frame.compose(turn).compose(frame.inverse()), qubits, inplace=True)
    return result


def start_of(walk, loops):
    return loops.start() if loops.sequences else walk.start.ops


def error_of_each_rotation(walk, steps, loops):
    """Errors of e in n gates move a probability by at most 2 n e.

    The loops take their part first.
    """
    _, *later = walk.sequence(steps, False)
    ops = [
        *start_of(walk, loops),
        *(op for g in later for op in unpack(g.ops) if not loops.sequence_for(op)),
    ]
    circuit = in_standard_gates([BlockGate("all", walk.num_qubits, ops)], LOGICAL_BASIS, 0)
    rotations = sum(is_arbitrary(gate.params[0]) for gate in circuit.data if gate.params)
    return (1e-3 - loops.drift) / (2 * max(1, rotations))


def synthesised(search, steps, taken=None):
    """The measured search, or its first ``taken`` steps unmeasured, in Clifford+T gates."""
    walk = Walk(search, ancillas=64)
    encoding, width, loops = (
        walk.encoding,
        walk.num_qubits,
        LoopRotations(walk.encoding, steps, FOR_LOOPS),
    )
    precision = error_of_each_rotation(walk, steps, loops)
    assert TCount(walk.sequence(steps, False), loops).precision == pytest.approx(precision)
    circuit, (_, *later) = QuantumCircuit(width), walk.sequence(taken or steps, not taken)
    for op in start_of(walk, loops):
        circuit.compose(approximated(op, width, precision), inplace=True)
    for op in (op for gate in later for op in unpack(gate.ops)):
        if sequence := loops.sequence_for(op):
            turn = sequence.circuit()
            circuit.compose(
                turn if op.gate.params[0] > 0 else turn.inverse(), op.qubits, inplace=True
            )
        else:
            circuit.compose(approximated(op, width, precision), inplace=True)
    return circuit.decompose(["ccx", "ccz", "rccx"], reps=2), encoding


@pytest.mark.parametrize(
    "search",
    [Search(16, 16, [5]), Search(6, 4, [1], [2], 0.7, 1.3), GraphSearch("hypercube:3", [5])],
)
def test_a_synthesised_search_is_within_the_tolerance_and_has_those_t_gates(search):
    report = cost(search, encoding=encode(search).name)
    (entry,) = report.encodings.values()
    circuit, encoding = synthesised(search, report.steps)
    gates = circuit.count_ops()
    assert set(gates) <= set(CLIFFORD_T)
    assert gates["t"] + gates["tdg"] == entry.blocks["measured_search"].t_gates
    four, eight = (synthesised(search, report.steps, taken)[0].count_ops() for taken in (4, 8))
    added = eight["t"] + eight["tdg"] - four["t"] - four["tdg"]
    assert entry.blocks["step"].t_gates == np.ceil(added / 4)
    weights = Statevector(circuit).probabilities(range(encoding.num_qubits))
    success = encoding.distribution_in(weights).success
    assert 0 < abs(success - success_probability(search, report.steps)) < 1e-3


def test_the_walk_takes_few_more_than_grover():
    report = cost(Search(1024, 1024, [5]), encoding="folded")
    ratio = (
        report.encodings["folded"].blocks["measured_search"].t_gates / report.grover.search.t_gates
    )
    assert 1 < ratio < 1.5 and "T gates" in str(report)


def test_with_no_mark_the_whole_distribution_is_within_the_tolerance():
    search = GraphSearch("cycle:6", [], 0.7, start_at=0)
    report = cost(search, 5, encoding="direction")
    circuit, encoding = synthesised(search, 5)
    gates = circuit.count_ops()
    assert (
        gates["t"] + gates["tdg"] == report.encodings["direction"].blocks["measured_search"].t_gates
    )
    found = Statevector(circuit).probabilities(encoding.measured_qubits)[:6]
    assert 0 < abs(found - run(search, 5).vertex_probabilities()).sum() / 2 < 1e-3
    assert "whole distribution" in " ".join(report.notes)
