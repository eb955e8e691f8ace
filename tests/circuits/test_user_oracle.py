import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import (
    AncillaRegister,
    ClassicalRegister,
    QuantumCircuit,
    QuantumRegister,
    qasm2,
    qasm3,
    qpy,
    transpile,
)
from qiskit.circuit import Parameter
from qiskit.circuit.library import (
    BitFlipOracleGate,
    DiagonalGate,
    PermutationGate,
    PhaseOracleGate,
    UnitaryGate,
    ZGate,
)
from qiskit.quantum_info import Operator

from lackwalk import Oracle, Search, Walk, cost, plan, run, search_circuit, solve
from lackwalk.circuits.gates.ops import unpack
from lackwalk.validate import validate
from tests.support.encodings import BINARY

FORMULA = PhaseOracleGate("a & (b ^ c)")


def circuit_of(width, *steps, phase=0):
    circuit = QuantumCircuit(width, global_phase=phase)
    for name, *arguments in steps:
        getattr(circuit, name)(*arguments)
    return circuit


def with_scratch(*steps):
    circuit = QuantumCircuit(QuantumRegister(3, "v"), AncillaRegister(1, "ancilla"))
    return circuit.compose(circuit_of(4, *steps))


SEVEN = (("ccx", 0, 1, 3), ("cz", 3, 2), ("ccx", 0, 1, 3))


@pytest.mark.parametrize("encoding", BINARY)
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
        (circuit_of(3, ("z", 0), phase=0.1), None, "add -0.1 to its global_phase"),
        (circuit_of(3, ("ccz", 0, 1, 2), phase=np.pi), 1, "add pi"),
        (circuit_of(4, ("cz", 0, 3)), None, "say how many are ancillas"),
        (with_scratch(("ccx", 0, 1, 3), ("cz", 3, 2)), None, "clean .* input 3"),
        (with_scratch(("ch", 0, 3)), None, "clean"),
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


def rotated_qubits():
    circuit = QuantumCircuit(3)
    circuit.append(PermutationGate([1, 2, 0]), range(3))
    return circuit.compose(circuit_of(3, ("ccz", 0, 1, 2))).compose(circuit.inverse())


MARKS_SEVEN = {
    "ancilla register": Oracle(with_scratch(*SEVEN)),
    "stated count": Oracle(circuit_of(4, *SEVEN), ancillas=1),
    "ancilla first": Oracle(
        QuantumCircuit(AncillaRegister(1), QuantumRegister(3)).compose(
            circuit_of(4, *SEVEN), [1, 2, 3, 0]
        )
    ),
    "relative phases": Oracle(with_scratch(("rccx", 0, 1, 3), ("cz", 3, 2), ("rccx", 0, 1, 3))),
    "bit flip": Oracle(BitFlipOracleGate("a & b & c")),
    "bit flip, transpiled": Oracle(
        transpile(circuit_of(4, ("mcx", [0, 1, 2], 3)), basis_gates=["cx", "u"])
    ),
    "bit flip and scratch": Oracle(
        circuit_of(5, SEVEN[0], ("ccx", 3, 2, 4), SEVEN[0]), ancillas=1, output=4
    ),
    "idle bits": Oracle(
        QuantumCircuit(QuantumRegister(3), ClassicalRegister(3)).compose(
            circuit_of(3, ("ccz", 0, 1, 2))
        )
    ),
    "instruction": Oracle(circuit_of(3, ("ccz", 0, 1, 2)).to_instruction()),
    "annotated": Oracle(ZGate().control(2, annotated=True).inverse(annotated=True)),
    "permutation": Oracle(rotated_qubits()),
}


@pytest.mark.parametrize("kind", MARKS_SEVEN)
def test_ordinary_oracles_are_searched(kind):
    oracle = MARKS_SEVEN[kind]
    assert Search(8, 8, oracle).marked(0) == (7,)
    assert validate(Search(8, 8, oracle))
    assert validate(Search(8, 8, oracle, oracle, 1, 1), 4, ancillas=3)


def test_an_ancilla_is_never_an_index_bit():
    with pytest.raises(ValueError, match="3 qubits, but 16 vertices take 4"):
        Search(16, 8, MARKS_SEVEN["ancilla register"])


@pytest.mark.parametrize("kind", ["ancilla register", "relative phases"])
def test_only_the_phase_is_controlled(kind):
    search = Search(8, 8, MARKS_SEVEN[kind])
    assert sum(0 in op.qubits for op in unpack(Walk(search).oracle.ops) if op.qubits[1:]) == 1
    assert (
        cost(search, 2, encoding="folded").encodings["folded"].blocks["oracle"].two_qubit_gates
        <= 12
    )


FORMULAS = st.recursive(
    st.sampled_from("abcd"),
    lambda part: (
        st.builds("~{}".format, part)
        | st.builds(
            lambda op, parts: f"({op.join(parts)})",
            st.sampled_from("&|^"),
            st.lists(part, min_size=2, max_size=4),
        )
    ),
    max_leaves=10,
)


@given(FORMULAS)
def test_a_formula_marks_its_solutions(text):
    names = list(dict.fromkeys(letter for letter in text if letter.isalpha()))
    values = np.arange(2 ** len(names))
    truth = eval(text, {name: (values >> at & 1).astype(bool) for at, name in enumerate(names)})
    search = Search(len(values), 2, Oracle.from_formula(text), l1=1)
    assert search.marked(0) == tuple(np.flatnonzero(truth))
    assert run(search, 3).agrees


def dimacs(variables, clauses):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join(["c a comment", f"p cnf {variables} {len(clauses)}", *lines, "%", "0"])


@pytest.mark.parametrize("count", [3, 7, 12, 23])
def test_a_dimacs_file_is_searched_with_few_scratch_qubits(cli, count):
    random = np.random.default_rng(count)
    clauses = [(random.permutation(6)[:3] + 1) * random.choice([-1, 1], 3) for _ in range(count)]
    solutions = [
        v
        for v in range(64)
        if all(any((v >> abs(x) - 1 & 1) == (x > 0) for x in c) for c in clauses)
    ]
    Path("f.cnf").write_text(dimacs(6, clauses))
    result = cli("run --n1 64 --n2 4 --oracle-x f.cnf --steps 3 --json").json
    assert result["marked_x"] == solutions and result["agrees"] and result["qubits"] <= 8 + 8


def test_a_formulas_size_does_not_follow_its_solutions():
    pairs = " & ".join(f"(a{i} ^ b{i})" for i in range(6))
    search = Search(2**12, 2, Oracle.from_formula(pairs))
    assert search.counts[0] == 64 and len(unpack(Walk(search).oracle.ops)) < 40
    clauses = list(itertools.combinations(range(1, 17), 2))
    Path("f.cnf").write_text(dimacs(16, clauses))
    assert Search(2**16, 2, Oracle.from_file("f.cnf")).counts[0] == 17


@pytest.mark.parametrize("format", ["qasm2", "qasm3", "qpy"])
def test_an_oracle_file_on_the_command_line(cli, format):
    for name, circuit in {"named": with_scratch(*SEVEN), "plain": circuit_of(4, *SEVEN)}.items():
        if format == "qpy":
            with open(name, "wb") as file:
                qpy.dump(circuit, file)
        else:
            Path(name).write_text({"qasm2": qasm2, "qasm3": qasm3}[format].dumps(circuit))
    line = "run --n1 4 --n2 8 --json --oracle-y"
    assert cli(line, "named").json["marked_y"] == [7]
    assert cli(line, "plain", "--oracle-ancillas", 1).json["marked_y"] == [7]
    cli(line, "plain").refused("--oracle-y", "ancillas")


def test_the_phase_that_qasm_lost_is_named_and_mends_the_oracle(cli):
    lowered = transpile(circuit_of(3, ("ccz", 0, 1, 2)), basis_gates=["cx", "rz", "sx"])
    Path("o.qasm").write_text(qasm2.dumps(lowered))
    line = "plan --n1 8 --n2 8 --json --oracle-x o.qasm"
    phase = cli(line).err.partition("add ")[2].split()[0]
    assert cli(line, "--oracle-phase", phase).json["marked_x"] == [7]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("a+b", "no formula"),
        ("open(a)", "no formula"),
        ("a&b", "2 qubits, but 8 vertices take 3"),
        ("absent.cnf", "cannot read"),
        ("bad.cnf", "uses number 4"),
    ],
)
def test_a_bad_oracle_option_is_named(cli, source, cause):
    Path("bad.cnf").write_text(dimacs(3, [[1, 4]]))
    cli("run --n1 8 --n2 8 --oracle-x", source).refused("--oracle-x", cause)


def test_solve_checks_its_answer_with_an_oracle_that_is_not_classical():
    by_interference = circuit_of(3, ("x", 1), ("h", 2), ("ccx", 0, 1, 2), ("h", 2), ("x", 1))
    oracle = Oracle(circuit_of(3, ("unitary", Operator(by_interference), [0, 1, 2])))
    for seed in range(3):
        assert [*solve(oracle, seed=seed).assignment.values()] == [True, False, True]


def test_a_bit_flip_oracle_may_flip_its_output_without_a_control():
    nand = circuit_of(3, ("ccx", 0, 1, 2), ("x", 2))
    result = run(Search(4, 4, Oracle(nand, output=2)), 2)
    assert result.agrees
    assert result.success_probability == pytest.approx(
        run(Search(4, 4, [0, 1, 2]), 2).success_probability, abs=1e-12
    )
