"""Qiskit parameters stay in the circuits, and a bound circuit is the numeric one."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import RYGate, UGate
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import Operator, Statevector

from lackwalk import (
    ByStep,
    ByVertex,
    GraphSearch,
    Search,
    Walk,
    cost,
    plan,
    reference,
    run,
    search_circuit,
    teach,
)
from lackwalk.backends import compile_for, decode, decode_export, export, prepare_job
from lackwalk.study import sweep
from lackwalk.validate import validate

A, B = Parameter("a"), Parameter("b")
TWO_QUBITS = QuantumCircuit(2)
TWO_QUBITS.ry(A, 0), TWO_QUBITS.cx(0, 1), TWO_QUBITS.cp(2 * B, 0, 1)
CASES = [
    (Search(8, 8, [2], l1=A), "folded"),
    (Search(5, 3, [2], [1], A, 2 * B + A, "stationary"), "edge"),
    (Search(3, 2, [2], l1=A, l2=0.3), "pair"),
    (Search(64, 64, [2], l1=A, l2=A), "reduced"),
    (GraphSearch("torus:3x4", [1], A, "stationary"), "auto"),
    (GraphSearch("complete:5", [1], A * B, negate="skw"), "auto"),
    (GraphSearch("cycle:16", [], A, start_at=3), "auto"),
    (GraphSearch("cycle:8", coin=RYGate(A), start_at=3), "auto"),
    (GraphSearch("cycle:8", [1], coin=ByStep([UGate(A, B, 0.3), "hadamard"])), "auto"),
    (GraphSearch("torus:4x4", [1], coin=TWO_QUBITS), "auto"),
]
PLACED = [
    GraphSearch("path:6", coin=UGate(A, B, A), start_at=2),
    GraphSearch("cycle:5", coin=ByVertex({1: UGate(A, 0.2, B), 3: RYGate(B)})),
]


def values_for(search):
    return {symbol: {"a": 0.7, "b": 0.45}[symbol.name] for symbol in search.unbound_parameters}


def cx_gates(circuit):
    return (
        transpile(circuit, basis_gates=["cx", "u"], optimization_level=1).count_ops().get("cx", 0)
    )


@pytest.mark.parametrize(("search", "encoding"), [*CASES, *((s, "auto") for s in PLACED)])
def test_a_bound_circuit_is_the_numeric_one(search, encoding):
    values, options = values_for(search), {"encoding": encoding, "measure": False, "ancillas": 2}
    circuit = search_circuit(search, 4, **options)
    numeric = search_circuit(search.assign_parameters(values), 4, **options)
    assert [*circuit.parameters] == search.unbound_parameters
    for kept in (circuit, transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)):
        bound = kept.assign_parameters(values)
        found, expected = (Statevector(each).data for each in (bound, numeric))
        shared = min(len(found), len(expected))  # One may have needed an ancilla less.
        np.testing.assert_allclose(found[:shared], expected[:shared], atol=1e-10)
    assert search in PLACED or cx_gates(bound) <= 1.25 * cx_gates(numeric)
    assert [*circuit.parameters] == search.unbound_parameters


def test_a_bound_block_can_be_inverted_and_controlled():
    walk, numeric = (Walk(Search(4, 4, [2], l1=weight)) for weight in (A, 0.7))
    for change in (lambda gate: gate.inverse(), lambda gate: gate.power(2).control(1)):
        circuit = QuantumCircuit(change(walk.step).num_qubits)
        circuit.append(change(walk.step), circuit.qubits)
        bound = circuit.assign_parameters({A: 0.7})
        assert Operator(bound) == Operator(change(numeric.step))
        assert Operator(bound.inverse()) == Operator(bound).adjoint()


@pytest.mark.parametrize(("search", "encoding"), CASES[:6])
def test_an_estimator_scans_the_success_in_one_job(search, encoding):
    walk = Walk(search, encoding=encoding, ancillas=1)
    scan = np.outer([0.1, 0.6, 2], np.ones(len(search.unbound_parameters)))
    job = StatevectorEstimator().run(
        [(walk.circuit(3, measure=False), walk.success_observable(), scan)]
    )
    expected = [reference.success_probability(search.assign_parameters(row), 3) for row in scan]
    assert job.result()[0].data.evs == pytest.approx(expected, abs=1e-10)


def test_the_observable_has_a_limit():
    with pytest.raises(ValueError, match="limit is 16"):
        Walk(Search(2**16, 2, [0])).success_observable()


def test_drawings_and_exports_keep_the_parameters():
    search = Search(4, 4, [2], l1=A)
    for logical in (False, True):
        assert {*teach.block_circuit(Walk(search), "step", logical=logical).parameters} == {A}
    assert teach.draw(Walk(search), "coin", "coin.png")
    export(search, "walk.qasm3", 3)
    assert all(word in Path("walk.qasm3").read_text() for word in ("input float[64] a", "arctan("))
    export(search, "walk.qpy", 3)
    with open("walk.qpy", "rb") as file:
        bound = qpy.load(file)[0].assign_parameters([0.5]).remove_final_measurements(False)
    success = Statevector(bound).expectation_value(Walk(search).success_observable())
    assert success == pytest.approx(reference.success_probability(Search(4, 4, [2]), 3))
    with pytest.raises(ValueError, match="assign_parameters"):
        decode_export("walk.qpy", {"100": 1})


@pytest.mark.parametrize("search", [CASES[0][0], CASES[4][0], CASES[9][0]])
@pytest.mark.parametrize(
    "work",
    [
        lambda search: run(search, 2),
        lambda search: run(search, 2, backend="depolarizing:0.1"),
        lambda search: cost(search, 2),
        lambda search: validate(search, 2),
        lambda search: export(search, "walk.qasm", 2),
        lambda search: decode(search, {"0000": 1}, 2),
        lambda search: compile_for(search, "fake_manila", 2),
        lambda search: prepare_job(search, "braket:local", 2),
        lambda search: teach.explain(search, "lesson.html"),
        lambda search: reference.success_curve(search, 2),
        plan,
        sweep,
    ],
)
def test_whatever_needs_numbers_names_the_parameter_and_the_method(search, work):
    with pytest.raises(ValueError, match=r"parameter a.*assign_parameters"):
        work(search)


def test_values_come_by_name_by_vector_or_in_part():
    vector = ParameterVector("w", 2)
    search = Search(4, 4, [1], l1=vector[0], l2=vector[1] + A)
    assert search.assign_parameters({vector: [1, 2], "a": 0.5}).weights == (1, 2.5)
    assert search.assign_parameters({A: 1}).unbound_parameters == [*vector]
    for values, cause in (({B: 1}, "b is no parameter"), ([0, -1, 0], "at least 0")):
        with pytest.raises(ValueError, match=cause):
            search.assign_parameters(values)
    with pytest.raises(ValueError, match="one weight of Grover's coin"):
        GraphSearch("path:4", [1], A)


def test_an_export_names_its_parameters_as_its_program_does():
    export(Search(4, 4, [2], l1=Parameter("angle"), l2=ParameterVector("v", 1)[0]), "a.qasm3", 2)
    text = Path("a.qasm3").read_text()
    stated = json.loads(re.search("// parameters: (.*)", text)[1])
    assert stated == re.findall(r"input float\[64\] (\w+);", text) and "angle" not in stated
    with pytest.raises(ValueError, match="abs, which OpenQASM 3 lacks"):
        export(Search(4, 4, [2], l1=abs(Parameter("w"))), "b.qasm3", 2)
