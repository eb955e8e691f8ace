"""Each spelling of a formula has the truth table that it has where it comes from."""

import gzip
import json
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lackwalk import Oracle

NAMES = ["a", "in", "x[0]", "order"]
MEANINGS = {
    "iff": lambda p, q: p == q,
    "implies": lambda p, q: not p or q,
    "or": lambda p, q: p or q,
    "xor": lambda p, q: p != q,
    "and": lambda p, q: p and q,
    "==": lambda p, q: p == q,
    "!=": lambda p, q: p != q,
}
# Each operator's spellings, by their level of precedence.
SPELLINGS = {
    "iff": {1: ["<->", "<=>", "↔"]},
    "implies": {2: ["->", "=>", "→"]},
    "or": {3: ["or", "OR", "||", "\\/", "\N{LOGICAL OR}"], 8: ["|"]},
    "xor": {4: ["xor", "XOR", "⊕"], 9: ["^"]},
    "and": {5: ["and", "And", "&&", "/\\", "∧"], 10: ["&"]},
    "==": {7: ["=="]},
    "!=": {7: ["!="]},
    "not": {6: ["not ", "NOT "], 11: ["~", "!", "¬"]},
}
FUNCTIONS = {"iff": "Equivalent", "implies": "Implies", "or": "Or", "xor": "Xor", "and": "And"}
TREES = st.recursive(
    st.sampled_from([*NAMES, *NAMES, True, False]),
    lambda part: (
        st.tuples(st.sampled_from([*MEANINGS]), part, part) | st.tuples(st.just("not"), part)
    ),
    max_leaves=9,
)


def truth(tree, values):
    if not isinstance(tree, tuple):
        return values.get(tree, tree)
    operands = [truth(part, values) for part in tree[1:]]
    return not operands[0] if tree[0] == "not" else MEANINGS[tree[0]](*operands)


def printed(tree, draw, least=0):
    """The tree in random spellings, with brackets only where the precedence needs them."""
    if isinstance(tree, bool):
        return draw(st.sampled_from([str(tree), str(tree).lower(), str(int(tree))]))
    if isinstance(tree, str):
        return tree
    operator, *parts = tree
    function = "Not" if operator == "not" else FUNCTIONS.get(operator)
    if function and draw(st.integers(0, 4)) == 4:
        return f"{function}({', '.join(printed(part, draw) for part in parts)})"
    level = draw(st.sampled_from([*SPELLINGS[operator]]))
    sign = draw(st.sampled_from(SPELLINGS[operator][level]))
    if operator == "not":
        text = sign + printed(parts[0], draw, level)
    else:
        left = printed(parts[0], draw, level + (level in (2, 7)))
        text = f"{left} {sign} {printed(parts[1], draw, level + (level != 2))}"
    return f"({text})" if level < least else text


def solutions(oracle):
    return list(oracle.listed(2 ** len(oracle.variables)))


def table(variables, holds):
    rows = (row[::-1] for row in product((False, True), repeat=len(variables)))
    return [at for at, row in enumerate(rows) if holds(dict(zip(variables, row, strict=True)))]


@settings(max_examples=400)
@given(TREES, st.data())
def test_every_spelling_has_the_truth_table_of_its_tree(tree, data):
    tree = ("xor", "a", tree)
    oracle = Oracle.from_formula(printed(tree, data.draw))
    assert solutions(oracle) == table(oracle.variables, lambda values: truth(tree, values))
    again = Oracle.from_formula(oracle.formula)
    assert again.variables == oracle.variables and solutions(again) == solutions(oracle)


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([*"&|^", "==", "!=", "and", "or"]),
            st.booleans(),
            st.sampled_from("abc"),
        ),
        max_size=6,
    )
)
def test_pythons_own_operators_mean_what_they_do_in_python(links):
    text = "a" + "".join(
        f" {sign} {'not ' * (negate and sign.isalpha())}{name}" for sign, negate, name in links
    )
    oracle = Oracle.from_formula(text)
    assert solutions(oracle) == table(oracle.variables, lambda values: eval(text, values))


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("a == b && a != b", "(a == b) & (a != b)"),
        ("NOT a && b", "~a & b"),
        ("not a & b", "~(a & b)"),
        ("not(a) & b", "~(a & b)"),
        ("Not(a) & b", "~a & b"),
        ("a & not b | c", "(a & ~b) | c"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("And([a, Or(b, Not(c))])", "a & (b | ~c)"),
        ("Nand(a, b) == Nor(a, Xnor(a, b))", "~(a & b) == ~(a | ~(a ^ b))"),
        ("(a ^ b) == xor  # a half adder", "(a ^ b) == xor"),
        ("x[1, 2] and TRUE", "x[1,2] & true"),
    ],
)
def test_the_formula_is_shown_as_it_was_read(text, read):
    oracle = Oracle.from_formula(text)
    assert oracle.formula == read and not oracle.notes


@pytest.mark.parametrize("text", ["a == b && a != b", "a != b && b != c && a != c", "a & false"])
def test_a_contradiction_has_no_solution(cli, text):
    assert cli("solve", text).code == 1


def test_a_small_sudoku_has_its_two_solutions(cli):
    found = cli("solve --all --seed 1 --json", "a != b && c != d && a != c && b != d").json
    assert sorted([*each.values()] for each in found["assignments"]) == [[0, 1, 1, 0], [1, 0, 0, 1]]


def test_a_comparison_beside_a_tighter_operator_gets_a_note(cli):
    for line in ("solve", "run --n1 8 --n2 8 --oracle-x", "run --graph cycle:8 --oracle"):
        assert "read as a == (b & c)" in cli(line, "a == b & c").out
        assert "more tightly" not in cli(line, "a == (b & c)").out
        assert "(a == b) & c" in cli(line, "a == b && c").out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a & & b", ["column 5", "expected a variable", "found '&'"]),
        ("a = b", ["column 3", "==", "found '='"]),
        ("(a | b", ["column 7", "')'", "ends"]),
        ("a and\n b c", ["line 2, column 4", "operator"]),
        ("a & foo(b)", ["column 5", "functions And"]),
        ("Implies(a)", ["takes 2"]),
        ("true & 1", ["0 variables"]),
        ("~" * 5000 + "a", ["nested too deeply"]),
        ("myformula", ["no file 'myformula'"]),
        ("my-formula", ["no file"]),
        ("some/where", ["cannot read some/where"]),
    ],
    ids=range(11),
)
def test_an_error_says_where_and_what_was_expected(cli, text, words):
    cli("solve", text).refused("formula", *words)


def test_a_thousand_typed_clauses():
    triples = [*combinations(range(20), 3)][:1000]
    text = " && ".join("(" + " || ".join(f"!v{v}" for v in triple) + ")" for triple in triples)
    oracle, values = Oracle.from_formula(text), np.arange(2**20)
    for triple in triples:
        mask = sum(1 << oracle.variables.index(f"v{v}") for v in triple)
        values = values[values & mask != mask]
    assert solutions(oracle) == values.tolist()


CLAUSES = "1 -2 0\n2 3 0\n-1 -3 0\n1 2 0\n"


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (f"% title\np cnf 3 4\n{CLAUSES}%\n0\n", ""),
        ("P CNF 3 4\r\n1 -2 0\r\n2 3 0 c why\r\n% more\r\n-1\r\n-3 0 1 2", ""),
        (gzip.compress(f"p cnf 3 4\n{CLAUSES}".encode()), ""),
        (f"c mine\n{CLAUSES}", "no header"),
        (f"p cnf 3 3\n{CLAUSES}", "states 3 clauses, and all 4 were read"),
    ],
    ids=range(5),
)
def test_dimacs_as_students_write_it(cli, content, note):
    Path("f").write_bytes(content if isinstance(content, bytes) else content.encode())
    found = json.loads(cli("solve f --all --json --seed 1").out)
    assert found["assignments"] == [{"x1": True, "x2": True, "x3": False}]
    assert note in "".join(found["notes"]) and bool(note) == bool(found["notes"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"p cnf 3 5\n{CLAUSES}", ["states 5 clauses and holds 4", "cut short"]),
        ("p wcnf 3 1 10\n10 1 -2 0", ["line 1", "weighted CNF"]),
        ("p cnf 200000 1\n1 x", ["200,000 variables", "solve takes up to 20"]),
        ("p cnf 3 2\n1 2\n-1 3\n", ["line 2", "does not end with 0"]),
        ("c\np cnf 3 1\n1 x2 0", ["line 3", "'x2'"]),
        ("p cnf 3\n1 0", ["line 1", "header"]),
    ],
)
def test_a_bad_dimacs_file_is_refused_with_its_line(cli, text, words):
    Path("f").write_text(text)
    cli("solve f").refused(*words)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("Equivalent", lambda bits: len({*bits}) == 1),
        ("And", all),
        ("Or", any),
        ("Nand", lambda bits: not all(bits)),
        ("Nor", lambda bits: not any(bits)),
        ("Xor", lambda bits: sum(bits) % 2),
        ("Xnor", lambda bits: not sum(bits) % 2),
    ],
)
@pytest.mark.parametrize("count", [3, 4])
def test_a_function_of_many_arguments_has_its_truth_table(name, truth, count):
    oracle = Oracle.from_formula(f"{name}({', '.join('abcd'[:count])})")
    rows = [[number >> bit & 1 for bit in range(count)] for number in range(2**count)]
    assert oracle.listed(2**count) == tuple(at for at, bits in enumerate(rows) if truth(bits))
