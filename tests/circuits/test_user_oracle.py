import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import DiagonalGate, PhaseOracleGate, UnitaryGate, ZGate
from qiskit.quantum_info import Operator

from lackwalk import Oracle, Search, plan, run, search_circuit
from lackwalk.encodings import ENCODINGS
from lackwalk.validate import validate

FORMULA = PhaseOracleGate("a & (b ^ c)")


def circuit_of(width, *steps, phase=0):
    circuit = QuantumCircuit(width, global_phase=phase)
    for name, *arguments in steps:
        getattr(circuit, name)(*arguments)
    return circuit


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_formula_is_searched_like_its_list_of_solutions(encoding):
    hidden = Search(7, 9, Oracle(FORMULA, solutions=2))
    assert hidden.marked(0) == (3, 5) and hidden.l1 == Search(7, 9, [3, 5]).l1
    assert validate(hidden, encoding=encoding, ancillas=1)
    assert run(hidden, encoding=encoding).agrees


@pytest.mark.parametrize("side", ["marked_x", "marked_y"])
@pytest.mark.parametrize(
    ("circuit", "marks"),
    [
        (DiagonalGate([1, -1, 1, 1, 1, 1, -1, 1]), (1, 6)),
        (UnitaryGate(Operator(FORMULA)), (3, 5)),
        (circuit_of(3, ("h", 2), ("ccx", 0, 1, 2), ("barrier",), ("h", 2)), (7,)),
        (
            circuit_of(3, ("swap", 0, 2), ("cz", 0, 1), ("swap", 0, 2), phase=3.141592653589793),
            (0, 1, 2, 3, 4, 5),
        ),
        (circuit_of(3, ("append", ZGate().control(2, annotated=True), [0, 1, 2])), (7,)),
    ],
)
def test_any_gates_may_make_the_diagonal(side, circuit, marks):
    search = Search(8, 8, **{side: Oracle(circuit)})
    assert search.marked(side == "marked_y") == marks
    assert validate(search, encoding="edge")


def test_gates_that_aer_would_fuse_wrongly_are_safe_at_fifteen_qubits():
    trap = [("cx", 0, 1), ("x", 1), ("s", 1), ("x", 1)]
    undo = [("x", 1), ("sdg", 1), ("x", 1), ("cx", 0, 1)]
    search = Search(2**13, 50, Oracle(circuit_of(13, *trap, ("cz", 2, 3), *undo)))
    for options in ({}, {"max_parallel_threads": 1}):
        result = run(search, 3, curve=True, aer_options=options)
        assert result.qubits == 15 and result.agrees


def test_a_wide_oracle_is_trusted_for_planning_and_circuits():
    wide = circuit_of(30, ("h", 29), ("mcx", list(range(29)), 29), ("h", 29))
    search = Search(2**30, 2**30, Oracle(wide, solutions=1))
    assert plan(search).steps == plan(Search(2**30, 2**30, [0])).steps
    assert search_circuit(search, 1).num_qubits == 32
    assert run(search, 50, encoding="reduced").agrees
    with pytest.raises(ValueError, match="solutions: required"):
        Search(2**30, 2, Oracle(wide))


@pytest.mark.parametrize(
    ("circuit", "solutions", "cause"),
    [
        (circuit_of(3, ("x", 0)), None, "not a diagonal"),
        (circuit_of(3, ("s", 0)), None, "not a diagonal"),
        (circuit_of(3, ("z", 0), phase=0.1), None, "global phase"),
        (circuit_of(3, ("reset", 0)), None, "not a unitary"),
        (circuit_of(3, ("measure_all",)), None, "classical bits"),
        (circuit_of(3, ("rz", Parameter("a"), 0)), None, "unbound"),
        (circuit_of(2, ("z", 0)), None, "2 qubits, but 8 vertices take 3"),
        (FORMULA, 3, "marks 2, not 3"),
    ],
)
def test_what_is_no_phase_oracle_is_refused(circuit, solutions, cause):
    with pytest.raises(ValueError, match=cause):
        Search(8, 8, Oracle(circuit, solutions))
